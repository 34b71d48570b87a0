#include "server/daemon/request_log.h"

#include <grpc/support/log.h>
#include <spdlog/async.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include <nlohmann/json.hpp>

#include "absl/time/clock.h"

namespace relocus::server {
namespace {

constexpr char kName[] = "calls";
constexpr size_t kLongestRemark = 1000;

std::string OneLine(const nlohmann::ordered_json& value) {
  return value.dump(-1, ' ', /*ensure_ascii=*/true, nlohmann::json::error_handler_t::replace);
}

// gRPC's own log would wait for stderr, and quotes callers' headers as they came.
void WriteRemark(gpr_log_func_args* remark) {
  const nlohmann::ordered_json text = std::string_view(remark->message).substr(0, kLongestRemark);
  if (const auto logger = spdlog::get(kName))
    logger->log(spdlog::level::info, spdlog::string_view_t("gRPC: " + OneLine(text)));
}

}  // namespace

RequestLog::RequestLog() : logger_(spdlog::create_async_nb<spdlog::sinks::stderr_sink_mt>(kName)) {
  logger_->set_pattern("%v");
  gpr_set_log_function(WriteRemark);
}

RequestLog::~RequestLog() {
  gpr_set_log_function(nullptr);
  spdlog::shutdown();
}

size_t RequestLog::lost_lines() const { return spdlog::thread_pool()->overrun_counter(); }

void RequestLog::Write(const CallRecord& call) const {
  nlohmann::ordered_json line = {
      {"time", absl::FormatTime("%Y-%m-%dT%H:%M:%E3SZ", absl::Now(), absl::UTCTimeZone())},
      {"id", call.id},
      {"method", call.method},
      {"peer", call.peer},
      {"code", absl::StatusCodeToString(call.status.code())},
      {"seconds", call.seconds},
      {"request_bytes", call.request_bytes}};
  for (const auto& [key, text] : {std::pair("error", std::string(call.status.message())),
                                  {"problem", call.problem},
                                  {"solver", call.solver},
                                  {"outcome", call.outcome}}) {
    if (!text.empty()) line[key] = text;
  }
  if (call.gap) line["gap"] = *call.gap;
  if (call.queued_seconds)
    line.update({{"queued_seconds", *call.queued_seconds},
                 {"estimated_bytes", call.estimated_bytes},
                 {"peak_bytes", call.peak_bytes}});
  logger_->log(spdlog::level::info, spdlog::string_view_t(OneLine(line)));
}

}  // namespace relocus::server
