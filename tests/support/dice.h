// Seeded draws that are the same with any standard library.
#pragma once

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <random>
#include <vector>

namespace relocus::test {

class Dice {
 public:
  explicit Dice(uint64_t seed) : engine_(seed) {}

  int Int(int low, int high) { return low + engine_() % (high - low + 1); }
  double Real() { return (engine_() >> 11) * 0x1p-53; }
  bool OneIn(int n) { return Int(1, n) == 1; }
  double Of(std::initializer_list<double> values) {
    return values.begin()[Int(0, values.size() - 1)];
  }

  template <typename Make>
  auto List(int size, const Make& make) {
    std::vector<decltype(make())> list(size);
    std::ranges::generate(list, make);
    return list;
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace relocus::test
