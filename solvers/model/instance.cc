#include "solvers/model/instance.h"

#include <array>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"

namespace relocus {

double Fleet::movement_weight(size_t facility) const { return Pick(movement_weights, facility); }

std::optional<Fleet> FleetOf(const Problem& problem) {
  static constexpr double kOne = 1;
  if (const auto* p = std::get_if<DynamicKMedian>(&problem)) {
    return Fleet{p->k, p->initial_points, p->existing_points, {&p->movement_weight, 1}};
  }
  if (const auto* p = std::get_if<DynamicKSupplier>(&problem)) {
    return Fleet{p->k, p->initial_points, p->existing_points, {}, p->max_move};
  }
  if (const auto* p = std::get_if<MobileFacilityLocation>(&problem)) {
    Fleet fleet{static_cast<uint32_t>(p->initial_points.size()), p->initial_points, {}, {&kOne, 1}};
    if (!p->movement_weights.empty()) fleet.movement_weights = p->movement_weights;
    return fleet;
  }
  return std::nullopt;
}

std::string_view ProblemName(const Problem& problem) {
  static constexpr std::array<std::string_view, std::variant_size_v<Problem>> kNames = {
      "dynamic_k_median",         "dynamic_k_supplier",        "dynamic_facility_location",
      "dynamic_sum_of_radii",     "mobile_facility_location",  "min_load",
      "lower_bounded_k_supplier", "lower_bounded_sum_of_radii"};
  return kNames[problem.index()];
}

std::span<const double> ValuesAt(const StepValues& values, size_t step) {
  if (values.empty()) return {};
  return values[values.size() > 1 ? step : 0];
}

std::string Quote(std::string_view text) {
  constexpr size_t kLongest = 80;
  size_t length = std::min(text.size(), kLongest);
  // Never cut inside a UTF-8 sequence.
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
  return absl::StrCat("\"", absl::Utf8SafeCEscape({text.data(), length}),
                      length < text.size() ? "...\"" : "\"");
}

std::string DescribeStep(const Instance& instance, size_t step) {
  const std::string& label = instance.steps[step].label;
  return absl::StrCat("step ", step, label.empty() ? "" : absl::StrCat(" (", Quote(label), ")"));
}

std::string DescribePoint(const Instance& instance, Point point) {
  const std::vector<std::string>& names = instance.space.names;
  const bool named = point < names.size() && !names[point].empty();
  return absl::StrCat("point ", point, named ? absl::StrCat(" ", Quote(names[point])) : "");
}

std::string DescribeClient(const Instance& instance, size_t step, size_t client) {
  return absl::StrCat("client ", client, " (",
                      DescribePoint(instance, instance.steps[step].clients[client]), ") of ",
                      DescribeStep(instance, step));
}

}  // namespace relocus
