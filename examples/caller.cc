// Asks where one van should wait among four towns on a road: example-caller HOST:PORT...
#include <iostream>

#include "absl/time/clock.h"
#include "relocus/client.h"

int main(int argc, char** argv) {
  const auto client = relocus::Client::Connect({.addresses = {argv + 1, argv + argc}});
  if (!client.ok()) {
    std::cerr << client.status() << '\n';
    return 2;
  }

  relocus::v1::SolveRequest request;
  relocus::v1::Instance& instance = *request.mutable_instance();
  relocus::v1::Vectors& road = *instance.mutable_space()->mutable_vectors();
  relocus::v1::Step& step = *instance.add_steps();
  road.set_dimension(1);
  for (const auto& [kilometre, calls] : {std::pair(0, 5), {4, 3}, {10, 4}, {12, 3}}) {
    step.add_clients(road.coordinates_size());
    step.add_sites(road.coordinates_size());
    step.add_demands(calls);
    road.add_coordinates(kilometre);
  }
  instance.mutable_dynamic_k_median()->set_k(1);

  const auto response = client->Solve(request, {.deadline = absl::Now() + absl::Seconds(60)});
  if (!response.ok() || !response->has_solution()) {
    std::cerr << "no plan: " << response.status() << '\n';
    return 1;
  }
  std::cout << "Wait at kilometre " << road.coordinates(response->solution().steps(0).facilities(0))
            << ", at a cost of " << response->objective() << ".\n";
}
