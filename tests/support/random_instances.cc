#include "tests/support/random_instances.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "tests/support/brute_force.h"
#include "tests/support/dice.h"

namespace relocus::test {
namespace {

// Remainders by 13, which no test chooses by. No seed that a test names has one of them.
constexpr std::array kOneWaySeeds = {2U, 3U, 11U, 12U};

class SmallMaker {
 public:
  explicit SmallMaker(uint64_t seed)
      : dice_(seed), one_way_(std::ranges::count(kOneWaySeeds, seed % 13) > 0) {}

  Instance KMedian(bool ordered) {
    DynamicKMedian problem{static_cast<uint32_t>(dice_.Int(1, 3)),
                           dice_.Of({0, 0.1, 1, 1, 2.5, 7, 1e6})};
    if (dice_.OneIn(3)) problem.initial_points = SomePoints(problem.k);
    if (dice_.OneIn(4)) problem.existing_points = SomePoints(dice_.Int(1, 2));
    Instance instance{MakeSpace()};
    const int steps = dice_.Int(1, 4);
    for (int t = 0; t < steps; ++t)
      AddStep(instance, dice_.OneIn(8) ? 0 : dice_.Int(1, 20), problem.existing_points);
    if (ordered)
      problem.rank_weights = dice_.List(dice_.OneIn(3) ? steps : 1, [&] { return RankWeights(); });
    instance.problem = problem;
    return instance;
  }

  Instance Mobile() {
    MobileFacilityLocation problem{SomePoints(dice_.Int(1, 4))};
    if (!dice_.OneIn(4)) {
      problem.movement_weights = dice_.List(problem.initial_points.size(), [&] {
        return dice_.Of({0, 0.3, 1, 2, 5, 1e6});
      });
    }
    Instance instance{MakeSpace(), {}, problem};
    AddStep(instance, dice_.Int(1, 20), {});
    return instance;
  }

  Instance Groups(bool radii) {
    // Brute force tries sites ^ clients assignments in each step.
    const int steps = dice_.Int(1, 4);
    const int sites = dice_.Int(1, steps == 1 ? 6 : 4);
    const int clients = dice_.Int(1, sites <= 2 ? 7 : steps == 1 || sites == 3 ? 5 : 4);
    const bool absences = dice_.OneIn(2);
    const bool tables = dice_.OneIn(3);
    Instance instance{MakeSpace()};
    for (int t = 0; t < steps; ++t) {
      Step step{.clients = SomePoints(clients),
                .site_list = std::make_shared<std::vector<Point>>(SomePoints(sites))};
      if (!radii && dice_.OneIn(2)) step.demands = Demands(clients);
      if (tables) step.distances = dice_.List(clients * sites, [&] { return Entry(); });
      for (int j = 0; j < clients && absences; ++j) {
        if (dice_.OneIn(4)) step.absent_clients.push_back(j);
      }
      for (int i = 0; i < sites && absences; ++i) {
        if (dice_.OneIn(6)) step.absent_sites.push_back(i);
      }
      instance.steps.push_back(step);
    }
    const bool open_once = !radii && dice_.OneIn(3);
    const double dearness = dice_.Of({0.1, 0.3, 1, 1, 3, 1e5});
    const StepValues fees = dice_.List(dice_.OneIn(10)               ? 0
                                       : open_once || dice_.OneIn(2) ? 1
                                                                     : steps,
                                       [&] {
                                         return dice_.List(dice_.OneIn(2) ? 1 : sites, [&] {
                                           return std::min(dearness * Length(), 1e15);
                                         });
                                       });
    const double switching = scale_ * dice_.Of({0, 0.1, 0.5, 1, 2, 7, 1e6});
    instance.problem = radii ? Problem(DynamicSumOfRadii{fees, switching})
                             : DynamicFacilityLocation{fees, switching, open_once};
    return instance;
  }

