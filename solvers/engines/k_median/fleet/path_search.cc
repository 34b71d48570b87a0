#include "solvers/engines/k_median/fleet/path_search.h"

#include <algorithm>
#include <array>

namespace relocus::k_median {
namespace {

// A search ends long before this, unless rounding errors make it go round in circles.
constexpr int kMostPasses = 40;
// Among more candidates than this a walk is a beam search, of this width.
constexpr size_t kMostCandidates = 300;
constexpr size_t kBeamWidth = 16;

int Cheapest(const std::vector<double>& labels) {
  return std::ranges::min_element(labels) - labels.begin();
}

// Takes one facility's path out, and puts the best path back, by dynamic programming. The facility
// keeps its steps off duty, and in a cycle its successor.
class PathSearch {
 public:
  // `plan` holds candidates, and `layers` its facilities. `successors` is empty unless the network
  // is cyclic.
  PathSearch(const CandidateSites& candidates, LayerGains layers, Plan& plan,
             const std::vector<int>& successors);

  // Whether the path changed.
  bool Reroute(int f);

 private:
  // Sets `service_` for the facility. Returns what a path must cost less than to be an improvement.
  double TakeOut();
  // Sets `labels_` to the least cost of a path up to each candidate, given that of getting to the
  // first layer.
  void Walk(std::vector<double> start);
  // Keeps the least labels of the layer, and those of the candidates round the facility.
  void Thin(int t);
  // The path of the last walk that ends at `site`.
  std::vector<int> Backtrack(int site) const;
  int Predecessor(int t, const std::vector<double>& labels, int site) const;
  // The costs of the moves from a candidate of the last layer to those of the first.
  std::vector<double> WaysBack(int site) const;
  // These give the best path that they find if it costs less than `limit`, and otherwise nothing.
  std::vector<int> OpenPath(double limit);
  std::vector<int> ClosedPath(double limit);

