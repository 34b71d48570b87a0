// How a plan does on rows that it was not made for.
#pragma once

#include <string>
#include <vector>

#include "client/io/geometry/posts.h"
#include "client/io/plans/reach.h"
#include "client/io/scenario/legend.h"
#include "client/io/scenario/scenario.h"

namespace relocus::io {

class LaterRows {
 public:
  // `rows` was read for its demand only. `instance` and `legend` are the plan's, and must outlive
  // this. `advice` ends the error if the steps do not match. Throws BadInput.
  LaterRows(Scenario rows, const v1::Instance& instance, const Legend& legend,
            const std::string& advice, Notes& notes);

  const Scenario& rows() const { return rows_; }
  // By step of the rows: that of the plan.
  const std::vector<int>& steps() const { return steps_; }

  // `posts` are points of the plan's instance, whose existing facilities serve too. Throws
  // BadInput.
  Reaches Measure(const Posts& posts, const Gauge& gauge) const;

 private:
  // That of the rows' points, and then these of the plan.
  v1::Space SpaceWith(const std::vector<uint32_t>& points) const;
  // The rows' instance, and by step of the plan the sites in it that serve.
  v1::Instance WithSites(const Posts& posts, std::vector<v1::StepSolution>& open) const;

  const Scenario rows_;
  const v1::Instance& instance_;
  const Legend& legend_;
  const bool by_table_;  // Whether the sites go by their names in a table of distances.
  std::vector<int> steps_;
};

}  // namespace relocus::io
