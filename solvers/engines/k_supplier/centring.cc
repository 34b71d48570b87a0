#include "solvers/engines/k_supplier/centring.h"

#include <algorithm>
#include <numeric>
#include <optional>
#include <tuple>

#include "absl/container/flat_hash_map.h"
#include "solvers/engines/k_supplier/radius_evaluator.h"
#include "solvers/model/problem.h"

namespace relocus::k_supplier {
namespace {

constexpr int kMostPasses = 12;
constexpr double kLeastGain = 0.003;  // As a share of the cost.
// In distances: some seconds.
constexpr double kMostWork = 2e9;
constexpr double kWorkPerPost = 5000;
// A step offers its own best sites, and those that are best over all steps.
constexpr size_t kOwnSites = 4;
constexpr size_t kCommonSites = 20;
// Sites are ranked on a sample of the clients, with about this many distances.
constexpr size_t kRankingWork = 20'000;
constexpr size_t kLeastSample = 8;
// The ends that are tried for a facility that is its own successor.
constexpr size_t kLoopEnds = 6;

// Where a facility could stand in a step.
struct Options {
  std::vector<int> sites;      // Empty if it is off duty.
  std::vector<double> travel;  // By site.
  std::vector<Point> points;
};

class Pass {
 public:
  Pass(const Model& model, double radius, Solution solution, Stop& stop)
      : model_(model),
        fleet_(*FleetOf(model.instance().problem)),
        radius_(radius),
        solution_(std::move(solution)),
        stop_(stop),
        covers_(model.step_count()),
        members_(model.step_count()) {
    double clients = 0;
    double posts = 0;
    for (int t = 0; t < model.step_count(); ++t) {
      const Layer& layer = model.layer(t);
      members_[t].resize(fleet_.k);
      for (int place = 0; place < layer.places.size(); ++place) {
        covers_[t].push_back(layer.base.distances[place] <= radius ? 1 : 0);
        const int f = solution_.steps[t].assignment[layer.places.client(place)];
        if (f != kOutlier && f < fleet_.k) members_[t][f].push_back(place);
      }
      for (int f = 0; f < fleet_.k; ++f) Cover(t, f, 1);
      clients += layer.places.client_count();
      posts += fleet_.on_duty(t);
    }
    move_weight_ = std::max(clients, 1.0) / std::max(posts, 1.0);
  }

  // Returns the share of the cost that it saved.
  double Run() {
    for (int f = 0; f < fleet_.k; ++f) Reroute(f);
    return cost_ > 0 ? saved_ / cost_ : 0;
  }

  // Its assignments are out of date.
  const Solution& solution() const { return solution_; }

 private:
  Point PointOf(int t, int site) const { return model_.instance().steps[t].sites()[site]; }

  // Returns the places that this leaves without cover, the farthest first.
  std::vector<int> Cover(int t, int f, int change) {
    std::vector<int> bare;
    if (!solution_.steps[t].works(f)) return bare;
    stop_.Check();
    std::vector<std::pair<double, int>> ranked;
    model_.layer(t).places.ForEachPlace(
        solution_.steps[t].facilities[f], row_, [&](int place, double distance) {
          if (distance <= radius_ && (covers_[t][place] += change) == 0)
            ranked.emplace_back(-distance, place);
        });
    std::ranges::sort(ranked);
    for (const auto& entry : ranked) bare.push_back(entry.second);
    return bare;
  }

  void Measure(int t, std::span<const int> sites, int place) {
    const int client = model_.layer(t).places.client(place);
    ServiceTable(model_.distances(), model_.instance().steps[t], sites, {&client, 1}, row_);
    if (sites.size() > kRankingWork / kLeastSample) stop_.Check();
  }

  // In rising order.
  std::vector<int> SitesCovering(int t, const std::vector<int>& places) {
    const Places& all = model_.layer(t).places;
    std::vector<int> sites;
    if (all.pairs() != nullptr && !places.empty()) {
      const std::span<const int> ends = all.pairs()->OfClient(places[0]).ends;
      sites.assign(ends.begin(), ends.end());
    } else {
      sites.resize(all.site_count());
      std::iota(sites.begin(), sites.end(), 0);
    }
    for (size_t p = 0; p < places.size() && sites.size() > 1; ++p) {
      Measure(t, sites, places[p]);
      size_t kept = 0;
      for (size_t i = 0; i < sites.size(); ++i) {
        if (row_[i] <= radius_) sites[kept++] = sites[i];
      }
      sites.resize(kept);
    }
    return sites;
  }

