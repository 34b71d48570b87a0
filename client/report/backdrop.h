// What lies beneath the plan on the map: streets, water, and the user's own outlines.
#pragma once

#include <string>
#include <vector>

#include "client/io/gis/shapes.h"
#include "client/io/read/file_options.h"
#include "client/io/table/bad_input.h"
#include "client/report/layout.h"

namespace relocus::report {

class Backdrop {
 public:
  struct File {
    std::string name;
    std::vector<io::Outline> outlines;  // In degrees, or in the coordinates of the plane.
    std::vector<std::string> labels;    // By feature.
  };

  // Reads the files of --backdrop, for positions on this surface. Throws BadInput.
  Backdrop(const std::vector<std::string>& files, const io::Surface& surface,
           const io::FileOptions& options, io::Notes& notes);

  // The `backdrop` of the page's plan. It warns of what it cannot draw.
  std::string Json(const io::Legend& legend, const Layout& layout, io::Notes& notes) const;

 private:
  std::vector<File> files_;
};

}  // namespace relocus::report
