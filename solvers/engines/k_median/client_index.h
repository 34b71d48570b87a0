// Groups the clients of each step into blocks of neighbours, and blocks into chunks, and finds the
// sites near a block without looking at the rest. It needs distances only, never coordinates. Where
// the triangle inequality is not known to hold, every site counts as near, or with pairs every
// site that a client of the block has a way to. The sites given to a scan must then rise.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "solvers/base/team.h"
#include "solvers/engines/k_median/block_ways.h"
#include "solvers/engines/k_median/tile.h"
#include "solvers/space/distances.h"

namespace relocus::k_median {

struct Block {
  std::array<int, kLanes> clients;  // Positions in the step. Spare lanes repeat the first client.
  int size = 0;
  int centre = 0;  // One of the clients.
  // By how much a site's distance can differ between the centre and the chunk's centre, and between
  // each client and the centre, rounded up.
  double to_chunk = 0;
  Lanes offsets;
};

// Consecutive blocks of one step: the unit of parallel work.
struct Chunk {
  int step = 0;
  int begin = 0;
  int end = 0;
  int centre = 0;
  BlockWays ways;  // If the step has pairs.
};

// Some of the sites of a scan.
struct Shortlist {
  std::vector<int> positions;  // In the scan's list.
  std::vector<int> sites;

  void KeepWithin(double reach, std::span<const double> lengths, const Shortlist& from);
};

// The space that one member of a team reuses from scan to scan.
struct alignas(64) ScanScratch {
  Shortlist outer;
  Shortlist inner;
  std::vector<double> table;
  // These are for the visitors.
  std::vector<double> costs;
  std::vector<double> savings;
  std::vector<Lanes> rows;
  std::vector<int> local;  // All kNone between uses.
};

class ClientIndex {
 public:
  // Gets some of the sites near a block, as positions in the list given to the scan, and the table
  // of their distances. Blocks come in order, each once or more unless no site is near.
  using Visitor =
      absl::FunctionRef<void(int block, std::span<const int> near, const double* table)>;
  // How far each client of a block looks. Negative: nowhere.
  using Sight = absl::FunctionRef<LanesOf<double>(int block)>;

  ClientIndex(const Instance& instance, const Distances& distances, Team& team);

  const Instance& instance() const { return instance_; }
  const Distances& distances() const { return distances_; }
  const std::vector<Block>& blocks() const { return blocks_; }
  const std::vector<Chunk>& chunks() const { return chunks_; }
  Range BlocksOf(int step) const { return {first_block_[step], first_block_[step + 1]}; }
  Range ChunksOf(int step) const { return {first_chunk_[step], first_chunk_[step + 1]}; }

  // Whether the triangle inequality holds in the step, and pays. Only then do its blocks have
  // centres.
  bool Prunes(const Step& step) const;

  // Visits at least those of `sites` that a client of the chunk can see.
  void ScanWithin(int chunk, std::span<const int> sites, Sight sight, ScanScratch& scratch,
                  Visitor visit) const;
  // Visits at least the two nearest of `sites` for every client of the chunk.
  void ScanNearest(int chunk, std::span<const int> sites, ScanScratch& scratch,
                   Visitor visit) const;

 private:
  // Given the distances from a centre to some sites, how far from it a site can matter. `block` is
  // -1 for the centre of the chunk.
  using Reach = absl::FunctionRef<double(int block, std::span<const double> distances)>;

  int Centre(const Step& step, std::span<const int> clients) const;
  void FillChunk(Chunk& chunk, std::span<const int> clients);
  void LengthsFrom(const Step& step, int client, std::span<const int> clients,
                   std::vector<double>& lengths) const;
  void Offsets(const Step& step, int centre, std::span<const int> clients,
               std::vector<double>& offsets) const;
  void Scan(int chunk, std::span<const int> sites, Reach reach, ScanScratch& scratch,
            Visitor visit) const;

  const Instance& instance_;
  const Distances& distances_;
  Stop& stop_;
  int chunk_blocks_ = 0;
  std::vector<Block> blocks_;
  std::vector<Chunk> chunks_;
  std::vector<int> first_block_;
  std::vector<int> first_chunk_;
};

}  // namespace relocus::k_median
