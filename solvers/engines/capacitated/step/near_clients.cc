#include "solvers/engines/capacitated/step/near_clients.h"

#include <algorithm>
#include <cmath>

namespace relocus::capacitated {
namespace {

// As a share of the mean multiplier per size.
constexpr double kFirstMargin = 0.15;
// A whole knapsack is seldom worth less than the continuous one by more than this share of the mean
// multiplier.
constexpr double kLoss = 0.25;
constexpr int kMostDoublings = 10;
// Where the multipliers may change, the list is long enough for this many times the floor.
constexpr double kSpare = 1.15;
// With so few clients, a site with a floor lists them all.
constexpr int kFewClients = 24;

}  // namespace

NearClients::NearClients(const StepModel& model, std::span<const double> multipliers,
                         std::span<const double> limits, bool whole)
    : model_(model), multipliers_(multipliers), limits_(limits) {
  double total = 0;
  for (const double multiplier : multipliers) total += std::abs(multiplier);
  if (model.total_size > 0) first_margin_ = kFirstMargin * total / model.total_size;
  if (whole && model.has_floors && total > 0) loss_ = kLoss * total / model.client_count();
  std::vector<double> widened(limits.begin(), limits.end());
  for (double& limit : widened) limit += loss_;
  sight_ = model.table->Look(widened, model.sizes);
}

Knapsack::Unlisted NearClients::List(int site, Room room, ColumnScratch& scratch,
                                     std::vector<NearClient>& near) const {
  const double least = room.least;
  const double loss = least > 0 ? loss_ : 0;
  const auto fits = [&](int j) { return model_.split || model_.sizes[j] <= room.most; };
  double margin = least > 0 && model_.client_count() <= kFewClients ? kInfinity : 0;
  for (int doublings = 0; margin < kInfinity; ++doublings) {
    const Column column = model_.table->Within(site, sight_, margin, scratch);
    near.clear();
    double load = 0;
    for (size_t c = 0; c < column.size(); ++c) {
      const int j = column.clients[c];
      const double cost = column.costs[c];
      const double more = least > 0 ? margin * model_.sizes[j] : 0;
      // What is left out must be dear enough in exact arithmetic too.
      if (cost - limits_[j] >= (more + loss) * (1 + 1e-12) || !fits(j)) continue;
      near.push_back({j, cost});
      if (least > 0 && cost < multipliers_[j] + more) load += model_.sizes[j];
    }
    if (load >= (limits_.data() == multipliers_.data() ? 1 : kSpare) * least) return {margin, loss};
    margin = doublings < kMostDoublings ? std::max(2 * margin, first_margin_) : kInfinity;
  }
  const Column column = model_.table->Of(site, scratch);
  near.clear();
  for (size_t c = 0; c < column.size(); ++c) {
    const int j = column.clients[c];
    if (column.costs[c] < kInfinity && limits_[j] > -kInfinity && fits(j))
      near.push_back({j, column.costs[c]});
  }
  return {};
}

double RelaxSite(const StepModel& model, std::span<const NearClient> near,
                 Knapsack::Unlisted unlisted, Room room, std::span<const double> multipliers,
                 Knapsack& knapsack) {
  knapsack.Clear();
  for (int n = 0; n < near.size(); ++n) {
    const auto [client, cost] = near[n];
    const double profit = multipliers[client] - cost;
    if (profit > 0 || room.least > 0) knapsack.Add(n, profit, model.sizes[client]);
  }
  return knapsack.Relax(room.least, room.most, unlisted);
}

std::vector<double> MultiplierScales(const StepModel& model, std::span<const double> multipliers,
                                     double least_total) {
  double total = 0;
  for (const double multiplier : multipliers) total += std::abs(multiplier);
  total = std::max(total, 2 * least_total);
  std::vector<double> scales(multipliers.size());
  for (size_t j = 0; j < scales.size(); ++j)
    scales[j] = (std::abs(multipliers[j]) + model.shares[j] * total) / 2;
  return scales;
}

}  // namespace relocus::capacitated
