#include "client/io/scenario/site_limits.h"

#include <algorithm>
#include <cmath>

#include "client/io/geometry/limits.h"
#include "client/io/read/places_in.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

constexpr double kBlank = -1;
constexpr Table::Names kMinCapacity = {"mincapacity|minimumcapacity|minload"};

bool SaysUnlimited(absl::string_view cell) {
  return !IsNumber(cell) && Heading(cell).Matches("inf|infinity|infinite|unlimited|nolimit");
}

template <typename Test>
std::vector<std::string> NamesWhere(const std::vector<std::string>& names, const Test& test) {
  std::vector<std::string> found;
  for (int site = 0; site < names.size(); ++site) {
    if (test(site)) found.push_back(Quoted(names[site]));
  }
  return found;
}

std::string ListNames(const std::vector<std::string>& names) {
  return ListFirst(names.size(), [&](size_t i) { return names[i]; });
}

}  // namespace

std::vector<double> ReadSizes(const Places& events, const std::string& weight_column,
                              const std::string& column, bool split_demand, Notes& notes) {
  const Table& table = events.table;
  std::vector<int> weightless;
  for (int e = 0; split_demand && e < events.size(); ++e) {
    if (events.weights[e] == 0) weightless.push_back(events.rows[e]);
  }
  if (!weightless.empty()) {
    const int weight = *table.Find(weight_column, "--weight-column", {});
    table.RefuseAll(
        weightless, weight, "is not above 0, as --split-demand needs",
        absl::StrCat("leave such rows out with --where ", Quoted(table.name(weight) + ">0")));
  }
  const std::optional<int> size = table.Find(column, "--size-column", {});
  if (!size) {
    const std::optional<int> named = table.First({"size"});
    if (named && named != table.Find(weight_column, "--weight-column", {}))
      notes.warnings.push_back(
          absl::StrCat(table.file_name(), ": the column ", Quoted(table.name(*named)),
                       " is not used; a row's size is its demand unless --size-column names it"));
    return events.weights;
  }
  notes.facts.push_back(absl::StrCat(table.file_name(), ": ", Quoted(table.name(*size)),
                                     " is what each row takes of a limit."));
  return ReadAmounts(events, *size, /*has_flags=*/true, notes);
}

SiteLimits::SiteLimits(const LimitOptions& options, Notes& notes)
    : options_(options),
      notes_(notes),
      kinds_{Kind{"--capacity", "capacity", options.capacity, HUGE_VAL},
             Kind{"--min-size", "minimum", options.min_size, 0}} {}

void SiteLimits::ReadColumns(const Places& places, Role role) {
  if (!options_.taken) return;
  const Table& table = places.table;
  const auto filled = [&](int column) { return !table.Missing(table.FirstFilled(column), column); };
  auto& [capacity, minimum] = kinds_;
  const auto other_than_minimum = [&](int column) {
    return filled(column) && !table.Is(column, kMinCapacity);
  };
  if (capacity.choice.kind != LimitChoice::kNone) {
    std::optional<int> column = table.Find("", "", kCapacity, filled);
    if (!column && capacity.choice.kind == LimitChoice::kFile)
      column = table.Find("", "", kAnyCapacity, other_than_minimum);
    if (column) {
      ReadColumn(places, *column, role, capacity);
    } else if (const auto other = table.First(kAnyCapacity, other_than_minimum)) {
      notes_.warnings.push_back(
          absl::StrCat(table.file_name(), ": the column ", Quoted(table.name(*other)),
                       " is not used; --capacity file takes it for the capacities"));
    }
  }
  if (minimum.choice.kind == LimitChoice::kNone) return;
  for (const Table::Names names : {kMinSize, kMinCapacity}) {
    if (const auto column = table.Find("", "", names, filled))
      return ReadColumn(places, *column, role, minimum);
  }
}

void SiteLimits::ReadColumn(const Places& places, int column, Role role, Kind& kind) {
  const Table& table = places.table;
  const std::string otherwise = kind.flag + " none leaves the column out";
  if (options_.balance)
    throw BadInput("--balance: sets the limits itself, but ", table.file_name(), " has the column ",
                   Quoted(table.name(column)), "; ", otherwise);
  std::vector<double>& values = role == Role::kSites ? kind.by_site : kind.by_existing;
  try {
    for (const int row : places.rows)
      values.push_back(SaysUnlimited(table.cell(row, column)) ? kind.unlimited
                       : table.Missing(row, column)           ? kBlank
                                                              : ReadWeight(table, row, column));
  } catch (const BadInput& error) {
    throw BadInput(error.what(), "; ", otherwise);
  }
  table.NoteThousands({column}, notes_);
  kind.file_name = table.file_name();
  notes_.facts.push_back(absl::StrCat(table.file_name(), ": ", Quoted(table.name(column)),
                                      " is the ", kind.noun, " of each site; ", otherwise, "."));
}

