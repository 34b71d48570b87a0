#include "client/io/plans/schedule_in.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "absl/container/flat_hash_map.h"
#include "client/io/geometry/limits.h"
#include "client/io/geometry/posts.h"
#include "client/io/geometry/ruler.h"
#include "client/io/read/axes.h"
#include "client/io/read/places_in.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

// Spreadsheets round what they save.
bool Coincide(const Position& a, const Position& b) {
  for (int i = 0; i < a.axis_count(); ++i) {
    if (!(std::abs(a.axis(i) - b.axis(i)) <= 1e-6 + 1e-9 * std::abs(a.axis(i)))) return false;
  }
  return true;
}

// The entry of a name as it is written, or else the only one that is spelt alike.
template <typename Map>
auto FindName(const Map& map, absl::string_view cell) {
  const absl::string_view name = Unguarded(cell);
  auto found = map.find(name);
  if (found != map.end()) return found;
  const std::string key = NameKey(name);
  for (auto entry = map.begin(); entry != map.end(); ++entry) {
    if (NameKey(entry->first) != key) continue;
    if (found != map.end()) return map.end();
    found = entry;
  }
  return found;
}

// As they would stand in a row.
std::string Coordinates(const Surface& surface, const Position& position) {
  std::string cells;
  for (int c = 0; c < surface.names().size(); ++c)
    absl::StrAppend(&cells, c > 0 ? "," : "", Exact(position.axis(surface.AxisOf(c))));
  return cells;
}

class Reader {
 public:
  Reader(const Table& table, const v1::Instance& instance, const Legend& legend, Notes& notes)
      : table_(table),
        instance_(instance),
        legend_(legend),
        notes_(notes),
        ruler_(instance),
        fleet_(FleetOf(instance)),
        step_column_(table.Find("", "", {"step"})) {
    if (!step_column_ && instance.steps_size() > 1) table.Lacks("step", "");
    plan_.lines.resize(instance.steps_size());
    for (int t = 0; t < instance.steps_size(); ++t) plan_.solution.add_steps();
  }

  EditedPlan ReadSchedule() && {
    site_column_ = table_.Find("", "", {"site"});
    FindPositionColumns();
    if (!site_column_ && position_columns_.empty()) table_.Lacks("site", "");
    const std::vector<int> facilities = NumberFacilities();
    std::vector<std::map<int, std::pair<int, int>>> stands(instance_.steps_size());
    for (int row = 0; row < table_.row_count(); ++row) {
      const int t = StepOf(row);
      const int f = facilities.empty() ? stands[t].size() : facilities[row];
      if (t + 1 == instance_.steps_size()) ReadSuccessor(row, f);
      if (!stands[t].try_emplace(f, OffDuty(row) ? kNone : SiteOf(t, row), table_.line(row)).second)
        Break(row, "facility ", Quoted(facility_names_[f]), " is listed twice in step ", t + 1);
    }
    for (int t = 0; t < instance_.steps_size(); ++t) {
      for (int f = 0; f < facility_names_.size(); ++f) {
        if (!stands[t].contains(f) && !fleet_.on_duty.empty() && f < fleet_.k)
          stands[t][f] = {kNone, 0};
        if (!stands[t].contains(f))
          plan_.broken.push_back(
              absl::StrCat("facility ", Quoted(facility_names_[f]), " has no row in step ", t + 1));
      }
      for (const auto& entry : stands[t]) {
        v1::StepSolution& step = *plan_.solution.mutable_steps(t);
        if (entry.second.first == kNone) step.add_off_duty(step.facilities_size());
        step.add_facilities(std::max(entry.second.first, 0));
        plan_.lines[t].push_back(entry.second.second);
      }
    }
    if (!overruled_.empty())
      notes_.warnings.push_back(absl::StrCat(table_.file_name(),
                                             ": the site's name and the position disagree, and the "
                                             "name counts; clear it to go by the position: ",
                                             table_.row_names().List(overruled_)));
    for (int t = 0; t < instance_.steps_size() && plan_.broken.empty(); ++t)
      AssignNearest(ruler_, t, *plan_.solution.mutable_steps(t));
    if (fleet_.cyclic && plan_.broken.empty()) SetSuccessors();
    return std::move(plan_);
  }

