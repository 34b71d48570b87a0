#include "solvers/engines/capacitated/obstacles.h"

#include <algorithm>
#include <climits>
#include <cmath>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "solvers/engines/capacitated/step/transport.h"
#include "solvers/model/blame.h"

namespace relocus::capacitated {
namespace {

using absl::StrCat;

// The sizes that are tried in a step, times its sites.
constexpr size_t kMostCounting = 100'000;

// The limits of a site as the caller gave them, or as far as whole clients can use them.
using RoomAt = absl::FunctionRef<Room(int site)>;

std::string Count(size_t count, const std::string& adjective, const char* noun = "site") {
  return count == 1 ? StrCat("the ", adjective, noun)
                    : StrCat("the ", count, " ", adjective, noun, "s");
}

class StepCheck {
 public:
  StepCheck(const Instance& instance, int step, const StepModel& model)
      : instance_(instance),
        step_(step),
        model_(model),
        given_(*CapacitiesOf(instance.problem)),
        name_(DescribeStep(instance, step)) {
    for (int i = 0; i < model.site_count(); ++i) {
      if (model.choices[i] == Choice::kOpen) existing_.push_back(i);
      if (model.choices[i] == Choice::kFree) free_.push_back(i);
    }
    wanted_ = model.count ? *model.count - existing_.size() : free_.size();
  }

  std::optional<Violation> Sites() const;
  std::optional<Violation> Totals() const;
  // Blames the clients that no site can take. Returns the largest room that the first of the
  // oversized can reach.
  double Misfits(Blame& stranded, Blame& oversized, Stop& stop) const;
  std::optional<Violation> Reach(Stop& stop) const;
  std::optional<Violation> Lumps(Stop& stop) const;

  // The most that the facilities hold, and who they are.
  std::pair<double, std::string> Largest(RoomAt room) const;

 private:
  std::optional<Violation> Say(const std::string& what) const {
    return Violation{StrCat(name_, " ", what), step_};
  }
  std::pair<double, std::string> Extreme(std::vector<double> values, double existing, size_t count,
                                         const std::string& adjective) const;
  std::pair<double, std::string> Smallest(RoomAt room) const;

