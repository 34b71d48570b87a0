#include "solvers/engines/facility_location/recentre.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "solvers/base/uniform.h"

namespace relocus::facility_location {
namespace {

// A step tries the sites of this many members, and keeps this many of the step before.
constexpr size_t kTried = 16;
constexpr size_t kKept = 16;

struct Link {
  int slot = kNone;
  int members = 0;  // Those that go on to it.
};

// By slot: the one that most of its members go on to, unless more come there from another.
std::vector<Link> FindLinks(const Plan& plan) {
  const Model& model = plan.model();
  std::vector<Link> links(model.slot_count());
  std::vector<int> counts(model.slot_count());
  std::vector<int> sources(model.slot_count(), kNone);
  for (int s = 0; s < model.slot_count() && model.switching() > 0; ++s) {
    Link best;
    for (const int visit : plan.members(s)) {
      if (model.After(visit) == kNone) continue;
      const int next = plan.at(model.After(visit));
      if (++counts[next] > best.members) best = {next, counts[next]};
    }
    for (const int visit : plan.members(s)) {
      if (model.After(visit) != kNone) counts[plan.at(model.After(visit))] = 0;
    }
    if (best.slot == kNone) continue;
    int& source = sources[best.slot];
    if (source != kNone && links[source].members >= best.members) continue;
    if (source != kNone) links[source] = {};
    links[source = s] = best;
  }
  return links;
}

class Chain {
 public:
  Chain(Plan& plan, std::mt19937_64& random) : plan_(plan), model_(plan.model()), random_(random) {}

  // Adds the group at `slot`, which shares so many members with the one before.
  void Extend(int slot, int shared) {
    const std::span<const int> members = plan_.members(slot);
    const size_t first = labels_.size();
    const int best = groups_.empty() ? kNone : groups_.back().best;
    const double switched =
        best == kNone ? 0 : labels_[best].cost + double{model_.switching()} * shared;
    const auto offer = [&](int own, double cost, int parent) {
      const auto tried = std::span(labels_).subspan(first);
      if (own == kNone || std::ranges::find(tried, own, &Label::slot) != tried.end()) return;
      labels_.push_back({cost + CostAt(own, members), own, parent});
    };
    for (size_t i = best; best != kNone && i < first && labels_[i].cost < switched; ++i)
      offer(model_.slot(labels_[i].slot).after, labels_[i].cost, i);
    offer(slot, switched, best);
    for (size_t i = 0; i < std::min(members.size(), kTried); ++i)
      offer(model_.solo(members.size() > kTried ? AnyOf(members, random_) : members[i]), switched,
            best);
    std::ranges::stable_sort(std::span(labels_).subspan(first), {}, &Label::cost);
    labels_.resize(std::min(labels_.size(), first + kKept));
    groups_.push_back({slot, static_cast<int>(first)});
  }

  // Moves the groups if that saves anything, and starts afresh.
  void Finish() {
    for (int label = groups_.back().best; !groups_.empty(); groups_.pop_back()) {
      const int from = groups_.back().slot;
      const int to = labels_[label].slot;
      while (to != from && !plan_.members(from).empty()) plan_.Set(plan_.members(from).back(), to);
      label = labels_[label].parent;
    }
    plan_.Change() < 0 ? plan_.Keep() : plan_.Undo();
    labels_.clear();
  }

 private:
  struct Label {
    double cost = 0;
    int slot = 0;
    int parent = kNone;
  };
  struct Group {
    int slot = 0;
    int best = 0;  // The first of its labels, which rise in cost.
  };

  double CostAt(int slot, std::span<const int> members) const {
    double cost = 0;
    for (const int visit : members) {
      const double own = model_.Cost(slot, visit);
      cost = model_.radii() ? std::max(cost, own) : cost + own;
    }
    return cost + model_.opening_cost(model_.slot(slot).opening);
  }

  Plan& plan_;
  const Model& model_;
  std::mt19937_64& random_;
  std::vector<Label> labels_;
  std::vector<Group> groups_;
};

}  // namespace

void Recentre(Plan& plan, std::mt19937_64& random, Stop& stop) {
  const Model& model = plan.model();
  if (model.open_once()) return;
  const std::vector<Link> links = FindLinks(plan);
  std::vector<bool> done(model.slot_count());
  Chain chain(plan, random);
  for (int first = 0; first < model.slot_count(); ++first) {
    if (done[first] || plan.members(first).empty()) continue;
    for (Link link{first}; link.slot != kNone && !plan.members(link.slot).empty();
         link = links[link.slot]) {
      stop.Check();
      chain.Extend(link.slot, link.members);
      done[link.slot] = true;
    }
    chain.Finish();
  }
}

}  // namespace relocus::facility_location
