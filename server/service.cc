#include "server/service.h"

#include <algorithm>
#include <random>
#include <utility>

#include "absl/strings/str_cat.h"
#include "proto/conventions.h"
#include "relocus/v1/service.grpc.pb.h"
#include "server/call.h"
#include "server/envelope.h"
#include "server/wire_size.h"

namespace relocus::server {
namespace {

using Context = grpc::CallbackServerContext;
using Bytes = grpc::ByteBuffer;
using Unary = grpc::ServerUnaryReactor;
using Stream = grpc::ServerWriteReactor<Bytes>;

constexpr size_t kLongestId = 128;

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

bool BeginsPacked(const Bytes& bytes) {
  std::vector<grpc::Slice> slices;
  if (!bytes.Dump(&slices).ok()) return false;
  std::string start;
  for (size_t i = 0; i < slices.size() && start.size() < kPackedMarkBytes; ++i)
    start.append(reinterpret_cast<const char*>(slices[i].begin()),
                 std::min(slices[i].size(), kPackedMarkBytes));
  return IsPacked(start);
}

// Why a request is not even read, if so.
absl::Status Screen(const ServerOptions& options, Context& context, const Bytes& request) {
  if (!HasToken(context, options.tokens)) return absl::UnauthenticatedError(kNoToken);
  if (!request.Valid())
    return absl::AbortedError(
        absl::StrCat("request: did not arrive whole; the caller gave up, or it did not fit in the ",
                     TransitBytes(options) >> 20, " MiB for requests in transit"));
  // Clients know gRPC's own refusal by the words "larger than max".
  if (std::cmp_greater(request.Length(), options.max_request))
    return TooLarge(absl::StrCat("request: has ", request.Length(),
                                 " bytes, which is larger than max-request on this server, ",
                                 options.max_request));
  if (CameCompressed(context) && !BeginsPacked(request))
    return absl::UnimplementedError("request: is compressed, but by neither gzip nor deflate");
  return absl::OkStatus();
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
        refusal_(Screen(backend.options, *context, *request)) {}

  Reactor* Start() {
    self_ = shared_from_this();
    refusal_.ok() ? Begin() : Drop(refusal_);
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
  const absl::Status refusal_;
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

}  // namespace

std::unique_ptr<grpc::Service> MakeService(const Backend& backend) {
  return std::make_unique<Service>(backend);
}

}  // namespace relocus::server
