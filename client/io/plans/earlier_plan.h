// An earlier plan as the start of a new one, whose data may have changed.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/io/geometry/posts.h"
#include "client/io/scenario/legend.h"
#include "client/io/scenario/scenario.h"
#include "relocus/v1/service.pb.h"

namespace relocus::io {

// Where a facility stands, as the user knows it.
struct Place {
  std::string site;
  Position position;
};

// Throws BadInput, beginning with `flag`, unless their positions can be compared.
void RequireSameSurface(const Surface& plan, const Surface& rows, const std::string& flag);

class EarlierPlan {
 public:
  // The plan has facilities that move, and the right number in each step. `scenario` is the new
  // one. Throws BadInput.
  EarlierPlan(const v1::Instance& instance, const v1::Solution& plan, const Legend& legend,
              const Scenario& scenario);

  // A plan for the scenario's instance that stands where this one did, or at the nearest sites. If
  // the scenario refines its sites, it adds those positions that the new rows have too. Its
  // clients go to the nearest facility, whatever the limits.
  v1::Solution Start(const Scenario& scenario, v1::Instance& instance) const;

  // Renumbers the facilities of a new plan, so that each follows the earlier one most like it.
  // Returns their names.
  std::vector<std::string> Rename(const v1::Instance& instance, const Legend& legend,
                                  v1::SolveResponse& response) const;

 private:
  std::vector<std::string> names_;
  // By step of the new scenario, and earlier facility. Nothing if it was off duty.
  std::vector<std::vector<std::optional<Place>>> places_;
};

}  // namespace relocus::io
