#include "client/io/plans/later_rows.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "client/io/geometry/coverage.h"
#include "client/io/geometry/ruler.h"
#include "client/io/plans/earlier_plan.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

// Distances with their demand.
using Trips = std::vector<std::pair<double, double>>;

// The least distance within which this much of the demand lies.
double DistanceOf(const Trips& sorted, double demand) {
  double sum = 0;
  for (const auto& [distance, amount] : sorted) {
    if ((sum += amount) >= demand * (1 - 1e-12)) return distance;
  }
  return NAN;
}

Reach Summarise(Trips trips, double within) {
  std::erase_if(trips, [](const auto& trip) { return trip.second == 0; });
  std::ranges::sort(trips);
  Reach reach;
  for (const auto& [distance, demand] : trips) {
    reach.demand += demand;
    distance < kInfinity ? reach.mean += demand* distance : reach.stranded += demand;
    if (distance <= within) reach.within += demand;
  }
  reach.mean /= reach.demand - reach.stranded;
  reach.within /= reach.demand;
  reach.median = DistanceOf(trips, 0.5 * reach.demand);
  reach.ninetieth = DistanceOf(trips, 0.9 * reach.demand);
  reach.farthest = trips.empty() ? NAN : trips.back().first;
  return reach;
}

std::string Span(const v1::Instance& instance) {
  const std::string& first = instance.steps(0).label();
  return Count(instance.steps_size(), "step") + (first.empty() ? "" : " from " + Quoted(first));
}

}  // namespace

LaterRows::LaterRows(Scenario rows, const v1::Instance& instance, const Legend& legend,
                     const std::string& advice, Notes& notes)
    : rows_(std::move(rows)),
      instance_(instance),
      legend_(legend),
      straight_(Ruler(instance).straight()) {
  const std::string& file = rows_.events.table.file_name();
  if (straight_ != rows_.instance.steps(0).sites().empty())
    throw BadInput("--on: ",
                   straight_ ? "the plan goes by positions, but these rows by a table of distances"
                             : "the plan goes by a table of distances, which --distances must give "
                               "for these rows too");
  if (straight_) RequireSameSurface(legend.surface, rows_.legend.surface, "--on");
  absl::flat_hash_map<std::string, int> named;
  for (int t = 0; t < instance.steps_size(); ++t) named.emplace(instance.steps(t).label(), t);
  const auto& steps = rows_.instance.steps();
  for (const v1::Step& step : steps) {
    const auto found = named.find(step.label());
    if (found == named.end()) break;
    // Longer steps may have the names of some of the plan's.
    if (!steps_.empty() && found->second != steps_.back() + 1) break;
    steps_.push_back(found->second);
  }
  const bool folded = rows_.calendar.fold != Fold::kNone;
  if (steps_.size() == steps.size() && (!folded || steps.size() == instance.steps_size())) return;
  if (steps.size() != instance.steps_size() || folded)
    throw BadInput("--on: ", file, " has ", Span(rows_.instance), ", but the plan has ",
                   Span(instance), advice);
  steps_.resize(steps.size());
  std::iota(steps_.begin(), steps_.end(), 0);
  if (steps.size() > 1)
    notes.warnings.push_back(absl::StrCat(file, ": its ", Span(rows_.instance),
                                          " are taken in order for the plan's ", Span(instance)));
}

v1::Instance LaterRows::WithSites(const Posts& posts, std::vector<v1::StepSolution>& open) const {
  v1::Instance later = rows_.instance;
  std::vector<Position> positions = rows_.legend.positions;
  absl::flat_hash_map<uint32_t, int> sites;
  if (!straight_) {
    absl::flat_hash_map<std::string, int> named;
    for (int site = 0; site < rows_.legend.sites.size(); ++site)
      named.emplace(rows_.legend.sites[site], site);
    const PointNumbers& own = instance_.steps(0).sites();
    for (int site = 0; site < own.size(); ++site) {
      if (const auto found = named.find(legend_.SiteName(site, own[site])); found != named.end())
        sites.emplace(own[site], found->second);
    }
  }
  const auto site_of = [&](uint32_t point) {
    const auto [found, added] = sites.emplace(point, later.steps(0).sites_size());
    if (added && !straight_) {
      const PointNumbers& own = instance_.steps(0).sites();
      throw BadInput("--on: the distances have no site ",
                     Quoted(legend_.SiteName(std::ranges::find(own, point) - own.begin(), point)));
    }
    if (added) {
      later.mutable_steps(0)->add_sites(positions.size());
      positions.push_back(legend_.PositionOf(point));
    }
    return found->second;
  };
  const PointNumbers existing = FleetOf(instance_).existing;
  open.resize(posts.size());
  for (size_t t = 0; t < posts.size(); ++t) {
    for (const uint32_t point : posts[t]) open[t].add_facilities(site_of(point));
    for (const uint32_t point : existing) open[t].add_facilities(site_of(point));
  }
  if (straight_) *later.mutable_space() = legend_.surface.Space(positions);
  return later;
}

Reaches LaterRows::Measure(const Posts& posts, double within) const {
  std::vector<v1::StepSolution> open;
  const v1::Instance later = WithSites(posts, open);
  const Ruler ruler(later);
  Reaches reaches{.steps = std::vector<Reach>(posts.size())};
  const std::optional<double> radius = RadiusOf(instance_);
  Trips all;
  double missed = 0;
  for (int t = 0; t < later.steps_size(); ++t) {
    const Nearest nearest = ruler.NearestOf(t, open[steps_[t]]);
    Trips trips(nearest.distances.size());
    for (size_t j = 0; j < trips.size(); ++j)
      trips[j] = {nearest.distances[j], later.steps(t).demands(j)};
    all.insert(all.end(), trips.begin(), trips.end());
    Reach& reach = reaches.steps[steps_[t]] = Summarise(std::move(trips), within);
    if (!radius) continue;
    std::vector<int> clients(nearest.distances.size());
    std::iota(clients.begin(), clients.end(), 0);
    const std::vector<double> chances =
        MissChances(ruler, t, open[steps_[t]], clients, *radius, BusyIn(instance_, steps_[t]));
    const double own =
        std::inner_product(chances.begin(), chances.end(), later.steps(t).demands().begin(), 0.0);
    reach.reached = 1 - own / reach.demand;
    missed += own;
  }
  reaches.all = Summarise(std::move(all), within);
  if (radius) reaches.all.reached = 1 - missed / reaches.all.demand;
  return reaches;
}

}  // namespace relocus::io
