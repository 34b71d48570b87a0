// The one way in for users' files, whatever their format.
#pragma once

#include <string>

#include "client/io/read/source.h"

namespace relocus::io {

// The main file, with its rows filtered, and with the distances of --distances. Throws BadInput.
Source ReadSource(const ScenarioOptions& options, Notes& notes);

// A further file of the user's, in any format that holds a table.
Table ReadTable(const std::string& path, const FileOptions& options, Notes& notes);

// A CSV file that Relocus wrote, row for row.
Table ReadTable(const std::string& path, Notes& notes);

}  // namespace relocus::io
