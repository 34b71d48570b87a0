#include "client/io/plans/group_files.h"

#include "client/io/table/text.h"

namespace relocus::io {
namespace {

std::string StepAndMember(const Members& members, int step, int member) {
  return absl::StrCat(step + 1, ",", members.instance.steps(step).label(), ",",
                      CsvCell(members.names[member]));
}

}  // namespace

int SiteOf(const v1::Solution& plan, int step, int client) {
  const int facility = plan.steps(step).assignment(client);
  return facility < 0 ? -1 : static_cast<int>(plan.steps(step).facilities(facility));
}

std::string GroupsCsv(const Members& members, const v1::Solution& plan) {
  const Surface surface = members.surface.value_or(Surface());
  std::string csv = "step,time,member,group,size,distance";
  absl::StrAppend(&csv, surface.Columns(), "\n");
  for (int t = 0; t < plan.steps_size(); ++t) {
    const std::vector<int> present = members.Present(t);
    std::vector<int> sizes(members.names.size());
    for (const int member : present) ++sizes[SiteOf(plan, t, member)];
    for (const int member : present) {
      const int centre = SiteOf(plan, t, member);
      absl::StrAppend(&csv, StepAndMember(members, t, member), ",", CsvCell(members.names[centre]),
                      ",", sizes[centre], ",", surface.Length(members.Distance(t, member, centre)),
                      members.surface ? surface.Cells(members.PositionAt(t, member)) : "", "\n");
    }
  }
  return csv;
}

std::string ChangesCsv(const Members& members, const v1::Solution& plan) {
  const auto name = [&](int site) { return site < 0 ? "" : CsvCell(members.names[site]); };
  std::string csv = "step,time,member,change,from,to\n";
  for (int t = 1; t < plan.steps_size(); ++t) {
    for (int member = 0; member < members.names.size(); ++member) {
      const int from = SiteOf(plan, t - 1, member);
      const int to = SiteOf(plan, t, member);
      if (from == to) continue;
      absl::StrAppend(&csv, StepAndMember(members, t, member), ",",
                      from < 0 ? "arrive"
                      : to < 0 ? "leave"
                               : "switch",
                      ",", name(from), ",", name(to), "\n");
    }
  }
  return csv;
}

}  // namespace relocus::io