  // Of the facility's clients, by site, from a sample of about so many places. A client that would
  // be beyond the radius has another facility within it.
  std::vector<double> Travel(int t, int f, std::span<const int> sites, size_t sample) {
    const std::vector<int>& members = members_[t][f];
    const size_t stride = 1 + members.size() / (sample + 1);
    std::vector<double> travel(sites.size());
    for (size_t m = 0; m < members.size(); m += stride) {
      Measure(t, sites, members[m]);
      const double weight = 1.0 * stride * model_.layer(t).places.weight(members[m]);
      for (size_t i = 0; i < sites.size(); ++i) travel[i] += weight * std::min(row_[i], radius_);
    }
    return travel;
  }

  // Takes the facility out. Each step's first option is where it stood.
  std::vector<Options> Shortlist(int f) {
    std::vector<Options> options(model_.step_count());
    std::vector<std::vector<int>> allowed(options.size());
    absl::flat_hash_map<Point, double> merits;
    for (int t = 0; t < options.size(); ++t) {
      if (!solution_.steps[t].works(f)) continue;
      const std::vector<int>& sites = allowed[t] = SitesCovering(t, Cover(t, f, -1));
      const std::vector<double> travel =
          Travel(t, f, sites, std::max(kRankingWork / sites.size(), kLeastSample));
      const double worst = std::ranges::max(travel) + move_weight_ * radius_;
      std::vector<std::pair<double, int>> ranked;
      for (size_t i = 0; i < sites.size(); ++i) {
        ranked.emplace_back(travel[i], sites[i]);
        if (options.size() > 1) merits[PointOf(t, sites[i])] += worst - travel[i];
      }
      options[t].sites = {static_cast<int>(solution_.steps[t].facilities[f])};
      for (const auto& entry : Least(std::move(ranked), kOwnSites))
        options[t].sites.push_back(entry.second);
    }
    std::vector<std::pair<double, Point>> ranked;
    for (const auto& [point, merit] : merits) ranked.emplace_back(-merit, point);
    ranked = Least(std::move(ranked), kCommonSites);
    for (int t = 0; t < options.size(); ++t) {
      if (options[t].sites.empty()) continue;
      std::vector<Point> wanted;
      wanted.reserve(ranked.size() + 2);
      for (const auto& entry : ranked) wanted.push_back(entry.second);
      for (const int s : {t - 1, t + 1}) {
        if (s >= 0 && s < options.size() && !options[s].sites.empty())
          wanted.push_back(PointOf(s, options[s].sites[0]));
      }
      if (t == 0 && !fleet_.initial_points.empty()) wanted.push_back(fleet_.initial_points[f]);
      AddWanted(t, f, wanted, allowed[t], options[t]);
    }
    return options;
  }

  template <typename Entry>
  static std::vector<Entry> Least(std::vector<Entry> entries, size_t count) {
    count = std::min(count, entries.size());
    std::ranges::partial_sort(entries, entries.begin() + count);
    entries.resize(count);
    return entries;
  }

  // They come before the step's own best, in their order.
  void AddWanted(int t, int f, const std::vector<Point>& wanted, const std::vector<int>& allowed,
                 Options& options) {
    std::vector<int> found(wanted.size(), kNone);
    for (const int site : allowed) {
      const auto at = std::ranges::find(wanted, PointOf(t, site));
      if (at != wanted.end()) found[at - wanted.begin()] = site;
    }
    std::erase(found, kNone);
    options.sites.insert(options.sites.begin() + 1, found.begin(), found.end());
    options.travel = Travel(t, f, options.sites, members_[t][f].size());
    for (const int site : options.sites) options.points.push_back(PointOf(t, site));
  }

  // By point of `from` and then of `to`.
  std::vector<double> MoveCosts(Points from, Points to) const {
    std::vector<double> costs(from.size() * to.size());
    model_.distances().Table(from, to, costs.data());
    for (double& cost : costs) cost = fleet_.Allows(cost) ? move_weight_ * cost : kInfinity;
    return costs;
  }

  // A path's option in each step, and its cost.
  struct Path {
    std::vector<int> options;
    double cost = kInfinity;
  };

