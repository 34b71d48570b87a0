#include "client/report/plan_tables.h"

#include <algorithm>
#include <span>

#include "client/io/geometry/limits.h"
#include "client/io/plans/moves.h"
#include "client/io/plans/plan_files.h"
#include "client/io/plans/site_use.h"
#include "client/report/json_parts.h"

namespace relocus::report {
namespace {

using io::JsonText;

constexpr size_t kMostMoves = 500;
constexpr size_t kMostWorst = 10;

}  // namespace

std::string SitesJson(const v1::Instance& instance, const io::Legend& legend,
                      const v1::SolveResponse& response) {
  const v1::Capacities* const limits = io::LimitsOf(instance);
  return List(
      io::SiteUses(instance, response.solution(), response.steps()), [&](const io::SiteUse& use) {
        const Room room = limits != nullptr ? io::RoomAt(*limits, use.site) : Room();
        return Object(
            {{"place", JsonText(legend.SiteName(use.site, use.point))},
             {"position", JsonText(legend.PositionText(use.point))},
             {"facility", Number(use.facility)},
             {"steps", List(use.steps, Number)},
             {"demand", Number(use.demand)},
             {"load", Number(use.load)},
             {"radius", Rough(use.farthest)},
             {"size", limits != nullptr ? Number(use.largest_size) : ""},
             {"least", limits != nullptr ? Number(room.least) : ""},
             {"most", limits != nullptr && room.most < kInfinity ? Number(room.most) : ""}});
      });
}

std::string MovesJson(const v1::Instance& instance, const io::Legend& legend,
                      const v1::SolveResponse& response) {
  const std::vector<io::Move> moves = io::MovesOf(instance, legend, response);
  const auto name = [](const std::optional<io::Place>& place) {
    return place ? JsonText(place->site) : "";
  };
  const auto row = [&](const io::Move& move) {
    return Object({{"step", Number(move.step)},
                   {"facility", Number(move.facility)},
                   {"was", Number(move.was)},
                   {"from", name(move.from)},
                   {"to", name(move.to)},
                   {"distance", Rough(move.distance)}});
  };
  return Object({{"count", Number(moves.size())},
                 {"first", List(std::span(moves).first(std::min(moves.size(), kMostMoves)), row)}});
}

std::string WorstJson(const io::Comparison& comparison, const io::Legend& legend,
                      const v1::Solution& plan) {
  struct Client {
    double distance = 0;
    int step = 0;
    int client = 0;
    uint32_t point = 0;
  };
  const v1::Instance& instance = comparison.instance();
  const auto& distances = comparison.sides()[0].reaches.distances;
  std::vector<Client> worst;  // The farthest first.
  for (int t = 0; t < distances.size(); ++t) {
    for (int j = 0; j < distances[t].size(); ++j) {
      const Client one = {distances[t][j], t, j, instance.steps(t).clients(j)};
      if (!(one.distance > (worst.size() < kMostWorst ? 0 : worst.back().distance)) ||
          io::DemandOf(instance.steps(t), j) == 0)
        continue;
      const auto same = std::ranges::find(worst, one.point, &Client::point);
      if (same != worst.end() && same->distance >= one.distance) continue;
      if (same != worst.end()) worst.erase(same);
      worst.insert(
          std::ranges::upper_bound(worst, one.distance, std::greater<>(), &Client::distance), one);
      if (worst.size() > kMostWorst) worst.pop_back();
    }
  }
  const io::Side* const today = comparison.Find(io::kToday);
  return List(worst, [&](const Client& one) {
    const v1::Step& step = instance.steps(one.step);
    return Object(
        {{"name", JsonText(legend.PointName(one.point))},
         {"position", JsonText(legend.PositionText(one.point))},
         {"step", Number(one.step)},
         {"demand", Number(io::DemandOf(step, one.client))},
         {"facility", Number(io::OwnersIn(step, plan.steps(one.step))[one.client])},
         {"distance", Rough(one.distance)},
         {"today", today != nullptr ? Rough(today->reaches.distances[one.step][one.client]) : ""}});
  });
}

}  // namespace relocus::report
