// A table that is being written, for a CSV file or for a data frame.
#pragma once

#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace relocus::io {

// The columns come first, and then the cells, row after row.
class Sheet {
 public:
  enum Kind {
    kNumber,
    kCoordinate,
    kWhole,
    kTime,  // Of a step.
    kText,
    kSite,  // These three are names.
    kFacility,
    kRow,
    kWritten  // Text of the input that is repeated as it was.
  };
  struct Column {
    std::string name;
    Kind kind = kNumber;
  };

  virtual ~Sheet() = default;

  virtual Sheet& Columns(const std::vector<Column>& columns) = 0;
  virtual Sheet& Blank() = 0;
  virtual Sheet& Number(double value) = 0;
  virtual Sheet& Length(double distance, bool kilometres) = 0;
  virtual Sheet& Time(int step, const std::string& label) = 0;
  // Empty text is blank.
  virtual Sheet& Text(absl::string_view text) = 0;
};

// For people and their spreadsheets: lengths are rounded, and no text is a formula.
class CsvSheet : public Sheet {
 public:
  std::string Csv() &&;

  Sheet& Columns(const std::vector<Column>& columns) override;
  Sheet& Blank() override { return Add(""); }
  Sheet& Number(double value) override;
  Sheet& Length(double distance, bool kilometres) override;
  Sheet& Time(int step, const std::string& label) override;
  Sheet& Text(absl::string_view text) override;

 private:
  Sheet& Add(absl::string_view cell);

  std::string csv_;
  std::vector<Kind> kinds_;
  size_t next_ = 0;  // The column of the next cell.
};

// Of what fill(sheet) writes.
template <typename Fill>
std::string CsvOf(const Fill& fill) {
  CsvSheet sheet;
  fill(sheet);
  return std::move(sheet).Csv();
}

}  // namespace relocus::io
