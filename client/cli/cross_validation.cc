#include "client/cli/cross_validation.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "client/cli/never_moving.h"
#include "client/io/scenario/held_out.h"
#include "client/io/table/text.h"
#include "google/protobuf/util/message_differencer.h"

namespace relocus::cli {
namespace {

constexpr int kLeastPeriods = 3;
// Not 7, so that a fold of days has all days of the week.
constexpr int kFolds = 5;
constexpr int kMostWeights = 6;
constexpr int kLeastWeights = 4;
// Smaller differences may be due to the gaps of the trials. In coverage it is a share of all
// demand, as they are, and plans that fit equally well differ more on other days.
constexpr double kLeastDifference = 0.002;
constexpr double kLeastDifferenceInCoverage = 0.005;

struct Trial {
  double weight = 0;          // Infinite for never moving.
  double moved = 0;           // In one day or week of the plan, as a mean over the folds.
  double mean = 0;            // Of the distances of held-out demand, or the share that is missed.
  std::vector<double> costs;  // By day.
  io::Posts posts;            // Of the first fold's plan.
};

// Never moving, and then 1 and 3 times powers of ten. They start where a move must save a
// facility's usual clients about as much as its length, which few do. In coverage, a move as long
// as the radius must gain as much as those clients.
std::vector<double> Candidates(const v1::Instance& instance) {
  const io::FleetFacts fleet = io::FleetOf(instance);
  double posts = 0;
  for (int t = 0; t < instance.steps_size(); ++t) posts += Pick(fleet.on_duty, t, fleet.k);
  const double radius = io::RadiusOf(instance).value_or(0);
  const double usual = std::clamp(
      io::DemandOf(instance) / std::max(posts, 1.0) / (radius > 0 ? radius : 1), 1e-15, 1e15);
  std::vector<double> weights = {kInfinity};
  for (int power = std::floor(std::log10(usual)); weights.size() <= kMostWeights; --power) {
    for (const int digit : {3, 1}) {
      const double weight = power < 0 ? digit / std::pow(10, -power) : digit * std::pow(10, power);
      if (weight <= usual && weights.size() <= kMostWeights) weights.push_back(weight);
    }
  }
  return weights;
}

// Tries all weights on one fold after another, so that a lack of time costs days and not weights.
class Trials {
 public:
  Trials(Caller& caller, const io::Scenario& scenario, const v1::Instance& instance,
         const std::vector<double>& weights)
      : caller_(caller),
        folds_(std::min(scenario.calendar.periods, kFolds)),
        periods_(scenario.calendar.periods),
        rows_(scenario, instance, folds_),
        demands_(rows_.day_count()) {
    for (const double weight : weights)
      trials_.push_back({.weight = weight, .costs = std::vector<double>(demands_.size())});
  }

  // Never moving comes first. They are of no use until a fold is done.
  const std::vector<Trial>& trials() const { return trials_; }
  const Trial& best() const { return *std::ranges::min_element(trials_, {}, &Trial::mean); }
  int folds() const { return folds_; }
  int done() const { return done_; }
  int periods_held_out() const {
    return periods_ / folds_ * done_ + std::min(periods_ % folds_, done_);
  }
  // Whether time ran out in the first fold, which leaves out some weights.
  bool cut_short() const { return cut_short_; }

  // False if time ran out, or there is no plan.
  bool RunFold() {
    v1::SolveRequest request;
    *request.mutable_instance() = rows_.Training(done_);
    const std::pair before = {trials_, demands_};
    for (int day = 0; day < rows_.day_count(); ++day)
      demands_[day] += rows_.FoldOfDay(day) == done_ ? rows_.demand(day) : 0;
    for (size_t i = 0; i < trials_.size(); ++i) {
      if (Run(request, trials_[i])) {
        // Two weights in a row that are clearly too cheap end the list.
        if (done_ == 0 && i >= kLeastWeights && Worse(i) && Worse(i - 1)) trials_.resize(i + 1);
      } else if (done_ == 0 && i > 1) {
        trials_.resize(i);
        cut_short_ = true;
      } else {
        std::tie(trials_, demands_) = before;
        return false;
      }
    }
    ++done_;
    return !cut_short_;
  }

