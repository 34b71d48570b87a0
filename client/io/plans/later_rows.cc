#include "client/io/plans/later_rows.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "client/io/geometry/ruler.h"
#include "client/io/plans/earlier_plan.h"
#include "client/io/roads/roads.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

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
      by_table_(legend.measure.empty() && !Ruler(instance).straight()) {
  const std::string& file = rows_.events.table.file_name();
  const std::string& measure = rows_.legend.measure;
  if (legend.measure != measure)
    throw BadInput("--on: ",
                   legend.measure.empty()
                       ? "the plan does not go along streets, so it takes no --roads"
                   : measure.empty()
                       ? "the plan goes along streets, which --roads must give for these rows too"
                       : "the plan is in " + legend.measure + ", which --measure must be too");
  if (by_table_ == rows_.instance.steps(0).sites().empty())
    throw BadInput("--on: ", by_table_ ? "the plan goes by a table of distances, which --distances "
                                         "must give for these rows too"
                                       : "the plan goes by positions, but these rows by a table of "
                                         "distances");
  if (rows_.legend.roads && rows_.legend.roads->by_name() == instance.space().names().empty())
    throw BadInput("--roads: the plan's streets go by ",
                   instance.space().names().empty() ? "position" : "the names of their nodes",
                   ", but these do not");
  if (legend.GoesByPosition(instance))
    RequireSameSurface(legend.surface, rows_.legend.surface, "--on");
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

v1::Space LaterRows::SpaceWith(const std::vector<uint32_t>& points) const {
  const Roads* const roads = rows_.legend.roads.get();
  const auto refuse = [&](uint32_t point) {
    throw BadInput("--roads: the plan's site ", Quoted(legend_.SiteNameAt(instance_, point)),
                   " is not on the streets of ", roads->streets().file_name);
  };
  std::vector<Position> positions = rows_.legend.positions;
  if (roads != nullptr && roads->by_name()) {
    const auto& own = rows_.instance.space().names();
    std::vector<std::string> nodes(own.begin(), own.begin() + positions.size());
    for (const uint32_t point : points) {
      if (roads->streets().names.Find(nodes.emplace_back(instance_.space().names(point))) < 0)
        refuse(point);
    }
    return roads->Space(nodes);
  }
  for (const uint32_t point : points) {
    const Position& at = positions.emplace_back(legend_.PositionOf(point));
    if (roads != nullptr && (!at.known() || roads->Join(at).snap > roads->options().max_snap))
      refuse(point);
  }
  return roads != nullptr ? roads->Space(positions) : legend_.surface.Space(positions);
}

v1::Instance LaterRows::WithSites(const Posts& posts, std::vector<v1::StepSolution>& open) const {
  v1::Instance later = rows_.instance;
  std::vector<uint32_t> added_points;
  absl::flat_hash_map<uint32_t, int> sites;
  if (by_table_) {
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
    if (added && by_table_) {
      const PointNumbers& own = instance_.steps(0).sites();
      throw BadInput("--on: the distances have no site ",
                     Quoted(legend_.SiteName(std::ranges::find(own, point) - own.begin(), point)));
    }
    if (added) {
      later.mutable_steps(0)->add_sites(rows_.legend.positions.size() + added_points.size());
      added_points.push_back(point);
    }
    return found->second;
  };
  const PointNumbers existing = FleetOf(instance_).existing;
  open.resize(posts.size());
  for (size_t t = 0; t < posts.size(); ++t) {
    for (const uint32_t point : posts[t]) open[t].add_facilities(site_of(point));
    for (const uint32_t point : existing) open[t].add_facilities(site_of(point));
  }
  if (by_table_) return later;
  *later.mutable_space() = SpaceWith(added_points);
  if (instance_.space().facilities_travel()) later.mutable_space()->set_facilities_travel(true);
  return later;
}

Reaches LaterRows::Measure(const Posts& posts, const Gauge& gauge) const {
  std::vector<v1::StepSolution> open;
  const v1::Instance later = WithSites(posts, open);
  v1::Solution plan;
  for (const int t : steps_) *plan.add_steps() = open[t];
  return gauge.Measure(later, Ruler(later), plan);
}

}  // namespace relocus::io
