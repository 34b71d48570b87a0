// What it costs to serve each client from each site of a step, or of a part of one. A small table
// is stored. A large one is computed column by column, and takes memory for its clients and sites
// only.
#pragma once

#include <atomic>
#include <mutex>
#include <span>
#include <vector>

#include "solvers/engines/k_median/k_median.h"

namespace relocus::capacitated {

// Some clients, and their costs at one site. A cost is infinite where there is no way.
struct Column {
  std::span<const int> clients;
  std::span<const double> costs;

  size_t size() const { return clients.size(); }
};

// Holds a column until its next use.
struct ColumnScratch {
  std::vector<int> clients;
  std::vector<int> positions;
  std::vector<double> costs;
  std::vector<double> to_blocks;
};

class CostTable {
 public:
  // By block: how far from its centre a site can be for a client to cost less than a limit, and how
  // much farther for each unit of margin.
  using Sight = std::vector<std::pair<double, double>>;

  // The clients that are present in a step, neighbours together, and all its sites. `index` must
  // outlive it.
  CostTable(const k_median::ClientIndex& index, int step, bool stored);
  // These parts of some of its clients, and some of its sites. It is stored.
  CostTable(const CostTable& whole, std::span<const int> clients, std::span<const double> parts,
            std::span<const int> sites);

  int client_count() const { return positions_.size(); }
  int site_count() const { return sites_.size(); }
  int position(int client) const { return positions_[client]; }  // In the step.
  double demand(int client) const { return demands_[client]; }
  bool stored() const { return !starts_.empty(); }
  // About how many pairs of a client and a site have a way.
  double pair_count() const;

  // At least the clients that have a way to the site.
  Column Of(int site, ColumnScratch& scratch) const;
  Sight Look(std::span<const double> limits, std::span<const double> sizes) const;
  // At least those that cost less than their limit + margin * size.
  Column Within(int site, const Sight& sight, double margin, ColumnScratch& scratch) const;
  // The cost of clients[j] at sites[i] is in out[i * clients.size() + j].
  void Between(std::span<const int> sites, std::span<const int> clients,
               std::vector<double>& out) const;
  double At(int site, int client) const;
  // A few of the nearest sites, nearest first.
  const std::vector<int>& NearSites(int client) const;

 private:
  struct Block {
    int begin = 0;
    int end = 0;
  };

  void Store();
  void Weigh(std::span<const int> clients, std::span<double> distances) const;

  const Step& step_;
  const Distances& distances_;
  std::vector<int> positions_;
  std::vector<double> demands_;
  std::vector<int> sites_;    // Positions in the step.
  std::vector<int> numbers_;  // From 0, one for each client.

  std::vector<size_t> starts_;  // By site, if it is stored.
  std::vector<double> costs_;
  std::vector<int> listed_;  // Beside the costs, for a whole step with pairs.
  bool sparse_ = false;

  // Where the triangle inequality can rule out a block of clients at once.
  std::vector<Block> blocks_;
  std::vector<int> centres_;    // By block: a position in the step.
  std::vector<float> offsets_;  // By client: how far it is from its centre.

  mutable std::mutex near_mutex_;  // For filling in an entry of these two.
  mutable std::vector<std::atomic<bool>> near_known_;
  mutable std::vector<std::vector<int>> near_;
};

}  // namespace relocus::capacitated