void SiteLimits::OfferCapacities(const std::string& file_name,
                                 const std::vector<double>& capacities) {
  if (capacities.empty()) return;
  Kind& kind = kinds_[0];
  const bool usable = std::ranges::min(capacities) >= 0 && std::ranges::max(capacities) > 0;
  if (kind.choice.kind != LimitChoice::kFile) {
    const bool offered =
        usable && options_.taken && kind.choice.kind == LimitChoice::kUnsaid && !options_.balance;
    return notes_.facts.push_back(absl::StrCat(file_name, ": its own capacities are not used",
                                               offered ? "; --capacity file takes them." : "."));
  }
  if (!usable)
    throw BadInput(
        "--capacity file: ", file_name,
        " has words or only zeros for its capacities; give one for all, as in --capacity 8000");
  kind.by_site = capacities;
  kind.file_name = file_name;
}

bool SiteLimits::Settle() const {
  for (const Kind& kind : kinds_) {
    if (kind.choice.kind == LimitChoice::kFile && kind.file_name.empty())
      throw BadInput(kind.flag, " file: no file gives the sites a ", kind.noun,
                     "; it takes a column in --sites, or OR-Library's warehouses");
    if (kind.choice.asked() && options_.balance)
      throw BadInput("--balance: sets the limits itself, so it takes no ", kind.flag);
  }
  if (options_.capacity.kind == LimitChoice::kAmount &&
      options_.min_size.amount > options_.capacity.amount)
    throw BadInput("--min-size: ", Figure(options_.min_size.amount), " is above the --capacity of ",
                   Figure(options_.capacity.amount));
  if (options_.asked() || own()) return true;
  if (options_.split_demand || !options_.size_column.empty())
    throw BadInput(options_.split_demand ? "--split-demand" : "--size-column",
                   ": is of no use without a limit, such as --capacity or --min-size");
  return false;
}

void SiteLimits::PlaceExisting(int place, int site, const std::string& name) {
  for (Kind& kind : kinds_) {
    if (kind.by_existing.empty() || kind.by_existing[place] == kBlank) continue;
    kind.by_site.resize(std::max<size_t>(kind.by_site.size(), site + 1), kBlank);
    const double listed = std::exchange(kind.by_site[site], kind.by_existing[place]);
    if (listed != kBlank && listed != kind.by_site[site])
      notes_.warnings.push_back(absl::StrCat(
          "--existing gives ", Quoted(name), " a ", kind.noun, " of ", Figure(kind.by_site[site]),
          ", which counts in place of its site's ", Figure(listed)));
  }
}

std::vector<double> SiteLimits::ListOf(Kind& kind, const std::vector<std::string>& site_names) {
  const bool given = kind.choice.kind == LimitChoice::kAmount;
  if (kind.file_name.empty())
    return given ? std::vector{kind.choice.amount} : std::vector<double>();
  std::vector<double>& values = kind.by_site;
  values.resize(site_names.size(), kBlank);
  const auto blank = NamesWhere(site_names, [&](int site) { return values[site] == kBlank; });
  if (given && blank.empty())
    throw BadInput(kind.flag, ": ", kind.file_name, " gives every site its own");
  const std::string lacking =
      absl::StrCat(Count(blank.size(), "site has", "sites have"), " no ", kind.noun);
  if (given) {
    notes_.facts.push_back(
        absl::StrCat(lacking, " in a file, so ", kind.flag, " counts for ", ListNames(blank), "."));
  } else if (!blank.empty() && kind.unlimited > 0) {
    notes_.warnings.push_back(absl::StrCat(lacking, ", and so no limit unless ", kind.flag,
                                           " gives one: ", ListNames(blank)));
  }
  std::ranges::replace(values, kBlank, given ? kind.choice.amount : kind.unlimited);
  if (std::ranges::count(values, values[0]) == values.size()) values.resize(1);
  return values;
}

v1::Capacities SiteLimits::Finish(const std::vector<std::string>& site_names) {
  v1::Capacities limits;
  for (const double most : ListOf(kinds_[0], site_names)) limits.add_most(most);
  for (const double least : ListOf(kinds_[1], site_names)) limits.add_least(least);
  limits.set_split_demand(options_.split_demand);
  const auto closed = NamesWhere(site_names, [&](int site) {
    const Room room = RoomAt(limits, site);
    return room.least > room.most;
  });
  if (!closed.empty())
    notes_.warnings.push_back("no facility can stand where the minimum is above the capacity: " +
                              ListNames(closed));
  return limits;
}

}  // namespace relocus::io
