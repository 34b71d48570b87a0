// How the user knows the rows of a table: by the lines of a file, or by the index of a data frame,
// whose rows count as the lines from 1.
#pragma once

#include <memory>
#include <string>
#include <vector>

namespace relocus::io {

// Cheap to copy.
class RowNames {
 public:
  RowNames() = default;
  // `text` says that the labels are no numbers, and go in quotes.
  RowNames(std::vector<std::string> labels, bool text)
      : labels_(std::make_shared<std::vector<std::string>>(std::move(labels))), text_(text) {}

  bool indexed() const { return labels_ != nullptr; }
  // These two need an index.
  const std::vector<std::string>& labels() const { return *labels_; }
  bool CountsFromZero() const;

  // "line 4", or `index "a"`.
  std::string One(int line) const { return List({line}); }
  // "lines 4, 9, 12, 40, 41 and 17 more".
  std::string List(const std::vector<int>& lines) const;

 private:
  std::shared_ptr<const std::vector<std::string>> labels_;
  bool text_ = false;
};

}  // namespace relocus::io
