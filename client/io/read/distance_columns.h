// Whether a table holds distances, and where.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/io/table/table.h"

namespace relocus::io {

// The user's choices of column in a long table. Empty: found by the usual names.
struct DistanceColumns {
  std::string from;
  std::string to;
  std::string distance;
  std::string demand;
  bool find_demand = false;  // Whether a column may give the demands unasked.

  bool chosen() const { return !(from + to + distance).empty(); }
};

// Whether the header names what only a long table has: the two ends of a trip, or its length.
bool NamesPairs(const Table& table);
// Whether the header names the two ends of a trip, and its length.
bool NamesTrips(const Table& table);
// Whether a table that names no position is one of distances.
bool HoldsDistances(const Table& table);

// For a square table that has text beside the names of its rows, or has those last: the column of
// names, and then those of distances. Empty for any other table.
std::vector<int> SquareColumns(const Table& table);
// Whether a table of distances has a row for each pair, rather than for each client.
bool IsLong(const Table& table);
// Whether nothing but its shape says that it is a table of distances.
bool IsUnlabelled(const Table& table);
// Whether the cells from row `top` and column `left` on are a square with zeros on its diagonal, or
// an upper triangle of one that is written from the left.
bool HasZeroDiagonal(const Table& table, int top, int left);
// Whether the text above the names of the rows says what they are, or gives the unit.
bool IsCorner(absl::string_view text);

struct LongColumns {
  int from = 0;
  int to = 1;
  int distance = 2;
  std::optional<int> demand;
  bool roles = false;  // Whether `from` is known to be the clients.
  bool apart = false;  // Whether the header says that clients and sites are different things.
  std::optional<int> other_distance;  // One more that could have been chosen.
};

// Throws BadInput.
LongColumns FindLongColumns(const Table& table, const DistanceColumns& chosen);

// Infinite for no way. Throws BadInput.
double ReadDistance(const Table& table, int row, int column);

}  // namespace relocus::io
