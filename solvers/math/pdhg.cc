#include "solvers/math/pdhg.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace relocus {

int Pdhg::AddColumn(double cost, double low, double high, const Entries& by_row) {
  for (const auto& [row, value] : by_row)
    entries_.push_back({row, static_cast<int>(columns_.size()), static_cast<float>(value)});
  columns_.push_back({static_cast<float>(cost), static_cast<float>(low), static_cast<float>(high)});
  return columns_.size() - 1;
}

int Pdhg::AddRow(double low, double high, const Entries& by_column) {
  for (const auto& [column, value] : by_column)
    entries_.push_back({static_cast<int>(rows_.size()), column, static_cast<float>(value)});
  rows_.push_back({0, static_cast<float>(low), static_cast<float>(high)});
  return rows_.size() - 1;
}

// Sorts the lines by length, by counting.
void Pdhg::Packed::Order(const std::vector<Entry>& all, size_t count, int Entry::*own) {
  std::vector<int> lengths(count);
  for (const Entry& entry : all) ++lengths[entry.*own];
  std::vector<int> firsts(count > 0 ? std::ranges::max(lengths) + 2 : 0);
  for (const int length : lengths) ++firsts[length + 1];
  std::partial_sum(firsts.begin(), firsts.end(), firsts.begin());
  const size_t slices = (count + kSlice - 1) / kSlice;
  positions.resize(count);
  starts.assign(slices + 1, 0);
  for (size_t line = 0; line < count; ++line) {
    positions[line] = firsts[lengths[line]]++;
    int& size = starts[positions[line] / kSlice + 1];
    size = std::max(size, kSlice * lengths[line]);
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  sums.assign(slices * kSlice, 1e-6F);
}

void Pdhg::Packed::Fill(const std::vector<Entry>& all, int Entry::*own, int Entry::*other,
                        const Packed& across) {
  others.assign(starts.back(), 0);
  entries.assign(starts.back(), 0);
  std::vector<int> next(sums.size());
  for (size_t at = 0; at < next.size(); ++at) next[at] = starts[at / kSlice] + at % kSlice;
  for (const Entry& entry : all) {
    const int at = positions[entry.*own];
    others[next[at]] = across.positions[entry.*other];
    entries[next[at]] = entry.value;
    next[at] += kSlice;
    sums[at] += std::abs(entry.value);
  }
}

void Pdhg::Packed::Load(const std::vector<Line>& lines, double scale) {
  for (std::vector<float>* list : {&costs, &lows, &highs, &steps, &values})
    list->assign(sums.size(), 0);
  for (size_t line = 0; line < lines.size(); ++line) {
    const int at = positions[line];
    costs[at] = lines[line].cost;
    lows[at] = lines[line].low;
    highs[at] = lines[line].high;
    values[at] = lines[line].value;
    steps[at] = 0.998 * scale / sums[at];
  }
  now = anchor = values;
}

double Pdhg::Packed::Store(std::vector<Line>& lines) const {
  double total = 0;
  for (size_t line = 0; line < lines.size(); ++line) {
    const int at = positions[line];
    lines[line].value = values[at];
    total += sums[at] * std::pow(values[at] - anchor[at], 2);
  }
  return std::sqrt(total);
}

void Pdhg::Run(int steps, Stop& stop) {
  // Entries come only with lines.
  if (by_column_.positions.size() != columns_.size() || by_row_.positions.size() != rows_.size()) {
    by_column_.Order(entries_, columns_.size(), &Entry::column);
    by_row_.Order(entries_, rows_.size(), &Entry::row);
    by_column_.Fill(entries_, &Entry::column, &Entry::row, by_row_);
    by_row_.Fill(entries_, &Entry::row, &Entry::column, by_column_);
  }
  by_column_.Load(columns_, 1 / primal_weight_);
  by_row_.Load(rows_, primal_weight_);
  std::vector<float> spare(by_column_.now.size());
  for (int step = 0; step < steps; ++step) {
    stop.Check();
    StepPdhg(1.0F / (step + 2), by_column_, by_row_, spare.data());
  }
  const double primal = by_column_.Store(columns_);
  const double dual = by_row_.Store(rows_);
  if (primal > 0 && dual > 0)
    primal_weight_ =
        std::clamp(primal_weight_ * std::clamp(std::sqrt(dual / primal / primal_weight_), 0.5, 2.0),
                   1e-4, 1e3);
}

}  // namespace relocus
