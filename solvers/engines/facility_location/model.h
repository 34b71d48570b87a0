// Dynamic facility location and dynamic sum of radii, laid out for speed.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "solvers/base/team.h"
#include "solvers/engines/facility_location/lanes.h"
#include "solvers/model/solution.h"
#include "solvers/space/distances.h"

namespace relocus::facility_location {

inline constexpr int kSeam = -2;
// The radius of a site that is not open.
inline constexpr float kClosed = -1;

// Eight clients that tend to stay together, in one step. Lane l of block b is visit 8 b + l.
// Company changes, so a long horizon is cut at seams, where the blocks are formed afresh.
struct Block {
  int step = 0;
  // The same clients in the steps around: kNone if all are absent there, and kSeam across one.
  int before = kNone;
  int after = kNone;
};

// A site in a step in which it is present.
struct Slot {
  int step = 0;
  int site = 0;
  int opening = 0;
  int before = kNone;
  int after = kNone;
};

// The costs at one slot. With pairs it has only the blocks in which some client has a way there,
// and otherwise all of its step. Lane l of its r-th block is entry 8 r + l.
struct Row {
  std::span<const int> blocks;   // Rising.
  const Lanes* costs = nullptr;  // By position in `blocks`. kNoWay for the absent.

  int size() const { return blocks.size(); }
  bool gapless() const { return blocks.empty() || blocks.back() - blocks.front() == size() - 1; }
  int visit(int entry) const { return blocks[entry / kLanes] * kLanes + entry % kLanes; }
  // The position of a block, or kNone.
  int Find(int block) const {
    if (blocks.empty() || block < blocks.front() || block > blocks.back()) return kNone;
    if (gapless()) return block - blocks.front();
    const auto found = std::ranges::lower_bound(blocks, block);
    return *found == block ? found - blocks.begin() : kNone;
  }
};

// An opening is one variable y, for which an opening cost is paid: a slot, or under open_once all
// the slots of a site.
//
// The `cost` of a visit at a slot is demand * distance, or in sum of radii the distance. All
// amounts are multiples of unit(), and rounded down, so a bound on them is a bound on the instance.
class Model {
 public:
  Model(const Instance& instance, const Distances& distances, Team& team);

  const Instance& instance() const { return instance_; }
  bool radii() const { return radii_; }
  bool open_once() const { return open_once_; }
  double unit() const { return unit_; }
  float switching() const { return switching_; }

  int step_count() const { return instance_.steps.size(); }
  int client_count() const { return instance_.steps[0].clients.size(); }
  int site_count() const { return instance_.steps[0].sites().size(); }
  int block_count() const { return blocks_.size(); }
  int visit_count() const { return clients_.size(); }
  int slot_count() const { return slots_.size(); }
  int opening_count() const { return opening_costs_.size(); }
  // The blocks of all rows, and of those before a slot's.
  int64_t pair_count() const { return first_pairs_.back(); }
  int64_t first_pair(int slot) const { return first_pairs_[slot]; }
  // Whether the step has pairs.
  bool sparse(int step) const { return instance_.steps[step].pairs != nullptr; }

  // Blocks and slots are numbered step after step, and a step's slots by site.
  int first_block(int step) const { return first_blocks_[step]; }
  int first_slot(int step) const { return first_slots_[step]; }
  int first_visit(int step) const { return kLanes * first_blocks_[step]; }
  int width(int step) const { return first_block(step + 1) - first_block(step); }
  const Block& block(int index) const { return blocks_[index]; }
  const Slot& slot(int index) const { return slots_[index]; }
  int SlotAt(int step, int site) const;  // Or kNone.
  float opening_cost(int opening) const { return opening_costs_[opening]; }
  std::span<const int> slots_of(int opening) const {
    return {opening_slots_.data() + opening_starts_[opening],
            opening_slots_.data() + opening_starts_[opening + 1]};
  }

