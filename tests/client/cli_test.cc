// The real programs, as a user runs them.
#include <gmock/gmock.h>

#include <csignal>
#include <filesystem>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/time/clock.h"
#include "client/io/plans/json.h"
#include "relocus/client.h"
#include "relocus/v1/service.pb.h"
#include "tests/support/process.h"
#include "tests/support/random_instances.h"

namespace relocus::test {
namespace {

using testing::HasSubstr;
using testing::StartsWith;
using Words = std::vector<std::string>;

const std::string kExample = SourcePath("examples/two_shifts.json");

v1::SolveResponse Parsed(const std::string& json) {
  v1::SolveResponse response;
  io::ParseJson(json, "stdout", response);
  return response;
}

// Random distances, on which no gap of 0 can be proven for a very long time.
std::string HopelessRequest() {
  const Step step = RaggedKMedian(1, 250, 1, 25).steps[0];
  v1::SolveRequest request;
  v1::Step& added = *request.mutable_instance()->add_steps();
  added.mutable_clients()->Add(step.clients.begin(), step.clients.end());
  *added.mutable_sites() = added.clients();
  added.mutable_distances()->Add(step.distances.begin(), step.distances.end());
  request.mutable_instance()->mutable_dynamic_k_median()->set_k(25);
  request.mutable_options()->set_gap(0);
  return io::ToJson(request);
}

std::string AddressOf(Process& server) {
  const Words words =
      absl::StrSplit(server.Await("listening on"), absl::ByAnyChar(" \n"), absl::SkipEmpty());
  return words.back();
}

// Every test runs in process, and against relocus-server on a loopback socket.
class Cli : public testing::TestWithParam<bool> {
 protected:
  void SetUp() override {
    if (GetParam())
      address_ = AddressOf(
          server_.emplace("relocus-server", Words{"--listen", "127.0.0.1:0", "--workers", "1"}));
  }

  void TearDown() override {
    if (!server_) return;
    server_->Signal(SIGTERM);
    EXPECT_EQ(server_->Wait().code, 0);
  }

  Words Routed(Words words) const {
    if (GetParam()) words.insert(words.end(), {"--server", address_});
    return words;
  }

  Exit Relocus(const Words& words, const std::string& input = "") const {
    return Process("relocus", Routed(words), input).Wait();
  }

  Folder folder_;
  std::optional<Process> server_;
  std::string address_;
};

TEST_P(Cli, SolvePrintsASummaryWithTheSaving) {
  const Exit run = Relocus({"solve", kExample});
  EXPECT_EQ(run.code, 0);
  EXPECT_THAT(run.out, HasSubstr("Cost         50 = service 38 + movement 12\n"));
  EXPECT_THAT(run.out, HasSubstr("the plan is optimal"));
  EXPECT_THAT(run.out, HasSubstr("It saves 24 (32.4%) over never moving, which costs 74."));
  EXPECT_THAT(run.err, HasSubstr("best cost"));
}

TEST_P(Cli, NeverMovingMeansStayingAtTheInitialPoints) {
  const std::string request =
      absl::StrReplaceAll(ReadFile(kExample), {{"\"k\": 1", "\"k\": 1, \"initial_points\": [0]"}});
  EXPECT_THAT(Relocus({"solve", "-"}, request).out,
              HasSubstr("over never moving, which costs 102."));
}

TEST_P(Cli, SaysNothingOfMovesWhereNoneAreMeasured) {
  const Exit run = Relocus({"solve", "-"}, R"({"instance": {"dynamic_k_median": {"k": 1}, "steps": [
      {"clients": [0], "sites": [1, 2], "distances": [1, 5]}, {"clients": [0], "distances": [5, 1]}]}})");
  EXPECT_THAT(run.out, HasSubstr("Cost         2\n"));
  EXPECT_THAT(run.out, testing::Not(HasSubstr("moving")));
}

TEST_P(Cli, EvaluateTakesAResponseOrASolution) {
  const Exit solved = Relocus({"solve", "-", "--json"}, ReadFile(kExample));
  v1::SolveResponse response = Parsed(solved.out);
  EXPECT_THAT(Relocus({"evaluate", kExample, "-"}, solved.out).out, HasSubstr("Cost         50"));
  response.mutable_solution()->mutable_steps(0)->set_facilities(0, 9);
  const Exit broken = Relocus({"evaluate", kExample, "-"}, io::ToJson(response.solution()));
  EXPECT_EQ(broken.code, 3);
  EXPECT_THAT(broken.out, HasSubstr("is at site 9"));
}

TEST_P(Cli, ListsSolversAndReportsHealth) {
  EXPECT_THAT(Relocus({"solvers"}).out, StartsWith("dynamic_k_median\n  auto "));
  EXPECT_EQ(Relocus({"health"}).out, "SERVING\n");
}

