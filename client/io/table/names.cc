#include "client/io/table/names.h"

#include <utf8proc.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

// Unicode's NFKC_Casefold, and the `more` options of utf8proc.
std::string Folded(absl::string_view text, int more) {
  if (IsAscii(text)) return absl::AsciiStrToLower(text);
  utf8proc_uint8_t* mapped = nullptr;
  const utf8proc_ssize_t size = utf8proc_map(
      reinterpret_cast<const utf8proc_uint8_t*>(text.data()), text.size(), &mapped,
      static_cast<utf8proc_option_t>(UTF8PROC_COMPOSE | UTF8PROC_COMPAT | UTF8PROC_CASEFOLD |
                                     UTF8PROC_IGNORE | UTF8PROC_LUMP | more));
  const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> owner(mapped, std::free);
  return size < 0 ? std::string(text) : std::string(mapped, mapped + size);
}

}  // namespace

std::string Plain(absl::string_view text) { return Folded(text, UTF8PROC_STRIPMARK); }

std::string NameKey(absl::string_view name) {
  std::string key;
  bool spaced = false;
  for (const char letter : Folded(name, 0)) {
    // "1 23" is not "12 3".
    if (spaced && absl::ascii_isdigit(letter) && !key.empty() && absl::ascii_isdigit(key.back()))
      key.push_back(' ');
    spaced = absl::ascii_isspace(letter);
    if (!spaced) key.push_back(letter);
  }
  if (key.ends_with(".0") && key.find_first_not_of("0123456789") == key.size() - 2) key.pop_back();
  if (key.size() > 1 && key.back() == '.') key.pop_back();
  return key;
}

int NameIndex::Add(absl::string_view name) {
  const auto [spelling, fresh] = spellings_.try_emplace(name, size());
  if (!fresh) return spelling->second;
  const int number = exact_ ? size() : keys_.try_emplace(NameKey(name), size()).first->second;
  if (number == size()) {
    names_.emplace_back(name);
  } else if (first_merged_.empty()) {
    first_merged_ = std::string(name);
  }
  return spelling->second = number;
}

int NameIndex::Find(absl::string_view name) const {
  if (const auto found = spellings_.find(name); found != spellings_.end()) return found->second;
  const auto found = keys_.find(NameKey(name));
  return found == keys_.end() ? -1 : found->second;
}

void NameIndex::NoteMerged(const std::string& file_name, Notes& notes) const {
  if (!merged()) return;
  const int more = spellings_.size() - names_.size() - 1;
  notes.facts.push_back(absl::StrCat(
      file_name, ": took ", Quoted(first_merged_), " for ", Quoted(names_[Find(first_merged_)]),
      more > 0 ? ", and likewise " + Count(more, "other spelling") : "",
      "; --exact-names keeps them apart."));
}

Heading::Heading(absl::string_view text) {
  // A word also ends where small letters give way to capitals, or letters to digits.
  std::string parted;
  char last = ' ';
  for (const char letter : text) {
    if ((absl::ascii_islower(last) && absl::ascii_isupper(letter)) ||
        absl::ascii_isdigit(last) != absl::ascii_isdigit(letter))
      parted.push_back(' ');
    parted.push_back(last = letter);
  }
  words_ = " ";
  bool remark = false;
  for (const char letter : Plain(parted)) {
    remark = remark || (!key_.empty() && (letter == '(' || letter == '['));
    const bool in_word = absl::ascii_isalnum(letter) || (letter & 0x80) != 0;
    if (in_word && !remark) key_.push_back(letter);
    words_.push_back(in_word ? letter : ' ');
  }
  words_.push_back(' ');
}

bool Heading::Matches(absl::string_view pattern) const {
  for (absl::string_view one : absl::StrSplit(pattern, '|')) {
    if (absl::ConsumePrefix(&one, "*")   ? absl::EndsWith(key_, one)
        : absl::ConsumeSuffix(&one, "*") ? absl::StartsWith(key_, one)
        : absl::ConsumePrefix(&one, "~") ? absl::StrContains(words_, absl::StrCat(" ", one, " "))
                                         : key_ == one)
      return true;
  }
  return false;
}

}  // namespace relocus::io
