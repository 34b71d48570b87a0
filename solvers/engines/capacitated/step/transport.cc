#include "solvers/engines/capacitated/step/transport.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numeric>

#include "solvers/engines/capacitated/step/shortest_paths.h"

namespace relocus::capacitated {
namespace {

constexpr int kArcsPerRound = 6;  // For each client.
// A few rounds are the rule. These are for reaching the optimum, not for keeping the limits.
constexpr int kMostRounds = 30;
// An arc that is missing counts if it is cheaper by more than this share.
constexpr double kNoise = 1e-11;

// The few best arcs of a client.
struct Shortlist {
  struct Entry {
    double key = kInfinity;
    double cost = 0;
    int facility = kNone;
  };

  std::array<Entry, kArcsPerRound> entries;

  void Offer(const Entry& entry) {
    int place = kArcsPerRound - 1;
    for (; place > 0 && entry.key < entries[place - 1].key; --place)
      entries[place] = entries[place - 1];
    entries[place] = entry;
  }
};

class Solver {
 public:
  Solver(const StepModel& model, std::span<const int> sites, std::span<const double> prices,
         double tolerances, Stop& stop)
      : model_(model), sites_(sites), stop_(stop) {
    for (const int site : sites) {
      const auto [least, most] = Widened(model.rooms[site], tolerances);
      rooms_.push_back({std::min(least, most), most});
    }
    rooms_.push_back({0, 2 * model.total_size});
    result_.prices.assign(prices.begin(), prices.end());
    result_.prices.resize(rooms_.size());
    result_.starts.resize(model.client_count() + 1);
  }

  Transport Run() && {
    Shortlists({});
    AddArcs();
    for (int j = 0; j < model_.client_count(); ++j) {
      if (result_.ArcsOf(j).empty()) result_.crowded.push_back(j);
    }
    result_.refuted = !result_.crowded.empty() || !TotalsFit();
    for (int round = 0; !result_.refuted; ++round) {
      const std::vector<double> before = result_.prices;
      const std::vector<bool> stuck = AugmentShortestPaths(model_, rooms_, result_, stop_);
      if (!stuck.empty()) {
        Shortlists(stuck);
        if (AddArcs()) continue;
        Refute(stuck);
      } else if (round < kMostRounds && MissesArcs(before)) {
        AddArcs();
        continue;
      }
      break;
    }
    if (!result_.refuted) Price();
    return std::move(result_);
  }

 private:
  bool TotalsFit() const {
    Room total{0, 0};
    for (const int site : sites_) {
      const Room room = ForProofs(model_.rooms[site]);
      if (room.least > room.most) return false;
      total = {total.least + room.least, total.most + room.most};
    }
    return total.least <= model_.total_size && total.most >= model_.need;
  }

  bool HeldIn(const std::vector<bool>& facilities, int client) const {
    return model_.sizes[client] > 0 && std::ranges::any_of(result_.ArcsOf(client), [&](Arc arc) {
             return arc.part > 0 && facilities[arc.facility];
           });
  }

  // The best arcs at the present prices: of all, or else of those that lead out of `stuck`.
  void Shortlists(const std::vector<bool>& stuck) {
    const int count = model_.client_count();
    shortlists_.assign(count, {});
    worst_.assign(count, kInfinity);
    for (int j = 0; j < count && !stuck.empty(); ++j) {
      if (!HeldIn(stuck, j)) worst_[j] = -kInfinity;
    }
    ColumnScratch scratch;
    CostTable::Sight sight;
    unsigned seen = 0;
    for (int f = 0; f < sites_.size(); ++f) {
      if (!stuck.empty() && stuck[f]) continue;
      if (f % 16 == 0) stop_.Check();
      const double price = result_.prices[f];
      // The shortlists get better all the time, so fewer and fewer clients need looking at.
      if (std::has_single_bit(++seen)) sight = model_.table->Look(worst_, model_.sizes);
      const Column column = model_.table->Within(sites_[f], sight, std::max(-price, 0.0), scratch);
      for (size_t c = 0; c < column.size(); ++c) {
        const int j = column.clients[c];
        const double key = column.costs[c] + price * model_.sizes[j];
        if (!(key < worst_[j])) continue;
        shortlists_[j].Offer({key, column.costs[c], f});
        worst_[j] = shortlists_[j].entries.back().key;
      }
      result_.work += (model_.table->stored() ? 2 : 4) * column.size();
    }
    result_.work += 150 * count;
    complete_ = stuck.empty();
  }

  // Adds the shortlists to the arcs. False if that changes nothing.
  bool AddArcs() {
    std::vector<Arc> arcs;
    std::vector<int> starts = {0};
    arcs.reserve(result_.arcs.size() + (kArcsPerRound + 1) * shortlists_.size());
    for (int j = 0; j < model_.client_count(); ++j) {
      const std::span<const Arc> old = result_.ArcsOf(j);
      arcs.insert(arcs.end(), old.begin(), old.end());
      if (old.empty() && model_.unserved[j] < kInfinity)
        arcs.push_back({j, static_cast<int>(sites_.size()), model_.unserved[j]});
      for (const auto& [key, cost, facility] : shortlists_[j].entries) {
        if (facility != kNone && std::ranges::count(old, facility, &Arc::facility) == 0)
          arcs.push_back({j, facility, cost});
      }
      starts.push_back(arcs.size());
    }
    const bool grew = arcs.size() > result_.arcs.size();
    result_.arcs = std::move(arcs);
    result_.starts = std::move(starts);
    return grew;
  }

