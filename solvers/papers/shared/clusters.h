// What both published algorithms for dynamic k-supplier make of a step: clusters that share no
// site.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "solvers/engines/k_supplier/k_supplier.h"

namespace relocus::papers {

// A client is a cluster's centre, and owns the sites near it. Clients near one of those sites are
// its members: on a metric they are within three radii of all of them.
struct Clusters {
  std::vector<int> owners;       // By site, or kNone.
  std::vector<int> sites;        // By cluster: one of its own.
  std::vector<int64_t> profits;  // By cluster: its clients.

  explicit Clusters(int site_count = 0) : owners(site_count, kNone) {}

  int size() const { return sites.size(); }
  // Adds `clients` that have the sites `near`, which are not none.
  void Add(const std::vector<int>& near, int64_t clients);
};

// One facility's service to a cluster in each step, or in one only.
struct Link {
  std::array<int, 2> clusters = {kNone, kNone};
  std::array<int, 2> sites = {kNone, kNone};
};

// The pairs of clusters that a legal move joins. Where all moves are legal, just one pairing, in
// the order of profit. Throws OutOfRoom.
std::vector<Link> LinksBetween(const k_supplier::Model& model,
                               const std::array<Clusters, 2>& clusters, Stop& stop);

Link LinkOfOne(const std::array<Clusters, 2>& clusters, int t, int cluster);

// For no more links than the model has facilities.
k_supplier::Plan PlanOfLinks(const k_supplier::Model& model, const std::vector<Link>& links);

}  // namespace relocus::papers
