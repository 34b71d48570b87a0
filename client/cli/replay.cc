#include "client/cli/replay.h"

#include <cmath>
#include <iostream>
#include <optional>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "client/cli/answers.h"
#include "client/cli/coverage_claims.h"
#include "client/cli/cross_validation.h"
#include "client/cli/figures_json.h"
#include "client/cli/interrupt.h"
#include "client/cli/never_moving.h"
#include "client/cli/planning.h"
#include "client/cli/reading.h"
#include "client/io/geometry/limits.h"
#include "client/io/plans/later_rows.h"
#include "client/io/scenario/scenario_in.h"
#include "client/io/table/files.h"
#include "client/io/table/text.h"
#include "client/report/report.h"

namespace relocus::cli {
namespace {

constexpr absl::Duration kYardstickTime = absl::Seconds(10);
constexpr double kYardstickRadiusGap = 0.02;
constexpr double kSameShare = 1e-9;

using io::Side;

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

io::Notes Judge(const v1::Instance& instance, const Side& own, const Side* still,
                const v1::SolveResponse& found) {
  if (still == nullptr) return {{"No plan that never moves was found to compare with."}};
  io::Notes notes = {{Yardstick(instance, found)}};
  if (instance.has_dynamic_coverage()) {
    if (own.reaches.all.reached < still->reaches.all.reached - kSameShare)
      notes.warnings.push_back(
          absl::StrCat("on these rows the plan does worse than never moving: it reaches ",
                       ShareCell(own.reaches.all.reached), " of the demand, and standing still ",
                       ShareCell(still->reaches.all.reached)));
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

std::string ByStep(const v1::Instance& instance, const Side& own, const Side* still,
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
    return reach.demand == 0 ? cells("-", "-", "-", "-", "-")
                             : cells(ShareCell(reach.reached), DistanceCell(reach.mean),
                                     DistanceCell(reach.median), DistanceCell(reach.ninetieth),
                                     ShareCell(reach.within));
  };
  const std::string heads = cells("reached", "mean", "median", "90th", "within");
  return absl::StrCat(
      still != nullptr ? "By step: the plan, and after the bar never moving.\n" : "",
      Table(
          "step",
          absl::StrFormat("%9s%s %8s%s", "demand", heads, "moved",
                          still != nullptr ? " |" + heads : ""),
          instance.steps_size(), [&](int t) { return StepName(instance, t); },
          [&](int t) {
            const io::Reach& reach = own.reaches.steps[t];
            return absl::StrFormat("%9s%s %8s%s", io::Figure(reach.demand), figures(reach),
                                   DistanceCell(own.moved[t]),
                                   still != nullptr ? " |" + figures(still->reaches.steps[t]) : "");
          }),
      DistanceLine(instance, measure), "\n");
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
  options.compare_file = flags.compare;
  if (!flags.out.empty()) io::PrepareFolder(flags.out);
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

  io::Comparison comparison(instance, rows.rows().calendar,
                            DistanceUnit(instance, plan.legend.measure, options.unit), flags.within,
                            rows.steps());
  const v1::Solution& solution = plan.request.solution();
  comparison.AddPlan(
      solution, plan.price.steps(),
      rows.Measure(io::PostsOf(instance, solution, instance.steps_size()), comparison.gauge()));
  if (rows.rows().today) comparison.AddToday(*rows.rows().today);
  const bool stands = io::CanMove(instance) && comparison.sides()[0].total_moved() == 0;
  io::Notes verdict;
  if (stands) {
    verdict.facts.emplace_back("No facility moves, so the plan is its own yardstick.");
  } else if (io::CanMove(instance)) {
    const Interrupt interrupt;
    Caller caller =
        Caller(connection, {}, /*quiet=*/true, interrupt.token())
            .Aside(kYardstickTime, io::CountsRadii(instance) ? kYardstickRadiusGap : kDefaultGap);
    const Standstill found = SolveNeverMoving(caller, instance, refine);
    if (!found.posts.empty())
      comparison.AddNeverMoving(found.posts, rows.Measure(found.posts, comparison.gauge()));
    verdict =
        Judge(instance, comparison.sides()[0], comparison.Find(io::kNeverMoving), found.response);
  }
  const Side& own = comparison.sides()[0];
  const Side* const still = stands ? &own : comparison.Find(io::kNeverMoving);
  report::Story story = {.verdict = Verdict(comparison, rows.rows().instance),
                         .remarks = Caveats(comparison)};
  if (!std::isnan(own.reaches.all.reached) && story.verdict.empty())
    story.claims = {absl::StrCat("On these rows, ",
                                 ReachedClaim(instance, comparison.unit(), own.reaches.all.reached),
                                 ".")};
  if (const double stranded = own.reaches.all.stranded; stranded > 0)
    verdict.warnings.push_back(absl::StrCat("a demand of ", io::Figure(stranded), " has ",
                                            io::NoWay(instance, "any facility on duty"),
                                            ", and is left out of the means"));
  const std::string sentences = Lines(story.verdict) + Lines(story.claims);
  std::cout << (common.json
                    ? FiguresJson(comparison, still, flags.within)
                    : absl::StrCat("\n", AnswerTable(comparison), Lines(story.remarks), "\n",
                                   sentences, sentences.empty() ? "" : "\n",
                                   ByStep(instance, own, still, flags.within, plan.legend.measure)))
            << std::flush;
  if (common.json) std::cerr << sentences;
  std::ostream& prose = PrintNotes(common, verdict);
  if (flags.out.empty()) return kSuccess;
  story.remarks.insert(story.remarks.end(), verdict.facts.begin(), verdict.facts.end());
  story.paths = PathsOf(flags.file, {.scenario = options, .from_plan = plan.folder});
  (story.notes = notes).Add({.warnings = verdict.warnings});
  const std::filesystem::path page = std::filesystem::path(flags.out) / "replay.html";
  io::WriteFile(page, report::ReplayPage(comparison, story));
  prose << "Wrote " << io::Printable(page.string()) << ".\n";
  return kSuccess;
}

}  // namespace relocus::cli
