// The rows that keep the minimums in a linear program over balls. For any set S of clients,
//
//   sum_B need_SB y_B <= |S|,   need_SB = max(0, the minimum of B's site - B's clients outside S).
//
// Each is valid because no client counts towards two minimums. By Hall's theorem they also suffice
// for whole y. They are too many to list, so a maximum flow separates those that a solution breaks.
#pragma once

#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "solvers/engines/shared/hall_condition.h"
#include "solvers/math/soft_row.h"

namespace relocus::minimums {

class MinimumRows {
 public:
  // What a row counts in, which is what the penalty is paid for.
  enum class Unit { kClient, kWholeSet };

  struct Column {
    Ball ball;
    int index = 0;  // In the program.
  };

  struct Row {
    std::shared_ptr<const Shortage> shortage;
    double unit = 1;                            // In clients.
    int index = 0;                              // In the program.
    std::vector<std::pair<int, double>> needs;  // The site and entry of each column it came with.
  };

  // `balls` must outlive it.
  MinimumRows(const Balls& balls, double penalty, Unit unit)
      : balls_(balls), penalty_(penalty), unit_(unit) {}

  const std::vector<Row>& rows() const { return rows_; }

  // The sets without a row that `open` is short of by half a client, and the part `tolerance` more.
  std::vector<std::shared_ptr<const Shortage>> Separate(std::span<const Ball> open,
                                                        double tolerance) const;

  // Adds the set's soft row to a program that has these columns.
  template <typename Program, typename Columns>
  void Add(std::shared_ptr<const Shortage> shortage, const Columns& columns, Program& program) {
    const double clients = shortage->clients;
    Row& row = rows_.emplace_back(Row{std::move(shortage), unit_ == Unit::kClient ? 1 : clients});
    Simplex::Entries entries;
    for (const Column& column : columns) {
      const double entry = Entry(row, column.ball);
      if (entry == 0) continue;
      entries.emplace_back(column.index, entry);
      row.needs.emplace_back(column.ball.site, entry);
    }
    row.index = AddSoftRow(program, penalty_, -kInfinity, clients / row.unit, std::move(entries));
  }

  // Appends what a new column has in these rows.
  void AppendEntries(const Ball& ball, Simplex::Entries& by_row) const;

 private:
  double Entry(const Row& row, const Ball& ball) const {
    return row.shortage->Need(balls_, ball) / row.unit;
  }

  const Balls& balls_;
  double penalty_;
  Unit unit_;
  std::vector<Row> rows_;
};

}  // namespace relocus::minimums
