// The pieces that the page's data is written with.
#pragma once

#include <cmath>
#include <initializer_list>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "client/io/table/text.h"

namespace relocus::report {

template <typename Range, typename Format>
std::string List(const Range& range, const Format& format) {
  std::string list = "[";
  for (const auto& value : range) absl::StrAppend(&list, list.size() > 1 ? "," : "", format(value));
  return list + "]";
}

// A member without a value is left out.
inline std::string Object(
    std::initializer_list<std::pair<absl::string_view, absl::string_view>> members) {
  std::string object = "{";
  for (const auto& [name, value] : members) {
    if (!value.empty())
      absl::StrAppend(&object, object.size() > 1 ? ",\"" : "\"", name, "\":", value);
  }
  return object += "}";
}

inline const char* Truth(bool value) { return value ? "true" : "false"; }

// Every digit. JavaScript reads 1e999 as infinite, and the page null as not a number.
inline std::string Number(double value) {
  return std::isfinite(value) ? io::Exact(value) : std::isnan(value) ? "null" : "1e999";
}

// Six digits.
inline std::string Rough(double value) {
  return std::isfinite(value) ? absl::StrCat(value) : Number(value);
}

}  // namespace relocus::report
