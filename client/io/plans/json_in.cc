#include <algorithm>
#include <nlohmann/json.hpp>
#include <span>

#include "absl/strings/str_replace.h"
#include "client/io/plans/json.h"
#include "client/io/plans/long_lists.h"
#include "client/io/table/bad_input.h"
#include "client/io/table/text.h"
#include "google/protobuf/util/json_util.h"

namespace relocus::io {
namespace {

namespace pb = google::protobuf;
using Json = nlohmann::json;

// As the server would say, if the request could be sent.
constexpr char kCode[] = "INVALID_ARGUMENT: ";

// A field that holds a list, and the way to its message: each a field, and an index or -1.
struct ListPath {
  std::vector<std::pair<const pb::FieldDescriptor*, int>> parents;
  const pb::FieldDescriptor* field = nullptr;
};

// Follows the text through the fields of a message, and stops at the first that does not fit.
class ShapeCheck final : public Json::json_sax_t {
 public:
  // It notes the paths of the `wanted` lists, which are counted from 0 in the order of the text.
  explicit ShapeCheck(const pb::Descriptor* root, std::vector<int64_t> wanted = {})
      : root_(root), wanted_(std::move(wanted)) {}

  const std::string& fault() const { return fault_; }
  const std::vector<ListPath>& paths() const { return paths_; }

  bool null() override { return Enter() && (!frames_.back().list || Fail("is null")); }
  bool boolean(bool /*value*/) override { return Scalar(); }
  bool number_integer(number_integer_t /*value*/) override { return Scalar(); }
  bool number_unsigned(number_unsigned_t /*value*/) override { return Scalar(); }
  bool number_float(number_float_t /*value*/, const string_t& /*text*/) override {
    return Scalar();
  }
  bool string(string_t& /*value*/) override { return Scalar(); }
  bool binary(binary_t& /*value*/) override { return Scalar(); }

  bool start_object(size_t /*size*/) override {
    if (frames_.empty()) {
      frames_.push_back({root_});
      return true;
    }
    if (!Enter() || !Listed()) return false;
    if (!TakesObject()) return Fail("must not be an object");
    frames_.push_back({frames_.back().field->message_type()});
    return true;
  }

  bool key(string_t& name) override {
    Frame& frame = frames_.back();
    frame.field = frame.type->FindFieldByName(name);
    if (frame.field == nullptr) frame.field = frame.type->FindFieldByCamelcaseName(name);
    if (frame.field == nullptr) {
      std::string known;
      for (int i = 0; i < frame.type->field_count(); ++i)
        absl::StrAppend(&known, i > 0 ? ", " : "", frame.type->field(i)->name());
      return Fail(absl::StrCat(Quoted(name), " is not a field of ", frame.type->name(),
                               ", which has: ", known));
    }
    if (std::ranges::count(frame.seen, frame.field) > 0) return Fail("is given twice");
    frame.seen.push_back(frame.field);
    return true;
  }

  bool end_object() override {
    frames_.pop_back();
    return true;
  }

  bool start_array(size_t /*size*/) override {
    if (!Enter()) return false;
    Frame& frame = frames_.back();
    if (frame.list) return Fail("is a list inside a list; write one flat list");
    frame.list = true;
    frame.entries = 0;
    if (std::ranges::binary_search(wanted_, lists_++)) NotePath();
    if (frame.field->is_repeated()) return true;
    frame.list = false;
    return Fail("must not be a list");
  }

  bool end_array() override {
    frames_.back().list = false;
    return true;
  }

  bool parse_error(size_t /*position*/, const std::string& token,
                   const Json::exception& error) override {
    constexpr int kOverflow = 406;
    if (error.id == kOverflow) return Enter() && Fail(Quoted(token) + " is too large a number");
    absl::string_view message = error.what();
    message.remove_prefix(std::min(message.find("line "), message.size()));
    if (!frames_.empty()) Enter();
    // Python writes these two bare.
    const bool word = token.ends_with('N') || token.ends_with('I');
    return Fail(absl::StrCat("is not JSON: ", Printable(message.substr(0, 200)),
                             word ? "; write \"Infinity\" in quotes, and no NaN" : ""));
  }

 private:
  struct Frame {
    const pb::Descriptor* type = nullptr;
    const pb::FieldDescriptor* field = nullptr;
    bool list = false;
    int64_t entries = 0;
    std::vector<const pb::FieldDescriptor*> seen;
  };

