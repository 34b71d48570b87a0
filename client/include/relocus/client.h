// The C++ client of a Relocus server.
//
//   relocus::Client client("127.0.0.1:50051");
//   absl::StatusOr<relocus::v1::SolveResponse> response = client.Solve(request);
#pragma once

#include <functional>
#include <memory>
#include <stop_token>
#include <string>
#include <vector>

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
  // Names the call in the server's log: one word of printable ASCII. Empty: the server picks one.
  std::string request_id = {};
};

struct ClientOptions {
  // HOST:PORT or any gRPC target each. A call goes to the one with the fewest calls under way, and
  // the addresses of a DNS name take turns.
  std::vector<std::string> addresses;

  bool tls = false;
  std::string ca_pem = {};           // The authorities to trust. Empty: the system's.
  std::string certificate_pem = {};  // These two are for mutual TLS.
  std::string key_pem = {};
  std::string server_name = {};  // The name in the server's certificate, if not that of its host.

  // A bearer token. Without TLS it is sent only within this machine, unless that is allowed.
  std::string token = {};
  bool allow_cleartext_token = false;

  // A call that finds a replica full or down, or loses it midway, starts again on the next. When
  // all have failed it backs off and goes round again, until the waits add up to this.
  absl::Duration retry_for = absl::Seconds(5);
};

// Calls block, and errors carry the server's code and message. An instance with no plan is not an
// error: see SolveResponse.outcome. Thread-safe, and cheap to copy; copies share the connection.
class Client {
 public:
  // Connects on the first call. INVALID_ARGUMENT for options that cannot work.
  static absl::StatusOr<Client> Connect(const ClientOptions& options);

  // For one HOST:PORT or gRPC target, without encryption or retries.
  explicit Client(const std::string& address);
  // For other credentials or settings. Raise the channel's 4 MiB limit on received messages.
  explicit Client(std::shared_ptr<grpc::Channel> channel);

  absl::StatusOr<v1::SolveResponse> Solve(const v1::SolveRequest& request,
                                          const CallOptions& options = {}) const;
  absl::StatusOr<v1::EvaluateResponse> Evaluate(const v1::EvaluateRequest& request,
                                                const CallOptions& options = {}) const;
  absl::StatusOr<v1::ListSolversResponse> ListSolvers(const CallOptions& options = {}) const;
  // OK if a server answers that it is serving. It asks each address at most once.
  absl::Status CheckHealth(const CallOptions& options = {}) const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

}  // namespace relocus
