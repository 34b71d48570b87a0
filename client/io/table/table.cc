#include "client/io/table/table.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <tuple>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

// The layout is guessed from this much of the start.
constexpr size_t kSampleBytes = 1 << 16;
constexpr size_t kMostColumns = 16384;
constexpr size_t kMostCells = 300'000'000;

absl::string_view Trim(absl::string_view text) {
  text = absl::StripAsciiWhitespace(text);
  while (absl::ConsumePrefix(&text, "\u00A0") || absl::ConsumeSuffix(&text, "\u00A0")) {
    text = absl::StripAsciiWhitespace(text);
  }
  return text;
}

// Cuts text into rows, undoing quotes in place.
class Splitter {
 public:
  Splitter(std::string& text, char separator)
      : at_(text.data()), end_(at_ + text.size()), separator_(separator) {}

  // The next row that is not blank, less the empty cells at its end. False when there is none.
  bool Next(std::vector<absl::string_view>& cells) {
    cells.clear();
    while (cells.empty() && at_ < end_) {
      line_ = next_line_;
      cells.push_back(Trim(Cell()));
      while (at_ < end_ && AtSeparator()) {
        ++at_;
        cells.push_back(Trim(Cell()));
      }
      if (at_ < end_) PassLineEnd();
      while (!cells.empty() && cells.back().empty()) cells.pop_back();
    }
    return !cells.empty();
  }

  int line() const { return line_; }
  // Whether the row has a quote that does not close at the end of its cell.
  bool broken() const { return broken_; }

 private:
  bool AtSeparator() const { return *at_ == separator_ || (separator_ == ' ' && *at_ == '\t'); }
  bool AtCellEnd() const { return at_ == end_ || AtSeparator() || *at_ == '\n' || *at_ == '\r'; }

  void PassLineEnd() {
    if (*at_++ == '\r' && at_ < end_ && *at_ == '\n') ++at_;
    ++next_line_;
  }

  absl::string_view Cell() {
    while (at_ < end_ && (*at_ == ' ' || (separator_ == ' ' && *at_ == '\t'))) ++at_;
    char* const start = at_;
    if (at_ == end_ || *at_ != '"') {
      while (!AtCellEnd()) ++at_;
      return {start, static_cast<size_t>(at_ - start)};
    }
    char* out = start;
    for (++at_; at_ < end_ && (*at_ != '"' || (at_ + 1 < end_ && at_[1] == '"'));) {
      if (*at_ == '\n' || *at_ == '\r') {
        PassLineEnd();
        *out++ = '\n';
      } else {
        at_ += *at_ == '"' ? 2 : 1;
        *out++ = at_[-1];
      }
    }
    broken_ |= at_ == end_;
    if (at_ < end_) ++at_;
    for (; !AtCellEnd(); ++at_) broken_ |= *at_ != ' ';
    return {start, static_cast<size_t>(out - start)};
  }

  char* at_;
  char* end_;
  const char separator_;
  int line_ = 0;
  int next_line_ = 1;
  bool broken_ = false;
};

std::optional<double> ParseNumber(absl::string_view text) {
  std::string plain;
  if (text.find_first_of(",\xE2") != absl::string_view::npos) {
    text = plain = absl::StrReplaceAll(text, {{",", "."}, {"\u2212", "-"}});
  }
  if (text.size() > 1 && text[1] != '-') absl::ConsumePrefix(&text, "+");
  double value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc() || end != text.end() || !std::isfinite(value)) return std::nullopt;
  return value;
}

// A row that starts so may be data even where it is taken for the header.
bool LooksLikeTime(absl::string_view cell) {
  return !cell.empty() && absl::ascii_isdigit(cell[0]) &&
         cell.find_first_not_of("0123456789:-/.,+ TZAPM") == absl::string_view::npos;
}

struct Layout {
  char separator = ',';
  int header_line = 0;  // 0 without a header.
  int first_line = 0;   // Of the header, or else of the data.
  size_t width = 0;
  std::tuple<int, int, int> merit;
};

// The data begins with the first row that has two numbers, and the header is the widest row above
// it. The right separator gives many rows with numbers, under a header of their width.
Layout TryLayout(std::string sample, char separator) {
  Layout layout{separator};
  Splitter splitter(sample, separator);
  int numeric = 0;
  int fitting = 0;
  int named = 0;  // Full rows of names with one number, as in a table of distances.
  for (std::vector<absl::string_view> cells; splitter.Next(cells);) {
    const int numbers = std::ranges::count_if(cells, IsNumber);
    const bool data = numbers >= 2;
    if (numeric == 0 && !data && cells.size() > layout.width) {
      layout.header_line = layout.first_line = splitter.line();
      layout.width = cells.size();
    }
    if (data && numeric++ == 0 && layout.width < 2) {
      layout.header_line = 0;
      layout.first_line = splitter.line();
    }
    if (data && layout.header_line == 0) layout.width = std::max(layout.width, cells.size());
    if (data && cells.size() <= layout.width) ++fitting;
    if (numbers == 1 && cells.size() > 2 && cells.size() == layout.width) ++named;
  }
  layout.merit = {fitting + (layout.header_line > 0 ? numeric : 0), named, layout.width};
  return layout;
}

