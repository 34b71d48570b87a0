// A plan from the files that --out wrote, or from a request and a plan of the user's own.
#pragma once

#include <filesystem>
#include <string>

#include "client/cli/connection.h"
#include "client/cli/step_table.h"
#include "client/io/scenario/legend.h"
#include "client/io/table/bad_input.h"

namespace relocus::cli {

struct StoredPlan {
  v1::EvaluateRequest request;  // Its instance is valid.
  v1::EvaluateResponse price;
  io::Legend legend;
  bool from_table = false;  // Whether it has the user's names, and its broken rules their lines.
  std::filesystem::path folder;  // Empty unless --out wrote the request.

  // They point into this plan.
  Names names() const;
};

// With `sites_only`, a schedule loses its capacities and minimums, which spares the search for an
// assignment. Throws BadInput.
StoredPlan LoadPlan(const Connection& connection, PlanPaths paths, io::Notes& notes,
                    bool sites_only = false);

}  // namespace relocus::cli
