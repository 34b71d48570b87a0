// The ways to make a selection of at most k balls from the two ends of a Bracket.
#pragma once

#include <optional>
#include <set>

#include "solvers/papers/primal_dual/dual_ascent.h"

namespace relocus::papers::primal_dual {

// The cases of the thesis, for tests to tell which they reach.
enum class Case {
  kFilledUp,  // Lemma 4.5.12.
  kStarKept,
  kStarMerged,
  kLoneAdded,  // A ball of `fewer` with an empty star.
  kLoneAbsorbed,
  kStrayTaken,  // A ball of `more` in no star.
  kStrayLeft,
  kGrownOverOutliers,  // The two simple cases of subroutine B.
  kCloseMerged,
  kSwappedNear,  // The sets P and Q.
  kSwappedFar,
  kSwapsInVain,  // Lemma 4.6.12 (ii).
};

struct Combined {
  std::optional<Selection> selection;  // Feasible. Missing where `fewer` is the answer.
  std::set<Case> cases;
};

// Section 4.5.4, without outliers.
Combined CombineImproved(const Residue& residue, const Selection& more, Selection fewer,
                         Stop& stop);
// Sections 4.6.1 and 4.6.2.
Combined CombineA(const Residue& residue, const Selection& more, const Selection& fewer,
                  Stop& stop);
Combined CombineB(const Residue& residue, const Ascent& more, const Selection& fewer, Stop& stop);

}  // namespace relocus::papers::primal_dual
