#pragma once

#include <string>

#include "client/io/table/time_options.h"

namespace relocus::io {

enum class PairOrder { kUnknown, kLatitudeFirst, kLongitudeFirst };
// Whether a name among the clients of a table of distances is the same place among its sites.
enum class Ids { kUnknown, kShared, kSeparate };

// What the user says of how all their files are written.
struct FileOptions {
  char decimal_mark = 0;
  bool exact_names = false;
  PairOrder pair_order = PairOrder::kUnknown;
  Ids ids = Ids::kUnknown;
  std::string crs;  // A code, for files that name none.
  TimeOptions times;
};

}  // namespace relocus::io
