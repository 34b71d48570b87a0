// GDAL reads a date in XLSX as far as it understands the cell's format, and would drop the time of
// day under "m/d/yyyy h:mm". So it gets a copy in which all dates have the fullest format.
#pragma once

#include <string>

#include "client/io/gis/archive.h"

namespace relocus::io {

struct Workbook {
  std::string bytes;
  std::string kind;        // "xlsx" or "ods".
  bool from_1904 = false;  // Whether its days are counted as on old Macs, which GDAL does not see.
};

bool IsWorkbook(const Archive& archive);
// Throws BadInput if any member is damaged, which GDAL would pass over.
Workbook PrepareWorkbook(const Archive& archive);

// A cell as GDAL gives it; but a date or a time of day alone is just that.
std::string PlainCell(std::string cell, bool from_1904);

}  // namespace relocus::io
