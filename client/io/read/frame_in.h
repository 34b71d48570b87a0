// The data frames of the Python package, as frames.proto describes them. Faults throw BadInput.
#pragma once

#include <cstring>
#include <string>
#include <vector>

#include "client/io/frames.pb.h"
#include "client/io/table/table.h"

namespace relocus::io {

inline constexpr absl::string_view kFrameMark = "RELOCUS FRAME\n";

// From all bytes of its file. Every column is checked to have a sound value in every row.
frames::Frame ParseFrame(absl::string_view bytes, const std::string& file_name);

inline bool IsNumeric(const frames::Column& column) {
  return column.kind() == frames::Column::NUMBER || column.kind() == frames::Column::WHOLE;
}

inline bool Lacks(const frames::Column& column, size_t row) {
  return !column.missing().empty() && column.missing()[row] != 0;
}

// Of an array of int64 or float64.
template <typename Number>
Number NumberAt(const std::string& bytes, size_t i) {
  Number value = 0;
  std::memcpy(&value, bytes.data() + i * sizeof(Number), sizeof(Number));
  return value;
}

// Each value as a file would have it, with all its digits, and without the space around it.
std::vector<std::string> TextsOf(const frames::Column& column);
RowNames RowNamesOf(const frames::Frame& frame);

Table TableOfFrame(const frames::Frame& frame, const std::string& file_name, Notes& notes);

}  // namespace relocus::io
