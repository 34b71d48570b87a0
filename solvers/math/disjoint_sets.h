#pragma once

#include <numeric>
#include <vector>

namespace relocus {

// Union-find over the numbers below a size. Boost's does not compile beside its own sparse graph.
class DisjointSets {
 public:
  explicit DisjointSets(int size = 0) : parents_(size) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  int Find(int element) {
    while (parents_[element] != element) element = parents_[element] = parents_[parents_[element]];
    return element;
  }

  void Join(int a, int b) { parents_[Find(a)] = Find(b); }

 private:
  std::vector<int> parents_;
};

}  // namespace relocus
