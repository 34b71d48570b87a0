// The real server on a loopback socket, through the client library.
#include <gmock/gmock.h>
#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/grpcpp.h>
#include <grpcpp/impl/codegen/proto_utils.h>

#include <future>
#include <semaphore>
#include <thread>

#include "absl/strings/str_cat.h"
#include "client/io/plans/json.h"
#include "google/protobuf/empty.pb.h"
#include "relocus/client.h"
#include "server/server.h"
#include "solvers/simple_solver.h"
#include "tests/support/process.h"

namespace relocus::test {
namespace {

using absl::StatusCode;
using testing::HasSubstr;
using testing::StartsWith;

// Offers a poor plan for the example, and then works until it is stopped.
class Endless final : public Solver {
 public:
  SolverInfo info() const override { return {"endless", "dynamic_k_median", ""}; }
  absl::Status Supports(const Instance& /*instance*/) const override { return absl::OkStatus(); }

  void Solve(const SolveContext& context) const override {
    context.incumbent.OfferPlan({{{{3}, {0, 0, 0}}, {{3}, {0, 0, 0}}}});
    started.release();
    while (true) {
      context.stop.Check();
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
  }

  mutable std::counting_semaphore<100> started{0};
};

v1::SolveRequest Example(const std::string& solver = "") {
  v1::SolveRequest request;
  io::ParseJson(ReadFile(SourcePath("examples/two_shifts.json")), "example", request);
  request.mutable_options()->set_solver(solver);
  request.mutable_options()->mutable_time_limit()->set_seconds(500);
  return request;
}

// With so many sites that it needs a worker.
v1::SolveRequest Large(v1::SolveRequest request) {
  request.mutable_instance()->mutable_steps(0)->mutable_sites()->Resize(50'000, 0);
  return request;
}

class Service : public testing::Test {
 protected:
  void Start(int queue) {
    server::ServerOptions options{.listen = "127.0.0.1:0", .workers = 1, .queue = queue};
    options.registry.Add(endless_);
    const auto add = [&](const char* name, const SimpleSolver::Run& run) {
      options.registry.Add(
          std::make_shared<SimpleSolver>(SolverInfo{name, "dynamic_k_median"}, run));
    };
    add("thrower", [](const SolveContext& /*context*/) { throw 1; });
    add("glutton", [](const SolveContext& context) {
      context.incumbent.Warn(std::string(size_t{1} << 39, 'x'));
    });
    options.on_call = [this](const server::CallRecord& call) {
      const std::lock_guard lock(mutex_);
      ids_.push_back(call.id);
    };
    server_ = *server::Server::Start(options);
    client_.emplace(Address());
  }

  void SetUp() override { Start(/*queue=*/8); }
  std::string Address() const { return absl::StrCat("127.0.0.1:", server_->port()); }

  int Calls(const std::string& id) {
    const std::lock_guard lock(mutex_);
    return std::ranges::count(ids_, id);
  }

  // Takes the only worker, until `cancel_` is used.
  std::future<absl::StatusOr<v1::SolveResponse>> Occupy(bool stream = false) {
    CallOptions options{.cancel = cancel_.get_token()};
    if (stream) options.on_progress = [](const v1::Progress& /*progress*/) {};
    auto call = std::async(std::launch::async, [this, options] {
      return client_->Solve(Large(Example("endless")), options);
    });
    endless_->started.acquire();
    return call;
  }

  std::mutex mutex_;
  std::vector<std::string> ids_;
  const std::shared_ptr<Endless> endless_ = std::make_shared<Endless>();
  std::unique_ptr<server::Server> server_;
  std::optional<Client> client_;
  std::stop_source cancel_;
};

TEST_F(Service, SolvesAndSaysAllAboutThePlan) {
  const v1::SolveResponse response = *client_->Solve(Example());
  EXPECT_EQ(response.outcome(), v1::OUTCOME_OPTIMAL);
  EXPECT_EQ(response.objective(), 50);
  EXPECT_NEAR(response.lower_bound(), 50, 5e-5);
  EXPECT_EQ(response.costs().service(), 38);
  EXPECT_EQ(response.costs().movement(), 12);
  EXPECT_EQ(response.solver(), "auto");
  EXPECT_EQ(response.stop_reason(), v1::STOP_REASON_GAP_REACHED);
  EXPECT_DOUBLE_EQ(response.guarantee().factor(), 50 / response.lower_bound());
  EXPECT_EQ(response.steps(1).facilities(0).moved(), 6);
  EXPECT_TRUE(response.timings().has_first_solution());
}

TEST_F(Service, ProgressOnlyImprovesAndCarriesPlansOnRequest) {
  v1::SolveRequest request = Example();
  for (const bool plans : {false, true}) {
    request.mutable_options()->set_stream_solutions(plans);
    std::vector<v1::Progress> seen;
    const auto response = client_->Solve(
        request, {.on_progress = [&](const v1::Progress& now) { seen.push_back(now); }});
    ASSERT_FALSE(seen.empty());
    double best = 0;
    for (size_t i = 0; i < seen.size(); ++i) {
      if (seen[i].has_best()) best = seen[i].best().objective();
      EXPECT_GE(seen[i].lower_bound(), seen[i - (i > 0 ? 1 : 0)].lower_bound());
    }
    EXPECT_EQ(seen.back().objective(), response->objective());
    EXPECT_EQ(best, plans ? 50 : 0);
  }
}

TEST_F(Service, EvaluatesGoodAndBadPlans) {
  v1::EvaluateRequest request;
  *request.mutable_instance() = Example().instance();
  *request.mutable_solution() = client_->Solve(Example())->solution();
  EXPECT_EQ(client_->Evaluate(request)->objective(), 50);
  request.mutable_solution()->mutable_steps(1)->set_assignment(2, -1);
  const v1::EvaluateResponse broken = *client_->Evaluate(request);
  EXPECT_FALSE(broken.feasible());
  EXPECT_EQ(broken.violations(0).message(),
            R"(client 2 (point 3 "Hill") of step 1 ("night") is not served)");
}

// Clients at 0, 4 and 10, with demands of 5, 3 and 1, and sites at both ends.
v1::SolveRequest WithCapacities(const std::string& problem) {
  v1::SolveRequest request;
  io::ParseJson(absl::StrCat(R"({"options": {"gap": 0, "time_limit": "500s"}, "instance": {
      "space": {"vectors": {"dimension": 1, "coordinates": [0, 4, 10]}},
      "steps": [{"label": "day", "clients": [0, 1, 2], "sites": [0, 2],
                 "demands": [5, 3, 1], "sizes": [10, 6, 2]}],)",
                             problem, "}}"),
                "capacities", request);
  return request;
}

TEST_F(Service, KeepsCapacitiesAndSaysWhatEachFacilityHolds) {
  const auto expect = [&](const std::string& problem, double cost, double held, bool split) {
    SCOPED_TRACE(problem);
    const v1::SolveRequest request = WithCapacities(problem);
    const auto response = client_->Solve(request);
    ASSERT_EQ(response.status(), absl::OkStatus());
    ASSERT_EQ(response->outcome(), v1::OUTCOME_OPTIMAL);
    EXPECT_NEAR(response->objective(), cost, 1e-4);
    const v1::StepSolution& plan = response->solution().steps(0);
    EXPECT_EQ(plan.assignment().empty(), split);
    ASSERT_EQ(plan.facilities_size(), 2);
    for (int f = 0; f < 2; ++f) {
      EXPECT_NEAR(response->steps(0).facilities(f).size(),
                  plan.facilities(f) == 0 ? held : 18 - held, 1e-4);
    }
    v1::EvaluateRequest again;
    *again.mutable_instance() = request.instance();
    *again.mutable_solution() = response->solution();
    EXPECT_EQ(client_->Evaluate(again)->objective(), response->objective());
  };
  expect(R"("dynamic_k_median": {"k": 2, "capacities": {"most": [13]}})", 18, 10, false);
  expect(R"("dynamic_k_median": {"k": 2, "capacities": {"most": [13], "split_demand": true}})", 15,
         13, true);
  expect(R"("dynamic_facility_location": {"opening_costs": [{"values": [1]}], "capacities":
            {"most": [16, "Infinity"], "least": [0, 4], "split_demand": true}})",
         16, 14, true);
}

TEST_F(Service, ExplainsTooLittleRoomAndNamesABreach) {
  const v1::SolveRequest request =
      WithCapacities(R"("dynamic_k_median": {"k": 2, "capacities": {"most": [11, 6]}})");
  v1::EvaluateRequest own;
  *own.mutable_instance() = request.instance();
  io::ParseJson(R"({"steps": [{"facilities": [0, 1], "assignment": [0, 1, 1]}]})", "plan",
                *own.mutable_solution());
  const v1::EvaluateResponse broken = *client_->Evaluate(own);
  ASSERT_EQ(broken.violation_count(), 1);
  EXPECT_EQ(broken.violations(0).facility(), 1);
  EXPECT_THAT(broken.violations(0).message(),
              HasSubstr("holds 8 at point 2, but its capacity is 6"));
  const auto response = client_->Solve(request);
  ASSERT_EQ(response.status(), absl::OkStatus());
  EXPECT_EQ(response->outcome(), v1::OUTCOME_INFEASIBLE);
  EXPECT_THAT(response->infeasibility().message(),
              testing::AllOf(HasSubstr("day"), HasSubstr("18"), HasSubstr("17")));
}

TEST_F(Service, ListsSolversAndIsHealthyWhileBusy) {
  auto busy = Occupy();
  EXPECT_EQ(client_->CheckHealth(), absl::OkStatus());
  EXPECT_EQ(client_->ListSolvers()->solvers(0).name(), "auto");
  cancel_.request_stop();
}

TEST_F(Service, DescribesItselfByReflection) {
  // An empty message keeps the fields that it does not know. Field 7 asks for the list of services.
  google::protobuf::Empty request;
  google::protobuf::Empty response;
  ASSERT_TRUE(request.ParseFromString("\x3A\x01*"));
  grpc::ClientContext context;
  const auto ok = std::make_shared<std::promise<bool>>();
  std::future<bool> answer = ok->get_future();
  grpc::TemplatedGenericStub<google::protobuf::MessageLite, google::protobuf::MessageLite> stub(
      server_->InProcessChannel());
  stub.UnaryCall(&context, "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo", {},
                 &request, &response,
                 [ok](const grpc::Status& status) { ok->set_value(status.ok()); });
  EXPECT_TRUE(answer.get());
  EXPECT_THAT(response.SerializeAsString(), HasSubstr("relocus.v1.SolverService"));
}

TEST_F(Service, RefusesBadRequestsByField) {
  const auto refusal = [&](const auto& spoil) {
    v1::SolveRequest request = Example();
    spoil(request);
    const absl::Status streamed =
        client_->Solve(request, {.on_progress = [](const auto& /*progress*/) {}}).status();
    EXPECT_EQ(client_->Solve(request).status(), streamed);
    return streamed.ToString();
  };
  EXPECT_THAT(refusal([](auto& r) { r.Clear(); }),
              StartsWith("INVALID_ARGUMENT: instance.problem:"));
  EXPECT_THAT(refusal([](auto& r) { r.mutable_instance()->mutable_dynamic_k_median()->set_k(0); }),
              StartsWith("INVALID_ARGUMENT: instance.dynamic_k_median.k:"));
  EXPECT_THAT(refusal([](auto& r) { r.mutable_options()->set_gap(-1); }),
              StartsWith("INVALID_ARGUMENT: options.gap:"));
  EXPECT_THAT(refusal([](auto& r) { r.mutable_options()->mutable_time_limit()->set_seconds(-1); }),
              StartsWith("INVALID_ARGUMENT: options.time_limit:"));
  EXPECT_THAT(refusal([](auto& r) { r.mutable_options()->set_solver(std::string(100000, '\n')); }),
              StartsWith("INVALID_ARGUMENT: options.solver:"));
  EXPECT_THAT(refusal([](auto& r) {
                r.mutable_instance()->mutable_space()->mutable_vectors()->set_norm(
                    static_cast<v1::Norm>(9));
              }),
              StartsWith("INVALID_ARGUMENT: instance.space.vectors.norm:"));
  EXPECT_THAT(refusal([](auto& r) {
                r.mutable_instance()->mutable_steps(1)->MergeFromString("\xF8\x01\x01");
              }),
              StartsWith("INVALID_ARGUMENT: instance.steps[1]: has a field, number 31"));
  EXPECT_THAT(refusal([](auto& r) {
                r.mutable_instance()->mutable_steps()->RemoveLast();
                r.mutable_instance()->mutable_min_load()->set_k(1);
                r.mutable_options()->set_solver("star-dp");
              }),
              StartsWith("UNIMPLEMENTED: instance.space:"));
}

TEST_F(Service, CarriesMessagesAboveFourMebibytes) {
  v1::SolveRequest request = Example();
  request.mutable_instance()->mutable_space()->set_names(0, std::string(5 << 20, 'x'));
  request.mutable_instance()->mutable_dynamic_k_median()->set_k(300);
  for (int t = 0; t < 8000; ++t) request.mutable_instance()->add_steps();
  request.mutable_instance()->mutable_dynamic_k_median()->set_movement_weight(0);
  const auto response = client_->Solve(request);
  ASSERT_EQ(response.status(), absl::OkStatus());
  EXPECT_GT(response->ByteSizeLong(), 4 << 20);
}

TEST_F(Service, ACancelledCallFreesItsWorker) {
  for (const bool stream : {false, true}) {
    cancel_ = {};
    auto busy = Occupy(stream);
    cancel_.request_stop();
    EXPECT_EQ(busy.get().status().code(), StatusCode::kCancelled);
    while (server_->load().running > 0) std::this_thread::yield();
  }
  EXPECT_EQ(client_->Solve(Example(), {.cancel = cancel_.get_token()}).status().code(),
            StatusCode::kCancelled);
}

TEST_F(Service, AFullQueueRefuses) {
  Start(/*queue=*/0);
  auto busy = Occupy();
  EXPECT_EQ(client_->Solve(Example()).status().code(), StatusCode::kResourceExhausted);
  cancel_.request_stop();
}

TEST_F(Service, ASmallRequestDoesNotWaitForAWorker) {
  auto busy = Occupy();
  EXPECT_EQ(client_->Solve(Example())->objective(), 50);
  cancel_.request_stop();
}

TEST_F(Service, AClientWaitsForAFullServerButNotForATooLargeRequest) {
  Start(/*queue=*/0);
  auto busy = Occupy();
  const Client patient =
      *Client::Connect({.addresses = {Address()}, .retry_for = absl::Minutes(5)});
  auto waiting = std::async(std::launch::async,
                            [&] { return patient.Solve(Example(), {.request_id = "patient"}); });
  while (Calls("patient") < 2) std::this_thread::yield();
  cancel_.request_stop();
  EXPECT_EQ(waiting.get()->objective(), 50);
  EXPECT_THAT(patient.Solve(Example("glutton"), {.request_id = "glutton"}).status().ToString(),
              HasSubstr("RESOURCE_EXHAUSTED"));
  EXPECT_EQ(Calls("glutton"), 1);
}

TEST_F(Service, AClientTakesTurnsAndMovesOnFromAReplicaThatIsDown) {
  const Folder folder;
  const auto other = *server::Server::Start({.listen = "unix:" + folder / "other"});
  const Client client = *Client::Connect(
      {.addresses = {"unix:" + folder / "nobody", Address(), "unix:" + folder / "other"}});
  for (int i = 0; i < 10; ++i)
    EXPECT_EQ(client.Solve(Example(), {.request_id = "turn"})->objective(), 50);
  EXPECT_THAT(Calls("turn"), testing::AllOf(testing::Ge(4), testing::Le(6)));
  EXPECT_EQ(client.CheckHealth(), absl::OkStatus());
}

TEST_F(Service, ASolverThatThrowsOrRunsOutOfMemoryFailsItsOwnRequestOnly) {
  auto busy = Occupy();
  EXPECT_EQ(client_->Solve(Example("thrower")).status().code(), StatusCode::kInternal);
  EXPECT_EQ(client_->Solve(Example("glutton")).status().code(), StatusCode::kResourceExhausted);
  server_.reset();
  EXPECT_EQ(busy.get()->outcome(), v1::OUTCOME_FEASIBLE);
}

TEST_F(Service, RefusesHugeWorkInATinyRequestAndTooLongATime) {
  v1::SolveRequest request = Example();
  request.mutable_instance()->mutable_dynamic_k_median()->set_k(4'000'000'000);
  EXPECT_THAT(std::string(client_->Solve(request).status().message()),
              StartsWith("instance.dynamic_k_median.k:"));
  request.mutable_instance()->mutable_space()->mutable_graph()->set_size(4'000'000'000);
  EXPECT_THAT(std::string(client_->Solve(request).status().message()),
              StartsWith("instance.space.graph.size:"));
  request = Example();
  request.mutable_options()->mutable_time_limit()->set_seconds(86401);
  EXPECT_THAT(std::string(client_->Solve(request).status().message()),
              StartsWith("options.time_limit:"));
  EXPECT_TRUE(client_->Solve(request, {.deadline = absl::Now() + absl::Hours(1)}).ok());
}

TEST(ClientOptions, KeepATokenOffTheNetworkUnlessEncryptedOrAllowed) {
  // Nothing is sent: a client connects on its first call.
  for (const char* address : {"192.0.2.1:1", "127.0.0.1.invalid:1", "localhost.invalid:1",
                              "ipv4:127.0.0.1:1,192.0.2.1:1"}) {
    EXPECT_FALSE(Client::Connect({.addresses = {"127.0.0.1:1", address}, .token = "t"}).ok())
        << address;
    EXPECT_TRUE(
        Client::Connect({.addresses = {address}, .token = "t", .allow_cleartext_token = true})
            .ok());
  }
  EXPECT_TRUE(Client::Connect(
                  {.addresses = {"127.9.0.1:1", "[::1]:1", "localhost:1", "unix:/x"}, .token = "t"})
                  .ok());
  EXPECT_FALSE(Client::Connect({.addresses = {"127.0.0.1:1"}, .token = "a\nb"}).ok());
  EXPECT_FALSE(Client::Connect({}).ok());
}

TEST_F(Service, TheTimeLimitHoldsInTheQueue) {
  auto busy = Occupy();
  v1::SolveRequest request = Large(Example());
  request.mutable_options()->mutable_time_limit()->set_seconds(0);
  request.mutable_options()->mutable_time_limit()->set_nanos(20'000'000);
  const v1::SolveResponse response = *client_->Solve(request);
  EXPECT_EQ(response.outcome(), v1::OUTCOME_UNKNOWN);
  EXPECT_EQ(response.stop_reason(), v1::STOP_REASON_TIME_LIMIT);
  cancel_.request_stop();
}

TEST_F(Service, AnswersBeforeTheCallersDeadline) {
  const auto response =
      client_->Solve(Example("endless"), {.deadline = absl::Now() + absl::Seconds(8)});
  ASSERT_EQ(response.status(), absl::OkStatus());
  EXPECT_EQ(response->outcome(), v1::OUTCOME_FEASIBLE);
  EXPECT_EQ(client_->Solve(Example(), {.deadline = absl::InfinitePast()}).status().code(),
            StatusCode::kDeadlineExceeded);
}

TEST_F(Service, ShuttingDownReturnsTheBestPlanSoFar) {
  auto busy = Occupy(/*stream=*/true);
  server_.reset();
  const v1::SolveResponse response = *busy.get();
  EXPECT_EQ(response.outcome(), v1::OUTCOME_FEASIBLE);
  EXPECT_EQ(response.stop_reason(), v1::STOP_REASON_CANCELLED);
}

TEST_F(Service, ManyCallersThatComeAndGoAllGetAnAnswer) {
  Start(/*queue=*/1000);
  std::vector<std::jthread> callers(6);
  for (std::jthread& caller : callers) {
    caller = std::jthread([&] {
      for (int i = 0; i < 40; ++i) {
        std::stop_source leave;
        const auto give_up = [&](const v1::Progress& /*progress*/) { leave.request_stop(); };
        EXPECT_EQ(client_->Solve(Example())->objective(), 50);
        const auto left =
            client_->Solve(Example(), {.cancel = leave.get_token(), .on_progress = give_up});
        EXPECT_TRUE(left.ok() || absl::IsCancelled(left.status())) << left.status();
      }
    });
  }
}

TEST_F(Service, ASecondServerCannotTakeThePort) {
  EXPECT_THAT(server::Server::Start({.listen = Address()}).status().ToString(),
              HasSubstr("cannot listen"));
}

}  // namespace
}  // namespace relocus::test
