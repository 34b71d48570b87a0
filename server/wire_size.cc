#include "server/wire_size.h"

#include <algorithm>

#include "google/protobuf/io/coded_stream.h"
#include "google/protobuf/io/gzip_stream.h"
#include "google/protobuf/io/zero_copy_stream_impl_lite.h"
#include "google/protobuf/wire_format_lite.h"

namespace relocus::server {
namespace {

namespace pb = google::protobuf;
using Format = pb::internal::WireFormatLite;

constexpr int64_t kMessageBytes = 200;
constexpr int64_t kFieldBytes = 16;  // A number in a list that grows, or an unknown field.
constexpr int64_t kTextBytes = 64;

}  // namespace

bool IsPacked(absl::string_view bytes) {
  if (bytes.size() < kPackedMarkBytes) return false;
  const int start = static_cast<uint8_t>(bytes[0]) << 8 | static_cast<uint8_t>(bytes[1]);
  return start == 0x1F8B || (start >> 8 == 0x78 && start % 31 == 0);
}

int64_t Unpack(absl::string_view bytes, int64_t most, std::string* out) {
  pb::io::ArrayInputStream packed(bytes.data(), bytes.size());
  pb::io::GzipInputStream plain(&packed);
  int64_t length = 0;
  const void* data = nullptr;
  for (int size = 0; length <= most && plain.Next(&data, &size); length += size) {
    if (out != nullptr) out->append(static_cast<const char*>(data), size);
  }
  return length > most || plain.ZlibErrorCode() == Z_STREAM_END ? length : -1;
}

int64_t ParsedBytes(absl::string_view wire, const pb::Descriptor* message) {
  pb::io::CodedInputStream in(reinterpret_cast<const uint8_t*>(wire.data()), wire.size());
  int64_t bytes = message->field_count() > 3 ? kMessageBytes : kMessageBytes / 3;
  for (uint32_t tag = in.ReadTag(); tag != 0; tag = in.ReadTag()) {
    const Format::WireType type = Format::GetTagWireType(tag);
    if (type != Format::WIRETYPE_LENGTH_DELIMITED) {
      const int start = in.CurrentPosition();
      const bool whole = Format::SkipField(&in, tag);
      bytes += type == Format::WIRETYPE_START_GROUP
                   ? kTextBytes * (1 + in.CurrentPosition() - start)
                   : kFieldBytes;
      if (!whole) break;
      continue;
    }
    uint32_t length = 0;
    if (!in.ReadVarint32(&length)) break;
    // The parser takes in what there is of a field that is cut short, before it fails.
    const absl::string_view part = wire.substr(in.CurrentPosition(), length);
    in.Skip(part.size());
    const pb::FieldDescriptor* const field =
        message->FindFieldByNumber(Format::GetTagFieldNumber(tag));
    if (field != nullptr && field->message_type() != nullptr) {
      bytes += ParsedBytes(part, field->message_type());
    } else {
      const bool varints = field != nullptr && field->is_packable() &&
                           field->type() != pb::FieldDescriptor::TYPE_DOUBLE;
      const auto ends_varint = [](char byte) { return (byte & 0x80) == 0; };
      bytes += kTextBytes + (varints ? 6 * std::ranges::count_if(part, ends_varint) : part.size());
    }
  }
  return bytes;
}

}  // namespace relocus::server
