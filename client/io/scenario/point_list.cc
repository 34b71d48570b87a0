#include "client/io/scenario/point_list.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "client/io/read/places_in.h"
#include "client/io/roads/snapping.h"
#include "client/io/table/text.h"

namespace relocus::io {

PointList::PointList(std::optional<Network> network, std::shared_ptr<const Roads> roads,
                     const ScenarioOptions& options)
    : network_(std::move(network)),
      roads_(std::move(roads)),
      lenient_(options.may_go_unserved),
      crs_(options.files.crs),
      turned_(options.facilities_travel && network_ && network_->shared) {
  if (turned_) network_ = network_->Transposed();
}

const NameIndex* PointList::SiteNames() const {
  if (network_) return &network_->sites;
  return roads_ && roads_->by_name() ? &roads_->streets().names : nullptr;
}

Places PointList::Read(Table table, const PlaceColumns& columns, PlaceRules rules, bool needed,
                       Notes& notes) const {
  rules.by_name = SiteNames() != nullptr;
  rules.crs = crs_;
  Places places = ReadPlaces(std::move(table), columns, rules, notes);
  if (roads_) KeepNearStreets(*roads_, needed, places, notes);
  return places;
}

std::vector<int> PointList::AddClients(const Places& places, bool chosen, Notes& notes) {
  if (!network_)
    return SiteNames() != nullptr ? AddByNode(places, chosen, notes) : AddByPosition(places);
  if (!network_->shared && BestColumn(places, network_->sites, chosen).count >
                               BestColumn(places, network_->clients, chosen).count) {
    network_ = network_->Transposed();
    notes.facts.push_back(absl::StrCat("The rows of ", places.table.file_name(),
                                       " name its sites, so clients and sites change places."));
  }

  const int column = BestColumn(places, network_->clients, chosen).column;
  if (column == Table::kIndex && network_->shared) naming_.SetIndexed();
  return AddByName(places, column, false, notes);
}

std::vector<int> PointList::AddSites(const Places& places, bool candidates, Notes& notes) {
  if (!network_) return AddClients(places, /*chosen=*/false, notes);
  if (auto points = naming_.ByIds(places, network_->sites)) return std::move(*points);
  const int column = naming_.Column(places, network_->sites, candidates);
  std::vector<int> points = AddByName(places, column, true, notes);
  if (candidates && column == Table::kIndex) naming_.SetIndexed(places, points);
  return points;
}

int PointList::AddSiteOfNetwork(int site) {
  return PointOf(network_->shared ? network_->clients.Find(network_->sites[site]) : -1, site);
}

int PointList::AddTwin(int point) {
  if (network_) entries_.push_back(entries_[point]);
  if (!nodes_.empty()) nodes_.push_back(nodes_[point]);
  positions_.push_back(positions_[point]);
  return positions_.size() - 1;
}

std::vector<int> PointList::AddByPosition(const Places& places) {
  std::vector<int> points(places.size());
  for (int i = 0; i < places.size(); ++i) {
    const auto [found, added] = by_position_.try_emplace(places.positions[i], positions_.size());
    if (added) positions_.push_back(places.positions[i]);
    points[i] = found->second;
  }
  return points;
}

std::vector<int> PointList::AddByName(const Places& places, int column, bool sites, Notes& notes) {
  NameIndex& names = sites ? network_->sites : network_->clients;
  const bool gaps =
      network_->CountWays() < int64_t{network_->clients.size()} * network_->sites.size();
  std::vector<int> unknown;
  NameIndex lacking;
  for (const int row : places.rows) {
    const absl::string_view name = places.table.cell(row, column);
    if (const int before = lacking.size(); names.Find(name) < 0 && lacking.Add(name) == before)
      unknown.push_back(row);
  }
  // Under a cutoff, a place that is far from all others has no pair.
  const std::string complaint =
      absl::StrCat("among the ", sites ? "sites" : "clients", " of ", network_->file_name);
  if (!gaps || !(sites || lenient_) || unknown.size() == places.size() || lacking.Find("") >= 0)
    places.table.RefuseAll(
        unknown, column, "is not " + complaint,
        gaps && !sites
            ? "if it lies beyond a cutoff, --unserved-cost or --outliers lets it go unserved"
            : "");
  if (!unknown.empty())
    notes.warnings.push_back(absl::StrCat(
        places.table.file_name(), ": what is not ", complaint, " has no way to anything: ",
        ListFirst(lacking.size(), [&](size_t i) { return Quoted(lacking[i]); })));
  std::vector<int> points(places.size());
  for (int i = 0; i < places.size(); ++i) {
    const absl::string_view name = places.table.cell(places.rows[i], column);
    const int found = names.Add(name);
    points[i] = sites ? AddSiteOfNetwork(found)
                      : PointOf(found, network_->shared ? network_->sites.Find(name) : -1);
    if (!positions_[points[i]].known()) positions_[points[i]] = places.positions[i];
  }
  if (places.table.file_name() != network_->file_name)
    notes.facts.push_back(absl::StrCat(places.table.file_name(), ": ",
                                       places.table.ColumnName(column), " names the ",
                                       sites ? "sites" : "clients", " of the distances."));
  return points;
}

std::vector<int> PointList::AddByNode(const Places& places, bool chosen, Notes& notes) {
  const Streets& streets = roads_->streets();
  // Where nodes are numbered, any column of whole numbers may seem to name them.
  const std::optional<int> named = places.table.First({"node|nodeid", "~node"});
  const int column = named ? *named : BestColumn(places, streets.names, chosen).column;
  places.table.NoteNaming(column, notes);
  std::vector<int> points(places.size());
  std::vector<int> unknown;
  for (int i = 0; i < places.size(); ++i) {
    const int node = streets.names.Find(places.table.cell(places.rows[i], column));
    if (node < 0) {
      unknown.push_back(places.rows[i]);
      continue;
    }
    const auto [found, added] = by_entry_.try_emplace({node, node}, positions_.size());
    if (added) nodes_.push_back(streets.names[node]);
    positions_.resize(nodes_.size(), Position::Unknown());
    points[i] = found->second;
    if (!positions_[points[i]].known()) positions_[points[i]] = places.positions[i];
  }
  places.table.RefuseAll(unknown, column, "is not among the nodes of " + streets.file_name,
                         "its edges have no positions, so each row must name a node");
  notes.facts.push_back(absl::StrCat(places.table.file_name(), ": ",
                                     places.table.ColumnName(column), " names the nodes of ",
                                     streets.file_name, "."));
  return points;
}

int PointList::PointOf(int client, int site) {
  const auto [found, added] = by_entry_.try_emplace({client, site}, entries_.size());
  if (added) {
    entries_.emplace_back(client, site);
    positions_.push_back(Position::Unknown());
  }
  return found->second;
}

std::vector<std::vector<int>> PointList::BySite(absl::Span<const uint32_t> points) const {
  std::vector<std::vector<int>> positions(network_->sites.size());
  for (int i = 0; i < points.size(); ++i) {
    if (const int site = entries_[points[i]].second; site >= 0) positions[site].push_back(i);
  }
  return positions;
}

v1::Matrix PointList::MatrixOfAll() const {
  const int size = entries_.size();
  std::vector<uint32_t> all(size);
  std::iota(all.begin(), all.end(), 0);
  const auto by_site = BySite(all);
  v1::Matrix matrix;
  matrix.set_size(size);
  matrix.mutable_distances()->Resize(size * size, HUGE_VAL);
  for (int from = 0; from < size; ++from) {
    matrix.set_distances(from * size + from, 0);
    if (entries_[from].first < 0) continue;
    network_->ForEachWay(entries_[from].first, [&](int site, double distance) {
      for (const int to : by_site[site])
        matrix.set_distances(turned_ ? to * size + from : from * size + to, distance);
    });
  }
  return matrix;
}

void PointList::AddTables(v1::Instance& instance) const {
  const auto& sites = instance.steps(0).sites();
  const auto by_site = BySite(sites);
  const auto for_each_way = [&](const v1::Step& step, const auto& take) {
    for (int j = 0; j < step.clients_size(); ++j) {
      network_->ForEachWay(entries_[step.clients(j)].first, [&](int site, double distance) {
        for (const int i : by_site[site]) take(j, i, distance);
      });
    }
  };
  double entries = 0;
  std::vector<int64_t> ways;
  for (const v1::Step& step : instance.steps()) {
    entries += 1.0 * step.clients_size() * sites.size();
    for_each_way(step, [count = &ways.emplace_back()](int, int, double) { ++*count; });
  }
  const double all_ways = std::accumulate(ways.begin(), ways.end(), 0.0);
  if (all_ways > kMostDistances)
    throw BadInput("the steps need over ", Figure(kMostDistances),
                   " distances; use fewer steps or sites");
  for (int t = 0; t < instance.steps_size(); ++t) {
    v1::Step& step = *instance.mutable_steps(t);
    if (!network_->covers && !IsSparse(all_ways, entries) && entries <= kMostDistances) {
      step.mutable_distances()->Resize(step.clients_size() * sites.size(), HUGE_VAL);
      for_each_way(step, [&](int j, int i, double distance) {
        step.set_distances(j * sites.size() + i, distance);
      });
      continue;
    }
    v1::Pairs& pairs = *step.mutable_pairs();
    pairs.mutable_clients()->Reserve(ways[t]);
    pairs.mutable_sites()->Reserve(ways[t]);
    pairs.mutable_distances()->Reserve(ways[t]);
    for_each_way(step, [&](int j, int i, double distance) {
      pairs.add_clients(j);
      pairs.add_sites(i);
      pairs.add_distances(distance);
    });
  }
}

bool PointList::Measure(const Surface& surface, bool moves, v1::Instance& instance,
                        Notes& notes) const {
  const auto& sites = instance.steps(0).sites();
  if (!network_) {
    *instance.mutable_space() = !nodes_.empty()            ? roads_->Space(nodes_)
                                : roads_ && !sites.empty() ? roads_->Space(positions_)
                                                           : surface.Space(positions_);
    return true;
  }
  const bool joined =
      std::ranges::any_of(sites, [&](int site) { return entries_[site].first >= 0; });
  const double pairs = 1.0 * entries_.size() * entries_.size();
  const bool full = entries_.size() == sites.size() && !IsSparse(network_->CountWays(), pairs);
  if (joined && (moves || full) && pairs <= kMostDistances) {
    *instance.mutable_space()->mutable_matrix() = MatrixOfAll();
    instance.mutable_space()->set_facilities_travel(turned_);
    return true;
  }
  AddTables(instance);
  if (!moves || !std::ranges::all_of(sites, [&](int site) { return positions_[site].known(); }))
    return false;
  // The positions of clients count for nothing beside the tables.
  std::vector<Position> known = positions_;
  std::ranges::replace_if(
      known, [](const Position& at) { return !at.known(); }, positions_[sites[0]]);
  *instance.mutable_space() = surface.Space(known);
  notes.warnings.push_back(absl::StrCat(
      network_->file_name,
      joined ? ": has too many places for a table of moves" : ": has no distances between sites",
      ", so moves are straight lines, in ",
      surface.earth() ? "kilometres" : "the unit of the positions"));
  return true;
}

}  // namespace relocus::io
