#include "client/io/tracks/members.h"

#include <algorithm>
#include <map>

#include "client/io/table/text.h"
#include "client/io/tracks/sighting_steps.h"
#include "solvers/space/dijkstra.h"

namespace relocus::io {
namespace {

// Of steps times members, and for contacts or along streets times members again.
constexpr double kMostEntries = 25'000'000;

// A member in a step.
struct Visit {
  int rows = 0;
  bool present = false;
  Position position;  // The mean of its rows.
};
using Visits = std::vector<std::vector<Visit>>;  // By step and member.

Visits Gather(const Sightings& sightings, const SightingSteps& cut) {
  Visits visits(cut.steps.size(), std::vector<Visit>(sightings.names.size()));
  for (size_t t = 0; t < visits.size(); ++t) {
    for (const Sighting& row : cut.steps[t].rows) {
      Visit& visit = visits[t][row.member];
      visit.present = true;
      if (!sightings.surface) {
        visits[t][row.other].present = true;
      } else {
        visit.position = ++visit.rows == 1 ? row.position
                                           : sightings.surface->Between(
                                                 visit.position, row.position, 1.0 / visit.rows);
      }
    }
  }
  return visits;
}

// Makes members present through gaps of at most `longest`, on a straight line. Returns how often.
int64_t Bridge(const Sightings& sightings, const SightingSteps& cut, double longest,
               Visits& visits) {
  int64_t bridged = 0;
  std::vector<int> last_seen(sightings.names.size(), -1);
  for (int t = 0; t < visits.size(); ++t) {
    for (int member = 0; member < last_seen.size(); ++member) {
      if (!visits[t][member].present) continue;
      const int last = std::exchange(last_seen[member], t);
      if (last < 0) continue;
      const double apart = cut.steps[t].number - cut.steps[last].number;
      if ((apart - 1) * cut.length > longest * (1 + 1e-9)) continue;
      for (int between = last + 1; between < t; ++between, ++bridged) {
        Visit& visit = visits[between][member];
        visit.present = true;
        if (!sightings.surface) continue;
        visit.position = sightings.surface->Between(
            visits[last][member].position, visits[t][member].position,
            (cut.steps[between].number - cut.steps[last].number) / apart);
      }
    }
  }
  return bridged;
}

// Shortest paths over edges of length 1 / contacts, and at most 1.
void AddContactDistances(std::span<const Sighting> rows, int size, v1::Step& step) {
  std::map<std::pair<int, int>, int> contacts;
  for (const Sighting& row : rows) ++contacts[std::minmax(row.member, row.other)];
  Graph graph{static_cast<uint32_t>(size)};
  for (const auto& [ends, count] : contacts) {
    if (count > 1) graph.AddEdge(ends.first, ends.second, 1.0 / count);
  }
  step.mutable_distances()->Resize(size * size, 0);
  Stop never;
  Dijkstra(graph, never).AllPairs(1, step.mutable_distances()->mutable_data());
}

// A graph would have every step's members as sites of all steps, so each step gets its table.
void AddStreetDistances(const Roads& roads, const std::vector<Position>& positions,
                        v1::Instance& instance) {
  std::vector<std::vector<uint32_t>> lists;
  lists.reserve(instance.steps_size());
  for (const v1::Step& step : instance.steps())
    lists.emplace_back(step.clients().begin(), step.clients().end());
  int t = 0;
  for (const std::vector<double>& table : roads.Tables(positions, lists))
    instance.mutable_steps(t++)->mutable_distances()->Add(table.begin(), table.end());
}

}  // namespace

std::vector<int> Members::Present(int step) const {
  std::vector<int> present;
  for (int member = 0; member < names.size(); ++member) {
    if (!std::ranges::binary_search(instance.steps(step).absent_clients(), member, std::less<>()))
      present.push_back(member);
  }
  return present;
}

Position Members::PositionAt(int step, int member) const {
  return surface->PositionOf(instance.space(), instance.steps(step).clients(member));
}

double Members::Distance(int step, int from, int to) const {
  if (!surface || roads) return instance.steps(step).distances(from * names.size() + to);
  return surface->Distance(PositionAt(step, from), PositionAt(step, to));
}

Legend LegendOf(const Members& members) {
  Legend legend = Legend::Of(members.instance);
  legend.surface = members.surface.value_or(Surface());
  legend.sites = members.names;
  legend.members = true;
  legend.starts = members.starts;
  legend.SetRoads(members.roads);
  return legend;
}

Members MakeMembers(Source source, const ScenarioOptions& options, Notes& notes) {
  const Sightings sightings = ReadSightings(std::move(source), options, notes);
  const SightingSteps cut = CutSightings(sightings, options.step, notes);
  const int size = sightings.names.size();
  const bool straight = sightings.surface && !sightings.roads;
  const double per_step = straight ? size : 1.0 * size * size;
  if (cut.steps.size() * per_step > kMostEntries) {
    throw BadInput(per_step > kMostEntries ? "" : "--step: ", Count(cut.steps.size(), "step"),
                   " of ", Count(size, "member"), " make over ", Figure(kMostEntries),
                   straight ? " entries" : " distances", "; use ",
                   per_step > kMostEntries ? "fewer members" : "a longer step");
  }
  Visits visits = Gather(sightings, cut);
  const int64_t bridged =
      options.max_gap ? Bridge(sightings, cut, absl::ToDoubleSeconds(*options.max_gap), visits) : 0;

  Members members{sightings.names, sightings.surface};
  std::vector<Position> positions;
  int64_t absences = 0;
  for (int t = 0; t < visits.size(); ++t) {
    v1::Step& step = *members.instance.add_steps();
    step.set_label(cut.steps[t].label);
    if (cut.steps[t].start) members.starts.push_back(*cut.steps[t].start);
    for (const Sighting& row : cut.steps[t].rows) {
      members.seen.push_back({row.line, t, row.member});
      if (!members.surface) members.seen.push_back({row.line, t, row.other});
    }
    for (int member = 0; member < size; ++member) {
      const Visit& visit = visits[t][member];
      // The point of an absent member counts for nothing.
      step.add_clients(!members.surface ? member : visit.present ? positions.size() : 0);
      visit.present ? positions.push_back(visit.position) : step.add_absent_clients(member);
    }
    *step.mutable_sites() = step.clients();
    *step.mutable_absent_sites() = step.absent_clients();
    absences += step.absent_clients_size();
    if (!members.surface) AddContactDistances(cut.steps[t].rows, size, step);
  }
  if (members.surface) *members.instance.mutable_space() = members.surface->Space(positions);
  members.roads = sightings.roads;
  if (members.roads) AddStreetDistances(*members.roads, positions, members.instance);

  notes.facts.emplace_back(members.surface ? "In each step a member is at the mean of its rows."
                                           : "In each step two members are 1 / their contacts "
                                             "apart, or less by way of others, and at most 1.");
  if (bridged > 0)
    notes.facts.push_back(
        absl::StrCat("--max-gap keeps an unseen member present ", Count(bridged, "time"), "."));
  if (absences > 0) {
    notes.facts.push_back(
        absl::StrCat("A member with no row in a step is absent from it, which happens ",
                     Count(absences, "time"), "; --max-gap bridges short gaps."));
  }
  return members;
}

}  // namespace relocus::io
