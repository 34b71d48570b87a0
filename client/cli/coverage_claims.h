// What may be said of a plan for coverage or the fewest sites. A share that is reached is rounded
// down, and a bound on it up.
#pragma once

#include <string>
#include <vector>

#include "client/cli/step_table.h"
#include "client/io/geometry/coverage.h"
#include "client/io/table/bad_input.h"

namespace relocus::cli {

double ShareReached(const v1::Instance& instance, const StepSummaries& steps);
// For coverage: the most that a plan reaches whose moves cost no more than this one's. The bound is
// on missed demand plus that cost, so such a plan misses less by at most the gap.
double MostReached(const v1::Instance& instance, const v1::SolveResponse& response);

// "93.2% of the demand is within 8 km". A `unit` is that of distances.
std::string ReachedClaim(const v1::Instance& instance, const std::string& unit, double share);
// "30 sites", or "12 sites at a cost of 340 beside 3 existing".
std::string SitesClaim(const v1::Instance& instance, const v1::Solution& plan);
// The sentences that say those and what is proven, among those sites. None for other problems.
std::vector<std::string> Claims(const v1::Instance& instance, const std::string& unit,
                                const v1::SolveResponse& response, const std::string& among);

// What the shares of a sweep of coverage are, and which plans their bounds hold for.
std::string SweepClaim(const v1::Instance& instance, const std::string& unit,
                       const std::string& among);

// Says who is out of every site's reach, if anybody is, and how far the nearest site is.
void NoteOutOfReach(const v1::Instance& instance, const io::Misses& misses, const Names& names,
                    const std::string& among, io::Notes& notes);
// The same for a feasible plan of any problem, on the request's own sites. `names` may be empty.
void NoteOutOfReach(const v1::Instance& instance, const v1::Solution& plan, const Names& names,
                    io::Notes& notes);

}  // namespace relocus::cli
