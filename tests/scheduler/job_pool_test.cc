// The scheduler alone, without gRPC, so that ThreadSanitizer can check it.
#include "server/job_pool.h"

#include <gmock/gmock.h>

#include <filesystem>
#include <future>

#include "solvers/base/team.h"
#include "tests/support/process.h"

namespace relocus::server {
namespace {

constexpr int64_t kMebibyte = 1 << 20;

// Does its `work`, and then runs until it is stopped.
class Probe final : public Job {
 public:
  void Run(int /*threads*/) override {
    if (work) work(*this);
    started_.set_value(absl::OkStatus());
    while (!stop.Due()) std::this_thread::sleep_for(std::chrono::microseconds(200));
  }

  void Deliver() override { ended_.set_value(); }

  void Drop(const absl::Status& why) override {
    started_.set_value(why);
    ended_.set_value();
  }

  absl::Status AwaitStart() const { return start_.get(); }
  StopReason AwaitEnd() const {
    end_.get();
    return stop.reason();
  }

  std::function<void(Probe&)> work;

 private:
  std::promise<absl::Status> started_;
  std::promise<void> ended_;
  const std::shared_future<absl::Status> start_ = started_.get_future();
  const std::shared_future<void> end_ = ended_.get_future();
};

class Pool : public testing::Test {
 protected:
  JobPool Make(int workers, int queue) {
    return JobPool({workers, queue, 2, 100 * kMebibyte, [this] { return used_.load(); }});
  }

  static std::shared_ptr<Probe> Submit(JobPool& pool, int64_t mebibytes = 0,
                                       const std::function<void(Probe&)>& prepare = nullptr) {
    auto probe = std::make_shared<Probe>();
    probe->account.estimate = mebibytes * kMebibyte;
    if (prepare) prepare(*probe);
    pool.Submit(probe);
    return probe;
  }

  static void MakeSmall(Probe& probe) { probe.small = true; }

