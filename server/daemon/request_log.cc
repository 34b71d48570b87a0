#include "server/daemon/request_log.h"

#include <spdlog/async.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include <nlohmann/json.hpp>

#include "absl/time/clock.h"

namespace relocus::server {

RequestLog::RequestLog()
    : logger_(spdlog::create_async_nb<spdlog::sinks::stderr_sink_mt>("calls")) {
  logger_->set_pattern("%v");
}

RequestLog::~RequestLog() { spdlog::shutdown(); }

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
  logger_->log(spdlog::level::info,
               spdlog::string_view_t(line.dump(-1, ' ', /*ensure_ascii=*/true,
                                               nlohmann::json::error_handler_t::replace)));
}

}  // namespace relocus::server
