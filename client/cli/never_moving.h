// The yardstick for a plan that moves: the best that stands still.
#pragma once

#include <optional>

#include "relocus/v1/service.pb.h"

namespace relocus::cli {

// Whether this is a median problem with several steps or with initial points, and with a space to
// measure moves in.
bool CanMove(const v1::Instance& instance);

double DistanceMoved(const v1::SolveResponse& response);

// For a valid instance that CanMove: one whose best plan costs what the best plan without moves
// does, provided that it has no moves itself. Nothing if standing still is not allowed.
std::optional<v1::Instance> NeverMoving(const v1::Instance& instance);

}  // namespace relocus::cli