  EditedPlan ReadGroups() && {
    const int member_column = *table_.Find("", "", {"member"});
    const int group_column = *table_.Find("", "", {"group"});
    for (int t = 0; t < instance_.steps_size(); ++t)
      plan_.solution.mutable_steps(t)->mutable_assignment()->Resize(
          instance_.steps(t).clients_size(), -1);
    for (int row = 0; row < table_.row_count(); ++row) {
      const int t = StepOf(row);
      const auto member = [&](int column) {
        const std::vector<int> found = SitesNamed(t, table_.cell(row, column));
        if (found.empty() || found[0] >= instance_.steps(t).clients_size())
          table_.Refuse(row, column, "is not a member");
        return found[0];
      };
      v1::StepSolution& step = *plan_.solution.mutable_steps(t);
      const int centre = member(group_column);
      const int f = std::ranges::find(step.facilities(), centre) - step.facilities().begin();
      if (f == step.facilities_size()) {
        step.add_facilities(centre);
        plan_.lines[t].push_back(table_.line(row));
      }
      if (step.assignment(member(member_column)) >= 0)
        Break(row, Quoted(table_.cell(row, member_column)), " is listed twice in step ", t + 1);
      step.set_assignment(member(member_column), f);
    }
    plan_.assigned = true;
    return std::move(plan_);
  }

  EditedPlan ReadAssignments(EditedPlan schedule) && {
    plan_ = std::move(schedule);
    const bool split = SplitsDemand(instance_);
    const auto client_column = table_.Find("", "", {"client"});
    const auto facility_column = table_.Find("", "", {"facility"});
    const auto demand_column = table_.Find("", "", {"demand"});
    site_column_ = table_.Find("", "", {"site"});
    if (!client_column) table_.Lacks("client", "");
    if (!facility_column && !site_column_) table_.Lacks("facility", "");
    std::vector<std::vector<bool>> listed;
    for (int t = 0; t < instance_.steps_size(); ++t) {
      v1::StepSolution& step = *plan_.solution.mutable_steps(t);
      step.clear_shares();
      step.clear_assignment();
      if (!split) step.mutable_assignment()->Resize(instance_.steps(t).clients_size(), kNone);
      listed.emplace_back(step.assignment_size());
      for (int f = facility_names_.size(); f < step.facilities_size(); ++f)
        facility_names_.push_back(legend_.FacilityName(f));
    }
    for (int f = 0; f < facility_names_.size(); ++f) by_name_[facility_names_[f]].push_back(f);
    for (int row = 0; row < table_.row_count(); ++row) {
      const int t = StepOf(row);
      const int client = Ordinal(row, *client_column, "client", instance_.steps(t).clients_size());
      const int f = ServerIn(t, row, facility_column);
      v1::StepSolution& step = *plan_.solution.mutable_steps(t);
      if (!split) {
        if (listed[t][client])
          Break(row, "client ", client + 1, " is listed twice in step ", t + 1);
        listed[t][client] = true;
        step.set_assignment(client, f);
      } else if (f != kNone) {
        v1::Share& share = *step.add_shares();
        share.set_client(client);
        share.set_facility(f);
        share.set_demand(demand_column ? ReadWeight(table_, row, *demand_column)
                                       : DemandOf(instance_.steps(t), client));
      }
    }
    if (!overruled_.empty())
      notes_.warnings.push_back(absl::StrCat(
          table_.file_name(), ": the facility and the site disagree, and the ",
          fleet_.moves ? "facility" : "site",
          " counts; clear it to go by the other: ", table_.row_names().List(overruled_)));
    for (std::string& rule : plan_.broken) rule = absl::StrCat(table_.file_name(), ", ", rule);
    plan_.assigned = true;
    return std::move(plan_);
  }

 private:
  template <typename... Parts>
  void Break(int row, const Parts&... parts) {
    plan_.broken.push_back(absl::StrCat(table_.RowName(row), ": ", parts...));
  }

  // From 0, for a cell that counts from 1.
  int Ordinal(int row, int column, const char* noun, int count) const {
    const double number = table_.Number(row, column).value_or(0);
    if (number < 1 || number > count || number != std::floor(number))
      table_.Refuse(row, column, absl::StrCat("is not a ", noun, " from 1 to ", count));
    return number - 1;
  }

  int StepOf(int row) const {
    return step_column_ ? Ordinal(row, *step_column_, "step", instance_.steps_size()) : 0;
  }

