#pragma once

#include "client/io/read/distance_columns.h"
#include "client/io/read/file_options.h"
#include "client/io/read/network.h"

namespace relocus::io {

// From a long table (from, to, distance) or a square one. Throws BadInput.
Network ReadNetwork(Table table, const DistanceColumns& columns, const FileOptions& options,
                    Notes& notes);

// The two forms. They return nothing if names that are spelt alike turn out to be different places.
std::optional<Network> ReadLongTable(const Table& table, const DistanceColumns& chosen,
                                     const FileOptions& options, Notes& notes);
// The header must be the table's first row.
std::optional<Network> ReadSquareTable(const Table& table, const FileOptions& options,
                                       Notes& notes);

// Whether each is a whole number, as when a program has numbered the rows of two lists.
bool AreNumbered(const NameIndex& names);

}  // namespace relocus::io
