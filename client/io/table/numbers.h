// Numbers and angles, as people write them.
#pragma once

#include <optional>

#include "absl/strings/string_view.h"

namespace relocus::io {

struct Numeral {
  double value = 0;  // With a doubtful mark as the decimal one.
  char decimal = 0;  // '.' or ',', if the spelling shows which of them is the decimal mark.
  // The mark in a number such as 1,250, which is over a thousand to some and little over one to
  // others.
  char doubtful = 0;
  absl::string_view unit;
};

// Takes either decimal mark, thousands separators, a unit or a currency, and a minus that is
// typographic, trailing, or a pair of brackets.
std::optional<Numeral> ParseNumeral(absl::string_view text);

// Without a unit.
bool IsNumber(absl::string_view text);
bool IsUnit(absl::string_view text);
bool IsInfinity(absl::string_view text);
// The digits after the last point or comma.
int DecimalsOf(absl::string_view number);

struct Angle {
  double degrees = 0;
  char compass = 0;  // 'n', 's', 'e' or 'w', if the text has one. It is part of the sign.
};

// "-4.25", "4,25 W", "W 4°15'", "4d15m00s W" or "-4:15:00".
std::optional<Angle> ParseAngle(absl::string_view text);

}  // namespace relocus::io
