// From the model to the wire.
#pragma once

#include <string>

#include "relocus/v1/service.pb.h"
#include "solvers/incumbent.h"

namespace relocus::server {

// What a response says about the call itself.
struct CallFacts {
  std::string solver;
  Clock::time_point arrival;
  Clock::time_point start;  // When a worker took it.
};

void Encode(const Result& result, const CallFacts& call, v1::SolveResponse& out);
// Leaves out `best`.
void Encode(const Result& result, const CallFacts& call, v1::Progress& out);
void Encode(const Evaluation& evaluation, v1::EvaluateResponse& out);

}  // namespace relocus::server