  Instance Supplier() {
    DynamicKSupplier problem{static_cast<uint32_t>(dice_.Int(1, 3))};
    if (dice_.OneIn(4)) problem.initial_points = SomePoints(problem.k);
    if (dice_.OneIn(5)) problem.existing_points = SomePoints(dice_.Int(1, 2));
    Instance instance{MakeSpace()};
    const int steps = dice_.OneIn(3) ? 2 : dice_.Int(1, 4);
    for (int t = 0; t < steps; ++t) {
      AddStep(instance, dice_.OneIn(10) ? 0 : dice_.Int(1, 20), problem.existing_points);
      instance.steps.back().demands.clear();
    }
    if (!dice_.OneIn(4)) {
      const std::vector<Point> ends = SomePoints(2);
      problem.max_move = AllDistances(instance.space)[ends[0]][ends[1]];
    }
    if (dice_.OneIn(2)) problem.max_outliers = Counts(dice_.OneIn(2) ? 1 : steps, 5);
    instance.problem = problem;
    return instance;
  }

  Instance Minimums(bool radii) {
    Instance instance{MakeSpace()};
    const int clients = dice_.Int(1, 9);
    AddStep(instance, clients, {});
    instance.steps[0].demands.clear();
    LowerBounded problem{static_cast<uint32_t>(dice_.Int(1, 4))};
    if (!dice_.OneIn(6)) {
      // Arguments are drawn in another order on ARM64, where a seed must mean the same.
      const int most = 1 + clients / 2 + dice_.Int(0, 1);
      problem.min_clients = Counts(dice_.OneIn(3) ? 1 : instance.steps[0].sites().size(), most);
    }
    if (dice_.OneIn(2)) problem.max_outliers = dice_.Int(1, 3);
    instance.problem =
        radii ? Problem(LowerBoundedSumOfRadii{problem}) : LowerBoundedKSupplier{problem};
    return instance;
  }

  Instance Loads() {
    const MinLoad problem{static_cast<uint32_t>(dice_.Int(1, 4)), dice_.OneIn(2)};
    Instance instance{MakeSpace(), {}, problem};
    const auto length = [&] { return Length(); };
    if (!one_way_ && dice_.OneIn(4)) {
      instance.space = {Vectors{1, dice_.List(points_, length)}};
    } else if (!one_way_ && dice_.OneIn(3)) {
      Graph star{points_,
                 std::vector<Point>(points_ - 1, dice_.Int(0, points_ - 1)),
                 {},
                 dice_.List(points_ - 1, length)};
      for (Point point = 0; point < points_ && points_ > 1; ++point) {
        if (point != star.tails[0]) star.heads.push_back(point);
      }
      instance.space = {star};
    }
    const int clients = dice_.Int(1, problem.split_demand ? 4 : 8);
    AddStep(instance, clients, {});
    for (double& demand : instance.steps[0].demands) {
      if (problem.split_demand) demand = dice_.Int(0, 9 / clients);
    }
    return instance;
  }

  Instance Coverage() {
    Instance instance = KMedian(/*ordered=*/false);
    const auto fleet = std::get<DynamicKMedian>(instance.problem);
    DynamicCoverage problem{
        .k = fleet.k,
        .radius = Radius(instance),
        .movement_weight = fleet.movement_weight / dice_.Of({1, scale_, 10 * scale_}) / 2,
        .initial_points = fleet.initial_points,
        .existing_points = fleet.existing_points};
    if (dice_.OneIn(2)) {
      problem.busy = dice_.List(dice_.OneIn(3) ? instance.steps.size() : 1, [&] {
        return dice_.Of({0, 0.01, 0.3, 0.5, 0.5, 0.99});
      });
    }
    instance.problem = problem;
    return instance;
  }

  Instance Fewest() {
    Instance instance{MakeSpace()};
    AddStep(instance, dice_.Int(1, 20), {});
    const int sites = instance.steps[0].sites().size();
    FewestSites problem{std::max(Radius(instance), Radius(instance))};
    if (!dice_.OneIn(3))
      problem.opening_costs = dice_.List(dice_.OneIn(4) ? 1 : sites, [&] { return Length(); });
    if (dice_.OneIn(2)) problem.share = dice_.Of({0, 0.1, 0.5, 0.5, 0.75, 0.9, 1});
    for (int site = 0; site < sites; ++site) {
      if (dice_.OneIn(12)) problem.required_sites.push_back(site);
    }
    instance.problem = problem;
    return instance;
  }