  // Of the difference of the two means, from its spread over the days.
  double StandardError(const Trial& one, const Trial& other) const {
    double squares = 0;
    int days = 0;
    for (size_t day = 0; day < demands_.size(); ++day) {
      if (demands_[day] == 0) continue;
      squares +=
          std::pow(one.costs[day] - other.costs[day] - (one.mean - other.mean) * demands_[day], 2);
      ++days;
    }
    return days < 2 ? 0 : std::sqrt(squares * days / (days - 1)) / Demand();
  }

  // Whether `one` is not clearly worse than `other`.
  bool Ties(const Trial& one, const Trial& other) const {
    const double least = rows_.instance().has_dynamic_coverage() ? kLeastDifferenceInCoverage
                                                                 : kLeastDifference * other.mean;
    return !(one.mean - other.mean > std::max(least, StandardError(one, other)));
  }

  std::vector<report::Trial> Results(const Trial& chosen) const {
    const bool coverage = rows_.instance().has_dynamic_coverage();
    const auto result = [&](double mean) { return coverage ? 1 - mean : mean; };
    std::vector<report::Trial> results;
    for (const Trial& trial : trials_) {
      std::vector<double> by_day(demands_.size());
      for (size_t day = 0; day < by_day.size(); ++day)
        by_day[day] = demands_[day] > 0 ? result(trial.costs[day] / demands_[day]) : NAN;
      results.push_back({trial.weight, trial.moved * periods_ / rows_.day_count(),
                         result(trial.mean), by_day, &trial == &chosen});
    }
    return results;
  }

 private:
  // A plan that is so far from its gap says little of its weight.
  static constexpr double kUnfinished = 0.02;
  // Of the time that is left, for one solve.
  static constexpr double kShare = 0.25;
  // The bound of coverage often stalls short of the gap, long after its plan is found. So it gets
  // less time, and the last weight's plan counts if it is this near.
  static constexpr double kCoverageShare = 0.125;
  static constexpr double kNearlyDone = 0.01;

  double Demand() const { return std::accumulate(demands_.begin(), demands_.end(), 0.0); }

  // Than some dearer weight.
  bool Worse(size_t i) const {
    return !Ties(trials_[i],
                 *std::ranges::min_element(std::span(trials_).first(i), {}, &Trial::mean));
  }

  // It starts from the request's hint, and leaves its plan there.
  bool Run(v1::SolveRequest& request, Trial& trial) {
    if (caller_.left() <= absl::ZeroDuration()) return false;
    v1::Instance& training = *request.mutable_instance();
    const double gap = caller_.gap();
    const bool last = done_ == 0 && trials_.size() == 2 && trial.weight < kInfinity;
    const bool coverage = training.has_dynamic_coverage();
    const double share = coverage && trial.weight < kInfinity ? kCoverageShare : kShare;
    Caller own = caller_.Aside(caller_.left() * (last ? 1 : share), gap);
    if (trial.weight == kInfinity) {
      const Standstill still = SolveNeverMoving(own, training, /*refine=*/false);
      if (still.posts.empty() || caller_.interrupted()) return false;
      *request.mutable_hint() = io::PlanAt(still.posts, training);
    } else {
      // Less demand must pay for the same moves.
      io::SetMovementWeight(trial.weight * rows_.TrainingShare(done_), training);
      const v1::SolveResponse response = own.Finish(request).response;
      if (!response.has_solution() || caller_.interrupted()) return false;
      const double proven = GapOf(training, response.objective(), response.lower_bound());
      if (proven > gap + kUnfinished) return false;
      // If time ran out before it found a plan of its own, it would show the last weight's.
      if (response.stop_reason() == v1::STOP_REASON_TIME_LIMIT &&
          !(coverage && proven <= kNearlyDone) &&
          google::protobuf::util::MessageDifferencer::Equals(response.solution(), request.hint()))
        return false;
      *request.mutable_hint() = response.solution();
      double moved = DistanceMoved(response);
      // The way from where the fleet stands now is made once.
      if (!io::FleetOf(training).cyclic) {
        for (const v1::FacilitySummary& first : response.steps(0).facilities())
          moved -= first.moved();
      }
      trial.moved += (std::max(moved, 0.0) - trial.moved) / (done_ + 1);
    }
    if (done_ == 0)
      trial.posts = io::PostsOf(rows_.instance(), request.hint(), training.steps_size());
    rows_.Measure(done_, request.hint(), trial.costs);
    trial.mean =
        Demand() > 0 ? std::accumulate(trial.costs.begin(), trial.costs.end(), 0.0) / Demand() : 0;
    return true;
  }

