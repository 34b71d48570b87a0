// Gets at the text or the table within a file, whatever wraps it.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "client/io/gis/dataset.h"
#include "client/io/table/table.h"

namespace relocus::frames {
class Frame;
}

namespace relocus::io {

struct Content {
  std::string name;  // For messages: "book.xlsx", or "book.xlsx#Towns".
  std::string text;  // Unless there is a table.
  std::optional<Table> table;
  std::optional<Layer> layer;                   // In place of that, where outlines are asked for.
  std::shared_ptr<const frames::Frame> matrix;  // Likewise, for a data frame that IsMatrix.
};

// A file of text, a workbook, a Shapefile, a GeoPackage, a GPX file, a data frame, or a zip file
// with one of those. Of several sheets, layers or members it takes the `part`, or the one after a #
// in the path, or else the only one with data. Throws BadInput.
Content OpenFile(const std::string& path, const std::string& part, Notes& notes,
                 Detail detail = Detail::kCentroids);

// The features of such a file, or of GeoJSON, with their outlines. It has some. Throws BadInput.
Layer OpenOutlines(const std::string& path, Notes& notes);

}  // namespace relocus::io
