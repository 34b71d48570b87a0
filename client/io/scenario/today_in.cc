#include "client/io/scenario/today_in.h"

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>

#include "client/io/read/source_in.h"
#include "client/io/scenario/staffing.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

constexpr Table::Names kSiteColumn = {"site", "station", "post", "name", "id"};

// By row.
std::vector<bool> OffDuty(const Table& table) {
  const std::optional<int> column = table.First({"onduty"});
  std::vector<bool> idle(table.row_count());
  for (int row = 0; column && row < idle.size(); ++row)
    idle[row] = table.Truth(row, *column) == false;
  if (std::ranges::count(idle, false) == 0)
    throw BadInput(table.file_name(), ": has no station on duty");
  return idle;
}

class Reader {
 public:
  Reader(const Scenario& scenario, const ScenarioOptions& options, PointList points, Notes& notes)
      : scenario_(scenario), options_(options), points_(std::move(points)), notes_(notes) {
    for (const v1::Step& step : scenario.instance.steps()) {
      v1::Step& copy = *today_.instance.add_steps();
      *copy.mutable_clients() = step.clients();
      *copy.mutable_demands() = step.demands();
    }
  }

  Today Read(const std::string& path) && {
    Table table = ReadTable(path, options_.files, notes_);
    NameIndex candidates(options_.files.exact_names);
    for (const std::string& name : scenario_.legend.sites) candidates.Add(name);
    const NameIndex* const names = points_.SiteNames();
    if ((names != nullptr ? *names : candidates).Find(table.heading(0)) >= 0) table.DemoteHeader();
    const std::string file_name = table.file_name();
    std::vector<bool> idle = OffDuty(table);
    std::vector<int> sites(table.row_count(), -1);
    if (names == nullptr) FindByName(table, candidates, idle, sites);
    if (std::ranges::count(idle, false) == 0) {
      Staff(table, sites);
    } else {
      const Places places = points_.Read(
          std::move(table), {}, {.like = &scenario_.events, .idle = idle}, /*needed=*/true, notes_);
      const std::vector<int> points = points_.AddSites(places, /*candidates=*/false, notes_);
      for (int i = 0; i < places.size(); ++i)
        sites[places.rows[i]] = SiteAt(points[i], places.name(i));
      Staff(places.table, sites);
    }
    const bool moves = Describe(file_name);
    AddExisting();
    Notes known;  // From measuring the plan's own points.
    today_.measures_moves =
        points_.Measure(scenario_.events.surface, moves, today_.instance, known);
    today_.legend.positions = points_.positions();
    return std::move(today_);
  }

 private:
  int SiteAt(int point, const std::string& name) {
    const auto [found, added] = sites_.try_emplace(point, sites_.size());
    if (added) {
      today_.instance.mutable_steps(0)->add_sites(point);
      today_.legend.sites.push_back(name);
    }
    return found->second;
  }

  // Gives a site to each row that has no position, and makes that row idle.
  void FindByName(const Table& table, const NameIndex& candidates, std::vector<bool>& idle,
                  std::vector<int>& sites) {
    const Surface& surface = scenario_.events.surface;
    const std::optional<int> column = table.column_count() == 1 ? 0 : table.First(kSiteColumn);
    std::vector<int> axes;
    if (!column || NamesPosition(table) || table.HasAll(surface.names()))
      axes = FindAxesLike(table, surface, Middle(scenario_.events.positions)).columns;
    std::vector<std::set<int>> points(candidates.size());
    for (int site = 0; site < scenario_.legend.sites.size(); ++site)
      points[candidates.Find(scenario_.legend.sites[site])].insert(
          scenario_.instance.steps(0).sites(site));
    std::vector<int> unknown;
    for (int row = 0; row < sites.size(); ++row) {
      const auto lacking =
          std::ranges::find_if(axes, [&](int axis) { return table.Missing(row, axis); });
      if (idle[row] || (!axes.empty() && lacking == axes.end())) continue;
      if (!column) table.Refuse(row, *lacking, "is not a coordinate");
      const int name = candidates.Find(Unguarded(table.cell(row, *column)));
      if (name < 0) {
        unknown.push_back(row);
      } else if (points[name].size() > 1) {
        table.Refuse(row, *column, "is the name of several sites; give its position");
      } else {
        sites[row] = SiteAt(*points[name].begin(), candidates[name]);
      }
      idle[row] = true;
    }
    table.RefuseAll(unknown, column.value_or(0), "is not the name of a candidate site",
                    "give today's stations their positions");
  }