  int client(int visit) const { return clients_[visit]; }  // kNone if it is absent.
  int step_of(int visit) const { return blocks_[visit / kLanes].step; }
  // The same client one step earlier and later; kNone if it is absent then.
  int Before(int visit) const { return befores_[visit]; }
  int After(int visit) const { return afters_[visit]; }
  // What `lanes_of` each block holds for these clients one step earlier. Where a client is absent
  // then or now, it is 0 or what its lane holds.
  template <typename LanesOf>
  Lanes Earlier(int block, const LanesOf& lanes_of) const {
    const int before = blocks_[block].before;
    if (before >= 0) return lanes_of(before);
    Lanes lanes;
    for (int lane = 0; lane < kLanes && before == kSeam; ++lane) {
      if (const int visit = Before(block * kLanes + lane); visit != kNone)
        lanes[lane] = lanes_of(visit / kLanes)[visit % kLanes];
    }
    return lanes;
  }
  // The slot that serves the visit alone for least. kNone if it can reach none.
  int solo(int visit) const { return solos_[visit]; }
  float nearest(int visit) const { return nearest_[visit]; }

  // May use `scratch`.
  Row RowOf(int slot, std::vector<Lanes>& scratch) const;
  // The same without its costs.
  Row OutlineOf(int slot) const;
  float Cost(int slot, int visit) const {
    return table_.empty() || row_offsets_[slot] == kListed
               ? Measure(slot, visit)
               : table_[row_offsets_[slot] + (visit >> 3)][visit & 7];
  }
  // In a sparse step: appends the slots that the visit has a way to, and that `wanted` holds for.
  template <typename Wanted>
  void ListWays(int visit, const Wanted& wanted, std::vector<int>& slots) const {
    const int t = step_of(visit);
    for (const int site : instance_.steps[t].pairs->OfClient(clients_[visit]).ends) {
      if (const int slot = SlotAt(t, site); slot != kNone && wanted(slot)) slots.push_back(slot);
    }
  }

  // The clients that can reach no site, which is the only way to have no plan.
  std::optional<Violation> FindStranded() const;

  // The plan that serves each visit from the slot `at` it.
  Solution ToSolution(std::span<const int> at) const;
  std::vector<int> FromSolution(const Solution& solution) const;

 private:
  struct Listed {
    std::vector<int> blocks;
    std::vector<Lanes> costs;
  };

  static constexpr int64_t kListed = INT64_MIN;

  void ChooseUnit(const StepValues& opening_costs, double switching_cost);
  void AddBlocks(Team& team);
  void AddBlocks(int first, int end, std::span<const int> order);
  void LinkVisits();
  void AddSlots(const StepValues& opening_costs);
  void ListPairs(int step, Stop& stop);
  void Tabulate(Team& team);
  void Consider(int slot, int visit, float cost, std::vector<float>& alone);
  float Scaled(double amount) const;
  float Weighed(const Step& step, int client, double distance) const;
  float Measure(int slot, int visit) const;
  void MeasureRow(int slot, int first, int end, Lanes* row) const;

  const Instance& instance_;
  const Distances& distances_;
  bool radii_ = false;
  bool open_once_ = false;
  double unit_ = 1;
  float switching_ = 0;
  std::vector<int> first_blocks_;
  std::vector<int> first_slots_;
  std::vector<int64_t> first_pairs_;
  std::vector<Block> blocks_;
  std::vector<int> clients_;
  std::vector<int> befores_;
  std::vector<int> afters_;
  std::vector<Slot> slots_;
  std::vector<float> opening_costs_;
  std::vector<int> opening_starts_;
  std::vector<int> opening_slots_;
  std::vector<int> solos_;
  std::vector<float> nearest_;
  std::vector<int> block_numbers_;
  std::vector<Listed> listed_;  // By slot, for sparse steps. Empty if there are none.
  std::vector<Lanes> table_;    // For the other steps. Empty if it would be too large.
  std::vector<int64_t>
      row_offsets_;  // By slot: where block 0 would be if the row had it, or kListed.
};

}  // namespace relocus::facility_location
