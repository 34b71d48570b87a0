// Protobuf's own printer, when it includes zeros, builds the whole document as a tree first. That
// takes a kilobyte per number.
#include <cmath>
#include <nlohmann/json.hpp>

#include "absl/strings/str_cat.h"
#include "client/io/plans/json.h"
#include "client/io/table/text.h"
#include "google/protobuf/util/time_util.h"

namespace relocus::io {
namespace {

namespace pb = google::protobuf;
using Field = pb::FieldDescriptor;

void AppendMessage(const pb::Message& message, std::string& out);

std::string Number(double value) {
  if (std::isfinite(value)) return Exact(value);
  return std::isnan(value) ? "\"NaN\"" : value > 0 ? "\"Infinity\"" : "\"-Infinity\"";
}

// `index` is -1 for a field that is not repeated.
void AppendValue(const pb::Message& message, const Field* field, int index, std::string& out) {
  const pb::Reflection& from = *message.GetReflection();
  const auto get = [&](auto single, auto repeated) {
    return index < 0 ? (from.*single)(message, field) : (from.*repeated)(message, field, index);
  };
  using Get = pb::Reflection;
  switch (field->cpp_type()) {
    case Field::CPPTYPE_INT32:
      return absl::StrAppend(&out, get(&Get::GetInt32, &Get::GetRepeatedInt32));
    case Field::CPPTYPE_UINT32:
      return absl::StrAppend(&out, get(&Get::GetUInt32, &Get::GetRepeatedUInt32));
    case Field::CPPTYPE_INT64:
      return absl::StrAppend(&out, "\"", get(&Get::GetInt64, &Get::GetRepeatedInt64), "\"");
    case Field::CPPTYPE_UINT64:
      return absl::StrAppend(&out, "\"", get(&Get::GetUInt64, &Get::GetRepeatedUInt64), "\"");
    case Field::CPPTYPE_FLOAT:
      return absl::StrAppend(&out, Number(get(&Get::GetFloat, &Get::GetRepeatedFloat)));
    case Field::CPPTYPE_DOUBLE:
      return absl::StrAppend(&out, Number(get(&Get::GetDouble, &Get::GetRepeatedDouble)));
    case Field::CPPTYPE_BOOL:
      return absl::StrAppend(&out, get(&Get::GetBool, &Get::GetRepeatedBool) ? "true" : "false");
    case Field::CPPTYPE_STRING:
      return absl::StrAppend(&out,
                             nlohmann::json(get(&Get::GetString, &Get::GetRepeatedString)).dump());
    case Field::CPPTYPE_ENUM: {
      const int number = get(&Get::GetEnumValue, &Get::GetRepeatedEnumValue);
      const pb::EnumValueDescriptor* known = field->enum_type()->FindValueByNumber(number);
      return known != nullptr ? absl::StrAppend(&out, "\"", known->name(), "\"")
                              : absl::StrAppend(&out, number);
    }
    case Field::CPPTYPE_MESSAGE:
      return AppendMessage(index < 0 ? from.GetMessage(message, field)
                                     : from.GetRepeatedMessage(message, field, index),
                           out);
  }
}

void AppendMessage(const pb::Message& message, std::string& out) {
  if (const auto* duration = pb::DynamicCastToGenerated<pb::Duration>(&message)) {
    return absl::StrAppend(&out, "\"", pb::util::TimeUtil::ToString(*duration), "\"");
  }
  const pb::Reflection& from = *message.GetReflection();
  out += '{';
  for (int i = 0; i < message.GetDescriptor()->field_count(); ++i) {
    const Field* field = message.GetDescriptor()->field(i);
    if (field->has_presence() && !from.HasField(message, field)) continue;
    absl::StrAppend(&out, out.back() == '{' ? "\"" : ",\"", field->name(), "\":");
    if (!field->is_repeated()) {
      AppendValue(message, field, -1, out);
      continue;
    }
    out += '[';
    for (int index = 0; index < from.FieldSize(message, field); ++index) {
      if (index > 0) out += ',';
      AppendValue(message, field, index, out);
    }
    out += ']';
  }
  out += '}';
}

}  // namespace

std::string ToJson(const pb::Message& message) {
  std::string text;
  AppendMessage(message, text);
  text += '\n';
  return text;
}

}  // namespace relocus::io