  std::atomic<int64_t> used_ = 0;
};

TEST_F(Pool, RunsInOrderAndRefusesBeyondTheQueue) {
  JobPool pool = Make(1, 2);
  const auto first = Submit(pool);
  const auto second = Submit(pool);
  const auto third = Submit(pool);
  const absl::Status refused = Submit(pool)->AwaitStart();
  EXPECT_TRUE(absl::IsResourceExhausted(refused) && !IsTooLarge(refused));
  pool.Cancel(*first);
  EXPECT_TRUE(second->AwaitStart().ok());
  EXPECT_EQ(pool.load().waiting, 1);
  pool.Cancel(*third);
  EXPECT_TRUE(absl::IsCancelled(third->AwaitStart()));
}

TEST_F(Pool, HasRoomForTheNextJobOfOneWhoWaitedForTheLast) {
  JobPool pool = Make(1, 0);
  for (int i = 0; i < 2000; ++i) {
    const auto job =
        Submit(pool, 0, [](Probe& probe) { probe.stop.Request(StopReason::kCancelled); });
    ASSERT_EQ(job->AwaitStart(), absl::OkStatus());
    job->AwaitEnd();
  }
}

TEST_F(Pool, AdmitsByTheEstimates) {
  JobPool pool = Make(4, 4);
  EXPECT_TRUE(IsTooLarge(Submit(pool, 90)->AwaitStart()));
  const auto first = Submit(pool, 50);
  const auto second = Submit(pool, 50);
  const auto third = Submit(pool, 10);
  EXPECT_EQ(pool.load().waiting, 2);
  EXPECT_TRUE(Submit(pool, 1, MakeSmall)->AwaitStart().ok());
  pool.Cancel(*first);
  EXPECT_TRUE(second->AwaitStart().ok() && third->AwaitStart().ok());
}

TEST_F(Pool, WaitsWhileTheMemoryIsReallyInUse) {
  JobPool pool = Make(4, 4);
  Submit(pool);
  used_ = 80 * kMebibyte;
  const auto second = Submit(pool, 10);
  EXPECT_EQ(pool.load().waiting, 1);
  used_ = 0;
  EXPECT_TRUE(second->AwaitStart().ok());
}

TEST_F(Pool, LimitsWhatWaitingJobsHold) {
  JobPool pool = Make(1, 9);
  const auto hold = [](Probe& probe) { probe.held_bytes = 20 * kMebibyte; };
  Submit(pool, 0, hold);
  Submit(pool, 0, hold);
  EXPECT_TRUE(absl::IsResourceExhausted(Submit(pool, 0, hold)->AwaitStart()));
}

TEST_F(Pool, SmallAndOverdueJobsNeedNoWorker) {
  JobPool pool = Make(1, 9);
  Submit(pool);
  Submit(pool);
  for (int i = 0; i < 3; ++i) EXPECT_TRUE(Submit(pool, 0, MakeSmall)->AwaitStart().ok());
  EXPECT_TRUE(Submit(pool, 0,
                     [](Probe& probe) { probe.due = Clock::now() + std::chrono::milliseconds(10); })
                  ->AwaitStart()
                  .ok());
  EXPECT_EQ(pool.load().waiting, 1);
}

TEST_F(Pool, StopsOnlyTheJobThatOutgrowsItsEstimateWhenMemoryIsShort) {
  std::array<std::vector<char>, 3> blocks;
  JobPool pool = Make(2, 0);
  const auto modest = Submit(pool, 20, [&](Probe& probe) {
    probe.work = [&](Probe& /*self*/) { blocks[2].resize(10 * kMebibyte); };
  });
  // Each member of its team takes a part.
  const auto greedy = Submit(pool, 5, [&](Probe& probe) {
    probe.work = [&](Probe& self) {
      std::atomic<int> arrived = 0;
      Team(2, self.stop).ForEach(2, [&](int i, int /*member*/) {
        for (++arrived; arrived < 2;) std::this_thread::yield();
        blocks[i].resize(4 * kMebibyte);
      });
    };
  });
  EXPECT_TRUE(modest->AwaitStart().ok() && greedy->AwaitStart().ok());
  EXPECT_GE(greedy->account.bytes, 8 * kMebibyte);
  EXPECT_FALSE(greedy->stop.Due());
  used_ = 95 * kMebibyte;
  EXPECT_EQ(greedy->AwaitEnd(), StopReason::kOutOfRoom);
  EXPECT_FALSE(modest->stop.Due());
}

TEST_F(Pool, ClosingLetsJobsFinishAndThenStopsThem) {
  JobPool pool = Make(1, 9);
  const auto brief = Submit(pool);
  std::jthread closer([&] { pool.Close(Clock::now() + std::chrono::minutes(9)); });
  while (pool.Refusal(0).ok()) std::this_thread::yield();
  EXPECT_TRUE(absl::IsUnavailable(Submit(pool)->AwaitStart()));
  brief->stop.Request(StopReason::kGapReached);
  closer.join();
  EXPECT_EQ(brief->AwaitEnd(), StopReason::kGapReached);

  JobPool other = Make(1, 9);
  const auto running = Submit(other);
  const auto waiting = Submit(other);
  other.Close();
  EXPECT_EQ(running->AwaitEnd(), StopReason::kCancelled);
  EXPECT_TRUE(absl::IsUnavailable(waiting->AwaitStart()));
}

TEST_F(Pool, EveryJobOfManyThreadsEndsExactlyOnce) {
  JobPool pool = Make(2, 3);
  std::vector<std::jthread> callers(8);
  for (std::jthread& caller : callers) {
    caller = std::jthread([&] {
      for (int i = 0; i < 200; ++i) {
        const auto probe = Submit(pool, i % 60, [&](Probe& made) { made.small = i % 7 == 0; });
        if (i % 3 == 0) std::this_thread::yield();
        pool.Cancel(*probe);
        EXPECT_EQ(probe->AwaitEnd(), StopReason::kCancelled);
      }
    });
  }
  callers.clear();
  pool.Close();
  EXPECT_EQ(pool.load().reserved_bytes, 0);
}

TEST(Machine, FollowsTheLimitsOfBothKindsOfControlGroup) {
  const test::Folder root;
  for (const char* folder :
       {"proc/self", "sys/fs/cgroup/pod/own", "sys/fs/cgroup/memory", "sys/fs/cgroup/cpu,cpuacct"})
    std::filesystem::create_directories(root / folder);
  const Machine whole = MachineLimits(root / "");
  root.Write("proc/self/cgroup", "0::/pod/own\n");
  root.Write("sys/fs/cgroup/pod/own/memory.max", "max\n");
  root.Write("sys/fs/cgroup/pod/own/memory.high", "max\n");
  root.Write("sys/fs/cgroup/pod/own/cpu.max", "max 100000\n");
  EXPECT_EQ(MachineLimits(root / "").bytes, whole.bytes);
  EXPECT_EQ(MachineLimits(root / "").cores, whole.cores);
  root.Write("sys/fs/cgroup/pod/memory.max", "268435456\n");
  root.Write("sys/fs/cgroup/pod/own/cpu.max", "50000 100000\n");
  EXPECT_EQ(MachineLimits(root / "").bytes, 256 * kMebibyte);
  EXPECT_EQ(MachineLimits(root / "").cores, 1);
  root.Write("sys/fs/cgroup/pod/own/memory.high", "536870912\n");
  EXPECT_EQ(MachineLimits(root / "").bytes, 256 * kMebibyte);
  root.Write("sys/fs/cgroup/pod/memory.high", "201326592\n");
  EXPECT_EQ(MachineLimits(root / "").bytes, 192 * kMebibyte);

  root.Write("proc/self/cgroup", "4:memory:/docker/a\n2:cpu,cpuacct:/docker/a\n");
  root.Write("sys/fs/cgroup/memory/memory.limit_in_bytes", "134217728\n");
  root.Write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "100000\n");
  root.Write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
  EXPECT_EQ(MachineLimits(root / "").bytes, 128 * kMebibyte);
  EXPECT_EQ(MachineLimits(root / "").cores, 1);
}

}  // namespace
}  // namespace relocus::server
