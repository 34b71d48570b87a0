// The inner loops over moves, vectorised for the processor at hand. Columns go in blocks of kLanes
// neighbours, and the floor of a block is the least cost in it. Lists by block are padded to whole
// Lanes too.
#pragma once

#include <span>

#include "solvers/engines/k_median/tile.h"

namespace relocus::k_median {

// Lists the blocks for which label + floor < limit, and returns how many.
int BlocksBelow(double label, std::span<const Lanes> floors, const LanesOf<double>* limits,
                int* blocks);

// For each of `blocks`: lowers `reached` to label + cost, and sets the limit to the most of them.
void RelaxBlocks(double label, const Lanes* costs, std::span<const int> blocks,
                 LanesOf<double>* reached, LanesOf<double>* limits);

// sums = min(floor, most) + value.
void AddFloors(std::span<const Lanes> floors, double most, const LanesOf<double>* values,
               LanesOf<double>* sums);

// The position of the first least value.
int FindLeast(std::span<const LanesOf<double>> values);

}  // namespace relocus::k_median
