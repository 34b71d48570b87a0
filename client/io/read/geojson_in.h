#pragma once

#include <string>

#include "client/io/table/table.h"

namespace relocus::io {

// A row for each point, with the columns longitude and latitude (x and y if the file names another
// reference system), and one for each property. Features count as lines. Throws BadInput.
Table ReadGeoJson(const std::string& text, const std::string& file_name, Notes& notes);

}  // namespace relocus::io
