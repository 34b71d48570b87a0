#include "client/cli/spread.h"

#include <atomic>
#include <future>
#include <thread>

#include "client/cli/interrupt.h"

namespace relocus::cli {

void Spread(const CommonFlags& common, const SolveFlags& flags, int count,
            const std::function<v1::SolveRequest(int)>& make,
            const std::function<Solved(int, Caller&, v1::SolveRequest&)>& solve,
            const std::function<void(int, const Answer& answer)>& take) {
  const int usual = common.servers.empty() ? 1 : std::max<int>(4, 2 * common.servers.size());
  const int jobs = std::min(flags.jobs > 0 ? flags.jobs : usual, count);
  const Connection connection(common, jobs);
  const Interrupt interrupt;
  std::stop_source stop;
  const std::stop_callback forward(interrupt.token(), [&] { stop.request_stop(); });
  std::vector<std::promise<v1::SolveResponse>> promises(count);
  std::vector<std::shared_future<v1::SolveResponse>> futures(count);
  std::ranges::transform(promises, futures.begin(),
                         [](auto& promise) { return promise.get_future(); });
  std::atomic<int> next = 0;
  const auto work = [&](const std::stop_token& abandoned) {
    const std::stop_callback give_up(abandoned, [&] { stop.request_stop(); });
    for (int i = next++; i < count; i = next++) {
      std::promise<v1::SolveResponse> promise = std::move(promises[i]);
      try {
        if (stop.stop_requested()) throw Failure(kNoPlan, "interrupted before it began");
        v1::SolveRequest request = make(i);
        ApplyFlags(flags, *request.mutable_options());
        Caller caller(connection, request, /*quiet=*/true, stop.get_token());
        promise.set_value(solve(i, caller, request).response);
      } catch (...) {
        promise.set_exception(std::current_exception());
      }
    }
  };
  std::vector<std::jthread> callers(jobs);
  for (std::jthread& caller : callers) caller = std::jthread(work);
  for (int i = 0; i < count; ++i) {
    const std::shared_future<v1::SolveResponse> future = std::move(futures[i]);
    take(i, [&]() -> const v1::SolveResponse& { return future.get(); });
  }
}

}  // namespace relocus::cli
