#include "client/io/plans/frame_out.h"

#include <algorithm>

#include "absl/strings/numbers.h"

namespace relocus::io {
namespace {

template <typename Number>
void Append(Number value, std::string& bytes) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof(value));
}

frames::Column::Kind KindOf(Sheet::Kind kind) {
  switch (kind) {
    case Sheet::kNumber:
    case Sheet::kCoordinate:
      return frames::Column::NUMBER;
    case Sheet::kWhole:
      return frames::Column::WHOLE;
    case Sheet::kTime:
      return frames::Column::STEP;
    case Sheet::kSite:
      return frames::Column::SITE;
    case Sheet::kFacility:
      return frames::Column::FACILITY;
    case Sheet::kRow:
      return frames::Column::ROW;
    case Sheet::kText:
    case Sheet::kWritten:
      break;
  }
  return frames::Column::TEXT;
}

}  // namespace

Sheet& FrameSheet::Columns(const std::vector<Column>& columns) {
  for (const auto& [name, kind] : columns) {
    frames::Column* const column = left_out_.contains(kind) ? nullptr : frame_.add_columns();
    columns_.push_back({column});
    if (column == nullptr) continue;
    column->set_name(name);
    column->set_kind(KindOf(kind));
  }
  return *this;
}

Sheet& FrameSheet::Blank() { return Add(0, /*missing=*/true); }

Sheet& FrameSheet::Number(double value) { return Add(value, /*missing=*/false); }

Sheet& FrameSheet::Text(absl::string_view text) {
  auto& [column, positions] = columns_[next_];
  if (column == nullptr || text.empty()) return Blank();
  const auto [found, added] = positions.try_emplace(text, positions.size());
  if (added) column->add_texts(found->first);
  return Number(found->second);
}

Sheet& FrameSheet::Add(double value, bool missing) {
  if (frames::Column* const column = columns_[next_].column) {
    column->kind() == frames::Column::NUMBER ? Append(value, *column->mutable_values())
                                             : Append<int64_t>(value, *column->mutable_values());
    column->mutable_missing()->push_back(missing ? 1 : 0);
  }
  if (++next_ < columns_.size()) return *this;
  next_ = 0;
  frame_.set_rows(frame_.rows() + 1);
  return *this;
}

frames::Column StepColumn(const v1::Instance& instance, const Legend& legend) {
  frames::Column column;
  std::string& values = *column.mutable_values();
  double number = 0;
  const auto counts = [&](const v1::Step& step) { return absl::SimpleAtod(step.label(), &number); };
  column.set_kind(!legend.starts.empty()                          ? frames::Column::TIME
                  : std::ranges::all_of(instance.steps(), counts) ? frames::Column::NUMBER
                                                                  : frames::Column::TEXT);
  for (int t = 0; t < instance.steps_size(); ++t) {
    if (column.kind() == frames::Column::TIME) {
      const io::Time& start = legend.starts[t];
      Append(start.clock * 1'000'000 + start.micros, values);
      if (start.zoned) Append<int64_t>(start.offset, *column.mutable_offsets());
    } else if (column.kind() == frames::Column::NUMBER && counts(instance.steps(t))) {
      Append(number, values);
    } else {
      Append<int64_t>(t, values);
      column.add_texts(instance.steps(t).label());
    }
  }
  return column;
}

}  // namespace relocus::io
