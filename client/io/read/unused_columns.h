#pragma once

#include "client/io/read/scenario_options.h"

namespace relocus::io {

enum class Role { kClients, kSites, kFleet, kExisting };

// Warns of each column that is named as a demand, a capacity, a cost or the like, but that this
// command does not read from a file of that role.
void WarnOfUnusedColumns(const Table& table, Role role, const ScenarioOptions& options,
                         Notes& notes);

// Columns of the sites.
inline constexpr Table::Names kMinSize = {"minsize", "minclients", "minimum"};
inline constexpr Table::Names kCapacity = {"capacity", "maxcapacity|maximumcapacity", "maxsize",
                                           "maxload", "kapazitat|capacite|capacidad"};
// These may be of anything, such as a car park, so they count only if the user says so.
inline constexpr Table::Names kAnyCapacity = {
    "~capacity|kapazitat|capacite|capacidad|maxsize|maxload|maxcapacity"};
inline constexpr Table::Names kOpeningCost = {"openingcost", "fixedcost", "cost", "setupcost"};
inline constexpr Table::Names kRequired = {"required", "isrequired"};
// Of the fleet.
inline constexpr Table::Names kMovementWeight = {"movementweight", "weight"};

}  // namespace relocus::io
