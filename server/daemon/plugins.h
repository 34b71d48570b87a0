#pragma once

#include "relocus/server.h"
#include "solvers/registry.h"

namespace relocus::server {

// Throws std::invalid_argument for an unknown problem, or a name that is taken.
void AddPlugin(const Plugin& plugin, Registry& registry);

}  // namespace relocus::server
