#include "solvers/papers/flow_rounding/linear_program.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <tuple>

#include "solvers/math/safe_sum.h"
#include "solvers/math/simplex.h"
#include "solvers/papers/flow_rounding/paths.h"

namespace relocus::papers::flow_rounding {
namespace {

using k_median::Layer;
using k_median::Model;

// Costs are scaled so that the starting plan pays about 1 per client.
constexpr double kTolerance = 1e-6;
// A cost above this many times the starting plan's is cut down to it, to keep CLP exact.
constexpr double kDearest = 1e4;
constexpr int64_t kMostEntries = 30'000'000;
constexpr int kPathsPerLayer = 2;

struct Client {
  int position = 0;
  int column = 0;
  double first_level = 0;
  std::vector<std::pair<double, int>> levels;  // The others, with the row of each.

  // What a site of that cost counts for in the row of `level`.
  double Entry(double level, double cost) const {
    return std::max(level, cost) - std::max(first_level, cost);
  }
};

struct Site {
  int column = 0;
  int in_row = 0;
  int out_row = 0;
};

// What the program has of one layer.
struct Stage {
  std::vector<Client> clients;
  std::map<int, Site> sites;
  int count_row = -1;  // Opens k facilities, unless the flow sees to that.
};

class Program {
 public:
  Program(const Model& model, const Guess& guess, const k_median::WarmStart& start)
      : model_(model),
        guess_(guess),
        layers_(model.layers()),
        simplex_(model.stop()),
        stages_(layers_.size()) {
    const k_median::Plan plan = ToPlan(model, start.plan);
    SetScale(plan);
    for (int t = 0; t < layers_.size(); ++t) {
      if (layers_[t].step >= 0 && !layers_[t].to_previous)
        stages_[t].count_row = simplex_.AddRow(model.k(), model.k(), {});
      for (const int j : Served(t)) {
        stages_[t].clients.push_back({j, simplex_.AddColumn(1, 0, kInfinity, {}),
                                      Cost(t, j, start.reaches[layers_[t].step][j])});
      }
      for (const int site : plan[t]) AddSite(t, site);
      for (const k_median::CoreSite& core : start.core[t].sites) {
        if (core.open > 0) AddSite(t, core.site);
      }
      for (Client& client : stages_[t].clients) AddLevelsAround(t, client);
    }
    for (int t = 0; t + 1 < layers_.size() && model.linked(); ++t) {
      for (int f = 0; f < model.k(); ++f) AddMove(t, plan[t][f], plan[t + 1][f]);
      for (const k_median::CoreMove& move : start.core[t].moves) {
        if (move.flow > 0)
          AddMove(t, start.core[t].sites[move.from].site, start.core[t + 1].sites[move.to].site);
      }
    }
  }

  LpSolution Solve(double enough) {
    const auto close = [&] { return Value() <= std::max(enough, (1 + kLpGap) * bound_); };
    const auto dual = [&](int row) { return simplex_.dual(row); };
    do {
      simplex_.Solve();
    } while (AddViolatedLevels() || (!close() && AddCheapPaths(dual) && !close()));
    FractionalOf<double> solution;
    for (int t = 0; t < layers_.size(); ++t) {
      std::vector<double>& open = solution.open.emplace_back(layers_[t].sites.size());
      for (const auto& [site, known] : stages_[t].sites) open[site] = simplex_.value(known.column);
    }
    solution.moves.resize(layers_.size() - 1);
    for (const auto& [ends, column] : moves_) {
      const auto [t, from, to] = ends;
      if (simplex_.value(column) > 0)
        solution.moves[t].push_back({from, to, simplex_.value(column)});
    }
    return {MakeExact(model_.k(), solution), bound_, close() || Value() * scale_ <= kTolerance};
  }

  double BoundAt(Duals dual) {
    AddCheapPaths(dual);
    return bound_;
  }

 private:
  const Step& StepOf(int t) const { return model_.instance().steps[layers_[t].step]; }

  double Value() const {
    double value = simplex_.objective();
    for (const Stage& stage : stages_) {
      for (const Client& client : stage.clients) value += client.first_level;
    }
    return value / scale_;
  }

  std::vector<int> Served(int t) const {
    std::vector<int> clients;
    for (int j = 0; layers_[t].step >= 0 && j < StepOf(t).clients.size(); ++j) {
      if (StepOf(t).demand(j) > 0) clients.push_back(j);
    }
    return clients;
  }