TEST_P(Cli, BadInputExitsWithTwoAndNamesTheCause) {
  const std::string calls = SourcePath("examples/calls.csv");
  const std::vector<std::pair<Words, std::string>> cases = {
      {{"solve", folder_ / "absent.json"}, "absent.json: No such file"},
      {{"solve", folder_ / ""}, "Is a directory"},
      {{"solve", calls}, "is not JSON"},
      {{"solve", kExample, "--solver", "magic"}, "options.solver"},
      {{"solve", kExample, "--gap", "2"}, "--gap"},
      {{"solve", kExample, "--time-limit", "soon"}, "--time-limit"},
      {{"solve", kExample, "--save-request", folder_ / "no/such.json"}, "cannot be written"},
      {{"solve", kExample, "--wrong"}, "--wrong"},
      {{"solve", kExample, "--swap-size", "2"}, "options.swap_size"},
      {{"k-median", calls, "--k", "2", "--rank-weights", "1,2"}, "--rank-weights"},
      {{"mobile", calls}, "--fleet"},
      {{"k-median", calls}, "--k"},
      {{"k-median", calls, "--k", "0"}, "--k"},
      {{"k-median", calls, "--k", "2", "--movement-weight", "nan"}, "--movement-weight"},
      {{"k-median", calls, "--k", "2", "--time-column", "time"}, "--step"},
      {{"k-median", calls, "--k", "2", "--out", calls}, "cannot write"}};
  for (auto [words, cause] : cases) {
    words.emplace_back("--json");
    const Exit run = Relocus(words);
    EXPECT_EQ(run.code, 2) << cause;
    EXPECT_THAT(run.err, HasSubstr(cause));
    EXPECT_EQ(run.out, "");
  }
}

TEST_P(Cli, NoPlanExitsWithThreeAndStillPrintsTheResponse) {
  const Exit run = Relocus({"solve", "-", "--json"}, R"({"instance": {"dynamic_k_median": {"k": 1},
      "steps": [{"clients": [0, 1], "sites": [2], "distances": [1, "Infinity"]}]}})");
  EXPECT_EQ(run.code, 3);
  EXPECT_EQ(Parsed(run.out).outcome(), v1::OUTCOME_INFEASIBLE);
  EXPECT_EQ(Parsed(run.out).infeasibility().client(), 1);
}

TEST_P(Cli, CtrlCKeepsTheBestPlanAndFreesTheServer) {
  const std::string request = folder_.Write("hard.json", HopelessRequest());
  Process process("relocus", Routed({"solve", request, "--json", "--time-limit", "1h"}));
  process.Await("best cost");
  process.Signal(SIGINT);
  const Exit run = process.Wait();
  EXPECT_EQ(run.code, 0);
  EXPECT_EQ(Parsed(run.out).stop_reason(), v1::STOP_REASON_CANCELLED);
  EXPECT_EQ(Relocus({"evaluate", request, "-"}, run.out).code, 0);
}

TEST_P(Cli, KMedianWritesThePlanInTheUsersOwnNamesAndTimes) {
  const std::string calls = folder_.Write(
      "calls.csv", "id,time,lat,lon\n007,3/30/2024 8:15,0,0\n=1+1,3/31/2024 8:45 PM,0,1\n");
  const std::string sites =
      folder_.Write("sites.csv", "name,lat,lon\n\"Mill, West\",0,0\nEast,0,0.99\n");
  const Exit run =
      Relocus({"k-median", calls, "--k", "1", "--step", "12h", "--fold", "day", "--sites", sites,
               "--movement-weight", "0.5", "--out", folder_ / "plan"});
  ASSERT_EQ(run.code, 0) << run.err;
  EXPECT_EQ(ReadFile(folder_ / "plan/schedule.csv"),
            "step,time,facility,site,latitude,longitude,demand,moved\n"
            "1,00:00,1,\"Mill, West\",0,0,1,0\n"
            "2,12:00,1,East,0,0.99,1,110.083129\n");
  EXPECT_EQ(ReadFile(folder_ / "plan/assignments.csv"),
            "line,id,time,latitude,longitude,demand,step,facility,site,distance\n"
            "2,007,3/30/2024 8:15,0,0,1,1,1,\"Mill, West\",0\n"
            "3,\"'=1+1\",3/31/2024 8:45 PM,0,1,1,2,1,East,1.111951\n");
}

TEST_P(Cli, RankFlagsBecomeRankWeights) {
  const std::string calls = folder_.Write("calls.csv", "lat,lon\n0,0\n0,1\n0,5\n");
  const auto weights = [&](Words flags) {
    flags.insert(flags.begin(),
                 {"k-median", calls, "--k", "1", "--save-request", folder_ / "request.json"});
    EXPECT_EQ(Relocus(flags).code, 0);
    v1::SolveRequest request;
    io::ParseJson(ReadFile(folder_ / "request.json"), "request", request);
    return request.instance().dynamic_k_median().rank_weights(0).values();
  };
  EXPECT_THAT(weights({"--k-center"}), testing::ElementsAre(1, 0));
  EXPECT_THAT(weights({"--worst", "2"}), testing::ElementsAre(1, 1, 0));
  EXPECT_THAT(weights({"--worst", "2", "--worst-weight", "4"}), testing::ElementsAre(4, 4, 1));
  EXPECT_THAT(weights({"--rank-weights", "5,2,0.5"}), testing::ElementsAre(5, 2, 0.5));
}

