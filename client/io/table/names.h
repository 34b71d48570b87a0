// Names of places and of columns, which people spell in more than one way.
#pragma once

#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/string_view.h"
#include "client/io/table/bad_input.h"

namespace relocus::io {

// In lower case, without accents, and with ASCII for the signs that have a twin in it.
std::string Plain(absl::string_view text);

// Equal for names that differ only in case, spacing, Unicode form, or a final "." or ".0".
std::string NameKey(absl::string_view name);

// Numbers names in the order in which they first appear. Those with one NameKey are one, unless
// the index is `exact`.
class NameIndex {
 public:
  explicit NameIndex(bool exact = false) : exact_(exact) {}

  int size() const { return names_.size(); }
  // As each was first spelt.
  const std::vector<std::string>& names() const { return names_; }
  const std::string& operator[](int number) const { return names_[number]; }

  int Add(absl::string_view name);
  // -1 if it was not added.
  int Find(absl::string_view name) const;

  bool merged() const { return spellings_.size() > names_.size(); }
  // Says which spellings were taken for one name, if any were.
  void NoteMerged(const std::string& file_name, Notes& notes) const;

 private:
  bool exact_;
  std::vector<std::string> names_;
  absl::flat_hash_map<std::string, int> spellings_;
  absl::flat_hash_map<std::string, int> keys_;
  std::string first_merged_;
};

// The text above a column.
class Heading {
 public:
  explicit Heading(absl::string_view text);

  // Plain, without punctuation or a remark in brackets: "Pickup Lat (deg)" gives "pickuplat".
  const std::string& key() const { return key_; }
  // A pattern is a key, "*ending", "beginning*", "~word", or several of these with | between.
  bool Matches(absl::string_view pattern) const;

 private:
  std::string key_;
  std::string words_;  // With a space before and after each.
};

}  // namespace relocus::io
