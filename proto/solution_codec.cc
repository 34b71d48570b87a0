#include "proto/solution_codec.h"

#include "proto/decode_instance.h"

namespace relocus::wire {

Solution DecodeSolution(const v1::Solution& in) {
  Solution solution{.successors = List(in.successors())};
  for (const v1::StepSolution& step : in.steps()) {
    solution.steps.push_back(
        {List(step.facilities()), List(step.assignment()), {}, List(step.off_duty())});
    for (const v1::Share& share : step.shares()) {
      solution.steps.back().shares.push_back({share.client(), share.facility(), share.demand()});
    }
  }
  return solution;
}

void EncodeSolution(const Solution& solution, v1::Solution& out) {
  out.mutable_successors()->Add(solution.successors.begin(), solution.successors.end());
  for (const StepSolution& step : solution.steps) {
    v1::StepSolution& added = *out.add_steps();
    added.mutable_facilities()->Add(step.facilities.begin(), step.facilities.end());
    added.mutable_assignment()->Add(step.assignment.begin(), step.assignment.end());
    added.mutable_off_duty()->Add(step.off_duty.begin(), step.off_duty.end());
    for (const Share& share : step.shares) {
      v1::Share& part = *added.add_shares();
      part.set_client(share.client);
      part.set_facility(share.facility);
      part.set_demand(share.demand);
    }
  }
}

}  // namespace relocus::wire
