#include "client/report/report.h"

#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/io/geometry/coverage.h"
#include "client/io/geometry/limits.h"
#include "client/io/geometry/posts.h"
#include "client/io/geometry/ruler.h"
#include "client/io/plans/plan_files.h"
#include "client/io/table/text.h"
#include "client/report/layout.h"
#include "client/report/page.h"

namespace relocus::report {
namespace {

using absl::StrAppend;
using absl::StrCat;
using io::Exact;
using io::JsonText;

template <typename Range, typename Format>
std::string List(const Range& range, const Format& format) {
  return StrCat(
      "[",
      absl::StrJoin(range, ",",
                    [&](std::string* out, const auto& value) { StrAppend(out, format(value)); }),
      "]");
}

template <typename Range>
std::string Numbers(const Range& range) {
  return List(range, [](auto value) { return value; });
}

std::string Samples(const std::vector<Sample>& samples) {
  return List(samples, [](const Sample& sample) {
    return StrCat("[", sample.at, ",", Exact(sample.cost), ",", Exact(sample.bound), "]");
  });
}

std::string Costs(const v1::Costs& costs) {
  return List(std::array{costs.service(), costs.movement(), costs.opening(), costs.switching(),
                         costs.unserved()},
              Exact);
}

// `rest` holds further members of the data, each after a comma.
std::string Page(const v1::Instance& instance, const Story& story, const std::string& rest) {
  return PageAround(StrCat(
      "{\"file\":", JsonText(story.file_name), ",\"problem\":",
      JsonText(v1::Instance::descriptor()->FindFieldByNumber(instance.problem_case())->name()),
      ",\"among\":", JsonText(story.among), ",\"claims\":", List(story.claims, JsonText),
      ",\"facts\":", List(story.notes.facts, JsonText),
      ",\"warnings\":", List(story.notes.warnings, JsonText), rest, "}"));
}

class PlanWriter {
 public:
  PlanWriter(const v1::Instance& instance, const io::Legend& legend,
             const v1::SolveResponse& response)
      : instance_(instance),
        legend_(legend),
        response_(response),
        ruler_(instance),
        layout_(instance, legend, ruler_),
        origins_(io::Origins(instance, response.solution())) {}

  std::string Json(const Backdrop& backdrop, io::Notes& notes) const {
    std::string json = StrCat(
        "{\"cost\":", Exact(response_.objective()), ",\"bound\":", Exact(response_.lower_bound()),
        ",\"gap\":", response_.gap(),
        ",\"optimal\":", Truth(response_.outcome() == v1::OUTCOME_OPTIMAL),
        ",\"costs\":", Costs(response_.costs()), ",\"solver\":", JsonText(response_.solver()));
    StrAppend(&json, ",\"unit\":", JsonText(io::UnitOfDistances(instance_, legend_.measure)),
              ",\"credit\":", JsonText(legend_.Credit()), ",\"routes\":{", Routes(), "}",
              ",\"backdrop\":", backdrop.Json(legend_, layout_, notes), ",\"rivals\":[]",
              ",\"map\":", JsonText(layout_.kind()), ",\"groups\":", Truth(Groups()),
              ",\"radii\":", Truth(io::CountsRadii(instance_)),
              ",\"moves\":", Truth(io::FleetOf(instance_).moves));
    if (const std::optional<double> radius = io::RadiusOf(instance_))
      StrAppend(&json, ",\"reach\":{\"radius\":", Exact(*radius),
                ",\"round\":", Truth(ReachIsRound()),
                ",\"demand\":", Exact(io::DemandOf(instance_)), ",\"shares\":", Shares(), "}");
    if (limits_ != nullptr)
      StrAppend(&json, ",\"limits\":{\"most\":", Truth(!limits_->most().empty()),
                ",\"least\":", Truth(!limits_->least().empty()),
                ",\"unit\":", JsonText(legend_.unit), "}");
    const auto coordinate = [](double value) {
      return std::isfinite(value) ? StrCat(value) : "null";
    };
    StrAppend(&json,
              ",\"x\":", List(layout_.dots(), [&](const Dot& dot) { return coordinate(dot.x); }),
              ",\"y\":", List(layout_.dots(), [&](const Dot& dot) { return coordinate(dot.y); }));
    StrAppend(&json, ",\"names\":", Names(), ",\"initial\":", Dots(io::FleetOf(instance_).initial),
              ",\"sites\":", Groups() ? "[]" : Dots(ruler_.sites(0)), ",\"steps\":[");
    for (int t = 0; t < instance_.steps_size(); ++t) StrAppend(&json, t > 0 ? "," : "", Step(t));
    return json + "]}";
  }

 private:
  static const char* Truth(bool value) { return value ? "true" : "false"; }
  bool Groups() const {
    return legend_.members || (io::FindsGroups(instance_) && instance_.steps_size() > 1);
  }

