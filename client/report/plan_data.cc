#include "client/report/plan_data.h"

#include <array>
#include <charconv>
#include <span>

#include "client/io/geometry/limits.h"
#include "client/io/geometry/quantile.h"
#include "client/io/plans/plan_files.h"
#include "client/report/json_parts.h"
#include "client/report/layout.h"
#include "client/report/plan_tables.h"

namespace relocus::report {
namespace {

using absl::StrAppend;
using absl::StrCat;
using io::JsonText;

// Beyond so many dots, or bytes of their names, clients go unnamed and numbers are coarser.
constexpr size_t kManyDots = 100'000;
constexpr size_t kMostNameBytes = 1'500'000;

template <typename Range>
std::string Wholes(const Range& range) {
  return List(range, [](auto value) { return value; });
}

std::string ThreeDigits(double value) {
  if (!std::isfinite(value)) return Number(value);
  std::array<char, 32> text;
  return {text.begin(),
          std::to_chars(text.begin(), text.end(), value, std::chars_format::general, 3).ptr};
}

std::string Costs(const v1::Costs& costs) {
  return List(std::array{costs.service(), costs.movement(), costs.opening(), costs.switching(),
                         costs.unserved()},
              Number);
}

std::map<uint32_t, io::Place> OtherPlaces(const io::Comparison& comparison) {
  const io::Side* const today = comparison.Find(io::kToday);
  return today != nullptr ? today->places : std::map<uint32_t, io::Place>();
}

class PlanWriter {
 public:
  PlanWriter(const io::Comparison& comparison, const io::Legend& legend,
             const v1::SolveResponse& response)
      : comparison_(comparison), legend_(legend), response_(response) {}

  std::string Json(const Backdrop& backdrop, io::Notes& notes) const {
    const double grain = Grain();
    const auto axis = [&](double Dot::*coordinate) {
      return List(layout_.dots(), [&](const Dot& dot) {
        return Number(std::round(dot.*coordinate / grain) + 0.0);
      });
    };
    const bool listed = !Groups() && comparison_.measured();
    return Object({{"cost", Number(response_.objective())},
                   {"bound", Number(response_.lower_bound())},
                   {"gap", Number(response_.gap())},
                   {"optimal", Truth(response_.outcome() == v1::OUTCOME_OPTIMAL)},
                   {"costs", Costs(response_.costs())},
                   {"solver", JsonText(response_.solver())},
                   {"unit", JsonText(comparison_.unit())},
                   {"standard", comparison_.standard() ? Number(*comparison_.standard()) : ""},
                   {"credit", JsonText(legend_.Credit())},
                   {"routes", Routes()},
                   {"map", JsonText(layout_.kind())},
                   {"backdrop", backdrop.Json(legend_, layout_, notes)},
                   {"groups", Truth(Groups())},
                   {"radii", Truth(io::CountsRadii(instance_))},
                   {"moves", Truth(io::FleetOf(instance_).moves)},
                   {"reach", Reach()},
                   {"limits", Limits()},
                   {"grain", Number(grain)},
                   {"x", axis(&Dot::x)},
                   {"y", axis(&Dot::y)},
                   {"names", Names()},
                   {"initial", Dots(io::FleetOf(instance_).initial)},
                   {"sites", Groups() ? "[]" : Dots(ruler_.sites(0))},
                   {"chosen", Groups() ? "[]" : SitesJson(instance_, legend_, response_)},
                   {"orders", MovesJson(instance_, legend_, response_)},
                   {"worst", listed ? WorstJson(comparison_, legend_, response_.solution()) : "[]"},
                   {"rivals", Rivals()},
                   {"steps", Steps()}});
  }

 private:
  bool Groups() const {
    return legend_.members || (io::FindsGroups(instance_) && instance_.steps_size() > 1);
  }

