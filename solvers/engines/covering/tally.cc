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

std::vector<double> Powers(double base, int most) {
  std::vector<double> powers = {1};
  while (powers.size() <= most) powers.push_back(powers.back() * base);
  return powers;
}

std::vector<double> Marginals(double busy, int most) {
  std::vector<double> marginals = Powers(busy, most);
  for (double& marginal : marginals) marginal *= 1 - busy;
  return marginals;
}

Tally::Tally(const Incidence& incidence, std::span<const double> marginals)
    : incidence_(incidence),
      marginals_(marginals),
      counts_(incidence.weights.size()),
      weights_(incidence.weights),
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
    const double weight = weights_[group];
    const int before = counts_[group]++;
    saved_ += incidence_.weights[group] * marginals_[before];
    Raise(group, weight * (marginals_[before + 1] - marginals_[before]), gains_.data());
  });
}

void Tally::Close(int site) {
  incidence_.reach.ForEachGroup(site, [&](int group) {
    const double weight = weights_[group];
    const int after = --counts_[group];
    saved_ -= incidence_.weights[group] * marginals_[after];
    Raise(group, weight * (marginals_[after] - marginals_[after + 1]), gains_.data());
  });
}

double Tally::Without(int site, std::span<double> costs) const {
  double loss = 0;
  incidence_.reach.ForEachGroup(site, [&](int group) {
    const double weight = weights_[group];
    const int after = counts_[group] - 1;
    loss += weight * marginals_[after];
    Raise(group, weight * (marginals_[after + 1] - marginals_[after]), costs.data());
  });
  return loss;
}

void Tally::Penalise(double raise, double kept) {
  for (int group = 0; group < weights_.size(); ++group) {
    const double own = incidence_.weights[group];
    const double weight =
        own + kept * (weights_[group] - own) + (counts_[group] == 0 ? raise * own : 0);
    Raise(group, (weight - weights_[group]) * marginals_[counts_[group]], gains_.data());
    weights_[group] = weight;
  }
}

void Tally::Charge(double price, std::span<const double> costs) {
  for (size_t site = 0; site < costs.size(); ++site) gains_[site] -= price * costs[site];
  work_ += costs.size();
}

int Tally::Redraw(int site, std::span<const double> costs, double temperature,
                  std::mt19937_64& random) {
  Close(site);
  values_.resize(costs.size());
  for (size_t i = 0; i < costs.size(); ++i) values_[i] = gains_[i] - costs[i];
  work_ += 4 * costs.size();
  const std::span<const double> values = costs.empty() ? gains_ : values_;
  site = Draw(values, values[site] - kWindow * temperature, temperature, random);
  Open(site);
  return site;
}

int Tally::Draw(std::span<const double> values, double least, double temperature,
                std::mt19937_64& random) {
  const std::span<const int> sites(shortlist_.data(),
                                   FindAtLeast(values, least, shortlist_.data()));
  work_ += 20 + values.size() / 8 + 8 * sites.size();
  if (sites.size() == 1) return sites[0];
  double most = least;
  for (const int site : sites) most = std::max(most, values[site]);
  odds_.clear();
  double total = 0;
  for (const int site : sites)
    odds_.push_back(total += std::exp(static_cast<float>((values[site] - most) / temperature)));
  return sites[std::ranges::lower_bound(odds_, total * Uniform(random)) - odds_.begin()];
}

}  // namespace relocus::covering
