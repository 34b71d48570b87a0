#include "solvers/space/places.h"

#include <algorithm>
#include <numeric>

#include "absl/container/flat_hash_map.h"
#include "solvers/model/problem.h"

namespace relocus {

Places::Places(const Step& step, const Distances& distances) : step_(step), distances_(distances) {
  absl::flat_hash_map<Point, int> place_at;
  for (int j = 0; j < step.clients.size(); ++j) {
    // With a table of its own, a step's clients may differ at one point.
    const auto [found, added] =
        place_at.try_emplace(step.has_table() ? j : step.clients[j], size());
    if (added) {
      clients_.push_back(j);
      weights_.push_back(0);
    }
    ++weights_[found->second];
    place_of_.push_back(found->second);
  }
}

void Places::FromPlace(int place, std::vector<double>& out) const {
  const size_t j = clients_[place];
  if (step_.pairs) {
    out.assign(site_count(), kInfinity);
    const Ways ways = step_.pairs->OfClient(j);
    for (size_t w = 0; w < ways.size(); ++w) out[ways.ends[w]] = ways.distances[w];
    return;
  }
  out.resize(site_count());
  if (step_.distances.empty()) {
    const Points client(&step_.clients[j], 1);
    return distances_.traits().symmetric ? distances_.Table(client, step_.sites(), out.data())
                                         : distances_.Service(step_.sites(), client, out.data());
  }
  std::copy_n(&step_.distances[j * out.size()], out.size(), out.begin());
}

void Nearest::Add(std::span<const double> to_site, int label) {
  for (size_t place = 0; place < to_site.size(); ++place) Add(place, to_site[place], label);
}

size_t Nearest::Add(const Places& places, int site, int label, std::vector<double>& spare) {
  return places.ForEachPlace(site, spare,
                             [&](int place, double distance) { Add(place, distance, label); });
}

int Nearest::Farthest(const Places& places, int64_t outliers) const {
  if (outliers >= places.client_count()) return -1;
  if (outliers == 0) return std::ranges::max_element(distances) - distances.begin();
  std::vector<int> order(places.size());
  std::iota(order.begin(), order.end(), 0);
  std::partial_sort(
      order.begin(), order.begin() + std::min<int64_t>(outliers + 1, order.size()), order.end(),
      [&](int a, int b) { return std::pair(distances[a], b) > std::pair(distances[b], a); });
  return *std::ranges::find_if(order,
                               [&](int place) { return (outliers -= places.weight(place)) < 0; });
}

FarthestPlace::FarthestPlace(const Places& places, const Nearest& nearest, int64_t outliers)
    : places_(places), nearest_(nearest), outliers_(outliers) {
  for (int place = 0; place < places.size() && places.pairs() != nullptr; ++place)
    heap_.emplace(nearest.distances[place], -place);
}

int FarthestPlace::Find() {
  if (outliers_ >= std::ssize(heap_)) return nearest_.Farthest(places_, outliers_);
  std::vector<std::pair<double, int>> farthest;
  while (std::ssize(farthest) <= outliers_) {
    const auto [known, minus] = heap_.top();
    heap_.pop();
    if (known == nearest_.distances[-minus]) {
      farthest.emplace_back(known, minus);
    } else {
      heap_.emplace(nearest_.distances[-minus], minus);
    }
  }
  for (const auto& entry : farthest) heap_.push(entry);
  return -farthest.back().second;
}

Nearest NearestOf(const Places& places, const std::vector<int>& sites, Stop& stop) {
  Nearest nearest(places.size());
  std::vector<double> row;
  for (const int site : sites) {
    stop.Check();
    nearest.Add(places, site, site, row);
  }
  return nearest;
}

Nearest NearestFacilities(const Distances& distances, const Step& step, const StepSolution& plan,
                          Stop& stop) {
  std::vector<int> clients(step.clients.size());
  std::iota(clients.begin(), clients.end(), 0);
  Nearest nearest(clients.size());
  std::vector<double> row;
  for (int f = 0; f < plan.facilities.size(); ++f) {
    if (!plan.works(f)) continue;
    stop.Check();
    const int site = plan.facilities[f];
    if (step.pairs) {
      const Ways ways = step.pairs->OfSite(site);
      for (size_t w = 0; w < ways.size(); ++w) nearest.Add(ways.ends[w], ways.distances[w], f);
      continue;
    }
    ServiceTable(distances, step, {&site, 1}, clients, row);
    nearest.Add(row, f);
  }
  return nearest;
}

void AssignNearest(const Instance& instance, const Distances& distances, Solution& plan,
                   Stop& stop) {
  const double radius = RadiusOf(instance.problem).value_or(kInfinity);
  for (size_t t = 0; t < plan.steps.size(); ++t) {
    Nearest nearest = NearestFacilities(distances, instance.steps[t], plan.steps[t], stop);
    for (size_t j = 0; j < nearest.labels.size(); ++j) {
      if (nearest.distances[j] > radius) nearest.labels[j] = kOutlier;
    }
    plan.steps[t].assignment = std::move(nearest.labels);
  }
}

std::vector<int> CountInReach(const Distances& distances, const Step& step,
                              const StepSolution& plan, double radius,
                              std::span<const int> clients) {
  std::vector<int> standing(step.sites().size());
  for (int f = 0; f < plan.facilities.size(); ++f)
    standing[plan.facilities[f]] += plan.works(f) ? 1 : 0;
  std::vector<int> counts(clients.size());
  if (step.pairs) {
    for (size_t c = 0; c < clients.size(); ++c) {
      const Ways ways = step.pairs->OfClient(clients[c]);
      for (size_t w = 0; w < ways.size(); ++w)
        counts[c] += ways.distances[w] <= radius ? standing[ways.ends[w]] : 0;
    }
    return counts;
  }
  std::vector<double> row;
  for (int site = 0; site < standing.size(); ++site) {
    if (standing[site] == 0) continue;
    ServiceTable(distances, step, {&site, 1}, clients, row);
    for (size_t c = 0; c < row.size(); ++c) counts[c] += row[c] <= radius ? standing[site] : 0;
  }
  return counts;
}

std::vector<int> FarthestFirst(const Places& places, size_t k, int64_t outliers,
                               absl::FunctionRef<bool(int site)> usable, Nearest& nearest,
                               Stop& stop) {
  std::vector<int> sites;
  FarthestPlace farthest(places, nearest, outliers);
  for (std::vector<double> row; sites.size() < k;) {
    stop.Check();
    const int place = farthest.Find();
    std::pair<double, int> best = {nearest.distances[place], kNone};
    places.ForEachSite(place, row, [&](int site, double distance) {
      if (distance < best.first && usable(site)) best = {distance, site};
    });
    if (best.second == kNone) break;
    sites.push_back(best.second);
    nearest.Add(places, best.second, best.second, row);
  }
  return sites;
}

}  // namespace relocus
