#include "client/io/table/row_names.h"

#include "absl/strings/str_cat.h"
#include "client/io/table/text.h"

namespace relocus::io {

bool RowNames::CountsFromZero() const {
  for (size_t row = 0; row < labels_->size(); ++row) {
    if ((*labels_)[row] != absl::StrCat(row)) return false;
  }
  return true;
}

std::string RowNames::List(const std::vector<int>& lines) const {
  const char* const noun = indexed() ? "index " : lines.size() == 1 ? "line " : "lines ";
  return noun + ListFirst(lines.size(), [&](size_t i) {
           if (!indexed()) return absl::StrCat(lines[i]);
           const std::string& label = labels_->at(lines[i] - 1);
           return text_ ? Quoted(label) : label;
         });
}

}  // namespace relocus::io
