#include "server/encode.h"

#include "google/protobuf/util/time_util.h"
#include "proto/solution_codec.h"

namespace relocus::server {
namespace {

google::protobuf::Duration Since(const CallFacts& call, Clock::time_point time) {
  return google::protobuf::util::TimeUtil::NanosecondsToDuration(
      std::chrono::nanoseconds(time - call.arrival).count());
}

void EncodeCosts(const Costs& costs, v1::Costs& out) {
  out.set_service(costs.service);
  out.set_movement(costs.movement);
  out.set_opening(costs.opening);
  out.set_switching(costs.switching);
  out.set_unserved(costs.unserved);
}

void EncodeViolation(const Violation& violation, v1::Violation& out) {
  out.set_message(violation.message);
  if (violation.step) out.set_step(*violation.step);
  if (violation.client) out.set_client(*violation.client);
  if (violation.facility) out.set_facility(*violation.facility);
  out.mutable_clients()->Add(violation.clients.begin(), violation.clients.end());
  out.set_clients_in_other_steps(violation.clients_in_other_steps);
}

// Both responses give the price of a plan in the same fields.
template <typename Response>
void EncodePrice(const Evaluation& evaluation, Response& out) {
  out.set_objective(evaluation.costs.total());
  EncodeCosts(evaluation.costs, *out.mutable_costs());
  for (const StepSummary& step : evaluation.steps) {
    v1::StepSummary& added = *out.add_steps();
    EncodeCosts(step.costs, *added.mutable_costs());
    for (const FacilitySummary& facility : step.facilities) {
      v1::FacilitySummary& summary = *added.add_facilities();
      summary.set_demand(facility.demand);
      summary.set_load(facility.load);
      summary.set_radius(facility.radius);
      if (facility.farthest_client) summary.set_farthest_client(*facility.farthest_client);
      summary.set_moved(facility.moved);
      summary.set_size(facility.size);
    }
  }
}

v1::Outcome EncodeOutcome(Outcome outcome) {
  switch (outcome) {
    case Outcome::kOptimal:
      return v1::OUTCOME_OPTIMAL;
    case Outcome::kFeasible:
      return v1::OUTCOME_FEASIBLE;
    case Outcome::kInfeasible:
      return v1::OUTCOME_INFEASIBLE;
    case Outcome::kUnknown:
      break;
  }
  return v1::OUTCOME_UNKNOWN;
}

v1::StopReason EncodeStopReason(StopReason reason) {
  switch (reason) {
    case StopReason::kGapReached:
      return v1::STOP_REASON_GAP_REACHED;
    case StopReason::kTimeLimit:
      return v1::STOP_REASON_TIME_LIMIT;
    case StopReason::kCancelled:
      return v1::STOP_REASON_CANCELLED;
    case StopReason::kCompleted:
    case StopReason::kOutOfRoom:
      return v1::STOP_REASON_COMPLETED;
    case StopReason::kNotYet:
      break;
  }
  return v1::STOP_REASON_UNSPECIFIED;
}

}  // namespace

void Encode(const Result& result, const CallFacts& call, v1::SolveResponse& out) {
  out.set_outcome(EncodeOutcome(result.outcome()));
  out.set_lower_bound(result.lower_bound);
  out.set_solver(call.solver);
  out.set_stop_reason(EncodeStopReason(result.stop_reason));
  for (const std::string& warning : result.warnings) out.add_warnings(warning);
  if (result.infeasibility) EncodeViolation(*result.infeasibility, *out.mutable_infeasibility());
  v1::Timings& timings = *out.mutable_timings();
  if (result.plan) {
    wire::EncodeSolution(result.plan->solution, *out.mutable_solution());
    EncodePrice(result.plan->evaluation, out);
    out.set_gap(result.gap());
    if (const std::optional<Guarantee> guarantee = result.guarantee()) {
      out.mutable_guarantee()->set_factor(guarantee->factor);
      out.mutable_guarantee()->set_basis(guarantee->basis);
    }
    *timings.mutable_first_solution() = Since(call, result.first_plan_time);
    *timings.mutable_best_solution() = Since(call, result.best_plan_time);
  }
  *timings.mutable_queued() = Since(call, call.start);
  *timings.mutable_total() = Since(call, Clock::now());
}

void Encode(const Result& result, const CallFacts& call, v1::Progress& out) {
  *out.mutable_elapsed() = Since(call, Clock::now());
  out.set_lower_bound(result.lower_bound);
  if (!result.plan) return;
  out.set_objective(result.plan->objective());
  out.set_gap(result.gap());
}

void Encode(const Evaluation& evaluation, v1::EvaluateResponse& out) {
  out.set_feasible(evaluation.feasible());
  out.set_violation_count(evaluation.violation_count);
  for (const Violation& violation : evaluation.violations) {
    EncodeViolation(violation, *out.add_violations());
  }
  if (evaluation.feasible()) EncodePrice(evaluation, out);
}

}  // namespace relocus::server
