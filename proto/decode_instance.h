// The contract's instance in plain C++, so that client and server measure with the same
// code. Nothing is checked here.
#pragma once

#include <optional>
#include <vector>

#include "relocus/v1/instance.pb.h"
#include "solvers/model/instance.h"

namespace relocus::wire {

template <typename Field>
std::vector<typename Field::value_type> List(const Field& field) {
  return {field.begin(), field.end()};
}

Space DecodeSpace(const v1::Space& in);
std::vector<Step> DecodeSteps(const v1::Instance& in);
// Nothing if none is set.
std::optional<Problem> DecodeProblem(const v1::Instance& in);

}  // namespace relocus::wire
