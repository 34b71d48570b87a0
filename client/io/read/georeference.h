#pragma once

#include <string>
#include <vector>

#include "client/io/gis/dataset.h"
#include "client/io/read/places.h"

namespace relocus::io {

// Settles what the two coordinates of the places are. They become degrees by the file's own
// reference system, or else that of the `rules`, or else that of the main file. Returns the name of
// the system if they were converted from one. Throws BadInput.
std::string Georeference(Places& places, const Axes& axes, const PlaceRules& rules, Notes& notes);

// Puts a layer's outlines on the surface. On the earth they become degrees, by the file's own
// reference system, or by `crs` if they are too large to be degrees. Throws BadInput.
void Georeference(Layer& layer, const Surface& surface, const std::string& crs);

// Whether x and y are plainly a longitude and a latitude, and no plane of the user's own.
bool LooksLikeDegrees(const std::vector<Position>& positions);

}  // namespace relocus::io
