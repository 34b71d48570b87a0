// Tells the user how their rows meet the streets.
#pragma once

#include <string>

#include "client/io/read/places.h"
#include "client/io/roads/roads.h"

namespace relocus::io {

// Leaves out the places that are beyond --max-snap, with a warning, and returns a CSV file of
// those. Throws BadInput if that is all of them, or any where all are `needed`. Streets that go by
// name leave all.
std::string KeepNearStreets(const Roads& roads, bool needed, Places& places, Notes& notes);

// The same for the main file, which comes first, since it says which part of the streets is used.
std::string MeetStreets(Roads& roads, Places& places, Notes& notes);

}  // namespace relocus::io