  // `moves` are the costs into each step, and `last` those of leaving the last. Either is empty
  // where there is no move.
  static Path Cheapest(const std::vector<Options>& options,
                       const std::vector<std::vector<double>>& moves,
                       const std::vector<double>& last) {
    std::vector<std::vector<int>> via(options.size());
    std::vector<double> labels = {0};
    for (size_t t = 0; t < options.size(); ++t) {
      const size_t size = std::max<size_t>(options[t].sites.size(), 1);
      std::vector<double> next(size, kInfinity);
      via[t].resize(size);
      for (size_t a = 0; a < labels.size(); ++a) {
        for (size_t b = 0; b < size; ++b) {
          const double cost = labels[a] + (moves[t].empty() ? 0 : moves[t][a * size + b]) +
                              Pick(options[t].travel, b);
          if (cost < next[b]) std::tie(next[b], via[t][b]) = std::pair(cost, a);
        }
      }
      labels = std::move(next);
    }
    for (size_t a = 0; a < last.size(); ++a) labels[a] += last[a];
    Path path{std::vector<int>(options.size()), std::ranges::min(labels)};
    for (int t = options.size() - 1, at = std::ranges::min_element(labels) - labels.begin(); t >= 0;
         at = via[t--][at])
      path.options[t] = at;
    return path;
  }

  // Where the facility comes from into the first step, and goes to after the last: none or one
  // each.
  std::pair<std::vector<Point>, std::vector<Point>> Ends(int f) const {
    const auto at = [&](int t, int facility) {
      const StepSolution& step = solution_.steps[t];
      return step.works(facility) ? std::vector{PointOf(t, step.facilities[facility])}
                                  : std::vector<Point>();
    };
    if (!fleet_.initial_points.empty()) return {{fleet_.initial_points[f]}, {}};
    if (!fleet_.cyclic) return {};
    const std::vector<uint32_t>& successors = solution_.successors;
    return {at(model_.step_count() - 1, std::ranges::find(successors, f) - successors.begin()),
            at(0, successors[f])};
  }

  void Reroute(int f) {
    const std::vector<Options> options = Shortlist(f);
    const auto [from, to] = Ends(f);
    std::vector<std::vector<double>> moves(options.size());
    double present = 0;
    for (size_t t = 0; t < options.size(); ++t) {
      moves[t] = MoveCosts(t == 0 ? from : options[t - 1].points, options[t].points);
      present += Pick(moves[t], 0) + Pick(options[t].travel, 0);
    }
    const std::vector<Point>& ends = options.back().points;
    Path best;
    if (fleet_.cyclic && solution_.successors[f] == f && !from.empty() && !to.empty()) {
      for (size_t end = 0; end < std::min(ends.size(), kLoopEnds); ++end) {
        moves[0] = MoveCosts({&ends[end], 1}, options[0].points);
        std::vector<double> last(ends.size(), kInfinity);
        last[end] = 0;
        if (Path path = Cheapest(options, moves, last); path.cost < best.cost)
          best = std::move(path);
      }
    } else {
      const std::vector<double> last = MoveCosts(ends, to);
      present += Pick(last, 0);
      best = Cheapest(options, moves, last);
    }
    cost_ += present;
    saved_ += present - best.cost;
    for (int t = 0; t < options.size(); ++t) {
      if (!options[t].sites.empty())
        solution_.steps[t].facilities[f] = options[t].sites[best.options[t]];
      Cover(t, f, 1);
    }
  }

  const Model& model_;
  const Fleet fleet_;
  const double radius_;
  Solution solution_;
  Stop& stop_;
  double move_weight_ = 0;
  std::vector<std::vector<int>> covers_;  // By step and place: the facilities within the radius.
  std::vector<std::vector<std::vector<int>>>
      members_;  // By step and facility: the places that it serves.
  std::vector<double> row_;
  double cost_ = 0;
  double saved_ = 0;
};

}  // namespace

void Centre(const Model& model, double radius, Solution& solution, Stop& stop) {
  const Fleet fleet = *FleetOf(model.instance().problem);
  double work = 0;
  for (int t = 0; t < model.step_count(); ++t) {
    const Places& places = model.layer(t).places;
    const double per_site =
        places.pairs() == nullptr ? places.size() : places.pairs()->size() / places.site_count();
    work += fleet.k * (per_site + places.site_count() + kWorkPerPost);
  }
  RadiusEvaluator evaluator(model, stop);
  for (int pass = 0; pass < kMostPasses && (pass + 1) * work < kMostWork; ++pass) {
    Pass next(model, radius, solution, stop);
    const double gain = next.Run();
    const Plan plan = ToPlan(model, next.solution());
    solution = evaluator.ToSolution(plan, radius = evaluator.CoverRadius(plan));
    if (gain < kLeastGain) return;
  }
}

}  // namespace relocus::k_supplier
