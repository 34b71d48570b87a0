#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/io/table/text.h"

namespace relocus::io {

// How often each of a file's odd values occurs.
class Tally {
 public:
  void Add(std::string value) {
    ++counts_[std::move(value)];
    ++total_;
  }

  int64_t total() const { return total_; }

  // The commonest first: `"maxspeed=fast" (3 times), "oneway=maybe"`.
  std::string List() const {
    std::vector<std::pair<std::string, int64_t>> sorted(counts_.begin(), counts_.end());
    std::ranges::stable_sort(sorted,
                             [](const auto& a, const auto& b) { return a.second > b.second; });
    return ListFirst(sorted.size(), [&](size_t i) {
      const auto& [value, count] = sorted[i];
      return Quoted(value) + (count > 1 ? absl::StrCat(" (", Count(count, "time"), ")") : "");
    });
  }

 private:
  std::map<std::string, int64_t> counts_;
  int64_t total_ = 0;
};

}  // namespace relocus::io