  double Cost(int t, int client, double distance) const {
    // The scale comes last: times a tiny demand it may be 0, and the distance may be infinite.
    const double cost = StepOf(t).demand(client) * guess_.Cost(layers_[t].step, distance);
    return std::min(scale_ * cost, dearest_);
  }

  std::vector<double> Costs(int t, int client, std::span<const int> sites) const {
    model_.stop().Check();
    std::vector<double> costs;
    ServiceTable(model_.distances(), StepOf(t), sites, {&client, 1}, costs);
    for (double& cost : costs) cost = Cost(t, client, cost);
    return costs;
  }

  std::vector<int> KnownSites(int t) const {
    std::vector<int> sites;
    for (const auto& known : stages_[t].sites) sites.push_back(known.first);
    return sites;
  }

  MoveScale move_scale() const { return {scale_ / model_.scale(), dearest_}; }

  void SetScale(const k_median::Plan& plan) {
    double total = 0;
    double count = 1;
    for (int t = 0; t < layers_.size(); ++t) {
      for (const int j : Served(t)) {
        total += std::ranges::min(Costs(t, j, plan[t]));
        ++count;
      }
      for (int f = 0; f < model_.k() && layers_[t].to_next; ++f)
        total += move_scale().Of(layers_[t].to_next->Cost(plan[t][f], plan[t + 1][f]));
    }
    scale_ = count / std::max(total, 1e-100);
    dearest_ = kDearest * count;
  }

  bool AddSite(int t, int site) {
    Stage& stage = stages_[t];
    const auto [found, added] = stage.sites.try_emplace(site);
    if (!added) return false;
    Simplex::Entries entries;
    if (stage.count_row >= 0) entries.emplace_back(stage.count_row, 1);
    if (layers_[t].to_previous)
      entries.emplace_back(found->second.in_row = simplex_.AddRow(0, 0, {}), -1);
    if (layers_[t].to_next)
      entries.emplace_back(found->second.out_row = simplex_.AddRow(0, 0, {}), -1);
    double saving = 0;
    for (const Client& client : stage.clients) {
      const double cost = Costs(t, client.position, {&site, 1})[0];
      saving += std::max(client.first_level - cost, 0.0);
      for (const auto& [level, row] : client.levels) {
        if (const double entry = client.Entry(level, cost); entry != 0)
          entries.emplace_back(row, entry);
      }
    }
    Count(entries);
    const bool origin = layers_[t].step < 0;
    found->second.column =
        simplex_.AddColumn(-saving, origin ? 1 : 0, origin ? 1 : kInfinity, entries);
    return true;
  }

  bool AddMove(int t, int from, int to) {
    const auto [move, added] = moves_.try_emplace({t, from, to});
    if (!added) return false;
    AddSite(t, from);
    AddSite(t + 1, to);
    move->second = simplex_.AddColumn(
        move_scale().Of(layers_[t].to_next->Cost(from, to)), 0, kInfinity,
        {{stages_[t].sites[from].out_row, 1}, {stages_[t + 1].sites[to].in_row, 1}});
    return true;
  }

  // `costs` is by known site.
  bool AddLevel(int t, Client& client, const std::vector<double>& costs, double level) {
    const auto same = [&](const auto& known) { return known.first == level; };
    if (level == client.first_level || std::ranges::any_of(client.levels, same)) return false;
    Simplex::Entries entries = {{client.column, 1}};
    auto cost = costs.begin();
    for (const auto& [site, known] : stages_[t].sites) {
      if (const double entry = client.Entry(level, *cost++); entry != 0)
        entries.emplace_back(known.column, entry);
    }
    Count(entries);
    client.levels.emplace_back(level,
                               simplex_.AddRow(level - client.first_level, kInfinity, entries));
    return true;
  }

  void Count(const Simplex::Entries& entries) {
    if ((entries_ += entries.size()) > kMostEntries) throw OutOfRoom();
  }

  // Without the levels next to the first, the first solution would be far from the last.
  void AddLevelsAround(int t, Client& client) {
    const std::vector<double> costs = Costs(t, client.position, KnownSites(t));
    std::vector<double> sorted = costs;
    std::ranges::sort(sorted);
    const auto above = std::ranges::upper_bound(sorted, client.first_level);
    if (above != sorted.begin()) AddLevel(t, client, costs, above[-1]);
    if (above != sorted.end()) AddLevel(t, client, costs, *above);
  }

