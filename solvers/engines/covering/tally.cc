#include "solvers/engines/covering/tally.h"

#include <algorithm>
#include <cmath>

#include "solvers/base/uniform.h"
#include "solvers/engines/covering/kernels.h"

namespace relocus::covering {

namespace {

// A site that is worse by more than so many temperatures is never drawn.
constexpr double kWindow = 6;

}  // namespace

std::vector<double> Marginals(double busy, int most) {
  std::vector<double> marginals = {1 - busy};
  while (marginals.size() <= most) marginals.push_back(marginals.back() * busy);
  return marginals;
}

Tally::Tally(const Incidence& incidence, std::span<const double> marginals)
    : incidence_(incidence),
      marginals_(marginals),
      counts_(incidence.weights.size()),
      shortlist_(incidence.reach.site_count()) {
  gains_ = incidence.reach.SumAbove(incidence.weights);
  for (double& gain : gains_) gain *= marginals[0];
}

void Tally::Raise(int group, double amount, double* values) const {
  work_ += 2;
  if (amount == 0) return;
  const std::span<const int> sites = incidence_.rows[group];
  for (const int site : sites) values[site] += amount;
  work_ += 8 + sites.size() / 2;
}

void Tally::Open(int site) {
  incidence_.reach.ForEachGroup(site, [&](int group) {
    const double weight = incidence_.weights[group];
    const int before = counts_[group]++;
    saved_ += weight * marginals_[before];
    Raise(group, weight * (marginals_[before + 1] - marginals_[before]), gains_.data());
  });
}

void Tally::Close(int site) {
  incidence_.reach.ForEachGroup(site, [&](int group) {
    const double weight = incidence_.weights[group];
    const int after = --counts_[group];
    saved_ -= weight * marginals_[after];
    Raise(group, weight * (marginals_[after] - marginals_[after + 1]), gains_.data());
  });
}

double Tally::Without(int site, std::span<double> costs) const {
  double loss = 0;
  incidence_.reach.ForEachGroup(site, [&](int group) {
    const double weight = incidence_.weights[group];
    const int after = counts_[group] - 1;
    loss += weight * marginals_[after];
    Raise(group, weight * (marginals_[after + 1] - marginals_[after]), costs.data());
  });
  return loss;
}

void Tally::Charge(double price, std::span<const double> costs) {
  for (size_t site = 0; site < costs.size(); ++site) gains_[site] -= price * costs[site];
  work_ += costs.size();
}

int Tally::Redraw(int site, double temperature, std::mt19937_64& random) {
  Close(site);
  site = Draw(gains_[site] - kWindow * temperature, temperature, random);
  Open(site);
  return site;
}

int Tally::Draw(double least, double temperature, std::mt19937_64& random) {
  const std::span<const int> sites(shortlist_.data(),
                                   FindAtLeast(gains_, least, shortlist_.data()));
  work_ += 20 + gains_.size() / 8 + 8 * sites.size();
  if (sites.size() == 1) return sites[0];
  double most = least;
  for (const int site : sites) most = std::max(most, gains_[site]);
  odds_.clear();
  double total = 0;
  for (const int site : sites)
    odds_.push_back(total += std::exp(static_cast<float>((gains_[site] - most) / temperature)));
  return sites[std::ranges::lower_bound(odds_, total * Uniform(random)) - odds_.begin()];
}

}  // namespace relocus::covering
