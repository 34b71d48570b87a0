#include "server/service.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "relocus/v1/service.grpc.pb.h"
#include "server/decode.h"
#include "server/encode.h"

namespace relocus::server {
namespace {

using Context = grpc::CallbackServerContext;

grpc::Status ToGrpc(const absl::Status& status) {
  return {static_cast<grpc::StatusCode>(status.code()), std::string(status.message())};
}

// Work that throws, which takes a lack of memory, fails its own call only.
template <typename Work>
auto Guarded(const Work& work) -> decltype(work()) {
  try {
    return work();
  } catch (...) {
    return CurrentFailure();
  }
}

// The last moment at which work can stop and still be answered within the call's deadline.
Clock::time_point LastMoment(const Context& context) {
  const auto left = context.deadline() - std::chrono::system_clock::now();
  if (left > std::chrono::years(10)) return Clock::time_point::max();
  return Clock::now() + left - std::min<Clock::duration>(left / 10, std::chrono::seconds(1));
}

// A request that is valid, and has a solver.
struct Admitted {
  SolveTask task;
  const Solver* solver = nullptr;
  CallFacts facts;

  absl::StatusOr<Result> Run(Stop& stop, int threads) {
    facts.start = Clock::now();
    int& wanted = task.settings.threads;
    wanted = wanted == 0 ? threads : std::min(wanted, threads);
    return Solve(task.instance, *solver, task.settings, stop);
  }
};

// One call that has a job. It lives until both gRPC and the pool are done with it.
template <typename Reactor>
class Call : public Reactor, public Job {
 public:
  template <typename Kind, typename... Arguments>
  static Reactor* Start(JobPool& pool, Arguments&&... arguments) {
    auto call = std::make_shared<Kind>(std::forward<Arguments>(arguments)...);
    call->pool_ = &pool;
    call->self_ = call;
    pool.Submit(call);
    return call.get();
  }

  void Drop(const absl::Status& why) override { this->Finish(ToGrpc(why)); }
  void OnCancel() override { pool_->Cancel(*this); }
  void OnDone() override { self_.reset(); }

 private:
  JobPool* pool_ = nullptr;
  std::shared_ptr<Call> self_;
};

class UnaryCall final : public Call<grpc::ServerUnaryReactor> {
 public:
  using Work = std::function<absl::Status(Stop& stop, int threads)>;

  UnaryCall(Clock::time_point deadline, Work work) : work_(std::move(work)) {
    due = deadline;
    stop.set_deadline(deadline);
  }

  void Run(int threads) override {
    Finish(ToGrpc(Guarded([&] { return work_(stop, threads); })));
  }

 private:
  Work work_;
};

// The worker leaves its latest state and goes on, so a slow reader never holds it up.
class StreamCall final : public Call<grpc::ServerWriteReactor<v1::SolveUpdate>> {
 public:
  explicit StreamCall(Admitted admitted) : admitted_(std::move(admitted)) {
    due = admitted_.task.settings.deadline;
    admitted_.task.settings.on_progress = [this](const Result& result) {
      Change([&] { latest_ = result; });
    };
  }

  void Run(int threads) override {
    absl::StatusOr<Result> result = admitted_.Run(stop, threads);
    Change([&] { last_ = std::move(result); });
  }

  void OnWriteDone(bool ok) override {
    if (!ok) stop.Request(StopReason::kCancelled);
    Change([&] {
      writing_ = false;
      broken_ |= !ok;
    });
  }

 private:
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
    if (progress) return SendProgress(*progress);
    broken ? Finish(grpc::Status::CANCELLED) : SendResult(*last_);
  }

  void SendProgress(const Result& result) {
    update_.Clear();
    v1::Progress& progress = *update_.mutable_progress();
    Encode(result, admitted_.facts, progress);
    if (admitted_.task.stream_solutions && result.plan != sent_plan_) {
      const absl::Status encoded = Guarded([&] {
        Encode(result, admitted_.facts, *progress.mutable_best());
        return absl::OkStatus();
      });
      encoded.ok() ? static_cast<void>(sent_plan_ = result.plan) : progress.clear_best();
    }
    StartWrite(&update_);
  }

  void SendResult(const absl::StatusOr<Result>& result) {
    const absl::Status status = Guarded([&] {
      if (result.ok()) Encode(*result, admitted_.facts, *update_.mutable_result());
      return result.status();
    });
    status.ok() ? StartWriteAndFinish(&update_, {}, grpc::Status::OK) : Finish(ToGrpc(status));
  }

