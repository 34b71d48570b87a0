#include "tests/support/request_json.h"

#include <array>
#include <charconv>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"

namespace relocus::test {
namespace {

using absl::StrCat;

std::string Number(double value) {
  if (value == kInfinity) return "\"Infinity\"";
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
}

std::string Flag(bool value) { return value ? "true" : ""; }

std::string Array(const std::vector<std::string>& items) {
  return items.empty() ? "" : StrCat("[", absl::StrJoin(items, ","), "]");
}

template <typename List>
std::string Numbers(const List& values) {
  std::vector<std::string> items(values.size());
  std::ranges::transform(values, items.begin(), Number);
  return Array(items);
}

using Field = std::pair<const char*, std::string>;

// Fields with no text are left out.
std::string Object(std::initializer_list<Field> fields) {
  std::vector<std::string> items;
  for (const auto& [name, text] : fields) {
    if (!text.empty()) items.push_back(StrCat("\"", name, "\":", text));
  }
  return StrCat("{", absl::StrJoin(items, ","), "}");
}

Field Kind(std::monostate /*none*/) { return {"", ""}; }

Field Kind(const Vectors& space) {
  constexpr std::array kNorms = {"", "\"NORM_MANHATTAN\"", "\"NORM_CHEBYSHEV\""};
  constexpr std::array kRoundings = {"", "\"ROUNDING_NEAREST\"", "\"ROUNDING_DOWN\""};
  return {"vectors", Object({{"dimension", Number(space.dimension)},
                             {"coordinates", Numbers(space.coordinates)},
                             {"norm", kNorms[static_cast<int>(space.norm)]},
                             {"rounding", kRoundings[static_cast<int>(space.rounding)]}})};
}

Field Kind(const Geographic& space) {
  return {"geographic", Object({{"latitudes", Numbers(space.latitudes)},
                                {"longitudes", Numbers(space.longitudes)}})};
}

Field Kind(const Matrix& space) {
  return {"matrix",
          Object({{"size", Number(space.size)}, {"distances", Numbers(space.distances)}})};
}

Field Kind(const Graph& space) {
  return {"graph", Object({{"size", Number(space.size)},
                           {"tails", Numbers(space.tails)},
                           {"heads", Numbers(space.heads)},
                           {"lengths", Numbers(space.lengths)},
                           {"directed", Flag(space.directed)}})};
}

std::string Json(const Space& space) {
  if (!space.present() && !space.facilities_travel) return "";
  return Object({std::visit([](const auto& kind) { return Kind(kind); }, space.kind),
                 {"facilities_travel", Flag(space.facilities_travel)}});
}

std::string Json(const Pairs& pairs, int client_count) {
  std::vector<int> clients;
  std::vector<int> sites;
  for (int j = 0; j < client_count; ++j) {
    for (const int site : pairs.OfClient(j).ends) {
      clients.push_back(j);
      sites.push_back(site);
    }
  }
  return Object({{"clients", Numbers(clients)},
                 {"sites", Numbers(sites)},
                 {"distances", Numbers(pairs.distances())}});
}

std::string Json(const Step& step) {
  return Object({{"clients", Numbers(step.clients)},
                 {"demands", Numbers(step.demands)},
                 {"sizes", Numbers(step.sizes)},
                 {"sites", Numbers(step.sites())},
                 {"distances", Numbers(step.distances)},
                 {"pairs", step.pairs ? Json(*step.pairs, step.clients.size()) : ""},
                 {"absent_clients", Numbers(step.absent_clients)},
                 {"absent_sites", Numbers(step.absent_sites)}});
}

std::string Json(const std::optional<Capacities>& capacities) {
  if (!capacities) return "";
  return Object({{"most", Numbers(capacities->most)},
                 {"least", Numbers(capacities->least)},
                 {"split_demand", Flag(capacities->split_demand)}});
}

std::string Json(const DynamicKMedian& problem) {
  return Object({{"k", Number(problem.k)},
                 {"movement_weight", Number(problem.movement_weight)},
                 {"initial_points", Numbers(problem.initial_points)},
                 {"existing_points", Numbers(problem.existing_points)},
                 {"cyclic", Flag(problem.cyclic)},
                 {"on_duty", Numbers(problem.on_duty)},
                 {"unserved_cost", problem.unserved_cost ? Number(*problem.unserved_cost) : ""},
                 {"max_move", problem.max_move < kInfinity ? Number(problem.max_move) : ""},
                 {"capacities", Json(problem.capacities)}});
}

std::string Json(const DynamicFacilityLocation& problem) {
  std::vector<std::string> fees;
  fees.reserve(problem.opening_costs.size());
  for (const auto& values : problem.opening_costs)
    fees.push_back(Object({{"values", Numbers(values)}}));
  return Object({{"opening_costs", Array(fees)},
                 {"switching_cost", Number(problem.switching_cost)},
                 {"open_once", Flag(problem.open_once)},
                 {"capacities", Json(problem.capacities)}});
}

}  // namespace

std::string RequestJson(const Instance& instance) {
  std::vector<std::string> steps;
  steps.reserve(instance.steps.size());
  for (const Step& step : instance.steps) steps.push_back(Json(step));
  const auto* const median = std::get_if<DynamicKMedian>(&instance.problem);
  const auto* const location = std::get_if<DynamicFacilityLocation>(&instance.problem);
  return Object({{"instance", Object({{"space", Json(instance.space)},
                                      {"steps", Array(steps)},
                                      {"dynamic_k_median", median != nullptr ? Json(*median) : ""},
                                      {"dynamic_facility_location",
                                       location != nullptr ? Json(*location) : ""}})}});
}

}  // namespace relocus::test
