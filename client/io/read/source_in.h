// The one way in for users' files, whatever their format.
#pragma once

#include <string>

#include "client/io/read/source.h"

namespace relocus::io {

// The main file, with its rows filtered, and with the distances of --distances. Throws BadInput.
Source ReadSource(const ScenarioOptions& options, Notes& notes);

// A further file: CSV or GeoJSON.
Table ReadTable(const std::string& path, Notes& notes);

}  // namespace relocus::io
