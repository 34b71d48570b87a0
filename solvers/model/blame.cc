#include "solvers/model/blame.h"

#include <algorithm>

#include "absl/strings/str_cat.h"

namespace relocus {

void Blame::Add(int step, int client) {
  if (count_++ == 0 || step < step_) {
    step_ = step;
    clients_.clear();
  }
  if (step == step_) clients_.push_back(client);
}

Violation Blame::Say(const std::string& before, const std::string& after) const {
  Violation why{
      .step = step_, .clients = clients_, .clients_in_other_steps = count_ - clients_.size()};
  std::ranges::sort(why.clients);
  why.client = why.clients.at(0);
  why.message = before + DescribeClients(instance_, step_, why.clients);
  if (why.clients_in_other_steps > 0)
    absl::StrAppend(&why.message, " and ", why.clients_in_other_steps, " in other steps");
  why.message += after;
  return why;
}

std::string NoWay(const Instance& instance, const std::string& sites) {
  return (instance.space.facilities_travel ? "no way from " : "no way to ") + sites;
}

}  // namespace relocus
