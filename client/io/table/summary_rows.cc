#include "client/io/table/summary_rows.h"

#include <cmath>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

// What pivot tables write. No place is called so.
constexpr absl::string_view kGrandTotal =
    "grandtotal|gesamtergebnis|totalgeneral|totalgeral|totalecomplessivo|eindtotaal|总计|総計|"
    "общииитог";
constexpr absl::string_view kTotal =
    "~total|~totals|~subtotal|~sum|~summe|~gesamt|~insgesamt|~ergebnis|~somme|~suma|~totale|~"
    "totaal|"
    "all|average|mean|合计|合計|итого";

bool IsTotalLabel(absl::string_view text) {
  const Heading label(text);
  return label.Matches(kGrandTotal) || label.Matches(kTotal);
}

class Tally {
 public:
  void Add(const Table& table, int row, int column) {
    if (!table.IsNumber(row, column)) return;
    sum_ += *table.Number(row, column);
    ++count_;
  }

  // Whether the cell is the sum or the mean, as far as its digits go.
  bool Gives(const Table& table, int row, int column) const {
    const double value = *table.Number(row, column);
    const int decimals = DecimalsOf(table.cell(row, column));
    const double slack = 0.51 * std::pow(10, -decimals) + 1e-9 * std::abs(value);
    // The terms may have been rounded too.
    return count_ > 0 &&
           (std::abs(value - sum_) <= slack * (decimals > 0 ? std::sqrt(count_) + 1 : 1) ||
            std::abs(value - sum_ / count_) <= slack);
  }

 private:
  double sum_ = 0;
  int count_ = 0;
};

void AddRow(const Table& table, int row, std::vector<Tally>& tallies) {
  for (int column = 0; column < table.column_count(); ++column)
    tallies[column].Add(table, row, column);
}

bool Sums(const Table& table, int row, const std::vector<Tally>& tallies) {
  bool some = false;
  for (int column = 0; column < table.column_count(); ++column) {
    if (!table.IsNumber(row, column)) continue;
    if (!tallies[column].Gives(table, row, column)) return false;
    some = true;
  }
  return some;
}

bool HasUnitsRow(const Table& table) {
  if (!table.has_header() || table.row_count() < 2) return false;
  bool some = false;
  for (int column = 0; column < table.column_count(); ++column) {
    const absl::string_view text = table.cell(0, column);
    if (text.empty()) continue;
    const bool bracketed = text.find_first_of("([") == 0 &&
                           text.find_first_of("0123456789") == absl::string_view::npos;
    if (!bracketed && !IsUnit(text) && text != "-" && text != "°" &&
        !Heading(text).Matches("deg|degree*|decimaldegrees|utc"))
      return false;
    some = some || table.IsNumber(1, column);
  }
  return some;
}

}  // namespace

void DropSummaryRows(Table& table, Notes& notes) {
  if (table.is_frame()) return;  // All its rows are data.
  std::vector<bool> kept(table.row_count(), true);
  if (HasUnitsRow(table)) {
    notes.facts.push_back(
        absl::StrCat(table.file_name(), ": skipped line ", table.line(0), " as a row of units."));
    kept[0] = false;
    table.Keep(kept);
    kept.assign(table.row_count(), true);
  }
  const int last = table.row_count() - 1;
  int column = 0;
  while (last > 0 && column < table.column_count() && !IsTotalLabel(table.cell(last, column)) &&
         !(table.has_header() && IsTotalLabel(table.cell(0, column))))
    ++column;
  if (last <= 0 || column == table.column_count()) return;

  // A total is of all other rows, and a subtotal of those since the last.
  std::vector<bool> labelled(table.row_count());
  std::vector<Tally> all(table.column_count());
  // Without a header, the first row may name the columns by numbers.
  std::vector<Tally> later(table.column_count());
  for (int row = 0; row <= last; ++row) {
    labelled[row] = IsTotalLabel(table.cell(row, column));
    if (!labelled[row]) AddRow(table, row, all);
    if (!labelled[row] && row > 0) AddRow(table, row, later);
  }
  // One row of a place may match by chance, but not all.
  absl::flat_hash_set<absl::string_view> real;
  std::vector<Tally> run(table.column_count());
  for (int row = 0; row <= last; ++row) {
    if (!labelled[row]) {
      AddRow(table, row, run);
      continue;
    }
    if (!Heading(table.cell(row, column)).Matches(kGrandTotal) && !Sums(table, row, all) &&
        !Sums(table, row, run) && (table.has_header() || !Sums(table, row, later)))
      real.insert(table.cell(row, column));
    run.assign(run.size(), {});
  }
  std::vector<int> totals;
  std::vector<int> places;
  for (int row = 0; row <= last; ++row) {
    if (!labelled[row]) continue;
    kept[row] = real.contains(table.cell(row, column));
    (kept[row] ? places : totals).push_back(table.line(row));
  }
  if (totals.size() == kept.size()) return;
  if (!totals.empty())
    notes.facts.push_back(absl::StrCat(table.file_name(), ": left out the totals in ",
                                       table.row_names().List(totals), "."));
  if (!places.empty())
    notes.warnings.push_back(
        absl::StrCat(table.file_name(),
                     ": kept what is named like a total, since it is no sum of the other rows: ",
                     table.row_names().List(places), "; remove it if it is no place"));
  table.Keep(kept);
}

bool EndsInTotals(const Table& table, int first) {
  const int last = table.column_count() - 1;
  if (last - first < 2 || !IsTotalLabel(table.cell(0, last))) return false;
  if (Heading(table.cell(0, last)).Matches(kGrandTotal)) return true;
  for (int row = 1; row < table.row_count(); ++row) {
    Tally tally;
    for (int column = first; column < last; ++column) tally.Add(table, row, column);
    if (table.IsNumber(row, last) && !tally.Gives(table, row, last)) return false;
  }
  return true;
}

}  // namespace relocus::io
