#include <algorithm>
#include <numeric>
#include <utility>

#include "solvers/base/huge_pages.h"
#include "solvers/base/uniform.h"
#include "solvers/engines/facility_location/relaxation.h"

namespace relocus::facility_location {
namespace {

constexpr size_t kMostCells = (size_t{1} << 30) / sizeof(Cell);
// A round admits slots with at most as many blocks as there are cells, or this many.
constexpr int64_t kLeastAdmitted = 4000;
constexpr float kMostLimit = 0x1p60;
constexpr float kLeastHeadroom = 0.2;  // As a part of a client's magnitude.

void MoveLimits(Relaxation& relaxation) {
  const Model& model = relaxation.model;
  for (int v = 0; v < model.visit_count(); ++v) {
    BlockState& block = relaxation.blocks[v / kLanes];
    const float multiplier = block.multiplier[v % kLanes];
    float& limit = block.limit[v % kLanes];
    float& room = At(relaxation.headroom.data(), v);
    const float least =
        std::max<float>(At(relaxation.magnitudes.data(), v) * kLeastHeadroom, multiplier * 1e-5F);
    room = std::max(least, multiplier >= limit ? 3 * room : room / 2);
    limit = model.client(v) == kNone ? 0 : std::min(multiplier + room, kMostLimit);
  }
}

// Admits the sites that are wanted, by chance weighed with their violation: the most violated alone
// would be alike. In facility location a site that is neither used nor wanted leaves the core.
bool AdmitSites(const Pricing* pricing, std::mt19937_64& random, Relaxation& relaxation) {
  const Model& model = relaxation.model;
  struct Site {
    bool in_core = false;
    bool needed = false;
    float violation = 0;
    int64_t growth = 0;
  };
  std::vector<Site> sites(model.site_count());
  for (int s = 0; s < model.slot_count(); ++s) {
    Site& site = sites[model.slot(s).site];
    const bool forced = relaxation.range_of(s).low != kClosed;
    site.in_core |= !model.radii() && (relaxation.reaches[s] != kClosed || forced);
    site.needed |= pricing == nullptr || pricing->wanted[s] != kClosed || forced ||
                   relaxation.openness[model.slot(s).opening] > 0;
    if (pricing == nullptr) continue;
    site.violation += pricing->violation[s];
    site.growth += std::max(pricing->growth[s], 0);
  }
  std::vector<std::pair<double, int>> queue;
  for (size_t i = 0; i < sites.size(); ++i) {
    if (!sites[i].in_core && sites[i].violation > 0)
      queue.emplace_back(-sites[i].violation * Uniform(random), i);
  }
  std::ranges::sort(queue);
  size_t admitted = 0;
  for (int64_t room = std::max<int64_t>(relaxation.cells.size() * 2, kLeastAdmitted);
       admitted < queue.size() && room > 0; ++admitted) {
    sites[queue[admitted].second].in_core = true;
    room -= sites[queue[admitted].second].growth;
  }
  for (int s = 0; s < model.slot_count(); ++s) {
    const Slot& slot = model.slot(s);
    const Site& site = sites[slot.site];
    float& reach = relaxation.reaches[s];
    reach = model.radii()                 ? std::max(reach, relaxation.range_of(s).low)
            : site.in_core && site.needed ? kNoWay
                                          : kClosed;
    if (!model.radii() || !site.in_core) continue;
    // A ball is of little use if its clients must switch to enter and to leave it.
    for (const int near : {slot.before, s, slot.after}) {
      if (near != kNone) reach = std::max(reach, pricing->wanted[near]);
    }
  }
  return admitted == queue.size();
}

class Builder {
 public:
  Builder(Relaxation& relaxation, Team& team)
      : relaxation_(relaxation),
        model_(relaxation.model),
        team_(team),
        scratch_(team.size()),
        core_(model_.slot_count()) {}

  void Run() {
    if (model_.radii()) {
      team_.ForEach(model_.slot_count(),
                    [&](int s, int member) { ChooseWithinReach(s, scratch_[member]); });
    } else {
      std::vector<int> firsts;
      for (int s = 0; s < model_.slot_count(); ++s) {
        if (model_.slot(s).before == kNone && relaxation_.reaches[s] != kClosed)
          firsts.push_back(s);
      }
      team_.ForEach(firsts.size(),
                    [&](int i, int member) { ChooseOfUse(firsts[i], scratch_[member]); });
    }
    starts_ = {1};
    partner_starts_ = {0};
    for (const std::vector<int>& blocks : core_) {
      starts_.push_back(starts_.back() + blocks.size());
      if (starts_.back() > kMostCells) throw OutOfRoom();
      // The blocks of a step are at the same seams.
      const Block block = blocks.empty() ? Block() : model_.block(blocks[0]);
      const int seams = (block.before == kSeam ? 1 : 0) + (block.after == kSeam ? 1 : 0);
      partner_starts_.push_back(partner_starts_.back() + seams * blocks.size());
    }
    partners_.resize(partner_starts_.back());
    cells_ = std::move(relaxation_.spare_cells);
    ResizeOnHugePages(cells_, starts_.back(), team_.stop());
    relaxation_.ranked.resize(model_.radii() ? kLanes * cells_.size() : 0);
    relaxation_.ranked_counts.assign(model_.slot_count(), 0);
    team_.ForEach(model_.slot_count(), [&](int s, int member) { Fill(s, scratch_[member]); });
    relaxation_.spare_cells = std::exchange(relaxation_.cells, std::move(cells_));
    relaxation_.partners = std::move(partners_);
    relaxation_.cell_starts = std::move(starts_);
    IndexByBlock();
  }

