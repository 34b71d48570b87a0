#pragma once

#include <memory>
#include <span>
#include <vector>

#include "solvers/base/stop.h"
#include "solvers/model/instance.h"

namespace relocus {

// What an algorithm may assume about a space.
struct SpaceTraits {
  bool symmetric = true;
  // d(a, c) <= d(a, b) + d(b, c) + triangle_slack, up to the last digits of a double.
  // 0 in a metric and on one-way roads; infinite where nothing is known.
  double triangle_slack = kInfinity;
  bool connected = true;           // No distance is infinite.
  bool integral = false;           // Every finite distance is a whole number.
  bool stored = false;             // A distance to a site is a look-up, so pruning does not pay.
  double longest = 0;              // No finite distance is longer.
  bool facilities_travel = false;  // Service runs from the site to the client.
};

// The distances of one instance's space, computed on demand. Thread-safe.
class Distances {
 public:
  virtual ~Distances() = default;

  const SpaceTraits& traits() const { return traits_; }

  // Sets out[a * to.size() + b] to the distance from from[a] to to[b]. The points must be clients,
  // sites or initial points of the instance. Throws Interrupted if a long call is told to stop.
  virtual void Table(Points from, Points to, double* out) const = 0;

  // Likewise out[i * clients.size() + j], for the way that service runs between sites[i] and
  // clients[j].
  virtual void Service(Points sites, Points clients, double* out) const;

  double Between(Point from, Point to) const {
    double distance = 0;
    Table({&from, 1}, {&to, 1}, &distance);
    return distance;
  }

 protected:
  explicit Distances(const SpaceTraits& traits) : traits_(traits) {}

 private:
  SpaceTraits traits_;
};

// Makes out[i * clients.size() + j] the service distance of client clients[j] and site sites[i],
// both given as positions in `step`. It takes the step's own table where there is one.
void ServiceTable(const Distances& distances, const Step& step, std::span<const int> sites,
                  std::span<const int> clients, std::vector<double>& out);

// The same, into room that is there.
void ServiceTable(const Distances& distances, const Step& step, std::span<const int> sites,
                  std::span<const int> clients, double* out);

// The same for one site and all clients.
std::vector<double> DistancesToSite(const Distances& distances, const Step& step, int site);

// The same for all sites and clients of the step.
std::vector<double> WholeServiceTable(const Distances& distances, const Step& step);

// Those of the step's own table, or else of the space.
SpaceTraits TraitsOf(const Distances& distances, const Step& step);

// The traits of a table of distances about which nothing else is known.
SpaceTraits TraitsOfTable(std::span<const double> distances);

}  // namespace relocus