 private:
  // Some distance of the instance. It ties only where brute force cannot differ in the last digit.
  double Radius(const Instance& instance) {
    const std::vector<std::vector<double>> table = ServiceDistances(instance, 0);
    if (table.empty()) return Length();
    const std::vector<double>& row = table[dice_.Int(0, table.size() - 1)];
    const double distance = std::min(row[dice_.Int(0, row.size() - 1)], 1e14);
    return distance < 100 && distance == std::floor(distance) ? distance : 1.001 * distance;
  }

  std::vector<uint32_t> Counts(int size, int most) {
    return dice_.List(size, [&]() -> uint32_t { return dice_.Int(0, most); });
  }

  std::vector<double> Demands(int clients) {
    return dice_.List(clients, [&] {
      return dice_.OneIn(8) ? dice_.Of({0, 0, 1e-7, 1e7})
             : whole_       ? dice_.Int(1, 4)
                            : 3 * dice_.Real();
    });
  }

  double Length() { return scale_ * (whole_ ? dice_.Int(0, 6) : 10 * dice_.Real()); }
  double Entry() { return gaps_ && dice_.OneIn(4) ? kInfinity : Length(); }

  std::vector<Point> SomePoints(int count) {
    return dice_.List(count, [&]() -> Point { return dice_.Int(0, points_ - 1); });
  }

  std::vector<double> RankWeights() {
    std::vector<double> weights = dice_.List(dice_.Int(1, 6), [&] {
      return dice_.Of({0, 0.5, 1, 1, 3, 20});
    });
    if (dice_.OneIn(3)) weights = {1, 0};
    std::ranges::sort(weights, std::greater<>());
    return weights;
  }

  Space OneWaySpace() {
    if (dice_.OneIn(5)) {
      return {.kind = Matrix{points_, dice_.List(points_ * points_, [&] { return Entry(); })},
              .facilities_travel = true};
    }
    const int edges = dice_.Int(points_, 3 * points_);
    Graph graph{points_, SomePoints(edges), SomePoints(edges),
                dice_.List(edges, [&] { return Length(); }), /*directed=*/true};
    // A ring leaves a way from every point to every other, and without its last edge one way only.
    const int ring = dice_.Of({0, points_ - 1.0, 1.0 * points_, 1.0 * points_});
    for (Point point = 0; point < ring; ++point)
      graph.AddEdge(point, (point + 1) % points_, Length());
    return {.kind = std::move(graph), .facilities_travel = dice_.OneIn(2)};
  }

  Space MakeSpace() {
    if (one_way_) return OneWaySpace();
    const auto length = [&] { return Length(); };
    switch (dice_.Int(0, 4)) {
      case 0: {
        const double spread = dice_.Of({0.001, 1, 89});
        const auto degrees = [&] {
          return spread * (whole_ ? dice_.Int(-1, 1) : 2 * dice_.Real() - 1);
        };
        return {Geographic{dice_.List(points_, degrees),
                           dice_.List(points_, [&] { return 2 * degrees(); })}};
      }
      case 1:
        return {Matrix{points_, dice_.List(points_ * points_, [&] { return Entry(); })}};
      case 2: {
        const int edges = dice_.Int(points_, 3 * points_);
        return {Graph{points_, SomePoints(edges), SomePoints(edges), dice_.List(edges, length)}};
      }
      default: {
        const uint32_t dimension = dice_.Int(1, 4);
        return {Vectors{dimension, dice_.List(dimension * points_, length),
                        static_cast<Norm>(dice_.Int(0, 2)),
                        static_cast<Rounding>(dice_.OneIn(2) ? 0 : dice_.Int(1, 2))}};
      }
    }
  }

