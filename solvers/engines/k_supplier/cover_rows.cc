#include "solvers/engines/k_supplier/cover_rows.h"

#include <algorithm>

namespace relocus::k_supplier {
namespace {

constexpr int64_t kMostEntries = 20'000'000;

// The site that a missed place is counted under, or kNone. With pairs, many have no way to an open
// one.
int Home(const Places& places, const Nearest& nearest, int place) {
  if (nearest.labels[place] != kNone || places.pairs() == nullptr) return nearest.labels[place];
  const auto [sites, distances] = places.pairs()->OfClient(place);
  return sites.empty() ? kNone : sites[std::ranges::min_element(distances) - distances.begin()];
}

}  // namespace

CoverRows::CoverRows(const Model& model, Stop& stop)
    : model_(model), stop_(stop), usable_(model.node_count()) {
  for (int t = 0; t < model.step_count(); ++t) listed_.emplace_back(model.layer(t).places.size());
}

void CoverRows::Select(Row& row) {
  row.needed = needed(row.step, row.place);
  row.nodes.clear();
  for (const auto& [distance, node] : row.near) {
    if (row.needed && distance < limit_ && usable(node)) row.nodes.push_back(node);
  }
  work_ += 3 * row.near.size() + 10;
}

void CoverRows::SetLimit(double limit, double horizon) {
  limit_ = limit;
  const minimums::Balls* const balls = model_.balls();
  for (int node = 0; node < model_.node_count(); ++node) {
    usable_[node] = model_.reachable(node) && (balls == nullptr ||
                                               balls->Below(node, limit).size >= balls->least(node))
                        ? 1
                        : 0;
  }
  for (Row& row : rows_) {
    if (horizon < horizon_)
      entries_ -=
          std::erase_if(row.near, [&](const auto& entry) { return entry.first >= horizon; });
    if (2 * row.near.size() < row.near.capacity()) row.near.shrink_to_fit();
    Select(row);
  }
  horizon_ = std::min(horizon, horizon_);
  work_ += model_.node_count();
}

std::pair<double, double> CoverRows::SameLimits() const {
  if (model_.balls() != nullptr) return {limit_, limit_};
  std::pair<double, double> same = {0, horizon_};
  const auto see = [&](double distance) {
    distance < limit_ ? same.first = std::max(same.first, distance)
                      : same.second = std::min(same.second, distance);
  };
  for (const Row& row : rows_) {
    see(model_.layer(row.step).base.distances[row.place]);
    for (const auto& entry : row.near) see(entry.first);
  }
  return same;
}

int CoverRows::AddWorst(int t, std::span<const double> lack, const Nearest& nearest) {
  const Layer& layer = model_.layer(t);
  std::vector<std::tuple<double, double, int>> missed;
  for (int place = 0; place < lack.size(); ++place) {
    if (lack[place] > 0 && !listed_[t][place])
      missed.emplace_back(lack[place], nearest.distances[place], place);
  }
  std::ranges::sort(missed, std::greater<>());
  work_ += lack.size() + 50 * missed.size();
  const size_t before = rows_.size();
  std::vector<bool> served(layer.places.site_count() + 1);
  std::vector<double> distances;
  double spare = layer.outliers;
  for (const auto& [part, distance, place] : missed) {
    const int home = Home(layer.places, nearest, place);
    if (served[home + 1] && spare <= 0) continue;
    stop_.Check();
    served[home + 1] = true;
    spare -= layer.places.weight(place);
    Row row{t, place, layer.places.weight(place)};
    work_ += 4 * layer.places.ForEachSite(place, distances, [&](int site, double length) {
      if (length < horizon_ && model_.reachable(layer.first + site))
        row.near.emplace_back(length, layer.first + site);
    });
    if ((entries_ += row.near.size()) > kMostEntries) throw OutOfRoom();
    listed_[t][place] = true;
    Select(rows_.emplace_back(std::move(row)));
  }
  return rows_.size() - before;
}

}  // namespace relocus::k_supplier