  bool AddViolatedLevels() {
    bool added = false;
    for (int t = 0; t < layers_.size(); ++t) {
      const std::vector<int> sites = KnownSites(t);
      for (Client& client : stages_[t].clients) {
        const std::vector<double> costs = Costs(t, client.position, sites);
        std::vector<std::pair<double, double>> offers;
        double charged = client.first_level + simplex_.value(client.column);
        for (size_t i = 0; i < sites.size(); ++i) {
          const double open = simplex_.value(stages_[t].sites[sites[i]].column);
          if (open > 0) offers.emplace_back(costs[i], open);
          charged -= std::max(client.first_level - costs[i], 0.0) * open;
        }
        std::ranges::sort(offers);
        double missing = 1;
        double paid = 0;
        double level = 0;
        for (size_t i = 0; i < offers.size() && missing > 1e-7; missing -= offers[i++].second) {
          level = offers[i].first;
          paid += level * std::min(offers[i].second, missing);
        }
        if (paid > charged + kTolerance) added |= AddLevel(t, client, costs, level);
      }
    }
    return added;
  }

  // At the present multipliers, every plan costs at least their sum plus its facilities' paths, on
  // which each site pays back what it saves. That is the bound, and the cheapest paths are what is
  // missing.
  bool AddCheapPaths(Duals dual) {
    double total = 0;
    double size = 0;
    const auto charge = [&](double amount) {
      total += amount;
      size += std::abs(amount);
    };
    std::vector<std::vector<double>> site_costs;
    for (int t = 0; t < layers_.size(); ++t) {
      const Stage& stage = stages_[t];
      std::vector<int> sites(layers_[t].sites.size());
      std::iota(sites.begin(), sites.end(), 0);
      const double entry = stage.count_row >= 0 ? dual(stage.count_row) : 0;
      std::vector<double>& own = site_costs.emplace_back(sites.size(), -entry);
      charge(model_.k() * entry);
      for (int f = 0; f < sites.size() && layers_[t].step < 0; ++f) {
        own[f] = -dual(stage.sites.at(f).out_row);
        charge(-own[f]);
      }
      for (const Client& client : stage.clients) {
        double multiplier = client.first_level;
        for (const auto& [level, row] : client.levels)
          multiplier += dual(row) * (level - client.first_level);
        charge(multiplier);
        const std::vector<double> costs = Costs(t, client.position, sites);
        for (const int i : sites) own[i] -= std::max(multiplier - costs[i], 0.0);
      }
    }
    const Paths paths(model_, move_scale(), std::move(site_costs));
    bool added = false;
    for (int t = 0; t < layers_.size(); ++t) {
      std::vector<std::pair<double, int>> cheap(layers_[t].sites.size());
      for (int i = 0; i < cheap.size(); ++i) cheap[i] = {paths.Through(t, i), i};
      std::ranges::sort(cheap);
      if (!layers_[t].to_previous) charge(model_.k() * cheap[0].first);
      int wanted = kPathsPerLayer + model_.k() / 4;
      for (const auto& [cost, site] : cheap) {
        if (cost > -kTolerance || wanted == 0) break;
        if (AddPath(paths, t, site)) {
          --wanted;
          added = true;
        }
      }
    }
    bound_ = std::max(
        bound_, SafeSum(total, model_.roundings(), (model_.k() + 1.0) * size).Lower() / scale_);
    return added;
  }

  bool AddPath(const Paths& paths, int t, int site) {
    bool added = AddSite(t, site);
    const std::vector<int> path = paths.Trace(t, site);
    for (int u = 0; u + 1 < path.size(); ++u) added |= AddMove(u, path[u], path[u + 1]);
    return added;
  }

  const Model& model_;
  const Guess& guess_;
  const std::vector<Layer>& layers_;
  Simplex simplex_;
  std::vector<Stage> stages_;
  std::map<std::tuple<int, int, int>, int> moves_;  // The column of each layer, start and end.
  double scale_ = 1;
  double dearest_ = kInfinity;
  int64_t entries_ = 0;
  double bound_ = 0;
};

}  // namespace

LpSolution SolveLp(const Model& model, const Guess& guess, const k_median::WarmStart& start,
                   double enough) {
  return Program(model, guess, start).Solve(enough);
}

double LpBound(const Model& model, const Guess& guess, const k_median::WarmStart& start,
               Duals dual) {
  return Program(model, guess, start).BoundAt(dual);
}

}  // namespace relocus::papers::flow_rounding
