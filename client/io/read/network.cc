#include "client/io/read/network.h"

#include <algorithm>
#include <tuple>

#include "client/io/table/text.h"

namespace relocus::io {

Network Network::Numbered(const std::string& file_name, int clients, int sites) {
  Network network;
  network.file_name = file_name;
  for (int i = 1; i <= clients; ++i) {
    network.clients.Add(absl::StrCat(i));
    network.lines.push_back(i);
  }
  for (int i = 1; i <= sites; ++i) network.sites.Add(absl::StrCat(i));
  return network;
}

void Network::Allocate(double ways) {
  const double entries = 1.0 * clients.size() * sites.size();
  if (ways > kMostDistances)
    throw BadInput(file_name, ": ", Count(clients.size(), "client"), " and ",
                   Count(sites.size(), "site"), " make over ", Figure(kMostDistances),
                   " distances");
  if (covers || IsSparse(ways, entries) || entries > kMostDistances) {
    way_sites_.reserve(ways);
    way_distances_.reserve(ways);
    return;
  }
  width_ = sites.size();
  table_.assign(entries, HUGE_VAL);
}

void Network::AddWay(int client, int site, double distance) {
  if (width_ > 0) return void(table_[client * width_ + site] = distance);
  if (distance == HUGE_VAL) return;
  starts_.resize(client + 1, way_sites_.size());
  way_sites_.push_back(site);
  way_distances_.push_back(distance);
}

int64_t Network::CountWays() const {
  return way_sites_.size() + table_.size() - std::ranges::count(table_, HUGE_VAL);
}

Network Network::Transposed() const {
  Network other;
  std::tie(other.file_name, other.clients, other.sites, other.shared, other.covers) =
      std::tie(file_name, sites, clients, shared, covers);
  other.Allocate(CountWays());
  // A list takes its clients in order.
  std::vector<std::vector<std::pair<int, double>>> ways(other.width_ > 0 ? 0 : sites.size());
  for (int client = 0; client < clients.size(); ++client) {
    ForEachWay(client, [&](int site, double distance) {
      ways.empty() ? other.AddWay(site, client, distance)
                   : void(ways[site].emplace_back(client, distance));
    });
  }
  for (int site = 0; site < ways.size(); ++site) {
    for (const auto& [client, distance] : ways[site]) other.AddWay(site, client, distance);
  }
  return other;
}

}  // namespace relocus::io
