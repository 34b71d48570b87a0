// The clients' side of PDHG. Each site has a price for its room, which adds to its clients' costs.
// A multiplier takes an exact proximal step at those costs, and a price a gradient step by the load
// that results. Pricing does not trust the prices: it solves each knapsack.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "solvers/engines/capacitated/fleet/model.h"
#include "solvers/engines/capacitated/step/near_clients.h"

namespace relocus::capacitated {
namespace {

// How far a multiplier may rise in one run, as a share of its scale.
constexpr double kTrust = 0.3;
// A multiplier that used this share of its room on average is far too low. It leaps past its limit,
// by a multiple of its rise.
constexpr double kSaturated = 0.7;
constexpr double kLeap = 1.5;
// Twice the load that a site may have moves its price by this share of its clients' scales per
// size.
constexpr double kPriceStep = 0.1;

// All costs here are unscaled.
class StepState {
 public:
  StepState(const FleetModel& fleet, int step, const k_median::Relaxation& relaxation);

  void AddSavings(std::span<double> savings) const {
    for (size_t i = 0; i < savings.size(); ++i) savings[i] += sites_[i].saving * fleet_.scale();
  }
  void Step(std::span<const float> open);
  void Forget() {
    for (Client& client : clients_) client.sum = 0;
  }
  double Average(int iterations, k_median::Relaxation& relaxation) const;

 private:
  struct Site {
    double open = 1;
    double price = 0;
    double saving = 0;
    double load = 0;
  };
  struct SiteRules {
    Room room;
    double lowest_price = 0;
    double step = 0;
  };
  struct Way {
    double cost = 0;
    double priced = 0;
    int site = 0;
  };
  struct Client {
    double multiplier = 0;
    double size = 0;
    double step = 0;
    double limit = 0;
    double sum = 0;
    int end = 0;  // Of its ways.
  };

  void StepClient(Client& client, std::span<Way> ways);