  Admitted admitted_;
  std::mutex mutex_;
  std::optional<Result> latest_;
  std::optional<absl::StatusOr<Result>> last_;
  bool writing_ = false;  // Stays set once the call is finished.
  bool broken_ = false;
  // These two belong to whoever set `writing_`.
  v1::SolveUpdate update_;
  std::shared_ptr<const CheckedPlan> sent_plan_;
};

// A call that ends at once.
template <typename Reactor>
class Answered final : public Reactor {
 public:
  explicit Answered(const absl::Status& status) { this->Finish(ToGrpc(status)); }
  void OnDone() override { delete this; }
};

class Service final : public v1::SolverService::CallbackService {
 public:
  using Unary = grpc::ServerUnaryReactor;
  using Stream = grpc::ServerWriteReactor<v1::SolveUpdate>;

  Service(const Registry& registry, JobPool& pool) : registry_(registry), pool_(pool) {}

  Unary* Solve(Context* context, const v1::SolveRequest* request,
               v1::SolveResponse* response) override {
    absl::StatusOr<Admitted> admitted = Guarded([&] { return Admit(*context, *request); });
    if (!admitted.ok()) return new Answered<Unary>(admitted.status());
    const Clock::time_point deadline = admitted->task.settings.deadline;
    auto work = [response, job = *std::move(admitted)](Stop& stop, int threads) mutable {
      const absl::StatusOr<Result> result = job.Run(stop, threads);
      if (result.ok()) Encode(*result, job.facts, *response);
      return result.status();
    };
    return UnaryCall::Start<UnaryCall>(pool_, deadline, std::move(work));
  }

  Stream* SolveWithProgress(Context* context, const v1::SolveRequest* request) override {
    absl::StatusOr<Admitted> admitted = Guarded([&] { return Admit(*context, *request); });
    if (!admitted.ok()) return new Answered<Stream>(admitted.status());
    return StreamCall::Start<StreamCall>(pool_, *std::move(admitted));
  }

  Unary* Evaluate(Context* context, const v1::EvaluateRequest* request,
                  v1::EvaluateResponse* response) override {
    absl::StatusOr<EvaluateTask> task = Guarded([&] { return Decode(*request); });
    if (!task.ok()) return new Answered<Unary>(task.status());
    auto work = [response, job = *std::move(task)](Stop& stop, int /*threads*/) {
      const absl::StatusOr<Evaluation> evaluation = EvaluatePlan(job.instance, job.solution, stop);
      if (evaluation.ok()) Encode(*evaluation, *response);
      return evaluation.status();
    };
    return UnaryCall::Start<UnaryCall>(pool_, LastMoment(*context), std::move(work));
  }

  Unary* ListSolvers(Context* /*context*/, const v1::ListSolversRequest* /*request*/,
                     v1::ListSolversResponse* response) override {
    for (const auto& solver : registry_.solvers()) {
      const SolverInfo info = solver->info();
      v1::SolverInfo& added = *response->add_solvers();
      added.set_name(info.name);
      added.set_problem(info.problem);
      added.set_description(info.description);
    }
    return new Answered<Unary>(absl::OkStatus());
  }

 private:
  absl::StatusOr<Admitted> Admit(const Context& context, const v1::SolveRequest& request) const {
    const Clock::time_point arrival = Clock::now();
    const Clock::time_point last_moment = LastMoment(context);
    absl::StatusOr<SolveTask> task = Decode(request, arrival);
    if (!task.ok()) return task.status();
    const absl::StatusOr<const Solver*> solver = registry_.Route(task->instance, task->solver);
    if (!solver.ok()) return solver.status();
    if (task->settings.swap_size > 0 && !(*solver)->info().takes_swap_size) {
      return absl::InvalidArgumentError("options.swap_size: is not used by the solver " +
                                        Quote((*solver)->info().name));
    }
    if (task->settings.epsilon > 0 && !(*solver)->info().takes_epsilon) {
      return absl::InvalidArgumentError("options.epsilon: is not used by the solver " +
                                        Quote((*solver)->info().name));
    }
    task->settings.deadline = std::min(task->settings.deadline, last_moment);
    return Admitted{*std::move(task), *solver, {(*solver)->info().name, arrival}};
  }

  const Registry& registry_;
  JobPool& pool_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeService(const Registry& registry, JobPool& pool) {
  return std::make_unique<Service>(registry, pool);
}

}  // namespace relocus::server
