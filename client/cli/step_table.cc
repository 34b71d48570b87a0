#include "client/cli/step_table.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/io/geometry/coverage.h"
#include "client/io/geometry/limits.h"
#include "client/io/geometry/problem_facts.h"
#include "client/io/plans/group_files.h"
#include "client/io/plans/site_use.h"
#include "client/io/table/text.h"
#include "solvers/model/instance.h"

namespace relocus::cli {
namespace {

using io::Figure;

// What the facilities of a step do together.
struct Totals {
  double demand = 0;
  double largest = 0;
  double mean = 0;
  double farthest = 0;
  double moved = 0;
  int moves = 0;

  explicit Totals(const v1::StepSummary& step) {
    for (const v1::FacilitySummary& facility : step.facilities()) {
      demand += facility.demand();
      largest = std::max(largest, facility.demand());
      mean += facility.load();
      farthest = std::max(farthest, facility.radius());
      moved += facility.moved();
      moves += facility.moved() > 0 ? 1 : 0;
    }
    if (demand > 0) mean /= demand;
  }
};

// In coverage the distances are those of the demand in reach.
std::string MoveTable(const v1::Instance& instance, const StepSummaries& steps) {
  const io::PointNumbers on_duty = io::FleetOf(instance).on_duty;
  const bool coverage = instance.has_dynamic_coverage();
  return Table(
      "step",
      absl::StrFormat("%12s %s %6s %12s%s", "demand",
                      coverage ? absl::StrFormat("%9s %22s", "reached", "mean distance in reach")
                               : absl::StrFormat("%14s %12s", "mean distance", "farthest"),
                      "moves", "moved", on_duty.empty() ? "" : "  on duty"),
      steps.size(), std::bind_front(StepName, std::cref(instance)), [&](int t) {
        const Totals all(steps[t]);
        const double demand = coverage ? io::DemandOf(instance.steps(t)) : all.demand;
        const std::string service =
            coverage ? absl::StrFormat(
                           "%9s %22.5g",
                           demand > 0 ? io::PercentDown(io::ReachedIn(steps[t]) / demand) : "-",
                           all.mean)
                     : absl::StrFormat("%14.5g %12.5g", all.mean, all.farthest);
        return absl::StrFormat("%12s %s %6d %12.5g%s", Figure(demand), service, all.moves,
                               all.moved,
                               on_duty.empty() ? "" : absl::StrFormat(" %8d", Pick(on_duty, t)));
      });
}

std::string GroupTable(const v1::Instance& instance, const v1::Solution& plan,
                       const StepSummaries& steps) {
  std::vector<int> switches(steps.size());
  int64_t total = 0;
  for (int t = 1; t < steps.size(); total += switches[t++]) {
    for (int j = 0; j < plan.steps(t).assignment_size(); ++j) {
      const int from = io::SiteOf(plan, t - 1, j);
      const int to = io::SiteOf(plan, t, j);
      switches[t] += from != to && from >= 0 && to >= 0 ? 1 : 0;
    }
  }
  const std::string table =
      Table("step",
            absl::StrFormat("%9s %7s %8s %14s %12s %9s", "present", "groups", "largest",
                            "mean distance", "farthest", "switches"),
            steps.size(), std::bind_front(StepName, std::cref(instance)), [&](int t) {
              const Totals all(steps[t]);
              return absl::StrFormat("%9s %7d %8s %14.5g %12.5g %9d", Figure(all.demand),
                                     steps[t].facilities_size(), Figure(all.largest), all.mean,
                                     all.farthest, switches[t]);
            });
  return absl::StrCat(table, io::Count(total, "switch", "switches"), " in all.\n");
}

// With one step in the order of the facilities, and otherwise the busiest first.
std::string SiteTable(const v1::Instance& instance, const v1::Solution& plan,
                      const StepSummaries& steps, const Names& names) {
  const std::vector<io::SiteUse> uses = io::SiteUses(instance, plan, steps);
  const bool one = steps.size() == 1;
  const bool moves = one && io::CanMove(instance);
  const auto position = [&](const io::SiteUse& use) {
    return names.position ? names.position(use.point) : "";
  };
  const bool placed = !uses.empty() && !position(uses[0]).empty();
  const auto row = [&](const std::string& staffed, const std::string& demand,
                       const std::string& load, const std::string& mean,
                       const std::string& farthest, const std::string& last) {
    return absl::StrFormat("%s%10s%s %14s %10s%s", one ? "" : absl::StrFormat("%6s ", staffed),
                           demand, instance.has_min_load() ? absl::StrFormat(" %12s", load) : "",
                           mean, farthest, last.empty() ? "" : "  " + last);
  };
  return Table(
      "site",
      row("steps", io::RadiusOf(instance) ? "in reach" : "demand", "load", "mean distance",
          "farthest",
          absl::StrCat(placed ? "position" : "", placed && moves ? ", and " : "",
                       moves ? "who goes there" : "")),
      uses.size(), [&](int i) { return names.site(uses[i].steps[0], uses[i].site); },
      [&](int i) {
        const io::SiteUse& use = uses[i];
        const std::string who = !moves           ? ""
                                : names.facility ? names.facility(use.facility)
                                                 : absl::StrCat(use.facility);
        return row(absl::StrCat(use.steps.size()), Figure(use.demand), Figure(use.load),
                   DistanceCell(use.load / use.demand), DistanceCell(use.farthest),
                   absl::StrCat(position(use), placed && moves ? "  " : "", who));
      });
}

}  // namespace

std::string DistanceCell(double distance) {
  if (!std::isfinite(distance)) return std::isnan(distance) ? "-" : "no way";
  return distance >= 1e4 && distance < 1e12 ? io::Figure(std::round(distance))
                                            : absl::StrFormat("%.5g", distance);
}

std::string ShareCell(double share) { return std::isnan(share) ? "-" : io::PercentDown(share, 2); }

std::string Table(const std::string& noun, const std::string& header, int count,
                  const std::function<std::string(int)>& label,
                  const std::function<std::string(int)>& rest) {
  const int shown = std::min(count, kMostRows);
  size_t width = noun.size();
  for (int row = 0; row < shown; ++row) width = std::clamp<size_t>(label(row).size(), width, 40);
  std::string table = absl::StrFormat("%-*s %s\n", width, noun, header);
  for (int row = 0; row < shown; ++row)
    absl::StrAppendFormat(&table, "%-*s %s\n", width, label(row), rest(row));
  if (shown < count)
    absl::StrAppend(
        &table, "and ",
        io::Count(count - shown, "more " + noun, noun == "facility" ? "more facilities" : ""),
        "\n");
  return table;
}

std::string PlanTable(const v1::Instance& instance, const v1::Solution& plan,
                      const StepSummaries& steps, const Names& names) {
  std::string unit = DistanceLine(instance, names.measure);
  const std::string end = unit + "\n";
  switch (instance.problem_case()) {
    case v1::Instance::kDynamicFacilityLocation:
      // The table of limits has a row for each site, and follows this one.
      if (io::LimitsOf(instance) != nullptr) return unit;
      [[fallthrough]];
    case v1::Instance::kDynamicSumOfRadii:
      return (names.facility && steps.size() == 1 ? SiteTable(instance, plan, steps, names)
                                                  : GroupTable(instance, plan, steps)) +
             end;
    case v1::Instance::kFewestSites:
    case v1::Instance::kMinLoad:
    case v1::Instance::kLowerBoundedKSupplier:
    case v1::Instance::kLowerBoundedSumOfRadii:
      return SiteTable(instance, plan, steps, names) + end;
    case v1::Instance::kDynamicKMedian:
    case v1::Instance::kDynamicCoverage:
    case v1::Instance::kDynamicKSupplier:
    case v1::Instance::kMobileFacilityLocation:
    case v1::Instance::PROBLEM_NOT_SET:
      break;
  }
  if (steps.size() > 1)
    return SiteTable(instance, plan, steps, names) + "\n" + MoveTable(instance, steps) + end;
  const std::string moves = io::CanMove(instance) ? MoveTable(instance, steps) : "";
  if (io::LimitsOf(instance) != nullptr) return moves + unit + (moves.empty() ? "" : "\n");
  return SiteTable(instance, plan, steps, names) + (moves.empty() ? "" : "\n") + moves + end;
}

}  // namespace relocus::cli
