#pragma once

#include <random>

namespace relocus {

// From 0 up to 1. The standard distributions differ between libraries.
inline double Uniform(std::mt19937_64& random) { return (random() >> 11) * 0x1p-53; }

}  // namespace relocus
