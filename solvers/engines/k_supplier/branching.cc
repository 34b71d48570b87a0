#include "solvers/engines/k_supplier/branching.h"

#include <algorithm>
#include <cmath>

namespace relocus::k_supplier {
namespace {

constexpr int kDearRows = 40;

double Fraction(double value) { return std::abs(value - std::round(value)); }

}  // namespace

std::optional<Restriction> ChooseSplit(const Model& model, const Relaxation& relaxation) {
  const double least = relaxation.solved() ? 1e-3 : 0.1;
  const std::vector<Row>& rows = relaxation.hard().rows();
  std::vector<std::pair<double, int>> dear;
  for (int r = 0; r < rows.size(); ++r) {
    if (relaxation.price(r) > 0) dear.emplace_back(relaxation.price(r), r);
  }
  std::ranges::sort(dear, std::greater<>());
  dear.resize(std::min<size_t>(dear.size(), kDearRows));
  std::vector<std::vector<int>> supports;
  for (const auto& entry : dear) {
    std::ranges::copy_if(rows[entry.second].nodes, std::back_inserter(supports.emplace_back()),
                         [&](int node) { return relaxation.value(node) > 0; });
  }
  std::optional<Restriction> split;
  double best = 0;
  std::vector<int> both;
  for (size_t a = 0; a < dear.size(); ++a) {
    for (size_t b = 0; b <= a; ++b) {
      both.clear();
      std::ranges::set_intersection(supports[a], supports[b], std::back_inserter(both));
      double total = 0;
      for (const int node : both) total += relaxation.value(node);
      const double merit = Fraction(total) * (dear[a].first + dear[b].first);
      if (Fraction(total) < least || merit <= best) continue;
      best = merit;
      split = {{}, static_cast<int>(std::ceil(total))};
      std::ranges::set_intersection(rows[dear[a].second].nodes, rows[dear[b].second].nodes,
                                    std::back_inserter(split->nodes));
    }
  }
  if (split) return split;
  for (int node = model.start_count(); node < model.node_count(); ++node) {
    const double value = relaxation.value(node);
    if (Fraction(value) <= std::max(best, 1e-3)) continue;
    best = Fraction(value);
    split = {{node}, static_cast<int>(std::ceil(value))};
  }
  return split;
}

}  // namespace relocus::k_supplier
