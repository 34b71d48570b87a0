#pragma once

#include <cstdint>

#include "absl/strings/string_view.h"
#include "google/protobuf/descriptor.h"

namespace relocus::server {

// About the most memory that parsing these bytes as that message takes, without parsing them. Two
// bytes on the wire can stand for an empty message of two hundred.
int64_t ParsedBytes(absl::string_view wire, const google::protobuf::Descriptor* message);

}  // namespace relocus::server