  void AddStep(Instance& instance, int clients, const std::vector<Point>& existing) {
    Step step{.clients = SomePoints(clients)};
    if (dice_.OneIn(2)) step.demands = Demands(clients);
    if (instance.steps.empty() || dice_.OneIn(3)) {
      std::vector<Point> sites = SomePoints(dice_.Int(1, 7));
      for (const Point point : existing) {
        std::erase(sites, point);
        sites.insert(sites.begin() + dice_.Int(0, sites.size()), point);
      }
      step.site_list = std::make_shared<std::vector<Point>>(sites);
    } else {
      step.site_list = instance.steps.back().site_list;
    }
    if (dice_.OneIn(7))
      step.distances = dice_.List(clients * step.sites().size(), [&] { return Entry(); });
    instance.steps.push_back(step);
  }

  Dice dice_;
  const bool one_way_;
  const uint32_t points_ = dice_.Int(1, 14);
  const bool whole_ = dice_.OneIn(2);
  const bool gaps_ = dice_.OneIn(2);
  const double scale_ = dice_.Of({1, 1, 1, 1, 1e-9, 1e9});
};

// A few of the pairs without a way are listed too.
void SetTables(const std::vector<std::vector<double>>& table, size_t t, Dice& dice, Twins& twins) {
  std::vector<double>& dense = twins.dense.steps[t].distances;
  dense.clear();
  std::vector<std::pair<uint32_t, uint32_t>> listed;
  for (uint32_t j = 0; j < table.size(); ++j) {
    for (uint32_t i = 0; i < table[j].size(); ++i) {
      dense.push_back(table[j][i]);
      if (table[j][i] == kInfinity && !dice.OneIn(10)) continue;
      listed.emplace_back(j, i);
      std::swap(listed.back(), listed[dice.Int(0, listed.size() - 1)]);
    }
  }
  std::vector<uint32_t> clients;
  std::vector<uint32_t> sites;
  std::vector<double> distances;
  for (const auto& [j, i] : listed) {
    clients.push_back(j);
    sites.push_back(i);
    distances.push_back(table[j][i]);
  }
  Step& step = twins.sparse.steps[t];
  step.distances.clear();
  step.pairs = std::make_shared<Pairs>(Pairs::Lists{clients, sites, distances}, step.clients.size(),
                                       step.sites().size());
}

std::shared_ptr<const std::vector<Point>> FirstPoints(int count) {
  auto points = std::make_shared<std::vector<Point>>(count);
  std::iota(points->begin(), points->end(), 0);
  return points;
}

}  // namespace

Instance SmallKMedian(uint64_t seed) { return SmallMaker(seed).KMedian(/*ordered=*/false); }
Instance SmallOrderedKMedian(uint64_t seed) { return SmallMaker(seed).KMedian(/*ordered=*/true); }
Instance SmallMobile(uint64_t seed) { return SmallMaker(seed).Mobile(); }

Instance SmallInstance(std::string_view problem, uint64_t seed) {
  SmallMaker maker(seed);
  if (problem == "mobile_facility_location") return maker.Mobile();
  if (problem == "dynamic_facility_location") return maker.Groups(/*radii=*/false);
  if (problem == "dynamic_sum_of_radii") return maker.Groups(/*radii=*/true);
  if (problem == "dynamic_k_supplier") return maker.Supplier();
  if (problem == "lower_bounded_k_supplier") return maker.Minimums(/*radii=*/false);
  if (problem == "lower_bounded_sum_of_radii") return maker.Minimums(/*radii=*/true);
  if (problem == "min_load") return maker.Loads();
  if (problem == "dynamic_coverage") return maker.Coverage();
  if (problem == "fewest_sites") return maker.Fewest();
  return maker.KMedian(/*ordered=*/seed % 2 == 1);
}

Instance WithFleetRules(Instance instance, uint64_t seed) {
  Dice dice(~seed);
  const std::vector<std::vector<double>> all = AllDistances(instance.space);
  const auto some_distance = [&] {
    const std::vector<double>& row = all[dice.Int(0, all.size() - 1)];
    return row[dice.Int(0, all.size() - 1)];
  };
  const auto add_common = [&](auto& problem) {
    problem.cyclic = dice.OneIn(2);
    if (problem.cyclic) problem.initial_points.clear();
    if (dice.OneIn(2)) return;
    problem.on_duty = dice.List(dice.OneIn(6) ? 1 : instance.steps.size(), [&]() -> uint32_t {
      return dice.OneIn(12) ? 0 : dice.Int(1, problem.k);
    });
  };
  if (auto* const median = std::get_if<DynamicKMedian>(&instance.problem)) {
    add_common(*median);
    if (dice.OneIn(2)) median->max_move = some_distance();
    if (median->rank_weights.empty() && dice.OneIn(2))
      median->unserved_cost = dice.OneIn(8) ? 1e15 : std::min(some_distance(), 1e12);
  } else if (auto* const coverage = std::get_if<DynamicCoverage>(&instance.problem)) {
    add_common(*coverage);
    if (dice.OneIn(2)) coverage->max_move = some_distance();
  } else {
    add_common(std::get<DynamicKSupplier>(instance.problem));
  }
  return instance;
}

Twins WithPairs(Instance instance, uint64_t seed) {
  Dice dice(seed + 0x9E3779B9);
  const double missing = dice.Of({0, 0.1, 0.3, 0.5, 0.7});
  const bool stranding = dice.OneIn(5);
  Twins twins{instance, std::move(instance)};
  for (size_t t = 0; t < twins.dense.steps.size(); ++t) {
    if (t > 0 && dice.OneIn(5)) continue;
    std::vector<std::vector<double>> table = ServiceDistances(twins.dense, t);
    for (std::vector<double>& row : table) {
      const int spared = stranding ? kNone : dice.Int(0, row.size() - 1);
      for (int i = 0; i < row.size(); ++i) {
        if (i != spared && dice.Real() < missing) row[i] = kInfinity;
      }
    }
    SetTables(table, t, dice, twins);
  }
  return twins;
}

Instance PerhapsSparse(Instance instance, uint64_t seed) {
  if (seed % 3 == 2) return WithPairs(std::move(instance), seed).sparse;
  return instance;
}

Twins WithNearestPairs(Instance instance, int count) {
  Dice dice(count);
  Twins twins{instance, std::move(instance)};
  for (size_t t = 0; t < twins.dense.steps.size(); ++t) {
    std::vector<std::vector<double>> table = ServiceDistances(twins.dense, t);
    for (std::vector<double>& row : table) {
      std::vector<double> sorted = row;
      std::ranges::sort(sorted);
      std::ranges::replace_if(
          row, [&](double distance) { return distance > sorted[count - 1]; }, kInfinity);
    }
    SetTables(table, t, dice, twins);
  }
  return twins;
}

Instance OnOneWayStreets(Instance instance, uint64_t seed) {
  constexpr int kNeighbours = 4;
  Dice dice(seed);
  const bool whole = dice.OneIn(2);
  const std::vector<std::vector<double>> straight = AllDistances(instance.space);
  Graph graph{.size = static_cast<uint32_t>(straight.size()), .directed = true};
  const auto add_street = [&](Point from, Point to) {
    const double length = straight[from][to] * (1 + dice.Real());
    graph.AddEdge(from, to, whole ? std::floor(length) : length);
  };
  std::vector<Point> near = *FirstPoints(graph.size);
  for (Point point = 0; point < graph.size; ++point) {
    std::ranges::sort(near, {},
                      [&](Point other) { return std::pair(straight[point][other], other); });
    for (int n = 1; n <= kNeighbours && n < graph.size; ++n)
      dice.OneIn(2) ? add_street(point, near[n]) : add_street(near[n], point);
    add_street(point, (point + 1) % graph.size);
  }
  instance.space.kind = std::move(graph);
  return instance;
}

Instance AsMatrix(Instance instance) {
  const std::vector<std::vector<double>> all = AllDistances(instance.space);
  Matrix matrix{static_cast<uint32_t>(all.size())};
  for (const std::vector<double>& row : all)
    matrix.distances.insert(matrix.distances.end(), row.begin(), row.end());
  instance.space.kind = std::move(matrix);
  return instance;
}

bool IsOneWayGraph(const Space& space) {
  const auto* const graph = std::get_if<Graph>(&space.kind);
  return graph != nullptr && graph->directed;
}

bool IsMetric(const Instance& instance) {
  const auto* const vectors = std::get_if<Vectors>(&instance.space.kind);
  return !std::holds_alternative<Matrix>(instance.space.kind) && !IsOneWayGraph(instance.space) &&
         (vectors == nullptr || vectors->rounding == Rounding::kExact) &&
         std::ranges::all_of(instance.steps, [](const Step& step) { return !step.has_table(); });
}

Instance Clumps(uint64_t seed, int sites, int clients, int clumps) {
  Dice dice(seed);
  const double extent = dice.Of({10, 40, 1000});
  const auto centres = dice.List(clumps, [&] {
    return std::array{extent * dice.Real(), extent * dice.Real(), dice.Of({1, 2, 3, 5})};
  });
  Vectors plane{2};
  Step step = {.site_list = FirstPoints(sites)};
  for (int point = 0; point < sites + clients; ++point) {
    const auto& centre = centres[point < sites ? point % clumps : dice.Int(0, clumps - 1)];
    for (const int axis : {0, 1})
      plane.coordinates.push_back(centre[axis] + centre[2] * (dice.Real() - dice.Real()));
    if (point >= sites) step.clients.push_back(point);
  }
  return {{plane}, {step}};
}

Instance RaggedKMedian(uint64_t seed, int points, int steps, int k) {
  Dice dice(seed);
  const auto table = [&] { return dice.List(points * points, [&] { return 1 + dice.Real(); }); };
  Instance instance{{Matrix{static_cast<uint32_t>(points), table()}},
                    {},
                    DynamicKMedian{static_cast<uint32_t>(k), 1}};
  const auto all = FirstPoints(points);
  for (int t = 0; t < steps; ++t) instance.steps.push_back({"", *all, {}, all, table()});
  return instance;
}

Instance CityKMedian(uint64_t seed, int points, int sites, int steps, int k) {
  constexpr int kClusters = 7;
  Dice dice(seed);
  const std::vector<double> centres = dice.List(2 * kClusters, [&] { return 100 * dice.Real(); });
  Vectors plane{2};
  for (int i = 0; i < 2 * points; ++i)
    plane.coordinates.push_back(centres[i % (2 * kClusters)] + 25 * (dice.Real() - dice.Real()));
  Instance instance{{plane}, {}, DynamicKMedian{static_cast<uint32_t>(k), 2}};
  const auto site_list = FirstPoints(sites);
  for (int t = 0; t < steps; ++t) {
    Step& step = instance.steps.emplace_back(Step{.site_list = site_list});
    for (int point = 0; point < points; ++point) {
      if (dice.Real() > 0.6 + 0.4 * std::sin(t + point % kClusters)) continue;
      step.clients.push_back(point);
      step.demands.push_back(dice.Int(1, 3));
    }
  }
  return instance;
}

Instance Herds(uint64_t seed, int members, int steps, bool absences) {
  Dice dice(seed);
  std::vector<double> centres = dice.List(6, [&] { return 30 * dice.Real(); });
  std::vector<int> herds = dice.List(members, [&] { return dice.Int(0, 2); });
  Vectors plane{2};
  Instance instance;
  for (int t = 0; t < steps; ++t) {
    Step& step = instance.steps.emplace_back();
    for (double& centre : centres) centre += 6 * (dice.Real() - dice.Real());
    for (int j = 0; j < members; ++j) {
      if (dice.OneIn(10)) herds[j] = dice.Int(0, 2);
      for (const int axis : {0, 1})
        plane.coordinates.push_back(centres[2 * herds[j] + axis] + 4 * (dice.Real() - dice.Real()));
      step.clients.push_back(t * members + j);
      if (absences && dice.OneIn(6)) step.absent_clients.push_back(j);
    }
    step.site_list = std::make_shared<std::vector<Point>>(step.clients);
    step.absent_sites = step.absent_clients;
  }
  instance.space.kind = plane;
  return instance;
}

Instance CityInstance(std::string_view problem, int points, int sites, int k) {
  if (problem == "dynamic_k_median") return CityKMedian(1, points, sites, 3, k);
  if (problem == "dynamic_coverage" || problem == "fewest_sites") {
    Instance instance = CityKMedian(1, points, sites, problem == "fewest_sites" ? 1 : 3, k);
    const double radius = 35 / std::sqrt(k);
    instance.problem = DynamicCoverage{static_cast<uint32_t>(k), radius, 0.3};
    if (problem == "fewest_sites") instance.problem = FewestSites{radius, {}, 0.8};
    return instance;
  }
  if (problem == "dynamic_facility_location" || problem == "dynamic_sum_of_radii") {
    Instance instance = Herds(1, sites, points / sites, /*absences=*/true);
    instance.problem = DynamicFacilityLocation{{{1.5 * sites / k}}, 1};
    if (problem == "dynamic_sum_of_radii") instance.problem = DynamicSumOfRadii{{{4.0 / k}}, 0.1};
    return instance;
  }
  Instance instance = CityKMedian(1, points, sites, problem == "dynamic_k_supplier" ? 2 : 1, k);
  const uint32_t count = k;
  const LowerBounded bounded{count, {points / (6 * count)}, points / 50U};
  if (problem == "mobile_facility_location") {
    instance.problem = MobileFacilityLocation{std::vector<Point>(k, 0)};
  } else if (problem == "min_load") {
    instance.problem = MinLoad{count};
  } else {
    for (Step& step : instance.steps) step.demands.clear();
    instance.problem = DynamicKSupplier{count, 8};
    if (problem == "lower_bounded_k_supplier") instance.problem = LowerBoundedKSupplier{bounded};
    if (problem == "lower_bounded_sum_of_radii") instance.problem = LowerBoundedSumOfRadii{bounded};
  }
  return instance;
}

Instance LineInstance(uint64_t seed, int clients, int sites, int k) {
  Dice dice(seed);
  const bool whole = dice.OneIn(3);
  const int scales = dice.Int(1, 3);
  double at = 0;
  std::vector<double> coordinates = dice.List(clients + sites, [&] {
    return at += (whole ? dice.Int(0, 2) : dice.Real()) * std::pow(4, dice.Int(1, scales));
  });
  for (int i = clients + sites - 1; i > 0; --i)
    std::swap(coordinates[i], coordinates[dice.Int(0, i)]);
  Point point = 0;
  Step step;
  step.clients = dice.List(clients, [&] { return point++; });
  step.site_list = std::make_shared<std::vector<Point>>(dice.List(sites, [&] { return point++; }));
  return {{Vectors{1, std::move(coordinates)}}, {step}, MinLoad{static_cast<uint32_t>(k)}};
}

Instance StarInstance(uint64_t seed, int points, int sites, int k) {
  Dice dice(seed);
  const double spread = dice.Of({2.0, 30.0, 1000.0});
  const int most = dice.Of({3, 40, 1000});
  Point point = 0;
  Step step;
  step.clients = dice.List(points, [&] { return ++point; });
  step.demands = dice.List(points, [&]() -> double { return dice.Int(0, most); });
  step.site_list =
      std::make_shared<std::vector<Point>>(step.clients.begin(), step.clients.begin() + sites);
  const Graph star{point + 1, std::vector<Point>(points), step.clients,
                   dice.List(points, [&] { return std::round(std::pow(spread, dice.Real())); })};
  return {{star}, {step}, MinLoad{static_cast<uint32_t>(k), true}};
}

}  // namespace relocus::test
