#include "solvers/papers/shared/load_bisection.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "solvers/model/shares.h"
#include "solvers/papers/shared/factor.h"

namespace relocus::papers {
namespace {

void Bisect(const SolveContext& context, double factor, double resolution, LoadAttempt attempt) {
  Incumbent& incumbent = context.incumbent;
  const Step& step = context.instance.steps[0];
  std::vector<Share> all(step.clients.size());
  for (uint32_t j = 0; j < all.size(); ++j) all[j] = {j, 0, step.demand(j)};
  incumbent.OfferPlan(PlanOfShares(context.instance, std::move(all)));
  double low = 0;
  double high = kInfinity;
  for (double load = 0;;) {
    context.stop.Check();
    if (std::optional<std::vector<Share>> shares = attempt(load)) {
      high = load;
      incumbent.OfferPlan(PlanOfShares(context.instance, *std::move(shares)));
    } else {
      incumbent.OfferBound(low = load);
    }
    const double best = incumbent.result().plan->objective();
    high = std::min(high, best);
    // From below, since a generous load has far more states.
    load = low > 0 ? std::min(1.5 * low, std::sqrt(low) * std::sqrt(high)) : high / 1024;
    if ((best <= factor * low && high <= resolution * low) || load <= low || load >= high) return;
  }
}

}  // namespace

void SearchLoad(const SolveContext& context, const char* solver, double factor, double resolution,
                LoadAttempt attempt) {
  HoldTo({factor}, solver, context,
         [&](const SolveContext& held) { Bisect(held, factor, resolution, attempt); });
}

absl::Status Refuse(const char* field, const char* solver, const std::string& need) {
  return absl::UnimplementedError(absl::StrCat("instance.", field, ": ", solver, " needs ", need));
}

absl::Status RequireUnits(const Instance& instance, const char* solver) {
  const Step& step = instance.steps[0];
  if (!step.distances.empty())
    return Refuse("steps[0].distances", solver, "the distances of the space");
  if (!std::get<MinLoad>(instance.problem).split_demand &&
      std::ranges::count(step.demands, 1) < step.demands.size()) {
    return Refuse("steps[0].demands", solver, "demands of 1, or split_demand");
  }
  return absl::OkStatus();
}

}  // namespace relocus::papers
