// Books each job's memory to its Account, in a program that links memory_accounting.cc. In any
// other, every account stays at 0.
#pragma once

#include <cstddef>

#include "solvers/base/account.h"

namespace relocus::server {

// While one exists, this thread's memory goes to the account. A large block that its estimate does
// not cover, and that would take the process far beyond the budget, throws std::bad_alloc.
class Booking {
 public:
  explicit Booking(Account& account);
  Booking(const Booking&) = delete;
  ~Booking();
};

inline constexpr size_t kUsualAlignment = alignof(std::max_align_t);

// What operator new and delete do then. Without memory, Take throws and TryTake returns null.
void* Take(size_t size, size_t alignment);
void* TryTake(size_t size, size_t alignment);
void Give(void* block);

}  // namespace relocus::server
