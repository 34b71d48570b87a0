#include <algorithm>
#include <random>
#include <utility>

#include "solvers/base/uniform.h"
#include "solvers/engines/covering/fewest/local_search.h"
#include "solvers/model/instance.h"

namespace relocus::covering::fewest {
namespace {

// Of more open sites, it looks at so many for the one to close.
constexpr size_t kMostCompared = 200;
constexpr int64_t kWorkPerCheck = 500'000;

// A set of small numbers that can be listed, and changed in constant time.
class Members {
 public:
  explicit Members(size_t size) : positions_(size) {}

  const std::vector<int>& list() const { return list_; }
  void Add(int member) {
    positions_[member] = list_.size();
    list_.push_back(member);
  }
  void Remove(int member) {
    list_[positions_[member]] = list_.back();
    positions_[list_.back()] = positions_[member];
    list_.pop_back();
  }

 private:
  std::vector<int> list_;
  std::vector<int> positions_;
};

class Search final : public LocalSearch {
 public:
  Search(Task task, uint64_t seed, Stop& stop)
      : task_(std::move(task)),
        reach_(task_.incidence.reach),
        rows_(task_.incidence.rows),
        random_(seed),
        stop_(stop),
        groups_(reach_.group_count()),
        scores_(reach_.site_count()),
        changed_at_(scores_.size(), -kLongestTabu),
        open_(scores_.size()),
        missed_(groups_.size()) {
    for (int g = 0; g < groups_.size(); ++g) missed_.Add(g);
    for (int site = 0; site < scores_.size(); ++site) {
      scores_[site] = reach_.SizeOf(site);
      thrift_.push_back(1 / task_.costs[site]);
    }
    for (const int site : task_.start) {
      stop.Check();
      Open(site);
    }
  }

  std::optional<std::vector<int>> Run(double limit, int64_t work) override {
    std::optional<std::vector<int>> found;
    limit_ = std::min(limit_, limit);
    work_ = 0;
    for (int64_t next_check = 0; work_ < work; ++turn_) {
      if (work_ >= next_check) {
        stop_.Check();
        next_check += kWorkPerCheck;
      }
      work_ += 50;
      int added = kNone;
      if (!missed_.list().empty()) Open(added = BestFor(AnyOf(missed_.list(), random_)));
      while (cost_ >= limit_ && !open_.list().empty()) Close(LeastNeeded(added));
      if (missed_.list().empty()) {
        if (cost_ >= limit_) break;
        found = open_.list();
        limit_ = cost_ * (1 - 1e-9);
      } else if (settled_) {
        Reweigh();
      }
    }
    return found;
  }

 private:
  static constexpr int kLongestTabu = 4;

  struct Group {
    int count = 0;
    int sites = 0;  // The exclusive or of those that are open, which names a single one.
    int64_t weight = 1;
  };

  void Raise(int g, int64_t amount) {
    for (const int site : rows_[g]) scores_[site] += amount;
    work_ += 5 + rows_[g].size() / 2;
  }

  void Open(int site) {
    const int64_t gain = scores_[site];
    reach_.ForEachGroup(site, [&](int g) {
      Group& group = groups_[g];
      if (group.count == 0) {
        missed_.Remove(g);
        Raise(g, -group.weight);
      }
      if (group.count++ == 1) scores_[group.sites] -= group.weight;
      group.sites ^= site;
      work_ += 5;
    });
    scores_[site] = gain;
    open_.Add(site);
    cost_ += task_.costs[site];
    changed_at_[site] = turn_;
  }

  void Close(int site) {
    scores_[site] = 0;
    reach_.ForEachGroup(site, [&](int g) {
      Group& group = groups_[g];
      group.sites ^= site;
      if (--group.count == 1) scores_[group.sites] += group.weight;
      if (group.count == 0) {
        missed_.Add(g);
        Raise(g, group.weight);
      }
      work_ += 5;
    });
    open_.Remove(site);
    cost_ = open_.list().empty() ? 0 : cost_ - task_.costs[site];
    changed_at_[site] = turn_;
    settled_ = true;
  }

  void Reweigh() {
    for (const int g : missed_.list()) {
      ++groups_[g].weight;
      Raise(g, 1);
    }
  }

  // Of equals, the one that has been left alone longest.
  int BestFor(int g) {
    const int64_t since = turn_ - 1 - static_cast<int>(random_() % (kLongestTabu - 1));
    work_ += 2 * rows_[g].size();
    return std::ranges::max(rows_[g], {}, [&](int site) {
      return std::pair(changed_at_[site] < since ? scores_[site] * thrift_[site] : 0,
                       -changed_at_[site]);
    });
  }

  int LeastNeeded(int added) {
    const std::vector<int>& open = open_.list();
    const size_t count = std::min(open.size(), kMostCompared);
    work_ += 2 * count;
    int best = added;
    std::pair<double, int64_t> least = {kInfinity, 0};
    for (size_t i = 0; i < count; ++i) {
      const int site = count < open.size() ? AnyOf(open, random_) : open[i];
      const std::pair<double, int64_t> loss = {scores_[site] * thrift_[site], changed_at_[site]};
      if (site == added || (best != added && loss >= least)) continue;
      best = site;
      least = loss;
    }
    return best;
  }

  const Task task_;
  const Reach& reach_;
  const Rows& rows_;
  std::mt19937_64 random_;
  Stop& stop_;
  std::vector<Group> groups_;
  // By site: the weight that opening it would reach, or that closing it would lose.
  std::vector<int64_t> scores_;
  std::vector<double> thrift_;  // 1 over its cost.
  std::vector<int64_t> changed_at_;
  Members open_;
  Members missed_;
  double cost_ = 0;
  double limit_ = kInfinity;
  bool settled_ = false;  // Whether it has once been up against the limit.
  int64_t turn_ = 0;
  int64_t work_ = 0;
};

}  // namespace

std::unique_ptr<LocalSearch> RowWeighting(Task task, uint64_t seed, Stop& stop) {
  return std::make_unique<Search>(std::move(task), seed, stop);
}

}  // namespace relocus::covering::fewest
