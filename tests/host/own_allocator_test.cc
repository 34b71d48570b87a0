// A program that links the server, and has an operator new of its own. It would not even link if
// the library brought one.
#include <gtest/gtest.h>

#include <atomic>
#include <cstdlib>
#include <new>
#include <string>

#include "relocus/server.h"

namespace {

std::atomic<int64_t> allocations = 0;

TEST(Host, KeepsItsOwnOperatorNew) {
  std::string program = "host";
  std::string flag = "--version";
  char* arguments[] = {program.data(), flag.data()};
  const int64_t before = allocations;
  EXPECT_EQ(relocus::ServerMain(2, arguments), 0);
  EXPECT_GT(allocations, before + 10);
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
void* operator new(size_t size, const std::nothrow_t& /*quiet*/) noexcept {
  ++allocations;
  return std::malloc(size + 1);
}
void* operator new(size_t size) {
  if (void* const block = operator new(size, std::nothrow)) return block;
  throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* block) noexcept { std::free(block); }
[[gnu::noinline]] void operator delete(void* block, size_t /*size*/) noexcept { std::free(block); }
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
