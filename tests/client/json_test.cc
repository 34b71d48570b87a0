#include "client/io/plans/json.h"

#include <gmock/gmock.h>

#include <cmath>

#include "absl/strings/str_split.h"
#include "client/io/table/bad_input.h"
#include "relocus/v1/service.pb.h"
#include "tests/support/process.h"

namespace relocus::io {
namespace {

namespace pb = google::protobuf;
using testing::HasSubstr;

std::string Fault(const std::string& text) {
  try {
    v1::SolveRequest request;
    ParseJson(text, "file", request);
    return "";
  } catch (const BadInput& error) {
    return error.what();
  }
}

std::string StepFault(const std::string& fields) {
  return Fault(R"({"instance": {"steps": [{}, {)" + fields + "}]}}");
}

TEST(Json, TakesBothSpellingsAndInfinity) {
  EXPECT_EQ(Fault(R"({"options": {"timeLimit": "1.5s", "stream_solutions": true}, "hint": null})"),
            "");
  EXPECT_EQ(StepFault(R"("distances": [1, "Infinity"])"), "");
}

TEST(Json, WhatIsWrittenReadsBackTheSame) {
  v1::SolveRequest request;
  v1::Step& step = *request.mutable_instance()->add_steps();
  step.set_label("{\"Zoë\"\\\n\x01");
  for (const double length : {0.0, 0.1, 1e-300, 123456789.123456789, 1e21, HUGE_VAL})
    step.add_distances(length);
  request.mutable_instance()->mutable_space()->mutable_vectors()->set_norm(v1::NORM_MANHATTAN);
  request.mutable_instance()->mutable_dynamic_k_supplier();
  request.mutable_hint()->add_steps()->add_assignment(-1);
  request.mutable_options()->set_gap(0);
  request.mutable_options()->set_seed(UINT64_MAX);
  request.mutable_options()->mutable_time_limit()->set_nanos(1500);
  v1::SolveRequest again;
  ParseJson(ToJson(request), "file", again);
  EXPECT_EQ(again.SerializeAsString(), request.SerializeAsString());
  EXPECT_EQ(ToJson(v1::Violation()), R"({"message":"","clients":[],"clients_in_other_steps":"0"})"
                                     "\n");
}

TEST(Json, RefusesWhatProtobufWouldDrop) {
  EXPECT_EQ(StepFault(R"("clients": [1, null, 3])"),
            "INVALID_ARGUMENT: file: instance.steps[1].clients[1]: is null");
  EXPECT_THAT(StepFault(R"("distances": [[1], [2]])"),
              HasSubstr("instance.steps[1].distances[0]: is a list inside a list"));
  EXPECT_THAT(StepFault(R"("sites": [1], "sites": [2])"),
              HasSubstr("instance.steps[1].sites: is given twice"));
}

TEST(Json, NamesTheFieldOrTheLine) {
  EXPECT_THAT(StepFault(R"("demands": [1e999])"),
              HasSubstr("instance.steps[1].demands[0]: \"1e999\" is too large"));
  EXPECT_THAT(StepFault(R"("demands": [1, NaN])"), HasSubstr("instance.steps[1].demands[1]"));
  for (const std::string bad : {"-1", "4294967296", "1.5", "\"x\"", "true"}) {
    EXPECT_THAT(StepFault("\"clients\": [0, " + bad + "]"),
                HasSubstr("instance.steps[1].clients[1]"));
  }
  EXPECT_THAT(StepFault(R"("client": [])"),
              HasSubstr(R"(instance.steps[1]: "client" is not a field of Step)"));
  EXPECT_THAT(Fault(R"({"options": {"time_limit": 10}})"), HasSubstr("options.time_limit"));
  EXPECT_THAT(Fault(R"({"instance": {"min_load": {}, "dynamic_k_median": {}}})"),
              HasSubstr("problem"));
  EXPECT_THAT(Fault("{\n\"options\": {},\n}"), HasSubstr("line 3"));
  EXPECT_THAT(Fault(std::string(100000, '[')), HasSubstr("one JSON object"));
}

void Describe(const pb::FileDescriptor& file, std::vector<std::string>& lines) {
  for (int m = 0; m < file.message_type_count(); ++m) {
    for (int f = 0; f < file.message_type(m)->field_count(); ++f) {
      const pb::FieldDescriptor& field = *file.message_type(m)->field(f);
      const std::string type = field.message_type() != nullptr ? field.message_type()->name()
                               : field.enum_type() != nullptr  ? field.enum_type()->name()
                                                               : field.type_name();
      const char* label = field.is_repeated()            ? "repeated "
                          : field.has_optional_keyword() ? "optional "
                                                         : "";
      lines.push_back(absl::StrCat(field.full_name(), " ", field.number(), " ", label, type));
    }
  }
  for (int e = 0; e < file.enum_type_count(); ++e) {
    for (int v = 0; v < file.enum_type(e)->value_count(); ++v) {
      lines.push_back(absl::StrCat(file.enum_type(e)->value(v)->full_name(), " ",
                                   file.enum_type(e)->value(v)->number()));
    }
  }
  for (int s = 0; s < file.service_count(); ++s) {
    for (int m = 0; m < file.service(s)->method_count(); ++m) {
      const pb::MethodDescriptor& rpc = *file.service(s)->method(m);
      lines.push_back(absl::StrCat(rpc.full_name(), " ", rpc.input_type()->name(),
                                   rpc.server_streaming() ? " stream " : " ",
                                   rpc.output_type()->name()));
    }
  }
}

// contract.txt only ever gains lines.
TEST(Contract, KeepsEveryReleasedNameAndNumberAndListsEveryNewOne) {
  std::vector<std::string> lines;
  for (const pb::Descriptor* type :
       {v1::Instance::descriptor(), v1::Solution::descriptor(), v1::SolveRequest::descriptor()}) {
    Describe(*type->file(), lines);
  }
  const std::vector<std::string> released = absl::StrSplit(
      test::ReadFile(test::SourcePath("tests/stored/contract.txt")), '\n', absl::SkipEmpty());
  for (const std::string& line : released)
    EXPECT_EQ(std::ranges::count(lines, line), 1) << "lost: " << line;
  for (const std::string& line : lines)
    EXPECT_EQ(std::ranges::count(released, line), 1) << "not listed: " << line;
}

}  // namespace
}  // namespace relocus::io
