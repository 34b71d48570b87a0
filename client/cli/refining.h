// Solving on picked sites, in rounds that add the positions that help.
#pragma once

#include <string>

#include "client/cli/caller.h"
#include "client/io/scenario/scenario.h"

namespace relocus::cli {

// For a valid instance with straight distances, whose steps all have the sites of the first, and
// whose sites all have the same limits. The
// request gets other sites, mostly after its own, and a hint.
Solved SolveRefining(Caller& caller, v1::SolveRequest& request);

// The sites of an instance made from the scenario, to follow "among".
std::string SitesOf(const io::Scenario& scenario, const v1::Instance& instance);

}  // namespace relocus::cli
