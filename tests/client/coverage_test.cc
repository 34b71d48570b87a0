// relocus coverage and relocus fewest-sites, mostly on points along a line.
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <random>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/io/table/text.h"
#include "solvers/base/uniform.h"
#include "tests/support/process.h"

namespace relocus::test {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;
using Json = nlohmann::json;
using Words = std::vector<std::string>;

class Reaching : public testing::Test {
 protected:
  // With the radius 1, A reaches a to c, B reaches d and e, and no site reaches f.
  Exit Run(const char* command, Words more) const {
    more.insert(more.begin(), {command, rows_, "--radius", "1", "--out", out_});
    return RunRelocus(more);
  }

  // The morning is at A, and the evening at B.
  Exit RunDay(Words more) const {
    more.insert(more.begin(), {"coverage", day_, "--radius", "1", "--fold", "day", "--step", "12h",
                               "--weight-column", "n", "--sites", sites_, "--out", out_});
    return RunRelocus(more);
  }

  Json Request() const { return Json::parse(ReadFile(out_ + "/request.json")); }

  Folder folder_;
  const std::string out_ = folder_ / "out";
  const std::string rows_ =
      folder_.Write("rows.csv", "id,x,y\na,0,0\nb,1,0\nc,2,0\nd,10,0\ne,11,0\n=f,40,0\n");
  const std::string sites_ = folder_.Write("sites.csv", "name,x,y\nA,1,0\nB,11,0\nC,20,0\n");
  const std::string day_ =
      folder_.Write("day.csv", "time,x,y,n\n2024-03-04 08:00,0,0,6\n2024-03-04 20:00,10,0,4\n");
};

using Coverage = Reaching;
using FewestSites = Reaching;

TEST(Shares, AreRoundedSoThatTheClaimHolds) {
  EXPECT_EQ(io::PercentDown(0.93299), "93.2%");
  EXPECT_EQ(io::PercentUp(0.93301), "93.4%");
  EXPECT_EQ(io::PercentDown(0.99999), "99.9%");
  EXPECT_EQ(io::PercentDown(0.29), "29%");
  EXPECT_EQ(io::PercentUp(0.1 + 0.2), "30%");
  EXPECT_EQ(io::PercentUp(0), "0%");
}

TEST_F(Coverage, SaysWhatIsReachedAndListsWhoIsMissed) {
  const Exit run = Run("coverage", {"--k", "1", "--sites", sites_});
  EXPECT_THAT(
      run.out,
      HasSubstr(
          "50% of the demand is within 1; no plan reaches more, among the 3 candidate sites.\n"))
      << run.err;
  EXPECT_THAT(run.out, HasSubstr("would leave 1 client out of reach, with 16.7% of the demand"));
  EXPECT_THAT(run.out, HasSubstr("\"=f\" (line 7) is 20 from the nearest (C)."));
  EXPECT_EQ(
      ReadFile(out_ + "/missed.csv"),
      "line,id,time,x,y,demand,step,facility,site,distance,reachable,nearest_site,nearest_site_"
      "distance\n"
      "5,d,,10,0,1,1,1,A,9,1,,\n6,e,,11,0,1,1,1,A,10,1,,\n7,\"'=f\",,40,0,1,1,1,A,39,0,C,20\n");
  const Json features = Json::parse(ReadFile(out_ + "/schedule.geojson"))["features"];
  EXPECT_EQ(features[0]["properties"]["reach"], 1);
}

TEST_F(Coverage, BusyFacilitiesMayShareASite) {
  // Both at A serve 3 * (1 - 0.64), and one at each 5 * 0.2.
  EXPECT_THAT(Run("coverage", {"--k", "2", "--sites", sites_, "--busy", "80%"}).out,
              HasSubstr("18% of the demand is expected to find a free facility within 1; no plan "
                        "can expect more,"));
  EXPECT_THAT(RunDay({"--k", "1", "--busy", "0.5,0", "--movement-weight", "0"}).out,
              ContainsRegex("00:00 +6 +50% .*\n12:00 +4 +100% "));
}

TEST_F(Coverage, TheBoundHoldsOnlyForPlansThatMoveAsLittle) {
  EXPECT_THAT(RunDay({"--k", "1"}).out,
              HasSubstr("60% of the demand is within 1; no plan that never moves reaches more,"));
  const Exit moving = RunDay({"--k", "1", "--movement-weight", "0.1"});
  EXPECT_THAT(moving.out, HasSubstr("no plan that moves as little reaches more,"));
  EXPECT_THAT(moving.out, HasSubstr("it reaches 100% of the demand, and never moving 60%."));
  EXPECT_THAT(RunDay({"--k", "1", "--movement-weight", "0"}).out,
              HasSubstr("; no plan reaches more,"));
}

TEST_F(Coverage, TakesTheFleetRules) {
  const auto reached = [&](const Words& more) {
    Words words = {"--movement-weight", "0.3"};
    words.insert(words.end(), more.begin(), more.end());
    const Exit run = RunDay(words);
    const size_t end = run.out.find("% of the demand is");
    return end == std::string::npos ? run.err
                                    : run.out.substr(0, end).substr(run.out.rfind('\n', end) + 1);
  };
  const std::string west = folder_.Write("west.csv", "name,x,y\nWest,0,0\n");
  EXPECT_EQ(reached({"--k", "1"}), "100");
  EXPECT_EQ(reached({"--k", "1", "--cyclic"}), "60");
  EXPECT_EQ(reached({"--k", "1", "--max-move", "5"}), "60");
  EXPECT_EQ(reached({"--on-duty", "0,1"}), "40");
  EXPECT_THAT(ReadFile(out_ + "/missed.csv"), HasSubstr(",0,0,6,1,,,,1,,\n"));
  EXPECT_EQ(reached({"--k", "1", "--cyclic", "--existing", west}), "100");
  EXPECT_EQ(reached({"--fleet", folder_.Write("far.csv", "x,y\n99,0\n")}), "0");
  EXPECT_EQ(reached({"--k", "1", "--from-plan", out_}), "100");
}

TEST_F(Coverage, ItsGapIsAShareOfAllDemand) {
  RunDay({"--k", "1", "--gap", "5%"});
  EXPECT_EQ(Request()["options"]["gap"], 0);
  EXPECT_EQ(Request()["options"]["absolute_gap"], 0.5);
  RunDay({"--k", "1", "--absolute-gap", "2"});
  EXPECT_EQ(Request()["options"]["absolute_gap"], 2);
  RunRelocus(
      {"solve", SourcePath("examples/two_shifts.json"), "--absolute-gap", "7", "--out", out_});
  EXPECT_EQ(Request()["options"]["absolute_gap"], 7);
}

TEST_F(Coverage, ASweepGivesTheShareAtEachK) {
  const Exit run = Run("coverage", {"--k", "1:3", "--sites", sites_});
  EXPECT_THAT(run.out, ContainsRegex("1 +50% +50% .*\n +2 +83.33% +83.34% +0 +33.33 points"))
      << run.err;
  EXPECT_THAT(run.out, HasSubstr("would leave 1 client out of reach"));
  EXPECT_THAT(ReadFile(out_ + "/sweep.csv"),
              ContainsRegex("saving,reached,most_reached\n1,3,.*,,0.5,0.5"));
}

TEST_F(Coverage, PricesAScheduleOfTheUsersOwn) {
  Run("coverage", {"--k", "1", "--sites", sites_});
  const Exit run = RunRelocus({"evaluate", out_, folder_.Write("own.csv", "site\nB\n")});
  EXPECT_THAT(run.out, HasSubstr("The plan is feasible.\n33.3% of the demand is within 1.\n"))
      << run.err;
  EXPECT_THAT(run.out, HasSubstr("is 20 from the nearest (C)."));
}

TEST_F(Coverage, IsReplayedByTheShareThatItReaches) {
  RunDay({"--k", "1", "--movement-weight", "0.1", "--busy", "0.5,0.25"});
  const std::string later =
      folder_.Write("later.csv", "time,x,y,n\n09:00,2,0,1\n21:00,12,0,2\n21:00,0,0,5\n");
  const Exit run = RunRelocus({"evaluate", out_, "--on", later, "--json"});
  const Json all = Json::parse(run.out);
  EXPECT_EQ(all["plan"]["reached"], (0.5 + 2 * 0.75) / 8);
  EXPECT_EQ(all["plan"]["steps"][0]["reached"], 0.5);
  EXPECT_THAT(run.err, HasSubstr("On these rows, 25% of the demand is expected to find"));
  RunDay({"--k", "1", "--movement-weight", "0.1"});
  const Exit worse = RunRelocus({"evaluate", out_, "--on", later});
  EXPECT_THAT(worse.out, ContainsRegex("within [0-9]+ +37.5% +75% +-37.50 points\n"));
  EXPECT_THAT(worse.err, HasSubstr("worse than never moving: it reaches 37.5% of the demand"));
}

TEST_F(Coverage, AStoredFolderIsReplayed) {
  const std::string folder = SourcePath("tests/stored/0.1.0-coverage");
  const Exit run = RunRelocus({"evaluate", folder, "--on", folder + "/rows.csv", "--json"});
  ASSERT_EQ(run.code, 0) << run.err;
  // Two stand by the 6 of the morning, and one by 4 of the 5 in the evening.
  EXPECT_DOUBLE_EQ(Json::parse(run.out)["plan"]["reached"].get<double>(),
                   (6 * 0.75 + 4 * 0.75) / 11);
}

TEST_F(Coverage, AClientThatTheTableLacksIsMissed) {
  const std::string table =
      folder_.Write("minutes.csv", "from,to,distance\na,S,1\nb,S,4\nc,T,1\nd,T,1\n");
  const Exit run = Run("coverage", {"--k", "1", "--distances", table});
  EXPECT_THAT(run.out, HasSubstr("33.3% of the demand is within 1;")) << run.err;
  EXPECT_THAT(
      run.out,
      HasSubstr("(line 7) has no way to any site, \"b\" (line 3) is 4 from the nearest (S)."));
}

TEST_F(Reaching, BadFlagsAreNamed) {
  for (const auto& [run, complaint] : std::vector<std::pair<Exit, std::string>>{
           {RunRelocus({"coverage", rows_, "--k", "1"}), "--radius is required"},
           {RunRelocus({"fewest-sites", rows_}), "--radius is required"},
           {Run("coverage", {"--k", "1", "--busy", "1"}), "--busy: \"1\" is not"},
           {RunDay({"--k", "1", "--busy", "0,0,0"}), "--busy: lists 3 chances for 2 steps"},
           {Run("coverage", {"--k", "1", "--movement-weight", "auto"}), "needs --fold"},
           {Run("coverage", {"--k", "1", "--unserved-cost", "1"}), "--unserved-cost"},
           {Run("fewest-sites", {"--share", "90"}), "--share: \"90\" is not"},
           {Run("fewest-sites", {"--share", "0"}), "--share: \"0\" is not"},
           {Run("fewest-sites", {"--fold", "day"}), "--fold"},
           {Run("fewest-sites",
                {"--sites", folder_.Write("gap.csv", "name,x,y,cost\nA,1,0,2\nB,11,0,\n")}),
            "\"B\" has no opening cost"}}) {
    EXPECT_EQ(run.code, 2) << complaint;
    EXPECT_THAT(run.err, HasSubstr(complaint));
  }
}

TEST_F(FewestSites, CountsThemOrSaysWhoIsOutOfReach) {
  EXPECT_THAT(Run("fewest-sites", {}).out,
              HasSubstr("3 sites; no fewer will do, among all 6 positions.\n100% of"));
  EXPECT_THAT(Run("fewest-sites", {"--sites", sites_, "--share", "80%"}).out,
              HasSubstr("2 sites; no fewer will do, among the 3 candidate sites.\n83.3% of"));
  const Exit none = Run("fewest-sites", {"--sites", sites_});
  EXPECT_EQ(none.code, 3);
  EXPECT_THAT(none.out, ContainsRegex("INFEASIBLE: .*\"=f\" \\(line 7\\).* 20"));
}

TEST_F(FewestSites, SpeaksOfCostWhereCostsDiffer) {
  const std::string priced =
      folder_.Write("priced.csv", "name,x,y,opening_cost\nA,1,0,9\nL,0,0,2\nR,2,0,2.5\n");
  const Exit run = Run("fewest-sites", {"--sites", priced, "--share", "50%"});
  EXPECT_THAT(run.out, HasSubstr("2 sites at a cost of 4.5; nothing cheaper will do,")) << run.err;
  EXPECT_THAT(run.err, Not(HasSubstr("warning")));
}

TEST_F(FewestSites, ExistingSitesAreOpenAndFree) {
  const std::string marked = folder_.Write(
      "marked.csv", "name,x,y,cost,required\nA,1,0,7,0\nTwin,20,0,7,0\nC,20,0,,1\nB,11,0,7,0\n");
  const Exit run = Run("fewest-sites", {"--sites", marked, "--existing",
                                        folder_.Write("old.csv", "name,x,y\nOld,40,0\n")});
  EXPECT_THAT(run.out, HasSubstr("2 sites beside 2 existing; no fewer will do,")) << run.err;
  EXPECT_THAT(run.out, HasSubstr("Cost         14\n"));
  EXPECT_EQ(Request()["instance"]["fewest_sites"]["required_sites"], Json({2, 4}));
  const Exit own = RunRelocus({"evaluate", out_, folder_.Write("own.csv", "site\nA\nOld\n")});
  EXPECT_EQ(own.code, 3);
  EXPECT_THAT(own.out, HasSubstr("does not open the site C, which is required"));
  EXPECT_THAT(own.out, HasSubstr(" is 9 from facility \"1\", but the radius is 1"));
}

TEST_F(FewestSites, SolvesASetCover) {
  const std::string cover = folder_.Write("scp.txt", "3 4\n5 1 2 1\n2 1 2\n2 1 3\n3 1 3 4\n");
  const Exit run = RunRelocus({"fewest-sites", cover, "--out", out_});
  EXPECT_THAT(run.out, HasSubstr("2 sites at a cost of 3; nothing cheaper will do, among the 4 "
                                 "candidate sites.\n100% of the demand is in reach."))
      << run.err;
  EXPECT_EQ(Request()["instance"]["steps"][0]["pairs"]["sites"], Json({0, 1, 0, 2, 0, 2, 3}));
  EXPECT_THAT(RunRelocus({"fewest-sites", cover, "--radius", "1"}).err,
              HasSubstr("--radius: a set cover"));
}

// Over a square of side 10. With a `drift`, those after noon lie so much farther east.
std::string Days(int rows, int days, double drift) {
  std::mt19937_64 random(rows);
  std::string text = "time,x,y\n";
  for (int row = 0; row < rows; ++row) {
    const int hour = random() % 24;
    const double x = 10 * Uniform(random) + (hour < 12 ? 0 : drift);
    absl::StrAppendFormat(&text, "2024-03-%02d %02d:00,%.4f,%.4f\n", 1 + row % days, hour, x,
                          10 * Uniform(random));
  }
  return text;
}

TEST(PickedForRadius, ReachEveryRowOfLittleDemandToo) {
  std::string rows = "x,y,n\n";
  for (int i = 0; i < 1100; ++i)
    absl::StrAppend(&rows, i % 40 * 10, ",", i / 40 * 10, ",1000000\n");
  for (int i = 0; i < 1100; ++i) absl::StrAppend(&rows, i % 40 * 10, ".01,", i / 40 * 10, ",1\n");
  Words words = {"fewest-sites", "-", "--radius", "1", "--weight-column", "n"};
  EXPECT_THAT(
      RunRelocus(words, rows).out,
      ContainsRegex("1,100 sites; no fewer will do, among 1,... sites picked from the 2,200 "));
  words.insert(words.end(), {"--site-count", "1000"});
  EXPECT_THAT(RunRelocus(words, rows).out, HasSubstr("That holds among 1,000 sites picked from"));
}

// Its draft has 900 sites, so what it gains beyond their bound is due to recentring.
TEST(PickedForRadius, RefiningReachesMoreThanThePickedSites) {
  const auto solved = [](const Words& more) {
    Words words = {"coverage", "-",   "--k",          "3",  "--radius", "0.5",   "--step", "12h",
                   "--busy",   "0.2", "--time-limit", "9m", "--gap",    "0.01%", "--json"};
    words.insert(words.end(), more.begin(), more.end());
    return Json::parse(RunRelocus(words, Days(6000, 1, 0)).out);
  };
  EXPECT_LT(solved({})["objective"], solved({"--site-count", "900"})["lower_bound"]);
}

Exit PlanDays(const std::string& rows, const std::string& weight) {
  return RunRelocus(
      {"coverage", "-", "--k", "3", "--radius", "3", "--fold", "day", "--step", "6h", "--cyclic",
       "--site-count", "30", "--time-limit", "9m", "--movement-weight", weight},
      rows);
}

TEST(CoverageWeight, AutoMovesForAPatternButNotForNoise) {
  int still = 0;
  for (int rows = 600; rows < 610; ++rows) {
    const Exit noise = PlanDays(Days(rows, 20, 0), "auto");
    if (noise.out.find("Moving is not worth it") == std::string::npos) continue;
    ++still;
    EXPECT_THAT(noise.out, HasSubstr("no plan that never moves reaches more"));
  }
  // One standard error lets some noise pass.
  EXPECT_GE(still, 6);
  const Exit pattern = PlanDays(Days(400, 20, 12), "auto");
  EXPECT_THAT(
      pattern.out,
      ContainsRegex(
          "On held-out days, .* reach [67][0-9.]+% of the demand, and never moving [34][0-9.]+%"));
  EXPECT_THAT(pattern.out, HasSubstr(" + movement "));
  EXPECT_THAT(PlanDays(Days(400, 20, 12), "0.3").out,
              ContainsRegex("On 4 held-out days, a plan fitted to the others reaches [5-8]"));
}

}  // namespace
}  // namespace relocus::test
