#pragma once

#include <cstdint>
#include <string>

#include "absl/strings/string_view.h"
#include "google/protobuf/descriptor.h"

namespace relocus::server {

inline constexpr size_t kPackedMarkBytes = 6;

// Whether the bytes begin as gzip or deflate does, which no request can. So many of them suffice.
bool IsPacked(absl::string_view bytes);
// How long they are unpacked, counting to just beyond `most`; or -1 if they are damaged. They go to
// `out`, unless that is null.
int64_t Unpack(absl::string_view bytes, int64_t most, std::string* out);

// About the most memory that parsing these bytes as that message takes, without parsing them. Two
// bytes on the wire can stand for an empty message of two hundred.
int64_t ParsedBytes(absl::string_view wire, const google::protobuf::Descriptor* message);

}  // namespace relocus::server
