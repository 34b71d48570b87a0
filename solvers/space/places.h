#pragma once

#include <cstdint>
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

 private:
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

  void Add(std::span<const double> to_site, int label);
  // The place that sets the radius once the farthest `outliers` clients are ignored, or -1 if that
  // leaves nobody.
  int Farthest(const Places& places, int64_t outliers) const;
  double Radius(const Places& places, int64_t outliers) const {
    const int place = Farthest(places, outliers);
    return place < 0 ? 0 : distances[place];
  }
};

// For each client of the step, among the plan's facilities on duty, and labelled by their number.
Nearest NearestFacilities(const Distances& distances, const Step& step, const StepSolution& plan,
                          Stop& stop);

// Keeps adding the usable site nearest to the place that sets the radius, up to k and as long as
// that helps. It needs no table.
std::vector<int> FarthestFirst(const Places& places, size_t k, int64_t outliers,
                               absl::FunctionRef<bool(int site)> usable, Nearest& nearest,
                               Stop& stop);

}  // namespace relocus
