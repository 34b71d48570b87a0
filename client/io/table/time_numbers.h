// Times that are written as bare numbers. What they mean is settled from their column.
#pragma once

#include <optional>

#include "absl/types/span.h"
#include "client/io/table/table.h"
#include "client/io/table/time_options.h"
#include "client/io/table/time_text.h"

namespace relocus::io {

// kUnknown if the first of the rows is no number.
TimeFormat FormatOf(const Table& table, int column, absl::Span<const int> rows,
                    const TimeOptions& options);

// The cell as a number of that format, or else as text.
std::optional<WrittenTime> ParseCell(const Table& table, int row, int column, TimeFormat format);

// Whether a spreadsheet could mean a day from 1970 to 2064 by it.
bool IsSerialDate(double value);

// Reads a column of times of day, which may be hours, parts of a day, 830, 083000 or 8.30.
class ClockColumn {
 public:
  ClockColumn(const Table& table, int column, absl::Span<const int> rows);

  std::optional<WrittenTime> Parse(int row) const;

 private:
  const Table& table_;
  int column_;
  double largest_ = 0;
  size_t longest_ = 0;
  bool fractions_ = false;
};

}  // namespace relocus::io