  const FleetModel& fleet_;
  const int step_;
  const std::vector<double> start_;
  std::vector<Site> sites_;  // Those of the core, and then the existing ones.
  std::vector<SiteRules> rules_;
  std::vector<Client> clients_;
  std::vector<Way> ways_;  // By client, and by cost with the price.
};

StepState::StepState(const FleetModel& fleet, int step, const k_median::Relaxation& relaxation)
    : fleet_(fleet), step_(step), start_(fleet.Multipliers(relaxation, step)) {
  const StepModel& model = fleet.steps()[step];
  const std::vector<double> scales =
      MultiplierScales(model, start_, relaxation.least_scale / fleet.scale() * start_.size());
  std::vector<double> limits(scales.size());
  for (size_t j = 0; j < limits.size(); ++j) {
    limits[j] = std::min(start_[j] + kTrust * scales[j], model.unserved[j]);
    clients_.push_back({start_[j], model.sizes[j], 0, limits[j]});
  }
  std::vector<k_median::CoreSite> core = relaxation.layers[fleet.LayerOf(step)].sites;
  for (const int site : fleet.layers()[fleet.LayerOf(step)].existing) core.push_back({site, 0, 1});
  const NearClients lists(model, start_, limits);
  ColumnScratch scratch;
  Knapsack knapsack;
  std::vector<std::vector<NearClient>> near(core.size());
  for (size_t i = 0; i < core.size(); ++i) {
    fleet.stop().Check();
    const Room room = model.rooms[core[i].site];
    const Knapsack::Unlisted unlisted = lists.List(core[i].site, ForProofs(room), scratch, near[i]);
    const bool possible = RelaxSite(model, near[i], unlisted, room, start_, knapsack) > -kInfinity;
    Site& site = sites_.emplace_back(Site{.price = possible ? knapsack.price() : 0});
    double size = 0;
    for (const NearClient& own : near[i]) {
      site.saving += scales[own.client];
      size += model.sizes[own.client];
      clients_[own.client].step += k_median::SiteSize(core[i].open);
      ++clients_[own.client].end;
    }
    rules_.push_back(
        {room, -unlisted.margin,
         size > 0 ? kPriceStep * site.saving / size / std::max(size / 2, room.least) : 0});
  }
  int count = 0;
  for (size_t j = 0; j < clients_.size(); ++j) {
    Client& client = clients_[j];
    client.step = relaxation.primal_weight * scales[j] / std::max(client.step, 1.0);
    count += std::exchange(client.end, count);
  }
  ways_.resize(count);
  for (int i = 0; i < core.size(); ++i) {
    for (const auto [j, cost] : near[i])
      ways_[clients_[j].end++] = {cost, cost + sites_[i].price * model.sizes[j], i};
  }
  int begin = 0;
  for (const Client& client : clients_) {
    std::ranges::sort(ways_.begin() + std::exchange(begin, client.end), ways_.begin() + client.end,
                      {}, &Way::priced);
  }
  fleet.work() += 60 * ways_.size() + 1000 * core.size();
}

// Finds the p at which p = multiplier + step * (1 - how much is open at a cost below p).
void StepState::StepClient(Client& client, std::span<Way> ways) {
  // Prices change little from step to step, so an insertion sort has little to do.
  for (size_t w = 0; w < ways.size(); ++w) {
    Way way = ways[w];
    way.priced = way.cost + sites_[way.site].price * client.size;
    size_t place = w;
    for (; place > 0 && way.priced < ways[place - 1].priced; --place) ways[place] = ways[place - 1];
    ways[place] = way;
  }
  double trial = client.multiplier + client.step;
  size_t taken = 0;
  for (; taken < ways.size() && ways[taken].priced < std::min(trial, client.limit); ++taken) {
    Site& site = sites_[ways[taken].site];
    const double fall = client.step * site.open;
    if (trial - fall < ways[taken].priced) {
      site.load += client.size * (trial - ways[taken].priced) / fall;
      trial = ways[taken].priced;
      break;
    }
    trial -= fall;
  }
  client.multiplier = std::min(trial, client.limit);
  client.sum += client.multiplier;
  for (const Way& way : ways.first(taken)) {
    sites_[way.site].saving += client.multiplier - way.priced;
    sites_[way.site].load += client.size;
  }
}

void StepState::Step(std::span<const float> open) {
  for (size_t i = 0; i < sites_.size(); ++i) {
    Site& site = sites_[i];
    if (i < open.size()) site.open = open[i];
    site.saving = site.price * (site.price > 0 ? rules_[i].room.most : rules_[i].room.least);
    site.load = 0;
  }
  int begin = 0;
  for (Client& client : clients_) {
    StepClient(client, std::span(ways_).subspan(begin, client.end - begin));
    begin = client.end;
  }
  for (size_t i = 0; i < sites_.size(); ++i) {
    Site& site = sites_[i];
    const auto& [room, lowest_price, step] = rules_[i];
    const double above = site.price + step * (site.load - room.most);
    const double below = site.price + step * (site.load - room.least);
    site.price = above > 0 ? above : std::clamp(below, lowest_price, 0.0);
  }
  fleet_.work() += 4 * ways_.size() + 15 * clients_.size() + 100 * sites_.size() + 500;
}

double StepState::Average(int iterations, k_median::Relaxation& relaxation) const {
  std::vector<double> multipliers;
  double distance = 0;
  for (size_t j = 0; j < clients_.size(); ++j) {
    const Client& client = clients_[j];
    const double change = client.sum / iterations - start_[j];
    const bool leaps = change > kSaturated * (client.limit - start_[j]);
    multipliers.push_back(leaps ? client.limit + kLeap * change : start_[j] + change);
    if (client.step > 0) distance += change * (change / client.step);
  }
  fleet_.SetMultipliers(multipliers, step_, relaxation);
  return distance * fleet_.scale();
}

class PricedSteps final : public k_median::MultiplierSteps {
 public:
  PricedSteps(const FleetModel& fleet, k_median::Relaxation& relaxation, Team& team)
      : relaxation_(relaxation), steps_(fleet.steps().size()) {
    team.ForEach(steps_.size(), [&](int step, int /*member*/) {
      steps_[step] = std::make_unique<StepState>(fleet, step, relaxation);
    });
  }

  void AddSavings(int chunk, std::span<double> savings) const override {
    steps_[chunk]->AddSavings(savings);
  }
  void Step(int chunk, std::span<const float> open, int /*member*/) override {
    steps_[chunk]->Step(open);
  }
  void Forget(int chunk) override { steps_[chunk]->Forget(); }
  double Average(int chunk, int iterations) override {
    return steps_[chunk]->Average(iterations, relaxation_);
  }

 private:
  k_median::Relaxation& relaxation_;
  std::vector<std::unique_ptr<StepState>> steps_;
};

}  // namespace

std::unique_ptr<k_median::MultiplierSteps> FleetModel::StartSteps(k_median::Relaxation& relaxation,
                                                                  Team& team) const {
  return std::make_unique<PricedSteps>(*this, relaxation, team);
}

}  // namespace relocus::capacitated
