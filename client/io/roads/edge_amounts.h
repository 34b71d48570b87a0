// The columns of times and lengths in a table of edges, and their units.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/io/read/scenario_options.h"

namespace relocus::io {

inline constexpr double kMostEdgeCost = 1e9;

struct AmountUnit {
  absl::string_view name;
  absl::string_view spellings;  // With | between.
  Measure measure;
  double size;  // In minutes or kilometres.
};

class AmountColumn {
 public:
  // The likeliest column of times, or of lengths.
  static std::optional<AmountColumn> Find(const Table& table, Measure measure, TravelMode mode);
  // One such as `cost`, which may hold either.
  static std::optional<AmountColumn> FindBare(const Table& table, Measure measure);

  // Settles a unit that the file does not name, by the kilometres of the rows' lines if there are
  // any, or else with a warning.
  void SettleUnit(const std::vector<double>& drawn, Notes& notes);

  bool has_reverse() const { return reverse_.has_value(); }
  // In minutes or kilometres, along the edge or back. Beside a column for the way back, a negative
  // value means no way, and gives infinity. Throws BadInput.
  double Read(int row, bool back) const;
  void NoteThousands(Notes& notes) const { table_->NoteThousands({column_}, notes); }
  // `"length" in metres`.
  std::string Describe() const;

 private:
  AmountColumn(const Table& table, int column, const AmountUnit& unit, bool assumed);

  const Table* table_;
  int column_;
  std::optional<int> reverse_;
  const AmountUnit* unit_;
  bool assumed_;
};

}  // namespace relocus::io
