#include "client/cli/replay.h"

#include <cmath>
#include <iostream>
#include <numeric>
#include <optional>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "client/cli/coverage_claims.h"
#include "client/cli/cross_validation.h"
#include "client/cli/interrupt.h"
#include "client/cli/never_moving.h"
#include "client/cli/reading.h"
#include "client/cli/solving.h"
#include "client/io/geometry/limits.h"
#include "client/io/plans/later_rows.h"
#include "client/io/table/text.h"

namespace relocus::cli {
namespace {

constexpr absl::Duration kYardstickTime = absl::Seconds(10);
constexpr double kYardstickRadiusGap = 0.02;
constexpr double kSameShare = 1e-9;

// The plan, or never moving.
struct Side {
  io::Reaches reaches;
  std::vector<double> moved;       // By step.
  std::optional<double> way_back;  // If it is folded, and `moved` leaves that out.

  double total_moved() const { return std::accumulate(moved.begin(), moved.end(), 0.0); }
};

io::Scenario ReadRows(io::ScenarioOptions options, const std::string& file,
                      const std::vector<std::string>& reading, io::Notes& notes) {
  options.file = file;
  options.demand_only = options.required_sites = options.may_go_unserved = true;
  const std::string flags = io::Printable(absl::StrJoin(reading, " "));
  if (!reading.empty()) notes.facts.push_back("Reading with " + flags);
  try {
    return io::ReadScenario(options, 0, notes);
  } catch (const io::BadInput& error) {
    if (reading.empty()) throw;
    throw io::BadInput(error.what(), " (it was read with ", flags,
                       "; a flag here replaces the plan's own)");
  }
}

std::string Reached(double share) { return std::isnan(share) ? "-" : io::PercentDown(share, 2); }

std::string Yardstick(const v1::Instance& instance, const v1::SolveResponse& found) {
  if (!io::FleetOf(instance).initial.empty()) return "Never moving is the fleet where it starts.";
  return absl::StrCat(
      "Never moving is the best such plan for the plan's own rows",
      io::LimitsOf(instance) != nullptr ? " and limits" : "",
      found.outcome() == v1::OUTCOME_OPTIMAL
          ? ""
          : absl::StrCat(", to within ",
                         io::Percent(GapOf(instance, found.objective(), found.lower_bound())),
                         instance.has_dynamic_coverage() ? " of their demand" : ""),
      ", among its sites.");
}

io::Notes Judge(const v1::Instance& instance, const Side& own, const std::optional<Side>& still,
                const v1::SolveResponse& found) {
  if (!still) return {{"No plan that never moves was found to compare with."}};
  io::Notes notes = {{Yardstick(instance, found)}};
  if (instance.has_dynamic_coverage()) {
    if (own.reaches.all.reached < still->reaches.all.reached - kSameShare)
      notes.warnings.push_back(
          absl::StrCat("on these rows the plan does worse than never moving: it reaches ",
                       Reached(own.reaches.all.reached), " of the demand, and standing still ",
                       Reached(still->reaches.all.reached)));
    return notes;
  }
  const bool by_radius = io::CountsRadii(instance);
  const auto figure = by_radius ? &io::Reach::farthest : &io::Reach::mean;
  const double value = own.reaches.all.*figure;
  const double other = still->reaches.all.*figure;
  if (value > other)
    notes.warnings.push_back(
        absl::StrCat("on these rows the plan does worse than never moving: its ",
                     by_radius ? "farthest" : "mean", " distance is ", Compared(value, other),
                     " that of standing still"));
  return notes;
}

std::string Number(double value) {
  return std::isnan(value) ? "-" : absl::StrFormat("%.5g", value);
}

std::string Share(double share) {
  return std::isnan(share) ? "-" : absl::StrFormat("%.2f%%", 100 * share);
}

std::string Overall(const io::Calendar& calendar, const Side& own, const std::optional<Side>& still,
                    std::optional<double> within) {
  std::string table =
      absl::StrFormat("%-22s %12s%s\n", "", "plan",
                      still ? absl::StrFormat(" %14s %12s", "never moving", "difference") : "");
  const auto add = [&](const std::string& name, const auto& value, const auto& format,
                       bool compare) {
    absl::StrAppendFormat(&table, "%-22s %12s", name, format(value(own)));
    if (still) absl::StrAppendFormat(&table, " %14s", format(value(*still)));
    if (const double ratio = still ? value(own) / value(*still) : NAN;
        compare && std::isfinite(ratio))
      absl::StrAppendFormat(&table, " %+11.2f%%", 100 * (ratio - 1));
    table += "\n";
  };
  const auto of = [](double io::Reach::*figure) {
    return [figure](const Side& side) { return side.reaches.all.*figure; };
  };
  if (!std::isnan(own.reaches.all.reached)) add("reached", of(&io::Reach::reached), Reached, false);
  add("mean distance", of(&io::Reach::mean), Number, true);
  add("median", of(&io::Reach::median), Number, true);
  add("90th percentile", of(&io::Reach::ninetieth), Number, true);
  add("farthest", of(&io::Reach::farthest), Number, true);
  if (within) add("within " + io::Figure(*within), of(&io::Reach::within), Share, false);
  add(
      calendar.fold == io::Fold::kNone ? "moved" : "moved per " + calendar.period(),
      [](const Side& side) { return side.total_moved(); }, Number, false);
  if (own.way_back)
    add(
        "and the way back", [](const Side& side) { return *side.way_back; }, Number, false);
  return table + "\n";
}

std::string ByStep(const v1::Instance& instance, const Side& own, const std::optional<Side>& still,
                   std::optional<double> within, const std::string& measure) {
  if (instance.steps_size() == 1) return measure.empty() ? "" : DistanceLine(instance, measure);
  const auto cells = [&](const std::string& reached, const std::string& mean,
                         const std::string& median, const std::string& ninetieth,
                         const std::string& share) {
    return absl::StrFormat("%s %8s %8s %8s%s",
                           io::RadiusOf(instance) ? absl::StrFormat(" %8s", reached) : "", mean,
                           median, ninetieth, within ? absl::StrFormat(" %8s", share) : "");
  };
  const auto figures = [&](const io::Reach& reach) {
    return reach.demand == 0
               ? cells("-", "-", "-", "-", "-")
               : cells(Reached(reach.reached), Number(reach.mean), Number(reach.median),
                       Number(reach.ninetieth), Share(reach.within));
  };
  const std::string heads = cells("reached", "mean", "median", "90th", "within");
  return absl::StrCat(
      still ? "By step: the plan, and after the bar never moving.\n" : "",
      Table(
          "step",
          absl::StrFormat("%9s%s %8s%s", "demand", heads, "moved", still ? " |" + heads : ""),
          instance.steps_size(), [&](int t) { return StepName(instance, t); },
          [&](int t) {
            const io::Reach& reach = own.reaches.steps[t];
            return absl::StrFormat("%9s%s %8s%s", io::Figure(reach.demand), figures(reach),
                                   Number(own.moved[t]),
                                   still ? " |" + figures(still->reaches.steps[t]) : "");
          }),
      DistanceLine(instance, measure), "\n");
}

std::string Json(const v1::Instance& instance, const Side& own, const std::optional<Side>& still,
                 std::optional<double> within) {
  const auto number = [](double value) { return std::isfinite(value) ? io::Exact(value) : "null"; };
  const auto members = [&](const io::Reach& reach, double moved) {
    const auto figure = [&](double value) { return number(reach.demand > 0 ? value : NAN); };
    return absl::StrCat(R"("demand":)", number(reach.demand), R"(,"without_way":)",
                        number(reach.stranded), R"(,"mean":)", figure(reach.mean), R"(,"median":)",
                        figure(reach.median), R"(,"p90":)", figure(reach.ninetieth),
                        R"(,"farthest":)", figure(reach.farthest), R"(,"within":)",
                        figure(within ? reach.within : NAN), R"(,"reached":)",
                        figure(reach.reached), R"(,"moved":)", number(moved));
  };
  const auto object = [&](const Side& side) {
    std::string json =
        absl::StrCat("{", members(side.reaches.all, side.total_moved()), R"(,"way_back":)",
                     number(side.way_back.value_or(NAN)), R"(,"steps":[)");
    for (int t = 0; t < instance.steps_size(); ++t)
      absl::StrAppend(&json, t > 0 ? "," : "", R"({"time":)",
                      io::JsonText(instance.steps(t).label()), ",",
                      members(side.reaches.steps[t], side.moved[t]), "}");
    return json + "]}";
  };
  return absl::StrCat(R"({"plan":)", object(own), R"(,"never_moving":)",
                      still ? object(*still) : "null", "}\n");
}

}  // namespace

ExitCode Replay(const CommonFlags& common, const Connection& connection, const StoredPlan& plan,
                const ReplayFlags& flags, io::Notes& notes) {
  const v1::Instance& instance = plan.request.instance();
  if (plan.legend.members || (io::FindsGroups(instance) && instance.steps_size() > 1))
    throw io::BadInput(
        "--on: groups are made of their own members, and cannot be replayed on others");
  const auto recorded = plan.folder.empty() ? std::nullopt : RecordedReadingFlags(plan.folder);
  const std::vector<std::string> reading =
      Overruled(recorded.value_or(std::vector<std::string>()), flags.reading);
  io::ScenarioOptions options = ParseReadingFlags(reading);
  if (options.facilities_travel && !plan.legend.measure.empty() && instance.space().has_graph() &&
      !instance.space().facilities_travel())
    throw io::BadInput("--facilities-travel: the plan was made for clients who travel");
  const bool refine = recorded && options.sites_file.empty() && options.site_count == 0 &&
                      plan.legend.GoesByPosition(instance);
  options.opening_costs = instance.has_fewest_sites();
  const io::LaterRows rows(ReadRows(options, flags.file, reading, notes), instance, plan.legend,
                           recorded ? ""
                                    : "; the plan does not say how its file was read, so give "
                                      "--fold, --step and the other flags here",
                           notes);
  if (!recorded)
    notes.warnings.emplace_back(
        "the plan does not say how its file was read, so only the flags given here apply");
  if (io::LimitsOf(instance) != nullptr)
    notes.warnings.emplace_back(
        "the plan's capacities and minimums do not apply here: each of these rows goes to its "
        "nearest facility, however many that then serves");
  PrintNotes(common, notes);

  const io::Calendar& calendar = rows.rows().calendar;
  const double within = flags.within.value_or(kInfinity);
  const v1::Solution& solution = plan.request.solution();
  Side own{rows.Measure(io::PostsOf(instance, solution, instance.steps_size()), within)};
  for (const v1::StepSummary& step : plan.price.steps()) {
    double& moved = own.moved.emplace_back();
    for (const v1::FacilitySummary& facility : step.facilities()) moved += facility.moved();
  }
  if (calendar.fold != io::Fold::kNone && CanMove(instance) && !io::FleetOf(instance).cyclic)
    own.way_back = io::FindWayBack(io::Ruler(instance), solution).length;

  io::Notes verdict;
  std::optional<Side> still;
  if (CanMove(instance) && own.total_moved() == 0) {
    still = own;
    verdict.facts.emplace_back("No facility moves, so the plan is its own yardstick.");
  } else if (CanMove(instance)) {
    const Interrupt interrupt;
    Caller caller =
        Caller(connection, {}, /*quiet=*/true, interrupt.token())
            .Aside(kYardstickTime, io::CountsRadii(instance) ? kYardstickRadiusGap : kDefaultGap);
    const Standstill found = SolveNeverMoving(caller, instance, refine);
    if (!found.posts.empty())
      still = {rows.Measure(found.posts, within), std::vector<double>(own.moved.size()),
               own.way_back ? std::optional(0.0) : std::nullopt};
    verdict = Judge(instance, own, still, found.response);
  }
  if (!std::isnan(own.reaches.all.reached))
    verdict.facts.insert(
        verdict.facts.begin(),
        absl::StrCat("On these rows, ",
                     ReachedClaim(instance, plan.legend.measure, own.reaches.all.reached), "."));
  if (const double stranded = own.reaches.all.stranded; stranded > 0)
    verdict.warnings.push_back(absl::StrCat("a demand of ", io::Figure(stranded), " has ",
                                            io::NoWay(instance, "any facility on duty"),
                                            ", and is left out of the means"));
  std::cout << (common.json ? Json(instance, own, still, flags.within)
                            : "\n" + Overall(calendar, own, still, flags.within) +
                                  ByStep(instance, own, still, flags.within, plan.legend.measure))
            << std::flush;
  PrintNotes(common, verdict);
  return kSuccess;
}

}  // namespace relocus::cli
