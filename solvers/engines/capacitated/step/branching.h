// How a node is split in two.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "solvers/engines/capacitated/step/layout.h"
#include "solvers/engines/capacitated/step/node.h"

namespace relocus::capacitated {

// Whether the site is open, or else whether the client is served there.
struct Branching {
  int site = 0;
  int client = kNone;
};

// What opening and closing each site has added to the bound, per unit of change.
class Pseudocosts {
 public:
  explicit Pseudocosts(int sites) : by_site_(sites) {}

  // From a node that was solved. No bound counts for more than `best`.
  void Learn(const Node& node, double best);
  // The product of the gains that both children are expected to make.
  double Score(int site, double open) const;

 private:
  struct Mean {
    double sum = 0;
    double count = 0;
  };

  std::vector<std::array<Mean, 2>> by_site_;  // For closing, and for opening.
  std::array<Mean, 2> overall_;
};

// The open sites, if the node leaves no choice of them.
std::optional<std::vector<int>> DecidedSites(const StepModel& model, const Node& node);

// `doubt` is the relaxation's most fractional assignment. Nothing if the node leaves no choice but,
// under split demand, the shares.
std::optional<Branching> ChooseBranching(const StepModel& model, const Node& node,
                                         const Pseudocosts& pseudocosts,
                                         std::optional<Decision> doubt);

Node Child(Node node, Branching branching, bool yes);
Node Child(Node node, Region region);

// The one assignment of a node that leaves no choice, and a bound that allows for the tolerance.
std::pair<Layout, double> DecidedPlan(const StepModel& model, const Node& node);

}  // namespace relocus::capacitated
