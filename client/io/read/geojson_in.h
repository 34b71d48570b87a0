#pragma once

#include <string>

#include "client/io/gis/dataset.h"

namespace relocus::io {

// A row for each feature, with a column for each property. Throws BadInput.
Layer ReadGeoJson(const std::string& text, const std::string& file_name, Notes& notes,
                  Detail detail = Detail::kCentroids);

}  // namespace relocus::io
