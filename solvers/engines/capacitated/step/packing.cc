#include "solvers/engines/capacitated/step/packing.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <numeric>

#include "solvers/base/uniform.h"

namespace relocus::capacitated {
namespace {

// The search takes the arcs of least reduced cost: so many for each facility, and, where that finds
// no plan, this many times more.
constexpr size_t kArcsPerFacility = 30;
constexpr size_t kArcsPerClient = 2;  // At most.
constexpr size_t kWidening = 8;
constexpr size_t kMostArcs = 1 << 20;
constexpr double kRaise = 1.5;
constexpr double kRelax = 0.4;
constexpr int kMostRaises = 60;  // In a row.
constexpr double kNoise = 1e-11;

class Packer {
 public:
  Packer(const StepModel& model, std::span<const int> sites, Transport& transport,
         std::mt19937_64& random, Stop& stop)
      : model_(model),
        transport_(transport),
        random_(random),
        stop_(stop),
        facilities_(sites.size() + 1) {
    for (size_t f = 0; f < sites.size(); ++f) facilities_[f].room = ForPlans(model.rooms[sites[f]]);
    const std::vector<double> paid = transport.Multipliers(model);
    for (const Arc& arc : transport.arcs) {
      const double price = transport.prices[arc.facility] * model.sizes[arc.client];
      regrets_.push_back(arc.part > 0 ? 0 : arc.cost + price - paid[arc.client]);
    }
  }

  // Takes so many arcs besides those in use, among those with a reduced cost below `gap`. False if
  // that is all of them.
  bool Start(size_t count, double gap);
  // Empty if it finds no plan.
  std::vector<Arc> Run(int rounds);

 private:
  struct Facility {
    Room room;
    double load = 0;
    double price = 0;  // A unit of breach costs the sum of these two.
    double weight = 0;
    std::vector<int> members;    // Those that have a choice.
    std::vector<int> bordering;  // All movers with an arc to it.

    bool Short() const { return load < room.least; }
    double Penalty(double change) const { return (price + weight) * Breach(room, load + change); }
  };
  struct Option {
    int facility = 0;
    int arc = 0;
    double cost = 0;
  };
  // A client that has a choice.
  struct Mover {
    int client = 0;
    double size = 0;
    int begin = 0;  // Its options.
    int end = 0;
    Option at;
    double cheapest = kInfinity;  // Of its options.
    bool queued = false;
  };

  void Wake(int facility);
  void Move(int mover, const Option& to);
  void Examine(int mover);
  void Descend();