  // Whether a client would rather have an arc that it lacks. If so, the shortlists have it.
  bool MissesArcs(const std::vector<double>& before) {
    const std::vector<double> paid = result_.Multipliers(model_);
    double fall = 0;
    for (size_t f = 0; f < sites_.size(); ++f) fall = std::max(fall, before[f] - result_.prices[f]);
    bool sure = complete_;
    for (int j = 0; j < paid.size() && sure; ++j)
      sure = paid[j] <= worst_[j] - fall * model_.sizes[j];
    if (sure) return false;
    Shortlists({});
    for (int j = 0; j < paid.size(); ++j) {
      const auto& [key, cost, facility] = shortlists_[j].entries[0];
      if (key < paid[j] - kNoise * (std::abs(key) + cost)) return true;
    }
    return false;
  }

  // No client can leave `stuck`. Counting shows whether that is more than a rounding error.
  void Refute(const std::vector<bool>& stuck) {
    const bool floors = stuck.back();
    double size = 0;
    std::vector<int> clients;
    for (int j = 0; j < model_.client_count(); ++j) {
      if (HeldIn(stuck, j) == floors) continue;
      size += model_.sizes[j];
      clients.push_back(j);
    }
    double limit = 0;
    for (size_t f = 0; f < rooms_.size(); ++f) {
      if (stuck[f] != floors)
        limit += floors ? ForProofs(rooms_[f]).least : ForProofs(rooms_[f]).most;
    }
    result_.refuted = floors ? size < limit : size > limit;
    if (result_.refuted && !floors) result_.crowded = std::move(clients);
  }

  void Price() {
    std::vector<double> loads(rooms_.size());
    double cost = 0;
    for (const Arc& arc : result_.arcs) {
      loads[arc.facility] += arc.part * model_.sizes[arc.client];
      cost += arc.part * arc.cost;
    }
    for (size_t f = 0; f < sites_.size(); ++f) {
      if (Breach(ForPlans(model_.rooms[sites_[f]]), loads[f]) > 0) return;
    }
    result_.cost = cost;
  }

  const StepModel& model_;
  const std::span<const int> sites_;
  Stop& stop_;
  std::vector<Room> rooms_;
  Transport result_;
  std::vector<Shortlist> shortlists_;
  std::vector<double> worst_;  // By client: the last key of its shortlist.
  bool complete_ = false;      // Whether the shortlists were drawn from all facilities.
};

}  // namespace

bool WidenTransport(const StepModel& model, std::span<const int> sites, size_t count,
                    Transport& transport, Stop& stop) {
  std::vector<Arc> arcs;
  std::vector<int> starts = {0};
  std::vector<double> costs;
  std::vector<std::pair<double, int>> others;
  for (int j = 0; j < model.client_count(); ++j) {
    stop.Check();
    const std::span<const Arc> old = transport.ArcsOf(j);
    arcs.insert(arcs.end(), old.begin(), old.end());
    model.table->Between(sites, {&j, 1}, costs);
    for (const Arc& arc : old) {
      if (arc.facility < costs.size()) costs[arc.facility] = kInfinity;
    }
    others.clear();
    for (int f = 0; f < costs.size(); ++f) {
      if (costs[f] < kInfinity)
        others.emplace_back(costs[f] + transport.prices[f] * model.sizes[j], f);
    }
    const size_t more = std::min(others.size(), count - std::min(count, old.size()));
    std::ranges::partial_sort(others, others.begin() + more);
    for (const auto& [key, f] : std::span(others).first(more)) arcs.push_back({j, f, costs[f]});
    starts.push_back(arcs.size());
  }
  transport.work += 10.0 * sites.size() * model.client_count();
  const bool grew = arcs.size() > transport.arcs.size();
  transport.arcs = std::move(arcs);
  transport.starts = std::move(starts);
  return grew;
}

Transport SolveTransport(const StepModel& model, std::span<const int> sites,
                         std::span<const double> prices, Stop& stop) {
  Transport transport = Solver(model, sites, prices, /*tolerances=*/0, stop).Run();
  if (transport.refuted || transport.cost < kInfinity) return transport;
  // With no room to spare, the rounding errors of large sizes may end up at a small facility.
  return Solver(model, sites, prices, /*tolerances=*/0.8, stop).Run();
}

std::vector<double> MultipliersForProofs(const StepModel& model, std::span<const int> sites,
                                         Stop& stop) {
  const Transport transport = Solver(model, sites, {}, kProofTolerances, stop).Run();
  return transport.refuted ? std::vector<double>() : transport.Multipliers(model);
}

}  // namespace relocus::capacitated
