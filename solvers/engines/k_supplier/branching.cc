#include "solvers/engines/k_supplier/branching.h"

#include <algorithm>
#include <cmath>

namespace relocus::k_supplier {
namespace {

constexpr int kBindingRows = 40;

double Fraction(double value) { return std::abs(value - std::round(value)); }

}  // namespace

std::optional<Restriction> ChooseBranching(const Model& model, const Relaxation& relaxation) {
  const double least = relaxation.solved() ? 1e-3 : 0.1;
  const std::vector<Row>& rows = relaxation.cover().rows();
  std::vector<std::pair<double, int>> binding;
  for (int r = 0; r < rows.size(); ++r) {
    if (relaxation.multiplier(r) > 0) binding.emplace_back(relaxation.multiplier(r), r);
  }
  std::ranges::sort(binding, std::greater<>());
  binding.resize(std::min<size_t>(binding.size(), kBindingRows));
  std::vector<std::vector<int>> supports;
  for (const auto& entry : binding) {
    std::ranges::copy_if(rows[entry.second].nodes, std::back_inserter(supports.emplace_back()),
                         [&](int node) { return relaxation.value(node) > 0; });
  }
  std::optional<Restriction> branching;
  double best = 0;
  std::vector<int> both;
  for (size_t a = 0; a < binding.size(); ++a) {
    for (size_t b = 0; b <= a; ++b) {
      both.clear();
      std::ranges::set_intersection(supports[a], supports[b], std::back_inserter(both));
      double total = 0;
      for (const int node : both) total += relaxation.value(node);
      const double merit = Fraction(total) * (binding[a].first + binding[b].first);
      if (Fraction(total) < least || merit <= best) continue;
      best = merit;
      branching = {{}, static_cast<int>(std::ceil(total))};
      std::ranges::set_intersection(rows[binding[a].second].nodes, rows[binding[b].second].nodes,
                                    std::back_inserter(branching->nodes));
    }
  }
  if (branching) return branching;
  for (int node = model.start_count(); node < model.node_count(); ++node) {
    const double value = relaxation.value(node);
    if (Fraction(value) <= std::max(best, 1e-3)) continue;
    best = Fraction(value);
    branching = {{node}, static_cast<int>(std::ceil(value))};
  }
  return branching;
}

}  // namespace relocus::k_supplier
