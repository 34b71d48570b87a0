#include "client/cli/coverage_claims.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "absl/strings/str_cat.h"
#include "client/cli/never_moving.h"
#include "client/io/scenario/legend.h"
#include "client/io/table/text.h"

namespace relocus::cli {
namespace {

using absl::StrCat;

// The service's own, within which a plan is optimal.
constexpr double kOptimalGap = 1e-6;

// "within 8 km".
std::string Within(const v1::Instance& instance, const std::string& unit) {
  const double radius = *io::RadiusOf(instance);
  // As in a set cover, whose pairs only say who is in reach.
  if (radius == 0 && instance.steps(0).has_pairs()) return "in reach";
  return StrCat("within ", io::WithUnit(io::Exact(radius), unit));
}

std::string Served(const v1::Instance& instance, const std::string& unit) {
  return (io::MayBeBusy(instance) ? "expected to find a free facility " : "") +
         Within(instance, unit);
}

bool PricesMoves(const v1::Instance& instance) {
  return io::CanMove(instance) && io::MovementWeight(instance) > 0;
}

std::string CoverageProof(const v1::Instance& instance, const v1::SolveResponse& response) {
  const v1::DynamicCoverage& problem = instance.dynamic_coverage();
  const bool frozen = io::CanMove(instance) && problem.has_max_move() && problem.max_move() == 0;
  const char* rivals = "no plan";
  if (frozen || PricesMoves(instance))
    rivals =
        DistanceMoved(response) == 0 ? "no plan that never moves" : "no plan that moves as little";
  const double missed = response.costs().service() + response.costs().unserved();
  const bool best =
      missed == 0 || response.objective() - response.lower_bound() <= kOptimalGap * missed;
  return StrCat(rivals, io::MayBeBusy(instance) ? " can expect more" : " reaches more",
                best ? "" : " than " + io::PercentUp(MostReached(instance, response)));
}

// The sites of a plan beside the required ones.
struct Opened {
  int count = 0;
  double cost = 0;
  double each = 1;  // What every site costs that is not required, or 0 if they differ.
  double required_cost = 0;

  Opened(const v1::Instance& instance, const v1::Solution& plan) {
    const v1::FewestSites& problem = instance.fewest_sites();
    const auto required = [&](uint32_t site) {
      return std::ranges::binary_search(problem.required_sites(), site);
    };
    for (const uint32_t site : plan.steps(0).facilities()) {
      (required(site) ? required_cost : cost) += Pick(problem.opening_costs(), site, 1.0);
      count += required(site) ? 0 : 1;
    }
    bool first = true;
    for (int site = 0; site < instance.steps(0).sites_size(); ++site) {
      if (required(site)) continue;
      const double own = Pick(problem.opening_costs(), site, 1.0);
      each = std::exchange(first, false) || own == each ? own : 0;
    }
  }
};

std::string SitesProof(const v1::Instance& instance, const v1::SolveResponse& response) {
  const Opened opened(instance, response.solution());
  // The subtraction may lose the last digits of the bound.
  const double bound = std::max(0.0, response.lower_bound() * (1 - 1e-12) - opened.required_cost);
  if (opened.each > 0) {
    const double fewest = std::ceil(bound / opened.each);
    return fewest >= opened.count ? "no fewer will do" : "it takes at least " + io::Figure(fewest);
  }
  if (opened.cost - bound <= kOptimalGap * opened.cost) return "nothing cheaper will do";
  // To the digits that are shown.
  const double unit =
      bound > 0 ? std::pow(10, std::min(0.0, std::floor(std::log10(bound)) - 5)) : 1;
  return "it costs at least " + io::Figure(std::floor(bound / unit * (1 + 2e-12)) * unit);
}

}  // namespace

double ShareReached(const v1::Instance& instance, const StepSummaries& steps) {
  return io::ShareOf(io::ReachedIn(steps), io::DemandOf(instance));
}

double MostReached(const v1::Instance& instance, const v1::SolveResponse& response) {
  return std::min(1.0, ShareReached(instance, response.steps()) +
                           GapOf(instance, response.objective(), response.lower_bound()));
}

std::string ReachedClaim(const v1::Instance& instance, const std::string& unit, double share) {
  return StrCat(io::PercentDown(share), " of the demand is ", Served(instance, unit));
}

std::string SitesClaim(const v1::Instance& instance, const v1::Solution& plan) {
  const Opened opened(instance, plan);
  const int required = instance.fewest_sites().required_sites_size();
  return StrCat(io::Count(opened.count, "site"),
                opened.each > 0 ? "" : " at a cost of " + io::Figure(opened.cost),
                required == 0 ? ""
                              : StrCat(" beside ", io::Figure(required),
                                       opened.required_cost == 0 ? " existing" : " required"));
}

std::vector<std::string> Claims(const v1::Instance& instance, const std::string& unit,
                                const v1::SolveResponse& response, const std::string& among) {
  if (!io::RadiusOf(instance)) return {};
  const std::string reached =
      ReachedClaim(instance, unit, ShareReached(instance, response.steps()));
  if (instance.has_dynamic_coverage())
    return {StrCat(reached, "; ", CoverageProof(instance, response), ", among ", among, ".")};
  return {StrCat(SitesClaim(instance, response.solution()), "; ", SitesProof(instance, response),
                 ", among ", among, "."),
          reached + "."};
}

std::string SweepClaim(const v1::Instance& instance, const std::string& unit,
                       const std::string& among) {
  return StrCat(
      "Reached is the demand that is ", Served(instance, unit), ". Each bound holds among ", among,
      PricesMoves(instance) ? ", for plans that move as little as the one at that k." : ".");
}

void NoteOutOfReach(const v1::Instance& instance, const io::Misses& misses, const Names& names,
                    const std::string& among, io::Notes& notes) {
  std::vector<std::pair<int, const io::Miss*>> lost;
  double demand = 0;
  for (int t = 0; t < misses.size(); ++t) {
    for (const io::Miss& miss : misses[t]) {
      if (miss.reachable) continue;
      lost.emplace_back(t, &miss);
      demand += Pick(instance.steps(t).demands(), miss.client, 1.0);
    }
  }
  if (lost.empty()) return;
  std::ranges::stable_sort(lost, std::greater<>(),
                           [](const auto& one) { return one.second->site_distance; });
  const auto name = [&](size_t i) {
    const auto [t, miss] = lost[i];
    return StrCat(
        names.client(t, miss->client), InStep(instance, t),
        miss->site < 0
            ? " has " + io::NoWay(instance, "any site")
            : StrCat(" is ", io::WithUnit(io::Figure(miss->site_distance), names.distance_unit),
                     " from the nearest (", names.site(t, miss->site), ")"));
  };
  notes.facts.push_back(StrCat(
      "Even ", among, " together would leave ", io::Count(lost.size(), "client"), " out of reach",
      demand > 0 ? ", with " + io::Percent(demand / io::DemandOf(instance)) + " of the demand" : "",
      ": ", io::ListFirst(lost.size(), name), "."));
}

void NoteOutOfReach(const v1::Instance& instance, const v1::Solution& plan, const Names& names,
                    io::Notes& notes) {
  if (!io::RadiusOf(instance)) return;
  NoteOutOfReach(instance, io::FindMisses(instance, plan), OrPointNames(names, instance),
                 CandidateSites(instance), notes);
}

}  // namespace relocus::cli
