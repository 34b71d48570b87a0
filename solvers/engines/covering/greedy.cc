#include "solvers/engines/covering/greedy.h"

#include "solvers/model/instance.h"

namespace relocus::covering {

Greedy::Greedy(const Reach& reach, std::vector<double> weights, double left,
               std::span<const double> costs)
    : reach_(reach), weights_(std::move(weights)), left_(left), costs_(costs) {
  const std::vector<double> savings = reach.SumAbove(weights_);
  for (int site = 0; site < savings.size(); ++site)
    queue_.emplace(Ratio(site, savings[site]), site);
}

int Greedy::Next(Stop& stop) {
  for (int looks = 1; !queue_.empty(); ++looks) {
    if (looks % 32 == 0) stop.Check();
    const int site = queue_.top().second;
    queue_.pop();
    double saving = 0;
    reach_.ForEachGroup(site, [&](int group) { saving += weights_[group]; });
    if (saving == 0) continue;
    const bool leads = queue_.empty() || Ratio(site, saving) >= queue_.top().first;
    queue_.emplace(Ratio(site, leads ? left_ * saving : saving), site);
    if (!leads) continue;
    reach_.ForEachGroup(site, [&](int group) { weights_[group] *= left_; });
    saved_ += (1 - left_) * saving;
    return site;
  }
  return kNone;
}

}  // namespace relocus::covering
