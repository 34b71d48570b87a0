#pragma once

#include <cstdint>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

namespace relocus {

// No product or sum of numbers of this size can overflow a double.
inline constexpr double kMaxMagnitude = 1e15;

// The ways of one client, or of one site.
struct Ways {
  std::span<const int> ends;  // The sites, or the clients, in rising order.
  std::span<const double> distances;

  size_t size() const { return ends.size(); }
};

// A sparse table of the distances from a step's clients to its sites, in compressed rows. It holds
// finite distances only. Thread-safe.
class Pairs {
 public:
  // The lists of the contract.
  struct Lists {
    std::span<const uint32_t> clients;
    std::span<const uint32_t> sites;
    std::span<const double> distances;
  };

  // The first thing that is wrong with the lists, kept for validation to report.
  struct Flaw {
    enum Kind { kSiteCount, kDistanceCount, kClient, kSite, kDistance, kRepeat };

    Kind kind;
    size_t entry = 0;  // For a count: the one that is needed.
    double value = 0;  // For a repeat: the earlier entry.
  };

  // Takes any lists. With a flaw, the table is empty.
  Pairs(const Lists& lists, size_t client_count, size_t site_count);

  const std::optional<Flaw>& flaw() const { return flaw_; }
  size_t size() const { return by_client_.ends.size(); }
  std::span<const double> distances() const { return by_client_.distances; }

  Ways OfClient(int client) const { return by_client_.Row(client); }
  // The first call transposes the table, which doubles its memory.
  Ways OfSite(int site) const;
  // Infinite where there is no way.
  double Between(int client, int site) const;

 private:
  struct Rows {
    std::vector<uint32_t> starts;
    std::vector<int> ends;
    std::vector<double> distances;

    Ways Row(int row) const {
      const size_t size = starts[row + 1] - starts[row];
      return {{ends.data() + starts[row], size}, {distances.data() + starts[row], size}};
    }
  };

  std::optional<Flaw> Fill(const Lists& lists);
  void Transpose() const;

  const size_t site_count_;
  std::optional<Flaw> flaw_;
  Rows by_client_;
  mutable std::once_flag transposed_;
  mutable Rows by_site_;
};

}  // namespace relocus
