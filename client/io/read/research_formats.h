// The formats of Reinelt's TSPLIB and Beasley's OR-Library. The readers throw BadInput.
#pragma once

#include <string>

#include "client/io/read/source.h"

namespace relocus::io {

bool IsTsplib(absl::string_view text);
Source ReadTsplib(absl::string_view text, const std::string& file_name, Notes& notes);

// `nodes edges k`, and `a b length` for each edge.
bool IsPmed(absl::string_view text);
Source ReadPmed(absl::string_view text, const std::string& file_name, Notes& notes);

// `sites clients`, `capacity cost` for each site, and for each client its demand and its costs.
bool IsUncap(absl::string_view text);
Source ReadUncap(absl::string_view text, const std::string& file_name, Notes& notes);

}  // namespace relocus::io
