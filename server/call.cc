#include "server/call.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/wire_size.h"
#include "solvers/base/status.h"
#include "solvers/model/problem.h"
#include "solvers/model/size.h"

namespace relocus::server {
namespace {

// A request up to this size is read on the thread that brought it.
constexpr int64_t kQuickBytes = 256 << 10;
// A job within both needs no worker.
constexpr int64_t kSmallBytes = 8 << 20;
constexpr double kSmallPairs = 250'000;

// Work that throws, which takes a lack of memory, fails its own call only.
template <typename Work>
auto Guarded(const Work& work) -> decltype(work()) {
  try {
    return work();
  } catch (...) {
    return CurrentFailure();
  }
}

double Seconds(Clock::duration duration) { return std::chrono::duration<double>(duration).count(); }

absl::Status CheckRoom(const PoolLimits& limits, int64_t bytes) {
  if (bytes > limits.bytes / 2)
    return TooLarge(absl::StrCat("request: would take ", bytes >> 20,
                                 " MiB to read, but this server allows ", limits.bytes >> 21));
  if (bytes > kSmallBytes / 4 && limits.used_bytes() + bytes > limits.bytes)
    return absl::ResourceExhaustedError("the server's memory is full; try again later");
  return absl::OkStatus();
}

std::string ListSolvers(const Registry& registry) {
  v1::ListSolversResponse response;
  for (const auto& solver : registry.solvers()) {
    const SolverInfo info = solver->info();
    v1::SolverInfo& added = *response.add_solvers();
    added.set_name(info.name);
    added.set_problem(info.problem);
    added.set_description(info.description);
  }
  return response.SerializeAsString();
}

}  // namespace

class Call::Reading final : public Job {
 public:
  explicit Reading(std::shared_ptr<Call> call) : call_(std::move(call)) {
    held_bytes = call_->record_.request_bytes;
    account.estimate = 3 * held_bytes;
  }

  void Run(int /*threads*/) override { read_ = call_->Read(); }
  void Deliver() override { call_->Queue(read_); }
  void Drop(const absl::Status& why) override { call_->Drop(why); }

