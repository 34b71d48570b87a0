#include "solvers/papers/flow_rounding/fractional.h"

#include <algorithm>
#include <cmath>

namespace relocus::papers::flow_rounding {
namespace {

// Whole numbers that add up to `total`, in proportion to `shares`.
std::vector<int64_t> Apportion(int64_t total, const std::vector<double>& shares) {
  double sum = 0;
  for (const double share : shares) sum += std::max(share, 0.0);
  std::vector<int64_t> parts;
  double running = 0;
  int64_t given = 0;
  for (const double share : shares) {
    running += std::max(share, 0.0);
    const int64_t due = sum > 0 ? std::llround(total * (running / sum)) : total;
    parts.push_back(due - given);
    given = due;
  }
  return parts;
}

std::vector<MoveOf<int64_t>> AnyMoves(std::vector<int64_t> from, std::vector<int64_t> to) {
  std::vector<MoveOf<int64_t>> moves;
  for (int a = 0, b = 0; a < from.size() && b < to.size(); ++(from[a] == 0 ? a : b)) {
    const int64_t amount = std::min(from[a], to[b]);
    if (amount > 0) moves.push_back({a, b, amount});
    from[a] -= amount;
    to[b] -= amount;
  }
  return moves;
}

// `spare` takes the last digits that have no move of their own.
std::vector<MoveOf<int64_t>> FollowMoves(const std::vector<int64_t>& from,
                                         const std::vector<MoveOf<double>>& given, int spare) {
  std::vector<std::vector<int>> ends(from.size());
  std::vector<std::vector<double>> shares(from.size());
  for (const auto [a, b, amount] : given) {
    ends[a].push_back(b);
    shares[a].push_back(amount);
  }
  std::vector<MoveOf<int64_t>> moves;
  for (int a = 0; a < from.size(); ++a) {
    if (ends[a].empty() && from[a] > 0) moves.push_back({a, spare, from[a]});
    const std::vector<int64_t> parts = Apportion(from[a], shares[a]);
    for (size_t i = 0; i < parts.size(); ++i) {
      if (parts[i] > 0) moves.push_back({a, ends[a][i], parts[i]});
    }
  }
  return moves;
}

}  // namespace

Fractional MakeExact(int k, const FractionalOf<double>& solution) {
  Fractional exact{{Apportion(k * kWhole, solution.open[0])}};
  for (size_t t = 1; t < solution.open.size(); ++t) {
    const std::vector<double>& open = solution.open[t];
    const std::vector<int64_t>& before = exact.open.back();
    exact.moves.push_back(solution.moves[t - 1].empty()
                              ? AnyMoves(before, Apportion(k * kWhole, open))
                              : FollowMoves(before, solution.moves[t - 1],
                                            std::ranges::max_element(open) - open.begin()));
    exact.open.emplace_back(open.size());
    for (const auto& move : exact.moves.back()) exact.open[t][move.to] += move.amount;
  }
  return exact;
}

}  // namespace relocus::papers::flow_rounding
