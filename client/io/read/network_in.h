#pragma once

#include "client/io/read/distance_columns.h"
#include "client/io/read/file_options.h"
#include "client/io/read/network.h"

namespace relocus::frames {
class Frame;
}

namespace relocus::io {

// From a long table (from, to, distance) or a square one. Throws BadInput.
Network ReadNetwork(Table table, const DistanceColumns& columns, FileOptions options, Notes& notes);
// From a frame that IsMatrix. Throws BadInput.
Network ReadNetwork(const frames::Frame& frame, const std::string& file_name,
                    const DistanceColumns& columns, const FileOptions& options, Notes& notes);

// Whether a frame that was given as distances has a row for each client, and not for each pair.
// Throws BadInput if that is in doubt.
bool IsMatrix(const frames::Frame& frame, const std::string& file_name);

// The three forms. These two return nothing if names that are spelt alike turn out to be different
// places.
std::optional<Network> ReadLongTable(const Table& table, const DistanceColumns& chosen,
                                     const FileOptions& options, Notes& notes);
// The header must be the table's first row.
std::optional<Network> ReadSquareTable(const Table& table, const FileOptions& options,
                                       Notes& notes);

Network ReadMatrixFrame(const frames::Frame& frame, const std::string& file_name, Ids ids,
                        Notes& notes);

// For a network with all pairs allocated: whether a name in both lists is one place, as it is in a
// `triangle`, and if so the distances that follow from that.
void SettlePlaces(Network& network, Ids ids, bool triangle, Notes& notes);
// The names that are both of a client and of a site.
int CountCommon(const Network& network);
// Whether each is a whole number, as when a program has numbered the rows of two lists.
bool AreNumbered(const NameIndex& names);

}  // namespace relocus::io
