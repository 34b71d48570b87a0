// Whom a plan reaches and misses, in the problems that have a radius.
#pragma once

#include <span>
#include <vector>

#include "client/io/geometry/ruler.h"
#include "relocus/v1/service.pb.h"

namespace relocus::io {

// The demand that finds a facility in reach and free.
double ReachedIn(const v1::StepSummary& step);
double ReachedIn(const google::protobuf::RepeatedPtrField<v1::StepSummary>& steps);

// Where there is no demand, none is missed.
inline double ShareOf(double reached, double demand) { return demand > 0 ? reached / demand : 1; }

// For each of these clients of step t: the chance that no facility in reach is free.
std::vector<double> MissChances(const Ruler& ruler, int t, const v1::StepSolution& plan,
                                std::span<const int> clients, double radius, double busy);

// A client that has no facility in reach.
struct Miss {
  int client = 0;
  int facility = -1;  // The nearest on duty, if any has a way.
  double distance = kInfinity;
  bool reachable = false;  // Whether some candidate site is in reach.
  int site = -1;           // If none is: the nearest, if any has a way.
  double site_distance = kInfinity;
};

// By step, in the order of the clients.
using Misses = std::vector<std::vector<Miss>>;

// For a feasible plan. Only a client that no site reaches is measured to all sites.
Misses FindMisses(const v1::Instance& instance, const v1::Solution& plan);

}  // namespace relocus::io
