#include "solvers/model/pairs.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace relocus {
namespace {

using Flaw = Pairs::Flaw;

std::optional<Flaw> FindBadEntry(const Pairs::Lists& lists, size_t client_count,
                                 size_t site_count) {
  const auto& [clients, sites, distances] = lists;
  if (sites.size() != clients.size())
    return Flaw{Flaw::kSiteCount, clients.size(), 1.0 * sites.size()};
  if (distances.size() != clients.size())
    return Flaw{Flaw::kDistanceCount, clients.size(), 1.0 * distances.size()};
  for (size_t p = 0; p < clients.size(); ++p) {
    if (clients[p] >= client_count) return Flaw{Flaw::kClient, p, 1.0 * clients[p]};
    if (sites[p] >= site_count) return Flaw{Flaw::kSite, p, 1.0 * sites[p]};
    const bool fits = distances[p] >= 0 && distances[p] <= kMaxMagnitude;
    if (!fits && distances[p] != HUGE_VAL) return Flaw{Flaw::kDistance, p, distances[p]};
  }
  return std::nullopt;
}

}  // namespace

Pairs::Pairs(const Lists& lists, size_t client_count, size_t site_count)
    : site_count_(site_count), flaw_(FindBadEntry(lists, client_count, site_count)) {
  by_client_.starts.resize(client_count + 1);
  if (!flaw_) flaw_ = Fill(lists);
  if (flaw_) by_client_ = {std::vector<uint32_t>(client_count + 1)};
}

std::optional<Pairs::Flaw> Pairs::Fill(const Lists& lists) {
  auto& [starts, sites, distances] = by_client_;
  for (const uint32_t client : lists.clients) ++starts[client];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<uint32_t> order(lists.clients.size());
  for (size_t p = order.size(); p-- > 0;) order[--starts[lists.clients[p]]] = p;

  sites.reserve(order.size());
  distances.reserve(order.size());
  std::vector<std::pair<uint32_t, uint32_t>> row;  // Of a site and an entry.
  for (size_t j = 0; j + 1 < starts.size(); ++j) {
    row.clear();
    for (size_t at = starts[j]; at < starts[j + 1]; ++at)
      row.emplace_back(lists.sites[order[at]], order[at]);
    std::ranges::sort(row);
    starts[j] = sites.size();
    for (size_t r = 0; r < row.size(); ++r) {
      const auto [site, entry] = row[r];
      if (r > 0 && site == row[r - 1].first)
        return Flaw{Flaw::kRepeat, entry, 1.0 * row[r - 1].second};
      if (lists.distances[entry] == HUGE_VAL) continue;
      sites.push_back(site);
      distances.push_back(lists.distances[entry]);
    }
  }
  starts.back() = sites.size();
  return std::nullopt;
}

void Pairs::Transpose() const {
  Rows rows{std::vector<uint32_t>(site_count_ + 1), std::vector<int>(size()),
            std::vector<double>(size())};
  for (const int site : by_client_.ends) ++rows.starts[site];
  std::partial_sum(rows.starts.begin(), rows.starts.end(), rows.starts.begin());
  for (size_t j = by_client_.starts.size() - 1; j-- > 0;) {
    const Ways ways = OfClient(j);
    for (size_t w = 0; w < ways.size(); ++w) {
      const size_t at = --rows.starts[ways.ends[w]];
      rows.ends[at] = j;
      rows.distances[at] = ways.distances[w];
    }
  }
  by_site_ = std::move(rows);
}

Ways Pairs::OfSite(int site) const {
  std::call_once(transposed_, [this] { Transpose(); });
  return by_site_.Row(site);
}

double Pairs::Between(int client, int site) const {
  const Ways ways = OfClient(client);
  if (ways.size() == 0) return HUGE_VAL;
  // A binary search without branches, which could not be foreseen.
  size_t w = 0;
  for (size_t left = ways.size(); left > 1; left -= left / 2)
    w += ways.ends[w + left / 2] <= site ? left / 2 : 0;
  return ways.ends[w] == site ? ways.distances[w] : HUGE_VAL;
}

}  // namespace relocus
