#include "client/cli/limit_table.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/io/geometry/limits.h"
#include "client/io/table/text.h"

namespace relocus::cli {
namespace {

using io::Figure;

// A facility in a step in which it works.
struct Holding {
  int step = 0;
  int facility = 0;
  double size = 0;
  Room room;

  bool full() const { return size >= room.most * (1 - kLimitTolerance); }
  bool at_minimum() const { return room.least > 0 && size <= room.least * (1 + kLimitTolerance); }
  std::pair<double, double> fullness() const {
    return {room.most > 0 ? size / room.most : 1, size};
  }
  std::pair<double, double> margin() const {
    return {room.least > 0 ? size / room.least : kInfinity, size};
  }
};

struct Row {
  Holding emptiest;
  Holding fullest;
};

// By facility, for those that work at all.
std::vector<std::vector<Holding>> HoldingsOf(const v1::Capacities& limits, const v1::Solution& plan,
                                             const StepSummaries& steps) {
  std::vector<std::vector<Holding>> holdings(plan.steps(0).facilities_size());
  for (int t = 0; t < steps.size(); ++t) {
    for (int f = 0; f < holdings.size(); ++f) {
      if (io::Works(plan.steps(t), f))
        holdings[f].push_back(
            {t, f, steps[t].facilities(f).size(), io::RoomAt(limits, plan.steps(t).facilities(f))});
    }
  }
  std::erase_if(holdings, [](const std::vector<Holding>& own) { return own.empty(); });
  return holdings;
}

std::string Amount(double size) {
  return Figure(size < 1e5 ? std::stod(absl::StrFormat("%.6g", size)) : size);
}

std::string Overall(const std::vector<std::vector<Holding>>& holdings, const v1::Capacities& limits,
                    bool one_step) {
  Room range = {kInfinity, 0};
  double size = 0;
  double capacity = 0;
  int64_t count = 0;
  int64_t full = 0;
  int64_t at_minimum = 0;
  for (const std::vector<Holding>& own : holdings) {
    for (const Holding& one : own) {
      range = {std::min(range.least, one.size), std::max(range.most, one.size)};
      size += one.size;
      capacity += one.room.most;
      ++count;
      full += one.full() ? 1 : 0;
      at_minimum += one.at_minimum() ? 1 : 0;
    }
  }
  std::string line =
      absl::StrCat("Sizes        from ", Amount(range.least), " to ", Amount(range.most));
  if (capacity > 0 && capacity < kInfinity)
    absl::StrAppend(&line, ", in all ", io::PercentDown(size / capacity), " of the capacity");
  if (limits.most().empty() && limits.least().empty()) return line + "\n";
  absl::StrAppend(
      &line, "; of ",
      one_step ? io::Count(count, "facility", "facilities") : io::Count(count, "facility-step"),
      ", ");
  if (!limits.most().empty())
    absl::StrAppend(&line, Figure(full), " full", limits.least().empty() ? "" : " and ");
  if (!limits.least().empty()) absl::StrAppend(&line, Figure(at_minimum), " at the minimum");
  return line + "\n";
}

}  // namespace

std::string LimitTable(const v1::Instance& instance, const v1::Solution& plan,
                       const StepSummaries& steps, const Names& names) {
  const v1::Capacities& limits = *io::LimitsOf(instance);
  const auto holdings = HoldingsOf(limits, plan, steps);
  if (holdings.empty()) return "";
  std::vector<Row> rows;
  rows.reserve(holdings.size());
  for (const std::vector<Holding>& own : holdings)
    rows.push_back({std::ranges::min(own, {}, &Holding::margin),
                    std::ranges::max(own, {}, &Holding::fullness)});
  const bool many = rows.size() > kMostRows;
  if (many)
    std::ranges::stable_sort(rows, std::greater<>(),
                             [](const Row& row) { return row.fullest.fullness(); });

  struct Column {
    std::string head;
    std::function<std::string(const Row&)> cell;
  };
  const bool one_step = steps.size() == 1;
  const auto summary = [&](const Row& row) -> const v1::FacilitySummary& {
    return steps[0].facilities(row.fullest.facility);
  };
  std::vector<Column> columns;
  const auto add = [&](bool wanted, std::string head, decltype(Column::cell) cell) {
    if (wanted) columns.push_back({std::move(head), std::move(cell)});
  };
  add(one_step, "mean distance", [&](const Row& row) {
    return summary(row).demand() > 0
               ? absl::StrFormat("%.5g", summary(row).load() / summary(row).demand())
               : "-";
  });
  add(one_step, "farthest",
      [&](const Row& row) { return absl::StrFormat("%.5g", summary(row).radius()); });
  add(!one_step, "emptiest", [&](const Row& row) { return StepName(instance, row.emptiest.step); });
  add(!one_step, "size", [](const Row& row) { return Amount(row.emptiest.size); });
  add(!limits.least().empty(), "minimum",
      [](const Row& row) { return Amount(row.emptiest.room.least); });
  add(!one_step, "fullest", [&](const Row& row) { return StepName(instance, row.fullest.step); });
  add(true, "size", [](const Row& row) { return Amount(row.fullest.size); });
  add(!limits.most().empty(), "capacity", [](const Row& row) {
    return std::isinf(row.fullest.room.most) ? "none" : Amount(row.fullest.room.most);
  });
  add(!limits.most().empty(), "used", [](const Row& row) {
    return std::isinf(row.fullest.room.most)
               ? "-"
               : io::PercentDown(row.fullest.full() ? 1 : row.fullest.fullness().first);
  });

  std::string header;
  std::vector<std::string> lines(std::min<size_t>(rows.size(), kMostRows));
  for (const Column& column : columns) {
    size_t width = std::max<size_t>(column.head.size(), 8);
    for (size_t i = 0; i < lines.size(); ++i) width = std::max(width, column.cell(rows[i]).size());
    absl::StrAppendFormat(&header, " %*s", width + 1, column.head);
    for (size_t i = 0; i < lines.size(); ++i)
      absl::StrAppendFormat(&lines[i], " %*s", width + 1, column.cell(rows[i]));
  }
  const auto label = [&](int i) {
    const int f = rows[i].fullest.facility;
    if (one_step) return names.site(0, plan.steps(0).facilities(f));
    return names.facility ? names.facility(f) : absl::StrCat(f);
  };
  return absl::StrCat(many ? "The fullest come first.\n" : "",
                      Table(one_step ? "site" : "facility", header, rows.size(), label,
                            [&](int i) { return lines[i]; }),
                      UnitLine(names), "\n", Overall(holdings, limits, one_step));
}

}  // namespace relocus::cli
