#include "client/io/plans/comparison.h"

#include <algorithm>
#include <numeric>

#include "client/io/geometry/limits.h"
#include "client/io/table/text.h"
#include "client/io/table/times.h"
#include "solvers/space/pairing.h"

namespace relocus::io {
namespace {

// Two spaces of the same streets differ by their rounding.
constexpr double kSameDistance = 1e-6;

using Staff = std::vector<Today::Post>;

// Those that the file does not name, or all unless `by_name`, make the shortest moves.
double Moved(const Ruler& ruler, const Staff& from, const Staff& to, bool by_name) {
  const auto point = [&](const Today::Post& post) { return ruler.sites(0)[post.site]; };
  std::map<int, Point> named;
  std::vector<Point> leaving;
  for (const Today::Post& post : from) {
    if (!by_name || post.facility < 0 || !named.try_emplace(post.facility, point(post)).second)
      leaving.push_back(point(post));
  }
  double moved = 0;
  const auto add = [&](Point a, Point b) { moved += a == b ? 0 : ruler.distances().Between(a, b); };
  std::vector<Point> arriving;
  for (const Today::Post& post : to) {
    if (const auto before = named.extract(post.facility)) {
      add(before.mapped(), point(post));
    } else if (!by_name || post.facility < 0) {
      arriving.push_back(point(post));
    }
  }
  if (leaving == arriving) return moved;
  const std::vector<int> next = Pair({}, ruler.distances(), leaving, arriving, ruler.never());
  for (size_t i = 0; i < next.size(); ++i) {
    if (next[i] != kNone) add(leaving[i], arriving[next[i]]);
  }
  return moved;
}

}  // namespace

double Side::total_moved() const { return std::accumulate(moved.begin(), moved.end(), 0.0); }

Comparison::Comparison(const v1::Instance& instance, const Calendar& calendar, std::string unit,
                       std::optional<double> within, std::vector<int> steps)
    : instance_(instance),
      unit_(std::move(unit)),
      standard_(within ? within : RadiusOf(instance)),
      gauge_(instance, standard_, std::move(steps)),
      folded_(calendar.fold != Fold::kNone) {
  if (folded_) {
    days_ = calendar.fold == Fold::kWeek ? 7 : 1;
  } else if (!calendar.plain && instance.steps_size() > 1) {
    const double seconds = calendar.spans.size() == instance.steps_size()
                               ? calendar.spans.back().second - calendar.spans[0].first
                               : calendar.length * instance.steps_size();
    if (seconds >= kDaySeconds) days_ = seconds / kDaySeconds;
  }
}

bool Comparison::measured() const {
  return RadiusOf(instance_) != 0 || !instance_.steps(0).has_pairs();
}

const Side* Comparison::Find(const std::string& name) const {
  const auto found = std::ranges::find(sides_, name, &Side::name);
  return found == sides_.end() ? nullptr : &*found;
}

void Comparison::AddPlan(const v1::Solution& plan,
                         const google::protobuf::RepeatedPtrField<v1::StepSummary>& steps,
                         std::optional<Reaches> reaches) {
  Side& side = sides_.emplace_back(
      Side{"plan", reaches ? *std::move(reaches) : gauge_.Measure(instance_, ruler_, plan)});
  for (const v1::StepSummary& step : steps) {
    double& moved = side.moved.emplace_back();
    for (const v1::FacilitySummary& facility : step.facilities()) moved += facility.moved();
  }
  const int count = side.reaches.distances.size();
  for (int t = 0; t < count; ++t) {
    const v1::StepSolution& step = plan.steps(gauge_.StepOf(t));
    side.on_duty += step.facilities_size() - step.off_duty_size();
  }
  side.on_duty /= count;
  if (folded_ && CanMove(instance_) && !FleetOf(instance_).cyclic)
    side.way_back = FindWayBack(ruler_, plan).length;
}

void Comparison::AddToday(const Today& today) {
  const Ruler ruler(today.instance);
  Side side = {kToday};
  v1::Solution plan;
  for (const Staff& staff : today.posts) {
    side.on_duty += staff.size();
    v1::StepSolution& step = *plan.add_steps();
    std::vector<uint32_t>& points = side.posts.emplace_back();
    for (const Today::Post& post : staff) {
      step.add_facilities(post.site);
      const uint32_t point = points.emplace_back(ruler.sites(0)[post.site]);
      side.places.try_emplace(point,
                              Place{today.legend.sites[post.site], today.legend.PositionOf(point)});
    }
  }
  side.on_duty /= today.posts.size();
  side.reaches = gauge_.Measure(today.instance, ruler, plan);
  const auto moved = [&](const Staff& from, const Staff& to, bool by_name) -> double {
    if (from == to) return 0;
    return today.measures_moves ? Moved(ruler, from, to, by_name) : NAN;
  };
  side.moved.resize(instance_.steps_size());
  for (int t = 1; t < today.posts.size(); ++t)
    side.moved[gauge_.StepOf(t)] = moved(today.posts[t - 1], today.posts[t], /*by_name=*/true);
  // A way back that the plan leaves out is the shortest, for both.
  if (FleetOf(instance_).cyclic || sides_[0].way_back)
    (sides_[0].way_back ? side.way_back.emplace() : side.moved[0]) =
        moved(today.posts.back(), today.posts[0], /*by_name=*/!today.relays && !sides_[0].way_back);
  sides_.insert(sides_.begin() + 1, std::move(side));
}

void Comparison::AddNeverMoving(Posts posts, Reaches reaches) {
  const PointNumbers existing = FleetOf(instance_).existing;
  for (std::vector<uint32_t>& points : posts)
    points.insert(points.end(), existing.begin(), existing.end());
  sides_.push_back({kNeverMoving, std::move(reaches), std::vector<double>(instance_.steps_size()),
                    sides_[0].way_back ? std::optional(0.0) : std::nullopt, std::move(posts)});
  sides_.back().on_duty = sides_[0].on_duty;
}

std::vector<Answer> Comparison::Answers() const {
  std::vector<Answer> answers;
  const auto add = [&](std::string name, Answer::Kind kind, const auto& value) {
    Answer& answer = answers.emplace_back(Answer{std::move(name), kind});
    for (const Side& side : sides_) answer.values.push_back(value(side));
    answer.comparable.assign(sides_.size(), true);
  };
  const auto of = [](double Reach::*figure) {
    return [figure](const Side& side) { return side.reaches.all.*figure; };
  };
  // With more facilities it is no feat to be nearer.
  const auto add_counts = [&] {
    if (const Side* today = Find(kToday); today != nullptr && today->on_duty != sides_[0].on_duty)
      add(instance_.steps_size() > 1 ? "on duty, on average" : "facilities", Answer::kCount,
          [](const Side& side) { return side.on_duty; });
  };
  if (!measured()) {
    add("in reach", Answer::kShare, of(&Reach::reached));
    add_counts();
    return answers;
  }
  const auto within = [&](double distance) {
    return "within " + WithUnit(Figure(distance), unit_);
  };
  add("mean distance", Answer::kDistance, of(&Reach::mean));
  for (size_t s = 0; s < sides_.size(); ++s)
    answers[0].comparable[s] = sides_[s].reaches.all.stranded + sides_[0].reaches.all.stranded == 0;
  add("median", Answer::kDistance, of(&Reach::median));
  add("90th percentile", Answer::kDistance, of(&Reach::ninetieth));
  add("worst distance", Answer::kDistance, of(&Reach::farthest));
  if (HasOutliers(instance_))
    add("worst, outliers aside", Answer::kDistance,
        [](const Side& side) { return side.reaches.radius; });
  if (standard_) add(within(*standard_), Answer::kShare, of(&Reach::within));
  if (const std::optional<double> radius = RadiusOf(instance_);
      MayBeBusy(instance_) || (radius && radius != standard_))
    add((MayBeBusy(instance_) ? "one free " : "") + within(*radius), Answer::kShare,
        of(&Reach::reached));
  add_counts();
  if (!CanMove(instance_)) return answers;
  const double days = days_ > 0 ? days_ : 1;
  // The way from where the fleet stands now is made once.
  const bool starts = days_ > 0 && !FleetOf(instance_).initial.empty();
  add(days_ > 0 ? "moved per day" : "moved in all", Answer::kMoved, [&](const Side& side) {
    return std::accumulate(side.moved.begin() + (starts ? 1 : 0), side.moved.end(), 0.0) / days;
  });
  if (starts)
    add("moved once, to begin", Answer::kMoved, [](const Side& side) { return side.moved[0]; });
  if (std::ranges::any_of(sides_, [](const Side& side) { return side.way_back.value_or(0) != 0; }))
    add(days > 1 ? "and the way back, a week" : "and the way back", Answer::kMoved,
        [](const Side& side) { return *side.way_back; });
  return answers;
}

Shifts Comparison::Against(const Side& other, const v1::Instance& rows) const {
  const Reaches& own = sides_[0].reaches;
  Shifts shifts;
  for (int t = 0; t < rows.steps_size() && own.all.demand > 0; ++t) {
    for (int j = 0; j < rows.steps(t).clients_size(); ++j) {
      const double share = DemandOf(rows.steps(t), j) / own.all.demand;
      const double now = own.distances[t][j];
      const double before = other.reaches.distances[t][j];
      if (now < before * (1 - kSameDistance)) shifts.nearer += share;
      if (before < now * (1 - kSameDistance)) shifts.farther += share;
    }
  }
  return shifts;
}

}  // namespace relocus::io