  const CandidateSites& candidates_;
  const LayerGains layers_;
  Plan& plan_;
  const std::vector<int>& successors_;
  const int last_;
  int facility_ = 0;
  // Where its predecessor ends, and its successor starts. kNone without such a move.
  int from_ = kNone;
  int to_ = kNone;
  // By layer and candidate. A layer in which the facility is off duty has a single entry.
  std::vector<std::vector<double>> service_;
  std::vector<std::vector<double>> labels_;
};

PathSearch::PathSearch(const CandidateSites& candidates, LayerGains layers, Plan& plan,
                       const std::vector<int>& successors)
    : candidates_(candidates),
      layers_(layers),
      plan_(plan),
      successors_(successors),
      last_(plan.size() - 1),
      service_(plan.size()),
      labels_(plan.size()) {}

double PathSearch::TakeOut() {
  const int f = facility_;
  double moves = 0;
  double losses = 0;
  for (int t = 0; t <= last_; ++t) {
    if (t % 16 == 0) candidates_.network().stop().Check();
    std::vector<double>& service = service_[t];
    service.assign(1, 0);
    if (plan_[t][f] == kNone) continue;
    service = layers_(t).gains();
    for (double& cost : service) cost = -cost;
    losses += layers_(t).Without(plan_[t][f], service);
    if (t > 0) moves += candidates_.moves(t - 1).Cost(plan_[t - 1][f], plan_[t][f]);
  }
  from_ = to_ = kNone;
  if (!successors_.empty()) {
    if (plan_[0][f] != kNone)
      from_ = plan_[last_][std::ranges::find(successors_, f) - successors_.begin()];
    if (plan_[last_][f] != kNone) to_ = plan_[0][successors_[f]];
    moves += candidates_.moves(last_).Cost(from_, plan_[0][f]);
    if (successors_[f] != f) moves += candidates_.moves(last_).Cost(plan_[last_][f], to_);
  }
  return moves - losses - kNoise * (moves + losses);
}

void PathSearch::Walk(std::vector<double> start) {
  labels_[0] = std::move(start);
  for (int t = 0; t <= last_; ++t) {
    if (t % 16 == 0) candidates_.network().stop().Check();
    std::vector<double>& labels = labels_[t];
    labels.resize(service_[t].size());
    if (t > 0 && (plan_[t - 1][facility_] == kNone || plan_[t][facility_] == kNone)) {
      std::ranges::fill(labels, std::ranges::min(labels_[t - 1]));
    } else if (t > 0) {
      if (labels_[t - 1].size() > kMostCandidates) Thin(t - 1);
      candidates_.moves(t - 1).blocks().Relax(labels_[t - 1], {&plan_[t - 1][facility_], 1},
                                              labels);
    }
    for (size_t i = 0; i < labels.size(); ++i) labels[i] += service_[t][i];
  }
}

void PathSearch::Thin(int t) {
  std::vector<double>& labels = labels_[t];
  const double own = labels[plan_[t][facility_]];
  std::array<double, kBeamWidth> least;
  least.fill(own);
  for (const double label : labels) {
    if (label >= least[0]) continue;
    std::ranges::pop_heap(least);
    least.back() = label;
    std::ranges::push_heap(least);
  }
  const double widest = least[0];
  const double* const gains = layers_(t).gains().data();
  const double* const service = service_[t].data();
  for (size_t i = 0; i < labels.size(); ++i) {
    if (labels[i] >= widest && service[i] == -gains[i]) labels[i] = kInfinity;
  }
  labels[plan_[t][facility_]] = own;
}

int PathSearch::Predecessor(int t, const std::vector<double>& labels, int site) const {
  int best = plan_[t][facility_];
  if (best == kNone) return kNone;
  const MoveTable& moves = candidates_.moves(t);
  double least = labels[best] + moves.Cost(best, site);
  for (int a = 0; a < labels.size(); ++a) {
    if (labels[a] >= least) continue;
    if (const double length = labels[a] + moves.Cost(a, site); length < least) {
      least = length;
      best = a;
    }
  }
  return best;
}

std::vector<int> PathSearch::Backtrack(int site) const {
  std::vector<int> path(last_ + 1, plan_[last_][facility_] == kNone ? kNone : site);
  for (int t = last_ - 1; t >= 0; --t) path[t] = Predecessor(t, labels_[t], path[t + 1]);
  return path;
}

std::vector<double> PathSearch::WaysBack(int site) const {
  std::vector<float> spare;
  const float* const costs = candidates_.moves(last_).Row(site, spare);
  return {costs, costs + service_[0].size()};
}

std::vector<int> PathSearch::OpenPath(double limit) {
  std::vector<double> start =
      from_ == kNone ? std::vector<double>(service_[0].size()) : WaysBack(from_);
  if (candidates_.network().has_origins()) {
    std::ranges::fill(start, kInfinity);
    start[facility_] = 0;
  }
  Walk(std::move(start));
  std::vector<double>& ends = labels_[last_];
  for (int i = 0; i < ends.size() && to_ != kNone; ++i)
    ends[i] += candidates_.moves(last_).Cost(i, to_);
  const int site = Cheapest(ends);
  return ends[site] < limit ? Backtrack(site) : std::vector<int>();
}

// To try every end would take a walk for each. This tries the present one, and the one that the
// best path of two laps passes in its middle.
std::vector<int> PathSearch::ClosedPath(double limit) {
  Walk(std::vector<double>(service_[0].size()));
  const std::vector<double> lap = labels_[last_];
  if (std::ranges::min(lap) >= limit) return {};
  std::vector<double> start(service_[0].size());
  candidates_.moves(last_).blocks().Relax(lap, {&from_, 1}, start);
  Walk(std::move(start));
  const int middle = Predecessor(last_, lap, Backtrack(Cheapest(labels_[last_]))[0]);
  for (const int site : {middle, from_}) {
    Walk(WaysBack(site));
    if (labels_[last_][site] < limit) return Backtrack(site);
    if (middle == from_) break;
  }
  return {};
}

bool PathSearch::Reroute(int f) {
  facility_ = f;
  const double limit = TakeOut();
  const std::vector<int> path =
      from_ != kNone && successors_[f] == f ? ClosedPath(limit) : OpenPath(limit);
  bool changed = false;
  for (int t = path.size() - 1; t >= 0; --t) {
    if (path[t] == plan_[t][f]) continue;
    layers_(t).Close(plan_[t][f]);
    layers_(t).Open(plan_[t][f] = path[t]);
    changed = true;
  }
  return changed;
}

}  // namespace

void ImprovePaths(const CandidateSites& candidates, LayerGains layers,
                  absl::FunctionRef<bool()> change_costs, Plan& plan) {
  const Network& network = candidates.network();
  candidates.ToSites(plan);
  std::vector<int> successors = WayBack(network, plan);
  candidates.ToCandidates(plan);
  PathSearch search(candidates, layers, plan, successors);
  for (int pass = 0; pass < kMostPasses; ++pass) {
    bool improved = false;
    for (int f = 0; f < network.k(); ++f) improved |= search.Reroute(f);
    if (change_costs()) continue;
    if (!improved) break;
    successors = candidates.Match(plan);
  }
}

}  // namespace relocus::k_median
