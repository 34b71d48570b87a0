#pragma once

#include <atomic>
#include <cstdint>

namespace relocus {

// The memory that the threads of one job have taken and not given back. A server's allocator keeps
// it up to date.
struct Account {
  std::atomic<int64_t> bytes = 0;
  std::atomic<int64_t> peak = 0;
  int64_t estimate = 0;
  int64_t budget = 0;  // Of the whole process.

  // That of the job that this thread works for, if any.
  static Account*& Current() {
    static thread_local Account* current = nullptr;
    return current;
  }
};

}  // namespace relocus
