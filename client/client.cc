#include "relocus/client.h"

#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/grpcpp.h>

#include <future>
#include <limits>
#include <optional>
#include <thread>
#include <utility>

#include "absl/strings/match.h"
#include "absl/synchronization/mutex.h"
#include "client/replicas.h"
#include "google/protobuf/wrappers.pb.h"
#include "proto/conventions.h"
#include "relocus/v1/service.grpc.pb.h"

namespace relocus {
namespace {

using Stub = v1::SolverService::Stub;
using Channel = std::shared_ptr<grpc::Channel>;

// A search is silent, and so is a server that is frozen or has vanished. Pings tell them apart.
struct Vigil {
  int ping_after_ms;  // Servers allow one in five seconds.
  int answer_within_ms;
};
constexpr Vigil kWithRetries = {6'000, 3'000};
constexpr Vigil kWithoutRetries = {30'000, 20'000};

// gRPC reads from its connections only while some thread waits in it. This one does, so that the
// answer to a ping is seen while the caller's progress handler takes its time.
class Listener {
 public:
  ~Listener() { queue_.Shutdown(); }

 private:
  grpc::CompletionQueue queue_;
  std::jthread thread_{[this] {
    void* tag = nullptr;
    bool ok = false;
    queue_.Next(&tag, &ok);
  }};
};

Channel Open(const std::string& address, const ClientOptions& options, const Vigil& vigil) {
  // Debian's Abseil looks for lock cycles even in release builds, and aborts on gRPC's own locks.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(-1);
  arguments.SetLoadBalancingPolicyName("round_robin");
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 1000);
  arguments.SetInt(GRPC_ARG_DNS_MIN_TIME_BETWEEN_RESOLUTIONS_MS, 1000);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, vigil.ping_after_ms);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, vigil.answer_within_ms);
  // Despite its name, this is how long a new connection may take.
  arguments.SetInt(GRPC_ARG_MIN_RECONNECT_BACKOFF_MS, vigil.answer_within_ms);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  // A proxy from the environment would reach its own loopback, not ours.
  if (wire::IsLocal(address)) arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  if (!options.server_name.empty()) arguments.SetSslTargetNameOverride(options.server_name);
  return grpc::CreateCustomChannel(
      address,
      options.tls ? grpc::SslCredentials({options.ca_pem, options.key_pem, options.certificate_pem})
                  : grpc::InsecureChannelCredentials(),
      arguments);
}

// The server marks its own answers. Any other failure is one of the connection or of a proxy.
Attempt Judge(const grpc::Status& given, const grpc::ClientContext& context, bool cancelled) {
  absl::Status status(static_cast<absl::StatusCode>(given.error_code()), given.error_message());
  const auto& trailers = context.GetServerTrailingMetadata();
  if (absl::IsResourceExhausted(status)) {
    const auto pushback = trailers.find(wire::kPushback);
    const bool hopeless = (pushback != trailers.end() && pushback->second.starts_with("-")) ||
                          absl::StrContains(status.message(), "larger than max");
    return {status, !hopeless};
  }
  const bool broke =
      !cancelled && !trailers.contains(wire::kRequestId) &&
      (absl::IsCancelled(status) || absl::IsInternal(status) || absl::IsUnknown(status));
  if (broke) status = absl::UnavailableError("the connection broke: " + given.error_message());
  return {status, absl::IsUnavailable(status)};
}

// A search that is retried starts afresh. This keeps the caller's progress from going back.
class Ratchet {
 public:
  bool Admits(v1::Progress& progress) {
    progress.set_lower_bound(bound_ = std::max(bound_, progress.lower_bound()));
    if (!progress.has_objective()) return objective_ == std::numeric_limits<double>::infinity();
    if (progress.objective() > objective_) return false;
    objective_ = progress.objective();
    progress.set_gap(std::min(
        progress.gap(), objective_ > 0 ? std::max((objective_ - bound_) / objective_, 0.0) : 0));
    return true;
  }

 private:
  double objective_ = std::numeric_limits<double>::infinity();
  double bound_ = 0;
};

absl::Status Check(const ClientOptions& options) {
  if (options.addresses.empty() || std::ranges::count(options.addresses, "") > 0)
    return absl::InvalidArgumentError("addresses: needs at least one, and none may be empty");
  if (!options.tls &&
      !(options.ca_pem + options.certificate_pem + options.key_pem + options.server_name).empty())
    return absl::InvalidArgumentError("tls: must be set for certificates to be used");
  if (options.certificate_pem.empty() != options.key_pem.empty())
    return absl::InvalidArgumentError("a client's certificate and key go together");
  if (options.token.empty()) return absl::OkStatus();
  if (!wire::IsHeaderWord(options.token))
    return absl::InvalidArgumentError("token: must be one word of printable ASCII");
  if (options.tls || options.allow_cleartext_token ||
      std::ranges::all_of(options.addresses, wire::IsLocal))
    return absl::OkStatus();
  return absl::InvalidArgumentError(
      "token: would leave this machine unencrypted; use TLS, or allow a cleartext token");
}

}  // namespace

