#pragma once

#include <cstdint>
#include <queue>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "solvers/model/solution.h"
#include "solvers/space/distances.h"

namespace relocus {

// The clients of a step, merged where they stand at one point. Counts stand for demands.
class Places {
 public:
  // The arguments must outlive it.
  Places(const Step& step, const Distances& distances);

  int size() const { return clients_.size(); }
  int site_count() const { return step_.sites().size(); }
  int client_count() const { return place_of_.size(); }
  int weight(int place) const { return weights_[place]; }  // Its number of clients.
  int client(int place) const { return clients_[place]; }  // The first of them.
  int place_of(int client) const { return place_of_[client]; }

  // The distances from all places to a site, and from a place to all sites.
  void ToSite(int site, std::vector<double>& out) const {
    ServiceTable(distances_, step_, {&site, 1}, clients_, out);
  }
  void FromPlace(int place, std::vector<double>& out) const;

  // Null unless the step has pairs. Then each client is a place of the same number.
  const Pairs* pairs() const { return step_.pairs.get(); }
  // These call visit(other, distance), in rising order, for at least all that have a way to the
  // site, or from the place. They return for how many, and may use `spare`.
  template <typename Visit>
  size_t ForEachPlace(int site, std::vector<double>& spare, const Visit& visit) const {
    if (pairs() != nullptr) return VisitWays(pairs()->OfSite(site), visit);
    ToSite(site, spare);
    return VisitRow(spare, visit);
  }
  template <typename Visit>
  size_t ForEachSite(int place, std::vector<double>& spare, const Visit& visit) const {
    if (pairs() != nullptr) return VisitWays(pairs()->OfClient(place), visit);
    FromPlace(place, spare);
    return VisitRow(spare, visit);
  }

 private:
  template <typename Visit>
  static size_t VisitWays(const Ways& ways, const Visit& visit) {
    for (size_t w = 0; w < ways.size(); ++w) visit(ways.ends[w], ways.distances[w]);
    return ways.size();
  }
  template <typename Visit>
  static size_t VisitRow(std::span<const double> row, const Visit& visit) {
    for (int i = 0; i < row.size(); ++i) visit(i, row[i]);
    return row.size();
  }

  const Step& step_;
  const Distances& distances_;
  std::vector<int> clients_;
  std::vector<int> weights_;
  std::vector<int> place_of_;
};

// The nearest of some sites to each place. Of equals, the one that was added first.
struct Nearest {
  std::vector<double> distances;
  std::vector<int> labels;  // -1 where there is no way.

  explicit Nearest(int places = 0) : distances(places, kInfinity), labels(places, -1) {}

  void Add(int place, double distance, int label) {
    if (distance >= distances[place]) return;
    distances[place] = distance;
    labels[place] = label;
  }
  void Add(std::span<const double> to_site, int label);
  // Returns how many places it looked at. May use `spare`.
  size_t Add(const Places& places, int site, int label, std::vector<double>& spare);
  // The place that sets the radius once the farthest `outliers` clients are ignored, or -1 if that
  // leaves nobody.
  int Farthest(const Places& places, int64_t outliers) const;
  double Radius(const Places& places, int64_t outliers) const {
    const int place = Farthest(places, outliers);
    return place < 0 ? 0 : distances[place];
  }
};

// Answers Nearest::Farthest again and again while sites are added. With pairs, where a site changes
// few places, it keeps them in a heap.
class FarthestPlace {
 public:
  // The arguments must outlive it.
  FarthestPlace(const Places& places, const Nearest& nearest, int64_t outliers);

  int Find();

 private:
  const Places& places_;
  const Nearest& nearest_;
  const int64_t outliers_;
  // Of a distance that may have fallen since, and minus a place.
  std::priority_queue<std::pair<double, int>> heap_;
};

// Labelled by site.
Nearest NearestOf(const Places& places, const std::vector<int>& sites, Stop& stop);

// For each client of the step, among the plan's facilities on duty, and labelled by their number.
Nearest NearestFacilities(const Distances& distances, const Step& step, const StepSolution& plan,
                          Stop& stop);

// Gives each client of the plan its nearest facility on duty. Where the problem has a radius, one
// that is farther than that gets none.
void AssignNearest(const Instance& instance, const Distances& distances, Solution& plan,
                   Stop& stop);

// For each of these clients of the step: how many of the plan's facilities on duty are within
// `radius`.
std::vector<int> CountInReach(const Distances& distances, const Step& step,
                              const StepSolution& plan, double radius,
                              std::span<const int> clients);

// Keeps adding the usable site nearest to the place that sets the radius, up to k and as long as
// that helps. It needs no table.
std::vector<int> FarthestFirst(const Places& places, size_t k, int64_t outliers,
                               absl::FunctionRef<bool(int site)> usable, Nearest& nearest,
                               Stop& stop);

}  // namespace relocus
