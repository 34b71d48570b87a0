#include "client/io/table/sheet.h"

#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/io/table/numbers.h"
#include "client/io/table/text.h"

namespace relocus::io {

std::string CsvSheet::Csv() && { return std::move(csv_ += '\n'); }

Sheet& CsvSheet::Columns(const std::vector<Column>& columns) {
  for (const Column& column : columns) {
    absl::StrAppend(&csv_, kinds_.empty() ? "" : ",", CsvCell(column.name));
    kinds_.push_back(column.kind);
  }
  return *this;
}

Sheet& CsvSheet::Number(double value) {
  if (kinds_[next_] == kWhole) return Add(absl::AlphaNum(static_cast<int64_t>(value)).Piece());
  return Add(Exact(value));
}

Sheet& CsvSheet::Length(double distance, bool kilometres) {
  // Kilometres go to the millimetre. Other units are unknown.
  return Add(kilometres ? Exact(std::round(distance * 1e6) / 1e6)
                        : absl::StrFormat("%.9g", distance));
}

Sheet& CsvSheet::Time(int /*step*/, const std::string& label) {
  return IsNumber(label) && label.find(',') == std::string::npos ? Add(label) : Text(label);
}

Sheet& CsvSheet::Text(absl::string_view text) { return Add(CsvCell(text)); }

Sheet& CsvSheet::Add(absl::string_view cell) {
  csv_ += next_ == 0 ? '\n' : ',';
  csv_.append(cell.data(), cell.size());
  if (++next_ == kinds_.size()) next_ = 0;
  return *this;
}

}  // namespace relocus::io
