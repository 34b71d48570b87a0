// The distances between the sites of a graph and its clients and other sites, in one direction.
// Each site's are found when first asked for, and then kept. Thread-safe.
#pragma once

#include <array>
#include <atomic>
#include <memory>
#include <mutex>
#include <vector>

#include "solvers/space/hierarchy.h"

namespace relocus {

class SiteRows {
 public:
  // `sites` are distinct. `backward` makes them the distances to the sites. The graph and `stop`
  // must outlive this.
  SiteRows(const Graph& graph, std::vector<Point> sites, Points clients, bool backward, int threads,
           Stop& stop);

  // Once all are kept.
  double bytes() const { return 8.0 * sites_.size() * columns_.size(); }
  bool AreSites(Points points) const;
  // Sets out[s * site_stride + p * point_stride], for sites[s] and points[p].
  void Read(Points sites, Points points, size_t site_stride, size_t point_stride,
            double* out) const;

 private:
  // A client on a chain or a dead end is reached by way of its ends, so a row needs no column for
  // it: a city has far fewer junctions than a year has calls.
  struct Entry {
    std::array<uint32_t, 2> columns = {0, 0};
    std::array<double, 2> lengths = {kInfinity, kInfinity};

    void Offer(uint32_t column, double length);
  };

  // Rows that are found together lie column by column, since they are then read together too.
  struct Row {
    std::atomic<const double*> first = nullptr;  // Once it is found.
    size_t stride = 1;
  };

  void ChooseColumns(const Contraction& contraction, Points clients);
  // With so many rows about to be found.
  std::shared_ptr<const Hierarchy> HierarchyFor(size_t rows) const;
  void Find(const std::vector<int>& sites) const;
  void FindMissing(Points sites) const;

  const Graph& graph_;
  const std::vector<Point> sites_;
  const bool backward_;
  const int threads_;
  Stop& stop_;
  std::vector<Point> columns_;
  std::vector<int> entry_of_;  // By point, or kNone. The sites have the first, in their order.
  std::vector<Entry> entries_;
  bool direct_ = false;  // Whether each entry has a column of its own.
  mutable std::vector<Row> rows_;
  mutable std::mutex sharing_;  // Held while several rows are found.
  mutable std::mutex mutex_;    // For the rest.
  mutable std::shared_ptr<const Hierarchy> hierarchy_;
  mutable std::vector<std::vector<double>> tables_;
  mutable size_t asked_ = 0;
  mutable bool deep_ = false;
};

}  // namespace relocus
