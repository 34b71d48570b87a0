#pragma once

#include <memory>

#include "server/call_record.h"

namespace spdlog {
class logger;  // NOLINT(readability-identifier-naming): the library's name.
}

namespace relocus::server {

// A line of JSON on stderr for each call, and a line of text for each of gRPC's own remarks. It
// never blocks: if stderr does, the oldest lines give way, and are counted. Thread-safe, and one to
// a process.
class RequestLog {
 public:
  RequestLog();
  ~RequestLog();

  void Write(const CallRecord& call) const;
  size_t lost_lines() const;

 private:
  std::shared_ptr<spdlog::logger> logger_;
};

}  // namespace relocus::server
