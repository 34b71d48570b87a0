// What a planner asks first: how far the demand is, how that compares, and how sure it is.
#pragma once

#include <string>
#include <vector>

#include "client/io/plans/comparison.h"

namespace relocus::cli {

// A column for each side.
std::string AnswerTable(const io::Comparison& comparison);

// What the plan does against today, in a sentence or two; and what the figures leave out. `rows`
// is the instance whose demand they are of.
std::vector<std::string> Verdict(const io::Comparison& comparison, const v1::Instance& rows);
std::vector<std::string> Caveats(const io::Comparison& comparison);

// What the cost is made of, for a problem without a radius.
std::string CostSentence(const v1::Instance& instance);
// The sentences that say what is proven of a plan, among those sites.
std::vector<std::string> Proof(const v1::Instance& instance, const std::string& unit,
                               const v1::SolveResponse& response, const std::string& among);

}  // namespace relocus::cli
