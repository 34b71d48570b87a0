#include <algorithm>
#include <cmath>
#include <random>
#include <utility>

#include "solvers/engines/covering/fewest/local_search.h"
#include "solvers/engines/covering/greedy.h"
#include "solvers/engines/covering/tally.h"

namespace relocus::covering::fewest {
namespace {

// Temperatures, as shares of what an open site usually pays.
constexpr double kHottest = 0.1;
constexpr double kColdest = 0.01;
// The passes of a cooling grow from the first number to the last.
constexpr int kFirstPasses = 50;
constexpr int kMostPasses = 50'000;
constexpr double kPriceStep = 1.03;

// Adds a last site that reaches nobody and costs nothing.
Task WithNowhere(Task task) {
  task.incidence.reach.AddSite({});
  task.costs.push_back(0);
  return task;
}

class Search final : public LocalSearch {
 public:
  Search(Task task, uint64_t seed, Stop& stop)
      : task_(std::move(task)),
        nowhere_(task_.costs.size() - 1),
        marginals_(Marginals(0, kMostSlots * task_.costs.size())),
        tally_(task_.incidence, marginals_),
        random_(seed),
        stop_(stop),
        cheapest_(*std::min_element(task_.costs.begin(), task_.costs.end() - 1)) {}

  std::optional<std::vector<int>> Run(double limit, int64_t work) override {
    std::optional<std::vector<int>> found;
    limit_ = std::min(limit_, limit);
    if (limit_ <= cheapest_) return found;
    if (price_ == 0) Start();
    for (const int64_t end = tally_.work() + work; tally_.work() < end;) Pass(found);
    return found;
  }

 private:
  static constexpr int kMostSlots = 2;

  // Greedily up to the limit, at a price that the last site is well worth.
  void Start() {
    Greedy greedy(task_.incidence.reach, task_.incidence.weights, /*left=*/0, task_.costs);
    double price = 0;
    double cost = 0;
    for (int site = greedy.Next(stop_); site != kNone && tally_.saved() < task_.needed;
         site = greedy.Next(stop_)) {
      price = tally_.gains()[site] / task_.costs[site];
      if ((cost += task_.costs[site]) >= limit_) break;
      tally_.Open(slots_.emplace_back(site));
    }
    SetPrice(price);
  }

  void SetPrice(double price) {
    price = std::clamp(price, 1e-100, 1e100);
    tally_.Charge(price - price_, task_.costs);
    price_ = price;
  }

  void Pass(std::optional<std::vector<int>>& found) {
    std::erase(slots_, nowhere_);
    double cost = 0;
    for (const int site : slots_) cost += task_.costs[site];
    const double usual = slots_.empty() ? cheapest_ : cost / slots_.size();
    if (cost >= limit_) SetPrice(price_ * kPriceStep);
    if (cost + cheapest_ < limit_) SetPrice(price_ / kPriceStep);
    if (++pass_ == passes_) {
      pass_ = 0;
      passes_ = std::min(passes_ + passes_ / 2, kMostPasses);
    }
    const double temperature = std::max(
        price_ * usual * kHottest * std::pow(kColdest / kHottest, 1.0 * pass_ / passes_), 1e-200);
    slots_.resize(std::min<size_t>(slots_.size() + 1 + slots_.size() / 32, kMostSlots * nowhere_),
                  nowhere_);
    for (size_t f = 0; f < slots_.size(); ++f) {
      if (f % 16 == 0) stop_.Check();
      cost -= task_.costs[slots_[f]];
      slots_[f] = tally_.Redraw(slots_[f], {}, temperature, random_);
      cost += task_.costs[slots_[f]];
      if (cost >= limit_ || tally_.saved() < task_.needed * (1 - 1e-12)) continue;
      limit_ = cost * (1 - 1e-9);
      std::erase(found.emplace(slots_), nowhere_);
    }
  }

  const Task task_;
  const int nowhere_;
  const std::vector<double> marginals_;
  Tally tally_;
  std::mt19937_64 random_;
  Stop& stop_;
  std::vector<int> slots_;  // The site of each facility.
  const double cheapest_;
  double limit_ = kInfinity;
  double price_ = 0;  // The demand that a unit of cost must reach.
  int pass_ = 0;
  int passes_ = kFirstPasses;
};

}  // namespace

std::unique_ptr<LocalSearch> PricedAnnealing(Task task, uint64_t seed, Stop& stop) {
  return std::make_unique<Search>(WithNowhere(std::move(task)), seed, stop);
}

}  // namespace relocus::covering::fewest
