#include "solvers/base/team.h"

#include <algorithm>
#include <utility>

#include "solvers/base/account.h"

namespace relocus {
namespace {

// A helper waits this long for the next loop before it sleeps: waking it takes about as long.
constexpr auto kPatience = std::chrono::microseconds(200);

// Polls `ready` briefly. If that fails it gives way to other threads, and returns false.
template <typename Ready>
bool Poll(const Ready& ready) {
  for (int i = 0; i < 2000; ++i) {
    if (ready()) return true;
  }
  std::this_thread::yield();
  return false;
}

}  // namespace

Team::Team(int size, Stop& stop) : stop_(stop), shares_(std::max(size, 1)) {}

Team::~Team() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
    ++loops_;
  }
  wake_.notify_all();
  for (std::thread& helper : helpers_) helper.join();
}

void Team::Loop(int count, Task task, bool alone) {
  if (alone || size() == 1 || count <= 1) {
    for (int i = 0; i < count; ++i) {
      if (i % 4 == 0) stop_.Check();
      task(i, 0);
    }
    return;
  }
  for (int member = helpers_.size() + 1; member < size(); ++member) {
    helpers_.emplace_back([this, member, account = Account::Current()] {
      Account::Current() = account;
      Help(member);
    });
  }
  task_ = &task;
  unfinished_ = count;
  for (uint64_t member = 0; member < shares_.size(); ++member) {
    shares_[member].range = (count * member / size()) << 32 | count * (member + 1) / size();
  }
  ++loops_;
  if (sleepers_ > 0) {
    const std::lock_guard lock(mutex_);
    wake_.notify_all();
  }
  Work(0);
  while (!Poll([&] { return unfinished_ == 0; })) {
  }
  if (failed_.exchange(false)) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void Team::Work(int member) {
  int done = 0;
  for (int offset = 0; offset < size(); ++offset) {
    std::atomic<uint64_t>& share = shares_[(member + offset) % size()].range;
    for (uint64_t range = share; range >> 32 < (range & UINT32_MAX);) {
      // The owner takes from the front and others from the back, so they rarely swap data.
      const bool own = offset == 0;
      if (share.compare_exchange_weak(range, own ? range + (uint64_t{1} << 32) : range - 1)) {
        Run(own ? range >> 32 : (range & UINT32_MAX) - 1, member, done++);
        range = share;
      }
    }
  }
  if (done > 0) unfinished_ -= done;
}

void Team::Run(int index, int member, int done) {
  if (failed_) return;
  try {
    if (done % 4 == 0) stop_.Check();
    (*task_)(index, member);
  } catch (...) {
    if (!failed_.exchange(true)) failure_ = std::current_exception();
  }
}

void Team::Help(int member) {
  while (true) {
    const uint64_t seen = loops_;
    if (closing_) return;
    Work(member);
    const auto news = [&] { return loops_ != seen; };
    const Clock::time_point bedtime = Clock::now() + kPatience;
    while (!Poll(news)) {
      if (Clock::now() < bedtime) continue;
      std::unique_lock lock(mutex_);
      ++sleepers_;
      wake_.wait(lock, news);
      --sleepers_;
    }
  }
}

}  // namespace relocus
