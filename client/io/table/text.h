// Users' text and our numbers, made fit for a terminal or a spreadsheet.
#pragma once

#include <cstdint>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/strings/string_view.h"

namespace relocus::io {

bool IsAscii(absl::string_view text);

// With control characters escaped, so that it cannot steer a terminal or forge a line.
std::string Printable(absl::string_view text);
// Printable, in quotes, and cut to a readable length.
std::string Quoted(absl::string_view text);

// As one cell, which a spreadsheet will not take for a formula.
std::string CsvCell(absl::string_view text);
// Such a cell without the apostrophe that guards it.
absl::string_view Unguarded(absl::string_view cell);

// As a JSON string, which is safe inside a page's script element too.
std::string JsonText(absl::string_view text);

// "1 row", "12,000 rows". `plural` is needed only if it is not `noun` plus s.
std::string Count(int64_t count, absl::string_view noun, absl::string_view plural = "");
// The first few of `count` things: "a, b, c, d, e and 17 more".
std::string ListFirst(size_t count, absl::FunctionRef<std::string(size_t)> name);
// Seven significant digits or all whole ones, with separators: "1,234,567", "0.25".
std::string Figure(double value);
// Three significant digits: "0.0912%".
std::string Percent(double fraction);
// To so many decimals, and rounded so that a claim holds: "93.2%", "90%".
std::string PercentDown(double fraction, int decimals = 1);
std::string PercentUp(double fraction, int decimals = 1);
// "8 km", "1 minute", or the number alone if the unit is empty.
std::string WithUnit(const std::string& number, const std::string& unit);
// The shortest text that reads back as `value`.
std::string Exact(double value);

}  // namespace relocus::io
