// Replaces operator new for the whole program, so only a program may link it: it is the target
// relocus::memory_accounting, and no library depends on it.
#include <new>

#include "server/allocator.h"

using relocus::server::Give;
using relocus::server::kUsualAlignment;
using relocus::server::Take;
using relocus::server::TryTake;
using Alignment = std::align_val_t;
using Quiet = const std::nothrow_t&;

// Every form, since a sanitizer would bring its own for any that is left out.
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
void* operator new(size_t size) { return Take(size, kUsualAlignment); }
void* operator new[](size_t size) { return Take(size, kUsualAlignment); }
void* operator new(size_t size, Alignment to) { return Take(size, static_cast<size_t>(to)); }
void* operator new[](size_t size, Alignment to) { return Take(size, static_cast<size_t>(to)); }
void* operator new(size_t size, Quiet) noexcept { return TryTake(size, kUsualAlignment); }
void* operator new[](size_t size, Quiet) noexcept { return TryTake(size, kUsualAlignment); }
void* operator new(size_t size, Alignment to, Quiet) noexcept {
  return TryTake(size, static_cast<size_t>(to));
}
void* operator new[](size_t size, Alignment to, Quiet) noexcept {
  return TryTake(size, static_cast<size_t>(to));
}
void operator delete(void* block) noexcept { Give(block); }
void operator delete[](void* block) noexcept { Give(block); }
void operator delete(void* block, size_t) noexcept { Give(block); }
void operator delete[](void* block, size_t) noexcept { Give(block); }
void operator delete(void* block, Alignment) noexcept { Give(block); }
void operator delete[](void* block, Alignment) noexcept { Give(block); }
void operator delete(void* block, size_t, Alignment) noexcept { Give(block); }
void operator delete[](void* block, size_t, Alignment) noexcept { Give(block); }
void operator delete(void* block, Quiet) noexcept { Give(block); }
void operator delete[](void* block, Quiet) noexcept { Give(block); }
void operator delete(void* block, Alignment, Quiet) noexcept { Give(block); }
void operator delete[](void* block, Alignment, Quiet) noexcept { Give(block); }
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
