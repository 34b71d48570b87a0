#include "solvers/space/places.h"

#include <algorithm>
#include <numeric>

#include "absl/container/flat_hash_map.h"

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
  if (step_.distances.empty())
    return distances_.Table({&step_.clients[j], 1}, step_.sites(), out.data());
  std::copy_n(&step_.distances[j * out.size()], out.size(), out.begin());
}

void Nearest::Add(std::span<const double> to_site, int label) {
  for (size_t place = 0; place < to_site.size(); ++place) {
    if (to_site[place] >= distances[place]) continue;
    distances[place] = to_site[place];
    labels[place] = label;
  }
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
    ServiceTable(distances, step, {&site, 1}, clients, row);
    nearest.Add(row, f);
  }
  return nearest;
}

std::vector<int> FarthestFirst(const Places& places, size_t k, int64_t outliers,
                               absl::FunctionRef<bool(int site)> usable, Nearest& nearest,
                               Stop& stop) {
  std::vector<int> sites;
  for (std::vector<double> row; sites.size() < k;) {
    stop.Check();
    const int place = nearest.Farthest(places, outliers);
    places.FromPlace(place, row);
    for (int site = 0; site < row.size(); ++site) {
      if (!usable(site)) row[site] = kInfinity;
    }
    const int site = std::ranges::min_element(row) - row.begin();
    if (row[site] >= nearest.distances[place]) break;
    sites.push_back(site);
    places.ToSite(site, row);
    nearest.Add(row, site);
  }
  return sites;
}

}  // namespace relocus
