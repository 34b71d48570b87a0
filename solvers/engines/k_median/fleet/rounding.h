#pragma once

#include <cstdint>
#include <memory>

#include "absl/functional/function_ref.h"
#include "solvers/engines/k_median/fleet/gains.h"
#include "solvers/engines/k_median/fleet/relaxation.h"

namespace relocus::k_median {

// How far each core site of layer t is wanted, given the facilities at those of the layer before.
std::vector<double> Wishes(const Relaxation& relaxation, int t, const std::vector<int>& before);

// A matched plan that resembles the relaxation, on those of its core sites that are candidates.
// Layer by layer, it takes the sites that are most open, that the last layer's facilities flow to,
// and whose clients are not served yet. The seed varies the choice between near equals.
// `empty` gives a layer without facilities.
Plan RoundRelaxation(const CandidateSites& candidates, const Relaxation& relaxation,
                     absl::FunctionRef<std::unique_ptr<Gains>(int t)> empty, uint64_t seed);

// The sites of `plan` and of the core. Paths are dear to search, so they get the most open only.
SiteLists ChooseCandidates(const Network& network, const Relaxation& relaxation, const Plan& plan);

// `plan`, with some of its facilities put on random candidates. For a network that is not linked.
Plan Shake(const CandidateSites& candidates, Plan plan, uint64_t seed);

}  // namespace relocus::k_median
