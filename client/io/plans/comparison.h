// A plan beside never moving and today, in the figures that a planner asks for.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "client/io/plans/earlier_plan.h"
#include "client/io/plans/reach.h"

namespace relocus::io {

struct Side {
  std::string name;  // "plan", "today" or "never moving".
  Reaches reaches;
  std::vector<double> moved;       // By step. Not a number if it cannot be measured.
  std::optional<double> way_back;  // If it is folded, and `moved` leaves that out.
  // By step of the rows: the points at which its facilities stand, with the existing ones.
  Posts posts;
  std::map<uint32_t, Place> places;  // By point, where the plan's legend may lack them.
  double on_duty = 0;                // As a mean over the steps of the rows.

  double total_moved() const;
};

// A row of the table of answers.
struct Answer {
  std::string name;
  enum Kind { kDistance, kShare, kMoved, kCount } kind = kDistance;
  std::vector<double> values;    // These two are by side.
  std::vector<bool> comparable;  // With the plan's. Means of different demand are not.
};

// Shares of the demand.
struct Shifts {
  double nearer = 0;
  double farther = 0;
};

class Comparison {
 public:
  // `instance` is the plan's, and must outlive this. Without `within`, its radius is the standard.
  // `steps` are as in a Gauge.
  Comparison(const v1::Instance& instance, const Calendar& calendar, std::string unit,
             std::optional<double> within, std::vector<int> steps = {});

  const v1::Instance& instance() const { return instance_; }
  // In a graph it keeps what it has found, so whoever measures the plan again should use it.
  const Ruler& ruler() const { return ruler_; }
  const Gauge& gauge() const { return gauge_; }
  const std::string& unit() const { return unit_; }
  const std::optional<double>& standard() const { return standard_; }
  // Whether there are distances at all. A set cover only says who is in reach.
  bool measured() const;
  // The plan comes first, and then today.
  const std::vector<Side>& sides() const { return sides_; }
  const Side* Find(const std::string& name) const;

  // It is measured on its own rows, unless there are `reaches` on others.
  void AddPlan(const v1::Solution& plan,
               const google::protobuf::RepeatedPtrField<v1::StepSummary>& steps,
               std::optional<Reaches> reaches = std::nullopt);
  void AddToday(const Today& today);
  void AddNeverMoving(Posts posts, Reaches reaches);

  std::vector<Answer> Answers() const;
  // How the demand of these rows fares under the plan, against another side.
  Shifts Against(const Side& other, const v1::Instance& rows) const;

 private:
  const v1::Instance& instance_;
  const Ruler ruler_{instance_};
  const std::string unit_;
  const std::optional<double> standard_;
  const Gauge gauge_;
  const bool folded_;
  double days_ = 0;  // That the plan lasts, or 0 if that is unknown or less than one.
  std::vector<Side> sides_;
};

inline bool HasOutliers(const v1::Instance& instance) {
  return CountsRadii(instance) && AllowsUnserved(instance);
}

inline constexpr char kToday[] = "today";
inline constexpr char kNeverMoving[] = "never moving";

}  // namespace relocus::io
