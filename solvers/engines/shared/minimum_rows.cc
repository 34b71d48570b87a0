#include "solvers/engines/shared/minimum_rows.h"

#include <algorithm>

namespace relocus::minimums {

std::vector<std::shared_ptr<const Shortage>> MinimumRows::Separate(std::span<const Ball> open,
                                                                   double tolerance) const {
  std::vector<std::shared_ptr<const Shortage>> broken;
  for (Shortage& shortage : FindShortages(balls_.places(), ClaimsOf(balls_, open))) {
    double need = 0;
    for (const Ball& ball : open) need += ball.share * shortage.Need(balls_, ball);
    if (need < shortage.clients + 0.5 + tolerance * shortage.clients) continue;
    const auto same = [&](const Row& row) { return row.shortage->inside == shortage.inside; };
    if (std::ranges::none_of(rows_, same))
      broken.push_back(std::make_shared<Shortage>(std::move(shortage)));
  }
  return broken;
}

void MinimumRows::AppendEntries(const Ball& ball, Simplex::Entries& by_row) const {
  for (const Row& row : rows_) {
    if (const double entry = Entry(row, ball); entry > 0) by_row.emplace_back(row.index, entry);
  }
}

}  // namespace relocus::minimums
