#pragma once

#include <functional>
#include <memory>
#include <string>

#include "server/call_record.h"
#include "server/daemon/http_page.h"
#include "server/job_pool.h"
#include "solvers/registry.h"

namespace relocus::server {

struct Gauges {
  PoolLoad load;
  int64_t budget_bytes = 0;
  size_t lost_log_lines = 0;
};

// Prometheus metrics over HTTP, at /metrics. Every series is there from the start, at 0, for rate()
// sees nothing of the step by which one appears. Thread-safe.
class Metrics {
 public:
  // Throws std::runtime_error if it cannot listen on this HOST:PORT.
  Metrics(const std::string& address, const Registry& solvers, std::function<Gauges()> read_gauges);
  ~Metrics();

  int port() const;
  void Count(const CallRecord& call);

 private:
  class Parts;
  std::unique_ptr<Parts> parts_;
  std::unique_ptr<HttpPage> page_;
};

}  // namespace relocus::server
