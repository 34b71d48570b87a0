#include "solvers/papers/swap_search/swap_search.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solvers/check/ways.h"
#include "solvers/engines/k_median/k_median.h"
#include "solvers/math/matching.h"
#include "solvers/model/problem.h"
#include "solvers/papers/shared/factor.h"
#include "solvers/space/places.h"

namespace relocus::papers::swap_search {
namespace {

// Sites times clients and facilities: the size of its tables.
constexpr int64_t kMostEntries = 50'000'000;
constexpr int kMostFacilities = 2000;
// A swap must gain this share of the cost, which bounds the number of rounds (section 2.4.2).
constexpr double kLeastGain = 1e-7;
// For single swaps, and so for larger ones. No number is known for those.
constexpr double kFactor = 499;

class SwapSearch {
 public:
  explicit SwapSearch(const SolveContext& context)
      : context_(context),
        step_(context.instance.steps[0]),
        fleet_(FleetOf(context.instance.problem).value()),
        site_count_(step_.sites().size()),
        client_count_(step_.clients.size()),
        moves_(fleet_.k * site_count_) {
    std::vector<int> clients(client_count_);
    std::iota(clients.begin(), clients.end(), 0);
    for (int site = 0; site < site_count_; ++site) {
      context.stop.Check();
      ServiceTable(context.distances, step_, {&site, 1}, clients, lengths_.emplace_back());
    }
    for (int j = 0; j < client_count_; ++j) demands_.push_back(step_.demand(j));
    for (int f = 0; f < fleet_.k; ++f) {
      context.stop.Check();
      const std::span<double> row(&moves_[f * site_count_], site_count_);
      context.distances.Table(fleet_.initial_points.subspan(f, 1), step_.sites(), row.data());
      best_.push_back(std::ranges::min_element(row) - row.begin());
      for (double& cost : row) cost *= fleet_.movement_weight(f);
    }
  }

  void Run() {
    Consider(best_, Service(Nearest(best_), best_[0]));
    bool local_optimum = false;
    RunThen(
        [&] {
          Descend();
          local_optimum = true;
        },
        [&] {
          if (!local_optimum && context_.stop.reason() != StopReason::kGapReached)
            WarnUnfinished(context_, "reached a local optimum");
        });
  }

 private:
  void Descend() {
    Offer();
    k_median::FindWarmStart(context_);
    const int most = std::min<uint32_t>(std::max<uint32_t>(context_.swap_size, 1), fleet_.k);
    if (int64_t{most} * client_count_ > kMostEntries) throw OutOfRoom();
    for (double before = kInfinity; cost_ < before; Offer()) {
      before = cost_;
      std::vector<int> kept = best_;
      // Putting a destination back is allowed, so this covers the smaller swaps too.
      Remove(kept, 0, most);
    }
  }

  std::vector<double> Nearest(const std::vector<int>& sites) const {
    std::vector<double> nearest(client_count_, kInfinity);
    for (const int site : sites) Approach(site, nearest);
    return nearest;
  }

  void Approach(int site, std::vector<double>& nearest) const {
    context_.stop.Check();
    for (int j = 0; j < client_count_; ++j) nearest[j] = std::min(nearest[j], lengths_[site][j]);
  }

  // With one more facility at `site`.
  double Service(const std::vector<double>& nearest, int site) const {
    context_.stop.Check();
    const double* lengths = lengths_[site].data();
    const auto cost = [&](int j) { return demands_[j] * std::min(nearest[j], lengths[j]); };
    double sum = 0;
    int j = 0;
    for (; j + 4 <= client_count_; j += 4)
      sum += (cost(j) + cost(j + 1)) + (cost(j + 2) + cost(j + 3));
    for (; j < client_count_; ++j) sum += cost(j);
    return sum;
  }

