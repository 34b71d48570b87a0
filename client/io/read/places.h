#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/io/read/axes.h"

namespace relocus::io {

// The rows of a file that have a position, or that a table of distances places by name.
struct Places {
  Table table;
  std::optional<int> id_column;
  Surface surface;
  std::string crs;        // What the positions were converted from, if anything.
  std::vector<int> rows;  // These three are by place.
  std::vector<Position> positions;
  std::vector<double> weights;

  std::optional<int> weight_column;

  int size() const { return rows.size(); }
  int line(int place) const { return table.line(rows[place]); }
  absl::string_view id(int place) const {
    return id_column ? table.cell(rows[place], *id_column) : "";
  }
  // Whether it has a name in a column, and not just its label in the index of a frame.
  bool has_own_id(int place) const { return id_column != Table::kIndex && !id(place).empty(); }
  std::string RowName(int place) const { return table.RowName(rows[place]); }
  std::string name(int place) const {
    return id(place).empty() ? RowName(place) : std::string(id(place));
  }
};

struct PlaceRules {
  std::vector<int> needed;       // Rows that lack a value in one of these columns are left out.
  bool by_name = false;          // Whether rows need no position.
  bool drop_strays = false;      // Otherwise they stay.
  std::string crs;               // For a file that names none.
  bool may_be_degrees = true;    // False where x and y are a plane by the format.
  const Places* like = nullptr;  // The main file, whose surface a further file shares.
  std::vector<bool> idle;        // By row, if any: those that are meant to have no place.
};

}  // namespace relocus::io
