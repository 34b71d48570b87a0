// The latency of small solves against the quicker empty call: latency_bench ADDRESS
#include <cstdio>
#include <random>

#include "relocus/client.h"
#include "tests/bench/timing.h"

namespace relocus::bench {
namespace {

constexpr int kCalls = 3000;

// Twenty clients, each of them a site.
v1::SolveRequest Scatter(int k, int seed) {
  std::mt19937 random(seed);
  v1::SolveRequest request;
  v1::Instance& instance = *request.mutable_instance();
  v1::Vectors& vectors = *instance.mutable_space()->mutable_vectors();
  v1::Step& step = *instance.add_steps();
  vectors.set_dimension(2);
  for (int point = 0; point < 20; ++point) {
    for (int axis = 0; axis < 2; ++axis) vectors.add_coordinates(random() % 100'000 / 1000.0);
    step.add_clients(point);
    step.add_sites(point);
  }
  instance.mutable_dynamic_k_median()->set_k(k);
  return request;
}

bool Run(const Client& client) {
  std::puts("\n## A solve of 20 clients over loopback\n");
  std::puts("| k | Empty call | Solve | Times as long |\n| --- | --- | --- | --- |");
  bool ok = true;
  for (const int k : {3, 8}) {
    std::vector<double> health(kCalls);
    std::vector<double> list(kCalls);
    std::vector<double> solve(kCalls);
    for (int i = 0; i < kCalls; ++i) {
      const v1::SolveRequest request = Scatter(k, i);
      health[i] = Seconds([&] { ok &= client.CheckHealth().ok(); });
      list[i] = Seconds([&] { ok &= client.ListSolvers().ok(); });
      solve[i] = Seconds([&] {
        const auto response = client.Solve(request);
        ok &= response.ok() && response->stop_reason() == v1::STOP_REASON_GAP_REACHED;
      });
    }
    const double empty = std::min(Median(health), Median(list));
    std::printf("| %d | %.0f µs | %.0f µs | %.1f |\n", k, 1e6 * empty, 1e6 * Median(solve),
                Median(solve) / empty);
  }
  return ok;
}

}  // namespace
}  // namespace relocus::bench

int main(int argc, char** argv) {
  return argc == 2 && relocus::bench::Run(relocus::Client(argv[1])) ? 0 : 1;
}
