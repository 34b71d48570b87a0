// The Lagrangian subproblem of a node: a knapsack for each site, and then the choice of sites.
#pragma once

#include <span>
#include <vector>

#include "solvers/engines/capacitated/step/near_clients.h"
#include "solvers/engines/capacitated/step/regions.h"

namespace relocus::capacitated {

class Subproblem {
 public:
  struct Site {
    int site = 0;
    bool open = false;  // In all plans of the node.
    Room room;          // What the clients that must be here leave.
    double fixed = 0;   // What they and the opening cost.
    std::vector<NearClient> near;
    Knapsack::Unlisted unlisted;
    double saving = kInfinity;  // At most.
    bool exact = false;
    double price = 0;
    std::vector<std::pair<int, float>> taken;  // Positions in `near`, and parts. Only if exact.
    std::vector<float> use;                    // Beside `near`, for the caller.

    double toll = 0;

    double cost() const { return fixed + toll - saving; }
  };

  Subproblem(const StepModel& model, Stop& stop);

  // Lists the clients of the node's open sites and of `core`, for multipliers up to `limits`. It
  // sets the limits of the decided clients to minus infinity. False if the node has no plan.
  bool Start(const Node& node, std::span<const int> core, std::span<const double> multipliers,
             std::vector<double>& limits);
  // The value on the listed sites. It solves only the knapsacks of those that it may choose.
  double Estimate(std::span<const double> multipliers, const Tolls& tolls);
  // A true bound, from the knapsacks of all sites. It sets their reduced costs.
  double Prove(const Node& node, std::span<const double> multipliers, const Tolls& tolls,
               std::vector<double>& costs);
  // After Prove: decides the sites on which all plans below `cutoff` agree. Returns a bound on the
  // plans that this rules out.
  double FixByReducedCost(std::span<const double> costs, double cutoff, Node& node) const;

  std::span<Site> sites() { return std::span(sites_).first(listed_); }
  // The positions among those that the last Estimate chose, and how much of each.
  const std::vector<std::pair<int, float>>& chosen() const { return chosen_; }
  int site_of(int client) const { return site_of_[client]; }  // kNone unless that is decided.
  int64_t work() const { return work_ + knapsack_.work() + cover_.work(); }
  int64_t bytes() const;

 private:
  struct Client {
    double multiplier = 0;
    double rise = 0;  // Since the last estimate.
    double size = 0;
  };

  void List(int site, const NearClients& near, Site& out);
  void Solve(Site& site, std::span<const double> multipliers);
  void Bound(Site& site) const;
  double ChooseByCount(std::span<const double> multipliers);
  double ChooseByCover(std::span<const double> multipliers);
  // The least that the free sites add, at their true reduced costs.
  SafeSum ProveChoice(const Node& node, std::span<const double> costs);

  const StepModel& model_;
  Stop& stop_;
  const bool whole_;    // Whether whole knapsacks are worth less than continuous ones.
  double need_ = 0;     // Without a count, the open sites have room for at least this.
  int wanted_ = 0;      // With one, so many of the free sites open.
  double lacking_ = 0;  // The part of `need_` that the free sites must hold.
  std::vector<int> site_of_;
  std::vector<Decision> decisions_;  // By site.
  std::vector<Client> clients_;
  std::vector<Site> sites_;  // The open ones come first.
  int open_ = 0;
  int listed_ = 0;
  std::vector<std::pair<int, float>> chosen_;
  std::vector<std::pair<double, int>> heap_;
  Knapsack knapsack_;
  Knapsack cover_;
  ColumnScratch scratch_;
  int64_t work_ = 0;

  // Of the last proof: a bound in which a free site adds its reduced cost less this much, if it is
  // negative. The first is for opening a site, and the second for closing one.
  double relaxed_ = 0;
  double last_taken_ = 0;
  double first_left_ = 0;
  double room_price_ = 0;
};

}  // namespace relocus::capacitated