  const StepModel& model_;
  Transport& transport_;
  std::mt19937_64& random_;
  Stop& stop_;
  std::vector<double> regrets_;  // By arc.
  std::vector<Facility> facilities_;
  std::vector<Option> options_;
  std::vector<Mover> movers_;
  std::vector<int> chosen_;  // By client: an arc.
  std::deque<int> queue_;
  double first_weight_ = 0;
  int short_ = 0;  // The facilities below their floor.
};

bool Packer::Start(size_t count, double gap) {
  std::vector<double> ranked;
  for (size_t a = 0; a < regrets_.size(); ++a) {
    if (transport_.arcs[a].part == 0 && regrets_[a] < gap) ranked.push_back(regrets_[a]);
  }
  const bool more = ranked.size() > count;
  if (more) {
    std::ranges::nth_element(ranked, ranked.begin() + count);
    gap = ranked[count];
    ranked.resize(count);
  }
  size_t ties = more ? count : 0;
  double regret = std::reduce(ranked.begin(), ranked.end());
  double size = 0;
  for (int j = 0; j < model_.client_count(); ++j) {
    Mover mover{j, model_.sizes[j], static_cast<int>(options_.size())};
    int best = transport_.starts[j];
    for (int a = best; a < transport_.starts[j + 1]; ++a) {
      const Arc& arc = transport_.arcs[a];
      if (arc.part > transport_.arcs[best].part) best = a;
      const bool ties_in = regrets_[a] == gap && ties > 0;
      ties -= ties_in ? 1 : 0;
      if (arc.part > 0 || regrets_[a] < gap || ties_in)
        options_.push_back({arc.facility, a, arc.cost});
    }
    chosen_.push_back(best);
    mover.end = options_.size();
    mover.at = {transport_.arcs[best].facility, best, transport_.arcs[best].cost};
    facilities_[mover.at.facility].load += mover.size;
    if (mover.end - mover.begin == 1 || mover.size == 0) {
      options_.resize(mover.begin);
      continue;
    }
    size += mover.size * (mover.end - mover.begin - 1);
    regret += 1e-3 * mover.at.cost;
    facilities_[mover.at.facility].members.push_back(movers_.size());
    for (int o = mover.begin; o < mover.end; ++o) {
      facilities_[options_[o].facility].bordering.push_back(movers_.size());
      mover.cheapest = std::min(mover.cheapest, options_[o].cost);
    }
    movers_.push_back(mover);
  }
  first_weight_ = regret > 0 && size > 0 ? regret / size : 1;
  short_ = std::ranges::count_if(facilities_, &Facility::Short);
  for (size_t f = 0; f < facilities_.size(); ++f) {
    facilities_[f].price = std::abs(transport_.prices[f]);
    facilities_[f].weight = first_weight_ * (0.25 + 0.5 * Uniform(random_));
  }
  transport_.work += 15 * regrets_.size();
  return more;
}

void Packer::Wake(int facility) {
  for (const int mover : facilities_[facility].bordering) {
    if (!std::exchange(movers_[mover].queued, true)) queue_.push_back(mover);
  }
}

void Packer::Move(int mover, const Option& to) {
  Mover& own = movers_[mover];
  Facility& from = facilities_[own.at.facility];
  short_ -= from.Short() + facilities_[to.facility].Short();
  from.load -= own.size;
  *std::ranges::find(from.members, mover) = from.members.back();
  from.members.pop_back();
  Wake(own.at.facility);
  own.at = to;
  facilities_[to.facility].load += own.size;
  short_ += from.Short() + facilities_[to.facility].Short();
  facilities_[to.facility].members.push_back(mover);
  Wake(to.facility);
}

// Makes the best chain that begins with this client, if that is a gain.
void Packer::Examine(int mover) {
  const Mover& first = movers_[mover];
  const Facility& home = facilities_[first.at.facility];
  const double home_before = home.Penalty(0);
  const double home_after = home.Penalty(-first.size);
  double best = 0;
  const Option* best_to = nullptr;
  const Option* best_onward = nullptr;
  int best_second = kNone;
  for (int o = first.begin; o < first.end; ++o) {
    const Option& to = options_[o];
    if (to.facility == first.at.facility) continue;
    const Facility& host = facilities_[to.facility];
    const double before = first.at.cost + home_before + host.Penalty(0);
    const double base = to.cost - before * (1 - kNoise);
    const double host_after = host.Penalty(first.size);
    if (base + home_after + host_after < best) {
      best = base + home_after + host_after;
      best_to = &to;
      best_second = kNone;
    }
    // A second transfer must make room, or fill a facility.
    if (host_after == 0 && short_ == 0 && home_after <= home_before) continue;
    transport_.work += 5 * host.members.size();
    for (const int other : host.members) {
      const Mover& second = movers_[other];
      const double left =
          base + host.Penalty(first.size - second.size) - second.at.cost * (1 - kNoise);
      if (short_ == 0 && left + second.cheapest >= best) continue;
      for (int p = second.begin; p < second.end; ++p) {
        const Option& onward = options_[p];
        if (onward.facility == to.facility) continue;
        const Facility& last = facilities_[onward.facility];
        const double change = left + onward.cost +
                              (&last == &home ? home.Penalty(second.size - first.size)
                                              : home_after + last.Penalty(second.size) -
                                                    last.Penalty(0) * (1 - kNoise));
        if (change >= best) continue;
        best = change;
        best_to = &to;
        best_second = other;
        best_onward = &onward;
      }
      transport_.work += 8 * (second.end - second.begin);
    }
  }
  transport_.work += 20 * (first.end - first.begin);
  if (best_to == nullptr) return;
  Move(mover, *best_to);
  if (best_second != kNone) Move(best_second, *best_onward);
}

void Packer::Descend() {
  // Rounding errors in the loads could make it go round in circles.
  for (size_t left = 200 * movers_.size(); !queue_.empty() && left > 0; --left) {
    if (left % 256 == 0) stop_.Check();
    const int mover = queue_.front();
    queue_.pop_front();
    movers_[mover].queued = false;
    Examine(mover);
  }
}

std::vector<Arc> Packer::Run(int rounds) {
  double best = kInfinity;
  for (size_t f = 0; f < facilities_.size(); ++f) Wake(f);
  for (int raises = 0; raises < kMostRaises;) {
    Descend();
    bool kept = true;
    for (size_t f = 0; f < facilities_.size(); ++f) {
      Facility& facility = facilities_[f];
      if (Breach(facility.room, facility.load) == 0) continue;
      kept = false;
      facility.weight +=
          (kRaise - 1) * (0.5 + Uniform(random_)) * (facility.weight + facility.price);
      Wake(f);
    }
    raises = kept ? 0 : raises + 1;
    if (!kept) continue;
    double cost = 0;
    for (const Mover& mover : movers_) cost += mover.at.cost;
    if (cost < best) {
      best = cost;
      for (const Mover& mover : movers_) chosen_[mover.client] = mover.at.arc;
    }
    if (--rounds <= 0) break;
    for (size_t f = 0; f < facilities_.size(); ++f) {
      Facility& facility = facilities_[f];
      facility.weight =
          std::min(facility.weight, 4 * first_weight_) * 2 * kRelax * Uniform(random_);
      facility.weight = std::max(facility.weight, 0.02 * first_weight_);
      Wake(f);
    }
  }
  if (best == kInfinity) return {};
  // The loads above are running sums, which lose small sizes beside large ones.
  std::vector<Arc> arcs;
  std::vector<double> loads(facilities_.size());
  for (const int arc : chosen_) {
    arcs.push_back(transport_.arcs[arc]);
    arcs.back().part = 1;
    loads[arcs.back().facility] += model_.sizes[arcs.back().client];
  }
  for (size_t f = 0; f < loads.size(); ++f) {
    if (Breach(facilities_[f].room, loads[f]) > 0) return {};
  }
  return arcs;
}

}  // namespace

std::vector<Arc> Pack(const StepModel& model, std::span<const int> sites, Transport& transport,
                      double cutoff, int rounds, bool persist, std::mt19937_64& random,
                      Stop& stop) {
  size_t count =
      std::min(kArcsPerFacility * (sites.size() + 1), kArcsPerClient * model.sizes.size());
  for (;; count *= kWidening) {
    Packer packer(model, sites, transport, random, stop);
    const bool more = packer.Start(count, cutoff - transport.cost);
    std::vector<Arc> arcs = packer.Run(rounds);
    if (!arcs.empty() || cutoff < kInfinity) return arcs;
    if (more) continue;
    if (!persist || transport.arcs.size() > kMostArcs ||
        !WidenTransport(model, sites, 3 * transport.arcs.size() / model.client_count(), transport,
                        stop))
      return {};
  }
}

}  // namespace relocus::capacitated