  void Staff(const Table& table, const std::vector<int>& sites) {
    const std::optional<int> column = table.First({"facility", "unit", "vehicle"});
    NameIndex facilities;
    std::vector<Today::Post> posts(sites.size());
    std::map<std::pair<int, int>, int> numbers;
    std::vector<int> kinds(sites.size());
    for (int row = 0; row < sites.size(); ++row) {
      posts[row].site = sites[row];
      if (column && !table.Missing(row, *column))
        posts[row].facility = facilities.Add(table.cell(row, *column));
      kinds[row] =
          numbers.try_emplace({sites[row], posts[row].facility}, numbers.size()).first->second;
    }
    std::set<int> twice;
    for (const std::vector<int>& rows :
         RowsByStep(table, kinds, scenario_, options_.files.times, notes_)) {
      std::vector<Today::Post>& own = today_.posts.emplace_back();
      std::set<int> seen;
      for (const int row : rows) {
        if (sites[row] < 0) continue;
        own.push_back(posts[row]);
        if (posts[row].facility >= 0 && !seen.insert(posts[row].facility).second)
          twice.insert(table.line(row));
      }
    }
    if (!twice.empty())
      notes_.warnings.push_back(absl::StrCat(table.file_name(), ": a name in ",
                                             Quoted(table.name(*column)),
                                             " is on duty twice at once, and counts twice: ",
                                             table.row_names().List({twice.begin(), twice.end()})));
    today_.relays = table.Has({"successor"});
  }

  // Returns whether the stations change.
  bool Describe(const std::string& file_name) {
    std::set<std::multiset<std::pair<int, int>>> lists;
    size_t least = SIZE_MAX;
    size_t most = 0;
    for (int t = 0; t < today_.posts.size(); ++t) {
      const std::vector<Today::Post>& posts = today_.posts[t];
      if (posts.empty() && scenario_.existing_points.empty() &&
          today_.instance.steps(t).clients_size() > 0)
        throw BadInput(file_name, ": has no station in the step ",
                       Quoted(scenario_.instance.steps(t).label()));
      std::multiset<std::pair<int, int>> list;
      for (const Today::Post& post : posts) list.emplace(post.site, post.facility);
      lists.insert(list);
      least = std::min(least, posts.size());
      most = std::max(most, posts.size());
    }
    notes_.facts.push_back(absl::StrCat(
        file_name, ": today has ",
        lists.size() == 1
            ? Count(most, "station") + (today_.posts.size() > 1 ? " in every step" : "")
            : absl::StrCat(least < most ? absl::StrCat("from ", least, " to ") : "", most,
                           " on duty, by a schedule over ", Count(sites_.size(), "site")),
        scenario_.existing_points.empty() ? "." : ", and the existing facilities."));
    return lists.size() > 1;
  }

  // The file may list them too.
  void AddExisting() {
    for (size_t i = 0; i < scenario_.existing_points.size(); ++i) {
      const int site = SiteAt(scenario_.existing_points[i], scenario_.existing_names[i]);
      for (std::vector<Today::Post>& posts : today_.posts) {
        if (std::ranges::count(posts, site, &Today::Post::site) == 0) posts.push_back({site});
      }
    }
  }

  const Scenario& scenario_;
  const ScenarioOptions& options_;
  PointList points_;
  Notes& notes_;
  Today today_;
  std::map<int, int> sites_;  // By point.
};

}  // namespace

Today ReadToday(const Scenario& scenario, const ScenarioOptions& options, PointList points,
                Notes& notes) {
  std::filesystem::path path = options.compare_file;
  if (std::error_code ignored; std::filesystem::exists(path / "schedule.csv", ignored))
    path /= "schedule.csv";
  return Reader(scenario, options, std::move(points), notes).Read(path);
}

}  // namespace relocus::io
