#include "server/service.h"

#include <grpc/grpc.h>
#include <grpcpp/server_builder.h>
#include <grpcpp/support/server_interceptor.h>

#include <algorithm>
#include <random>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "proto/conventions.h"
#include "relocus/v1/service.grpc.pb.h"
#include "server/call.h"

namespace relocus::server {
namespace {

using Context = grpc::CallbackServerContext;
using Bytes = grpc::ByteBuffer;
using Unary = grpc::ServerUnaryReactor;
using Stream = grpc::ServerWriteReactor<Bytes>;

constexpr size_t kLongestId = 128;
constexpr char kNoToken[] = "the call lacks a valid bearer token";

std::string_view Header(const grpc::ServerContextBase& context, const char* name) {
  const auto found = context.client_metadata().find(name);
  return found == context.client_metadata().end()
             ? ""
             : std::string_view(found->second.data(), found->second.size());
}

// The time that it takes does not tell how much of a token was right.
bool HasToken(const grpc::ServerContextBase& context, const std::vector<std::string>& tokens) {
  if (tokens.empty()) return true;
  std::string_view given = Header(context, wire::kAuthorization);
  if (!absl::StartsWithIgnoreCase({given.data(), given.size()},
                                  {wire::kBearer.data(), wire::kBearer.size()}))
    return false;
  given.remove_prefix(wire::kBearer.size());
  int matches = 0;
  for (const std::string& token : tokens) {
    size_t difference = token.size() ^ given.size();
    for (size_t i = 0; i < given.size(); ++i)
      difference |= static_cast<unsigned char>(given[i] ^ token[i % token.size()]);
    matches += difference == 0 ? 1 : 0;
  }
  return matches > 0;
}

std::string IdOf(const Context& context) {
  const std::string_view given = Header(context, wire::kRequestId);
  if (wire::IsHeaderWord(given)) return std::string(given.substr(0, kLongestId));
  thread_local std::mt19937_64 random(uint64_t{std::random_device()()} << 32 |
                                      std::random_device()());
  return absl::StrCat(absl::Hex(random(), absl::kZeroPad16));
}

// The last moment at which work can stop and still be answered within the call's deadline.
Clock::time_point LastMoment(const Context& context) {
  const auto left = context.deadline() - std::chrono::system_clock::now();
  if (left > std::chrono::years(10)) return Clock::time_point::max();
  return Clock::now() + left - std::min<Clock::duration>(left / 10, std::chrono::seconds(1));
}

Bytes ToBytes(const std::string& text) {
  const grpc::Slice slice(text);
  return {&slice, 1};
}

// A call on gRPC. It lives until both gRPC and the pools are done with it.
template <typename Reactor>
class GrpcCall : public Reactor, public Call {
 public:
  GrpcCall(const Backend& backend, Method method, const char* name, Context* context,
           const Bytes* request)
      : Call(backend, method,
             {.id = IdOf(*context),
              .method = name,
              .peer = context->peer(),
              .request_bytes = static_cast<int64_t>(request->Length())},
             LastMoment(*context)),
        context_(context),
        request_(const_cast<Bytes*>(request)),
        allowed_(HasToken(*context, backend.options.tokens)) {}

  Reactor* Start() {
    self_ = shared_from_this();
    allowed_ ? Begin() : Drop(absl::UnauthenticatedError(kNoToken));
    return this;
  }

  void OnCancel() override { Cancel(); }
  void OnDone() override { self_.reset(); }

 protected:
  grpc::Status Seal(const absl::Status& status) {
    context_->AddTrailingMetadata(wire::kRequestId, record().id);
    if (IsTooLarge(status)) context_->AddTrailingMetadata(wire::kPushback, "-1");
    return {static_cast<grpc::StatusCode>(status.code()), std::string(status.message())};
  }

 private:
  std::string TakeRequest() override {
    std::vector<grpc::Slice> slices;
    std::string bytes;
    bytes.reserve(request_->Length());
    if (!request_->Dump(&slices).ok()) return bytes;
    request_->Clear();
    for (grpc::Slice& slice : slices) {
      bytes.append(reinterpret_cast<const char*>(slice.begin()), slice.size());
      slice = {};
    }
    return bytes;
  }

  Context* const context_;
  Bytes* const request_;
  const bool allowed_;
  std::shared_ptr<Call> self_;
};

class UnaryCall final : public GrpcCall<Unary> {
 public:
  UnaryCall(const Backend& backend, Method method, const char* name, Context* context,
            const Bytes* request, Bytes* response)
      : GrpcCall(backend, method, name, context, request), response_(response) {}

 private:
  void Answer(const absl::Status& status, std::string response) override {
    *response_ = ToBytes(response);
    Finish(Seal(status));
  }

  Bytes* const response_;
};

// The worker leaves its latest state and goes on, so a slow reader never holds it up.
class StreamCall final : public GrpcCall<Stream> {
 public:
  using GrpcCall::GrpcCall;