  const Instance& instance_;
  const int step_;
  const StepModel& model_;
  const Capacities& given_;
  const std::string name_;
  std::vector<int> existing_;
  std::vector<int> free_;
  size_t wanted_ = 0;  // Of the free ones, at most.
};

std::optional<Violation> StepCheck::Sites() const {
  for (const int site : existing_) {
    const Room room = ForProofs(model_.rooms[site]);
    if (room.least <= room.most) continue;
    const auto [least, most] = given_.At(site);
    return Say(StrCat(
        "has an existing facility at ",
        DescribePoint(instance_, instance_.steps[step_].sites()[site]),
        ", but no load is at least its minimum of ", DescribeAmount(least),
        most < kInfinity ? StrCat(" and at most its capacity of ", DescribeAmount(most)) : ""));
  }
  const size_t closed = model_.site_count() - existing_.size() - free_.size() -
                        instance_.steps[step_].absent_sites.size();
  const bool none = free_.empty() && closed > 0 && model_.client_count() > 0 && !model_.count;
  if (wanted_ <= free_.size() && !none) return std::nullopt;
  std::string text = none
                         ? "can use no site"
                         : StrCat("has ", wanted_, " to place, but a site holds one facility, and ",
                                  free_.size(), free_.size() == 1 ? " is" : " are", " free");
  if (closed > 0) {
    absl::StrAppend(&text, ": at ", closed, none ? "" : " more",
                    ", no load is within the limits. All clients together have ",
                    DescribeAmount(model_.total_size));
  }
  return Say(text);
}

std::pair<double, std::string> StepCheck::Extreme(std::vector<double> values, double existing,
                                                  size_t count,
                                                  const std::string& adjective) const {
  std::string who = Count(count, count < values.size() ? adjective : "");
  if (!existing_.empty()) {
    const std::string standing = Count(existing_.size(), "existing ", "one");
    who = count > 0 ? StrCat(who, " and ", standing) : Count(existing_.size(), "existing ");
  }
  return {std::reduce(values.begin(), values.begin() + count, existing), who};
}

std::pair<double, std::string> StepCheck::Largest(RoomAt room) const {
  std::vector<double> values;
  values.reserve(free_.size());
  double existing = 0;
  for (const int site : free_) values.push_back(room(site).most);
  for (const int site : existing_) existing += room(site).most;
  std::ranges::sort(values, std::greater<>());
  return Extreme(std::move(values), existing, wanted_, "largest ");
}

std::pair<double, std::string> StepCheck::Smallest(RoomAt room) const {
  std::vector<double> values;
  values.reserve(free_.size());
  double existing = 0;
  for (const int site : free_) values.push_back(room(site).least);
  for (const int site : existing_) existing += room(site).least;
  std::ranges::sort(values);
  return Extreme(std::move(values), existing, model_.count ? wanted_ : 0, "least demanding ");
}

std::optional<Violation> StepCheck::Totals() const {
  const auto as_given = [&](int site) { return given_.At(site); };
  const auto in_units = [&](int site) { return model_.rooms[site]; };
  const bool one = existing_.size() + wanted_ == 1;
  const auto [most, largest] = Largest(as_given);
  const auto [least, smallest] = Smallest(as_given);
  const std::string needs = StrCat("needs ", DescribeAmount(model_.need), ", and ");
  const std::string has = StrCat("has only ", DescribeAmount(model_.total_size), " to serve, and ");
  if (ForProofs({0, most}).most < model_.need)
    return Say(StrCat(needs, largest, one ? " holds " : " hold ", DescribeAmount(most)));
  if (ForProofs({least, 0}).least > model_.total_size)
    return Say(StrCat(has, smallest, " must serve ", DescribeAmount(least)));
  if (const double whole = Largest(in_units).first; ForProofs({0, whole}).most < model_.need) {
    return Say(StrCat(needs, "in whole clients ", largest, one ? " holds " : " hold ",
                      DescribeAmount(whole), "; under split_demand that would be ",
                      DescribeAmount(most)));
  }
  if (const double whole = Smallest(in_units).first;
      ForProofs({whole, 0}).least > model_.total_size) {
    return Say(StrCat(has, "in whole clients ", smallest, " must serve ", DescribeAmount(whole),
                      "; under split_demand that would be ", DescribeAmount(least)));
  }
  return std::nullopt;
}

double StepCheck::Misfits(Blame& stranded, Blame& oversized, Stop& stop) const {
  std::vector<int> usable = existing_;
  if (wanted_ > 0) usable.insert(usable.end(), free_.begin(), free_.end());
  std::vector<double> reached(model_.client_count(), -1);  // The largest room.
  ColumnScratch scratch;
  for (const int site : usable) {
    stop.Check();
    const double most = given_.At(site).most;
    if (model_.connected) {
      if (reached.empty() || most > reached[0]) std::ranges::fill(reached, most);
      continue;
    }
    const Column column = model_.table->Of(site, scratch);
    for (size_t c = 0; c < column.size(); ++c) {
      double& own = reached[column.clients[c]];
      if (column.costs[c] < kInfinity) own = std::max(own, most);
    }
  }
  std::pair<int, double> first = {INT_MAX, 0};
  for (int j = 0; j < model_.client_count(); ++j) {
    if (model_.unserved[j] < kInfinity) continue;
    if (reached[j] < 0) {
      stranded.Add(step_, model_.table->position(j));
    } else if (!model_.split && model_.sizes[j] > ForProofs({0, reached[j]}).most) {
      oversized.Add(step_, model_.table->position(j));
      first = std::min(first, {model_.table->position(j), reached[j]});
    }
  }
  return first.second;
}

// Hall's condition, by a transport to all sites.
std::optional<Violation> StepCheck::Reach(Stop& stop) const {
  if (model_.connected || model_.need == 0) return std::nullopt;
  StepModel open = model_;
  std::vector<int> sites = existing_;
  if (wanted_ > 0) sites.insert(sites.end(), free_.begin(), free_.end());
  for (const int site : sites)
    open.rooms[site] = {0, std::min(given_.At(site).most, model_.total_size)};
  const Transport transport = SolveTransport(open, sites, {}, stop);
  if (transport.crowded.empty()) return std::nullopt;
  Blame blame(instance_);
  double need = 0;
  std::vector<bool> crowded(model_.client_count());
  for (const int client : transport.crowded) {
    blame.Add(step_, model_.table->position(client));
    need += model_.sizes[client];
    crowded[client] = true;
  }
  double room = 0;
  size_t count = 0;
  ColumnScratch scratch;
  for (const int site : sites) {
    stop.Check();
    const Column column = model_.table->Of(site, scratch);
    bool reached = false;
    for (size_t c = 0; c < column.size(); ++c)
      reached = reached || (crowded[column.clients[c]] && column.costs[c] < kInfinity);
    count += reached ? 1 : 0;
    room += reached ? given_.At(site).most : 0;
  }
  const bool one = blame.count() == 1;
  const std::string in_reach = instance_.space.facilities_travel
                                   ? StrCat(" that can reach ", one ? "it " : "them ")
                                   : StrCat(" that ", one ? "it" : "they", " can reach ");
  return blame.Say(
      "", StrCat(one ? " needs " : " need ", DescribeAmount(need), ", but ", Count(count, ""),
                 in_reach, count == 1 ? "holds " : "hold ", DescribeAmount(room)));
}

// For each size: how many clients have at least that, and how many such the sites can take.
std::optional<Violation> StepCheck::Lumps(Stop& stop) const {
  if (model_.split || model_.need == 0) return std::nullopt;
  std::vector<double> sizes = model_.sizes;
  std::ranges::sort(sizes, std::greater<>());
  const size_t stride = 1 + sizes.size() * model_.site_count() / kMostCounting;
  for (size_t count = 1; count <= sizes.size() && sizes[count - 1] > 0; count += stride) {
    stop.Check();
    const double size = sizes[count - 1];
    if (count + stride <= sizes.size() && sizes[count + stride - 1] == size) continue;
    const auto [places, who] = Largest([&](int site) {
      return Room{0, std::floor(ForProofs(given_.At(site)).most / size)};
    });
    if (places >= count) continue;
    return Say(StrCat("has ", count, " clients that need ", DescribeAmount(size),
                      " or more each, and only ", DescribeAmount(places), " such fit into ", who,
                      "; under split_demand sites may share a client"));
  }
  return std::nullopt;
}

Violation SayOversized(const Instance& instance, const Blame& blame, double largest) {
  Violation why = blame.Say("", blame.count() == 1 ? " is" : " are");
  const double size = instance.steps[*why.step].size(*why.client);
  absl::StrAppend(&why.message,
                  " larger than any site in reach: ", blame.count() == 1 ? "it" : "the first",
                  " needs ", DescribeAmount(size), ", and the largest holds ",
                  DescribeAmount(largest), "; under split_demand sites may share a client");
  return why;
}

}  // namespace

std::optional<Violation> FindObstacle(const Instance& instance, std::span<const StepModel> steps,
                                      Stop& stop) {
  Blame stranded(instance);
  Blame oversized(instance);
  double largest = 0;
  std::vector<StepCheck> checks;
  for (int s = 0; s < steps.size(); ++s) {
    const StepCheck& check = checks.emplace_back(instance, s, steps[s]);
    if (std::optional<Violation> why = check.Sites()) return why;
    const bool earliest = oversized.count() == 0;
    const double room = check.Misfits(stranded, oversized, stop);
    if (earliest) largest = room;
  }
  if (stranded.count() > 0) return stranded.Have(NoWay(instance, "a site that can be used"));
  for (const StepCheck& check : checks) {
    if (std::optional<Violation> why = check.Totals()) return why;
  }
  if (oversized.count() > 0) return SayOversized(instance, oversized, largest);
  for (const StepCheck& check : checks) {
    if (std::optional<Violation> why = check.Reach(stop)) return why;
    if (std::optional<Violation> why = check.Lumps(stop)) return why;
  }
  return std::nullopt;
}

Violation ExplainRefutation(const Instance& instance, int step, const StepModel& model,
                            bool splitting_would_do) {
  const Capacities& given = *CapacitiesOf(instance.problem);
  const auto [most, largest] =
      StepCheck(instance, step, model).Largest([&](int site) { return given.At(site); });
  std::string text =
      StrCat(DescribeStep(instance, step), " has ", DescribeAmount(model.total_size), " to serve");
  if (most < kInfinity)
    absl::StrAppend(&text, ", and room for ", DescribeAmount(most), " at ", largest);
  absl::StrAppend(&text, ", but a complete search found that no choice of sites",
                  model.split ? "" : " and no assignment of whole clients", " keeps all limits");
  if (splitting_would_do && !model.split) text += "; under split_demand the step has a plan";
  return {text, step};
}

Violation ExplainMoves() {
  return {"each step can keep its limits, but not at sites that possible moves lead to"};
}

}  // namespace relocus::capacitated
