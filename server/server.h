#pragma once

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "solvers/registry.h"

namespace grpc {
class Channel;
}

namespace relocus::server {

struct ServerOptions {
  std::string listen;  // Empty: reachable in this process only.
  int threads = 0;     // For all jobs together. 0: one per core that the process may use.
  int workers = 0;     // Jobs that run at once. 0: as many as threads, and at least 4.
  int queue = 64;      // Jobs that may wait.
  Registry registry = Registry::BuiltIn();
};

// A running server, with health and reflection. Destroying it refuses new calls, lets running jobs
// answer with their best plan so far, and waits for them.
class Server {
 public:
  static absl::StatusOr<std::unique_ptr<Server>> Start(ServerOptions options);

  virtual ~Server() = default;

  // The port that it listens on, which tells the choice after asking for port 0.
  virtual int port() const = 0;
  // Must not outlive the server.
  virtual std::shared_ptr<grpc::Channel> InProcessChannel() = 0;
};

}  // namespace relocus::server