  void OnWriteDone(bool ok) override {
    if (!ok) Cancel();
    Change([&] {
      writing_ = false;
      broken_ |= !ok;
    });
  }

 private:
  void OnProgress(const Result& result) override {
    Change([&] { latest_ = result; });
  }

  void Answer(const absl::Status& status, std::string response) override {
    Bytes bytes = ToBytes(response);
    Change([&] {
      last_ = status;
      result_.Swap(&bytes);
    });
  }

  // Applies `change`, and sends what is next unless a write is under way.
  template <typename Function>
  void Change(const Function& change) {
    std::unique_lock lock(mutex_);
    change();
    if (writing_ || !(last_ || (latest_ && !broken_))) return;
    writing_ = true;
    const bool broken = broken_;
    // The last progress goes out even if the result is ready, so every search reports some.
    const std::optional<Result> progress = broken ? std::nullopt : std::exchange(latest_, {});
    lock.unlock();
    if (progress) return StartWrite(&(update_ = ToBytes(EncodeProgress(*progress))));
    if (broken || !last_->ok()) return Finish(Seal(broken ? absl::CancelledError() : *last_));
    StartWriteAndFinish(&result_, {}, Seal(*last_));
  }

  std::mutex mutex_;
  std::optional<Result> latest_;
  std::optional<absl::Status> last_;
  Bytes result_;
  bool writing_ = false;  // Stays set once the call is finished.
  bool broken_ = false;
  Bytes update_;  // Belongs to whoever set `writing_`.
};

// Requests come as bytes, so that they can be refused before they are parsed.
using Generated = v1::SolverService;
using RawService = Generated::WithRawCallbackMethod_Solve<
    Generated::WithRawCallbackMethod_SolveWithProgress<Generated::WithRawCallbackMethod_Evaluate<
        Generated::WithRawCallbackMethod_ListSolvers<Generated::Service>>>>;

class Service final : public RawService {
 public:
  using Method = Call::Method;

  explicit Service(const Backend& backend) : backend_(backend) {}

  Unary* Solve(Context* context, const Bytes* request, Bytes* response) override {
    return std::make_shared<UnaryCall>(backend_, Method::kSolve, "Solve", context, request,
                                       response)
        ->Start();
  }

  Stream* SolveWithProgress(Context* context, const Bytes* request) override {
    return std::make_shared<StreamCall>(backend_, Method::kSolveWithProgress, "SolveWithProgress",
                                        context, request)
        ->Start();
  }

  Unary* Evaluate(Context* context, const Bytes* request, Bytes* response) override {
    return std::make_shared<UnaryCall>(backend_, Method::kEvaluate, "Evaluate", context, request,
                                       response)
        ->Start();
  }

  Unary* ListSolvers(Context* context, const Bytes* request, Bytes* response) override {
    return std::make_shared<UnaryCall>(backend_, Method::kListSolvers, "ListSolvers", context,
                                       request, response)
        ->Start();
  }

 private:
  const Backend& backend_;
};

namespace hooks = grpc::experimental;

class ReflectionGuard final : public hooks::Interceptor {
 public:
  ReflectionGuard(const Backend& backend, grpc::ServerContextBase* context)
      : backend_(backend), context_(context) {}

  void Intercept(hooks::InterceptorBatchMethods* batch) override {
    if (batch->QueryInterceptionHookPoint(
            hooks::InterceptionHookPoints::POST_RECV_INITIAL_METADATA) &&
        !HasToken(*context_, backend_.options.tokens))
      grpc_call_cancel_with_status(context_->c_call(), GRPC_STATUS_UNAUTHENTICATED, kNoToken,
                                   nullptr);
    batch->Proceed();
  }

 private:
  const Backend& backend_;
  grpc::ServerContextBase* const context_;
};

class ReflectionGuards final : public hooks::ServerInterceptorFactoryInterface {
 public:
  explicit ReflectionGuards(const Backend& backend) : backend_(backend) {}

  hooks::Interceptor* CreateServerInterceptor(hooks::ServerRpcInfo* info) override {
    const bool reflects =
        info->method() != nullptr && absl::StartsWith(info->method(), "/grpc.reflection.");
    return reflects ? new ReflectionGuard(backend_, info->server_context()) : nullptr;
  }

 private:
  const Backend& backend_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeService(const Backend& backend) {
  return std::make_unique<Service>(backend);
}

void GuardReflection(const Backend& backend, grpc::ServerBuilder& builder) {
  if (backend.options.tokens.empty()) return;
  std::vector<std::unique_ptr<hooks::ServerInterceptorFactoryInterface>> guards;
  guards.push_back(std::make_unique<ReflectionGuards>(backend));
  builder.experimental().SetInterceptorCreators(std::move(guards));
}

}  // namespace relocus::server