  // Takes out `count` more of the destinations from `first` on, in every way.
  void Remove(std::vector<int>& sites, int first, int count) {
    if (count == 0) return Add(sites, 0, Nearest(sites));
    for (int i = first; i + count <= sites.size(); ++i) {
      const int site = sites[i];
      sites.erase(sites.begin() + i);
      Remove(sites, i, count - 1);
      sites.insert(sites.begin() + i, site);
    }
  }

  // Fills up with sites from `first` on, in every way.
  void Add(std::vector<int>& sites, int first, const std::vector<double>& nearest) {
    for (int site = first; site < site_count_; ++site) {
      sites.push_back(site);
      if (sites.size() == fleet_.k) {
        Consider(sites, Service(nearest, site));
      } else {
        std::vector<double> nearer = nearest;
        Approach(site, nearer);
        Add(sites, site, nearer);
      }
      sites.pop_back();
    }
  }

  void Consider(const std::vector<int>& sites, double service) {
    const int k = fleet_.k;
    const double allowance = cost_ * (1 - kLeastGain) - service;
    // No matching costs less than each facility's cheapest move.
    double least = 0;
    for (int f = 0; f < k && least < allowance; ++f) {
      const double* row = &moves_[f * site_count_];
      least += row[std::ranges::min(sites, {}, [&](int site) { return row[site]; })];
    }
    if (least >= allowance) return;
    std::vector<float> costs(k);
    const auto row_of = [&](int f) {
      for (int i = 0; i < k; ++i) costs[i] = std::min(moves_[f * site_count_ + sites[i]], 1e37);
      return costs.data();
    };
    std::vector<int> matched = CheapestMatching(k, row_of, context_.stop);
    double movement = 0;
    for (int f = 0; f < k; ++f) {
      matched[f] = sites[matched[f]];
      movement += moves_[f * site_count_ + matched[f]];
    }
    if (movement >= allowance) return;
    cost_ = service + movement;
    best_ = std::move(matched);
  }

  void Offer() const {
    StepSolution step{{best_.begin(), best_.end()}};
    step.assignment = NearestFacilities(context_.distances, step_, step, context_.stop).labels;
    context_.incumbent.OfferPlan({{std::move(step)}});
    context_.stop.Check();
  }

  const SolveContext& context_;
  const Step& step_;
  const Fleet fleet_;
  const int site_count_;
  const int client_count_;
  std::vector<double> demands_;
  std::vector<std::vector<double>> lengths_;  // By site and client.
  std::vector<double> moves_;                 // Costs, by facility and site.
  std::vector<int> best_;                     // By facility.
  double cost_ = kInfinity;
};

class Plugin final : public Solver {
 public:
  SolverInfo info() const override {
    return {
        "swap-search", "mobile_facility_location",
        "Ahmadian: local search that swaps up to p destinations and matches all facilities afresh",
        /*takes_swap_size=*/true};
  }

  absl::Status Supports(const Instance& instance) const override {
    const Step& step = instance.steps[0];
    const size_t k = FleetOf(instance.problem)->k;
    if (k > kMostFacilities || (step.clients.size() + k) * step.sites().size() > kMostEntries) {
      return absl::UnimplementedError(absl::StrCat(
          "instance.steps[0]: swap-search takes up to ", kMostFacilities, " facilities, and ",
          kMostEntries, " pairs of a site and a client or facility"));
    }
    return RequireWays(instance, "swap-search");
  }

  int64_t EstimateBytes(const Instance& instance) const override {
    return BytesToSolve(instance) + sizeof(double) * SizeOf(instance).pairs;
  }

  void Solve(const SolveContext& context) const override {
    HoldTo(OnAMetric(kFactor, context.instance), "swap-search", context,
           [](const SolveContext& held) { SwapSearch(held).Run(); });
  }
};

}  // namespace

std::shared_ptr<const Solver> SwapSearchSolver() { return std::make_shared<Plugin>(); }

}  // namespace relocus::papers::swap_search
