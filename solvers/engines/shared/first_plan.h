// What the solvers of both lower-bounded problems do first.
#pragma once

#include "solvers/engines/shared/balls.h"
#include "solvers/solver.h"

namespace relocus::minimums {

// Offers the plan that opens nothing if all clients may be outliers, or proves that every minimum
// exceeds the number of clients. False if neither is so.
bool SettleTrivially(const SolveContext& context);

// Opens sites farthest first, and closes those that stay below their minimum. Needs no table.
// Where some distances are infinite it may find nothing.
void OfferQuickPlan(const SolveContext& context, const Places& places);

// The balls of every radius. If those are too many, it offers the quick plan and throws OutOfRoom.
Balls AllBalls(const SolveContext& context, const Places& places);

}  // namespace relocus::minimums
