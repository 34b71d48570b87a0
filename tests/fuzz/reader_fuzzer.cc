// Gives arbitrary files to every reader. Each must read them, or throw BadInput. The first six
// bytes choose the flags, and a form feed begins a second file.
#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>

#include "absl/strings/str_split.h"
#include "client/io/geometry/problem_facts.h"
#include "client/io/plans/json.h"
#include "client/io/plans/plan_files.h"
#include "client/io/plans/schedule_in.h"
#include "client/io/read/containers.h"
#include "client/io/read/georeference.h"
#include "client/io/read/source_in.h"
#include "client/io/roads/streets_in.h"
#include "client/io/scenario/duty.h"
#include "client/io/scenario/scenario_in.h"
#include "client/io/scenario/sizes.h"
#include "client/io/table/files.h"
#include "client/io/tracks/group_costs.h"
#include "client/io/tracks/members.h"

namespace relocus::io {
namespace {

std::string Store(int file, absl::string_view bytes) {
  if (ftruncate(file, 0) != 0 || pwrite(file, bytes.data(), bytes.size(), 0) != bytes.size())
    std::abort();
  return absl::StrCat("/proc/self/fd/", file);
}

// The flags that settle what a file leaves in doubt, and steps of other kinds.
void Settle(unsigned choice, ScenarioOptions& options) {
  const auto take = [&](unsigned count) { return std::exchange(choice, choice / count) % count; };
  FileOptions& files = options.files;
  if (take(2) == 1) files.times.zone = ParseTimeZone("Australia/Lord_Howe");
  if (const unsigned step = take(4); step > 0)
    options.step = ParseStepLength(std::array{"1h", "1mo", "250ms"}[step - 1]);
  files.times.format = static_cast<TimeFormat>(take(5));
  files.times.order = static_cast<DateOrder>(take(4));
  files.decimal_mark = std::array{'\0', '.', ','}[take(3)];
  files.ids = static_cast<Ids>(take(3));
  files.exact_names = take(2) == 1;
  options.may_go_unserved = take(2) == 1;
  if (take(2) == 1) options.columns.position = "2";
  files.crs = std::array{"", "", "", "", "", "", "EPSG:4326", "EPSG:32630"}[take(8)];
}

void Limit(unsigned choice, ScenarioOptions& options) {
  const auto take = [&](unsigned count) { return std::exchange(choice, choice / count) % count; };
  LimitOptions& limits = options.limits;
  limits.taken = take(2) == 1;
  if (!limits.taken) return;
  limits.capacity = {static_cast<LimitChoice::Kind>(take(4)), 5};
  limits.min_size = {static_cast<LimitChoice::Kind>(take(4)), 1};
  limits.split_demand = take(2) == 1;
  if (take(2) == 1) limits.size_column = "3";
  if (take(2) == 1) limits.balance = 0.5;
}

void Read(unsigned choice, unsigned doubts, unsigned limits, absl::string_view bytes) {
  static const std::array kFiles = {memfd_create("main", 0), memfd_create("further", 0)};
  const std::pair<absl::string_view, absl::string_view> parts =
      absl::StrSplit(bytes, absl::MaxSplits('\f', 1));
  const std::string further = Store(kFiles[1], parts.second);
  const auto take = [&](unsigned count) { return std::exchange(choice, choice / count) % count; };
  ScenarioOptions options = {Store(kFiles[0], parts.first)};
  const unsigned use = take(8);
  if (use == 1) options.sites_file = further;
  if (use == 2) options.fleet_file = further;
  if (use == 3) options.distances_file = further;
  if (use == 4) options.conditions = {std::string(parts.second)};
  if (take(2) == 1) options.step = StepLength{absl::Hours(240)};
  if (use == 0 && take(2) == 1)
    options.fold = options.step ? Fold::kNone : static_cast<Fold>(1 + take(2));
  options.min_sizes = options.opening_costs = options.required_sites = true;
  options.drop_strays = take(4) == 1;
  if (take(8) == 1) options.columns.features = {"1", "2", "3"};
  if (take(4) == 1) options.columns.weight = "3";
  if (take(4) == 1) options.format = static_cast<Format>(take(8));
  // Any column may be chosen for any purpose, even one that the file lacks.
  const auto column = [&] { return absl::StrCat(take(4) + 1); };
  const unsigned chosen = take(8);
  if (chosen == 1) options.columns.id = column();
  if (chosen == 2) options.time_columns = {column()};
  if (chosen == 3) options.time_columns = {column(), column()};
  if (chosen == 4) options.pair_columns = {column(), column()};
  if (chosen == 5) options.columns.features = {column()};
  if (chosen == 6) {
    options.columns.x = column();
    options.columns.y = column();
  }
  if (chosen == 7) {
    options.columns.latitude = column();
    options.columns.longitude = column();
  }
  if (take(2) == 1) options.site_radius = take(2);
  Settle(doubts, options);
  Limit(limits, options);
  if (use == 0 && limits % 2 == 1) options.existing_file = further;
  if (use == 0 && limits % 2 == 0 && limits >= 128) options.compare_file = further;
  Notes notes;
  // A request has no limits, so there that byte says to read a backdrop instead, or streets.
  if (use == 7 && limits == 1) {
    Layer layer = OpenOutlines(options.file, notes);
    return Georeference(layer, Surface::Earth(), options.files.crs);
  }
  if (use == 7 && limits > 1) {
    RoadOptions roads = {options.file, static_cast<TravelMode>(limits / 2 % 3),
                         static_cast<Measure>(limits % 2)};
    // PBF has form feeds of its own.
    if (limits < 128) Store(kFiles[0], bytes);
    if (limits >= 128 && !parts.second.empty()) roads.speeds_file = further;
    return void(ReadStreets(roads, options.files, notes));
  }
  if (use == 7) {
    v1::SolveRequest request;
    return ParseJson(ReadText(options.file, notes), "request", request);
  }
  if (use == 6)
    return void(SumOfRadiiCosts(MakeMembers(ReadSource(options, notes), options, notes).instance));
  Scenario scenario = ReadScenario(options, 2, notes);
  if (use == 0 && !parts.second.empty() && !scenario.today)
    ReadDuty(further, scenario, options.files, notes);
  scenario.instance.mutable_dynamic_k_median()->set_k(2);
  if (scenario.limits) {
    *scenario.instance.mutable_dynamic_k_median()->mutable_capacities() = *scenario.limits;
    AverageOverPeriods(scenario);
    if (options.limits.balance) Balance(*options.limits.balance, scenario.instance);
  }
  if (use != 5) return void(FacilityLocationCosts(scenario.instance));
  scenario.instance.mutable_dynamic_k_median()->set_cyclic(take(2) == 1);
  if (take(2) == 1) scenario.instance.mutable_dynamic_k_median()->add_on_duty(1);
  const Table table = ReadTable(further, notes);
  if (table.Has({"kind"})) ReadNames(table, scenario.legend);
  const EditedPlan plan = ReadEditedPlan(table, scenario.instance, scenario.legend, notes);
  if (plan.broken.empty()) WithAssignments(plan, table, scenario.instance, scenario.legend, notes);
}

}  // namespace
}  // namespace relocus::io

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  try {
    if (size >= 6)
      relocus::io::Read(data[0] + 256 * data[1] + 65536 * data[2], data[3] + 256 * data[4], data[5],
                        {reinterpret_cast<const char*>(data) + 6, size - 6});
  } catch (const relocus::io::BadInput&) {
    // A refusal is an answer.
  }
  return 0;
}