 private:
  struct Scratch {
    std::vector<Lanes> row;
    std::vector<Lanes> leads;
    std::vector<uint8_t> used;
    std::vector<int> order;
    std::vector<int> cell_of;
  };

  void ChooseWithinReach(int s, Scratch& scratch) {
    const float reach = std::min(relaxation_.reaches[s], relaxation_.ranges[s].high);
    if (reach == kClosed) return;
    const Row row = model_.RowOf(s, scratch.row);
    for (int r = 0; r < row.size(); ++r) {
      if (std::ranges::min(row.costs[r].at) <= reach) core_[s].push_back(row.blocks[r]);
    }
  }

  // For the site's run of slots from `first` on: finds for each client the steps that it would best
  // spend there, if the site were free and all else cost the limit. Lower multipliers only shrink
  // those.
  void ChooseOfUse(int first, Scratch& scratch) {
    // By block: how much more the best way costs that is at the site now, than the best that is
    // not.
    std::vector<Lanes>& leads = scratch.leads;
    Lanes nowhere;
    std::ranges::fill(nowhere.at, kNoWay);
    leads.resize(model_.block_count(), nowhere);
    scratch.used.resize(model_.block_count());
    int last = first;
    for (int s = first; s != kNone; last = std::exchange(s, model_.slot(s).after)) {
      const Row row = model_.RowOf(s, scratch.row);
      const float closed = relaxation_.range_of(s).high == kClosed ? kNoWay : 0;
      for (int r = 0; r < row.size(); ++r) {
        const int b = row.blocks[r];
        Lanes lead = relaxation_.LinksBefore(b);
        if (s != first) {
          const Lanes earlier =
              model_.Earlier(b, [&](int before) -> const Lanes& { return leads[before]; });
          for (int lane = 0; lane < kLanes; ++lane)
            lead[lane] = std::min(std::max(earlier[lane], -lead[lane]), lead[lane]);
        }
        for (int lane = 0; lane < kLanes; ++lane)
          lead[lane] += row.costs[r][lane] + closed - relaxation_.blocks[b].limit[lane];
        leads[b] = lead;
      }
    }
    for (int s = last; s != kNone; s = model_.slot(s).before) {
      for (const int b : model_.OutlineOf(s).blocks) {
        const unsigned later = s == last ? 0 : UsedLater(b, scratch.used);
        unsigned used = 0;
        for (int lane = 0; lane < kLanes; ++lane) {
          const float link = relaxation_.blocks[b].link[lane];
          used |= static_cast<unsigned>(leads[b][lane] < ((later >> lane & 1) != 0 ? link : -link))
                  << lane;
        }
        scratch.used[b] = used;
        if (used != 0) core_[s].push_back(b);
      }
    }
    // The next site's rows may lack these blocks.
    for (int s = first; s != kNone; s = model_.slot(s).after) {
      if (!model_.sparse(model_.slot(s).step)) continue;
      for (const int b : model_.OutlineOf(s).blocks) {
        leads[b] = nowhere;
        scratch.used[b] = 0;
      }
    }
  }

  // The bits of the block's clients one step later, from a bit for each visit.
  unsigned UsedLater(int block, std::span<const uint8_t> used) const {
    if (const int after = model_.block(block).after; after != kSeam)
      return after == kNone ? 0 : used[after];
    unsigned later = 0;
    for (int lane = 0; lane < kLanes; ++lane) {
      if (const int visit = model_.After(block * kLanes + lane); visit != kNone)
        later |= (used[visit / kLanes] >> visit % kLanes & 1U) << lane;
    }
    return later;
  }

  // The new cell of a block at a slot, or 0.
  int Find(int slot, int block) const {
    if (slot == kNone || block == kNone) return 0;
    const auto found = std::ranges::lower_bound(core_[slot], block);
    return found != core_[slot].end() && *found == block
               ? starts_[slot] + (found - core_[slot].begin())
               : 0;
  }

  // Fills the n-th Partners, for the clients of a block in the slot beside its own.
  int FindPartners(int n, int slot, int block, int (Model::*beside)(int) const) {
    for (int lane = 0; lane < kLanes; ++lane) {
      const int visit = (model_.*beside)(block * kLanes + lane);
      const int cell = visit == kNone ? 0 : Find(slot, visit / kLanes);
      partners_[n][lane] = cell == 0 ? 0 : cell * kLanes + visit % kLanes;
    }
    return ~n;
  }

