#include "client/io/scenario/point_list.h"

#include <algorithm>
#include <cmath>

#include "client/io/table/text.h"

namespace relocus::io {
namespace {

using Index = absl::flat_hash_map<absl::string_view, int>;

Index IndexOf(const std::vector<std::string>& names) {
  Index index;
  for (int i = 0; i < names.size(); ++i) index[names[i]] = i;
  return index;
}

int Lookup(const Index& index, absl::string_view name) {
  const auto found = index.find(name);
  return found == index.end() ? -1 : found->second;
}

struct Match {
  int count = -1;
  int column = 0;
};

// The column that holds most of the names. Of equals, that of the ids.
Match BestColumn(const Places& places, const Index& names, bool only_ids) {
  Match best;
  for (int column = 0; column < places.table.column_count(); ++column) {
    if (only_ids && column != places.id_column) continue;
    int count = 0;
    for (int row = 0; row < places.table.sample_size(); ++row)
      count += names.contains(places.table.cell(row, column)) ? 1 : 0;
    if (count > best.count || (count == best.count && column == places.id_column))
      best = {count, column};
  }
  return best;
}

}  // namespace

std::vector<int> PointList::AddClients(const Places& places, bool chosen, Notes& notes) {
  if (!network_) return AddByPosition(places);
  if (!network_->shared && BestColumn(places, IndexOf(network_->sites), chosen).count >
                               BestColumn(places, IndexOf(network_->clients), chosen).count) {
    network_ = network_->Transposed();
    notes.facts.push_back(absl::StrCat("The rows of ", places.table.file_name(),
                                       " name its sites, so clients and sites change places."));
  }
  clients_ = IndexOf(network_->clients);
  sites_ = IndexOf(network_->sites);
  return AddByName(places, BestColumn(places, clients_, chosen).column, false, notes);
}

std::vector<int> PointList::AddSites(const Places& places, Notes& notes) {
  return network_ ? AddByName(places, BestColumn(places, sites_, false).column, true, notes)
                  : AddByPosition(places);
}

int PointList::AddSiteOfNetwork(int site) {
  return PointOf(network_->shared ? Lookup(clients_, network_->sites[site]) : -1, site);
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
  std::vector<int> points(places.size());
  for (int i = 0; i < places.size(); ++i) {
    const absl::string_view name = places.table.cell(places.rows[i], column);
    const int found = Lookup(sites ? sites_ : clients_, name);
    if (found < 0)
      places.table.Refuse(places.rows[i], column,
                          absl::StrCat("is not among the ", sites ? "sites" : "clients", " of ",
                                       network_->file_name));
    points[i] = sites ? AddSiteOfNetwork(found)
                      : PointOf(found, network_->shared ? Lookup(sites_, name) : -1);
    if (!positions_[points[i]].known()) positions_[points[i]] = places.positions[i];
  }
  if (places.table.file_name() != network_->file_name)
    notes.facts.push_back(absl::StrCat(places.table.file_name(), ": ",
                                       Quoted(places.table.name(column)), " names the ",
                                       sites ? "sites" : "clients", " of the distances."));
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

double PointList::Distance(int from, int to) const {
  if (entries_[from].first < 0 || entries_[to].second < 0) return from == to ? 0 : HUGE_VAL;
  return network_->at(entries_[from].first, entries_[to].second);
}

bool PointList::Measure(const Surface& surface, bool moves, v1::Instance& instance,
                        Notes& notes) const {
  if (!network_) {
    *instance.mutable_space() = surface.Space(positions_);
    return true;
  }
  const auto& sites = instance.steps(0).sites();
  const bool joined =
      std::ranges::any_of(sites, [&](int site) { return entries_[site].first >= 0; });
  const double pairs = 1.0 * entries_.size() * entries_.size();
  if (joined && (moves || entries_.size() == sites.size()) && pairs <= kMostDistances) {
    v1::Matrix& matrix = *instance.mutable_space()->mutable_matrix();
    matrix.set_size(entries_.size());
    for (int from = 0; from < entries_.size(); ++from) {
      for (int to = 0; to < entries_.size(); ++to) matrix.add_distances(Distance(from, to));
    }
    return true;
  }
  double count = 0;
  for (const v1::Step& step : instance.steps()) count += 1.0 * step.clients_size() * sites.size();
  if (count > kMostDistances)
    throw BadInput("the steps need over ", Figure(kMostDistances),
                   " distances; use fewer steps or sites");
  for (v1::Step& step : *instance.mutable_steps()) {
    for (const int client : step.clients()) {
      for (const int site : sites) step.add_distances(Distance(client, site));
    }
  }
  if (!moves || !std::ranges::all_of(sites, [&](int site) { return positions_[site].known(); }))
    return false;
  // The positions of clients count for nothing beside the tables.
  std::vector<Position> known = positions_;
  std::ranges::replace_if(
      known, [](const Position& at) { return !at.known(); }, positions_[sites[0]]);
  *instance.mutable_space() = surface.Space(known);
  notes.warnings.push_back(absl::StrCat(
      network_->file_name, ": has no distances between sites, so moves are straight lines, in ",
      surface.earth() ? "kilometres" : "the unit of the positions"));
  return true;
}

}  // namespace relocus::io
