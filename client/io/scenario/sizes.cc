#include "client/io/scenario/sizes.h"

#include <algorithm>
#include <cmath>

#include "client/io/geometry/limits.h"
#include "client/io/table/text.h"
#include "client/io/table/time_text.h"

namespace relocus::io {
namespace {

constexpr double kPercent = 100;

void DivideSizes(double divisor, v1::Step& step) {
  if (step.sizes().empty()) *step.mutable_sizes() = step.demands();
  for (double& size : *step.mutable_sizes()) size /= divisor;
}

// By step: the days or weeks that have it. The first and the last week may lack some days.
std::vector<int> PeriodsByStep(const Scenario& scenario) {
  const Calendar& calendar = scenario.calendar;
  double begin = HUGE_VAL;
  double end = 0;
  for (int e = 0; e < scenario.events.size(); ++e) {
    const auto [from, to] = calendar.spans[scenario.step_of[e]];
    if (scenario.period_of[e] == 0)
      begin = std::min(begin, std::floor(from / kDaySeconds) * kDaySeconds);
    if (scenario.period_of[e] + 1 == calendar.periods)
      end = std::max(end, std::ceil(to / kDaySeconds) * kDaySeconds);
  }
  std::vector<int> periods;
  periods.reserve(calendar.spans.size());
  for (const auto& [from, to] : calendar.spans)
    periods.push_back(
        std::max(1, calendar.periods - (to <= begin ? 1 : 0) - (from >= end ? 1 : 0)));
  return periods;
}

// How the sizes of a step would be dealt out to so many facilities.
struct EvenShare {
  double share = 0;
  // Whole clients of one size come no nearer than this. Otherwise both are the share.
  Room nearest;

  EvenShare(const v1::Step& step, int facilities, bool split_demand) {
    bool alike = !split_demand && step.clients_size() > 0;
    for (int j = 0; j < step.clients_size(); ++j) {
      share += SizeOf(step, j);
      alike = alike && SizeOf(step, j) == SizeOf(step, 0);
    }
    share /= facilities;
    const double each = 1.0 * step.clients_size() / facilities;
    nearest = alike ? Room{std::floor(each) * SizeOf(step, 0), std::ceil(each) * SizeOf(step, 0)}
                    : Room{share, share};
  }

  // The least fraction that allows that.
  double slack() const { return std::max(share - nearest.least, nearest.most - share) / share; }
};

std::string Around(double fraction, const std::string& share) {
  return absl::StrCat("Each facility stays within ", Percent(fraction), " of ", share);
}

std::string BalanceOneStep(double fraction, const EvenShare& even, v1::Capacities& limits) {
  const Room room = {std::min(even.share * (1 - fraction), even.nearest.least),
                     std::max(even.share * (1 + fraction), even.nearest.most)};
  limits.add_least(room.least);
  limits.add_most(room.most);
  return absl::StrCat(
      Around(fraction, "the even share of " + Figure(even.share)),
      even.slack() > fraction + kLimitTolerance ? ", or as near as whole rows come" : "", ": from ",
      Figure(room.least), " to ", Figure(room.most), ".");
}

}  // namespace

void AverageOverPeriods(Scenario& scenario) {
  const Calendar& calendar = scenario.calendar;
  if (calendar.periods <= 1) return;
  const std::vector<int> periods = PeriodsByStep(scenario);
  for (int t = 0; t < periods.size(); ++t)
    DivideSizes(periods[t], *scenario.instance.mutable_steps(t));
  const auto [fewest, most] = std::ranges::minmax(periods);
  scenario.legend.unit =
      absl::StrCat("per step of one ", calendar.period(), ", as a mean over ",
                   fewest < most ? absl::StrCat(fewest, most - fewest > 1 ? " to " : " or ") : "",
                   Count(most, calendar.period()));
}

std::string Balance(double fraction, v1::Instance& instance) {
  const FleetFacts fleet = FleetOf(instance);
  v1::Capacities& limits = *instance.mutable_dynamic_k_median()->mutable_capacities();
  double needed = fraction;
  std::string hardest;
  for (int t = 0; t < instance.steps_size(); ++t) {
    v1::Step& step = *instance.mutable_steps(t);
    const int working = Pick(fleet.on_duty, t, fleet.k) + fleet.existing.size();
    if (working == 0) continue;
    const EvenShare even(step, working, limits.split_demand());
    if (instance.steps_size() == 1) return BalanceOneStep(fraction, even, limits);
    if (even.share == 0 && fraction < 1)
      throw BadInput("--balance: the step ", Quoted(step.label()),
                     " has nothing to share; use a longer --step, or --capacity");
    if (even.share == 0) continue;
    if (even.slack() > needed + kLimitTolerance) {
      needed = even.slack();
      hardest = absl::StrCat(Quoted(step.label()), " has ", Count(step.clients_size(), "row"),
                             ", which ", working);
    }
    DivideSizes(even.share / kPercent, step);
  }
  if (!hardest.empty())
    throw BadInput("--balance: the step ", hardest, " facilities cannot share within ",
                   Percent(fraction), "; use --split-demand or a longer --step",
                   needed <= 1 ? ", or at least " + PercentUp(needed) : "");
  limits.add_least(kPercent - kPercent * fraction);
  limits.add_most(kPercent + kPercent * fraction);
  return Around(fraction, "an even share among those that work, in every step.");
}

}  // namespace relocus::io
