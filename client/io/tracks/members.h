// From tracks or contacts to the steps of an instance in which every member is a client and a site.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "client/io/read/source.h"
#include "client/io/scenario/legend.h"

namespace relocus::io {

struct Members {
  std::vector<std::string> names;
  std::optional<Surface> surface;  // Nothing for contacts.
  v1::Instance instance;           // Without a problem.
  std::shared_ptr<const Roads> roads;
  std::vector<Time> starts;  // As in a Legend.
  // Who each row has seen, and when. A contact has two.
  struct Seen {
    int line = 0;
    int step = 0;
    int member = 0;
  };
  std::vector<Seen> seen;

  // Those who take part in the step, in rising order.
  std::vector<int> Present(int step) const;
  // These two are for members who are present. The first needs a surface.
  Position PositionAt(int step, int member) const;
  double Distance(int step, int from, int to) const;
};

// docs/groups.md gives the rules. Throws BadInput.
Members MakeMembers(Source source, const ScenarioOptions& options, Notes& notes);

Legend LegendOf(const Members& members);

}  // namespace relocus::io
