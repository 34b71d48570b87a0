// Cuts the text of a CSV file into a Table.
#include <algorithm>
#include <tuple>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "client/io/table/table.h"
#include "client/io/table/text.h"
#include "client/io/table/time_text.h"

namespace relocus::io {
namespace {

// The layout is guessed from this much of the start.
constexpr size_t kSampleBytes = 1 << 16;
constexpr size_t kFewStrays = 10;

using Cells = std::vector<absl::string_view>;

// Cuts text into rows, undoing quotes in place.
class Splitter {
 public:
  Splitter(std::string& text, char separator)
      : at_(text.data()), end_(at_ + text.size()), separator_(separator) {}

  // The next row that is not blank, less the empty cells at its end. False when there is none.
  bool Next(Cells& cells) {
    cells.clear();
    while (cells.empty() && at_ < end_) {
      line_ = next_line_;
      cells.push_back(Trim(Cell()));
      while (at_ < end_ && AtSeparator()) {
        ++at_;
        cells.push_back(Trim(Cell()));
      }
      if (at_ < end_) PassLineEnd();
      written_ = cells.size();
      while (!cells.empty() && cells.back().empty()) cells.pop_back();
    }
    return !cells.empty();
  }

  int line() const { return line_; }
  // The cells of the row, with the empty ones at its end.
  size_t written() const { return written_; }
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
  size_t written_ = 0;
  int line_ = 0;
  int next_line_ = 1;
  bool broken_ = false;
};

bool IsTimeOrNumber(absl::string_view cell) { return IsNumber(cell) || ParseTime(cell); }

bool IsWord(absl::string_view cell) {
  return !cell.empty() && std::ranges::none_of(cell, absl::ascii_isdigit);
}

bool IsName(absl::string_view cell) {
  return cell.empty() || (!absl::ascii_isdigit(cell[0]) && !IsNumber(cell) &&
                          cell.find_first_of("\t;|") == absl::string_view::npos);
}

struct Layout {
  char separator = ',';
  int header_line = 0;  // 0 without a header.
  int first_line = 0;   // Of the header, or else of the data.
  size_t width = 0;
  bool mostly_longer = false;  // Whether most rows are longer than the header.
  int fitting = 0;  // Rows with numbers that fit the width, and once more those under a header.
  int named = 0;    // Full rows of names with a number or a time, as in a table of distances.
  int timed = 0;    // Rows that begin with a number or a time.
  bool regular = false;  // Whether nearly all rows have as many cells as a header of names.

  auto merit() const { return std::tuple(regular, fitting, named, width); }
};

struct Row {
  Cells cells;
  int line = 0;
  int numbers = 0;
  size_t written = 0;

