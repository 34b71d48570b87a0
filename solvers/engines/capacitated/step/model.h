// One step, or a part of one, as a capacitated facility location problem that may have a count.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "solvers/engines/capacitated/step/cost_table.h"

namespace relocus::capacitated {

enum class Choice : uint8_t { kFree, kOpen, kClosed };

// The evaluator's sums differ from ours in the last digits. So plans keep a little less than its
// tolerance, and proofs allow a little more.
inline Room Widened(Room room, double tolerances) {
  const double part = tolerances * kLimitTolerance;
  return {room.least * (1 - part), room.most * (1 + part)};
}
inline Room ForPlans(Room room) { return Widened(room, 0.9); }
inline constexpr double kProofTolerances = 1.1;
inline Room ForProofs(Room room) { return Widened(room, kProofTolerances); }
// By how much a load is outside.
inline double Breach(Room room, double load) {
  return std::max({load - room.most, room.least - load, 0.0});
}

struct StepModel {
  std::shared_ptr<const CostTable> table;
  bool split = false;
  std::optional<int> count;  // Of the open sites, with those that must be.

  // By client.
  std::vector<double> sizes;
  std::vector<double> unserved;  // What it costs to leave it out. Infinite if that is not allowed.

  // By site.
  std::vector<Room> rooms;  // Finite.
  std::vector<double> opening;
  std::vector<Choice> choices;

  bool connected = false;  // Every client is known to have a way to every site.
  bool integral = false;   // Every plan costs a whole number.
  double dearest = 0;      // Every plan costs less.

  // These follow from the rest, by Derive.
  double total_size = 0;
  double need = 0;  // The sizes of the clients that must be served.
  double unit = 0;  // Unless it is 0, every load is a multiple of it.
  bool has_floors = false;
  std::vector<double> shares;  // By client: its part of the demand and the size. They add up to 1.

  int client_count() const { return sizes.size(); }
  int site_count() const { return rooms.size(); }

  // Also narrows the rooms to the loads that there can be, and closes the free sites that can have
  // none.
  void Derive();
};

// `index` must outlive it.
StepModel ModelOfStep(const k_median::ClientIndex& index, int step);

// The largest number that all of these are multiples of, if they are whole or all equal. Otherwise
// 0.
double CommonUnit(std::span<const double> values);

}  // namespace relocus::capacitated
