#pragma once

#include <gtest/gtest.h>

#include <memory>

#include "tests/support/solving.h"

namespace relocus::test {

// Cancels at the first report, and then at the first plan.
inline void ExpectCancellingKeepsTheLastPlan(const Instance& instance, const Solver& solver) {
  for (const bool wait_for_plan : {false, true}) {
    Stop stop;
    SolveSettings settings = ToGap(0);
    std::shared_ptr<const CheckedPlan> seen;
    int reports_after = 0;
    settings.on_progress = [&](const Result& now) {
      reports_after += stop.Due() ? 1 : 0;
      if ((seen = now.plan) || !wait_for_plan) stop.Request(StopReason::kCancelled);
    };
    const Result result = Solve(instance, solver, settings, stop).value();
    EXPECT_EQ(result.stop_reason, result.outcome() == Outcome::kOptimal ? StopReason::kGapReached
                                                                        : StopReason::kCancelled);
    EXPECT_EQ(result.plan, seen);
    EXPECT_TRUE(result.plan || !wait_for_plan);
    EXPECT_LE(reports_after, 2);
  }
}

}  // namespace relocus::test
