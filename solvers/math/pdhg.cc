#include "solvers/math/pdhg.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace relocus {
namespace {

// The iterates of the columns, or of the rows.
struct Side {
  std::vector<float> anchor;
  std::vector<float> now;
  std::vector<float> steps;

  Side(const std::vector<Pdhg::Line>& lines, const std::vector<float>& sums, double scale) {
    for (size_t i = 0; i < lines.size(); ++i) {
      anchor.push_back(lines[i].value);
      steps.push_back(0.998 * scale / sums[i]);
    }
    now = anchor;
  }

  double Travelled(const std::vector<Pdhg::Line>& lines, const std::vector<float>& sums) const {
    double total = 0;
    for (size_t i = 0; i < lines.size(); ++i)
      total += sums[i] * std::pow(lines[i].value - anchor[i], 2);
    return std::sqrt(total);
  }
};

}  // namespace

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

void Pdhg::Packed::Fill(const std::vector<Entry>& all, int count, int Entry::*own,
                        int Entry::*other) {
  if (entries.size() == all.size() && sums.size() == count) return;
  starts.assign(count + 2, 0);
  sums.assign(count, 1e-6F);
  entries.resize(all.size());
  for (const Entry& entry : all) ++starts[entry.*own + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (const Entry& entry : all) {
    entries[starts[entry.*own + 1]++] = {entry.*other, entry.value};
    sums[entry.*own] += std::abs(entry.value);
  }
}

inline float Pdhg::Packed::Dot(int line, const float* with) const {
  const auto* at = entries.data() + starts[line];
  const auto* const end = entries.data() + starts[line + 1];
  float even = 0;
  float odd = 0;
  for (; at + 1 < end; at += 2) {
    even += at[0].second * with[at[0].first];
    odd += at[1].second * with[at[1].first];
  }
  return at < end ? even + odd + at->second * with[at->first] : even + odd;
}

void Pdhg::Run(int steps, Stop& stop) {
  by_column_.Fill(entries_, columns_.size(), &Entry::column, &Entry::row);
  by_row_.Fill(entries_, rows_.size(), &Entry::row, &Entry::column);
  Side x(columns_, by_column_.sums, 1 / primal_weight_);
  Side y(rows_, by_row_.sums, primal_weight_);
  std::vector<float> reflected(columns_.size());
  for (int step = 0; step < steps; ++step) {
    stop.Check();
    const float anchoring = 1.0F / (step + 2);
    for (int j = 0; j < columns_.size(); ++j) {
      Line& column = columns_[j];
      column.value =
          std::min(std::max(x.now[j] - x.steps[j] * (column.cost - by_column_.Dot(j, y.now.data())),
                            column.low),
                   column.high);
      reflected[j] = 2 * column.value - x.now[j];
      x.now[j] = reflected[j] + anchoring * (x.anchor[j] - reflected[j]);
    }
    for (int i = 0; i < rows_.size(); ++i) {
      Line& row = rows_[i];
      const float free = y.now[i] - y.steps[i] * by_row_.Dot(i, reflected.data());
      row.value = std::max(free + y.steps[i] * row.low, 0.0F) +
                  std::min(free + y.steps[i] * row.high, 0.0F);
      const float mirrored = 2 * row.value - y.now[i];
      y.now[i] = mirrored + anchoring * (y.anchor[i] - mirrored);
    }
  }
  const double primal = x.Travelled(columns_, by_column_.sums);
  const double dual = y.Travelled(rows_, by_row_.sums);
  if (primal > 0 && dual > 0)
    primal_weight_ =
        std::clamp(primal_weight_ * std::clamp(std::sqrt(dual / primal / primal_weight_), 0.5, 2.0),
                   1e-4, 1e3);
}

}  // namespace relocus
