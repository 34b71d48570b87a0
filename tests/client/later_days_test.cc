// Plans on days that they were not fitted to: replay, and the choice of the movement weight.
#include <gmock/gmock.h>

#include <filesystem>
#include <nlohmann/json.hpp>
#include <random>

#include "absl/strings/str_format.h"
#include "solvers/base/uniform.h"
#include "tests/support/process.h"

namespace relocus::test {
namespace {

using testing::HasSubstr;
using testing::Not;
using Json = nlohmann::json;

class Replay : public testing::Test {
 protected:
  void SetUp() override {
    const Exit run = RunRelocus(
        {"k-median",        rows_,   "--k",        "1",        "--fold",     "day",
         "--step",          "12h",   "--where",    "kind=EMS", "--where",    "at<2024-04-01",
         "--time-column",   "at",    "--x-column", "e",        "--y-column", "n",
         "--weight-column", "calls", "--out",      out_});
    ASSERT_EQ(run.code, 0) << run.err;
  }

  Folder folder_;
  const std::string out_ = folder_ / "out";
  // The plan stands at 0 and then at 10. Never moving stands at 10.
  const std::string rows_ =
      folder_.Write("rows.csv",
                    "at,kind,e,n,calls\n2024-03-04 08:00,EMS,0,0,2\n2024-03-04 "
                    "20:00,EMS,10,0,3\n2024-03-04 20:00,Fire,99,0,50\n");
  const std::string later_ =
      folder_.Write("later.csv",
                    "kind,at,e,n,calls\nEMS,2024-05-01 09:00,1,0,5\nEMS,2024-05-02 "
                    "09:00,7,0,1\nEMS,2024-05-02 21:00,12,0,4\nFire,2024-05-02 21:00,99,0,9\n");
};

TEST_F(Replay, ReadsTheRowsAsThePlansOwnAndGivesTheirFigures) {
  const Exit run = RunRelocus(
      {"evaluate", out_, "--on", later_, "--where", "At>=2024-05-01", "--within", "2", "--json"});
  ASSERT_EQ(run.code, 0) << run.err;
  const Json all = Json::parse(run.out);
  const Json& plan = all["plan"];
  EXPECT_EQ(plan["demand"], 10);
  EXPECT_EQ(plan["mean"], (5 * 1 + 7 + 4 * 2) / 10.0);
  EXPECT_EQ(plan["median"], 1);
  EXPECT_EQ(plan["p90"], 2);
  EXPECT_EQ(plan["farthest"], 7);
  EXPECT_EQ(plan["within"], 0.9);
  EXPECT_EQ(plan["moved"], 10);
  EXPECT_EQ(plan["way_back"], 10);
  EXPECT_EQ(plan["steps"][1]["time"], "12:00");
  EXPECT_EQ(plan["steps"][1]["mean"], 2);
  EXPECT_EQ(plan["steps"][1]["moved"], 10);
  EXPECT_EQ(all["never_moving"]["mean"], (5 * 9 + 3 + 4 * 2) / 10.0);
  EXPECT_EQ(all["never_moving"]["steps"][0]["within"], 0);
  EXPECT_EQ(all["never_moving"]["moved"], 0);
}

TEST_F(Replay, SaysWhichFlagsLeftNoRows) {
  const Exit run = RunRelocus({"evaluate", out_, "--on", later_});
  EXPECT_EQ(run.code, 2);
  EXPECT_THAT(run.err, HasSubstr("--where=at<2024-04-01"));
}

TEST_F(Replay, WarnsWhenNeverMovingDoesBetter) {
  const std::string rows =
      folder_.Write("other.csv", "kind,at,e,n,calls\nEMS,2024-03-11 09:00,8,0,1\n");
  const Exit run = RunRelocus({"evaluate", out_, "--on", rows});
  EXPECT_THAT(run.out, testing::ContainsRegex("mean distance +8 +2 +\\+300.00%\n"));
  EXPECT_THAT(run.err, HasSubstr("warning: on these rows the plan does worse than never moving"));
}

TEST_F(Replay, AFolderWithoutARecordTakesTheFlags) {
  std::filesystem::remove(out_ + "/reading.json");
  const std::string rows = folder_.Write("plain.csv", "time,x,y\n09:00,3,0\n");
  const Exit bare = RunRelocus({"evaluate", out_, "--on", rows});
  EXPECT_EQ(bare.code, 2);
  EXPECT_THAT(bare.err, HasSubstr("give --fold, --step"));
  EXPECT_EQ(RunRelocus({"evaluate", out_, "--on", rows, "--fold", "day"}).code, 2);
  const Exit run =
      RunRelocus({"evaluate", out_, "--on", rows, "--fold", "day", "--step", "12h", "--json"});
  EXPECT_EQ(Json::parse(run.out)["plan"]["mean"], 3);
  EXPECT_THAT(RunRelocus({"evaluate", out_, "--fold", "day"}).err, HasSubstr("without --on"));
}

TEST_F(Replay, AnotherPlanInTheFolderDoesNotInheritTheRecord) {
  RunRelocus({"solve", SourcePath("examples/two_shifts.json"), "--out", out_});
  EXPECT_FALSE(std::filesystem::exists(out_ + "/reading.json"));
}

TEST(ReplayOfOthers, ATableOfDistancesIsFoundFromTheFolder) {
  const Folder folder;
  const std::string table = folder.Write("roads.csv", ",depot,port\nfarm,1,30\nmill,20,8\n");
  const std::string rows = folder.Write("rows.csv", "name\nfarm\nfarm\nmill\n");
  ASSERT_EQ(
      RunRelocus({"k-median", rows, "--k", "1", "--distances", table, "--out", folder / "out"})
          .code,
      0);
  EXPECT_EQ(ReadFile(folder / "out/reading.json"), "{\"flags\":[\"--distances=../roads.csv\"]}\n");
  const Exit run =
      RunRelocus({"evaluate", folder / "out", "--on",
                  folder.Write("later.csv", "name\nmill\nmill\nmill\nfarm\n"), "--json"});
  ASSERT_EQ(run.code, 0) << run.err;
  EXPECT_EQ(Json::parse(run.out)["plan"]["mean"], 61 / 4.0);
  EXPECT_TRUE(Json::parse(run.out)["never_moving"].is_null());
}

TEST(ReplayOfOthers, StepsThatAreNotFoldedGoByNameOrElseInOrder) {
  const Folder folder;
  const std::string rows =
      folder.Write("rows.csv", "time,x,y\n2024-03-04 08:00,0,0\n2024-03-05 08:00,10,0\n");
  RunRelocus({"k-median", rows, "--k", "1", "--step", "1d", "--movement-weight", "0", "--out",
              folder / "out"});
  const auto replay = [&](const std::string& text) {
    return RunRelocus(
        {"evaluate", folder / "out", "--on", folder.Write("later.csv", text), "--json"});
  };
  EXPECT_EQ(Json::parse(replay("time,x,y\n2024-03-05 09:00,7,0\n").out)["plan"]["mean"], 3);
  const Exit next = replay("time,x,y\n2024-03-11 09:00,1,0\n2024-03-12 09:00,7,0\n");
  EXPECT_EQ(Json::parse(next.out)["plan"]["mean"], 2);
  EXPECT_THAT(next.err, HasSubstr("are taken in order"));
  EXPECT_THAT(replay("time,x,y\n2024-03-11 09:00,1,0\n").err,
              HasSubstr("has 1 step from \"2024-03-11\", but the plan has 2"));
  EXPECT_THAT(replay("time,lat,lon\n2024-03-05 09:00,1,1\n").err,
              HasSubstr("the rows have latitudes and longitudes"));
}

TEST(ReplayOfOthers, AStoredFolderStillSaysHowItWasRead) {
  const std::string folder = SourcePath("tests/stored/0.1.0-shifts");
  const Exit run = RunRelocus({"evaluate", folder, "--on", folder + "/rows.csv", "--json"});
  ASSERT_EQ(run.code, 0) << run.err;
  EXPECT_EQ(Json::parse(run.out)["plan"]["demand"], 5);
  EXPECT_EQ(Json::parse(run.out)["plan"]["steps"].size(), 3);
}

// Rows all over a square. With a `drift`, those after noon lie so much farther east.
std::string Days(uint64_t seed, int days, double drift) {
  std::mt19937_64 random(seed);
  std::string text = "time,x,y\n";
  for (int row = 0; row < 24 * days; ++row) {
    const int hour = random() % 24;
    const double x = 10 * Uniform(random) + (hour < 12 ? 0 : drift);
    absl::StrAppendFormat(&text, "2024-03-%02d %02d:00,%.3f,%.3f\n", 1 + row / 24, hour, x,
                          10 * Uniform(random));
  }
  return text;
}

Exit PlanDays(const std::string& rows, const std::string& weight) {
  return RunRelocus({"k-median", "-", "--k", "4", "--fold", "day", "--step", "3h", "--cyclic",
                     "--site-count", "40", "--time-limit", "9m", "--movement-weight", weight},
                    rows);
}

TEST(AutoWeight, StandsStillOnPureNoise) {
  for (int seed = 0; seed < 6; ++seed) {
    const Exit run = PlanDays(Days(seed, 20, 0), "auto");
    EXPECT_THAT(run.out, HasSubstr("Moving is not worth it")) << seed << run.err;
    EXPECT_THAT(run.out, HasSubstr("No facility moves."));
    EXPECT_THAT(run.out, testing::ContainsRegex("never moving +0 +[0-9.]+ +chosen\n"));
  }
}

TEST(AutoWeight, MovesWithADailyPattern) {
  for (int seed = 0; seed < 6; ++seed) {
    const Exit run = PlanDays(Days(seed, 20, 8), "auto");
    EXPECT_THAT(run.out,
                testing::ContainsRegex("On held-out days, .* [12][0-9.]*% lower than never moving"))
        << seed << run.err;
    EXPECT_THAT(run.out, HasSubstr(" + movement "));
  }
}

TEST(AutoWeight, SaysWhenThereAreTooFewDays) {
  const Exit run = PlanDays(Days(1, 2, 8), "auto");
  EXPECT_EQ(run.code, 0);
  EXPECT_THAT(
      run.out,
      HasSubstr("There are too few days to tell whether moving is worth it. No facility moves."));
}

TEST(FixedWeight, WarnsOfAFitToNoiseOnly) {
  const Exit noise = PlanDays(Days(1, 30, 0), "0.01");
  EXPECT_THAT(noise.out, HasSubstr("As a fit to this file, it saves "));
  EXPECT_THAT(noise.err, HasSubstr("the plan does worse than never moving: on 6 held-out days"));
  const Exit pattern = PlanDays(Days(1, 30, 8), "3");
  EXPECT_THAT(pattern.out,
              testing::ContainsRegex("On 6 held-out days, .* lower than never moving"));
  EXPECT_THAT(pattern.err, Not(HasSubstr("warning")));
}

}  // namespace

}  // namespace relocus::test