  // A power of ten, of which positions are whole multiples. Strays do not make it coarser.
  double Grain() const {
    double extent = 0;
    double whole = 0;
    for (double Dot::*const coordinate : {&Dot::x, &Dot::y}) {
      std::vector<double> values;
      for (const Dot& dot : layout_.dots()) {
        if (std::isfinite(dot.*coordinate)) values.push_back(dot.*coordinate);
      }
      if (values.empty()) return 1;
      extent = std::max(extent, io::Quantile(values, 0.95) - io::Quantile(values, 0.05));
      whole = std::max(whole, std::ranges::max(values) - std::ranges::min(values));
    }
    const double parts = layout_.dots().size() > kManyDots ? 3e3 : 1e6;
    return whole > 0 ? std::pow(10, std::max(-300.0, std::floor(std::log10(
                                                         (extent > 0 ? extent : whole) / parts))))
                     : 1;
  }

  std::string Reach() const {
    const std::optional<double> radius = io::RadiusOf(instance_);
    if (!radius) return "";
    const io::Metric& metric = legend_.surface.metric();
    const bool round = ruler_.straight() && legend_.surface.names().size() <= 2 &&
                       metric.norm <= io::Metric::kEuclidean &&
                       metric.rounding == io::Metric::kExact;
    return Object({{"radius", Number(*radius)},
                   {"round", Truth(round)},
                   {"demand", Number(io::DemandOf(instance_))}});
  }

  std::string Limits() const {
    if (limits_ == nullptr) return "";
    return Object({{"most", Truth(!limits_->most().empty())},
                   {"least", Truth(!limits_->least().empty())},
                   {"unit", JsonText(legend_.unit)}});
  }

  template <typename Points>
  std::string Dots(const Points& points) const {
    return List(points, [&](uint32_t point) { return layout_.DotOf(point); });
  }

  // Three digits, but never on the other side of the standard.
  std::string Distance(double distance) const {
    const std::string text = ThreeDigits(distance);
    const double standard = comparison_.standard().value_or(0);
    double rounded = distance;
    if (std::abs(distance - standard) < 0.01 * standard)
      std::from_chars(text.data(), text.data() + text.size(), rounded);
    return (rounded > standard) == (distance > standard) ? text : Number(distance);
  }

  // Those of a rival are -1 where they are the plan's.
  std::string Distances(const io::Side& side, int t) const {
    const io::Side& plan = comparison_.sides()[0];
    const double* own = plan.reaches.distances[t].data();
    return List(side.reaches.distances[t], [&](double distance) {
      return distance == *own++ && &side != &plan ? "-1" : Distance(distance);
    });
  }

  std::string Demand(double demand) const {
    return layout_.dots().size() > kManyDots && demand < 1000 ? ThreeDigits(demand)
                                                              : Number(demand);
  }

  std::string Routes() const {
    std::string json;
    for (const auto& [ends, route] : legend_.routes) {
      const auto axis = [&, &course = route](double io::Position::*coordinate) {
        return List(course,
                    [&](const io::Position& at) { return Rough(layout_.Mapped(at).*coordinate); });
      };
      StrAppend(&json, json.empty() ? "\"" : ",\"", layout_.DotOf(ends.first), " ",
                layout_.DotOf(ends.second), "\":",
                Object({{"x", axis(&io::Position::east)}, {"y", axis(&io::Position::north)}}));
    }
    return "{" + json + "}";
  }

  std::string Names() const {
    if (legend_.members) return List(legend_.sites, JsonText);
    if (Groups())
      return List(instance_.steps(0).clients(),
                  [&](uint32_t point) { return JsonText(legend_.PointName(point)); });
    size_t bytes = 0;
    for (const std::string& name : legend_.points) bytes += name.size();
    std::vector<std::string> names(layout_.dots().size());
    for (size_t dot = 0; dot < names.size() && names.size() <= kManyDots && bytes <= kMostNameBytes;
         ++dot) {
      if (const uint32_t point = layout_.dots()[dot].point;
          point < legend_.points.size() || legend_.sites.empty())
        names[dot] = legend_.PointName(point);
    }
    for (int site = 0; site < ruler_.sites(0).size(); ++site) {
      const uint32_t point = ruler_.sites(0)[site];
      if (std::string& name = names[layout_.DotOf(point)]; name.empty())
        name = legend_.SiteName(site, point);
    }
    for (const auto& [point, place] : others_) {
      if (std::string& name = names[layout_.DotOf(point)]; name.empty()) name = place.site;
    }
    return List(names, JsonText);
  }

