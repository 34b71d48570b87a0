#pragma once

#include <random>
#include <span>
#include <vector>

#include "solvers/engines/covering/incidence.h"
#include "solvers/engines/k_median/k_median.h"

namespace relocus::covering {

// From base^0, which is 1, to base^most.
std::vector<double> Powers(double base, int most);
// What the facility after c others saves of a group's weight: (1 - busy) * busy^c, up to c =
// `most`.
std::vector<double> Marginals(double busy, int most);

// How many facilities reach each group, and what one more would save at each site.
class Tally final : public k_median::Gains {
 public:
  // Without facilities. There are never as many as `marginals` has entries. Both must outlive it.
  Tally(const Incidence& incidence, std::span<const double> marginals);

  double saved() const { return saved_; }  // By all facilities together.
  int64_t work() const { return work_; }   // In about nanoseconds, but not by the clock.

  void Open(int site) override;
  void Close(int site) override;
  double Without(int site, std::span<double> costs) const override;

  // Guided local search: the gains count a group at its weight plus a penalty. This multiplies all
  // penalties by `kept`, and adds `raise` times its weight to that of each group that is missed.
  void Penalise(double raise, double kept);

  // Takes price * cost off the gain of each site. What the facilities save stays as it is.
  void Charge(double price, std::span<const double> costs);

  // Takes the facility at `site` out, and puts it back at a site that it returns. That is drawn at
  // random, in proportion to exp((gain - cost) / temperature): a heat bath. `costs` is empty, or by
  // site.
  int Redraw(int site, std::span<const double> costs, double temperature, std::mt19937_64& random);

 private:
  int Draw(std::span<const double> values, double least, double temperature,
           std::mt19937_64& random);
  void Raise(int group, double amount, double* values) const;

  const Incidence& incidence_;
  const std::span<const double> marginals_;
  std::vector<int> counts_;
  std::vector<double> weights_;  // With their penalties.
  double saved_ = 0;
  mutable int64_t work_ = 0;
  std::vector<int> shortlist_;
  std::vector<double> values_;
  std::vector<double> odds_;
};

}  // namespace relocus::covering