struct Client::State {
  State(std::vector<Channel> opened, std::string secret, absl::Duration patience)
      : channels(std::move(opened)),
        token(std::move(secret)),
        retry_for(patience),
        replicas(channels.size()) {}

  absl::Status Call(const CallOptions& options, absl::Duration patience,
                    absl::FunctionRef<grpc::Status(const Channel&, grpc::ClientContext*)> call) {
    if (!options.request_id.empty() && !wire::IsHeaderWord(options.request_id))
      return absl::InvalidArgumentError("request_id: must be one word of printable ASCII");
    return replicas.Call(patience, options.deadline, options.cancel, [&](size_t replica) {
      grpc::ClientContext context;
      if (options.deadline != absl::InfiniteFuture())
        context.set_deadline(absl::ToChronoTime(std::max(options.deadline, absl::UnixEpoch())));
      if (!token.empty())
        context.AddMetadata(wire::kAuthorization, std::string(wire::kBearer) + token);
      if (!options.request_id.empty()) context.AddMetadata(wire::kRequestId, options.request_id);
      const std::stop_callback on_cancel(options.cancel, [&] { context.TryCancel(); });
      const grpc::Status status = call(channels[replica], &context);
      return Judge(status, context, options.cancel.stop_requested());
    });
  }

  template <typename Request, typename Response>
  absl::StatusOr<Response> Unary(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&,
                                                              Response*),
                                 const Request& request, const CallOptions& options) {
    Response response;
    absl::Status status =
        Call(options, retry_for, [&](const Channel& channel, grpc::ClientContext* context) {
          return (Stub(channel).*method)(context, request, &response);
        });
    if (!status.ok()) return status;
    return response;
  }

  const std::vector<Channel> channels;
  const std::string token;
  const absl::Duration retry_for;
  Replicas replicas;
};

Client::Client(const std::string& address) : Client(Open(address, {}, kWithoutRetries)) {}

Client::Client(std::shared_ptr<grpc::Channel> channel)
    : state_(std::make_shared<State>(std::vector{std::move(channel)}, "", absl::ZeroDuration())) {}

absl::StatusOr<Client> Client::Connect(const ClientOptions& options) {
  if (absl::Status status = Check(options); !status.ok()) return status;
  std::vector<Channel> channels(options.addresses.size());
  std::ranges::transform(options.addresses, channels.begin(), [&](const std::string& address) {
    return Open(address, options, kWithRetries);
  });
  Client client(channels[0]);
  client.state_ = std::make_shared<State>(std::move(channels), options.token, options.retry_for);
  return client;
}

absl::StatusOr<v1::SolveResponse> Client::Solve(const v1::SolveRequest& request,
                                                const CallOptions& options) const {
  if (!options.on_progress) return state_->Unary(&Stub::Solve, request, options);
  std::optional<v1::SolveResponse> result;
  Ratchet ratchet;
  const Listener listener;
  absl::Status status = state_->Call(
      options, state_->retry_for, [&](const Channel& channel, grpc::ClientContext* context) {
        Stub stub(channel);
        const auto reader = stub.SolveWithProgress(context, request);
        for (v1::SolveUpdate update; reader->Read(&update);) {
          if (update.has_progress() && ratchet.Admits(*update.mutable_progress()))
            options.on_progress(update.progress());
          if (update.has_result()) result = std::move(*update.mutable_result());
        }
        const grpc::Status last = reader->Finish();
        return result      ? grpc::Status::OK
               : last.ok() ? grpc::Status(grpc::UNAVAILABLE, "the stream ended without a result")
                           : last;
      });
  if (!status.ok()) return status;
  return *std::move(result);
}

absl::StatusOr<v1::EvaluateResponse> Client::Evaluate(const v1::EvaluateRequest& request,
                                                      const CallOptions& options) const {
  return state_->Unary(&Stub::Evaluate, request, options);
}

absl::StatusOr<v1::ListSolversResponse> Client::ListSolvers(const CallOptions& options) const {
  return state_->Unary(&Stub::ListSolvers, v1::ListSolversRequest(), options);
}

absl::Status Client::CheckHealth(const CallOptions& options) const {
  // On the wire, the messages of grpc.health.v1 are these two wrappers. Using them keeps the
  // library from clashing with a program's own copy of the health protos.
  google::protobuf::StringValue service;
  google::protobuf::Int32Value state;
  constexpr int kServing = 1;
  service.set_value(v1::SolverService::service_full_name());
  return state_->Call(
      options, absl::ZeroDuration(), [&](const Channel& channel, grpc::ClientContext* context) {
        const auto done = std::make_shared<std::promise<grpc::Status>>();
        std::future<grpc::Status> answer = done->get_future();
        grpc::TemplatedGenericStub<google::protobuf::MessageLite, google::protobuf::MessageLite>(
            channel)
            .UnaryCall(context, "/grpc.health.v1.Health/Check", {}, &service, &state,
                       [done](const grpc::Status& status) { done->set_value(status); });
        const grpc::Status status = answer.get();
        return !status.ok() || state.value() == kServing
                   ? status
                   : grpc::Status(grpc::UNAVAILABLE, "the server is not serving");
      });
}

}  // namespace relocus
