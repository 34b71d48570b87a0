#include "client/io/table/text.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"

namespace relocus::io {

// Of a share whose parts were added up in doubles.
constexpr double kSumError = 1e-11;

bool IsAscii(absl::string_view text) {
  char bits = 0;
  for (const char byte : text) bits |= byte;
  return (bits & 0x80) == 0;
}

std::string Printable(absl::string_view text) {
  std::string out;
  for (size_t i = 0; i < text.size(); ++i) {
    auto byte = static_cast<unsigned char>(text[i]);
    // U+0080 to U+009F are control characters too.
    const bool high = byte == 0xC2 && i + 1 < text.size() && (text[i + 1] & 0xE0) == 0x80;
    if (high) byte = text[++i];
    if (high || byte < 0x20 || byte == 0x7F) {
      absl::StrAppendFormat(&out, "\\x%02x", byte);
    } else {
      out.push_back(text[i]);
    }
  }
  return out;
}

std::string Quoted(absl::string_view text) {
  size_t length = std::min<size_t>(text.size(), 60);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
  return absl::StrCat("\"", Printable(text.substr(0, length)),
                      length < text.size() ? "...\"" : "\"");
}

std::string CsvCell(absl::string_view text) {
  const absl::string_view start = absl::StripLeadingAsciiWhitespace(text).substr(0, 1);
  const bool formula = start.find_first_of("=+-@") == 0;
  if (!formula && text.find_first_of(",;\t\"\r\n") == absl::string_view::npos)
    return std::string(text);
  return absl::StrCat(formula ? "\"'" : "\"", absl::StrReplaceAll(text, {{"\"", "\"\""}}), "\"");
}

absl::string_view Unguarded(absl::string_view cell) {
  return cell.substr(cell.size() > 1 && cell[0] == '\'' && cell.find_first_of("=+-@", 1) == 1 ? 1
                                                                                              : 0);
}

std::string JsonText(absl::string_view text) {
  std::string out = "\"";
  for (const char letter : text) {
    if (static_cast<unsigned char>(letter) < 0x20 || letter == '"' || letter == '\\' ||
        letter == '<') {
      absl::StrAppendFormat(&out, "\\u%04x", letter);
    } else {
      out.push_back(letter);
    }
  }
  return out + '"';
}

std::string Count(int64_t count, absl::string_view noun, absl::string_view plural) {
  if (count == 1) return absl::StrCat("1 ", noun);
  return absl::StrCat(Figure(count), " ", plural.empty() ? absl::StrCat(noun, "s") : plural);
}

std::string ListFirst(size_t count, absl::FunctionRef<std::string(size_t)> name) {
  const size_t shown = std::min<size_t>(count, 5);
  std::string list;
  for (size_t i = 0; i < shown; ++i) absl::StrAppend(&list, i > 0 ? ", " : "", name(i));
  return shown < count ? absl::StrCat(list, " and ", Figure(count - shown), " more") : list;
}

std::string Figure(double value) {
  const double size = std::abs(value);
  std::string text =
      size >= 1e6 && size < 1e15 ? absl::StrFormat("%.0f", value) : absl::StrFormat("%.7g", value);
  const int whole = std::min(text.find_first_of(".e"), text.size());
  for (int at = whole - 3; at > (value < 0 ? 1 : 0); at -= 3) text.insert(at, ",");
  return text;
}

std::string Percent(double fraction) { return absl::StrFormat("%.3g%%", 100 * fraction); }

std::string PercentDown(double fraction, int decimals) {
  const double unit = std::pow(10, decimals);
  return Figure(std::floor((fraction + kSumError) * 100 * unit) / unit) + "%";
}

std::string PercentUp(double fraction, int decimals) {
  const double unit = std::pow(10, decimals);
  return Figure(std::max(0.0, std::ceil((fraction - kSumError) * 100 * unit)) / unit) + "%";
}

std::string WithUnit(const std::string& number, const std::string& unit) {
  if (unit.empty()) return number;
  return absl::StrCat(number, " ", unit == "minutes" && number == "1" ? "minute" : unit);
}

std::string Exact(double value) {
  std::array<char, 400> buffer;
  const bool plain = value == 0 || (std::abs(value) >= 1e-6 && std::abs(value) < 1e16);
  return {buffer.data(),
          std::to_chars(buffer.begin(), buffer.end(), value,
                        plain ? std::chars_format::fixed : std::chars_format::general)
              .ptr};
}

}  // namespace relocus::io
