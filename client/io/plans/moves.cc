#include "client/io/plans/moves.h"

#include "client/io/geometry/ruler.h"

namespace relocus::io {

std::vector<Move> MovesOf(const v1::Instance& instance, const Legend& legend,
                          const v1::SolveResponse& response) {
  const Ruler ruler(instance);
  const FleetFacts fleet = FleetOf(instance);
  const v1::Solution& plan = response.solution();
  using Stand = std::pair<int64_t, std::optional<Place>>;  // Its point, or -1.
  const auto stand = [&](int t, int f) -> Stand {
    if (t < 0)
      return {fleet.initial[f], Place{legend.SiteNameAt(instance, fleet.initial[f]),
                                      legend.PositionOf(fleet.initial[f])}};
    if (!Works(plan.steps(t), f)) return {-1, std::nullopt};
    const int site = plan.steps(t).facilities(f);
    const uint32_t point = ruler.sites(t)[site];
    return {point, Place{legend.SiteName(site, point), legend.PositionOf(point)}};
  };
  std::vector<Move> moves;
  const int first = fleet.cyclic || !fleet.initial.empty() ? 0 : 1;
  for (int t = first; t < plan.steps_size() && fleet.moves; ++t) {
    const bool round = t == 0 && fleet.cyclic;
    std::vector<int> was(fleet.k);
    for (int f = 0; f < fleet.k; ++f) was[round ? plan.successors(f) : f] = f;
    for (int f = 0; f < fleet.k; ++f) {
      const Stand from = stand(round ? plan.steps_size() - 1 : t - 1, was[f]);
      const Stand to = stand(t, f);
      if (from.first != to.first || was[f] != f)
        moves.push_back(
            {t, f, was[f], from.second, to.second, response.steps(t).facilities(f).moved()});
    }
  }
  return moves;
}

void FillMoves(const v1::Instance& instance, const Legend& legend,
               const v1::SolveResponse& response, Sheet& sheet) {
  const Surface& surface = legend.surface;
  const bool cyclic = FleetOf(instance).cyclic;
  sheet.Columns({{"time", Sheet::kTime},
                 {"facility", Sheet::kFacility},
                 {"from", Sheet::kSite},
                 {"to", Sheet::kSite},
                 {"distance"},
                 {"step", Sheet::kWhole}});
  for (const char* end : {"from_", "to_"}) surface.AddColumns(sheet, end);
  if (cyclic) sheet.Columns({{"was", Sheet::kFacility}});
  const Place nowhere = {"", Position::Unknown()};
  for (const Move& move : MovesOf(instance, legend, response)) {
    const Place from = move.from.value_or(nowhere);
    const Place to = move.to.value_or(nowhere);
    sheet.Time(move.step, instance.steps(move.step).label());
    sheet.Text(legend.FacilityName(move.facility)).Text(from.site).Text(to.site);
    sheet.Length(move.distance, surface.earth()).Number(move.step + 1);
    for (const Place* end : {&from, &to}) surface.AddCells(end->position, sheet);
    if (cyclic) sheet.Text(move.was == move.facility ? "" : legend.FacilityName(move.was));
  }
}

}  // namespace relocus::io
