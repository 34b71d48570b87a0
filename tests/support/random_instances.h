// Seeded instances. The same seed gives the same instance with any standard library.
#pragma once

#include <cstdint>
#include <string_view>

#include "solvers/model/instance.h"

namespace relocus::test {

// Small enough for brute force, in every kind of space, and full of awkward things: ties,
// co-located points, non-metric and infinite distances, empty steps, clients of no demand, more
// facilities than sites, extreme scales. Some have no plan. Four seeds in 13 give a one-way graph
// or a matrix, in most of which facilities travel.
Instance SmallKMedian(uint64_t seed);
Instance SmallOrderedKMedian(uint64_t seed);
Instance SmallMobile(uint64_t seed);
// The same for the problem of this name.
Instance SmallInstance(std::string_view problem, uint64_t seed);

// A k-median, k-supplier or coverage instance with some of the rules of real fleets added: a cycle,
// shifts, a limit on moves, and for k-median a cost for the unserved.
Instance WithFleetRules(Instance instance, uint64_t seed);

// An instance whose steps have tables with many gaps, and the same with most of them as pairs, in
// random order.
struct Twins {
  Instance dense;
  Instance sparse;
};
Twins WithPairs(Instance instance, uint64_t seed);

// For a third of the seeds the sparse twin, and otherwise the instance as it is.
Instance PerhapsSparse(Instance instance, uint64_t seed);

// The instance with each client's `count` nearest sites as its pairs, and its twin.
Twins WithNearestPairs(Instance instance, int count);

// The same points, each joined to its nearest by one-way streets of up to twice the straight
// length. There is a way from every point to every other.
Instance OnOneWayStreets(Instance instance, uint64_t seed);

// The same distances, written out.
Instance AsMatrix(Instance instance);

bool IsOneWayGraph(const Space& space);

// Whether its distances are symmetric and keep the triangle inequality by their kind.
bool IsMetric(const Instance& instance);

// One step in the plane, with points in clumps of many sizes. The first `sites` are sites, and the
// rest clients. It has no problem yet.
Instance Clumps(uint64_t seed, int sites, int clients, int clumps);

// One or two steps of random distances, whose relaxation is far from whole.
Instance RaggedKMedian(uint64_t seed, int points, int steps, int k);

// Clusters in the plane whose demand rises and falls. The first `sites` points are the sites.
Instance CityKMedian(uint64_t seed, int points, int sites, int steps, int k);

// Clusters in the plane for the problem of this name. Where it has no k, about that many sites
// open.
Instance CityInstance(std::string_view problem, int points, int sites, int k);

// For min_load: clients of demand 1 in clumps of all sizes on a line, and a star with split demand.
Instance LineInstance(uint64_t seed, int clients, int sites, int k);
Instance StarInstance(uint64_t seed, int points, int sites, int k);

// Members that drift in the plane in three herds, and are the sites too. With `absences`, some are
// away now and then. It has no problem yet.
Instance Herds(uint64_t seed, int members, int steps, bool absences);

}  // namespace relocus::test
