#include "solvers/space/site_rows.h"

#include <algorithm>
#include <utility>

#include "absl/container/fixed_array.h"
#include "solvers/base/huge_pages.h"
#include "solvers/base/team.h"

namespace relocus {
namespace {

// Removing the junctions takes about as long as so many searches.
constexpr size_t kRowsWorthContracting = 100;
constexpr size_t kRowsPerTask = 8;
// Of rows times edges.
constexpr double kWorthSharing = 1e5;

}  // namespace

void SiteRows::Entry::Offer(uint32_t column, double length) {
  if (length == kInfinity) return;
  const int slot = lengths[0] == kInfinity || columns[0] == column ? 0 : 1;
  columns[slot] = column;
  lengths[slot] = std::min(lengths[slot], length);
}

SiteRows::SiteRows(const Graph& graph, std::vector<Point> sites, Points clients, bool backward,
                   int threads, Stop& stop)
    : graph_(graph),
      sites_(std::move(sites)),
      backward_(backward),
      threads_(threads),
      stop_(stop),
      entry_of_(graph.size, kNone),
      rows_(sites_.size()) {
  std::vector<bool> pinned(graph_.size);
  for (const Point site : sites_) pinned[site] = true;
  Contraction contraction(graph_, stop_);
  contraction.RemoveChains(pinned);
  ChooseColumns(contraction, clients);
  hierarchy_ = std::make_shared<Hierarchy>(contraction, sites_, columns_, backward_, stop_);
}

void SiteRows::ChooseColumns(const Contraction& contraction, Points clients) {
  // At first the columns of an entry are points.
  std::vector<Entry> all(graph_.size);
  for (Point point = 0; point < graph_.size; ++point) {
    if (!contraction.removed(point)) all[point].Offer(point, 0);
  }
  for (auto point = contraction.order().rbegin(); point != contraction.order().rend(); ++point) {
    for (const Contraction::Link link : contraction.links(*point)) {
      const double length = contraction.unit().ToDouble(contraction.length(link, !backward_));
      const Entry& next = all[link.other];
      for (const int end : {0, 1}) all[*point].Offer(next.columns[end], next.lengths[end] + length);
    }
  }
  stop_.Check();
  std::vector<Point> points;
  std::vector<bool> is_end(graph_.size);
  for (const Points list : {Points(sites_), clients}) {
    for (const Point point : list) {
      if (entry_of_[point] != kNone) continue;
      entry_of_[point] = points.size();
      points.push_back(point);
      entries_.push_back(all[point]);
      for (const Point end : all[point].columns) is_end[end] = true;
    }
  }
  direct_ = !contraction.unit().doubles_are_exact() ||
            std::count(is_end.begin(), is_end.end(), true) >= points.size();
  if (direct_) {
    // Neighbours get columns close together.
    columns_ = points;
    std::ranges::stable_sort(columns_, {}, [&](Point point) { return all[point].columns[0]; });
    for (uint32_t c = 0; c < columns_.size(); ++c) entries_[entry_of_[columns_[c]]].columns[0] = c;
    return;
  }
  std::vector<uint32_t> column_of(graph_.size);
  for (Point point = 0; point < graph_.size; ++point) {
    column_of[point] = columns_.size();
    if (is_end[point]) columns_.push_back(point);
  }
  for (Entry& entry : entries_) {
    for (uint32_t& column : entry.columns) column = column_of[column];
  }
}

bool SiteRows::AreSites(Points points) const {
  return std::ranges::all_of(
      points, [&](Point point) { return static_cast<size_t>(entry_of_[point]) < sites_.size(); });
}

std::shared_ptr<const Hierarchy> SiteRows::HierarchyFor(size_t rows) const {
  const std::scoped_lock lock(mutex_);
  if (!deep_ && asked_ + rows >= kRowsWorthContracting &&
      sites_.size() >= asked_ + kRowsWorthContracting) {
    Contraction contraction(graph_, stop_);
    contraction.RemoveMost();
    hierarchy_ = std::make_shared<Hierarchy>(contraction, sites_, columns_, backward_, stop_);
    deep_ = true;
  }
  asked_ += rows;
  return hierarchy_;
}

void SiteRows::Find(const std::vector<int>& sites) const {
  const std::shared_ptr<const Hierarchy> hierarchy = HierarchyFor(sites.size());
  // An even stride would crowd a few sets of the cache.
  const size_t stride = sites.size() | 1;
  std::vector<double> table;
  ResizeOnHugePages(table, stride * columns_.size(), stop_);
  const bool shared = 1.0 * sites.size() * graph_.lengths.size() >= kWorthSharing;
  Team team(shared ? threads_ : 1, stop_);
  team.ForEach((sites.size() + kRowsPerTask - 1) / kRowsPerTask, [&](int task, int /*member*/) {
    const size_t first = task * kRowsPerTask;
    std::vector<std::vector<double>> found(std::min(kRowsPerTask, sites.size() - first));
    for (size_t i = 0; i < found.size(); ++i) found[i] = hierarchy->From(sites[first + i]);
    for (size_t column = 0; column < columns_.size(); ++column) {
      for (size_t i = 0; i < found.size(); ++i)
        table[column * stride + first + i] = found[i][column];
    }
  });
  const std::scoped_lock lock(mutex_);
  const double* first = tables_.emplace_back(std::move(table)).data();
  for (const int site : sites) {
    if (Row& row = rows_[site]; row.first == nullptr) {
      row.stride = stride;
      row.first = first;
    }
    ++first;
  }
}

void SiteRows::FindMissing(Points sites) const {
  std::unique_lock lock(sharing_, std::defer_lock);
  if (sites.size() > 1) lock.lock();
  std::vector<int> missing;
  for (const Point site : sites) {
    if (rows_[entry_of_[site]].first == nullptr) missing.push_back(entry_of_[site]);
  }
  // Neighbours have columns close together, and so get rows close together.
  std::ranges::sort(missing, {},
                    [&](int site) { return std::pair(entries_[site].columns[0], site); });
  missing.erase(std::unique(missing.begin(), missing.end()), missing.end());
  if (!missing.empty()) Find(missing);
}

void SiteRows::Read(Points sites, Points points, size_t site_stride, size_t point_stride,
                    double* out) const {
  // Points go in slices, so that their entries are at hand for every site.
  constexpr size_t kSlice = 256;
  absl::FixedArray<Entry, 16> slice(std::min(points.size(), kSlice));
  Entry* const entries = slice.data();
  for (size_t done = 0; done < points.size(); done += kSlice) {
    const size_t count = std::min(kSlice, points.size() - done);
    for (size_t p = 0; p < count; ++p) entries[p] = entries_[entry_of_[points[done + p]]];
    for (size_t s = 0; s < sites.size(); ++s) {
      const Row& kept = rows_[entry_of_[sites[s]]];
      if (kept.first == nullptr) FindMissing(sites);
      const double* const row = kept.first;
      const size_t stride = kept.stride;
      double* const to = out + s * site_stride + done * point_stride;
      for (size_t p = 0; p < count; ++p) {
        const auto& [columns, lengths] = entries[p];
        to[p * point_stride] = direct_ ? row[stride * columns[0]]
                                       : std::min(row[stride * columns[0]] + lengths[0],
                                                  row[stride * columns[1]] + lengths[1]);
      }
    }
  }
}

}  // namespace relocus
