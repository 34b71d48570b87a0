#include "client/io/plans/group_files.h"

namespace relocus::io {
namespace {

void AddMemberColumns(Sheet& sheet) {
  sheet.Columns({{"step", Sheet::kWhole}, {"time", Sheet::kTime}, {"member", Sheet::kRow}});
}

Sheet& AddMember(const Members& members, int step, int member, Sheet& sheet) {
  sheet.Number(step + 1).Time(step, members.instance.steps(step).label());
  return sheet.Text(members.names[member]);
}

}  // namespace

int SiteOf(const v1::Solution& plan, int step, int client) {
  const int facility = plan.steps(step).assignment(client);
  return facility < 0 ? -1 : static_cast<int>(plan.steps(step).facilities(facility));
}

void FillGroups(const Members& members, const v1::Solution& plan, Sheet& sheet) {
  const Surface surface = members.surface.value_or(Surface());
  AddMemberColumns(sheet);
  sheet.Columns({{"group", Sheet::kRow}, {"size", Sheet::kWhole}, {"distance"}});
  surface.AddColumns(sheet);
  for (int t = 0; t < plan.steps_size(); ++t) {
    const std::vector<int> present = members.Present(t);
    std::vector<int> sizes(members.names.size());
    for (const int member : present) ++sizes[SiteOf(plan, t, member)];
    for (const int member : present) {
      const int centre = SiteOf(plan, t, member);
      AddMember(members, t, member, sheet).Text(members.names[centre]).Number(sizes[centre]);
      sheet.Length(members.Distance(t, member, centre), surface.earth());
      if (members.surface) surface.AddCells(members.PositionAt(t, member), sheet);
    }
  }
}

void FillChanges(const Members& members, const v1::Solution& plan, Sheet& sheet) {
  const auto name = [&](int site) { return site < 0 ? "" : members.names[site]; };
  AddMemberColumns(sheet);
  sheet.Columns({{"change", Sheet::kText}, {"from", Sheet::kRow}, {"to", Sheet::kRow}});
  for (int t = 1; t < plan.steps_size(); ++t) {
    for (int member = 0; member < members.names.size(); ++member) {
      const int from = SiteOf(plan, t - 1, member);
      const int to = SiteOf(plan, t, member);
      if (from == to) continue;
      AddMember(members, t, member, sheet).Text(from < 0 ? "arrive" : to < 0 ? "leave" : "switch");
      sheet.Text(name(from)).Text(name(to));
    }
  }
}

void FillSeen(const Members& members, const v1::Solution& plan, Sheet& sheet) {
  sheet.Columns({{"line", Sheet::kWhole},
                 {"step", Sheet::kWhole},
                 {"member", Sheet::kRow},
                 {"group", Sheet::kRow}});
  for (const auto& [line, step, member] : members.seen) {
    sheet.Number(line).Number(step + 1).Text(members.names[member]);
    sheet.Text(members.names[SiteOf(plan, step, member)]);
  }
}

}  // namespace relocus::io
