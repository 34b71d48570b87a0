#include "client/io/plans/long_lists.h"

#include <algorithm>
#include <charconv>

#include "absl/strings/ascii.h"
#include "google/protobuf/reflection.h"

namespace relocus::io {
namespace {

namespace pb = google::protobuf;

constexpr size_t kLeastLength = 256;  // In characters.

bool IsSpace(char c) { return c == ' ' || c == '\n' || c == '\r' || c == '\t'; }
bool InList(char c) {
  return absl::ascii_isdigit(c) || IsSpace(c) || c == ',' || c == '.' || c == '-' || c == '+' ||
         c == 'e' || c == 'E';
}

// Of what from_chars takes, JSON refuses 01, .5 and 5. alone.
bool IsJsonNumber(std::string_view number) {
  if (number.starts_with('-')) number.remove_prefix(1);
  if (!absl::ascii_isdigit(number[0]) ||
      (number.size() > 1 && number[0] == '0' && absl::ascii_isdigit(number[1])))
    return false;
  const size_t point = number.find('.');
  return point == std::string_view::npos ||
         (point + 1 < number.size() && absl::ascii_isdigit(number[point + 1]));
}

template <typename Number>
bool Append(std::string_view body, const pb::FieldDescriptor* field, pb::Message& message) {
  const auto list = message.GetReflection()->GetMutableRepeatedFieldRef<Number>(&message, field);
  for (const char *at = body.data(), *end = at + body.size();; ++at) {
    at = std::find_if_not(at, end, IsSpace);
    Number number = 0;
    const auto [past, error] = std::from_chars(at, end, number);
    if (error != std::errc() || !IsJsonNumber({at, past})) return false;
    list.Add(number);
    at = std::find_if_not(past, end, IsSpace);
    if (at == end || *at != ',') return at == end;
  }
}

}  // namespace

LongLists FindLongLists(std::string_view text) {
  LongLists lists;
  size_t copied = 0;
  int64_t ordinal = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '"') {
      for (++at; at < text.size() && text[at] != '"';) at += text[at] == '\\' ? 2 : 1;
    } else if (text[at] == '[') {
      const size_t begin = at + 1;
      const size_t end = std::find_if_not(text.begin() + begin, text.end(), InList) - text.begin();
      if (end - begin >= kLeastLength && end < text.size() && text[end] == ']') {
        lists.bodies.push_back(text.substr(begin, end - begin));
        lists.ordinals.push_back(ordinal);
        lists.rest += text.substr(copied, begin - copied);
        copied = end;
      }
      ++ordinal;
      at = end - 1;
    }
  }
  if (copied > 0) lists.rest += text.substr(copied);
  return lists;
}

bool AppendNumbers(std::string_view body, const pb::FieldDescriptor* field, pb::Message& message) {
  switch (field->cpp_type()) {
    case pb::FieldDescriptor::CPPTYPE_DOUBLE:
      return Append<double>(body, field, message);
    case pb::FieldDescriptor::CPPTYPE_UINT32:
      return Append<uint32_t>(body, field, message);
    case pb::FieldDescriptor::CPPTYPE_INT32:
      return Append<int32_t>(body, field, message);
    default:
      return false;
  }
}

}  // namespace relocus::io