Layout GuessLayout(const std::string& text) {
  Layout best;
  for (const char separator : {'\t', ';', '|', ','}) {
    const Layout layout = TryLayout(text.substr(0, kSampleBytes), separator);
    if (layout.merit > best.merit) best = layout;
  }
  // Spaces are common within cells, so they separate only where nothing else does.
  if (std::get<0>(best.merit) + std::get<1>(best.merit) == 0) {
    const Layout layout = TryLayout(text.substr(0, kSampleBytes), ' ');
    if (std::get<0>(layout.merit) > 0 || (best.width < 2 && layout.width > best.width))
      return layout;
  }
  return best;
}

// "Pickup Lat (deg)" and "pickup_lat" both give "pickuplat".
std::string Simplify(absl::string_view name) {
  std::string simple;
  for (const char letter : name.substr(0, name.find_first_of("([", 1))) {
    if (absl::ascii_isalnum(letter) || (letter & 0x80) != 0)
      simple.push_back(absl::ascii_tolower(letter));
  }
  return simple;
}

}  // namespace

Table::Table(std::string text, std::string file_name, Notes& notes)
    : text_(std::make_unique<std::string>(std::move(text))), file_name_(std::move(file_name)) {
  const Layout layout = GuessLayout(*text_);
  if (layout.width > kMostColumns)
    throw BadInput(file_name_, ", line ", layout.first_line, ": has too many columns");
  for (size_t i = 0; i < layout.width; ++i) names_.push_back(absl::StrCat(i + 1));

  std::vector<int> skipped;
  Splitter splitter(*text_, layout.separator);
  for (std::vector<absl::string_view> cells; splitter.Next(cells);) {
    const auto place = [&] { return absl::StrCat(file_name_, ", line ", splitter.line()); };
    if (splitter.broken())
      throw BadInput(place(), ": a quote opens a cell, but does not close at its end");
    if (splitter.line() == layout.header_line) {
      header_ = cells;
      header_line_ = splitter.line();
      for (size_t i = 0; i < std::min(cells.size(), names_.size()); ++i) {
        if (!cells[i].empty()) names_[i] = std::string(cells[i]);
      }
    } else if (splitter.line() < layout.first_line ||
               (cells == header_ && !LooksLikeTime(cells[0]))) {
      skipped.push_back(splitter.line());
    } else if (cells.size() > names_.size()) {
      throw BadInput(place(), ": has ", cells.size(), " cells, but the table has ",
                     Count(names_.size(), "column"),
                     "; put quotes around a cell that holds a separator");
    } else {
      if (cells_.size() > kMostCells) throw BadInput(place(), ": the table is too large");
      cells.resize(names_.size());
      cells_.insert(cells_.end(), cells.begin(), cells.end());
      lines_.push_back(splitter.line());
    }
  }
  if (lines_.empty()) throw BadInput(file_name_, ": has no rows of data");
  if (!skipped.empty()) {
    notes.facts.push_back(absl::StrCat(file_name_, ": skipped ", ListLines(skipped),
                                       " as a title or a repeated header."));
  }
}

Table::Table(std::string file_name, std::vector<std::string> names,
             const std::vector<std::string>& cells, std::vector<int> lines)
    : text_(std::make_unique<std::string>(absl::StrJoin(names, "") + absl::StrJoin(cells, ""))),
      file_name_(std::move(file_name)),
      names_(std::move(names)),
      header_(names_.size()),
      cells_(cells.size()),
      lines_(std::move(lines)) {
  size_t at = 0;
  const auto next = [&](const std::string& cell) {
    return Trim({text_->data() + std::exchange(at, at + cell.size()), cell.size()});
  };
  for (size_t i = 0; i < names_.size(); ++i) header_[i] = next(names_[i]);
  for (size_t i = 0; i < cells.size(); ++i) cells_[i] = next(cells[i]);
}

void Table::Keep(const std::vector<bool>& rows) {
  size_t kept = 0;
  for (size_t row = 0; row < rows.size(); ++row) {
    if (!rows[row]) continue;
    for (size_t column = 0; column < names_.size(); ++column)
      cells_[kept * names_.size() + column] = cell(row, column);
    lines_[kept++] = lines_[row];
  }
  lines_.resize(kept);
  cells_.resize(kept * names_.size());
}

void Table::DoubtHeader() {
  if (LooksLikeTime(heading(0))) DemoteHeader();
}

