// The page that every report is, around its data.
#pragma once

#include <string>

namespace relocus::report {

// `json` is safe inside a script element. Over a megabyte of it is packed, by zlib and base64.
std::string PageAround(const std::string& json);

}  // namespace relocus::report
