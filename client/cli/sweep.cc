// A range of k: what each further facility buys.
#include <filesystem>
#include <iostream>

#include "absl/strings/str_format.h"
#include "client/cli/answers.h"
#include "client/cli/coverage_claims.h"
#include "client/cli/for_python.h"
#include "client/cli/never_moving.h"
#include "client/cli/planning.h"
#include "client/cli/refining.h"
#include "client/cli/rewording.h"
#include "client/cli/spread.h"
#include "client/io/geometry/problem_facts.h"
#include "client/io/plans/json.h"
#include "client/io/plans/plan_files.h"
#include "client/io/scenario/sizes.h"
#include "client/io/table/files.h"
#include "client/io/table/text.h"
#include "client/report/report.h"

namespace relocus::cli {
namespace {

constexpr int kBarWidth = 24;

class Sweep {
 public:
  // `instance` has the demand of every k.
  Sweep(const v1::Instance& instance, std::ostream& table) : instance_(instance), table_(table) {
    table << (coverage() ? absl::StrFormat("\n%6s %9s %9s %12s %16s  %s\n", "k", "reached",
                                           "at most", "moved", "one more gains", "reached")
                         : absl::StrFormat("\n%6s %15s %15s %9s %14s %14s  %s\n", "k", "cost",
                                           "lower bound", "gap", "one more saves", "mean distance",
                                           "cost"));
  }

  void Add(int k, const v1::SolveResponse& response, const Names& names) {
    if (!response.has_solution()) return Skip(k, OneLine(response, names));
    const std::optional<double> saving =
        samples_.empty()
            ? std::nullopt
            : std::optional((last_cost_ - response.objective()) / (k - samples_.back().at));
    last_cost_ = response.objective();
    rows_.push_back({1.0 * k, last_cost_, response.lower_bound(), response.gap(), saving});
    table_ << (coverage() ? AddShare(k, response) : AddCost(k, response, saving)) << '\n'
           << std::flush;
  }

  void Skip(int k, const std::string& why) {
    table_ << absl::StrFormat("%6d %s", k, why) << '\n' << std::flush;
    rows_.push_back({1.0 * k});
    gaps_.push_back(absl::StrCat("k = ", k, ": ", why));
  }

  // Why some k have no plan.
  const std::vector<std::string>& gaps() const { return gaps_; }
  const std::vector<report::Sample>& samples() const { return samples_; }

  void Fill(io::Sheet& sheet) const {
    sheet.Columns({{"k", io::Sheet::kWhole}, {"cost"}, {"lower_bound"}, {"gap"}, {"saving"}});
    if (coverage()) sheet.Columns({{"reached"}, {"most_reached"}});
    for (std::vector<std::optional<double>> row : rows_) {
      row.resize(coverage() ? 7 : 5);
      for (const std::optional<double>& cell : row) cell ? sheet.Number(*cell) : sheet.Blank();
    }
  }

  std::string Page(report::Story story) const {
    story.notes.warnings.insert(story.notes.warnings.end(), gaps_.begin(), gaps_.end());
    return report::SweepPage(instance_, samples_, story);
  }

 private:
  bool coverage() const { return instance_.has_dynamic_coverage(); }
  static std::string Bar(double share) { return std::string(std::lround(kBarWidth * share), '#'); }

  // These two return the row of the table.
  std::string AddCost(int k, const v1::SolveResponse& response, std::optional<double> saving) {
    const double cost = response.objective();
    double load = 0;
    double demand = 0;
    for (const v1::StepSummary& step : response.steps()) {
      for (const v1::FacilitySummary& facility : step.facilities()) {
        load += facility.load();
        demand += facility.demand();
      }
    }
    samples_.push_back({1.0 * k, cost, response.lower_bound(), demand > 0 ? load / demand : 0});
    return absl::StrFormat(
        "%6d %15s %15s %9s %14s %14s  %s", k, io::Figure(cost), io::Figure(response.lower_bound()),
        response.outcome() == v1::OUTCOME_OPTIMAL ? "none" : io::Percent(response.gap()),
        saving ? io::Figure(*saving) : "", DistanceCell(samples_.back().mean),
        Bar(samples_[0].cost > 0 ? std::min(cost / samples_[0].cost, 1.0) : 0));
  }

  std::string AddShare(int k, const v1::SolveResponse& response) {
    const double share = ShareReached(instance_, response.steps());
    const double most = MostReached(instance_, response);
    const std::string gain =
        samples_.empty() ? ""
                         : absl::StrFormat("%.2f points", 100 * (share - samples_.back().cost) /
                                                              (k - samples_.back().at));
    samples_.push_back({1.0 * k, share, most});
    rows_.back().insert(rows_.back().end(), {share, most});
    return absl::StrFormat("%6d %9s %9s %12.5g %16s  %s", k, io::PercentDown(share, 2),
                           io::PercentUp(most, 2), DistanceMoved(response), gain, Bar(share));
  }

