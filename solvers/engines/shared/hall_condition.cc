#include "solvers/engines/shared/hall_condition.h"

#include <algorithm>
#include <map>

#include "solvers/math/disjoint_sets.h"
#include "solvers/math/max_flow.h"

namespace relocus::minimums {
namespace {

// Shares become whole multiples of one over this.
constexpr double kShareUnits = 1 << 20;

// The places that the same claims hold form a kind. Kinds form a tree: each has the claims of its
// parent and one more.
struct Kinds {
  struct Kind {
    int parent = -1;
    int claim = -1;
    int child = -1;  // The latest.
    int64_t clients = 0;
  };
  std::vector<Kind> kinds{1};
  std::vector<int> kind_of;

  Kinds(const Places& places, std::span<const Claim> claims) : kind_of(places.size()) {
    for (int c = 0; c < claims.size(); ++c) {
      for (const int place : claims[c].places) {
        const int kind = kind_of[place];
        if (kinds[kind].child < 0 || kinds[kinds[kind].child].claim != c) {
          kinds[kind].child = kinds.size();
          kinds.push_back({kind, c});
        }
        kind_of[place] = kinds[kind].child;
      }
    }
    for (int place = 0; place < places.size(); ++place)
      kinds[kind_of[place]].clients += places.weight(place);
  }

  template <typename Visit>
  void ForEachClaim(int kind, const Visit& visit) const {
    for (; kind > 0; kind = kinds[kind].parent) visit(kinds[kind].claim);
  }

