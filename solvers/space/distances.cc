#include "solvers/space/distances.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "absl/container/fixed_array.h"

namespace relocus {

void Distances::Service(Points sites, Points clients, double* out) const {
  if (traits_.symmetric || traits_.facilities_travel) return Table(sites, clients, out);
  if (clients.size() == 1) return Table(clients, sites, out);
  for (size_t i = 0; i < sites.size(); ++i)
    Table(clients, sites.subspan(i, 1), &out[i * clients.size()]);
}

std::vector<double> DistancesToSite(const Distances& distances, const Step& step, int site) {
  std::vector<double> row(step.clients.size(), kInfinity);
  if (step.pairs) {
    const Ways ways = step.pairs->OfSite(site);
    for (size_t w = 0; w < ways.size(); ++w) row[ways.ends[w]] = ways.distances[w];
    return row;
  }
  std::vector<int> clients(row.size());
  std::iota(clients.begin(), clients.end(), 0);
  ServiceTable(distances, step, {&site, 1}, clients, row);
  return row;
}

std::vector<double> WholeServiceTable(const Distances& distances, const Step& step) {
  std::vector<int> positions(std::max(step.sites().size(), step.clients.size()));
  std::iota(positions.begin(), positions.end(), 0);
  std::vector<double> table;
  ServiceTable(distances, step, {positions.data(), step.sites().size()},
               {positions.data(), step.clients.size()}, table);
  return table;
}

SpaceTraits TraitsOfTable(std::span<const double> distances) {
  SpaceTraits traits{.symmetric = false, .integral = true, .stored = true};
  for (const double distance : distances) {
    if (distance == kInfinity) {
      traits.connected = false;
    } else {
      traits.longest = std::max(traits.longest, distance);
      traits.integral = traits.integral && distance == std::floor(distance);
    }
  }
  return traits;
}

SpaceTraits TraitsOf(const Distances& distances, const Step& step) {
  if (!step.has_table()) return distances.traits();
  if (!step.pairs) return TraitsOfTable(step.distances);
  SpaceTraits traits = TraitsOfTable(step.pairs->distances());
  traits.connected = step.pairs->size() == step.clients.size() * step.sites().size();
  return traits;
}

void ServiceTable(const Distances& distances, const Step& step, std::span<const int> sites,
                  std::span<const int> clients, std::vector<double>& out) {
  out.resize(sites.size() * clients.size());
  ServiceTable(distances, step, sites, clients, out.data());
}

void ServiceTable(const Distances& distances, const Step& step, std::span<const int> sites,
                  std::span<const int> clients, double* out) {
  const size_t width = clients.size();
  if (sites.empty() || width == 0) return;
  const Points site_points = step.sites();
  if (step.pairs) {
    for (size_t j = 0; j < width; ++j) {
      for (size_t i = 0; i < sites.size(); ++i)
        out[i * width + j] = step.pairs->Between(clients[j], sites[i]);
    }
    return;
  }
  if (!step.distances.empty()) {
    for (size_t j = 0; j < width; ++j) {
      const double* row = &step.distances[clients[j] * site_points.size()];
      for (size_t i = 0; i < sites.size(); ++i) out[i * width + j] = row[sites[i]];
    }
    return;
  }
  // Indexing the array itself would ask each time whether it is on the heap.
  absl::FixedArray<Point, 2048> space(sites.size() + width);
  const std::span<Point> points = space;
  for (size_t i = 0; i < sites.size(); ++i) points[i] = site_points[sites[i]];
  for (size_t j = 0; j < width; ++j) points[sites.size() + j] = step.clients[clients[j]];
  distances.Service(Points(points).first(sites.size()), Points(points).last(width), out);
}

}  // namespace relocus
