// One call from its bytes to its answer, whatever carries them.
#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <string>

#include "server/call_record.h"
#include "server/decode.h"
#include "server/encode.h"
#include "server/job_pool.h"
#include "server/server.h"

namespace relocus::server {

// What all calls share. Large requests are parsed on `readers`, so that they hold up no other call.
struct Backend {
  const ServerOptions& options;
  JobPool& readers;
  JobPool& workers;
};

class Call : public Job, public std::enable_shared_from_this<Call> {
 public:
  enum class Method { kSolve, kSolveWithProgress, kEvaluate, kListSolvers };

  // Work must stop by `last_moment`, for the answer to meet the caller's deadline.
  Call(const Backend& backend, Method method, CallRecord record, Clock::time_point last_moment);

  // Call one of these two.
  void Begin();
  void Drop(const absl::Status& why) final { End(why, ""); }
  void Cancel();

 protected:
  const CallRecord& record() const { return record_; }
  // A SolveUpdate. For one thread at a time.
  std::string EncodeProgress(const Result& result);

 private:
  class Reading;

  // Gives up the transport's copy.
  virtual std::string TakeRequest() = 0;
  virtual void OnProgress(const Result& /*result*/) {}
  // Comes exactly once, and last.
  virtual void Answer(const absl::Status& status, std::string response) = 0;

  absl::Status Read();
  void Queue(const absl::Status& read);
  absl::Status Unpack(std::string& bytes) const;
  absl::Status Admit(const std::string& bytes);
  absl::Status Admit(v1::SolveRequest& request);
  absl::Status Admit(const v1::EvaluateRequest& request);
  void Run(int threads) final;
  void Deliver() final;
  absl::StatusOr<std::string> RunSolve(int threads);
  absl::StatusOr<std::string> RunEvaluate();
  void End(absl::Status status, std::string response);

  const Backend backend_;
  const Method method_;
  const Clock::time_point last_moment_;
  CallRecord record_;
  CallFacts facts_ = {.arrival = Clock::now()};
  std::string request_;
  std::atomic<bool> cancelled_ = false;
  std::optional<SolveTask> solve_;
  std::optional<EvaluateTask> evaluate_;
  absl::StatusOr<std::string> response_;
  const Solver* solver_ = nullptr;
  bool stream_solutions_ = false;
  std::shared_ptr<const CheckedPlan> sent_plan_;
};

}  // namespace relocus::server
