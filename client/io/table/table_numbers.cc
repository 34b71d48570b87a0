// What the numbers of a column mean, settled from all of them.
#include <cmath>
#include <set>

#include "client/io/table/table.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

constexpr int kLeastRows = 50;

}  // namespace

const Table::Spelling& Table::SpellingOf(int column) const {
  if (spellings_[column]) return *spellings_[column];
  Spelling& spelling = spellings_[column].emplace();

  for (int row = 0; row < row_count(); ++row) {
    // A long column is read only until it has shown its mark.
    if (row > kLeastRows && spelling.doubtful && (spelling.point || spelling.comma)) break;
    const std::optional<Numeral> numeral = ParseNumeral(cell(row, column));
    spelling.words += numeral || Missing(row, column) ? 0 : 1;
    if (!numeral) continue;
    ++spelling.numbers;
    spelling.point |= numeral->decimal == '.';
    spelling.comma |= numeral->decimal == ',';
    if (numeral->doubtful != 0) {
      if (!spelling.doubtful) spelling.doubtful = row;
      spelling.padded |= cell(row, column).back() == '0';
    }
    if (numeral->value == 0) continue;
    const bool whole = numeral->decimal == 0 && numeral->doubtful == 0;
    spelling.whole |= whole;
    spelling.large |= whole && std::abs(numeral->value) >= 1000;
  }
  return spelling;
}

char Table::LikelyMark(int column) const {
  const Spelling& spelling = SpellingOf(column);
  if (!spelling.doubtful || !spelling.whole || spelling.large) return 0;
  // No format for decimals writes both 12,000 and 850, and few put commas between cells and in
  // them.
  if (ParseNumeral(cell(*spelling.doubtful, column))->doubtful == ',')
    return spelling.padded || separator_ == ',' ? '.' : 0;
  return spelling.padded && separator_ == ';' ? ',' : 0;
}

char Table::DecimalMark(int column) const {
  if (column < numeric_.size() && numeric_[column]) return '.';
  if (decimal_mark_ != 0) return decimal_mark_;
  const auto only = [](bool point, bool comma) {
    return point == comma ? '\0' : point ? '.' : ',';
  };
  const Spelling& own = SpellingOf(column);
  if (own.point || own.comma) return only(own.point, own.comma);
  if (!common_mark_) {
    std::set<char> shown;
    std::set<char> likely;
    for (int other = 0; other < column_count(); ++other) {
      // A column of text may have a cell such as "1,2".
      if (SpellingOf(other).words > SpellingOf(other).numbers) continue;
      if (SpellingOf(other).point) shown.insert('.');
      if (SpellingOf(other).comma) shown.insert(',');
      likely.insert(LikelyMark(other));
    }
    const std::set<char>& marks = shown.empty() ? likely : shown;
    common_mark_ = only(marks.contains('.'), marks.contains(','));
  }
  // Semicolons go with decimal commas, though positions that were pasted in keep their points.
  return separator_ == ';' && *common_mark_ == '.' ? LikelyMark(column) : *common_mark_;
}

void Table::RequireOneUnit(int column) const {
  std::optional<int> first;
  for (int row = 0; row < row_count(); ++row) {
    const std::optional<Numeral> numeral = ParseNumeral(cell(row, column));
    if (!numeral || numeral->value == 0) continue;
    if (!first) first = row;
    if (numeral->unit != ParseNumeral(cell(*first, column))->unit)
      Refuse(row, column,
             absl::StrCat("has another unit than ", Quoted(cell(*first, column)), " in ",
                          RowName(*first)));
  }
  has_one_unit_[column] = true;
}

std::optional<double> Table::Number(int row, int column) const {
  const std::optional<Numeral> numeral = ParseNumeral(cell(row, column));
  if (!numeral && !Missing(row, column)) Refuse(row, column, "is not a number");
  if (!numeral) return std::nullopt;
  if (!numeral->unit.empty() && !has_one_unit_[column]) RequireOneUnit(column);
  if (numeral->doubtful == 0) return numeral->value;
  const char mark = DecimalMark(column);
  return mark == 0 || mark == numeral->doubtful ? numeral->value
                                                : std::round(1000 * numeral->value);
}

std::optional<int> Table::Doubtful(int column) const {
  const Spelling& spelling = SpellingOf(column);
  if (!spelling.doubtful || DecimalMark(column) != 0) return std::nullopt;
  if (ParseNumeral(cell(*spelling.doubtful, column))->doubtful == ',') return spelling.doubtful;

  const bool odd = spelling.padded && spelling.whole;
  return odd || spelling.comma || (separator_ == ';' && common_mark_ != '.') ? spelling.doubtful
                                                                             : std::nullopt;
}

void Table::NoteThousands(absl::Span<const int> columns, Notes& notes) const {
  for (const int column : columns) {
    const std::optional<int> row = spellings_[column] ? spellings_[column]->doubtful : std::nullopt;
    if (!row) continue;
    const double value = *Number(*row, column);
    const std::string reading = absl::StrCat(Place(*row, column), ": read ",
                                             Quoted(cell(*row, column)), " as ", Exact(value));
    if (Doubtful(column))
      return notes.warnings.push_back(
          reading +
          ", but it may have a thousands separator; --decimal-mark point or comma settles that");
    if (decimal_mark_ == 0 && std::abs(value) >= 1000)
      return notes.facts.push_back(reading + ", going by the file's other numbers.");
  }
}

}  // namespace relocus::io
