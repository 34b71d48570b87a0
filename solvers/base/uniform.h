// Random choices that are the same with every standard library, which its distributions are not.
#pragma once

#include <cmath>
#include <random>
#include <utility>
#include <vector>

namespace relocus {

// From 0 up to 1.
inline double Uniform(std::mt19937_64& random) { return (random() >> 11) * 0x1p-53; }

inline double Exponential(double rate, std::mt19937_64& random) {
  return -std::log1p(-Uniform(random)) / rate;
}

// One entry of a list that is not empty.
template <typename List>
auto AnyOf(const List& list, std::mt19937_64& random) {
  return list[random() % list.size()];
}

template <typename Value>
void Shuffle(std::vector<Value>& list, std::mt19937_64& random) {
  for (size_t size = list.size(); size > 1; --size)
    std::swap(list[size - 1], list[random() % size]);
}

}  // namespace relocus