  void NotePath() {
    ListPath& path = paths_.emplace_back(ListPath{.field = frames_.back().field});
    for (const Frame& frame : std::span(frames_).first(frames_.size() - 1))
      path.parents.emplace_back(frame.field, frame.list ? frame.entries - 1 : -1);
  }

  bool Enter() {
    if (frames_.empty()) return Fail("must hold one JSON object");
    ++frames_.back().entries;
    return true;
  }

  bool Listed() {
    return frames_.back().list || !frames_.back().field->is_repeated() || Fail("must be a list");
  }

  // A duration is written as a string.
  bool TakesObject() const {
    const pb::Descriptor* type = frames_.back().field->message_type();
    return type != nullptr && type->well_known_type() == pb::Descriptor::WELLKNOWNTYPE_UNSPECIFIED;
  }

  bool Scalar() { return Enter() && Listed() && (!TakesObject() || Fail("must be an object")); }

  bool Fail(const std::string& what) {
    for (const Frame& frame : frames_) {
      if (frame.field == nullptr) break;
      absl::StrAppend(&fault_, fault_.empty() ? "" : ".", frame.field->name());
      if (frame.list) absl::StrAppend(&fault_, "[", frame.entries - 1, "]");
    }
    absl::StrAppend(&fault_, fault_.empty() ? "" : ": ", what);
    return false;
  }

  const pb::Descriptor* root_;
  const std::vector<int64_t> wanted_;
  std::vector<Frame> frames_;
  int64_t lists_ = 0;
  std::vector<ListPath> paths_;
  std::string fault_;
};

// Both parsers take about a microsecond for a number, so the long lists of them go past those.
// False if there are none, or anything is amiss: the slow way then says what.
bool ParseQuickly(const std::string& text, pb::Message& message) {
  const LongLists lists = FindLongLists(text);
  if (lists.bodies.empty()) return false;
  ShapeCheck check(message.GetDescriptor(), lists.ordinals);
  if (!Json::sax_parse(lists.rest, &check) ||
      !pb::util::JsonStringToMessage(lists.rest, &message).ok())
    return false;
  for (size_t i = 0; i < lists.bodies.size(); ++i) {
    pb::Message* owner = &message;
    for (const auto& [field, index] : check.paths().at(i).parents) {
      const pb::Reflection& fields = *owner->GetReflection();
      owner = index < 0 ? fields.MutableMessage(owner, field)
                        : fields.MutableRepeatedMessage(owner, field, index);
    }
    if (!AppendNumbers(lists.bodies[i], check.paths()[i].field, *owner)) return false;
  }
  return true;
}

}  // namespace

void ParseJson(const std::string& text, const std::string& file_name, pb::Message& message) {
  if (ParseQuickly(text, message)) return;
  ShapeCheck check(message.GetDescriptor());
  if (!Json::sax_parse(text, &check)) throw BadInput(kCode, file_name, ": ", check.fault());
  const pb::util::Status status = pb::util::JsonStringToMessage(text, &message);
  if (status.ok()) return;
  std::string why = absl::StrReplaceAll(status.message().as_string().substr(0, 300),
                                        {{"TYPE_", ""}, {"type.googleapis.com/", ""}});
  // Protobuf puts the path of the field in parentheses.
  if (const size_t end = why.find(')'); why.starts_with('(') && end != std::string::npos)
    why = why.erase(end, 1).substr(1);
  throw BadInput(kCode, file_name, ": ", Printable(why));
}

std::vector<std::string> ParseTexts(const std::string& text, const std::string& file_name,
                                    const std::string& key) {
  const auto json = nlohmann::json::parse(text, nullptr, /*allow_exceptions=*/false);
  if (!json.is_object() || TopLevelKeys(text) != std::vector{key} || !json[key].is_array() ||
      !std::ranges::all_of(json[key], [](const auto& entry) { return entry.is_string(); }))
    throw BadInput(file_name, ": must hold a list of texts called ", key, ", and nothing else");
  return json[key].get<std::vector<std::string>>();
}

std::vector<std::string> TopLevelKeys(const std::string& text) {
  std::vector<std::string> keys;
  const auto note = [&](int depth, Json::parse_event_t event, const Json& value) {
    if (depth == 1 && event == Json::parse_event_t::key) keys.push_back(value);
    return depth == 0;
  };
  const Json emptied = Json::parse(text, note, /*allow_exceptions=*/false);
  return keys;
}

}  // namespace relocus::io
