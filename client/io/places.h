#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/io/surface.h"
#include "client/io/table.h"

namespace relocus::io {

// The user's choices of column, by name or number. Empty: found by the usual names.
struct PlaceColumns {
  std::string latitude;
  std::string longitude;
  std::string id;
  std::string weight;  // Never found by name: without a choice every row weighs 1.
  std::string x;
  std::string y;
  bool has_flags = false;  // Whether flags can make these choices, so that errors may say so.
};

// The rows of a file that have a position.
struct Places {
  Table table;
  std::optional<int> id_column;
  Surface surface;
  std::vector<int> rows;  // These three are by place.
  std::vector<Position> positions;
  std::vector<double> weights;

  int size() const { return rows.size(); }
  int line(int place) const { return table.line(rows[place]); }
  absl::string_view id(int place) const {
    return id_column ? table.cell(rows[place], *id_column) : "";
  }
};

// Rows that lack a position, or a value in one of the `needed` columns, are left out with a
// warning. Strays get a warning, and stay. Any other fault throws BadInput.
Places ReadPlaces(Table table, const PlaceColumns& columns, const std::vector<int>& needed,
                  Notes& notes);

}  // namespace relocus::io
