#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/io/places.h"
#include "client/io/time_steps.h"

namespace relocus::io {

struct ScenarioOptions {
  std::string file;
  PlaceColumns columns{.has_flags = true};
  std::vector<std::string> time_columns;
  DateOrder date_order = DateOrder::kUnknown;
  std::optional<absl::Duration> step;  // With neither this nor a fold, all rows are one step.
  Fold fold = Fold::kNone;
  std::string sites_file;
  int site_count = 0;      // To pick from the data. 0: the default.
  std::string fleet_file;  // Where the facilities stand now. Those places are sites too.
};

}  // namespace relocus::io
