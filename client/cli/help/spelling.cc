#include "client/cli/help/spelling.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"

namespace relocus::cli::help {
namespace {

constexpr int kMostEdits = 2;
// A longer list is no help.
constexpr size_t kMostNames = 4;

using Parts = std::vector<std::string>;

Parts PartsOf(const std::string& name) {
  return absl::StrSplit(absl::AsciiStrToLower(name), absl::ByAnyChar("-_. "), absl::SkipEmpty());
}

// The optimal string alignment (restricted Damerau-Levenshtein) distance, by the Wagner-Fischer
// algorithm: an edit adds, drops or changes a letter, or swaps two neighbours.
int EditDistance(const std::string& a, const std::string& b) {
  std::vector table(a.size() + 1, std::vector<int>(b.size() + 1));
  for (size_t i = 0; i <= a.size(); ++i) {
    for (size_t j = 0; j <= b.size(); ++j) {
      int& edits = table[i][j];
      if (i == 0 || j == 0) {
        edits = i + j;
        continue;
      }
      edits = std::min({table[i - 1][j] + 1, table[i][j - 1] + 1,
                        table[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        edits = std::min(edits, table[i - 2][j - 2] + 1);
    }
  }
  return table.back().back();
}

// Each part begins the name's own: "lat-col" of "latitude-column".
bool Abbreviates(const Parts& word, const Parts& name) {
  return word.size() <= name.size() &&
         std::equal(word.begin(), word.end(), name.begin(),
                    [](const auto& start, const auto& part) { return part.starts_with(start); });
}

}  // namespace

std::vector<std::string> Nearest(const std::string& word, const std::vector<std::string>& names) {
  const Parts parts = PartsOf(word);
  const std::string letters = absl::StrJoin(parts, "");
  if (letters.empty()) return {};
  std::vector<std::string> by_prefix;
  std::vector<std::string> by_edits;
  int fewest = std::min<int>(letters.size() / 3, kMostEdits);
  for (const std::string& name : names) {
    const Parts own_parts = PartsOf(name);
    const std::string own = absl::StrJoin(own_parts, "");
    if (own == letters) return {name};
    if (Abbreviates(parts, own_parts) || own.starts_with(letters) ||
        (own.size() >= 3 && letters.starts_with(own))) {
      by_prefix.push_back(name);
    } else if (letters.size() <= own.size() + kMostEdits) {
      const int edits = EditDistance(letters, own);
      if (edits < fewest) by_edits.clear();
      fewest = std::min(fewest, edits);
      if (edits == fewest) by_edits.push_back(name);
    }
  }
  // Beside a prefix, only a single slip is as likely.
  if (by_prefix.empty() || fewest <= 1)
    by_prefix.insert(by_prefix.end(), by_edits.begin(), by_edits.end());
  if (by_prefix.size() > kMostNames) return {};
  return by_prefix;
}

std::string DidYouMean(const std::string& word, const std::vector<std::string>& names) {
  const std::vector<std::string> near = Nearest(word, names);
  return near.empty() ? "" : absl::StrCat("; did you mean ", Listed(near, "or"), "?");
}

std::string Listed(const std::vector<std::string>& names, const std::string& last) {
  if (names.size() < 2) return absl::StrJoin(names, "");
  return absl::StrCat(absl::StrJoin(names.begin(), names.end() - 1, ", "), " ", last, " ",
                      names.back());
}

}  // namespace relocus::cli::help
