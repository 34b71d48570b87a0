#include "client/io/table/table.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/strip.h"
#include "client/io/table/files.h"
#include "client/io/table/text.h"
#include "client/io/table/time_text.h"

namespace relocus::io {

absl::string_view Trim(absl::string_view text) {
  text = absl::StripAsciiWhitespace(text);
  while (absl::ConsumePrefix(&text, "\u00A0") || absl::ConsumeSuffix(&text, "\u00A0")) {
    text = absl::StripAsciiWhitespace(text);
  }
  return text;
}

Table::Table(std::string file_name, const std::vector<std::string>& names,
             const std::vector<std::string>& cells, const std::vector<int>& lines)
    : text_(std::make_unique<std::string>()), file_name_(std::move(file_name)) {
  if (names.size() > kMostColumns) throw BadInput(file_name_, ": has too many columns");
  std::vector<Cell> header(names.size());
  std::ranges::transform(names, header.begin(),
                         [&](const std::string& name) { return Append(name); });
  SetHeader(std::move(header), names.size());
  for (size_t row = 0; row < lines.size(); ++row)
    AddRow(absl::MakeConstSpan(cells).subspan(row * names.size(), names.size()), lines[row]);
}

void Table::Reserve(size_t rows) {
  // Room that is never used costs no memory.
  constexpr size_t kUsualCell = 24;
  const size_t cells = std::min(rows * names_.size(), kMostCells);
  text_->reserve(std::min(cells * kUsualCell, kMostBytes));
  cells_.reserve(cells);
  lines_.reserve(rows);
}

void Table::AddRow(absl::Span<const std::string> cells, int line) {
  if (cells_.size() > kMostCells || lines_.size() > kMostCells)
    throw BadInput(file_name_, ", line ", line, ": the table is too large");
  for (const std::string& text : cells) cells_.push_back(Append(text));
  lines_.push_back(line);
  cells_.resize(lines_.size() * names_.size());
}

void Table::SetFrame(RowNames row_names, std::vector<bool> numeric) {
  row_names_ = std::move(row_names);
  numeric_ = std::move(numeric);
}

void Table::SetFrameLike(const Table& other, int shift) {
  SetFrame(other.row_names_, other.numeric_);
  numeric_.insert(numeric_.begin(), shift, false);
}

void Table::NoteNaming(int column, Notes& notes) const {
  if (!is_frame()) return;
  notes.namings.push_back(column == kIndex ? Naming{file_name_, Naming::kIndex}
                                           : Naming{file_name_, Naming::kColumn, name(column)});
}

Table::Cell Table::CellOf(absl::string_view own) const {
  return {static_cast<uint32_t>(own.data() - text_->data()), static_cast<uint32_t>(own.size())};
}

Table::Cell Table::Append(absl::string_view text) {
  text = Trim(text);
  if (text_->size() + text.size() > kMostBytes) throw BadInput(file_name_, ": ", kTooLarge);
  text_->append(text.begin(), text.end());
  return CellOf(absl::string_view(*text_).substr(text_->size() - text.size()));
}

void Table::SetHeader(std::vector<Cell> header, size_t width) {
  header_ = std::move(header);
  names_.clear();
  headings_.clear();
  for (int column = 0; column < width; ++column) {
    const absl::string_view text = heading(column);
    names_.push_back(text.empty() ? absl::StrCat(column + 1) : std::string(text));
    headings_.emplace_back(text);
  }
  has_one_unit_.assign(width, false);
  spellings_.assign(width, std::nullopt);
}

void Table::Keep(const std::vector<bool>& rows) {
  const size_t width = names_.size();
  size_t kept = 0;
  for (size_t row = 0; row < rows.size(); ++row) {
    if (!rows[row]) continue;
    for (size_t column = 0; column < width; ++column)
      cells_[kept * width + column] = cells_[row * width + column];
    lines_[kept++] = lines_[row];
  }
  lines_.resize(kept);
  cells_.resize(kept * width);
  spellings_.assign(width, std::nullopt);
}

void Table::KeepColumns(const std::vector<int>& columns) {
  const size_t width = names_.size();
  header_.resize(has_header() ? width : 0);
  std::vector<Cell> header;
  std::vector<Cell> row(columns.size());
  for (size_t r = 0; r < lines_.size(); ++r) {
    std::ranges::transform(columns, row.begin(),
                           [&](int column) { return cells_[r * width + column]; });
    std::ranges::copy(row, cells_.begin() + r * row.size());
  }
  cells_.resize(lines_.size() * columns.size());
  for (size_t c = 0; c < columns.size() && has_header(); ++c) header.push_back(header_[columns[c]]);
  SetHeader(std::move(header), columns.size());
}

void Table::DoubtHeader() {
  if (io::IsNumber(heading(0)) || ParseTime(heading(0))) DemoteHeader();
}

void Table::DemoteHeader() {
  if (header_.empty() || is_frame()) return;
  header_.resize(names_.size());
  cells_.insert(cells_.begin(), header_.begin(), header_.end());
  lines_.insert(lines_.begin(), header_line_);
  SetHeader({}, names_.size());
}

std::optional<int> Table::Find(const std::string& chose, absl::string_view flag, Names usual,
                               absl::FunctionRef<bool(int)> eligible) const {
  const auto only = [&](const auto& matches) {
    for (int c = 0; geometry_ && c < 2; ++c) {
      if (matches(geometry_->column + c)) return std::optional(geometry_->column + c);
    }
    std::optional<int> found;
    for (int column = 0; column < names_.size(); ++column) {
      if (!matches(column)) continue;
      if (found) {
        throw BadInput(file_name_, ": column ", *found + 1, " (", Quoted(names_[*found]),
                       ") and column ", column + 1, " (", Quoted(names_[column]), ") both fit; ",
                       flag.empty() || is_frame()
                           ? "rename one"
                           : absl::StrCat("give the number of one to ", flag));
      }
      found = column;
    }
    return found;
  };
  if (!chose.empty()) {
    if (const auto found = only([&](int column) { return names_[column] == chose; })) return found;
    const std::string key = Heading(chose).key();
    if (const auto found = only([&](int column) { return !key.empty() && Is(column, {key}); }))
      return found;
    if (int number = 0;
        !is_frame() && absl::SimpleAtoi(chose, &number) && number >= 1 && number <= names_.size())
      return number - 1;
    throw BadInput(flag, ": ", file_name_, " has no column ", Quoted(chose), "; it has ",
                   ListColumns());
  }
  for (const absl::string_view wanted : usual) {
    if (const auto found =
            only([&](int column) { return Is(column, {wanted}) && eligible(column); }))
      return found;
  }
  return std::nullopt;
}

std::optional<int> Table::First(Names usual, absl::FunctionRef<bool(int)> eligible) const {
  for (const absl::string_view wanted : usual) {
    for (int column = 0; column < column_count(); ++column) {
      if (Is(column, {wanted}) && eligible(column)) return column;
    }
  }
  return std::nullopt;
}

bool Table::Is(int column, Names names) const {
  return column < column_count() && std::ranges::any_of(names, [&](absl::string_view wanted) {
           return headings_[column].Matches(wanted);
         });
}

bool Table::HasAll(const std::vector<std::string>& names) const {
  return !names.empty() && std::ranges::all_of(names, [&](const std::string& name) {
    return Has({Heading(name).key()});
  });
}

void Table::Lacks(absl::string_view what, absl::string_view flag) const {
  throw BadInput(file_name_, ": found no ", what, " column among ", ListColumns(), "; ",
                 flag.empty()
                     ? absl::StrCat("call it \"", what, "\"")
                     : absl::StrCat("give its name ", is_frame() ? "" : "or number ", "to ", flag));
}

std::string Table::ListColumns() const {
  std::string list = names_.empty() ? "none" : "";
  for (size_t i = 0; i < names_.size(); ++i) {
    if (i == 30) return list + " and more";
    absl::StrAppend(&list, i > 0 ? ", " : "", Quoted(names_[i]));
  }
  return list;
}

bool IsMissing(absl::string_view text) {
  if (text.size() > 6 || (!text.empty() && absl::ascii_isdigit(text.back()))) return false;
  return std::ranges::any_of(
      Table::Names{"", "-", "–", "—", "na", "n/a", "#n/a", "<na>", "nan", "nat", "null", "<null>",
                   "none", "\\n"},
      [&](absl::string_view mark) { return absl::EqualsIgnoreCase(text, mark); });
}

int Table::FirstFilled(int column) const {
  int row = 0;
  while (row + 1 < sample_size() && Missing(row, column)) ++row;
  return row;
}

bool Table::Holds(int column, absl::FunctionRef<bool(absl::string_view)> test) const {
  bool some = false;
  for (int row = 0; row < sample_size(); ++row) {
    if (Missing(row, column)) continue;
    if (!test(cell(row, column))) return false;
    some = true;
  }
  return some;
}

bool Table::IsDistinct(int column, int first_row) const {
  absl::flat_hash_set<absl::string_view> seen;
  for (int row = first_row; row < sample_size(); ++row) {
    if (cell(row, column).empty() || !seen.insert(cell(row, column)).second) return false;
  }
  return true;
}

std::optional<bool> Table::Truth(int row, int column) const {
  if (Missing(row, column)) return std::nullopt;
  const Heading word(NameKey(cell(row, column)));
  if (IsNumber(row, column)) {
    if (const double value = *Number(row, column); value == 0 || value == 1) return value == 1;
  } else if (word.Matches("true|t|yes|y|x|wahr|ja|vrai|oui|verdadero|si|sim")) {
    return true;
  } else if (word.Matches("false|f|no|n|falsch|nein|faux|non|falso|nao")) {
    return false;
  }
  Refuse(row, column, "is neither 1 nor 0");
}

std::string Table::ColumnName(int column) const {
  return column == kIndex ? "the index" : Quoted(name(column));
}

std::string Table::Place(int row, int column) const {
  return absl::StrCat(file_name_, ", ", RowName(row),
                      column == kIndex ? "" : ", column " + ColumnName(column));
}

void Table::Refuse(int row, int column, absl::string_view complaint) const {
  throw BadInput(Place(row, column), ": ", Quoted(cell(row, column)), " ", complaint);
}

void Table::RefuseAll(const std::vector<int>& rows, int column, absl::string_view complaint,
                      absl::string_view advice) const {
  if (rows.empty()) return;
  const std::string others = ListFirst(rows.size() - 1, [&](size_t i) {
    return absl::StrCat(Quoted(cell(rows[i + 1], column)), " (", RowName(rows[i + 1]), ")");
  });
  Refuse(rows[0], column,
         absl::StrCat(complaint, others.empty() ? "" : ", and likewise ", others,
                      advice.empty() ? "" : "; ", advice));
}

}  // namespace relocus::io
