// The C++ client of a Relocus server.
//
//   relocus::Client client("127.0.0.1:50051");
//   absl::StatusOr<relocus::v1::SolveResponse> response = client.Solve(request);
#pragma once

#include <functional>
#include <memory>
#include <stop_token>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "relocus/v1/service.pb.h"

namespace grpc {
class Channel;
}

namespace relocus {

struct CallOptions {
  // The call fails with DEADLINE_EXCEEDED after this. A search stops shortly before, so as to
  // answer with its best plan in time.
  absl::Time deadline = absl::InfiniteFuture();
  // A stop request, from any thread, ends the call with CANCELLED and frees the server's worker.
  std::stop_token cancel;
  // Solve only. Called on the calling thread; the search does not wait for it.
  std::function<void(const v1::Progress&)> on_progress;
};

// Calls block, and errors carry the server's code and message. An instance with no plan is not an
// error: see SolveResponse.outcome. Thread-safe, and cheap to copy; copies share the connection.
class Client {
 public:
  // Connects, without encryption, on the first call. `address` is HOST:PORT or any gRPC target.
  explicit Client(const std::string& address);
  // For other credentials or settings. Raise the channel's 4 MiB limit on received messages.
  explicit Client(std::shared_ptr<grpc::Channel> channel);

  absl::StatusOr<v1::SolveResponse> Solve(const v1::SolveRequest& request,
                                          const CallOptions& options = {}) const;
  absl::StatusOr<v1::EvaluateResponse> Evaluate(const v1::EvaluateRequest& request,
                                                const CallOptions& options = {}) const;
  absl::StatusOr<v1::ListSolversResponse> ListSolvers(const CallOptions& options = {}) const;
  // OK if the server answers that it is serving.
  absl::Status CheckHealth(const CallOptions& options = {}) const;

 private:
  std::shared_ptr<grpc::Channel> channel_;
};

}  // namespace relocus