  Caller& caller_;
  const int folds_;
  const int periods_;
  const io::HeldOut rows_;
  std::vector<Trial> trials_;
  std::vector<double> demands_;  // By day, as far as it has been held out.
  int done_ = 0;
  bool cut_short_ = false;
};

// What a trial does beside never moving, to follow "plans" or "a plan".
std::string Result(const v1::Instance& instance, const Trial& trial, const Trial& still,
                   bool plural) {
  if (instance.has_dynamic_coverage())
    return absl::StrCat(plural ? "reach " : "reaches ", io::PercentDown(1 - trial.mean, 2),
                        " of the demand, and never moving ", io::PercentDown(1 - still.mean, 2));
  return absl::StrCat(plural ? "have" : "has", " a mean distance ",
                      Compared(trial.mean, still.mean), " never moving");
}

void AddTradeOff(const io::Calendar& calendar, const v1::Instance& instance,
                 const std::vector<Trial>& trials, const Trial& chosen, io::Notes& notes) {
  const double days = calendar.fold == io::Fold::kWeek ? 7 : 1;
  const bool coverage = instance.has_dynamic_coverage();
  notes.facts.push_back(absl::StrFormat(
      "%14s %15s %24s %22s", "weight", "moved per day",
      coverage ? "held-out share reached" : "held-out mean distance", "against never moving"));
  for (const Trial& trial : trials) {
    const bool still = trial.weight == kInfinity;
    std::string change;
    if (!still && coverage)
      change = absl::StrFormat("%+.2f points", 100 * (trials[0].mean - trial.mean));
    if (!still && !coverage && trials[0].mean > 0)
      change = absl::StrFormat("%+.2f%%", 100 * (trial.mean / trials[0].mean - 1));
    std::string row = absl::StrFormat(
        "%14s %15.5g %24s %22s%s", still ? "never moving" : io::Figure(trial.weight),
        trial.moved / days,
        coverage ? io::PercentDown(1 - trial.mean, 2) : absl::StrFormat("%.5g", trial.mean), change,
        &trial == &chosen ? "  chosen" : "");
    absl::StripTrailingAsciiWhitespace(&row);
    notes.facts.push_back(row);
  }
  if (!io::FleetOf(instance).cyclic)
    notes.facts.emplace_back("The distances moved leave out the way back; --cyclic counts it.");
}

}  // namespace

std::string Compared(double value, double yardstick) {
  if (value == yardstick) return "the same as";
  if (yardstick == 0 || value == kInfinity) return "higher than";
  return io::Percent(std::abs(value / yardstick - 1)) +
         (value < yardstick ? " lower than" : " higher than");
}

WeightChoice ChooseWeight(Caller& caller, const io::Scenario& scenario,
                          const v1::Instance& instance, io::Notes& notes) {
  const io::Calendar& calendar = scenario.calendar;
  const std::string periods = io::Count(calendar.periods, calendar.period());
  if (calendar.periods < kLeastPeriods) {
    notes.warnings.push_back(absl::StrCat("--movement-weight auto: the file has ", periods,
                                          ", too few to tell whether moving helps; it takes ",
                                          kLeastPeriods));
    return {std::nullopt, absl::StrCat("There are too few ", calendar.period(),
                                       "s to tell whether moving is worth it.")};
  }
  Trials trials(caller, scenario, instance, Candidates(instance));
  while (trials.done() < trials.folds() && trials.RunFold()) continue;
  if (trials.done() == 0) {
    if (!caller.interrupted())
      notes.warnings.emplace_back(
          "--movement-weight auto: found no plans to compare, in its half of the time limit");
    return {std::nullopt, "No weight could be tried."};
  }
  const bool cut_short = trials.cut_short();
  if (cut_short && !caller.interrupted())
    notes.warnings.emplace_back(
        "--movement-weight auto: time ran out before every weight was tried; a longer --time-limit "
        "may find a better one");
  const std::vector<Trial>& tried = trials.trials();
  const Trial& chosen = *std::ranges::find_if(
      tried, [&](const Trial& trial) { return trials.Ties(trial, trials.best()); });
  notes.facts.push_back(
      absl::StrCat("Each weight was tried by ", trials.folds(), "-fold cross-validation, ",
                   trials.done() < trials.folds()
                       ? absl::StrCat("with time to hold out ", trials.periods_held_out(), " of")
                       : "which held out each of",
                   " the ", periods,
                   instance.dynamic_k_median().has_unserved_cost()
                       ? "; no distance counts for more than the unserved cost:"
                       : ":"));
  AddTradeOff(calendar, instance, tried, chosen, notes);
  const std::string held_out = absl::StrCat("held-out ", calendar.period(), "s");
  if (chosen.weight == kInfinity)
    return {std::nullopt,
            absl::StrCat(cut_short ? "Of the weights that there was time for, none"
                                   : "Moving is not worth it: no weight",
                         " is clearly better than never moving on ", held_out, "."),
            chosen.posts, trials.Results(chosen)};
  const double error = trials.StandardError(chosen, tried[0]);
  return {
      chosen.weight,
      absl::StrFormat("On %s, plans with --movement-weight %s %s (standard error %s).", held_out,
                      io::Exact(chosen.weight), Result(instance, chosen, tried[0], /*plural=*/true),
                      instance.has_dynamic_coverage() ? absl::StrFormat("%.2g points", 100 * error)
                                                      : io::Percent(error / tried[0].mean)),
      chosen.posts, trials.Results(chosen)};
}

std::vector<report::Trial> CheckWeight(Caller& caller, const io::Scenario& scenario,
                                       const v1::Instance& instance, io::Notes& notes) {
  const io::Calendar& calendar = scenario.calendar;
  if (calendar.periods < kLeastPeriods) {
    notes.facts.push_back(absl::StrCat("With ", io::Count(calendar.periods, calendar.period()),
                                       " there are too few to tell how it will do on others."));
    return {};
  }
  Trials trials(caller, scenario, instance, {kInfinity, io::MovementWeight(instance)});
  if (!trials.RunFold()) return {};
  const Trial& still = trials.trials()[0];
  const Trial& moving = trials.trials()[1];
  const std::string result = absl::StrCat(
      io::Count(trials.periods_held_out(), "held-out " + calendar.period()),
      ", a plan fitted to the others ", Result(instance, moving, still, /*plural=*/false));
  if (trials.Ties(moving, still)) {
    notes.facts.push_back("On " + result + ".");
  } else {
    notes.warnings.push_back("at this weight the plan does worse than never moving: on " + result +
                             "; try --movement-weight auto");
  }
  return trials.Results(moving);
}

}  // namespace relocus::cli
