#include "server/decode.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "proto/decode_instance.h"
#include "proto/solution_codec.h"
#include "solvers/base/status.h"
#include "solvers/check/validate.h"

namespace relocus::server {
namespace {

namespace pb = google::protobuf;

// Longer limits are cut to this, which keeps the clock's arithmetic in range.
constexpr int64_t kLongestSeconds = int64_t{10} * 365 * 24 * 3600;

// The binary parser keeps fields and enum values that it does not know, which a newer caller may
// have sent. To solve without them would answer another question. Returns the rest of a message
// that begins with the path of `message`.
std::optional<std::string> FindUnknown(const pb::Message& message) {
  const pb::Reflection& reflection = *message.GetReflection();
  if (const pb::UnknownFieldSet& unknown = reflection.GetUnknownFields(message); !unknown.empty()) {
    return absl::StrCat(": has a field, number ", unknown.field(0).number(),
                        ", that this server does not know");
  }
  std::vector<const pb::FieldDescriptor*> fields;
  reflection.ListFields(message, &fields);
  for (const pb::FieldDescriptor* field : fields) {
    if (field->enum_type() != nullptr && !field->is_repeated()) {
      const int value = reflection.GetEnumValue(message, field);
      if (field->enum_type()->FindValueByNumber(value) != nullptr) continue;
      return absl::StrCat(".", field->name(), ": ", value, " is not a value of ",
                          field->enum_type()->name());
    }
    if (field->message_type() == nullptr) continue;
    const bool list = field->is_repeated();
    for (int i = 0; i < (list ? reflection.FieldSize(message, field) : 1); ++i) {
      if (const auto rest = FindUnknown(list ? reflection.GetRepeatedMessage(message, field, i)
                                             : reflection.GetMessage(message, field))) {
        return absl::StrCat(".", field->name(), list ? absl::StrCat("[", i, "]") : "", *rest);
      }
    }
  }
  return std::nullopt;
}

absl::Status CheckKnown(const pb::Message& request) {
  const std::optional<std::string> rest = FindUnknown(request);
  if (!rest) return absl::OkStatus();
  return absl::InvalidArgumentError(rest->starts_with('.') ? rest->substr(1) : "request" + *rest);
}

absl::Status DecodeInstance(const v1::Instance& in, Instance& instance) {
  std::optional<Problem> problem = wire::DecodeProblem(in);
  if (!problem) {
    return absl::InvalidArgumentError(
        "instance.problem: set one problem, such as dynamic_k_median");
  }
  instance.problem = std::move(*problem);
  instance.space = wire::DecodeSpace(in.space());
  instance.steps = wire::DecodeSteps(in);

  return Validate(instance);
}

absl::Status DecodeOptions(const v1::SolveOptions& in, Clock::time_point arrival, SolveTask& task) {
  task.solver = in.solver();
  task.stream_solutions = in.stream_solutions();
  SolveSettings& settings = task.settings;
  settings.seed = in.seed();
  settings.swap_size = in.swap_size();
  settings.epsilon = in.epsilon();
  if (!(in.epsilon() >= 0 && in.epsilon() <= 1))
    return absl::InvalidArgumentError("options.epsilon: must be from 0 to 1");
  settings.threads = std::min<uint32_t>(in.threads(), INT32_MAX);
  settings.deadline = arrival + kDefaultTimeLimit;
  if (in.has_time_limit()) {
    const int64_t seconds = in.time_limit().seconds();
    const int32_t nanos = in.time_limit().nanos();
    if (seconds < 0 || nanos < 0 || nanos >= 1'000'000'000 || (seconds == 0 && nanos == 0)) {
      return absl::InvalidArgumentError("options.time_limit: must be a duration above zero");
    }
    settings.deadline = arrival + std::chrono::seconds(std::min(seconds, kLongestSeconds)) +
                        std::chrono::nanoseconds(nanos);
  }
  settings.absolute_gap = in.absolute_gap();
  if (!(in.absolute_gap() >= 0 && in.absolute_gap() < kInfinity)) {
    return absl::InvalidArgumentError(absl::StrCat(
        "options.absolute_gap: must be a finite number from 0, but is ", in.absolute_gap()));
  }
  if (in.has_gap()) settings.gap = in.gap();
  if (settings.gap >= 0 && settings.gap <= 1) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("options.gap: must be a fraction from 0 to 1, but is ", settings.gap));
}

}  // namespace

absl::StatusOr<SolveTask> Decode(const v1::SolveRequest& request, Clock::time_point arrival) {
  SolveTask task;
  RELOCUS_RETURN_IF_ERROR(CheckKnown(request));
  RELOCUS_RETURN_IF_ERROR(DecodeOptions(request.options(), arrival, task));
  RELOCUS_RETURN_IF_ERROR(DecodeInstance(request.instance(), task.instance));
  if (request.has_hint()) task.settings.hint = wire::DecodeSolution(request.hint());
  return task;
}

absl::StatusOr<EvaluateTask> Decode(const v1::EvaluateRequest& request) {
  EvaluateTask task;
  RELOCUS_RETURN_IF_ERROR(CheckKnown(request));
  RELOCUS_RETURN_IF_ERROR(DecodeInstance(request.instance(), task.instance));
  task.solution = wire::DecodeSolution(request.solution());
  return task;
}

}  // namespace relocus::server
