// Who goes where and when, for a dispatcher.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/io/plans/earlier_plan.h"

namespace relocus::io {

struct Move {
  int step = 0;
  int facility = 0;
  int was = 0;  // Who it was in the step before. Only the first step of a cycle changes that.
  std::optional<Place> from;  // Nothing where it is off duty.
  std::optional<Place> to;
  double distance = 0;
};

// Every change of site, duty or part, in the order of the steps.
std::vector<Move> MovesOf(const v1::Instance& instance, const Legend& legend,
                          const v1::SolveResponse& response);

void FillMoves(const v1::Instance& instance, const Legend& legend,
               const v1::SolveResponse& response, Sheet& sheet);

}  // namespace relocus::io
