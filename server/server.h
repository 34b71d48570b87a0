#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/call_record.h"
#include "server/job_pool.h"
#include "solvers/registry.h"

namespace grpc {
class Channel;
}

namespace relocus::server {

// docs/operating.md gives the meanings and defaults. A 0 asks for the default.
struct ServerOptions {
  std::string listen;  // Empty: reachable in this process only.
  int threads = 0;
  int workers = 0;
  int queue = 64;
  int64_t memory = 0;
  int64_t max_request = 0;
  Clock::duration max_time_limit = std::chrono::hours(24);
  Clock::duration max_connection_age = std::chrono::minutes(1);
  Clock::duration drain = {};

  std::string certificate_pem;  // Empty: no TLS.
  std::string key_pem;
  std::string client_ca_pem;        // Empty: clients need no certificate.
  std::vector<std::string> tokens;  // None: calls need none.

  std::function<void(const CallRecord&)> on_call;  // On any thread. Must not block.
  Registry registry = Registry::BuiltIn();
};

// What requests may hold together while they arrive.
inline int64_t TransitBytes(const ServerOptions& options) {
  return std::max(options.memory / 4, 2 * options.max_request);
}

// A running server, with health and reflection. Destroying it stops it.
class Server {
 public:
  static absl::StatusOr<std::unique_ptr<Server>> Start(ServerOptions options);

  virtual ~Server() = default;

  // Turns health to NOT_SERVING, refuses new calls, and after the drain has running jobs answer
  // with their best plan so far. Returns when they have.
  virtual void Stop() = 0;

  // With the defaults filled in.
  virtual const ServerOptions& options() const = 0;
  // The port that it listens on, which tells the choice after asking for port 0.
  virtual int port() const = 0;
  virtual PoolLoad load() const = 0;
  // Must not outlive the server.
  virtual std::shared_ptr<grpc::Channel> InProcessChannel() = 0;
};

}  // namespace relocus::server
