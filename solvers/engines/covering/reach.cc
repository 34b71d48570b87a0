#include "solvers/engines/covering/reach.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solvers/model/instance.h"

namespace relocus::covering {

void Reach::AddSite(std::span<const Run> runs) {
  runs_.insert(runs_.end(), runs.begin(), runs.end());
  starts_.push_back(runs_.size());
}

int Reach::SizeOf(int site) const {
  int size = 0;
  for (const auto [begin, end] : RunsOf(site)) size += end - begin;
  return size;
}

bool Reach::Covers(int site, std::span<const Run> runs) const {
  const std::span<const Run> own = RunsOf(site);
  auto at = own.begin();
  for (const auto [begin, end] : runs) {
    if (at != own.end() && at->end < end)
      at = std::ranges::lower_bound(at, own.end(), end, {}, &Run::end);
    if (at == own.end() || at->begin > begin) return false;
  }
  return true;
}

std::vector<int> Reach::Count(std::span<const int> sites) const {
  std::vector<int> counts(group_count_ + 1);
  for (const int site : sites) {
    if (site == kNone) continue;
    for (const auto [begin, end] : RunsOf(site)) {
      ++counts[begin];
      --counts[end];
    }
  }
  counts.pop_back();
  std::partial_sum(counts.begin(), counts.end(), counts.begin());
  return counts;
}

std::vector<int> Reach::CountAll() const { return Count(Numbers(site_count())); }

// In fixed point, since the difference of two prefix sums in doubles could err either way.
std::vector<double> Reach::SumAbove(std::span<const double> values) const {
  const double total = std::accumulate(values.begin(), values.end(), 1e-250);
  const double units = std::ldexp(1.0, 60 - std::ilogb(total));
  std::vector<int64_t> before(group_count_ + 1);
  for (int group = 0; group < group_count_; ++group) {
    const double value = values[group] * units;
    const auto whole = static_cast<int64_t>(value);
    before[group + 1] = before[group] + whole + (whole < value ? 1 : 0);
  }
  std::vector<double> sums(site_count());
  for (int site = 0; site < sums.size(); ++site) {
    int64_t sum = 0;
    for (const auto [begin, end] : RunsOf(site)) sum += before[end] - before[begin];
    sums[site] = sum / units;
  }
  return sums;
}

Reach Reach::Keep(std::span<const int> sites, std::span<const int> groups) const {
  std::vector<int> before(group_count_ + 1);
  for (const int group : groups) before[group + 1] = 1;
  std::partial_sum(before.begin(), before.end(), before.begin());
  Reach kept(groups.size());
  kept.starts_.reserve(sites.size() + 1);
  std::vector<Run> runs;
  for (const int site : sites) {
    runs.clear();
    for (const auto [begin, end] : RunsOf(site)) Append({before[begin], before[end]}, runs);
    kept.AddSite(runs);
  }
  return kept;
}

std::vector<int> Numbers(int count) {
  std::vector<int> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

}  // namespace relocus::covering
