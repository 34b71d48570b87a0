#pragma once

#include <sys/mman.h>

#include <algorithm>
#include <cstdint>
#include <vector>

#include "solvers/base/stop.h"

namespace relocus {

// Resizes a large array whose old content does not matter, and asks for huge pages if it must be
// allocated anew. They save page faults, and misses of the address cache on scattered access.
// Clearing fresh memory takes long enough to delay a stop, so it goes a piece at a time.
template <typename Value>
void ResizeOnHugePages(std::vector<Value>& array, size_t size, Stop& stop) {
  constexpr size_t kHugePage = size_t{2} << 20;
  if (size > array.capacity()) {
    array = std::vector<Value>();
    array.reserve(size + size / 4);
    const size_t skipped = -reinterpret_cast<uintptr_t>(array.data()) % kHugePage;
    if (const size_t bytes = array.capacity() * sizeof(Value); bytes >= skipped + kHugePage) {
      madvise(reinterpret_cast<char*>(array.data()) + skipped, bytes - skipped, MADV_HUGEPAGE);
    }
  }
  const size_t piece = std::max<size_t>(2 * kHugePage / sizeof(Value), 1);
  while (array.size() + piece < size) {
    array.resize(array.size() + piece);
    stop.Check();
  }
  array.resize(size);
}

}  // namespace relocus
