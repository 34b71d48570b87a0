// With Expat alone. libosmium's parser keeps what JOSM marks as deleted, passes over Overpass's
// remark that it gave up, and has no line for a bad value.
#include <expat.h>

#include <cmath>
#include <exception>
#include <memory>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "client/io/roads/osm_file.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

constexpr int kPiece = 1 << 18;
// Expat holds an unfinished tag whole, and every element that is open.
constexpr int kMostPiecesInTag = 16;
constexpr int kMostDepth = 16;

class Attributes {
 public:
  explicit Attributes(const XML_Char** list) : list_(list) {}

  // Empty if there is none.
  absl::string_view operator[](absl::string_view name) const {
    for (const XML_Char** at = list_; *at != nullptr; at += 2) {
      if (**at == name[0] && *at == name) return at[1];
    }
    return {};
  }

 private:
  const XML_Char** list_;
};

class XmlReader {
 public:
  XmlReader(ByteStream& stream, OsmVisitor& visitor) : stream_(stream), visitor_(visitor) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), Handler<&XmlReader::Start>, Handler<&XmlReader::End>);
    XML_SetStartDoctypeDeclHandler(parser_.get(), Handler<&XmlReader::Doctype>);
  }

  void Run() {
    std::string piece;
    for (bool more = true; more;) {
      piece.clear();
      more = stream_.Read(kPiece, piece);
      if (++pieces_in_tag_ > kMostPiecesInTag) Refuse("has megabytes without an element");
      if (XML_Parse(parser_.get(), piece.data(), piece.size(), more ? 0 : 1) == XML_STATUS_OK)
        continue;
      if (failure_) std::rethrow_exception(failure_);
      const XML_Error code = XML_GetErrorCode(parser_.get());
      if (code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN ||
          code == XML_ERROR_PARTIAL_CHAR)
        Refuse("is cut short; fetch it again");
      Refuse("is not valid XML: ", XML_ErrorString(code));
    }
  }

 private:
  enum class Kind { kOther, kNode, kWay, kRelation, kRemark };

  // No exception may pass through Expat.
  template <auto kMethod, typename... Arguments>
  static void Handler(void* data, Arguments... arguments) {
    XmlReader& reader = *static_cast<XmlReader*>(data);
    try {
      if (!reader.failure_) (reader.*kMethod)(arguments...);
    } catch (...) {
      reader.failure_ = std::current_exception();
      XML_StopParser(reader.parser_.get(), XML_FALSE);
    }
  }

  template <typename... Parts>
  [[noreturn]] void Refuse(const Parts&... parts) const {
    throw BadInput(stream_.file_name(), ", line ", XML_GetCurrentLineNumber(parser_.get()), ": ",
                   absl::StrCat(parts...));
  }

  [[noreturn]] void RefuseRoot(absl::string_view name) const {
    if (name == "osmChange") throw BadInput(stream_.file_name(), ": ", kChanges);
    if (absl::EqualsIgnoreCase(name, "html"))
      throw BadInput(stream_.file_name(), ": is a web page, not a map; fetch it again");
    throw BadInput(stream_.file_name(), ": is XML of the kind ", Quoted(name),
                   ", not OpenStreetMap's; save its edges as CSV");
  }

  void Doctype(const XML_Char* name, const XML_Char* /*system*/, const XML_Char* /*id*/,
               int has_definitions) {
    if (absl::string_view(name) != "osm") RefuseRoot(name);
    if (has_definitions != 0) Refuse("defines entities, which no OpenStreetMap file does");
  }

  int64_t Id(absl::string_view text) const {
    int64_t id = 0;
    if (!absl::SimpleAtoi(text, &id)) Refuse(Quoted(text), " is not an id");
    return id;
  }

  int32_t Degrees(absl::string_view text, int most) const {
    double value = 0;
    if (!absl::SimpleAtod(text, &value) || !(std::abs(value) <= most))
      Refuse(Quoted(text), " is not a ", most == 90 ? "latitude" : "longitude");
    return std::lround(value * OsmLocation::kPerDegree);
  }

  OsmLocation Location(absl::string_view north, absl::string_view east) const {
    return {Degrees(north, 90), Degrees(east, 180)};
  }

  void Start(const XML_Char* element, const XML_Char** list) {
    const absl::string_view name = element;
    const Attributes attributes(list);
    pieces_in_tag_ = 0;
    if (++depth_ > kMostDepth) Refuse("is nested too deep");
    if (depth_ == 1 && name != "osm") RefuseRoot(name);
    if (depth_ == 2) StartObject(name, attributes);
    if (depth_ != 3 || kind_ == Kind::kOther || kind_ == Kind::kRemark) return;
    if (name == "tag") {
      tags_.emplace_back(attributes["k"], attributes["v"]);
    } else if (kind_ == Kind::kRelation) {
      if (name == "member" && attributes["type"] == "way" &&
          !absl::SimpleAtoi(attributes["ref"], &members_.emplace_back()))
        DropRelation();
    } else if (name == "nd") {
      members_.push_back(Id(attributes["ref"]));
      if (const absl::string_view north = attributes["lat"]; !north.empty())
        visitor_.Node({members_.back()}, Location(north, attributes["lon"]));
    }
  }

  void DropRelation() {
    kind_ = Kind::kOther;
    visitor_.DamagedRelation();
  }

  void StartObject(absl::string_view name, const Attributes& attributes) {
    const Kind before = kind_;
    kind_ = name == "node"       ? Kind::kNode
            : name == "way"      ? Kind::kWay
            : name == "relation" ? Kind::kRelation
            : name == "remark"   ? Kind::kRemark
                                 : Kind::kOther;
    if (name == "action") RefuseRoot("osmChange");  // Overpass's form of one.
    if (name == "bounds")
      visitor_.Bounds({Location(attributes["minlat"], attributes["minlon"]).spot(),
                       Location(attributes["maxlat"], attributes["maxlon"]).spot()});
    if (kind_ == Kind::kRemark)
      XML_SetCharacterDataHandler(parser_.get(), Handler<&XmlReader::Text>);
    if (kind_ == Kind::kOther || kind_ == Kind::kRemark) return;
    const bool relation = kind_ == Kind::kRelation;
    int64_t id = relation ? 0 : Id(attributes["id"]);
    if (relation && !absl::SimpleAtoi(attributes["id"], &id)) return DropRelation();
    uint32_t version = 0;
    if (!absl::SimpleAtoi(attributes["version"], &version)) version = 0;
    const absl::string_view visible = attributes["visible"];
    // Extracts of two dates that were merged have two versions too, but do not say what is visible.
    if (!relation && kind_ == before && id == object_.id && version != object_.version &&
        !visible.empty())
      Refuse(kHistory);
    object_.id = id;
    object_.version = version;
    object_.deleted = visible == "false" || attributes["action"] == "delete";
    if (kind_ == Kind::kNode && !object_.deleted)
      location_ = Location(attributes["lat"], attributes["lon"]);
    tags_.clear();
    members_.clear();
  }

  void Text(const XML_Char* text, int size) {
    if (remark_.size() < 1000) remark_.append(text, size);
  }

  void End(const XML_Char* /*element*/) {
    if (depth_-- != 2 || kind_ == Kind::kOther) return;
    if (kind_ == Kind::kRemark) {
      if (absl::StrContains(remark_, "runtime error"))
        Refuse("is incomplete, since its server gave up: ",
               Quoted(absl::StripAsciiWhitespace(remark_)));
      remark_.clear();
      return XML_SetCharacterDataHandler(parser_.get(), nullptr);
    }
    object_.tags.pairs.assign(tags_.begin(), tags_.end());
    if (kind_ == Kind::kRelation) return visitor_.Relation(object_, members_);
    kind_ == Kind::kNode ? visitor_.Node(object_, location_) : visitor_.Way(object_, members_);
  }

  ByteStream& stream_;
  OsmVisitor& visitor_;
  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_{XML_ParserCreate(nullptr),
                                                                       XML_ParserFree};
  std::exception_ptr failure_;
  int pieces_in_tag_ = 0;
  int depth_ = 0;
  // The rest is of the root's latest child.
  Kind kind_ = Kind::kOther;
  OsmObject object_;
  OsmLocation location_;
  std::vector<std::pair<std::string, std::string>> tags_;
  std::vector<int64_t> members_;
  std::string remark_;
};

}  // namespace

void VisitXml(ByteStream& stream, OsmVisitor& visitor) { XmlReader(stream, visitor).Run(); }

}  // namespace relocus::io
