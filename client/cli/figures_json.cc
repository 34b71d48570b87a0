#include "client/cli/figures_json.h"

#include <cmath>

#include "client/io/table/text.h"

namespace relocus::cli {

using io::Side;

std::string FiguresJson(const io::Comparison& comparison, const Side* still,
                        std::optional<double> within) {
  const v1::Instance& instance = comparison.instance();
  const auto number = [](double value) { return std::isfinite(value) ? io::Exact(value) : "null"; };
  const auto members = [&](const io::Reach& reach, double moved) {
    const auto figure = [&](double value) { return number(reach.demand > 0 ? value : NAN); };
    return absl::StrCat(R"("demand":)", number(reach.demand), R"(,"without_way":)",
                        number(reach.stranded), R"(,"mean":)", figure(reach.mean), R"(,"median":)",
                        figure(reach.median), R"(,"p90":)", figure(reach.ninetieth),
                        R"(,"farthest":)", figure(reach.farthest), R"(,"within":)",
                        figure(within ? reach.within : NAN), R"(,"reached":)",
                        figure(reach.reached), R"(,"moved":)", number(moved));
  };
  const auto object = [&](const Side& side) {
    std::string json =
        absl::StrCat("{", members(side.reaches.all, side.total_moved()), R"(,"way_back":)",
                     number(side.way_back.value_or(NAN)), R"(,"steps":[)");
    for (int t = 0; t < instance.steps_size(); ++t)
      absl::StrAppend(&json, t > 0 ? "," : "", R"({"time":)",
                      io::JsonText(instance.steps(t).label()), ",",
                      members(side.reaches.steps[t], side.moved[t]), "}");
    return json + "]}";
  };
  const Side* const today = comparison.Find(io::kToday);
  return absl::StrCat(R"({"plan":)", object(comparison.sides()[0]), R"(,"never_moving":)",
                      still != nullptr ? object(*still) : "null",
                      today != nullptr ? R"(,"today":)" + object(*today) : "", "}\n");
}

}  // namespace relocus::cli
