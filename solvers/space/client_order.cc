#include "solvers/space/client_order.h"

#include <algorithm>
#include <numeric>

#include "solvers/space/pair_order.h"

namespace relocus {
namespace {

constexpr size_t kRun = 8;  // Clients are taken in multiples of this, as the kernels read them.
constexpr size_t kMostSampledSteps = 8;
// Clients whose presence is centred in the same one of this many parts of the horizon are ordered
// together.
constexpr int kMostEras = 64;

// Orders clients that are present at about the same time by a walk: it takes the clients nearest to
// a site, eight or more, and goes on to the home of the nearest client that is left.
class Walk {
 public:
  Walk(const Distances& distances, std::vector<const Step*> steps, std::vector<int> clients,
       Stop& stop)
      : distances_(distances), steps_(std::move(steps)), left_(std::move(clients)), stop_(stop) {}

  void AppendTo(std::vector<int>& order) {
    while (left_.size() > kRun) {
      stop_.Check();
      const std::vector<double> far = Remoteness(Home(left_[0]));
      std::vector<int> ranks(left_.size());
      std::iota(ranks.begin(), ranks.end(), 0);
      const size_t taken = std::max<size_t>(left_.size() / kMostTurns / kRun, 1) * kRun;
      const auto nearer = [&](int a, int b) { return std::pair(far[a], a) < std::pair(far[b], b); };
      std::ranges::partial_sort(ranks, ranks.begin() + taken + 1, nearer);
      std::ranges::sort(ranks.begin() + taken + 1, ranks.end());
      for (int& rank : ranks) rank = left_[rank];
      order.insert(order.end(), ranks.begin(), ranks.begin() + taken);
      left_.assign(ranks.begin() + taken, ranks.end());
    }
    order.insert(order.end(), left_.begin(), left_.end());
  }

 private:
  // A turn takes at least this share of what is left, which keeps the walk from being quadratic.
  static constexpr size_t kMostTurns = 256;

  // Adds a step's distances to `sums`. No way and absence count as twice the longest.
  static void Add(const std::vector<double>& lengths, std::vector<double>& sums) {
    double longest = 0;
    for (const double length : lengths)
      longest = std::max(longest, length < kInfinity ? length : 0);
    for (size_t i = 0; i < sums.size(); ++i)
      sums[i] += lengths[i] < kInfinity ? lengths[i] : 2 * longest + 1;
  }

  int Home(int client) {
    std::vector<int> sites(steps_[0]->sites().size());
    std::iota(sites.begin(), sites.end(), 0);
    std::vector<double> sums(sites.size());
    for (const Step* step : steps_) {
      if (!step->has_client(client)) continue;
      ServiceTable(distances_, *step, sites, {&client, 1}, lengths_);
      for (const uint32_t site : step->absent_sites) lengths_[site] = kInfinity;
      Add(lengths_, sums);
    }
    return std::ranges::min_element(sums) - sums.begin();
  }

  std::vector<double> Remoteness(int site) {
    std::vector<double> sums(left_.size());
    for (const Step* step : steps_) {
      if (!step->has_site(site)) continue;
      ServiceTable(distances_, *step, {&site, 1}, left_, lengths_);
      for (size_t j = 0; j < left_.size() && !step->absent_clients.empty(); ++j) {
        if (!step->has_client(left_[j])) lengths_[j] = kInfinity;
      }
      Add(lengths_, sums);
    }
    return sums;
  }

  const Distances& distances_;
  const std::vector<const Step*> steps_;
  std::vector<int> left_;
  Stop& stop_;
  std::vector<double> lengths_;
};

}  // namespace

std::vector<int> ClientOrder(std::span<const Step> run, const Distances& distances, Stop& stop) {
  const int64_t steps = run.size();
  const int clients = run[0].clients.size();
  std::vector<int64_t> counts(clients, steps);
  std::vector<int64_t> step_sums(clients, steps * (steps - 1) / 2);
  for (int t = 0; t < steps; ++t) {
    for (const uint32_t client : run[t].absent_clients) {
      --counts[client];
      step_sums[client] -= t;
    }
  }
  // An era is half as long as the mean stay.
  const int64_t present = clients - std::ranges::count(counts, 0);
  const int64_t stay = std::reduce(counts.begin(), counts.end()) / std::max<int64_t>(present, 1);
  const int64_t era = std::max(stay / 2, steps / kMostEras) + 1;
  std::vector<std::vector<int>> by_era(steps / era + 1);
  for (int j = 0; j < clients; ++j) {
    if (counts[j] > 0) by_era[step_sums[j] / counts[j] / era].push_back(j);
  }

  std::vector<const Step*> sparse;  // The first with pairs, if any.
  for (const Step& step : run) {
    if (step.pairs && sparse.empty()) sparse.push_back(&step);
  }
  std::vector<int> order;
  for (int64_t e = 0; e < by_era.size(); ++e) {
    const int64_t first = std::clamp(e * era - era / 2, int64_t{0}, steps - 1);
    const int64_t length = std::min(2 * era, steps - first);
    std::vector<const Step*> sample(std::min<size_t>(length, kMostSampledSteps));
    for (size_t i = 0; i < sample.size(); ++i)
      sample[i] = &run[first + (2 * i + 1) * length / (2 * sample.size())];
    if (sparse.empty()) {
      Walk(distances, std::move(sample), std::move(by_era[e]), stop).AppendTo(order);
      continue;
    }
    std::erase_if(sample, [](const Step* step) { return !step->pairs; });
    SortByPairs(sample.empty() ? sparse : sample, by_era[e], stop);
    order.insert(order.end(), by_era[e].begin(), by_era[e].end());
  }
  return order;
}

}  // namespace relocus
