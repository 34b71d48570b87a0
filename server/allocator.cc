#include "server/allocator.h"

#include <malloc.h>

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <new>

#include "server/machine.h"

namespace relocus::server {
namespace {

// A thread books its changes in lumps of this size, so that threads rarely meet.
constexpr int64_t kLump = 256 << 10;
constexpr size_t kLargeBlock = 16 << 20;

// Throwing in the midst of a library is the last resort. The default budget is 80% of the limit.
constexpr double kFarBeyond = 1.2;

thread_local int64_t unbooked = 0;

void Book(void* block, int sign) {
  Account* const account = Account::Current();
  if (account == nullptr || block == nullptr) return;
  unbooked += sign * static_cast<int64_t>(malloc_usable_size(block));
  if (std::abs(unbooked) < kLump) return;
  const int64_t bytes = account->bytes += unbooked;
  unbooked = 0;
  if (bytes > account->peak) account->peak = bytes;
}

}  // namespace

void* TryTake(size_t size, size_t alignment) {
  void* block = nullptr;
  size = std::max<size_t>(size, 1);
  if (alignment <= kUsualAlignment) {
    block = std::malloc(size);
  } else if (posix_memalign(&block, alignment, size) != 0) {
    return nullptr;
  }
  Book(block, 1);
  return block;
}

void* Take(size_t size, size_t alignment) {
  const Account* const account = Account::Current();
  if (size >= kLargeBlock && account != nullptr &&
      1.0 * size + account->bytes > account->estimate &&
      1.0 * size + ResidentBytes() > kFarBeyond * account->budget)
    throw std::bad_alloc();
  if (void* const block = TryTake(size, alignment)) return block;
  throw std::bad_alloc();
}

void Give(void* block) {
  Book(block, -1);
  std::free(block);
}

Booking::Booking(Account& account) {
  unbooked = 0;
  Account::Current() = &account;
}

Booking::~Booking() { Account::Current() = nullptr; }

}  // namespace relocus::server
