// OR-Library's set-cover format: `rows columns`, the cost of each column, and for each row the
// number of columns that cover it and those columns. Rows become clients, and columns sites.
#pragma once

#include <string>

#include "client/io/read/source.h"

namespace relocus::io {

bool IsSetCover(absl::string_view text);
// Throws BadInput.
Source ReadSetCover(absl::string_view text, const std::string& file_name, Notes& notes);

}  // namespace relocus::io
