#include "client/cli/answers.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "client/cli/coverage_claims.h"
#include "client/cli/cross_validation.h"
#include "client/cli/step_table.h"
#include "client/io/geometry/limits.h"
#include "client/io/table/text.h"

namespace relocus::cli {
namespace {

using absl::StrCat;

// Of the plan's value against another side's.
std::string Change(const io::Answer& answer, int side) {
  const double own = answer.values[0];
  const double other = answer.values[side];
  if (answer.kind > io::Answer::kShare || !std::isfinite(own - other) || !answer.comparable[side])
    return "";
  if (answer.kind == io::Answer::kShare)
    return absl::StrFormat("%+.2f points", 100 * (own - other));
  return other > 0 ? absl::StrFormat("%+.2f%%", 100 * (own / other - 1)) : "";
}

std::string CostIs(const v1::Instance& instance) {
  const std::string moves = io::CanMove(instance) ? " plus its weighted moves" : "";
  const std::string fees =
      instance.steps_size() > 1 ? " plus opening and switching" : " plus opening";
  switch (instance.problem_case()) {
    case v1::Instance::kDynamicKMedian:
      return (instance.dynamic_k_median().rank_weights().empty()
                  ? "its total distance"
                  : "its distances, weighted by rank,") +
             moves + (io::AllowsUnserved(instance) ? ", and the price of unserved demand" : "");
    case v1::Instance::kMobileFacilityLocation:
      return "its total distance" + moves;
    case v1::Instance::kDynamicKSupplier:
    case v1::Instance::kLowerBoundedKSupplier:
      return "the worst distance of those that it serves";
    case v1::Instance::kLowerBoundedSumOfRadii:
      return "the sum of its radii";
    case v1::Instance::kMinLoad:
      return "the total distance at its busiest site";
    case v1::Instance::kDynamicFacilityLocation:
      return "its total distance" + fees;
    case v1::Instance::kDynamicSumOfRadii:
      return "the sum of its radii" + fees;
    case v1::Instance::kDynamicCoverage:
    case v1::Instance::kFewestSites:
    case v1::Instance::PROBLEM_NOT_SET:
      break;
  }
  return "";
}

// Of the figure that the problem is about.
std::string Headline(const io::Comparison& comparison, const io::Side& today) {
  const io::Reach& own = comparison.sides()[0].reaches.all;
  const io::Reach& other = today.reaches.all;
  if (io::RadiusOf(comparison.instance()))
    return StrCat(io::MayBeBusy(comparison.instance()) ? "the plan is expected to reach "
                                                       : "the plan reaches ",
                  io::PercentDown(own.reached), " of the demand, against ",
                  io::PercentDown(other.reached), " today");
  // Means of different demand cannot be compared.
  if (own.stranded > 0 || other.stranded > 0)
    return StrCat("the plan leaves ",
                  own.stranded > 0 ? "a demand of " + io::Figure(own.stranded) : "no demand",
                  " without a way, against ", io::Figure(other.stranded), " today");
  const v1::Instance& instance = comparison.instance();
  if (io::HasOutliers(instance))
    return StrCat("the plan's worst distance, outliers aside, is ",
                  Compared(comparison.sides()[0].reaches.radius, today.reaches.radius), " today's");
  const auto& ranks = instance.dynamic_k_median().rank_weights();
  const bool by_radius = io::CountsRadii(instance) ||
                         (!ranks.empty() && ranks[0].values_size() > 1 && ranks[0].values(1) == 0);
  const auto figure = by_radius ? &io::Reach::farthest : &io::Reach::mean;
  return StrCat("the plan's ", by_radius ? "worst" : "mean", " distance is ",
                Compared(own.*figure, other.*figure), " today's");
}

std::string Rounded(double count) { return io::Figure(std::round(100 * count) / 100); }

std::string Counts(const io::Side& own, const io::Side& today) {
  if (own.on_duty == today.on_duty) return "";
  const bool whole =
      own.on_duty == std::floor(own.on_duty) && today.on_duty == std::floor(today.on_duty);
  return absl::StrFormat(", with %s on duty%s instead of %s", Rounded(own.on_duty),
                         whole ? "" : " on average", Rounded(today.on_duty));
}

}  // namespace

std::string AnswerTable(const io::Comparison& comparison) {
  const std::vector<io::Side>& sides = comparison.sides();
  std::vector<std::vector<std::string>> rows = {{"", sides[0].name}};
  for (int side = 1; side < sides.size(); ++side)
    rows[0].insert(rows[0].end(), {sides[side].name, "difference"});
  for (const io::Answer& answer : comparison.Answers()) {
    const bool share = answer.kind == io::Answer::kShare;
    std::vector<std::string>& row = rows.emplace_back();
    row.push_back(share || answer.kind == io::Answer::kCount || comparison.unit().empty()
                      ? answer.name
                      : StrCat(answer.name, " (", comparison.unit(), ")"));
    for (int side = 0; side < sides.size(); ++side) {
      row.push_back((share ? ShareCell : DistanceCell)(answer.values[side]));
      if (side > 0) row.push_back(Change(answer, side));
    }
  }
  std::vector<size_t> widths(rows[0].size());
  for (const std::vector<std::string>& row : rows) {
    for (size_t c = 0; c < row.size(); ++c) widths[c] = std::max(widths[c], row[c].size());
  }
  std::string table;
  for (const std::vector<std::string>& row : rows) {
    std::string line = absl::StrFormat("%-*s", widths[0], row[0]);
    for (size_t c = 1; c < row.size(); ++c)
      absl::StrAppendFormat(&line, "  %*s", widths[c], row[c]);
    absl::StrAppend(&table, absl::StripTrailingAsciiWhitespace(line), "\n");
  }
  return table;
}

std::vector<std::string> Verdict(const io::Comparison& comparison, const v1::Instance& rows) {
  const io::Side* const today = comparison.Find(io::kToday);
  if (today == nullptr || today->reaches.all.demand == 0) return {};
  std::vector<std::string> verdict = {"On these rows " + Headline(comparison, *today) +
                                      Counts(comparison.sides()[0], *today) + "."};
  if (const io::Shifts shifts = comparison.Against(*today, rows); comparison.measured())
    verdict.push_back(StrCat("Of the demand, ", io::PercentDown(shifts.nearer),
                             " is nearer to its facility than today, and ",
                             io::PercentUp(shifts.farther), " is farther."));
  return verdict;
}

std::vector<std::string> Caveats(const io::Comparison& comparison) {
  const io::Reaches& own = comparison.sides()[0].reaches;
  std::vector<std::string> caveats;
  if (own.unserved > 0 && !io::RadiusOf(comparison.instance()))
    caveats.push_back(
        StrCat(io::Percent(own.unserved / own.all.demand),
               " of the demand goes unserved, and counts here by its nearest facility."));
  for (const io::Side& side : comparison.sides()) {
    if (side.reaches.all.stranded > 0 && comparison.measured())
      caveats.push_back(StrCat("In the column \"", side.name, "\", a demand of ",
                               io::Figure(side.reaches.all.stranded), " has ",
                               io::NoWay(comparison.instance(), "any facility on duty"),
                               ", and is left out of the mean."));
  }
  return caveats;
}

std::string CostSentence(const v1::Instance& instance) {
  return StrCat("A plan's cost is ", CostIs(instance), ".");
}

std::vector<std::string> Proof(const v1::Instance& instance, const std::string& unit,
                               const v1::SolveResponse& response, const std::string& among) {
  if (io::RadiusOf(instance)) return Claims(instance, unit, response, among);
  const double gap = response.gap();
  const int decimals = gap < 0.001 ? 3 : gap < 0.01 ? 2 : 1;
  const std::string margin = response.outcome() == v1::OUTCOME_OPTIMAL
                                 ? ""
                                 : "more than " + io::PercentUp(gap, decimals) + " ";
  return {StrCat("No plan ", io::LimitsOf(instance) != nullptr ? "within the limits " : "", "is ",
                 margin, "cheaper, among ", among, "."),
          CostSentence(instance)};
}

}  // namespace relocus::cli