  // Features have lost their names in a request, but follow the site as they were written.
  void FindPositionColumns() {
    const Surface& surface = legend_.surface;
    const int count = surface.names().size();
    if (count == 2 && NamesPosition(table_)) {
      const Axes axes = FindAxesLike(table_, surface, {});
      RequireLike(table_, axes.surface, surface);
      position_columns_ = axes.columns;
    } else if (site_column_ && *site_column_ + count + 1 < table_.column_count() &&
               table_.Is(*site_column_ + count + 1, {"demand"})) {
      position_columns_.resize(count);
      std::iota(position_columns_.begin(), position_columns_.end(), *site_column_ + 1);
    }
  }

  // By row, where facilities keep their identity; or else empty.
  std::vector<int> NumberFacilities() {
    const auto column = table_.Find("", "", {"facility"});
    if (!fleet_.moves || (!column && instance_.steps_size() == 1 && fleet_.initial.empty()))
      return {};
    if (!column) table_.Lacks("facility", "");

    facility_names_.resize(fleet_.k + fleet_.existing.size());
    for (int f = 0; f < facility_names_.size(); ++f)
      by_name_[facility_names_[f] = legend_.FacilityName(f)].push_back(f);
    // Namesakes are told apart by their order within a step.
    absl::flat_hash_map<std::pair<int, absl::string_view>, size_t> seen;
    std::vector<int> facilities(table_.row_count());
    for (int row = 0; row < table_.row_count(); ++row) {
      const absl::string_view name = table_.cell(row, *column);
      const auto found = FindName(by_name_, name);
      if (found == by_name_.end()) {
        Break(row, Quoted(name), " is none of the ",
              Count(facility_names_.size(), "facility", "facilities"), ", which begin with ",
              Quoted(facility_names_[0]));
        facilities[row] = -1 - row;
      } else {
        facilities[row] =
            found->second[std::min(seen[{StepOf(row), found->first}]++, found->second.size() - 1)];
      }
    }
    return facilities;
  }

  std::vector<int> SitesNamed(int t, absl::string_view name) {
    const PointNumbers& sites = ruler_.sites(t);
    auto& index = names_[legend_.sites.empty() ? &sites : nullptr];
    if (index.empty()) {
      for (int site = 0; site < sites.size(); ++site)
        index[legend_.SiteName(site, sites[site])].push_back(site);
    }
    const auto found = FindName(index, name);
    std::vector<int> named = found == index.end() ? std::vector<int>() : found->second;
    std::erase_if(named, [&](int site) { return site >= sites.size(); });
    return named;
  }

  Position PositionIn(int row) const {
    Position position = legend_.surface.Origin();
    for (int c = 0; c < position_columns_.size(); ++c) {
      if (table_.Missing(row, position_columns_[c])) return Position::Unknown();
      position.axis(legend_.surface.AxisOf(c)) = *table_.Number(row, position_columns_[c]);
    }
    return position_columns_.empty() ? Position::Unknown() : position;
  }

  int SiteOf(int t, int row) {
    const PointNumbers& sites = ruler_.sites(t);
    const absl::string_view name = site_column_ ? table_.cell(row, *site_column_) : "";
    const Position position = PositionIn(row);
    const auto distance = [&](int site) {
      return position.known()
                 ? legend_.surface.Project(legend_.PositionOf(sites[site]), position).Length()
                 : 0;
    };
    const auto there = [&](int site) {
      return !position.known() || Coincide(position, legend_.PositionOf(sites[site]));
    };
    if (const std::vector<int> named = SitesNamed(t, name); !named.empty()) {
      const int site = std::ranges::min(named, {}, distance);
      if (!there(site)) overruled_.push_back(table_.line(row));
      return site;
    }
    if (!position.known()) {
      Break(row, Quoted(name), " is not a candidate site");
      return 0;
    }
    int nearest = 0;
    for (int site = 1; site < sites.size(); ++site)
      nearest = distance(site) < distance(nearest) ? site : nearest;
    if (!there(nearest)) {
      Break(row, "no candidate site is at this position; the nearest is ",
            Quoted(legend_.SiteName(nearest, sites[nearest])), ", at ",
            Coordinates(legend_.surface, legend_.PositionOf(sites[nearest])));
    } else if (!name.empty() && !legend_.sites.empty()) {
      notes_.warnings.push_back(absl::StrCat(table_.file_name(), ", ", table_.RowName(row),
                                             ": no site is called ", Quoted(name),
                                             ", so the position counts"));
    }
    return nearest;
  }

