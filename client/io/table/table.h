#pragma once

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/types/span.h"
#include "client/io/table/bad_input.h"
#include "client/io/table/names.h"
#include "client/io/table/numbers.h"
#include "client/io/table/row_names.h"

namespace relocus::io {

// Empty, or a mark such as NA.
bool IsMissing(absl::string_view text);

// Rows of text under a header, each with the line that it came from. Faults throw BadInput.
class Table {
 public:
  // Patterns for a column's Heading, the likeliest first.
  using Names = std::initializer_list<absl::string_view>;

  // Stands for the index of a data frame where `cell`, `Place` or `Refuse` takes a column.
  static constexpr int kIndex = -1;

  // What a format says of the positions in two of the columns.
  struct Geometry {
    int column = 0;            // The first of them. They win over others of the same name.
    std::string crs;           // Empty if the file names none.
    bool multipoints = false;  // Whether rows of one line are the points of one feature.
  };

  // A CSV file as people save it: separated by commas, semicolons, tabs, bars or spaces, with any
  // line ends, perhaps with a title above the header, blank rows, or no header at all. The
  // `separator` is guessed unless it is given.
  Table(std::string text, std::string file_name, Notes& notes, char separator = 0);
  // From another format. `cells` goes row by row.
  Table(std::string file_name, const std::vector<std::string>& names,
        const std::vector<std::string>& cells = {}, const std::vector<int>& lines = {});
  // Makes room for so many rows of usual cells.
  void Reserve(size_t rows);
  // The cells must not be this table's own.
  void AddRow(absl::Span<const std::string> cells, int line);

  const std::string& file_name() const { return file_name_; }
  int row_count() const { return lines_.size(); }
  // The rows from which columns are guessed.
  int sample_size() const { return std::min(row_count(), 5000); }
  int column_count() const { return names_.size(); }
  int line(int row) const { return lines_[row]; }
  const RowNames& row_names() const { return row_names_; }
  // `line 2`, or `index 1`.
  std::string RowName(int row) const { return row_names_.One(line(row)); }
  // A data frame says what its header, its rows, its numbers and its names are, so none of those is
  // guessed.
  bool is_frame() const { return row_names_.indexed(); }
  // The `numeric` columns held numbers, and not text.
  void SetFrame(RowNames row_names, std::vector<bool> numeric = {});
  // For a copy of the `other` that has so many columns in front.
  void SetFrameLike(const Table& other, int shift);
  // Records that the column gives names, if this is a frame.
  void NoteNaming(int column, Notes& notes) const;
  bool has_header() const { return !header_.empty() || is_frame(); }
  // Makes the header the first row if it begins with a time. Rows with few numbers, such as a
  // time and two names, look like a header otherwise.
  void DoubtHeader();
  void DemoteHeader();
  void Keep(const std::vector<bool>& rows);
  // Leaves these columns, in this order.
  void KeepColumns(const std::vector<int>& columns);
  const std::optional<Geometry>& geometry() const { return geometry_; }
  void set_geometry(Geometry geometry) { geometry_ = std::move(geometry); }
  // Empty where the header has no text.
  absl::string_view heading(int column) const {
    return column < header_.size() ? TextOf(header_[column]) : "";
  }
  // The header's text; without a header, the column's number from 1.
  const std::string& name(int column) const { return names_[column]; }
  // Without quotes or the space around it. Checked, since a column too many would read the next
  // row.
  absl::string_view cell(int row, int column) const {
    if (column == kIndex) return row_names_.labels()[lines_[row] - 1];
    return TextOf(
        absl::MakeConstSpan(cells_).subspan(row * names_.size(), names_.size()).at(column));
  }

  // The column that the user `chose` with `flag`, by name or number. Without a choice, the one
  // `eligible` column that has the first of the `usual` names, if there is one.
  std::optional<int> Find(const std::string& chose, absl::string_view flag, Names usual,
                          absl::FunctionRef<bool(int)> eligible = Any) const;
  // The same, but of several that fit, the first.
  std::optional<int> First(Names usual, absl::FunctionRef<bool(int)> eligible = Any) const;
  bool Is(int column, Names names) const;
  bool Has(Names names) const { return First(names).has_value(); }
  // Whether there are some `names`, and each is that of a column.
  bool HasAll(const std::vector<std::string>& names) const;
  // Throws that the column of `what` is missing, and that `flag` names it.
  [[noreturn]] void Lacks(absl::string_view what, absl::string_view flag) const;

