#pragma once

#include "absl/strings/match.h"
#include "client/io/roads/streets.h"

namespace relocus::io {

// Of a class of road, as OpenStreetMap spells it.
inline Prominence ProminenceOf(absl::string_view name) {
  if (name == "motorway" || name == "trunk") return Prominence::kHighway;
  if (name == "primary" || name == "secondary") return Prominence::kMain;
  if (name == "tertiary" || absl::EndsWith(name, "_link")) return Prominence::kThrough;
  for (const absl::string_view minor : {"service", "track", "path", "cycleway", "footway",
                                        "bridleway", "corridor", "platform", "steps", "elevator"}) {
    if (name == minor) return Prominence::kPath;
  }
  return Prominence::kLocal;
}

}  // namespace relocus::io