  // By its own column, or else by standing nowhere.
  bool OffDuty(int row) const {
    if (const auto on = duty_column_ ? table_.Truth(row, *duty_column_) : std::nullopt) return !*on;
    return !fleet_.on_duty.empty() && (!site_column_ || table_.cell(row, *site_column_).empty()) &&
           !PositionIn(row).known();
  }

  void ReadSuccessor(int row, int facility) {
    if (!fleet_.cyclic || !successor_column_ || facility < 0 || facility >= fleet_.k) return;
    const absl::string_view name = table_.cell(row, *successor_column_);
    if (name.empty()) return;
    const auto found = FindName(by_name_, name);
    if (found == by_name_.end())
      return Break(row, "the successor ", Quoted(name), " is no facility");
    // Namesakes cannot be told apart here.
    if (found->second.size() == 1) successors_[facility] = found->second[0];
  }

  // Those of the file if it gives all, and otherwise those of the shortest way back.
  void SetSuccessors() {
    if (successors_.size() == fleet_.k) {
      for (const auto& entry : successors_) plan_.solution.add_successors(entry.second);
      return;
    }
    if (!successors_.empty())
      notes_.warnings.push_back(
          table_.file_name() +
          ": only some facilities have a successor, so the shortest way back counts for all");
    if (plan_.solution.steps(0).facilities_size() >= fleet_.k)
      *plan_.solution.mutable_successors() = FindWayBack(ruler_, plan_.solution).successors;
  }

  // The facility of a row of assignments, or kNone. Where facilities have no identity, or the row
  // names none, it is the one at the row's site.
  int ServerIn(int t, int row, std::optional<int> column) {
    const v1::StepSolution& step = plan_.solution.steps(t);
    const absl::string_view name = column ? table_.cell(row, *column) : "";
    const absl::string_view site = site_column_ ? table_.cell(row, *site_column_) : "";
    if (name.empty() && site.empty()) return kNone;
    const auto found = FindName(by_name_, name);
    const std::vector<int> named = found == by_name_.end() ? std::vector<int>() : found->second;
    const std::vector<int> sites = site.empty() ? std::vector<int>() : SitesNamed(t, site);
    const auto there = [&](int f) {
      return f < step.facilities_size() && Works(step, f) &&
             std::ranges::count(sites, step.facilities(f)) > 0;
    };
    if (const auto both = std::ranges::find_if(named, there); both != named.end()) return *both;
    if (!name.empty() && !site.empty()) overruled_.push_back(table_.line(row));
    if (site.empty() || (fleet_.moves && !name.empty())) {
      if (!named.empty() && named[0] < step.facilities_size()) return named[0];
      Break(row, Quoted(name), " is no facility");
      return kNone;
    }
    for (int f = 0; f < step.facilities_size(); ++f) {
      if (there(f)) return f;
    }
    Break(row, "no facility stands at ", Quoted(site), " in step ", t + 1);
    return kNone;
  }

  const Table& table_;
  const v1::Instance& instance_;
  const Legend& legend_;
  Notes& notes_;
  const Ruler ruler_;
  const FleetFacts fleet_;
  const std::optional<int> step_column_;
  const std::optional<int> duty_column_ = table_.Find("", "", {"onduty"});
  const std::optional<int> successor_column_ = table_.Find("", "", {"successor"});
  std::optional<int> site_column_;
  std::vector<int> position_columns_;
  std::vector<std::string> facility_names_;
  absl::flat_hash_map<absl::string_view, std::vector<int>> by_name_;
  std::map<int, int> successors_;
  std::map<const PointNumbers*, absl::flat_hash_map<std::string, std::vector<int>>> names_;
  std::vector<int> overruled_;
  EditedPlan plan_;
};

}  // namespace

EditedPlan ReadEditedPlan(const Table& table, const v1::Instance& instance, const Legend& legend,
                          Notes& notes) {
  Reader reader(table, instance, legend, notes);
  return table.Has({"member"}) && table.Has({"group"}) ? std::move(reader).ReadGroups()
                                                       : std::move(reader).ReadSchedule();
}

EditedPlan WithAssignments(EditedPlan schedule, const Table& table, const v1::Instance& instance,
                           const Legend& legend, Notes& notes) {
  return Reader(table, instance, legend, notes).ReadAssignments(std::move(schedule));
}

}  // namespace relocus::io