  // Whether each claim has its minimum in clients that no other wants.
  bool Unrivalled(std::span<const Claim> claims) const {
    std::vector<int64_t> own(claims.size());
    for (const Kind& kind : kinds) {
      if (kind.parent == 0) own[kind.claim] = kind.clients;
    }
    return std::ranges::equal(
        own, claims, [](int64_t count, const Claim& claim) { return count >= claim.minimum; });
  }
};

// Moves clients between facilities until each has its minimum.
bool Transfer(const Places& places, std::span<const Claim> claims,
              std::vector<int32_t>& assignment) {
  const Kinds kinds(places, claims);
  std::vector<int64_t> surplus(claims.size());
  std::map<std::pair<int, int>, std::vector<int>> lots;  // The clients, by kind and facility.
  for (int j = 0; j < assignment.size(); ++j) {
    if (assignment[j] == kOutlier) continue;
    ++surplus[assignment[j]];
    lots[{kinds.kind_of[places.place_of(j)], assignment[j]}].push_back(j);
  }
  MaxFlow flow;
  const int first = flow.AddNodes(claims.size());
  int64_t lacking = 0;
  for (int c = 0; c < claims.size(); ++c) {
    surplus[c] -= claims[c].minimum;
    surplus[c] > 0 ? flow.AddArc(MaxFlow::kSource, first + c, surplus[c])
                   : flow.AddArc(first + c, MaxFlow::kSink, -surplus[c]);
    lacking += std::max<int64_t>(-surplus[c], 0);
  }
  if (lacking == 0) return true;
  std::vector<std::tuple<int, std::vector<int>*, int>> ways;  // An arc, its lot and its facility.
  for (auto& entry : lots) {
    std::vector<int>& lot = entry.second;
    const int node = flow.AddNodes(1);
    flow.AddArc(first + entry.first.second, node, lot.size());
    kinds.ForEachClaim(entry.first.first, [&](int c) {
      ways.emplace_back(flow.AddArc(node, first + c, lot.size()), &lot, c);
    });
  }
  if (flow.Run() < lacking) return false;
  for (const auto& [arc, lot, facility] : ways) {
    for (int64_t moved = 0; moved < flow.flow(arc); ++moved) {
      assignment[lot->back()] = facility;
      lot->pop_back();
    }
  }
  return true;
}

}  // namespace

std::vector<Claim> ClaimsOf(const Balls& balls, std::span<const Ball> open) {
  std::vector<Claim> claims;
  claims.reserve(open.size());
  for (const Ball& ball : open)
    claims.push_back({ball.site, balls.minimum(ball.site), balls.members(ball), ball.share});
  return claims;
}

int64_t Shortage::Need(const Balls& balls, const Ball& ball) const {
  int64_t need = balls.minimum(ball.site);
  for (const int place : balls.members(ball)) {
    if (!inside[place] && (need -= balls.places().weight(place)) <= 0) return 0;
  }
  return need;
}

std::vector<Shortage> FindShortages(const Places& places, std::span<const Claim> claims) {
  const Kinds all(places, claims);
  if (all.Unrivalled(claims)) return {};
  const auto units = [&](int c) -> int64_t { return std::min(claims[c].share, 1.0) * kShareUnits; };
  MaxFlow flow;
  const int first_claim = flow.AddNodes(claims.size());
  std::vector<int> node_of(all.kinds.size(), MaxFlow::kSink);
  int64_t wanted = 0;
  for (int c = 0; c < claims.size(); ++c) {
    flow.AddArc(MaxFlow::kSource, first_claim + c, units(c) * claims[c].minimum);
    wanted += units(c) * claims[c].minimum;
  }
  for (int kind = 1; kind < all.kinds.size(); ++kind) {
    const int64_t clients = all.kinds[kind].clients;
    if (clients == 0) continue;
    node_of[kind] = flow.AddNodes(1);
    flow.AddArc(node_of[kind], MaxFlow::kSink, clients * kShareUnits);
    all.ForEachClaim(
        kind, [&](int c) { flow.AddArc(first_claim + c, node_of[kind], units(c) * clients); });
  }
  if (flow.Run() == wanted) return {};

  // Each connected part of the source's side is short by itself.
  DisjointSets parts(claims.size());
  std::vector<int> claim_of(all.kinds.size(), -1);
  for (int kind = 1; kind < all.kinds.size(); ++kind) {
    if (!flow.reached(node_of[kind])) continue;
    all.ForEachClaim(kind, [&](int c) {
      if (!flow.reached(first_claim + c)) return;
      if (claim_of[kind] >= 0) parts.Join(c, claim_of[kind]);
      claim_of[kind] = c;
    });
  }
  std::vector<Shortage> shortages;
  std::vector<int> shortage_of(claims.size(), -1);
  for (int c = 0; c < claims.size(); ++c) {
    if (!flow.reached(first_claim + c)) continue;
    int& index = shortage_of[parts.Find(c)];
    if (index < 0) {
      index = shortages.size();
      shortages.push_back({std::vector<bool>(places.size())});
    }
    shortages[index].claims.push_back(c);
  }
  for (int place = 0; place < places.size(); ++place) {
    const int c = claim_of[all.kind_of[place]];
    if (c < 0) continue;
    Shortage& shortage = shortages[shortage_of[parts.Find(c)]];
    shortage.inside[place] = true;
    shortage.clients += places.weight(place);
  }
  return shortages;
}

std::optional<StepSolution> Assign(const Places& places, std::span<const Claim> claims) {
  StepSolution step;
  Nearest nearest(places.size());
  std::vector<double> row;
  for (const Claim& claim : claims) {
    if (places.pairs() == nullptr) places.ToSite(claim.site, row);
    for (const int place : claim.places) {
      nearest.Add(
          place,
          places.pairs() == nullptr ? row[place] : places.pairs()->Between(place, claim.site),
          step.facilities.size());
    }
    step.facilities.push_back(claim.site);
  }
  for (int j = 0; j < places.client_count(); ++j)
    step.assignment.push_back(nearest.labels[places.place_of(j)]);
  if (!Transfer(places, claims, step.assignment)) return std::nullopt;
  // A site without a minimum may be left with nobody.
  for (int32_t& facility : step.assignment)
    facility = facility == kOutlier ? kOutlier : static_cast<int32_t>(step.facilities[facility]);
  step.facilities.clear();
  OpenAssignedSites(step);
  return step;
}

}  // namespace relocus::minimums
