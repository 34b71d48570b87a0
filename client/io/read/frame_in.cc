#include "client/io/read/frame_in.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "absl/time/civil_time.h"
#include "client/io/read/geometry_in.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

using frames::Column;

static_assert(std::endian::native == std::endian::little);

constexpr size_t kWidth = 8;  // Of every value, in bytes.
constexpr int64_t kMicros = 1'000'000;

size_t SizeOf(const Column& column) { return column.values().size() / kWidth; }

bool IsSound(const Column& column, size_t rows) {
  if (column.values().size() != rows * kWidth ||
      (!column.missing().empty() && column.missing().size() != rows) ||
      (!column.offsets().empty() && column.offsets().size() != rows * kWidth) ||
      column.kind() < Column::NUMBER || column.kind() > Column::TEXT)
    return false;
  for (size_t row = 0; column.kind() == Column::TEXT && row < rows; ++row) {
    if (!Lacks(column, row) && NumberAt<uint64_t>(column.values(), row) >= column.texts_size())
      return false;
  }
  return true;
}

bool IsSound(const frames::Sparse& sparse, size_t rows, size_t width) {
  const size_t ways = sparse.columns().size() / kWidth;
  if (sparse.starts().size() != (rows + 1) * kWidth || sparse.distances().size() != ways * kWidth)
    return false;
  for (size_t row = 0; row < rows; ++row) {
    const auto first = NumberAt<uint64_t>(sparse.starts(), row);
    const auto end = NumberAt<uint64_t>(sparse.starts(), row + 1);
    if (first > end || end > ways) return false;
    for (size_t way = first, least = 0; way < end; ++way) {
      const auto column = NumberAt<uint64_t>(sparse.columns(), way);
      if (column < least || column >= width) return false;
      least = column + 1;
    }
  }
  return true;
}

bool IsSound(const frames::Frame& frame) {
  const auto sound = [&](const Column& column) { return IsSound(column, frame.rows()); };
  const size_t width = SizeOf(frame.headings());
  const frames::Geometry& geometry = frame.geometry();
  return sound(frame.index()) && std::ranges::all_of(frame.columns(), sound) &&
         IsSound(frame.headings(), width) &&
         (frame.has_sparse() ? width > 0 && IsSound(frame.sparse(), frame.rows(), width)
                             : !frame.has_headings() || width == frame.columns_size()) &&
         (!frame.has_geometry() ||
          (geometry.has_shapes() ? sound(geometry.shapes()) : frame.columns_size() >= 2));
}

// "2024-03-31 17:40:00.250000+02:00". absl::FormatTime would take longer than all the rest.
void AppendTime(const Column& column, size_t row, std::string& text) {
  const auto clock = NumberAt<int64_t>(column.values(), row);
  const int64_t rest = clock % kMicros;
  const absl::CivilSecond civil = absl::CivilSecond() + (clock / kMicros - (rest < 0 ? 1 : 0));
  if (civil.year() < 0 || civil.year() > 9999) return absl::StrAppend(&text, "year ", civil.year());
  std::array<char, 32> letters;
  char* end = letters.data();
  const auto add = [&](char before, int64_t number, int digits) {
    if (before != 0) *end++ = before;
    for (int d = digits - 1; d >= 0; --d, number /= 10) end[d] = '0' + number % 10;
    end += digits;
  };
  add(0, civil.year(), 4);
  add('-', civil.month(), 2);
  add('-', civil.day(), 2);
  add(' ', civil.hour(), 2);
  add(':', civil.minute(), 2);
  add(':', civil.second(), 2);
  if (rest != 0) add('.', (rest + kMicros) % kMicros, 6);
  if (!column.offsets().empty()) {
    const int64_t minutes = NumberAt<int64_t>(column.offsets(), row) / 60;
    add(minutes < 0 ? '-' : '+', std::abs(minutes) / 60, 2);
    add(':', std::abs(minutes) % 60, 2);
  }
  text.append(letters.data(), end);
}

void SetText(const Column& column, size_t row, std::string& text) {
  text.clear();
  if (Lacks(column, row)) return;
  if (column.kind() == Column::TIME) return AppendTime(column, row, text);
  if (column.kind() == Column::NUMBER) {
    const auto number = NumberAt<double>(column.values(), row);
    return void(text += std::isnan(number) ? "" : Exact(number));
  }
  const auto whole = NumberAt<int64_t>(column.values(), row);
  column.kind() == Column::WHOLE ? absl::StrAppend(&text, whole)
                                 : absl::StrAppend(&text, Trim(column.texts(whole)));
}

Table WithShapes(Table table, const frames::Geometry& geometry, Notes& notes) {
  Layer layer = {std::move(table), std::nullopt, geometry.crs()};
  const Table& rows = layer.table;
  layer.shapes.emplace(rows.file_name());
  std::string shape;
  for (int row = 0; row < rows.row_count(); ++row) {
    SetText(geometry.shapes(), row, shape);
    if (!shape.empty() && !layer.shapes->AddWellKnown(shape))
      throw BadInput(rows.file_name(), ", ", rows.RowName(row), ": its geometry cannot be read");
    layer.shapes->EndRow();
  }
  return WithCoordinates(std::move(layer), notes);
}

}  // namespace

frames::Frame ParseFrame(absl::string_view bytes, const std::string& file_name) {
  bytes.remove_prefix(kFrameMark.size());
  frames::Frame frame;
  const google::protobuf::LogSilencer quiet;
  if (!frame.ParseFromArray(bytes.data(), bytes.size()) || !IsSound(frame))
    throw BadInput(file_name, ": is a data frame that is damaged or cut short");
  if (frame.rows() == 0) throw BadInput(file_name, ": has no rows of data");
  return frame;
}

std::vector<std::string> TextsOf(const Column& column) {
  std::vector<std::string> texts(SizeOf(column));
  for (size_t row = 0; row < texts.size(); ++row) SetText(column, row, texts[row]);
  return texts;
}

RowNames RowNamesOf(const frames::Frame& frame) {
  return {TextsOf(frame.index()), !IsNumeric(frame.index())};
}

Table TableOfFrame(const frames::Frame& frame, const std::string& file_name, Notes& notes) {
  std::vector<std::string> cells(frame.columns_size());
  std::vector<bool> numeric(cells.size());
  for (int c = 0; c < cells.size(); ++c) {
    cells[c] = frame.columns(c).name();
    numeric[c] = IsNumeric(frame.columns(c));
  }
  Table table(file_name, cells);
  table.SetFrame(RowNamesOf(frame), std::move(numeric));
  table.Reserve(frame.rows());
  for (int row = 0; row < frame.rows(); ++row) {
    for (int c = 0; c < cells.size(); ++c) SetText(frame.columns(c), row, cells[c]);
    table.AddRow(cells, row + 1);
  }
  if (frame.geometry().has_shapes()) return WithShapes(std::move(table), frame.geometry(), notes);
  if (frame.has_geometry()) table.set_geometry({0, frame.geometry().crs()});
  return table;
}

}  // namespace relocus::io
