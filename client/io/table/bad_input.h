#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"

namespace relocus::io {

// A fault in the user's files or flags. The message names the place and, if it can, the remedy.
class BadInput : public std::runtime_error {
 public:
  template <typename... Parts>
  explicit BadInput(const Parts&... parts) : std::runtime_error(absl::StrCat(parts...)) {}
};

// The part of a data frame that has given names to rows, sites or members, or the times.
struct Naming {
  std::string file_name;
  enum Source { kColumn, kIndex, kHeadings, kTimes } source = kColumn;
  std::string column;
};

// What the user should know about how their files were read.
struct Notes {
  std::vector<std::string> facts;
  std::vector<std::string> warnings;
  std::vector<Naming> namings;  // By these, names get their types back.

  void Add(const Notes& more) {
    facts.insert(facts.end(), more.facts.begin(), more.facts.end());
    warnings.insert(warnings.end(), more.warnings.begin(), more.warnings.end());
    namings.insert(namings.end(), more.namings.begin(), more.namings.end());
  }
};

}  // namespace relocus::io