  int words() const { return std::ranges::count_if(cells, IsWord); }
};

// Whether a row with numbers, such as years, has words above two of the next row's numbers.
bool HeadsNumbers(const Row& row, const Row& next) {
  int count = 0;
  for (size_t c = 0; c < std::min(row.cells.size(), next.cells.size()); ++c) {
    const absl::string_view above = row.cells[c];
    if (IsWord(above) && !IsMissing(above) && !IsInfinity(above) && IsNumber(next.cells[c]))
      ++count;
  }
  return count >= 2;
}

// Whether `row` names the columns, and the one `above` only groups of them.
bool IsSubheader(const Row& above, const Row& row, const Row& below) {
  if (row.cells.size() != above.cells.size() || row.words() < row.cells.size() ||
      std::ranges::any_of(row.cells, IsMissing))
    return false;
  const int values = std::ranges::count_if(below.cells, IsTimeOrNumber);
  return row.cells.size() == 2
             ? values == 2
             : values > 0 && std::count(above.cells.begin() + 1, above.cells.end(), "") > 0;
}

// The data begins with the first row that has two numbers, or that fills a header with fewer words
// than that has. The header is the widest row above it, or null. `first` becomes the header, or
// else the first row of data.
const Row* FindHeader(const std::vector<Row>& rows, const Row*& first) {
  const Row* header = nullptr;
  for (const Row& row : rows) {
    const size_t width = header == nullptr ? 0 : header->cells.size();
    if (row.numbers >= 2) {
      if (row.cells.size() > width && &row != &rows.back() && HeadsNumbers(row, (&row)[1]))
        return first = &row;
      // A triangle of distances begins with a row that has just its zero.
      const bool triangle = header != nullptr && header + 1 == &row &&
                            header->cells.back() == "0" && width + 1 == row.cells.size();
      if (triangle) return nullptr;
      if (width >= 2) break;
      first = &row;
      return nullptr;
    }
    if (width > 2 && row.cells.size() == width &&
        row.words() + 1 < header->words() + (row.numbers > 0 ? 1 : 0))
      break;
    if (row.cells.size() > width ||
        (header != nullptr && &row != &rows.back() && IsSubheader(*header, row, (&row)[1])))
      first = header = &row;
  }
  return header;
}

// The right separator gives many rows with numbers, under a header of their width.
Layout TryLayout(std::string sample, char separator) {
  std::vector<Row> rows;
  Splitter splitter(sample, separator);
  for (Cells cells; splitter.Next(cells);)
    rows.push_back({cells, splitter.line(),
                    static_cast<int>(std::ranges::count_if(cells, IsNumber)), splitter.written()});
  const Row* first = nullptr;
  const Row* const header = FindHeader(rows, first);
  if (first == nullptr) return {separator};
  Layout layout = {separator, header == nullptr ? 0 : header->line, first->line,
                   first->cells.size()};
  const absl::Span<const Row> data =
      absl::MakeConstSpan(rows).subspan(first - rows.data() + (header == nullptr ? 0 : 1));
  size_t longer = 0;
  size_t even = 0;
  for (const Row& row : data) {
    if (header == nullptr && row.numbers >= 2)
      layout.width = std::max(layout.width, row.cells.size());
    longer += row.cells.size() > layout.width ? 1 : 0;
    if (row.numbers >= 2)
      layout.fitting += (row.cells.size() <= layout.width ? 1 : 0) + (header == nullptr ? 0 : 1);
    even += header != nullptr && row.written == header->written ? 1 : 0;
    layout.timed += IsTimeOrNumber(row.cells[0]) ? 1 : 0;
    if (row.cells.size() == layout.width && layout.width > 2 && row.numbers < 2 &&
        std::ranges::any_of(row.cells, IsTimeOrNumber))
      ++layout.named;
  }
  layout.regular =
      layout.width > 1 && even > 0.8 * data.size() && std::ranges::all_of(first->cells, IsName);
  layout.mostly_longer = 2 * longer > data.size();
  // A last column may lack a name.
  if (layout.mostly_longer && header != nullptr && header->written == layout.width + 1)
    ++layout.width;
  return layout;
}

Layout GuessLayout(const std::string& text, char known) {
  // A row of a large square table may be longer than the usual sample.
  size_t size = kSampleBytes;
  for (size_t end = 0, lines = 0; lines < 3 && end < text.size(); ++lines)
    size = std::max(size, end = std::min(text.find_first_of("\r\n", end + 2), text.size()));
  const std::string sample = text.substr(0, std::min(size, 16 * kSampleBytes));
  if (known != 0) return TryLayout(sample, known);
  Layout best;
  for (const char separator : {'\t', ';', '|', ','}) {
    if (separator != ',' && !absl::StrContains(sample, separator)) continue;
    const Layout layout = TryLayout(sample, separator);
    if (layout.merit() > best.merit()) best = layout;
  }
  // Spaces are common within cells, so they separate only where nothing else does.
  if (!best.regular && best.fitting + best.named == 0) {
    const Layout layout = TryLayout(sample, ' ');
    if (layout.fitting > 0 ||
        (best.width < 2 && layout.width > 1 && layout.named + layout.timed > 0))
      return layout;
  }
  return best;
}

}  // namespace

Table::Table(std::string text, std::string file_name, Notes& notes, char separator)
    : text_(std::make_unique<std::string>(std::move(text))), file_name_(std::move(file_name)) {
  const Layout layout = GuessLayout(*text_, separator);
  const size_t width = layout.width;
  if (width > kMostColumns)
    throw BadInput(file_name_, ", line ", layout.first_line, ": has too many columns");
  separator_ = layout.separator;
  header_line_ = layout.header_line;
  // A cell takes a byte of the text at least, unless its row is short.
  cells_.reserve(std::min((std::ranges::count(*text_, '\n') + 1) * width, text_->size()));

  std::vector<int> skipped;
  std::vector<int> strays;
  size_t unexplained = 0;  // Rows that are longer than the header with its empty cells.
  size_t header_written = 0;
  Cells header;
  Splitter splitter(*text_, layout.separator);
  for (Cells cells; splitter.Next(cells);) {
    const auto place = [&] { return absl::StrCat(file_name_, ", line ", splitter.line()); };
    if (splitter.broken())
      throw BadInput(place(), ": a quote opens a cell, but does not close at its end");
    if (splitter.line() == layout.header_line) {
      header = cells;
      header_written = splitter.written();
      continue;
    }
    if (splitter.line() < layout.first_line || (cells == header && !IsTimeOrNumber(cells[0]))) {
      skipped.push_back(splitter.line());
      continue;
    }
    if (cells.size() > width) {
      // A separator within a cell pushes the last cell out, in few rows or in all.
      if (splitter.written() > header_written &&
          (IsTimeOrNumber(cells[width]) || ++unexplained > kFewStrays + lines_.size() / 2 ||
           (lines_.empty() && !cells[width].empty() && layout.mostly_longer)))
        throw BadInput(place(), ": has ", cells.size(), " cells, but the table has ",
                       Count(width, "column"),
                       "; put quotes around a cell that holds a separator, or name every column");
      strays.push_back(splitter.line());
    }
    if (cells_.size() > kMostCells) throw BadInput(place(), ": the table is too large");
    for (size_t c = 0; c < width; ++c)
      cells_.push_back(c < cells.size() ? CellOf(cells[c]) : Cell());
    lines_.push_back(splitter.line());
  }
  if (lines_.empty()) throw BadInput(file_name_, ": has no rows of data");
  std::vector<Cell> own(header.size());
  std::ranges::transform(header, own.begin(), [&](absl::string_view name) { return CellOf(name); });
  SetHeader(std::move(own), width);
  if (!skipped.empty()) {
    notes.facts.push_back(absl::StrCat(file_name_, ": skipped ", row_names_.List(skipped),
                                       " as a title or a repeated header."));
  }
  if (!strays.empty()) {
    notes.warnings.push_back(absl::StrCat(
        file_name_, ": cells under no header are not read: ", row_names_.List(strays)));
  }
}

}  // namespace relocus::io
