#include "client/cli/assigning.h"

#include <algorithm>
#include <set>

#include "client/io/geometry/limits.h"
#include "client/io/table/bad_input.h"

namespace relocus::cli {
namespace {

// The facilities of a step that work, and their sites.
struct Crew {
  std::vector<int> facilities;
  io::PointNumbers sites;

  explicit Crew(const v1::StepSolution& plan) {
    for (int f = 0; f < plan.facilities_size(); ++f) {
      if (!io::Works(plan, f)) continue;
      facilities.push_back(f);
      sites.Add(plan.facilities(f));
    }
  }
};

bool KeepsLimits(const v1::Capacities& limits, const v1::Step& step, const v1::StepSolution& plan) {
  // No client is split, since each goes to its nearest.
  std::vector<double> sizes(plan.facilities_size());
  const auto portions = io::PortionsIn(step, plan);
  for (int j = 0; j < portions.size(); ++j) {
    if (portions[j][0].facility >= 0) sizes[portions[j][0].facility] += io::SizeOf(step, j);
  }
  return std::ranges::all_of(Crew(plan).facilities, [&](int f) {
    return io::RoomAt(limits, plan.facilities(f)).Holds(sizes[f]);
  });
}

// Gives `to` the clients of `from`, whose facility f is its numbers[f].
void CopyClients(const v1::StepSolution& from, const std::vector<int>& numbers,
                 v1::StepSolution& to) {
  *to.mutable_assignment() = from.assignment();
  *to.mutable_shares() = from.shares();
  for (int32_t& f : *to.mutable_assignment()) f = f < 0 ? f : numbers[f];
  for (v1::Share& share : *to.mutable_shares()) share.set_facility(numbers[share.facility()]);
}

v1::Solution HintFor(const Crew& crew, const v1::StepSolution& start) {
  v1::Solution hint;
  v1::StepSolution& step = *hint.add_steps();
  std::vector<int> numbers(start.facilities_size());
  for (int i = 0; i < crew.facilities.size(); ++i)
    step.add_facilities(numbers[crew.facilities[i]] = i);
  CopyClients(start, numbers, step);
  return hint;
}

}  // namespace

void RestrictStep(const v1::Instance& instance, const io::Ruler& ruler, int t,
                  const io::PointNumbers& sites, v1::Instance& alone) {
  alone.clear_steps();
  v1::Step& step = *alone.add_steps() = instance.steps(t);
  step.clear_sites();
  step.clear_absent_sites();
  step.clear_distances();
  for (const int site : sites) step.add_sites(ruler.sites(t)[site]);
  if (step.has_pairs()) {
    std::vector<int> positions(ruler.sites(t).size(), -1);
    for (int f = 0; f < sites.size(); ++f) positions[sites[f]] = f;
    *step.mutable_pairs() = io::KeepPairs(step.pairs(), positions);
    return;
  }
  if (instance.steps(t).distances().empty()) return;
  for (int j = 0; j < step.clients_size(); ++j) {
    for (const int site : sites) step.add_distances(ruler.Distance(t, j, site));
  }
}

Assigned AssignWithinLimits(Caller& caller, const v1::Instance& instance,
                            const std::optional<v1::Solution>& start, v1::Solution& plan) {
  const v1::Capacities& limits = *io::LimitsOf(instance);
  Assigned assigned;
  std::vector<int> open;
  for (int t = 0; t < plan.steps_size(); ++t) {
    const io::PointNumbers sites = Crew(plan.steps(t)).sites;
    if (std::set(sites.begin(), sites.end()).size() < sites.size()) {
      assigned.crowded = true;
    } else if (!KeepsLimits(limits, instance.steps(t), plan.steps(t))) {
      open.push_back(t);
    }
  }
  const io::Ruler ruler(instance);
  v1::SolveRequest request;
  v1::Instance& alone = *request.mutable_instance();
  *alone.mutable_space() = instance.space();
  // A site holds one facility, so with as many facilities as sites only the assignment is left.
  v1::DynamicKMedian& problem = *alone.mutable_dynamic_k_median();
  if (instance.dynamic_k_median().has_unserved_cost())
    problem.set_unserved_cost(instance.dynamic_k_median().unserved_cost());
  for (size_t done = 0; done < open.size(); ++done) {
    const int t = open[done];
    if (!instance.steps(t).absent_clients().empty())
      throw io::BadInput("under limits, a step with absent clients needs a plan with assignments");
    v1::StepSolution& step = *plan.mutable_steps(t);
    const Crew crew(step);
    RestrictStep(instance, ruler, t, crew.sites, alone);
    problem.set_k(crew.sites.size());
    *problem.mutable_capacities() = io::LimitsAt(limits, crew.sites);
    if (start) *request.mutable_hint() = HintFor(crew, start->steps(t));
    v1::SolveResponse best =
        caller.Aside(caller.left() / (open.size() - done), caller.gap()).Finish(request).response;
    if (!best.has_solution()) {
      assigned.failures.emplace_back(t, std::move(best));
      continue;
    }
    if (best.outcome() != v1::OUTCOME_OPTIMAL) assigned.gap = std::max(assigned.gap, best.gap());
    std::vector<int> numbers;
    for (const uint32_t site : best.solution().steps(0).facilities())
      numbers.push_back(crew.facilities[site]);
    CopyClients(best.solution().steps(0), numbers, step);
  }
  return assigned;
}

}  // namespace relocus::cli
