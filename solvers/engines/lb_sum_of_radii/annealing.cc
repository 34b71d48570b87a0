#include "solvers/engines/lb_sum_of_radii/annealing.h"

#include <algorithm>
#include <cmath>

#include "solvers/base/uniform.h"

namespace relocus::lb_sum_of_radii {
namespace {

using minimums::Ball;

constexpr int kNearSites = 8;
// The search cools over this many moves, and then starts again from the best cover.
constexpr int kCycle = 2000;
// The first temperature, as a part of the cost.
constexpr double kHeat = 0.02;
constexpr double kOverspend = 1.3;

}  // namespace

Annealing::Annealing(const minimums::Balls& balls, const LowerBounded& problem, uint64_t seed,
                     Stop& stop)
    : balls_(balls),
      problem_(problem),
      stop_(stop),
      random_(seed),
      sizes_(balls.site_count()),
      wanted_(balls.site_count()),
      counts_(balls.places().size()),
      excess_(int64_t{balls.places().client_count()} - problem.max_outliers),
      near_(balls.places().size()) {}

void Annealing::Resize(int site, int size) {
  const std::span<const int> order = balls_.order(site);
  int& now = sizes_[site];
  if (now == 0 && size > 0) open_.push_back(site);
  if (now > 0 && size == 0) std::erase(open_, site);
  work_ += 2 * std::abs(size - now);
  for (; now < size; ++now)
    excess_ -= counts_[order[now]]++ == 0 ? balls_.places().weight(order[now]) : 0;
  for (; now > size; --now)
    excess_ += --counts_[order[now - 1]] == 0 ? balls_.places().weight(order[now - 1]) : 0;
}

void Annealing::Load(const std::vector<Ball>& open) {
  for (const Ball& ball : open) wanted_[ball.site] = true;
  for (const int site : std::vector(open_)) {
    if (!wanted_[site]) Resize(site, 0);
  }
  for (const Ball& ball : open) wanted_[ball.site] = false;
  for (const Ball& ball : open) Resize(ball.site, ball.size);
}

double Annealing::Cost() const {
  double cost = 0;
  for (const int site : open_) cost += balls_.radius({site, sizes_[site]});
  return cost;
}

// The sites with the smallest allowed balls that hold the place.
const std::vector<int>& Annealing::SitesNear(int place) {
  if (!near_[place].empty()) return near_[place];
  std::vector<double> row;
  std::vector<std::pair<double, int>> sites;
  work_ += 20 * balls_.places().ForEachSite(place, row, [&](int site, double distance) {
    if (balls_.usable(site))
      sites.emplace_back(std::max(distance, balls_.radius({site, balls_.least(site)})), site);
  });
  const size_t count = std::min<size_t>(sites.size(), kNearSites);
  std::partial_sort(sites.begin(), sites.begin() + count, sites.end());
  for (size_t i = 0; i < count; ++i) near_[place].push_back(sites[i].second);

  return near_[place];
}

void Annealing::Disturb() {
  const auto propose = [&](int place) {
    std::ranges::copy(SitesNear(place), std::back_inserter(candidates_));
  };
  for (int changes = 1 + random_() % 2 + random_() % 8 / 7; changes > 0 && !open_.empty();
       --changes) {
    const int site = AnyOf(open_, random_);
    const std::span<const int> order = balls_.order(site);
    const double radius = balls_.radius({site, sizes_[site]});
    const double small = std::pow(Uniform(random_), 3);
    switch (random_() % 4) {
      case 0:  // Remove it, and let sites near its centre compete.
        propose(order[0]);
        propose(order[small * sizes_[site]]);
        Resize(site, 0);
        break;
      case 1:
        Resize(site, std::max(balls_.Below(site, radius * (1 - small)).size, balls_.least(site)));
        break;
      case 2:
        Resize(site, balls_
                         .Within(site, balls_.distances(
                                           site)[std::min<size_t>(sizes_[site], order.size() - 1)] *
                                           (1 + small))
                         .size);
        break;
      default: {  // Add a ball near its rim, or beyond.
        const int rank =
            std::min<int>(sizes_[site] * (1 - small) + random_() % 16, order.size() - 1);
        const int other = AnyOf(SitesNear(order[rank]), random_);
        if (sizes_[other] == 0 && open_.size() >= problem_.k) Resize(AnyOf(open_, random_), 0);
        Resize(other,
               std::max({sizes_[other], balls_.least(other),
                         balls_.Within(other, radius * std::pow(Uniform(random_), 2)).size}));
      }
    }
  }
}

// Keeps making the change that covers most for its cost. False if the budget does not suffice.
bool Annealing::Repair(double budget) {
  std::vector<int> missed;
  std::vector<int> sites;
  while (excess_ > 0) {
    stop_.Check();
    sites = open_;
    if (open_.size() < problem_.k) {
      sites.insert(sites.end(), candidates_.begin(), candidates_.end());
      missed.clear();
      for (int place = 0; place < counts_.size(); ++place) {
        if (counts_[place] == 0) missed.push_back(place);
      }
      for (int draw = 0; draw < 2; ++draw)
        std::ranges::copy(SitesNear(AnyOf(missed, random_)), std::back_inserter(sites));
      sites.push_back(random_() % sizes_.size());
      std::ranges::sort(sites);
      sites.erase(std::unique(sites.begin(), sites.end()), sites.end());
    }
    // A higher power favours few large changes over many small ones.
    const int power = random_() % 3;
    const double spare = budget - Cost();
    double least = kInfinity;
    Ball chosen;
    for (const int site : sites) {
      if (!balls_.usable(site)) continue;
      const std::span<const int> order = balls_.order(site);
      const std::span<const double> distances = balls_.distances(site);
      const double radius = balls_.radius({site, sizes_[site]});
      const double smallest = distances[balls_.least(site) - 1];
      int64_t gain = 0;
      int i = sizes_[site];
      for (; i < order.size() && gain < excess_ && distances[i] - radius <= std::min(spare, least);
           ++i) {
        if (counts_[order[i]] > 0) continue;
        gain += balls_.places().weight(order[i]);
        const double part = std::min(1.0 * gain / excess_, 1.0);
        const double square = part * part;
        const double rate =
            (std::max(distances[i], smallest) - radius) / (power == 0   ? part
                                                           : power == 1 ? square
                                                                        : square * square * square);
        if (rate < least) std::tie(least, chosen) = std::pair(rate, Ball{site, i + 1});
      }
      work_ += 2 * (i - sizes_[site]) + 5 * std::min<int64_t>(gain, i) + 30;
    }
    work_ += counts_.size();
    if (chosen.size == 0) return false;
    Resize(chosen.site, std::max(balls_.Within(chosen.site, balls_.radius(chosen)).size,
                                 balls_.least(chosen.site)));
  }
  return true;
}

// First gives up what others cover too, and then spends the outliers where each saves most.
void Annealing::Trim() {
  std::vector<int> sites = open_;
  Shuffle(sites, random_);
  for (int round = 1;; ++round) {
    if (round % 16 == 0) stop_.Check();
    double most = 0;
    std::optional<Ball> chosen;
    for (const int site : sites) {
      const std::span<const int> order = balls_.order(site);
      const int before = sizes_[site];
      int64_t lost = 0;
      int size = before - 1;
      for (; size >= 0; --size) {
        if (counts_[order[size]] == 1 && (lost += balls_.places().weight(order[size])) > -excess_)
          break;
        if (size > 0 && !balls_.Allowed({site, size})) continue;
        if (lost == 0) {
          Resize(site, size);
        } else if (const double rate =
                       (balls_.radius({site, sizes_[site]}) - balls_.radius({site, size})) / lost;
                   rate > most) {
          std::tie(most, chosen) = std::pair(rate, Ball{site, size});
        }
      }
      work_ += 6 * (before - size) + 10;
    }
    if (!chosen) return;
    // Later balls may have given up places that it was to leave to them.
    const int before = sizes_[chosen->site];
    Resize(chosen->site, chosen->size);
    if (excess_ > 0) Resize(chosen->site, before);
  }
}

// Grows balls that depend on too few clients.
bool Annealing::MeetMinimums(double budget) {
  for (std::vector<Ball> open; Cost() <= budget; open.clear()) {
    stop_.Check();
    for (const int site : open_) {
      open.push_back({site, sizes_[site]});
      work_ += 6 * sizes_[site] + 1000;
    }
    const std::vector<minimums::Shortage> shortages =
        FindShortages(balls_.places(), ClaimsOf(balls_, open));
    if (shortages.empty()) return true;
    for (const minimums::Shortage& shortage : shortages) {
      int64_t lacking = -shortage.clients;
      for (const int claim : shortage.claims) lacking += shortage.Need(balls_, open[claim]);
      double least = kInfinity;
      Ball chosen;
      for (const int claim : shortage.claims) {
        const std::span<const int> order = balls_.order(open[claim].site);
        const int64_t wanted = std::min(lacking, shortage.Need(balls_, open[claim]));
        Ball grown = open[claim];
        int64_t gain = 0;
        for (; grown.size < order.size() && gain < wanted; ++grown.size)
          gain +=
              shortage.inside[order[grown.size]] ? 0 : balls_.places().weight(order[grown.size]);
        const double rate =
            gain > 0 ? (balls_.radius(grown) - balls_.radius(open[claim])) / std::min(gain, wanted)
                     : kInfinity;
        if (rate < least) std::tie(least, chosen) = std::pair(rate, grown);
      }
      if (chosen.size == 0) return false;
      Resize(chosen.site, balls_.Within(chosen.site, balls_.radius(chosen)).size);
    }
  }
  return false;
}

void Annealing::Finish(double budget) {
  work_ += 1000;
  // Trimming may win back part of what the repair spends.
  const bool covered = Repair(budget * kOverspend);
  candidates_.clear();
  if (!covered) return;
  Trim();
  if (MeetMinimums(budget)) Keep();
}

void Annealing::Keep() {
  current_ = {{}, Cost()};
  for (const int site : open_) current_.balls.push_back({site, sizes_[site]});
  if (current_.cost < best_.cost) best_ = current_;
}

void Annealing::LoadShares(const std::vector<Ball>& shares, double threshold) {
  Load({});
  for (const Ball& ball : shares) {
    if (ball.share >= threshold && (sizes_[ball.site] > 0 || open_.size() < problem_.k))
      Resize(ball.site, std::max(ball.size, sizes_[ball.site]));
  }
}

void Annealing::Round(std::vector<Ball> shares) {
  std::ranges::stable_sort(shares, std::greater<>(), &Ball::share);
  for (const double threshold : {0.5, 0.5 * Uniform(random_)}) {
    LoadShares(shares, threshold);
    for (const Ball& ball : shares) candidates_.push_back(ball.site);
    Finish(best_.cost);
  }
}

void Annealing::TakeWhole(const std::vector<Ball>& shares) {
  LoadShares(shares, 0.5);
  if (excess_ <= 0 && MeetMinimums(best_.cost)) Keep();
}

void Annealing::Run(int64_t work) {
  for (const int64_t end = work_ + work; work_ < end;) {
    stop_.Check();
    const double cooled = static_cast<double>(++moves_ % kCycle) / kCycle;
    if (cooled == 0) current_ = best_;
    Load(current_.balls);
    Disturb();
    Finish(current_.cost * (1 + kHeat * (1 - cooled) * (1 - cooled) * Exponential(1, random_)));
  }
}

}  // namespace relocus::lb_sum_of_radii