  void Fill(int s, Scratch& scratch) {
    if (core_[s].empty()) return;
    const Slot& slot = model_.slot(s);
    const Row row = model_.RowOf(s, scratch.row);
    const float high = relaxation_.range_of(s).high;
    std::span<const Cell> old = relaxation_.cells_of(s);
    Cell* cell = &cells_[starts_[s]];
    int seam = partner_starts_[s];
    const CellTable table{cells_.data(), partners_.data()};
    for (const int b : core_[s]) {
      while (!old.empty() && old[0].block < b) old = old.subspan(1);
      const Cell* kept = !old.empty() && old[0].block == b ? old.data() : nullptr;
      const Block& block = model_.block(b);
      const BlockState& state = relaxation_.blocks[b];
      cell->block = b;
      cell->before = block.before == kSeam ? FindPartners(seam++, slot.before, b, &Model::Before)
                                           : Find(slot.before, block.before);
      cell->after = block.after == kSeam ? FindPartners(seam++, slot.after, b, &Model::After)
                                         : Find(slot.after, block.after);
      Lanes entry = cell->before > 0 ? Lanes() : relaxation_.LinksBefore(b);
      Lanes exit = cell->after > 0 ? Lanes() : state.link;
      cell->switch_dual = cell->after == 0 || kept == nullptr ? Lanes()
                          : kept->after == 0                  ? state.link
                                                              : kept->switch_dual;
      for (int lane = 0; lane < kLanes && cell->before < 0; ++lane) {
        if (table.Linked(cell->before, lane)) entry[lane] = 0;
      }
      for (int lane = 0; lane < kLanes && cell->after < 0; ++lane) {
        if (!table.Linked(cell->after, lane)) {
          cell->switch_dual[lane] = 0;
          continue;
        }
        exit[lane] = 0;
        if (kept != nullptr && !relaxation_.table().Linked(kept->after, lane))
          cell->switch_dual[lane] = state.link[lane];
      }
      const Lanes& lengths = row.costs[row.Find(b)];
      for (int lane = 0; lane < kLanes; ++lane) {
        const float length = lengths[lane];
        const float cost = !model_.radii()                     ? length
                           : length <= high && length < kNoWay ? 0
                                                               : kNoWay;
        cell->cost[lane] = cost + entry[lane] + exit[lane];
        cell->contribution[lane] = cost == kNoWay ? 0
                                   : kept != nullptr
                                       ? kept->contribution[lane]
                                       : std::max(state.multiplier[lane] - cost, 0.0F);
        cell->share[lane] = kept != nullptr && cost < kNoWay ? kept->share[lane] : 0;
      }
      cell->share_start = cell->share;
      cell->contribution_start = cell->contribution;
      cell->switch_dual_start = cell->switch_dual;
      ++cell;
    }
    if (model_.radii()) FillRanked(s, row, scratch);
  }

  void FillRanked(int s, const Row& row, Scratch& scratch) {
    scratch.cell_of.assign(row.size(), kNone);
    for (size_t c = 0; c < core_[s].size(); ++c) scratch.cell_of[row.Find(core_[s][c])] = c;
    RankedClient* ranked = &relaxation_.ranked[kLanes * starts_[s]];
    for (const int v : relaxation_.orders.Of(s, row, scratch.order)) {
      const int cell = scratch.cell_of[v / kLanes];
      if (cell != kNone && At(row.costs, v) <= relaxation_.ranges[s].high)
        ranked[relaxation_.ranked_counts[s]++] = {cell * kLanes + v % kLanes, At(row.costs, v)};
    }
  }

  void IndexByBlock() {
    std::vector<int>& starts = relaxation_.block_starts;
    starts.assign(model_.block_count() + 1, 0);
    relaxation_.cell_slots.assign(1, kNone);
    for (int s = 0; s < model_.slot_count(); ++s) {
      for (const int b : core_[s]) ++starts[b];
      relaxation_.cell_slots.resize(relaxation_.cell_starts[s + 1], s);
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    relaxation_.block_cells.resize(starts.back());
    for (int s = model_.slot_count(); s-- > 0;) {
      for (int c = core_[s].size(); c-- > 0;)
        relaxation_.block_cells[--starts[core_[s][c]]] = relaxation_.cell_starts[s] + c;
    }
  }

  Relaxation& relaxation_;
  const Model& model_;
  Team& team_;
  std::vector<Scratch> scratch_;
  std::vector<std::vector<int>> core_;  // By slot: its blocks.
  std::vector<int> starts_;
  std::vector<Cell> cells_;
  std::vector<int> partner_starts_;
  std::vector<Partners> partners_;
};

}  // namespace

bool RefreshCore(const Pricing* pricing, std::mt19937_64& random, Relaxation& relaxation,
                 Team& team) {
  MoveLimits(relaxation);
  const bool all_admitted = AdmitSites(pricing, random, relaxation);
  Builder(relaxation, team).Run();
  return all_admitted;
}

}  // namespace relocus::facility_location
