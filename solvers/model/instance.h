// The instance in plain C++. Fields mean what they mean in proto/relocus/v1/instance.proto.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <memory>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "solvers/model/pairs.h"

namespace relocus {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

// In place of an index.
inline constexpr int kNone = -1;

using Point = uint32_t;
using Points = std::span<const Point>;

enum class Norm { kEuclidean, kManhattan, kChebyshev };
enum class Rounding { kExact, kNearest, kDown };

struct Vectors {
  uint32_t dimension = 0;
  std::vector<double> coordinates;
  Norm norm = Norm::kEuclidean;
  Rounding rounding = Rounding::kExact;
};

struct Geographic {
  std::vector<double> latitudes;
  std::vector<double> longitudes;
};

struct Matrix {
  uint32_t size = 0;
  std::vector<double> distances;
};

struct Graph {
  uint32_t size = 0;
  std::vector<Point> tails;
  std::vector<Point> heads;
  std::vector<double> lengths;
  bool directed = false;

  void AddEdge(Point tail, Point head, double length) {
    tails.push_back(tail);
    heads.push_back(head);
    lengths.push_back(length);
  }
};

struct Space {
  std::variant<std::monostate, Vectors, Geographic, Matrix, Graph> kind;
  std::vector<std::string> names;
  bool facilities_travel = false;

  bool present() const { return kind.index() != 0; }
};

struct Step {
  std::string label;
  std::vector<Point> clients;
  std::vector<double> demands;
  // Steps that inherit their sites share one list, so a long horizon costs no copies.
  std::shared_ptr<const std::vector<Point>> site_list;
  std::vector<double> distances;
  std::vector<uint32_t> absent_clients;
  std::vector<uint32_t> absent_sites;
  std::shared_ptr<const Pairs> pairs;  // Null if the step has none.
  std::vector<double> sizes;

  Points sites() const { return site_list ? Points(*site_list) : Points(); }
  // Whether its distances to the sites are its own, and not the space's.
  bool has_table() const { return pairs || !distances.empty(); }
  double demand(size_t client) const { return demands.empty() ? 1 : demands[client]; }
  double size(size_t client) const { return sizes.empty() ? demand(client) : sizes[client]; }
  double total_demand() const {
    return demands.empty() ? clients.size() : std::accumulate(demands.begin(), demands.end(), 0.0);
  }
  bool has_client(uint32_t client) const {
    return !std::ranges::binary_search(absent_clients, client);
  }
  bool has_site(uint32_t site) const { return !std::ranges::binary_search(absent_sites, site); }
};

// None, one list for all steps, or one list per step.
using StepValues = std::vector<std::vector<double>>;

// A sum of sizes may pass a limit by this part of it.
inline constexpr double kLimitTolerance = 1e-9;

// What a facility at one site may hold.
struct Room {
  double least = 0;
  double most = kInfinity;

  double floor() const { return least * (1 - kLimitTolerance); }
  double ceiling() const { return most * (1 + kLimitTolerance); }
  bool Holds(double size) const { return size >= floor() && size <= ceiling(); }
};

struct Capacities {
  std::vector<double> most;
  std::vector<double> least;
  bool split_demand = false;

  Room At(size_t site) const;
};

struct DynamicKMedian {
  uint32_t k = 0;
  double movement_weight = 0;
  StepValues rank_weights;
  std::vector<Point> initial_points;
  std::vector<Point> existing_points;
  bool cyclic = false;
  std::vector<uint32_t> on_duty;
  std::optional<double> unserved_cost;
  double max_move = kInfinity;
  std::optional<Capacities> capacities;
};

struct DynamicKSupplier {
  uint32_t k = 0;
  double max_move = kInfinity;
  std::vector<uint32_t> max_outliers;
  std::vector<Point> initial_points;
  std::vector<Point> existing_points;
  bool cyclic = false;
  std::vector<uint32_t> on_duty;
};

struct DynamicFacilityLocation {
  StepValues opening_costs;
  double switching_cost = 0;
  bool open_once = false;
  std::optional<Capacities> capacities;
};

struct DynamicSumOfRadii {
  StepValues opening_costs;
  double switching_cost = 0;
};

struct MobileFacilityLocation {
  std::vector<Point> initial_points;
  std::vector<double> movement_weights;
};

struct MinLoad {
  uint32_t k = 0;
  bool split_demand = false;
};

struct LowerBounded {
  uint32_t k = 0;
  std::vector<uint32_t> min_clients;
  uint32_t max_outliers = 0;
};
struct LowerBoundedKSupplier : LowerBounded {};
struct LowerBoundedSumOfRadii : LowerBounded {};

struct DynamicCoverage {
  uint32_t k = 0;
  double radius = 0;
  double movement_weight = 0;
  std::vector<double> busy;
  double max_move = kInfinity;
  std::vector<Point> initial_points;
  std::vector<Point> existing_points;
  bool cyclic = false;
  std::vector<uint32_t> on_duty;
};

struct FewestSites {
  double radius = 0;
  std::vector<double> opening_costs;
  std::optional<double> share;
  std::vector<uint32_t> required_sites;
};

using Problem =
    std::variant<DynamicKMedian, DynamicKSupplier, DynamicFacilityLocation, DynamicSumOfRadii,
                 MobileFacilityLocation, MinLoad, LowerBoundedKSupplier, LowerBoundedSumOfRadii,
                 DynamicCoverage, FewestSites>;

struct Instance {
  Space space;
  std::vector<Step> steps;
  Problem problem;
};

// Entry `index` of a list that may be empty, or hold one value for all.
template <typename List, typename Value = typename List::value_type>
Value Pick(const List& list, size_t index, const Value& otherwise = {}) {
  return list.empty() ? otherwise : list[list.size() > 1 ? index : 0];
}

// The list that applies in `step`; empty if there is none.
std::span<const double> ValuesAt(const StepValues& values, size_t step);

// For messages, with the caller's own names: `step 3 ("08:00")`, `client 2 (point 17 "Mill Rd")`.
std::string DescribeStep(const Instance& instance, size_t step);
std::string DescribePoint(const Instance& instance, Point point);
std::string DescribeClient(const Instance& instance, size_t step, size_t client);
inline constexpr size_t kNamedClients = 3;
// The first few and a count: `clients 2 (point 17), 5 (point 9), 6 (point 4) and 12 more of step
// 3`. A single one reads as above.
std::string DescribeClients(const Instance& instance, size_t step,
                            std::span<const uint32_t> clients);

// A size or a limit for a message, with enough digits to tell it from the next: `1,240.5`.
std::string DescribeAmount(double amount);

// Users' text for a message: in quotes, escaped, and cut to a readable length.
std::string Quote(std::string_view text);

}  // namespace relocus
