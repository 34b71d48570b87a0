// libosmium decodes the blocks. Its Reader is not used, since that takes no gzipped PBF, takes a
// damaged length for the end of the file, and runs curl for a name that looks like a URL.
#include <algorithm>
#include <osmium/io/detail/pbf_decoder.hpp>
#include <protozero/pbf_reader.hpp>
#include <string>

#include "absl/strings/match.h"
#include "client/io/roads/osm_file.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

namespace pbf = osmium::io::detail;

OsmLocation LocationOf(osmium::Location location) { return {location.y(), location.x()}; }

class PbfReader {
 public:
  PbfReader(ByteStream& stream, OsmVisitor& visitor) : stream_(stream), visitor_(visitor) {}

  void Run() {
    try {
      while (NextBlock()) Decode();
    } catch (const protozero::exception&) {
      Damaged();
    } catch (const osmium::io_error& error) {
      if (absl::StrContains(error.what(), "not supported"))
        throw BadInput(stream_.file_name(),
                       ": is a kind of PBF that cannot be read: ", Quoted(error.what()),
                       "; write it again with osmium cat");
      Damaged();
    } catch (const std::logic_error&) {
      Damaged();
    }
  }

 private:
  [[noreturn]] void Damaged() const {
    throw BadInput(stream_.file_name(), ": is damaged in block ", block_, "; fetch it again");
  }
  [[noreturn]] void CutShort() const {
    throw BadInput(stream_.file_name(), ": is cut short in block ", block_, "; fetch it again");
  }

  void Take(int64_t count, int64_t most) {
    if (count <= 0 || count > most) Damaged();
    bytes_.clear();
    if (!stream_.Read(count, bytes_)) CutShort();
  }

  // A block is the length of a header, that header with a type and a length, and the blob.
  bool NextBlock() {
    ++block_;
    bytes_.clear();
    if (!stream_.Read(4, bytes_)) {
      if (!bytes_.empty()) CutShort();
      return false;
    }
    int64_t size = 0;
    for (const unsigned char byte : bytes_) size = size << 8 | byte;
    Take(size, pbf::max_blob_header_size);
    size = 0;
    type_.clear();
    using protozero::pbf_wire_type, protozero::tag_and_type;
    for (protozero::pbf_reader header(bytes_); header.next();) {
      if (header.tag_and_type() == tag_and_type(1, pbf_wire_type::length_delimited)) {
        type_ = header.get_string();
      } else if (header.tag_and_type() == tag_and_type(3, pbf_wire_type::varint)) {
        size = header.get_int32();
      } else {
        header.skip();
      }
    }
    Take(size, pbf::max_uncompressed_blob_size);
    return true;
  }

  void Decode() {
    const protozero::data_view data = pbf::decode_blob(bytes_, unpacked_);
    CheckPacking(stream_.file_name(), total_ += data.size(), stream_.packed());
    if (type_ == "OSMHeader") return VisitHeader(pbf::decode_header_block(data));
    if (type_ != "OSMData") Damaged();
    VisitBlock(data, osmium::osm_entity_bits::node | osmium::osm_entity_bits::way);
    try {
      VisitBlock(data, osmium::osm_entity_bits::relation);
    } catch (const std::bad_alloc&) {
      throw;
    } catch (const std::exception&) {
      visitor_.DamagedRelation();
    }
  }

  void VisitBlock(protozero::data_view data, osmium::osm_entity_bits::type kinds) {
    osmium::memory::Buffer buffer =
        pbf::PBFPrimitiveBlockDecoder(data, kinds, osmium::io::read_meta::yes)();
    while (buffer.has_nested_buffers()) VisitObjects(*buffer.get_last_nested());
    VisitObjects(buffer);
  }

  void VisitHeader(const osmium::io::Header& header) {
    if (header.has_multiple_object_versions()) throw BadInput(stream_.file_name(), ": ", kHistory);
    for (const osmium::Box& box : header.boxes()) {
      if (box.valid())
        visitor_.Bounds({LocationOf(box.bottom_left()).spot(), LocationOf(box.top_right()).spot()});
    }
  }

  void VisitObjects(const osmium::memory::Buffer& buffer) {
    for (const osmium::OSMObject& object : buffer.select<osmium::OSMObject>()) {
      object_.id = object.id();
      object_.version = object.version();
      object_.deleted = object.deleted();
      CopyTags(object.tags());
      if (object.type() == osmium::item_type::node) {
        const osmium::Location location = static_cast<const osmium::Node&>(object).location();
        if (!object_.deleted && !location.valid()) Damaged();
        visitor_.Node(object_, LocationOf(location));
        continue;
      }
      members_.clear();
      if (object.type() == osmium::item_type::relation) {
        for (const auto& member : static_cast<const osmium::Relation&>(object).members()) {
          if (member.type() == osmium::item_type::way) members_.push_back(member.ref());
        }
        visitor_.Relation(object_, members_);
        continue;
      }
      for (const osmium::NodeRef& node : static_cast<const osmium::Way&>(object).nodes()) {
        members_.push_back(node.ref());
        if (node.location().valid()) visitor_.Node({node.ref()}, LocationOf(node.location()));
      }
      visitor_.Way(object_, members_);
    }
  }

  // The list's own iterator would run off its end if a key or a value held a zero byte.
  void CopyTags(const osmium::TagList& tags) {
    absl::string_view rest(reinterpret_cast<const char*>(tags.data()), tags.byte_size());
    rest.remove_prefix(sizeof(osmium::TagList));
    const auto next = [&] {
      const size_t end = rest.find('\0');
      if (end == absl::string_view::npos) Damaged();
      return std::exchange(rest, rest.substr(end + 1)).substr(0, end);
    };
    object_.tags.pairs.clear();
    while (!rest.empty()) {
      const absl::string_view key = next();
      object_.tags.pairs.emplace_back(key, next());
    }
  }

  ByteStream& stream_;
  OsmVisitor& visitor_;
  int64_t block_ = 0;  // From 1.
  size_t total_ = 0;   // Of the blocks so far, unpacked.
  std::string type_;
  std::string bytes_;
  std::string unpacked_;
  OsmObject object_;
  std::vector<int64_t> members_;
};

}  // namespace

void VisitPbf(ByteStream& stream, OsmVisitor& visitor) { PbfReader(stream, visitor).Run(); }

}  // namespace relocus::io
