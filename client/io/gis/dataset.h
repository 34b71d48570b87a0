#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "client/io/gis/shapes.h"
#include "client/io/table/table.h"

namespace relocus::io {

struct Gdal;
class MemoryFolder;

// Features: their attributes, and their geometry if they have any.
struct Layer {
  Table table;
  std::optional<Shapes> shapes;
  std::string crs;  // A code or WKT; empty if the file names none.
};

// A workbook's sheets or a GIS file's layers, by GDAL. Faults throw BadInput.
class Dataset {
 public:
  struct Part {
    int number = 0;
    std::string name;
    bool has_geometry = false;
  };

  // `files` are by their extensions, and `main` is one of those: xlsx, ods, shp, dbf, gpkg or gpx.
  Dataset(std::map<std::string, std::string> files, const std::string& main, std::string file_name);
  Dataset(const Dataset&) = delete;
  Dataset& operator=(const Dataset&) = delete;
  ~Dataset();

  // Those that have rows.
  std::vector<Part> Parts() const;
  // A sheet as CSV, with a line for each of its rows.
  std::string SheetText(const Part& part, bool from_1904) const;
  // Its features count as lines.
  Layer ReadLayer(const Part& part, const std::string& name, Detail detail, Notes& notes) const;

 private:
  const std::string file_name_;
  const std::string kind_;
  const Gdal& gdal_;
  const std::unique_ptr<MemoryFolder> folder_;
  void* handle_ = nullptr;
};

}  // namespace relocus::io
