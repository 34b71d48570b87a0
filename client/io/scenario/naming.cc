#include "client/io/scenario/naming.h"

#include "client/io/read/network_in.h"

namespace relocus::io {
namespace {

int CountIn(const Table& table, int column, const NameIndex& names) {
  int count = 0;
  for (int row = 0; row < table.sample_size(); ++row)
    count += names.Find(table.cell(row, column)) >= 0 ? 1 : 0;
  return count;
}

Match BestBesideIndex(const Places& places, const NameIndex& names, bool only_ids) {
  Match best;
  for (int column = 0; column < places.table.column_count(); ++column) {
    if (column != places.id_column &&
        (only_ids || (places.table.is_frame() && column == places.weight_column)))
      continue;
    const int count = CountIn(places.table, column, names);
    if (count > best.count || (count == best.count && column == places.id_column))
      best = {count, column};
  }
  return best;
}

bool HasLabels(const Table& table) {
  return table.is_frame() && !table.row_names().CountsFromZero();
}

bool HasIds(const Places& places) {
  return places.id_column.value_or(Table::kIndex) != Table::kIndex;
}

// The one that would name the places by the `ids` of the candidates.
std::optional<int> ColumnOfIds(const Places& places, const NameIndex& ids) {
  const Table& table = places.table;
  if (const auto site = table.First({"site"})) return site;
  const Match best = BestBesideIndex(places, ids, /*only_ids=*/AreNumbered(ids));
  if (best.count > 0) return best.column;
  if (HasIds(places)) return places.id_column;
  return table.column_count() == 1 && !table.is_frame() ? std::optional(0) : std::nullopt;
}

[[noreturn]] void RefuseNameless(const Table& table) {
  throw BadInput(table.file_name(),
                 ": does not say which sites of the distances it means; list them in a column "
                 "\"site\", as a plan names them");
}

}  // namespace

Match BestColumn(const Places& places, const NameIndex& names, bool only_ids) {
  const Table& table = places.table;
  const Match best = BestBesideIndex(places, names, only_ids);
  if (!table.is_frame() || only_ids) return best;
  const Match index = {CountIn(table, Table::kIndex, names), Table::kIndex};
  if (index.count > best.count || table.row_names().labels() == names.names()) return index;
  if (index.count < best.count || best.column == places.id_column ||
      (index.count == 0 && !HasLabels(table)))
    return best;
  for (int row = 0; index.count > 0 && row < table.sample_size(); ++row) {
    if (table.cell(row, best.column) != table.cell(row, Table::kIndex))
      throw BadInput(table.file_name(), ": both the index and ", table.ColumnName(best.column),
                     " could name its places among the distances; call the one that does \"id\"");
  }
  return index;
}

int SiteNaming::Column(const Places& places, const NameIndex& sites, bool candidates) const {
  const Table& table = places.table;
  if (candidates && table.is_frame() && table.row_names().labels() == sites.names())
    return Table::kIndex;
  if (indexed_ && AreNumbered(sites)) {
    if (const auto site = table.First({"site"})) return *site;
    if (HasLabels(table) || (candidates && table.is_frame())) return Table::kIndex;
    if (table.is_frame() || table.column_count() > 1) RefuseNameless(table);
  }
  if (candidates || !table.is_frame() || HasLabels(table))
    return BestColumn(places, sites, false).column;
  const Match best = BestBesideIndex(places, sites, /*only_ids=*/AreNumbered(sites));
  if (best.count > 0) return best.column;
  if (!HasIds(places)) RefuseNameless(table);
  return *places.id_column;
}

void SiteNaming::SetIndexed(const Places& candidates, const std::vector<int>& points) {
  indexed_ = true;
  for (int i = 0; HasIds(candidates) && i < candidates.size(); ++i) {
    const int id = ids_.Add(candidates.name(i));
    points_.resize(ids_.size(), points[i]);
    if (points_[id] != points[i]) points_[id] = -1;
  }
}

std::optional<std::vector<int>> SiteNaming::ByIds(const Places& places,
                                                  const NameIndex& sites) const {
  if (ids_.size() == 0) return std::nullopt;
  const Table& table = places.table;
  const std::optional<int> column = ColumnOfIds(places, ids_);
  if (!column || (!(AreNumbered(ids_) && AreNumbered(sites)) &&
                  CountIn(table, *column, ids_) < CountIn(table, *column, sites)))
    return std::nullopt;
  if (!table.is_frame() && table.has_header() && ids_.Find(table.heading(*column)) >= 0)
    throw BadInput(table.file_name(), ": begins with a site; put a line \"site\" above it");
  std::vector<int> points;
  std::vector<int> unknown;
  for (const int row : places.rows) {
    const int id = ids_.Find(table.cell(row, *column));
    if (id >= 0 && points_[id] < 0) table.Refuse(row, *column, "is the name of several sites");
    id < 0 ? unknown.push_back(row) : points.push_back(points_[id]);
  }
  table.RefuseAll(unknown, *column, "is not the name of a candidate site", "");
  return points;
}

}  // namespace relocus::io