  std::string Rivals() const {
    return List(std::span(comparison_.sides()).subspan(1), [&](const io::Side& side) {
      int t = 0;
      const auto step = [&](const std::vector<uint32_t>& points) {
        return Object({{"distances", Distances(side, t++)}, {"dots", Dots(points)}});
      };
      return Object({{"name", JsonText(side.name)}, {"steps", List(side.posts, step)}});
    });
  }

  std::string Shared(int t) const {
    if (!io::SplitsDemand(instance_)) return "{}";
    std::string json;
    const auto portions = io::PortionsIn(instance_.steps(t), response_.solution().steps(t));
    for (int j = 0; j < portions.size(); ++j) {
      if (portions[j].size() == 1) continue;
      StrAppend(&json, json.empty() ? "\"" : ",\"", j,
                "\":", List(portions[j], [](const io::Portion& one) {
                  return StrCat("[", one.facility, ",", one.demand, "]");
                }));
    }
    return "{" + json + "}";
  }

  std::string Facility(int t, int f) const {
    const v1::StepSolution& plan = response_.solution().steps(t);
    const v1::FacilitySummary& summary = response_.steps(t).facilities(f);
    const int site = plan.facilities(f);
    const uint32_t point = ruler_.sites(t)[site];
    const bool works = io::Works(plan, f);
    const bool limited = works && limits_ != nullptr;
    const Room room = limited ? io::RoomAt(*limits_, site) : Room();
    return Object({{"name", JsonText(legend_.FacilityName(f))},
                   {"site", Number(site)},
                   {"place", JsonText(works ? legend_.SiteName(site, point) : "off duty")},
                   {"dot", Number(works ? layout_.DotOf(point) : -1)},
                   {"from", Number(origins_[t][f] < 0 ? -1 : layout_.DotOf(origins_[t][f]))},
                   {"demand", Number(summary.demand())},
                   {"load", summary.load() < 1e5 ? Rough(summary.load())
                                                 : Number(std::round(summary.load()))},
                   {"radius", Rough(summary.radius())},
                   {"moved", Rough(summary.moved())},
                   {"size", limited ? Number(summary.size()) : ""},
                   {"least", limited ? Number(room.least) : ""},
                   {"most", limited && room.most < kInfinity ? Number(room.most) : ""}});
  }

  std::string Steps() const {
    int t = -1;
    int fresh = 0;
    const auto dot = [&](uint32_t point) {
      const int own = layout_.DotOf(point);
      if (own < fresh) return own + 1;
      ++fresh;
      return 0;
    };
    return List(instance_.steps(), [&](const v1::Step& step) {
      const v1::StepSolution& plan = response_.solution().steps(++t);
      int f = 0;
      return Object(
          {{"label", JsonText(step.label())},
           {"costs", Costs(response_.steps(t).costs())},
           {"dots", List(step.clients(), dot)},
           {"demands", List(step.demands(), [&](double demand) { return Demand(demand); })},
           {"owners", Wholes(io::OwnersIn(step, plan))},
           {"distances", Distances(comparison_.sides()[0], t)},
           {"shared", Shared(t)},
           {"facilities",
            List(plan.facilities(), [&](uint32_t /*site*/) { return Facility(t, f++); })}});
    });
  }

  const io::Comparison& comparison_;
  const io::Legend& legend_;
  const v1::SolveResponse& response_;
  const v1::Instance& instance_ = comparison_.instance();
  const v1::Capacities* const limits_ = io::LimitsOf(instance_);
  const std::map<uint32_t, io::Place> others_ = OtherPlaces(comparison_);
  const io::Ruler ruler_{instance_};
  const Layout layout_{instance_, legend_, ruler_, others_};
  const std::vector<std::vector<int64_t>> origins_ = io::Origins(instance_, response_.solution());
};

}  // namespace

std::string PlanJson(const io::Comparison& comparison, const io::Legend& legend,
                     const v1::SolveResponse& response, const Backdrop& backdrop,
                     io::Notes& notes) {
  return PlanWriter(comparison, legend, response).Json(backdrop, notes);
}

}  // namespace relocus::report
