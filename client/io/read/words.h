// What the readers of the research formats share.
#pragma once

#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "client/io/table/bad_input.h"
#include "client/io/table/text.h"

namespace relocus::io {

inline constexpr int kMostCount = 100'000'000;

// Reads words between white space, and knows their lines.
class Words {
 public:
  Words(absl::string_view text, std::string file_name)
      : text_(text), file_name_(std::move(file_name)) {}

  int line() const { return line_; }

  bool AtEnd() {
    for (; !text_.empty() && absl::ascii_isspace(text_[0]); text_.remove_prefix(1))
      line_ += text_[0] == '\n' || (text_[0] == '\r' && !absl::StartsWith(text_, "\r\n")) ? 1 : 0;
    return text_.empty();
  }

  absl::string_view Line() { return Until("\r\n"); }
  absl::string_view Word() { return Until(" \t\r\n\v\f"); }

  double Number(absl::string_view what, double least = 0, double most = 1e15) {
    if (AtEnd()) Refuse("the file ends where ", what, " should follow");
    const absl::string_view word = Word();
    double value = 0;
    if (!absl::SimpleAtod(word, &value) || !(value >= least && value <= most))
      Refuse(Quoted(word), " is not ", what, " from ", least, " to ", most);
    return value;
  }

  int Whole(absl::string_view what, int least, int most) {
    const double value = Number(what, least, most);
    if (value != std::floor(value)) Refuse(Exact(value), " is not whole, as ", what, " must be");
    return value;
  }

  void ExpectEnd() {
    if (!AtEnd()) Refuse("has more than the first line announces");
  }

  template <typename... Parts>
  [[noreturn]] void Refuse(const Parts&... parts) const {
    throw BadInput(file_name_, ", line ", line_, ": ", absl::StrCat(parts...));
  }

 private:
  absl::string_view Until(absl::string_view ends) {
    AtEnd();
    const absl::string_view part = text_.substr(0, text_.find_first_of(ends));
    text_.remove_prefix(part.size());
    return part;
  }

  absl::string_view text_;
  const std::string file_name_;
  int line_ = 1;
};

// Empty unless the line has whole numbers only.
inline std::vector<int64_t> WholeNumbers(absl::string_view line) {
  std::vector<int64_t> numbers;
  for (Words words(line, ""); !words.AtEnd();) {
    if (!absl::SimpleAtoi(words.Word(), &numbers.emplace_back()) || numbers.back() < 0 ||
        numbers.back() > kMostCount)
      return {};
  }
  return numbers;
}

inline int CountWords(absl::string_view line) {
  int count = 0;
  for (Words words(line, ""); !words.AtEnd(); words.Word()) ++count;
  return count;
}

}  // namespace relocus::io