  bool Missing(int row, int column) const { return IsMissing(cell(row, column)); }
  // The first cell that is not missing, or else the last of the sample.
  int FirstFilled(int column) const;
  // Whether the sample has some cell that is not missing, and all of those pass the test.
  bool Holds(int column, absl::FunctionRef<bool(absl::string_view)> test) const;
  bool IsDistinct(int column, int first_row = 0) const;
  // 1, true or yes against 0, false or no. Nothing if the cell is missing.
  std::optional<bool> Truth(int row, int column) const;

  // Nothing if the cell is missing. Whether 1,250 is over a thousand is settled by the decimal
  // mark that is set, or else by the column, or else by the other columns. Failing those it is not.
  std::optional<double> Number(int row, int column) const;
  bool IsNumber(int row, int column) const { return ParseNumeral(cell(row, column)).has_value(); }
  void set_decimal_mark(char mark) { decimal_mark_ = mark; }
  char decimal_mark() const { return decimal_mark_; }
  // The first row whose number may be a thousand times what Number says.
  std::optional<int> Doubtful(int column) const;
  // Tells how Number has read such numbers in these columns, with a warning if that is in doubt.
  void NoteThousands(absl::Span<const int> columns, Notes& notes) const;

  // `"lat"`, or `the index`.
  std::string ColumnName(int column) const;
  // `file, line 2, column "lat"`.
  std::string Place(int row, int column) const;
  // Throws that the cell `complaint`.
  [[noreturn]] void Refuse(int row, int column, absl::string_view complaint) const;
  // The same for the first of the `rows`, if there are any, with the lines of the others.
  void RefuseAll(const std::vector<int>& rows, int column, absl::string_view complaint,
                 absl::string_view advice) const;

 private:
  struct Cell {
    uint32_t at = 0;
    uint32_t size = 0;
  };
  // How the numbers of a column are spelt.
  struct Spelling {
    int numbers = 0;
    int words = 0;
    bool point = false;  // Whether some number shows that this is the decimal mark.
    bool comma = false;
    bool padded = false;          // Whether a doubtful number ends in 0.
    bool whole = false;           // Whether one that is not 0 has no mark,
    bool large = false;           // and one that is 1000 or more.
    std::optional<int> doubtful;  // The first such row.
  };

  static bool Any(int /*column*/) { return true; }
  absl::string_view TextOf(Cell cell) const { return {text_->data() + cell.at, cell.size}; }
  Cell CellOf(absl::string_view own) const;
  Cell Append(absl::string_view text);
  void SetHeader(std::vector<Cell> header, size_t width);
  std::string ListColumns() const;
  const Spelling& SpellingOf(int column) const;
  // The decimal mark that the other numbers of the column suggest for its doubtful ones, or 0.
  char LikelyMark(int column) const;
  void RequireOneUnit(int column) const;
  // 0 if it is not settled.
  char DecimalMark(int column) const;

  std::unique_ptr<std::string> text_;  // On the heap, so that views of cells outlast a move.
  std::string file_name_;
  char separator_ = ',';
  char decimal_mark_ = 0;
  std::vector<std::string> names_;
  std::vector<Cell> header_;
  std::vector<Heading> headings_;
  int header_line_ = 0;
  std::optional<Geometry> geometry_;
  std::vector<Cell> cells_;
  std::vector<int> lines_;
  RowNames row_names_;
  std::vector<bool> numeric_;
  // Found when a number first needs them.
  mutable std::vector<std::optional<Spelling>> spellings_;
  mutable std::optional<char> common_mark_;
  mutable std::vector<bool> has_one_unit_;
};

inline constexpr size_t kMostColumns = 16384;
inline constexpr size_t kMostCells = 300'000'000;

// Without the spaces around it, of either kind.
absl::string_view Trim(absl::string_view text);

}  // namespace relocus::io
