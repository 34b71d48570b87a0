#include "solvers/engines/covering/trips.h"

#include <algorithm>

namespace relocus::covering {
namespace {

constexpr size_t kLeastSampled = 4000;
constexpr size_t kSampledPerFacility = 50;

}  // namespace

Trips::Trips(const Step& step, const Distances& distances, const StepSolution& plan, Stop& stop)
    : step_(step), distances_(distances) {
  const size_t wanted = std::max(kLeastSampled, kSampledPerFacility * plan.facilities.size());
  const double stride = step.pairs ? 1 : std::max(1.0 * step.clients.size() / wanted, 1.0);
  const double longest = TraitsOf(distances, step).longest;
  for (double at = 0; at < step.clients.size(); at += stride) {
    clients_.push_back(at);
    trips_.push_back({stride * step.demand(clients_.back()), longest, longest});
  }
  for (int f = 0; f < plan.facilities.size(); ++f) {
    stop.Check();
    if (plan.works(f)) Add(f, plan.facilities[f]);
  }
}

template <typename Visit>
void Trips::ForEachTrip(int site, const Visit& visit) {
  if (step_.pairs) {
    const Ways ways = step_.pairs->OfSite(site);
    for (size_t w = 0; w < ways.size(); ++w) visit(trips_[ways.ends[w]], ways.distances[w]);
    return;
  }
  ServiceTable(distances_, step_, {&site, 1}, clients_, row_);
  for (size_t c = 0; c < row_.size(); ++c) visit(trips_[c], row_[c]);
}

void Trips::Add(int facility, int site) {
  ForEachTrip(site, [&](Trip& trip, double distance) {
    trip.second = std::min(trip.second, std::max(trip.first, distance));
    if (distance >= trip.first) return;
    trip.first = distance;
    trip.facility = facility;
  });
}

double Trips::Saving(int facility, int site) {
  double saving = 0;
  ForEachTrip(site, [&](const Trip& trip, double distance) {
    saving += trip.demand *
              std::max((trip.facility == facility ? trip.second : trip.first) - distance, 0.0);
  });
  return saving;
}

void Trips::Move(int facility, int site) {
  for (Trip& trip : trips_) {
    if (trip.facility == facility) trip = {trip.demand, trip.second, trip.second};
  }
  Add(facility, site);
}

}  // namespace relocus::covering
