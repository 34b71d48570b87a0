// The long lists of plain numbers in a JSON text, which are most of a large request.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "google/protobuf/message.h"

namespace relocus::io {

struct LongLists {
  std::vector<std::string_view> bodies;  // Without the brackets. They point into the text.
  std::vector<int64_t> ordinals;         // Among all lists of the text, from 0.
  std::string rest;                      // The text with these lists emptied, if there are any.
};

// Takes any text.
LongLists FindLongLists(std::string_view text);

// False unless the body is valid JSON, and each number is plainly of the repeated field's type.
bool AppendNumbers(std::string_view body, const google::protobuf::FieldDescriptor* field,
                   google::protobuf::Message& message);

}  // namespace relocus::io