  // Whether a circle of the radius on the map is what a facility reaches.
  bool ReachIsRound() const {
    const io::Metric& metric = legend_.surface.metric();
    return ruler_.straight() && legend_.surface.names().size() <= 2 &&
           metric.norm <= io::Metric::kEuclidean && metric.rounding == io::Metric::kExact;
  }

  std::string Shares() const {
    std::vector<double> shares(instance_.steps_size());
    for (int t = 0; t < shares.size(); ++t)
      shares[t] = io::ShareOf(io::ReachedIn(response_.steps(t)), io::DemandOf(instance_.steps(t)));
    return List(shares, Exact);
  }

  std::string Dots(const io::PointNumbers& points) const {
    return List(points, [&](uint32_t point) { return layout_.DotOf(point); });
  }

  std::string Routes() const {
    std::string json;
    for (const auto& [ends, route] : legend_.routes) {
      std::vector<double> xs;
      std::vector<double> ys;
      for (const io::Position& at : route) {
        const io::Position mapped = layout_.Mapped(at);
        xs.push_back(mapped.east);
        ys.push_back(mapped.north);
      }
      StrAppend(&json, json.empty() ? "\"" : ",\"", layout_.DotOf(ends.first), " ",
                layout_.DotOf(ends.second), "\":{\"x\":", Numbers(xs), ",\"y\":", Numbers(ys), "}");
    }
    return json;
  }

  std::string Names() const {
    if (legend_.members) return List(legend_.sites, JsonText);
    if (Groups())
      return List(instance_.steps(0).clients(),
                  [&](uint32_t point) { return JsonText(legend_.PointName(point)); });
    return List(layout_.dots(),
                [&](const Dot& dot) { return JsonText(legend_.PointName(dot.point)); });
  }

  std::string Limits(int site, double size) const {
    if (limits_ == nullptr) return "";
    const Room room = io::RoomAt(*limits_, site);
    return StrCat(",\"size\":", Exact(size), ",\"least\":", Exact(room.least),
                  std::isinf(room.most) ? "" : ",\"most\":" + Exact(room.most));
  }

  std::string Shared(int t) const {
    std::string json;
    if (!io::SplitsDemand(instance_)) return json;
    const auto portions = io::PortionsIn(instance_.steps(t), response_.solution().steps(t));
    for (int j = 0; j < portions.size(); ++j) {
      if (portions[j].size() == 1) continue;
      StrAppend(&json, json.empty() ? "\"" : ",\"", j,
                "\":", List(portions[j], [](const io::Portion& one) {
                  return StrCat("[", one.facility, ",", one.demand, "]");
                }));
    }
    return json;
  }

  std::string Step(int t) const {
    const v1::Step& step = instance_.steps(t);
    const v1::StepSolution& plan = response_.solution().steps(t);
    std::string json = StrCat(
        "{\"label\":", JsonText(step.label()), ",\"costs\":", Costs(response_.steps(t).costs()),
        ",\"dots\":", Dots(step.clients()), ",\"demands\":", Numbers(step.demands()),
        ",\"owners\":", Numbers(io::OwnersIn(step, plan)), ",\"shared\":{", Shared(t),
        "},\"facilities\":[");
    for (int f = 0; f < plan.facilities_size(); ++f) {
      const v1::FacilitySummary& summary = response_.steps(t).facilities(f);
      const int site = plan.facilities(f);
      const uint32_t point = ruler_.sites(t)[site];
      const bool works = io::Works(plan, f);
      StrAppend(&json, f > 0 ? "," : "", "{\"name\":", JsonText(legend_.FacilityName(f)),
                ",\"site\":", site,
                ",\"place\":", JsonText(works ? legend_.SiteName(site, point) : "off duty"),
                ",\"dot\":", works ? layout_.DotOf(point) : -1,
                ",\"from\":", origins_[t][f] < 0 ? -1 : layout_.DotOf(origins_[t][f]),
                ",\"demand\":", Exact(summary.demand()), ",\"load\":", Exact(summary.load()),
                ",\"radius\":", summary.radius(), ",\"moved\":", summary.moved(),
                works ? Limits(site, summary.size()) : "", "}");
    }
    return json + "]}";
  }

  const v1::Instance& instance_;
  const io::Legend& legend_;
  const v1::SolveResponse& response_;
  const v1::Capacities* const limits_ = io::LimitsOf(instance_);
  const io::Ruler ruler_;
  const Layout layout_;
  const std::vector<std::vector<int64_t>> origins_;
};

}  // namespace

std::string PlanPage(const v1::Instance& instance, const io::Legend& legend,
                     const v1::SolveResponse& response, const Backdrop& backdrop, Story story,
                     io::Notes& notes) {
  const std::string plan = PlanWriter(instance, legend, response).Json(backdrop, notes);
  story.notes.Add(notes);
  return Page(instance, story, StrCat(",\"run\":", Samples(story.run), ",\"plan\":", plan));
}

std::string SweepPage(const v1::Instance& instance, const std::vector<Sample>& sweep,
                      const Story& story) {
  return Page(instance, story, ",\"sweep\":" + Samples(sweep));
}

}  // namespace relocus::report