 private:
  const std::shared_ptr<Call> call_;
  absl::Status read_;
};

Call::Call(const Backend& backend, Method method, CallRecord record, Clock::time_point last_moment)
    : backend_(backend), method_(method), last_moment_(last_moment), record_(std::move(record)) {}

void Call::Begin() {
  if (method_ == Method::kListSolvers)
    return End(absl::OkStatus(), ListSolvers(backend_.options.registry));
  if (record_.request_bytes <= kQuickBytes) {
    request_ = TakeRequest();
    if (!IsPacked(request_)) return Queue(Read());
  }
  if (const absl::Status why = backend_.workers.Refusal(record_.request_bytes); !why.ok())
    return Drop(why);
  backend_.readers.Submit(std::make_shared<Reading>(shared_from_this()));
}

void Call::Cancel() {
  cancelled_ = true;
  backend_.workers.Cancel(*this);
}

absl::Status Call::Read() {
  return Guarded([&] {
    if (cancelled_) return absl::CancelledError();
    std::string bytes = record_.request_bytes <= kQuickBytes ? std::move(request_) : TakeRequest();
    if (IsPacked(bytes)) RELOCUS_RETURN_IF_ERROR(Unpack(bytes));
    return Admit(bytes);
  });
}

void Call::Queue(const absl::Status& read) {
  if (!read.ok()) return Drop(read);
  record_.estimated_bytes = account.estimate;
  backend_.workers.Submit(shared_from_this());
  if (cancelled_) Cancel();
}

absl::Status Call::Unpack(std::string& bytes) const {
  const int64_t most = backend_.options.max_request;
  const int64_t length = server::Unpack(bytes, most, nullptr);
  if (length < 0) return absl::InvalidArgumentError("request: its compression is damaged");
  if (length > most)
    return TooLarge(absl::StrCat("request: unpacks to more than ", most, " bytes"));
  RELOCUS_RETURN_IF_ERROR(CheckRoom(backend_.workers.limits(), length));
  std::string plain;
  plain.reserve(length);
  server::Unpack(bytes, most, &plain);
  bytes.swap(plain);
  return absl::OkStatus();
}

absl::Status Call::Admit(const std::string& bytes) {
  const auto parse = [&](auto request) -> absl::Status {
    held_bytes = ParsedBytes(bytes, request.GetDescriptor());
    // It is held twice while it is decoded.
    RELOCUS_RETURN_IF_ERROR(CheckRoom(backend_.workers.limits(), 2 * held_bytes));
    if (!request.ParseFromString(bytes))
      return absl::InvalidArgumentError("request: is not a " + request.GetTypeName() +
                                        ", or has text that is not UTF-8");
    return Admit(request);
  };
  RELOCUS_RETURN_IF_ERROR(method_ == Method::kEvaluate ? parse(v1::EvaluateRequest())
                                                       : parse(v1::SolveRequest()));
  const Instance& instance = solve_ ? solve_->instance : evaluate_->instance;
  small = account.estimate <= kSmallBytes && (evaluate_ || SizeOf(instance).pairs <= kSmallPairs);
  return absl::OkStatus();
}

absl::Status Call::Admit(v1::SolveRequest& request) {
  absl::StatusOr<SolveTask> task = Decode(request, facts_.arrival);
  if (!task.ok()) return task.status();
  record_.problem = ProblemName(task->instance.problem);
  const absl::StatusOr<const Solver*> solver =
      backend_.options.registry.Route(task->instance, task->solver);
  if (!solver.ok()) return solver.status();
  const SolverInfo info = (*solver)->info();
  record_.solver = facts_.solver = info.name;
  SolveSettings& settings = task->settings;
  if (settings.swap_size > 0 && !info.takes_swap_size)
    return absl::InvalidArgumentError("options.swap_size: is not used by the solver " +
                                      Quote(info.name));
  if (settings.epsilon > 0 && !info.takes_epsilon)
    return absl::InvalidArgumentError("options.epsilon: is not used by the solver " +
                                      Quote(info.name) + " for " + info.problem);
  settings.deadline = std::min(settings.deadline, last_moment_);
  if (const Clock::duration most = backend_.options.max_time_limit;
      settings.deadline - facts_.arrival > most) {
    if (request.options().has_time_limit())
      return absl::InvalidArgumentError(
          absl::StrCat("options.time_limit: may be at most ", Seconds(most), " s on this server"));
    settings.deadline = facts_.arrival + most;
  }
  if (method_ == Method::kSolveWithProgress)
    settings.on_progress = [this](const Result& result) { OnProgress(result); };
  if (info.takes_source)
    settings.source = std::shared_ptr<const v1::Instance>(request.release_instance());
  due = settings.deadline;
  account.estimate = (*solver)->EstimateBytes(task->instance);
  stream_solutions_ = task->stream_solutions;
  solver_ = *solver;
  solve_ = *std::move(task);
  return absl::OkStatus();
}

absl::Status Call::Admit(const v1::EvaluateRequest& request) {
  absl::StatusOr<EvaluateTask> task = Decode(request);
  if (!task.ok()) return task.status();
  record_.problem = ProblemName(task->instance.problem);
  const Clock::duration most = backend_.options.max_time_limit;
  due = last_moment_ - facts_.arrival > most ? facts_.arrival + most : last_moment_;
  stop.set_deadline(due);
  account.estimate = BytesToEvaluate(task->instance);
  evaluate_ = *std::move(task);
  return absl::OkStatus();
}

void Call::Run(int threads) {
  facts_.start = Clock::now();
  record_.queued_seconds = Seconds(facts_.start - facts_.arrival);
  response_ = Guarded([&] { return solve_ ? RunSolve(threads) : RunEvaluate(); });
  record_.peak_bytes = account.peak;
  solve_.reset();
  evaluate_.reset();
}

void Call::Deliver() {
  if (response_.ok()) return End(absl::OkStatus(), *std::move(response_));
  const absl::Status& why = response_.status();
  if (absl::IsResourceExhausted(why)) return Drop(TooLarge(why.message()));
  // If not by the caller, then by a server that is shutting down. Another may do better.
  Drop(absl::IsCancelled(why) ? absl::UnavailableError("the server is shutting down") : why);
}

absl::StatusOr<std::string> Call::RunSolve(int threads) {
  int& wanted = solve_->settings.threads;
  wanted = wanted == 0 ? threads : std::min(wanted, threads);
  const absl::StatusOr<Result> result = Solve(solve_->instance, *solver_, solve_->settings, stop);
  if (!result.ok()) return result.status();
  if (result->outcome() == Outcome::kUnknown && result->stop_reason == StopReason::kCancelled)
    return absl::CancelledError();
  v1::SolveUpdate update;
  Encode(*result, facts_, *update.mutable_result());
  record_.outcome = OutcomeWord(update.result().outcome());
  if (result->plan) record_.gap = result->gap();
  return method_ == Method::kSolve ? update.result().SerializeAsString()
                                   : update.SerializeAsString();
}

absl::StatusOr<std::string> Call::RunEvaluate() {
  const absl::StatusOr<Evaluation> evaluation =
      EvaluatePlan(evaluate_->instance, evaluate_->solution, stop);
  if (!evaluation.ok()) return evaluation.status();
  v1::EvaluateResponse response;
  Encode(*evaluation, response);
  return response.SerializeAsString();
}

std::string Call::EncodeProgress(const Result& result) {
  v1::SolveUpdate update;
  v1::Progress& progress = *update.mutable_progress();
  Encode(result, facts_, progress);
  if (!stream_solutions_ || result.plan == sent_plan_) return update.SerializeAsString();
  try {
    Encode(result, facts_, *progress.mutable_best());
    std::string bytes = update.SerializeAsString();
    sent_plan_ = result.plan;
    return bytes;
  } catch (const std::bad_alloc&) {
    progress.clear_best();
    return update.SerializeAsString();
  }
}

void Call::End(absl::Status status, std::string response) {
  if (cancelled_) status = absl::CancelledError("the call was cancelled");
  record_.status = status;
  record_.seconds = Seconds(Clock::now() - facts_.arrival);
  if (backend_.options.on_call) backend_.options.on_call(record_);
  Answer(status, std::move(response));
}

}  // namespace relocus::server
