#pragma once

#include <functional>
#include <memory>
#include <string>

#include "server/call_record.h"
#include "server/job_pool.h"

namespace relocus::server {

struct Gauges {
  PoolLoad load;
  int64_t budget_bytes = 0;
  size_t lost_log_lines = 0;
};

// Prometheus metrics over HTTP, at /metrics. Thread-safe.
class Metrics {
 public:
  // Throws std::runtime_error if it cannot listen on this HOST:PORT.
  Metrics(const std::string& address, std::function<Gauges()> read_gauges);
  ~Metrics();

  int port() const;
  void Count(const CallRecord& call);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace relocus::server
