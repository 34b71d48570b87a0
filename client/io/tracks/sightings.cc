#include "client/io/tracks/sightings.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "client/io/read/places_in.h"
#include "client/io/roads/snapping.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

// The columns of numbers that follow the first two. Those that vary come first.
std::vector<int> CoordinateColumns(const Table& table) {
  std::vector<int> varying;
  std::vector<int> constant;
  for (int column = 2; column < table.column_count(); ++column) {
    int numbers = 0;
    bool varies = false;
    for (int row = 0; row < table.sample_size(); ++row) {
      numbers += table.IsNumber(row, column) ? 1 : 0;
      varies = varies || table.cell(row, column) != table.cell(0, column);
    }
    if (2 * numbers <= table.sample_size()) break;
    (varies ? varying : constant).push_back(column);
  }
  varying.insert(varying.end(), constant.begin(), constant.end());
  return varying;
}

// How far a member typically goes from one row to its next, if `id` is the column of members.
double MeanHop(const Table& table, int id, int x) {
  absl::flat_hash_map<absl::string_view, double> last;
  double total = 0;
  int hops = 0;
  for (int row = 0; row < table.sample_size(); ++row) {
    if (!table.IsNumber(row, x)) continue;
    const double here = *table.Number(row, x);
    const auto [before, added] = last.try_emplace(table.cell(row, id), here);
    if (added) continue;
    total += std::abs(here - std::exchange(before->second, here));
    ++hops;
  }
  return hops > 0 ? total / hops : HUGE_VAL;
}

// Of the first two columns of tracks, the one that names the members.
int GuessIdColumn(const Table& table, int x) {
  const auto timelike = [&](int column) {
    return table.IsNumber(0, column) || IsTime(table, 0, column);
  };
  if (timelike(0) != timelike(1)) return timelike(0) ? 1 : 0;
  return MeanHop(table, 0, x) < MeanHop(table, 1, x) ? 0 : 1;
}

[[noreturn]] void RefuseShape(const Table& table) {
  throw BadInput(table.file_name(),
                 ": is neither tracks (id, time, position) nor contacts (time, a, b)");
}

// Fills in the columns that the user did not choose, for a file without a header.
void GuessColumns(const Table& table, ScenarioOptions& options) {
  const auto number = [](int column) { return absl::StrCat(column + 1); };
  if (table.column_count() < 2) RefuseShape(table);
  PlaceColumns& columns = options.columns;
  const std::vector<int> axes = CoordinateColumns(table);
  if (options.pair_columns.empty() && !columns.choose_position()) {
    if (axes.size() >= 2) {
      columns.x = number(std::min(axes[0], axes[1]));
      columns.y = number(std::max(axes[0], axes[1]));
    } else if (table.column_count() >= 3) {
      options.pair_columns = {"2", "3"};
    } else {
      RefuseShape(table);
    }
  }
  if (options.pair_columns.empty() && columns.id.empty()) {
    const int id = options.time_columns.empty() ? GuessIdColumn(table, axes.empty() ? 0 : axes[0])
                   : options.time_columns[0] == "1" ? 1
                                                    : 0;
    columns.id = number(id);
  }
  if (options.time_columns.empty()) options.time_columns = {columns.id == "1" ? "2" : "1"};
}

// The columns of the two who meet, or none for tracks.
std::vector<int> FindPair(const Table& table, const ScenarioOptions& options) {
  constexpr absl::string_view kFlag = "--pair-columns";
  std::vector<int> pair;
  if (options.columns.choose_position()) return pair;
  for (const std::string& name : options.pair_columns) {
    if (const auto column = table.Find(name, kFlag, {})) pair.push_back(*column);
  }
  if (!options.pair_columns.empty()) {
    if (pair.size() != 2 || pair[0] == pair[1])
      throw BadInput(kFlag, ": takes two different columns");
    return pair;
  }
  if (NamesPosition(table)) return pair;
  const auto a = table.Find("", kFlag, {"a", "i", "source", "from", "u", "*1"});
  const auto b = table.Find("", kFlag, {"b", "j", "target", "to", "v", "*2"});
  if (!a || !b) table.Lacks("position or pair", "--latitude-column, --x-column or --pair-columns");
  return {*a, *b};
}

class Reader {
 public:
  Reader(const ScenarioOptions& options, Notes& notes)
      : options_(options), notes_(notes), members_(options.files.exact_names) {}

