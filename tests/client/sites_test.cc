// The sites that are picked from the data, and then refined.
#include <gmock/gmock.h>

#include "client/io/plans/json.h"
#include "relocus/v1/service.pb.h"
#include "tests/support/process.h"

namespace relocus::test {
namespace {

using testing::HasSubstr;
using Words = std::vector<std::string>;

Exit OnCalls(Words words, const Words& more) {
  words.insert(words.begin() + 1, SourcePath("examples/calls.csv"));
  words.insert(words.end(), {"--where", "time<2024-03-09", "--time-limit", "9m"});
  words.insert(words.end(), more.begin(), more.end());
  return RunRelocus(words);
}

double Cost(const Words& words, Words more) {
  more.emplace_back("--json");
  v1::SolveResponse response;
  io::ParseJson(OnCalls(words, more).out, "stdout", response);
  return response.objective();
}

TEST(Sites, RefinedOnesComeCloseToAllPositions) {
  const std::pair<Words, double> cases[] = {
      {{"k-median", "--k", "8", "--fold", "day", "--step", "4h", "--cyclic"}, 0.003},
      {{"k-median", "--k", "5"}, 0.003},
      {{"mobile", "--fleet", SourcePath("examples/fleet.csv"), "--movement-weight", "3"}, 0.003}};
  for (const auto& [words, excess] : cases) {
    const double refined = Cost(words, {});
    EXPECT_LE(refined, (1 + excess) * Cost(words, {"--site-count", "all"})) << words[0];
    EXPECT_LT(refined, Cost(words, {"--site-count", "300"})) << words[0];
  }
}

// Their search on all positions ends by the clock, so how close it comes is for the benchmark.
TEST(Sites, RefiningNeverRaisesARadius) {
  for (const Words& words :
       {Words{"k-supplier", "--k", "4"},
        Words{"k-supplier", "--k", "3", "--fold", "day", "--step", "12h", "--max-move", "2"},
        Words{"lb-supplier", "--k", "4", "--min-size", "100"}}) {
    EXPECT_LE(Cost(words, {}), 1.001 * Cost(words, {"--site-count", "300"})) << words[0];
  }
}

TEST(Sites, TheGapSaysAmongWhich) {
  const Words words = {"k-median", "--k", "3"};
  EXPECT_THAT(OnCalls(words, {"--site-count", "20"}).out,
              testing::ContainsRegex("Gap .* among 20 sites picked from the [0-9,]+ positions\n"));
  EXPECT_THAT(OnCalls(words, {"--site-count", "all"}).out,
              testing::ContainsRegex("Gap .* among all [0-9,]+ positions\n"));
  EXPECT_THAT(OnCalls({"k-median", "--k", "2:3"}, {}).out,
              HasSubstr("gaps hold among the sites picked for each k"));
}

TEST(Sites, TheFilesHaveThoseThatWereAdded) {
  const Folder folder;
  const Words words = {"k-median", "--k", "4", "--fold", "day", "--step", "6h"};
  const double cost =
      Cost(words, {"--out", folder / "out", "--save-request", folder / "request.json"});
  EXPECT_EQ(ReadFile(folder / "request.json"), ReadFile(folder / "out/request.json"));
  v1::EvaluateResponse priced;
  io::ParseJson(RunRelocus({"evaluate", folder / "out", "--json"}).out, "stdout", priced);
  EXPECT_NEAR(priced.objective(), cost, 1e-9 * cost);
  EXPECT_THAT(ReadFile(folder / "out/names.csv"), HasSubstr("\nsite,301,C"));
}

}  // namespace

}  // namespace relocus::test
