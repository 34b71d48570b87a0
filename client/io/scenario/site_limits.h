// The capacity and the minimum of each site, and what the rows take of them, from the flags and the
// user's files.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "client/io/read/places.h"
#include "client/io/read/scenario_options.h"
#include "client/io/read/unused_columns.h"
#include "relocus/v1/instance.pb.h"

namespace relocus::io {

// By event: the numbers in the `column`, or without one the weights. Throws BadInput, also for a
// row that has no demand to split.
std::vector<double> ReadSizes(const Places& events, const std::string& weight_column,
                              const std::string& column, bool split_demand, Notes& notes);

// A cell counts before a flag. Everything here throws BadInput.
class SiteLimits {
 public:
  SiteLimits(const LimitOptions& options, Notes& notes);

  // Of the sites, which are then the first in their order, or of the existing facilities.
  void ReadColumns(const Places& places, Role role);
  // Those of the first sites, from a format that has them. They count only if a flag says so.
  void OfferCapacities(const std::string& file_name, const std::vector<double>& capacities);
  // After those: whether there are limits, once the flags are found to suit the files.
  bool Settle() const;
  // Whether a file gives some.
  bool own() const { return !(kinds_[0].file_name + kinds_[1].file_name).empty(); }

  void PlaceExisting(int place, int site, const std::string& name);
  v1::Capacities Finish(const std::vector<std::string>& site_names);

 private:
  struct Kind {
    std::string flag;
    std::string noun;
    LimitChoice choice;
    double unlimited = 0;
    std::string file_name;  // Of a file that gives some.
    // Negative where the file gives none.
    std::vector<double> by_site;
    std::vector<double> by_existing;
  };

  void ReadColumn(const Places& places, int column, Role role, Kind& kind);
  std::vector<double> ListOf(Kind& kind, const std::vector<std::string>& site_names);

  const LimitOptions& options_;
  Notes& notes_;
  std::array<Kind, 2> kinds_;  // The capacity, and the minimum.
};

}  // namespace relocus::io
