#pragma once

#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "solvers/base/stop.h"

namespace relocus {

// Sets `lengths` to how far each of `items` is from `item`.
using LengthsFrom =
    absl::FunctionRef<void(int item, std::span<const int> items, std::vector<double>& lengths)>;

// Recursive bisection, across the line between two items that are far apart. Afterwards each
// `block` items in a row are neighbours, and so are each `run`, which is a multiple of that.
void Bisect(std::span<int> items, size_t block, size_t run, LengthsFrom lengths_from, Stop& stop);

}  // namespace relocus
