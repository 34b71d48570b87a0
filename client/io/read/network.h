// Distances that a file gives by name, such as those of roads.
#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "client/io/table/names.h"
#include "client/io/table/row_names.h"

namespace relocus::io {

inline constexpr double kMostDistances = 50'000'000;

// Whether a table with so many ways is better kept as a list of them.
inline bool IsSparse(double ways, double entries) { return entries > 1e6 && 4 * ways < entries; }

class Network {
 public:
  std::string file_name;
  NameIndex clients;
  NameIndex sites;
  bool shared = false;  // Whether a name in both lists is one place.
  bool covers =
      false;  // Whether the ways only say who is in reach. They are 0 long, and stay a list.
  RowNames row_names;
  std::vector<int> lines;       // By client: where it first appears.
  std::vector<double> demands;  // By client, if the file gives them.

  // With clients and sites that are called 1, 2 and so on, and no room for ways yet.
  static Network Numbered(const std::string& file_name, int clients, int sites);

  // Makes room for about so many ways. Throws BadInput if they are too many.
  void Allocate(double ways);
  void Allocate() { Allocate(1.0 * clients.size() * sites.size()); }
  // Once for a pair. Clients come in order unless all pairs were allocated.
  void AddWay(int client, int site, double distance);
  // Of a network with all pairs allocated: client after client, and infinite where there is no way.
  std::vector<double>& table() { return table_; }

  // Calls take(site, distance). A client that was added after the ways has none.
  template <typename Take>
  void ForEachWay(size_t client, const Take& take) const {
    for (size_t i = 0; (client + 1) * width_ <= table_.size() && i < width_; ++i) {
      if (table_[client * width_ + i] < HUGE_VAL) take(i, table_[client * width_ + i]);
    }
    if (client >= starts_.size()) return;
    const size_t end = client + 1 < starts_.size() ? starts_[client + 1] : way_sites_.size();
    for (size_t way = starts_[client]; way < end; ++way) take(way_sites_[way], way_distances_[way]);
  }
  int64_t CountWays() const;
  Network Transposed() const;

 private:
  size_t width_ = 0;  // 0 for a list of ways.
  std::vector<double> table_;
  std::vector<size_t> starts_;  // By client.
  std::vector<int> way_sites_;
  std::vector<double> way_distances_;
};

}  // namespace relocus::io
