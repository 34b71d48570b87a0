#include "relocus/client.h"

#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/grpcpp.h>

#include <future>
#include <optional>
#include <utility>

#include "absl/synchronization/mutex.h"
#include "google/protobuf/wrappers.pb.h"
#include "relocus/v1/service.grpc.pb.h"

namespace relocus {
namespace {

using Stub = v1::SolverService::Stub;

absl::Status FromGrpc(const grpc::Status& status) {
  return {static_cast<absl::StatusCode>(status.error_code()), status.error_message()};
}

std::shared_ptr<grpc::Channel> Connect(const std::string& address) {
  // Debian's Abseil looks for lock cycles even in release builds, and aborts on gRPC's own locks.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(-1);
  // A proxy from the environment would reach its own loopback, not ours.
  if (address.starts_with("127.") || address.starts_with("localhost:") ||
      address.starts_with("[::1]")) {
    arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  }
  return grpc::CreateCustomChannel(address, grpc::InsecureChannelCredentials(), arguments);
}

// The context of one call, under the caller's deadline and cancellation.
class Context {
 public:
  explicit Context(const CallOptions& options)
      : on_cancel_(options.cancel, [this] { context_.TryCancel(); }) {
    if (options.deadline != absl::InfiniteFuture()) {
      context_.set_deadline(absl::ToChronoTime(std::max(options.deadline, absl::UnixEpoch())));
    }
  }

  grpc::ClientContext* get() { return &context_; }

 private:
  grpc::ClientContext context_;
  std::stop_callback<std::function<void()>> on_cancel_;
};

template <typename Request, typename Response>
absl::StatusOr<Response> CallUnary(const std::shared_ptr<grpc::Channel>& channel,
                                   grpc::Status (Stub::*method)(grpc::ClientContext*,
                                                                const Request&, Response*),
                                   const Request& request, const CallOptions& options) {
  Context context(options);
  Response response;
  const grpc::Status status = (Stub(channel).*method)(context.get(), request, &response);
  if (!status.ok()) return FromGrpc(status);
  return response;
}

}  // namespace

Client::Client(const std::string& address) : channel_(Connect(address)) {}

Client::Client(std::shared_ptr<grpc::Channel> channel) : channel_(std::move(channel)) {}

absl::StatusOr<v1::SolveResponse> Client::Solve(const v1::SolveRequest& request,
                                                const CallOptions& options) const {
  if (!options.on_progress) return CallUnary(channel_, &Stub::Solve, request, options);
  Context context(options);
  Stub stub(channel_);
  const auto reader = stub.SolveWithProgress(context.get(), request);
  std::optional<v1::SolveResponse> result;
  for (v1::SolveUpdate update; reader->Read(&update);) {
    if (update.has_progress()) options.on_progress(update.progress());
    if (update.has_result()) result = std::move(*update.mutable_result());
  }
  const grpc::Status status = reader->Finish();
  if (result) return *std::move(result);
  return status.ok() ? absl::InternalError("the server sent no result") : FromGrpc(status);
}

absl::StatusOr<v1::EvaluateResponse> Client::Evaluate(const v1::EvaluateRequest& request,
                                                      const CallOptions& options) const {
  return CallUnary(channel_, &Stub::Evaluate, request, options);
}

absl::StatusOr<v1::ListSolversResponse> Client::ListSolvers(const CallOptions& options) const {
  return CallUnary(channel_, &Stub::ListSolvers, v1::ListSolversRequest(), options);
}

absl::Status Client::CheckHealth(const CallOptions& options) const {
  // On the wire, the messages of grpc.health.v1 are these two wrappers. Using them keeps the
  // library from clashing with a program's own copy of the health protos.
  google::protobuf::StringValue service;
  google::protobuf::Int32Value state;
  constexpr int kServing = 1;
  service.set_value(v1::SolverService::service_full_name());
  Context context(options);
  const auto done = std::make_shared<std::promise<grpc::Status>>();
  std::future<grpc::Status> answer = done->get_future();
  grpc::TemplatedGenericStub<google::protobuf::MessageLite, google::protobuf::MessageLite>(channel_)
      .UnaryCall(context.get(), "/grpc.health.v1.Health/Check", {}, &service, &state,
                 [done](const grpc::Status& status) { done->set_value(status); });
  if (const grpc::Status status = answer.get(); !status.ok()) return FromGrpc(status);
  return state.value() == kServing ? absl::OkStatus()
                                   : absl::UnavailableError("the server is not serving");
}

}  // namespace relocus