  Sightings ReadTracks(Table table, const std::vector<int>& time_columns) && {
    const auto id =
        table.Find(options_.columns.id, "--id-column",
                   {"individuallocalidentifier", "id", "name", "member", "individual", "animal",
                    "person", "track", "trackid", "trackfid", "*id", "*identifier"});
    if (!id) table.Lacks("id", "--id-column");
    PlaceColumns columns = options_.columns;
    columns.id = table.name(*id);
    Places places = ReadPlaces(
        std::move(table), columns,
        {.needed = time_columns, .drop_strays = options_.drop_strays, .crs = options_.files.crs},
        notes_);
    out_.surface = places.surface;
    out_.roads = LoadRoads(options_, notes_);
    if (out_.roads && out_.roads->by_name())
      throw BadInput("--roads: tracks need edges with positions, but ",
                     out_.roads->streets().file_name, " has only the names of nodes");
    if (out_.roads) MeetStreets(*out_.roads, places, notes_);
    out_.rows.reserve(places.size());
    for (int i = 0; i < places.size(); ++i) {
      if (places.id(i).empty()) places.table.Refuse(places.rows[i], *id, "names no member");
      out_.rows.push_back({.member = members_.Add(places.id(i)), .position = places.positions[i]});
    }
    notes_.facts.push_back(absl::StrCat("They are the tracks of ", Count(members_.size(), "member"),
                                        ", named in ", Quoted(places.table.name(*id)),
                                        " and timed by ",
                                        Quoted(places.table.name(time_columns[0])), "."));
    return Timed(places.table, time_columns, places.rows);
  }

  Sightings ReadContacts(const Table& table, const std::vector<int>& time_columns,
                         const std::vector<int>& pair) && {
    if (!options_.roads.file.empty())
      throw BadInput("--roads: ", table.file_name(),
                     " is read as contacts, which have no positions");
    for (const int column : pair) table.NoteNaming(column, notes_);
    std::vector<int> rows;
    std::vector<int> left_out;
    out_.rows.reserve(table.row_count());
    for (int row = 0; row < table.row_count(); ++row) {
      if (table.cell(row, pair[0]).empty() || table.cell(row, pair[1]).empty() ||
          std::ranges::any_of(time_columns,
                              [&](int column) { return table.Missing(row, column); })) {
        left_out.push_back(table.line(row));
        continue;
      }
      rows.push_back(row);
      out_.rows.push_back(
          {0, members_.Add(table.cell(row, pair[0])), members_.Add(table.cell(row, pair[1]))});
    }
    if (rows.empty()) throw BadInput(table.file_name(), ": every row lacks a time or a member");
    if (!left_out.empty()) {
      notes_.warnings.push_back(
          absl::StrCat(table.file_name(), ": left out ", Count(left_out.size(), "row"),
                       " with no time or a missing member: ", table.row_names().List(left_out)));
    }
    notes_.facts.push_back(absl::StrCat(
        table.file_name(), ": ", Count(rows.size(), "contact"), " among ",
        Count(members_.size(), "member"), ", named in ", Quoted(table.name(pair[0])), " and ",
        Quoted(table.name(pair[1])), " and timed by ", Quoted(table.name(time_columns[0])), "."));
    return Timed(table, time_columns, rows);
  }

 private:
  Sightings Timed(const Table& table, const std::vector<int>& columns,
                  const std::vector<int>& rows) {
    out_.names = members_.names();
    for (size_t i = 0; i < rows.size(); ++i) out_.rows[i].line = table.line(rows[i]);
    members_.NoteMerged(table.file_name(), notes_);
    const TimeOptions options = options_.StepTimes();
    out_.plain = CountsPlainly(table, columns, rows, options);
    out_.zone = options.zone;
    if (out_.plain) {
      const std::vector<double> times = ReadPlainTimes(table, columns[0], rows, options, notes_);
      for (size_t i = 0; i < rows.size(); ++i) out_.rows[i].time = times[i];
    } else {
      std::vector<Time> times = ReadTimes(table, columns, rows, options, notes_);
      KeepToOneZone(times, options, notes_);
      for (size_t i = 0; i < rows.size(); ++i) {
        const Time& time = out_.rows[i].clock = times[i];
        out_.rows[i].time =
            (time.clock - time.offset) - (times[0].clock - times[0].offset) + 1e-6 * time.micros;
      }
    }
    if (!std::ranges::is_sorted(out_.rows, {}, &Sighting::time))
      std::ranges::stable_sort(out_.rows, {}, &Sighting::time);
    return std::move(out_);
  }

  const ScenarioOptions& options_;
  Notes& notes_;
  Sightings out_;
  NameIndex members_;
};

}  // namespace

bool HoldsSightings(const Source& source, const ScenarioOptions& options) {
  const Table& table = source.table;
  if (source.network || source.all_sites) return false;
  if (!table.has_header()) return table.column_count() > 2;
  return !(NamesPosition(table) || options.columns.choose_position()) ||
         !FindTimeColumns(table, options.time_columns, options.StepTimes()).empty();
}

Sightings ReadSightings(Source source, const ScenarioOptions& options, Notes& notes) {
  Table table = std::move(source.table);
  table.DoubtHeader();
  ScenarioOptions chosen = options;
  chosen.files.exact_names |= table.is_frame();
  if (!table.has_header()) GuessColumns(table, chosen);
  const std::vector<int> time_columns =
      FindTimeColumns(table, chosen.time_columns, chosen.StepTimes());
  if (time_columns.empty()) table.Lacks("time", "--time-column");
  const std::vector<int> pair = FindPair(table, chosen);
  return pair.empty() ? Reader(chosen, notes).ReadTracks(std::move(table), time_columns)
                      : Reader(chosen, notes).ReadContacts(table, time_columns, pair);
}

}  // namespace relocus::io