void Table::DemoteHeader() {
  if (header_.empty()) return;
  header_.resize(names_.size());
  cells_.insert(cells_.begin(), header_.begin(), header_.end());
  lines_.insert(lines_.begin(), header_line_);
  header_.clear();
  for (size_t i = 0; i < names_.size(); ++i) names_[i] = absl::StrCat(i + 1);
}

std::optional<int> Table::Find(const std::string& chose, absl::string_view flag,
                               Names usual) const {
  const auto only = [&](const auto& matches) {
    std::optional<int> found;
    for (int column = 0; column < names_.size(); ++column) {
      if (!matches(column) || (found && *found < preferred_)) continue;
      if (found) {
        throw BadInput(
            file_name_, ": column ", *found + 1, " (", Quoted(names_[*found]), ") and column ",
            column + 1, " (", Quoted(names_[column]), ") both fit; ",
            flag.empty() ? "rename one" : absl::StrCat("give the number of one to ", flag));
      }
      found = column;
    }
    return found;
  };
  if (!chose.empty()) {
    if (const auto found = only([&](int column) { return names_[column] == chose; })) return found;
    if (const auto found =
            only([&](int column) { return Simplify(names_[column]) == Simplify(chose); }))
      return found;
    if (int number = 0; absl::SimpleAtoi(chose, &number) && number >= 1 && number <= names_.size())
      return number - 1;
    throw BadInput(flag, ": ", file_name_, " has no column ", Quoted(chose), "; it has ",
                   ListColumns());
  }
  for (const absl::string_view wanted : usual) {
    if (const auto found = only([&](int column) { return Is(column, {wanted}); })) return found;
  }
  return std::nullopt;
}

bool Table::Is(int column, Names names) const {
  const std::string name = Simplify(heading(column));
  return std::ranges::any_of(names, [&](absl::string_view wanted) {
    return absl::ConsumePrefix(&wanted, "*") ? absl::EndsWith(name, wanted) : name == wanted;
  });
}

bool Table::Has(Names names) const {
  for (int column = 0; column < column_count(); ++column) {
    if (Is(column, names)) return true;
  }
  return false;
}

bool Table::HasAll(const std::vector<std::string>& names) const {
  return !names.empty() &&
         std::ranges::all_of(names, [&](const std::string& name) { return Has({Simplify(name)}); });
}

void Table::Lacks(absl::string_view what, absl::string_view flag) const {
  throw BadInput(file_name_, ": found no ", what, " column among ", ListColumns(), "; ",
                 flag.empty() ? absl::StrCat("call it \"", what, "\"")
                              : absl::StrCat("give its name or number to ", flag));
}

std::string Table::ListColumns() const {
  std::string list;
  for (size_t i = 0; i < names_.size(); ++i) {
    if (i == 30) return list + " and more";
    absl::StrAppend(&list, i > 0 ? ", " : "", Quoted(names_[i]));
  }
  return list;
}

bool Table::IsNumber(int row, int column) const {
  return ParseNumber(cell(row, column)).has_value();
}

bool Table::Missing(int row, int column) const {
  const absl::string_view text = cell(row, column);
  if (text.size() > 4) return false;
  return std::ranges::any_of(
      std::initializer_list<absl::string_view>{"", "-", "na", "n/a", "#n/a", "nan", "null", "none",
                                               "\\n"},
      [&](absl::string_view mark) { return absl::EqualsIgnoreCase(text, mark); });
}

std::optional<double> Table::Number(int row, int column) const {
  const std::optional<double> value = ParseNumber(cell(row, column));
  if (!value && !Missing(row, column)) Refuse(row, column, "is not a number");
  return value;
}

void Table::WarnOfThousands(int column, absl::string_view marks, Notes& notes) const {
  std::optional<int> doubtful;
  for (int row = 0; row < row_count(); ++row) {
    if (cell(row, column).find_first_of(marks) == absl::string_view::npos) continue;
    if (!MayBeThousands(cell(row, column), marks)) return;
    if (!doubtful) doubtful = row;
  }
  if (!doubtful) return;
  notes.warnings.push_back(
      absl::StrCat(file_name_, ", line ", line(*doubtful), ", column ", Quoted(name(column)),
                   ": read ", Quoted(cell(*doubtful, column)),
                   " as a decimal; write numbers without a thousands separator"));
}

void Table::Refuse(int row, int column, absl::string_view complaint) const {
  throw BadInput(file_name_, ", line ", line(row), ", column ", Quoted(name(column)), ": ",
                 Quoted(cell(row, column)), " ", complaint);
}

bool MayBeThousands(absl::string_view number, absl::string_view marks) {
  absl::ConsumePrefix(&number, "-");
  const size_t mark = number.find_first_of(marks);
  return mark <= 3 && mark + 4 == number.size() && number[0] != '0';
}

bool IsNumber(absl::string_view text) { return ParseNumber(text).has_value(); }

}  // namespace relocus::io