  const v1::Instance& instance_;
  std::ostream& table_;
  double last_cost_ = 0;
  std::vector<report::Sample> samples_;
  std::vector<std::string> gaps_;
  std::vector<std::vector<std::optional<double>>> rows_;
};

}  // namespace

ExitCode RunSweep(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan,
                  const io::Scenario& scenario, const io::Notes& notes) {
  if (!flags.save_request.empty()) throw io::BadInput("--save-request: takes a single --k");
  // Costs at different weights, or with the same counts on duty, would not show what a facility
  // buys.
  if (!plan.movement_weight) throw io::BadInput("--movement-weight auto: takes a single --k");
  if (plan.on_duty) throw io::BadInput("--on-duty: takes a single --k");
  if (!plan.from_plan.empty()) throw io::BadInput("--from-plan: takes a single --k");
  if (scenario.today) throw io::BadInput("--compare: takes a single --k");
  if (plan.within)
    throw io::BadInput("--within: takes a single --k; `relocus coverage` sweeps a standard");
  if (!plan.backdrops.empty())
    throw io::BadInput("--backdrop: takes a single --k, since a sweep has no map");
  const Names names = NamesOf(scenario, plan.scenario.unit);
  const std::filesystem::path out = plan.out;
  if (!out.empty()) io::PrepareFolder(out);
  const std::string among =
      scenario.refines_sites ? "the sites picked for each k" : SitesOf(scenario, scenario.instance);
  std::ostream& prose = PrintNotes(common, notes);
  const bool coverage = scenario.instance.has_dynamic_coverage();
  const std::string scope = coverage ? SweepClaim(scenario.instance, names.distance_unit, among)
                            : scenario.limits
                                ? "The bounds, gaps and infeasibilities hold among " + among + "."
                                : "The bounds and gaps hold among " + among + ".";
  const std::optional<double> balance = plan.scenario.limits.balance;
  if (balance) prose << "Each k has its own even share.\n";
  if (scenario.legend.roads) prose << DistanceLine(scenario.instance, scenario.legend.measure);
  prose << UnitLine(names) << scope << '\n';
  Sweep sweep(scenario.instance, prose);
  const auto make = [&](int i) {
    v1::SolveRequest request;
    io::SetK(plan.ks[i], *request.mutable_instance() = scenario.instance);
    try {
      if (balance) io::Balance(*balance, *request.mutable_instance());
    } catch (const io::BadInput& uneven) {
      throw Failure(kNoPlan, uneven.what());
    }
    return request;
  };
  std::vector<v1::Instance> instances(plan.ks.size());
  const auto solve = [&](int i, Caller& caller, v1::SolveRequest& request) {
    Solved solved =
        scenario.refines_sites ? SolveRefining(caller, request) : caller.Finish(request);
    instances[i].Swap(request.mutable_instance());
    return solved;
  };
  ExitCode code = kSuccess;
  io::Notes beyond;  // Who is out of reach at any k.
  const bool to_folder = plan.out != common.python;
  std::optional<PythonAnswer> for_python;
  if (!common.python.empty()) for_python.emplace(common.python);
  size_t infeasible = 0;
  TellParts(common, 0, plan.ks.size());
  Spread(common, flags, plan.ks.size(), make, solve, [&](int i, const Answer& answer) {
    const int k = plan.ks[i];
    std::string entry;
    try {
      const v1::SolveResponse& response = answer();
      const v1::Instance instance = std::move(instances[i]);
      for (const std::string& warning : response.warnings())
        std::cerr << "warning: k = " << k << ": " << Reworded(warning, names) << '\n';
      sweep.Add(k, response, names);
      infeasible += response.outcome() == v1::OUTCOME_INFEASIBLE ? 1 : 0;
      if (coverage && !scenario.refines_sites && response.has_solution() && k == plan.ks.back())
        NoteOutOfReach(instance, io::FindMisses(instance, response.solution()), names, among,
                       beyond);
      if (!out.empty() && response.has_solution()) {
        io::Legend legend = scenario.LegendAt(k);
        legend.sites = scenario.SiteNames(instance);
        const auto fill = [&](io::Sheet& sheet) {
          io::FillSchedule(instance, legend, response, sheet);
        };
        if (to_folder) io::WriteFile(out / absl::StrCat("schedule-k", k, ".csv"), io::CsvOf(fill));
        if (for_python) for_python->AddTable(absl::StrCat(k), /*own_rows=*/false, fill);
      }
      if (common.json) entry = "\"response\":" + io::ToJson(response);
    } catch (const Failure& failure) {
      if (i == 0 && failure.code != kNoPlan) throw;
      if (failure.code != kNoPlan) code = failure.code;
      sweep.Skip(k, failure.what());
      entry = "\"error\":" + io::JsonText(failure.what());
    }
    if (common.json)
      std::cout << (i == 0 ? "[" : ",") << "{\"k\":" << k << "," << entry
                << (i + 1 == plan.ks.size() ? "}]\n" : "}");
    TellParts(common, i + 1, plan.ks.size());
  });
  if (for_python && sweep.samples().empty())
    for_python->WriteFailure(Lines(sweep.gaps()), infeasible == plan.ks.size());
  if (sweep.samples().empty()) return code == kSuccess ? kNoPlan : code;
  PrintNotes(common, beyond);
  if (out.empty()) return code;
  report::Story story = {PathsOf(plan.scenario.file, plan), notes, among, names.distance_unit};
  story.notes.Add(beyond);
  story.claims = {scope};
  if (!coverage) story.claims.push_back(CostSentence(scenario.instance));
  const std::string page = sweep.Page(std::move(story));
  const auto fill = std::bind_front(&Sweep::Fill, &sweep);
  if (to_folder) {
    if (const std::string credit = scenario.legend.Credit(); !credit.empty())
      io::WriteFile(out / io::kCreditFile, credit + "\n");
    io::WriteFile(out / "sweep.csv", io::CsvOf(fill));
    io::WriteFile(out / "report.html", page);
    prose << "Wrote " << io::Printable((out / "report.html").string())
          << ", and beside it sweep.csv and a schedule for each k.\n";
  }
  if (for_python) {
    PrintWarnings({.warnings = sweep.gaps()});
    for_python->AddTable("sweep", /*own_rows=*/false, fill);
    for_python->SetNames(scenario.instance, scenario.LegendAt(scenario.k), notes);
    for_python->message().set_headline(scope);
    for_python->Write(page);
  }
  return code;
}

}  // namespace relocus::cli
