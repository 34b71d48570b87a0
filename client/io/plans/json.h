// Messages as JSON, in Protobuf's standard mapping.
#pragma once

#include <string>
#include <vector>

#include "google/protobuf/message.h"

namespace relocus::io {

// Throws BadInput, naming the line or the field. It also refuses what Protobuf's parser would
// quietly drop: null or a list inside a list, and a field that is given twice.
void ParseJson(const std::string& text, const std::string& file_name,
               google::protobuf::Message& message);

// The keys of the outermost object, as far as the text is JSON.
std::vector<std::string> TopLevelKeys(const std::string& text);

// The texts of an object that holds just one list of them, under `key`. Throws BadInput.
std::vector<std::string> ParseTexts(const std::string& text, const std::string& file_name,
                                    const std::string& key);

// With the fields named as in the .proto files, zeros included, and a final newline.
std::string ToJson(const google::protobuf::Message& message);

}  // namespace relocus::io
