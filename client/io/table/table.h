#pragma once

#include <algorithm>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/types/span.h"
#include "client/io/table/bad_input.h"

namespace relocus::io {

// A CSV file as people save it: separated by commas, semicolons, tabs, bars or spaces, with any
// line ends, perhaps with a title above the header, blank rows, or no header at all. Faults throw
// BadInput.
class Table {
 public:
  // Names of a column, in lower case and without punctuation. One that starts with * is an ending.
  using Names = std::initializer_list<absl::string_view>;

  Table(std::string text, std::string file_name, Notes& notes);
  // From another format. `cells` goes row by row.
  Table(std::string file_name, std::vector<std::string> names,
        const std::vector<std::string>& cells, std::vector<int> lines);

  const std::string& file_name() const { return file_name_; }
  int row_count() const { return lines_.size(); }
  // The rows from which columns are guessed.
  int sample_size() const { return std::min(row_count(), 5000); }
  int column_count() const { return names_.size(); }
  int line(int row) const { return lines_[row]; }
  bool has_header() const { return !header_.empty(); }
  // Makes the header the first row if it begins with a time. Rows with few numbers, such as a
  // time and two names, look like a header otherwise.
  void DoubtHeader();
  void DemoteHeader();
  void Keep(const std::vector<bool>& rows);
  // Lets the first `count` columns win over others of the same name.
  void Prefer(int count) { preferred_ = count; }
  // Empty where the header has no text.
  absl::string_view heading(int column) const {
    return column < header_.size() ? header_[column] : "";
  }
  // The header's text; without a header, the column's number from 1.
  const std::string& name(int column) const { return names_[column]; }
  // Without quotes or the space around it. Checked, since a column too many would read the next
  // row.
  absl::string_view cell(int row, int column) const {
    return absl::MakeConstSpan(cells_).subspan(row * names_.size(), names_.size()).at(column);
  }

  // The column that the user `chose` with `flag`, by name or number. Without a choice, the one that
  // has the first of the `usual` names, in any case and spelling, if there is one.
  std::optional<int> Find(const std::string& chose, absl::string_view flag, Names usual) const;
  bool Is(int column, Names names) const;
  bool Has(Names names) const;
  // Whether there are some `names`, and each is that of a column.
  bool HasAll(const std::vector<std::string>& names) const;
  // Throws that the column of `what` is missing, and that `flag` names it.
  [[noreturn]] void Lacks(absl::string_view what, absl::string_view flag) const;

  // Nothing if the cell is empty, or a mark such as NA. Takes a decimal comma.
  std::optional<double> Number(int row, int column) const;
  bool IsNumber(int row, int column) const;
  bool Missing(int row, int column) const;
  // Warns if one of the `marks` stands in the column's numbers only where it could also separate
  // thousands.
  void WarnOfThousands(int column, absl::string_view marks, Notes& notes) const;
  // Throws that the cell `complaint`.
  [[noreturn]] void Refuse(int row, int column, absl::string_view complaint) const;

 private:
  std::string ListColumns() const;

  std::unique_ptr<std::string> text_;  // The cells point into it.
  std::string file_name_;
  std::vector<std::string> names_;
  std::vector<absl::string_view> header_;
  int header_line_ = 0;
  int preferred_ = 0;
  std::vector<absl::string_view> cells_;
  std::vector<int> lines_;
};

// Whether the first of the `marks` in a number could separate thousands: "1,250" is a thousand and
// more to some, and little over one to others.
bool MayBeThousands(absl::string_view number, absl::string_view marks);

bool IsNumber(absl::string_view text);

}  // namespace relocus::io
