#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace relocus::covering {

// The groups from `begin` up to `end`.
struct Run {
  int begin = 0;
  int end = 0;
};

// Which site reaches which group of clients: a matrix of 0 and 1, run-length encoded by site.
// Neighbouring groups are reached by nearly the same sites, so a site has far fewer runs than
// groups, and a product with the matrix takes one prefix sum and one step per run.
class Reach {
 public:
  Reach() = default;
  explicit Reach(int group_count) : group_count_(group_count) {}
  // `starts` has the first run of each site, and the number of runs.
  Reach(int group_count, std::vector<int64_t> starts, std::vector<Run> runs)
      : group_count_(group_count), starts_(std::move(starts)), runs_(std::move(runs)) {}

  // Its runs rise, and neither touch nor are empty.
  void AddSite(std::span<const Run> runs);

  int group_count() const { return group_count_; }
  int site_count() const { return starts_.size() - 1; }
  int64_t run_count() const { return runs_.size(); }
  std::span<const Run> RunsOf(int site) const {
    return {runs_.data() + starts_[site], runs_.data() + starts_[site + 1]};
  }
  template <typename Visit>
  void ForEachGroup(int site, const Visit& visit) const {
    for (const auto [begin, end] : RunsOf(site)) {
      for (int group = begin; group < end; ++group) visit(group);
    }
  }
  int SizeOf(int site) const;
  // Whether the site reaches all of these rising runs.
  bool Covers(int site, std::span<const Run> runs) const;

  // By group: how many of `sites` reach it. Entries may repeat, or be kNone.
  std::vector<int> Count(std::span<const int> sites) const;
  std::vector<int> CountAll() const;

  // By site: at least the sum of `values` over its groups, and within 2^-60 of their total for each
  // group, but for one last rounding. The values are not negative.
  std::vector<double> SumAbove(std::span<const double> values) const;

  // Only these sites and groups, numbered by their positions here. The groups rise.
  Reach Keep(std::span<const int> sites, std::span<const int> groups) const;

 private:
  int group_count_ = 0;
  std::vector<int64_t> starts_ = {0};
  std::vector<Run> runs_;
};

// From 0 up to `count`.
std::vector<int> Numbers(int count);

// Adds groups that come after all of `runs`.
inline void Append(Run run, std::vector<Run>& runs) {
  if (run.begin == run.end) return;
  if (runs.empty() || runs.back().end < run.begin) return runs.push_back(run);
  runs.back().end = run.end;
}

}  // namespace relocus::covering
