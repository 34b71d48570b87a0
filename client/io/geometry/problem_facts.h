// What the problems of the contract have in common.
#pragma once

#include <optional>
#include <vector>

#include "relocus/v1/instance.pb.h"
#include "relocus/v1/solution.pb.h"

namespace relocus::io {

using PointNumbers = google::protobuf::RepeatedField<uint32_t>;

// The k of the instance's problem, and where its facilities start or stand for good. All are empty
// for the problems that lack them.
struct FleetFacts {
  uint32_t k = 0;
  PointNumbers initial;
  PointNumbers existing;
  bool moves = false;  // Whether a facility is the same one in every step.
  bool cyclic = false;
  PointNumbers on_duty;
};
FleetFacts FleetOf(const v1::Instance& instance);
void SetK(uint32_t k, v1::Instance& instance);

// Whether facilities move between several steps or from initial points, with a space to measure
// that in.
bool CanMove(const v1::Instance& instance);

// For k-median and coverage, which have one weight for all moves.
double MovementWeight(const v1::Instance& instance);
void SetMovementWeight(double weight, v1::Instance& instance);

// The distance within which a facility reaches a client, for the two problems that have one.
std::optional<double> RadiusOf(const v1::Instance& instance);
// The chance that a facility is busy. 0 outside coverage.
double BusyIn(const v1::Instance& instance, int step);
// In any step. That makes every share an expected one.
bool MayBeBusy(const v1::Instance& instance);

double DemandOf(const v1::Step& step);
double DemandOf(const v1::Instance& instance);

// Whether the step's distances to the sites are its own, and not the space's.
bool HasTable(const v1::Step& step);

// The pairs at some of the sites. `positions` has the new position of each site, or -1 to drop it.
v1::Pairs KeepPairs(const v1::Pairs& pairs, const std::vector<int>& positions);

// Whether the facility is on duty.
bool Works(const v1::StepSolution& step, int facility);

// Whether the problem is one of the two without a k.
bool FindsGroups(const v1::Instance& instance);
// Whether its objective is made of the facilities' radii.
bool CountsRadii(const v1::Instance& instance);
// Whether a plan may choose to leave some clients of some step without a facility.
bool AllowsUnserved(const v1::Instance& instance);
uint32_t MostOutliers(const v1::Instance& instance, int step);
// Null for the problems that have none.
v1::LowerBounded* MinimumsOf(v1::Instance& instance);

}  // namespace relocus::io