TEST_P(Cli, MobileSaysWhoGoesWhere) {
  const std::string calls = folder_.Write("calls.csv", "name,lat,lon,calls\nFair,0,1,10\n");
  const std::string fleet =
      folder_.Write("fleet.csv", "name,lat,lon,movement_weight\nTruck,0,0.5,9\nBike,0,0,1\n");
  for (const char* solver : {"auto", "swap-search", "flow-rounding"}) {
    const Exit run = Relocus({"mobile", calls, "--fleet", fleet, "--weight-column", "calls",
                              "--solver", solver, "--out", folder_ / solver});
    EXPECT_THAT(run.out, HasSubstr("(80%) over never moving")) << run.err;
    EXPECT_EQ(ReadFile(folder_ / solver + "/schedule.csv"),
              "step,time,facility,site,latitude,longitude,demand,moved\n"
              "1,,Truck,start of Truck,0,0.5,0,0\n"
              "1,,Bike,Fair,0,1,10,111.19508\n");
  }
}

TEST_P(Cli, ASavedRequestGivesTheSameAnswer) {
  const Exit first =
      Relocus({"k-median", SourcePath("examples/calls.csv"), "--k", "6", "--fold", "day", "--gap",
               "1%", "--time-limit", "9m", "--save-request", folder_ / "request.json", "--json"});
  EXPECT_THAT(first.err, HasSubstr("Picked 300 candidate sites"));
  EXPECT_LE(Parsed(first.out).gap(), 0.01);
  EXPECT_EQ(Parsed(first.out).steps_size(), 24);
  EXPECT_EQ(Parsed(Relocus({"solve", folder_ / "request.json", "--json"}).out).objective(),
            Parsed(first.out).objective());
}

// tests/stored keeps files as each release wrote them.
TEST_P(Cli, StoredFilesStillOpenWhole) {
  int releases = 0;
  for (const auto& entry : std::filesystem::directory_iterator(SourcePath("tests/stored"))) {
    if (!entry.is_directory()) continue;
    ++releases;
    const std::string request = entry.path() / "request.json";
    const std::string response = entry.path() / "response.json";
    const double objective = Parsed(ReadFile(response)).objective();
    v1::EvaluateResponse priced;
    io::ParseJson(Relocus({"evaluate", request, response, "--json"}).out, "stdout", priced);
    EXPECT_NEAR(priced.objective(), objective, 1e-9 * objective);
    EXPECT_NEAR(Parsed(Relocus({"solve", request, "--json"}).out).objective(), objective,
                1e-6 * objective);
    if (!std::filesystem::exists(entry.path() / "names.csv")) continue;
    priced.Clear();
    io::ParseJson(Relocus({"evaluate", entry.path(), "--json"}).out, "stdout", priced);
    EXPECT_NEAR(priced.objective(), objective, 1e-9 * objective);
  }
  EXPECT_GT(releases, 0);
}

INSTANTIATE_TEST_SUITE_P(Both, Cli, testing::Bool(),
                         [](const auto& remote) { return remote.param ? "Server" : "InProcess"; });

TEST(CliAlone, AnUnreachableServerExitsWithFour) {
  const Folder folder;
  for (Words words : {Words{"health"}, Words{"solvers"}, Words{"solve", kExample}}) {
    words.insert(words.end(), {"--server", "unix:" + folder / "nobody", "--retry-for", "100ms"});
    const Exit run = Process("relocus", words).Wait();
    EXPECT_EQ(run.code, 4);
    EXPECT_THAT(run.err, HasSubstr("no answer from the server"));
  }
}

TEST(ServerAlone, IsNotTakenForFrozenWhileAProgressHandlerOutlastsAPing) {
  Process server("relocus-server", {"--listen", "127.0.0.1:0"});
  const Client client = *Client::Connect({.addresses = {AddressOf(server)}, .retry_for = {}});
  v1::SolveRequest request;
  io::ParseJson(HopelessRequest(), "request", request);
  request.mutable_options()->set_threads(1);
  int updates = 0;
  const auto dawdle = [&](const v1::Progress& /*now*/) {
    if (updates++ > 0) return;
    absl::SleepFor(absl::Seconds(10));
    server.Signal(SIGTERM);
  };
  EXPECT_EQ(client.Solve(request, {.on_progress = dawdle}).status(), absl::OkStatus());
  EXPECT_GT(updates, 0);
}

TEST(ServerAlone, RefusesAnAddressWithoutAProperPort) {
  for (const char* address : {"127.0.0.1", "127.0.0.1:65536"}) {
    EXPECT_EQ(Process("relocus-server", {"--listen", address}).Wait().code, 2);
  }
}

}  // namespace
}  // namespace relocus::test
