// The answers that a summary begins with, --compare, and moves.csv.
#include <gmock/gmock.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <numeric>
#include <random>

#include "absl/strings/str_cat.h"
#include "tests/support/process.h"

namespace relocus::test {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;
using Json = nlohmann::json;
using Words = std::vector<std::string>;

Exit RunWith(Words words, const Words& more) {
  words.insert(words.end(), more.begin(), more.end());
  return RunRelocus(words);
}

// One facility follows the demand from West to East.
class Today : public testing::Test {
 protected:
  Exit Plan(const Words& more) {
    return RunWith({"k-median", rows_, "--k", "1", "--fold", "day", "--step", "12h", "--sites",
                    sites_, "--weight-column", "n", "--movement-weight", "0.1", "--out", out_},
                   more);
  }
  Exit Against(const std::string& today, Words more = {}) {
    more.insert(more.end(), {"--compare", folder_.Write("today.csv", today)});
    return Plan(more);
  }

  Folder folder_;
  const std::string out_ = folder_ / "out";
  const std::string rows_ =
      folder_.Write("rows.csv", "time,x,y,n\n08:00,1,0,3\n09:00,4,0,1\n20:00,12,0,6\n");
  const std::string sites_ =
      folder_.Write("sites.csv", "name,x,y\nWest,0,0\nEast,10,0\nFar,30,0\n");
};

TEST_F(Today, TheAnswersComeFirstAndThenTheGapAndTheSites) {
  const Exit run = Against("name,x,y\nOld,4,0\n", {"--within", "2", "--cyclic", "--unit", "mi"});
  ASSERT_EQ(run.code, 0) << run.err;
  EXPECT_THAT(
      run.out,
      ContainsRegex("plan +today +difference +never moving +difference\n"
                    "mean distance \\(mi\\) +1.9 +5.7 +-66.67% +4.5 +-57.78%\n"
                    "median \\(mi\\) +2 +8 +-75.00% +2 +\\+0.00%\n"
                    "90th percentile \\(mi\\) +2 +8 +-75.00% +9 +-77.78%\n"
                    "worst distance \\(mi\\) +4 +8 +-50.00% +9 +-55.56%\n"
                    "within 2 mi +90% +10% +\\+80.00 points +60% +\\+30.00 points\n"
                    "moved per day \\(mi\\) +20 +0 +0\n\n"
                    "On these rows the plan's mean distance is 66.7% lower than today's.\n"
                    "Of the demand, 90% is nearer to its facility than today, and 10% is farther.\n"
                    "No plan is cheaper, among the 3 candidate sites.\n.*"
                    "East +1 +6 +2 +2 +10, 0\nWest +1 +4 +1.75 +4 +0, 0\n.*Cost "));
}

TEST_F(Today, EveryFormOfOneScheduleGivesTheSameFigures) {
  for (const char* today :
       {"time,x,y\n00:00,10,0\n12:00,30,0\n", "hour,site\n12,far\n0,East\n",
        "step,site\n1,East\n2,Far\n",
        "unit,station,start,end\nA,East,00:00,12:00\nA,Far,12:00,24:00\n",
        "name,shift_start,shift_end\nEast,00:00,12:00\nFar,12:00,00:00\n",
        "name,date,opens,closes\nEast,2024-03-04,0:00,12:00\nFar,2024-03-04,12:00,24:00\n",
        "time,name,x,y\n00:00,East,,\n12:00,Anywhere,30,0\n",
        "time,site,on_duty\n00:00,East,1\n00:00,,0\n12:00,Far,yes\n",
        "time,x,y,on_duty\n00:00,10,0,1\n00:00,,,0\n12:00,30,0,1\n",
        "time,site\n00:00,East\n06:30,East\n12:00,Far\n"}) {
    const Exit run = Against(today);
    EXPECT_THAT(run.out, ContainsRegex("mean distance +1.9 +14.1 .*moved per day +10 +20 +0\n"
                                       "and the way back +10 +20 +0\n"))
        << today << run.err;
    EXPECT_THAT(run.err, Not(HasSubstr("warning"))) << today;
  }
}

TEST_F(Today, AShiftMayPassMidnightAndMoreOnDutyIsSaid) {
  const Exit run = Against("station,start,end\nWest,12:00,12:00\nEast,12:00,00:00\n");
  EXPECT_THAT(run.out, HasSubstr("today has from 1 to 2 on duty"));
  EXPECT_THAT(run.out, ContainsRegex("mean distance +1.9 +1.9 .*on duty, on average +1 +1.5 +1\n"));
  EXPECT_THAT(run.out, HasSubstr("the same as today's, with 1 on duty on average instead of 1.5."));
}

TEST_F(Today, NamedFacilitiesMakeTheirOwnMovesAndOthersTheShortest) {
  EXPECT_THAT(Against("time,facility,site\n0,A,West\n0,B,East\n12,A,East\n12,B,West\n").out,
              ContainsRegex("moved per day +10 +20 +0\n"));
  EXPECT_THAT(Against("time,site\n0,West\n0,East\n12,East\n12,West\n").out,
              ContainsRegex("moved per day +10 +0 +0\n"));
}

TEST_F(Today, WhatMayBeMisreadGetsAWarning) {
  EXPECT_THAT(Against("site,hours\nWest,06:00-18:00\n").err, HasSubstr("\"hours\" is not used"));
  EXPECT_THAT(Against("site,units\nWest,3\n").err, HasSubstr("\"units\" is not used"));
  EXPECT_THAT(Against("unit,site\nA,West\nA,East\n").err, HasSubstr("counts twice: line 3"));
}

TEST_F(Today, DaysAndDatesMeetTheStepsOfSeveralDays) {
  const auto against = [&](const std::string& rows, const std::string& step,
                           const std::string& today) {
    return RunRelocus({"k-median", folder_.Write("days.csv", "x,y,time\n" + rows), "--k", "1",
                       "--sites", sites_, "--step", step, "--compare",
                       folder_.Write("today.csv", today)});
  };
  const std::string week = "0,0,2024-03-08 09:00\n0,0,2024-03-09 09:00\n0,0,2024-03-11 09:00\n";
  EXPECT_THAT(against(week, "1d", "site,days,start,end\nEast,Mon-Fri,0,24\nFar,Sat-Sun,0,24\n").out,
              ContainsRegex("mean distance +0 +16.667 "));
  EXPECT_THAT(against(week, "1d", "site,start,end\nEast,Mon,Fri\n").err,
              HasSubstr("is a day without a time"));
  EXPECT_THAT(against(week, "1d", "site,date\nWest,1998-05-01\nFar,2011-09-12\n").err,
              HasSubstr("comes before the first step"));
  EXPECT_THAT(against("0,0,2024-11-02T12:30-04:00\n0,0,2024-11-04T05:30-05:00\n", "1h",
                      "time,site\n06:00,West\n18:00,Far\n")
                  .err,
              HasSubstr("an hour off"));
}

TEST_F(Today, TheWayBackIsTheShortestForBothAndTheWayToTheStartIsMadeOnce) {
  EXPECT_THAT(Against("time,facility,site\n0,A,West\n0,B,East\n12,A,East\n12,B,West\n").out,
              ContainsRegex("the way back +10 +0 +0\n"));
  const Exit run = RunRelocus(
      {"k-median", rows_, "--fleet", folder_.Write("fleet.csv", "x,y\n30,0\n"), "--fold", "day",
       "--step", "12h", "--sites", sites_, "--weight-column", "n", "--movement-weight", "0.1"});
  EXPECT_THAT(
      run.out,
      ContainsRegex("moved per day +10 +0\nmoved once, to begin +30 +0\n.*It moves 10 a day"));
}

TEST(Answers, AnInvalidRequestIsRefusedBeforeItsBackdropIsRead) {
  const Folder folder;
  const Exit run = RunRelocus(
      {"solve",
       folder.Write("request.json", R"({"instance":{"space":{"vectors":{"coordinates":[1]}}}})"),
       "--out", folder / "out", "--backdrop", SourcePath("examples/districts.geojson")});
  EXPECT_EQ(run.code, 2) << run.err;
}

TEST_F(Today, AListOfNamesNeedsNoHeader) {
  EXPECT_THAT(Against("West\nEast\n").out, HasSubstr("today has 2 stations in every step"));
}

TEST_F(Today, TheExistingFacilitiesServeTodayTooAlsoInAReplay) {
  const std::string existing = folder_.Write("existing.csv", "name,x,y\nBase,12,0\n");
  EXPECT_THAT(Against("site\nFar\n", {"--existing", existing}).out,
              ContainsRegex("mean distance +0.7 +4.1 "));
  const Exit run =
      RunRelocus({"evaluate", out_, "--on",
                  folder_.Write("later.csv", "time,x,y,n\n09:00,15,0,1\n21:00,29,0,1\n"),
                  "--compare", folder_ / "today.csv", "--json"});
  ASSERT_EQ(run.code, 0) << run.err;
  EXPECT_EQ(Json::parse(run.out)["today"]["mean"], 2);
  EXPECT_EQ(Json::parse(run.out)["plan"]["mean"], 10);
  EXPECT_THAT(run.err, HasSubstr("400% higher than today's"));
}

TEST_F(Today, WithJsonTheFiguresGoToStandardError) {
  const Exit run = Against("site\nWest\n", {"--json"});
  EXPECT_EQ(Json::parse(run.out)["objective"], 20);
  EXPECT_THAT(run.err, ContainsRegex("mean distance +1.9 +7.9 "));
}

TEST_F(Today, BadFilesAreNamedBeforeAnythingIsSolved) {
  for (const auto& [today, error] : std::vector<std::pair<std::string, std::string>>{
           {"site\nWest\nNowhere\n",
            "line 3, column \"site\": \"Nowhere\" is not the name of a candidate site"},
           {"time,site\n00:00,West\n07:30,East\n",
            "line 3, column \"time\": \"07:30\" changes the list of stations within the step"},
           {"site,start,end\nWest,00:00,12:00\n", "has no station in the step \"12:00\""},
           {"site,end\nWest,12:00\n", "start"},
           {"site,date,start,end\nWest,2024-03-04,00:00,24:00\nWest,2024-03-05,00:00,24:00\n",
            "is in another day than line 2"},
           {"name,x,y\nOld,4,0\nLost,,\n", "\"Lost\" is not the name of a candidate site"},
           {"x,y\n4,0\n5,\n", "line 3"},
           {"site,day,start,end\nWest,weekends,00:00,24:00\n", "column \"day\""},
           {"step,site\n3,West\n", "is not a step from 1 to 2"},
           {"site,on_duty\nWest,0\n", "has no station on duty"},
           {"lat,lon\n41.2,-98.6\n", "today.csv"}}) {
    const Exit run = Against(today);
    EXPECT_EQ(run.code, 2) << today;
    EXPECT_THAT(run.err, HasSubstr(error));
    EXPECT_EQ(run.out, "");
  }
}

TEST_F(Today, FlagsThatWouldDoNothingAreRefused) {
  const std::string schedule = folder_.Write("schedule.csv", "time,x,y\n0,0,0\n12,9,0\n");
  for (const auto& [words, error] : std::vector<std::pair<Words, std::string>>{
           {{"k-median", rows_, "--k", "1", "--compare", schedule}, "needs --step or --fold"},
           {{"k-median", rows_, "--k", "1:2", "--compare", sites_},
            "--compare: takes a single --k"},
           {{"k-median", rows_, "--k", "1:2", "--within", "2"}, "--within: takes a single --k"},
           {{"sum-of-radii", SourcePath("examples/herds.csv"), "--compare", sites_},
            "--compare: takes stations"},
           {{"k-median", SourcePath("examples/stations.csv"), "--k", "1", "--unit", "miles"},
            "--unit: "}}) {
    const Exit run = RunRelocus(words);
    EXPECT_EQ(run.code, 2) << error;
    EXPECT_THAT(run.err, HasSubstr(error));
  }
}

TEST_F(Today, MovesAreListedWithTheWayBackAndChangesOfDuty) {
  ASSERT_EQ(Plan({"--cyclic"}).code, 0);
  EXPECT_EQ(ReadFile(out_ + "/moves.csv"),
            "time,facility,from,to,distance,step,from_x,from_y,to_x,to_y,was\n"
            "00:00,1,East,West,10,1,10,0,0,0,\n12:00,1,West,East,10,2,0,0,10,0,\n");
  const std::string fleet = folder_.Write("fleet.csv", "name,x,y\n=A,0,1\nB,10,0\n");
  ASSERT_EQ(RunRelocus({"k-median", rows_, "--fleet", fleet, "--fold", "day", "--step", "12h",
                        "--sites", sites_, "--weight-column", "n", "--movement-weight", "0.1",
                        "--on-duty", "1,2", "--out", out_})
                .code,
            0);
  EXPECT_THAT(ReadFile(out_ + "/moves.csv"),
              testing::AllOf(HasSubstr("\n00:00,\"'=A\",start of =A,West,1,1,0,1,0,0\n"),
                             HasSubstr("\n00:00,B,East,,0,1,10,0,,\n"),
                             HasSubstr("\n12:00,B,,East,0,2,,,10,0\n")));
}

TEST(Answers, MovesOfSeveralDaysAreGivenPerDay) {
  const Folder folder;
  const std::string rows = folder.Write(
      "rows.csv", "time,x,y\n2024-03-04 08:00,0,0\n2024-03-05 08:00,12,0\n2024-03-06 08:00,12,0\n");
  const Words words = {"k-median", rows, "--k", "1", "--step", "1d", "--movement-weight", "0.1"};
  EXPECT_THAT(RunRelocus(words).out, ContainsRegex("moved per day +4 +0\n"));
  EXPECT_THAT(RunWith(words, {"--fold", "week", "--cyclic"}).out,
              ContainsRegex("moved per day +3.4286 +0\n"));
}

TEST(Answers, TheyGoByTheAssignmentUnderLimitsAndByTheNearestForTheUnserved) {
  const Folder folder;
  const std::string rows = folder.Write("rows.csv", "x,y,n\n1,0,4\n");
  const std::string sites = folder.Write("sites.csv", "name,x,y,capacity\nA,0,0,3\nB,10,0,3\n");
  const Exit split = RunRelocus({"k-median", rows, "--k", "2", "--sites", sites, "--weight-column",
                                 "n", "--split-demand", "--compare", sites});
  EXPECT_THAT(
      split.out,
      ContainsRegex(
          "mean distance +3 +1 .*median +1 +1 .*worst distance +9 +1 .*whatever the limits"));
  const Exit outliers =
      RunRelocus({"k-supplier", folder.Write("far.csv", "x,y\n0,0\n0,0\n0,0\n50,0\n"), "--k", "1",
                  "--outliers", "1", "--compare", folder.Write("today.csv", "x,y\n25,0\n")});
  EXPECT_THAT(outliers.out, ContainsRegex("worst distance +50 +25 [^\n]*\nworst, outliers aside +0 "
                                          "+25 [^\n]*\n25% of the demand goes unserved"));
  EXPECT_THAT(outliers.out, HasSubstr("outliers aside, is 100% lower than today's"));
}

TEST(Answers, MeansOfDifferentDemandAreNotCompared) {
  const Folder folder;
  const Exit run = RunRelocus({"k-median", folder.Write("table.csv", ",S,T\na,5,1\nb,5,\n"), "--k",
                               "1", "--compare", folder.Write("today.csv", "name\nT\n")});
  EXPECT_THAT(run.out, ContainsRegex("mean distance +5 +1\n.*worst distance +5 +no way\n"));
  EXPECT_THAT(run.out, HasSubstr("leaves no demand without a way, against 1 today"));
  EXPECT_THAT(run.out, Not(HasSubstr("higher than today")));
}

TEST(Answers, AStoredFolderKeepsItsUnitAndServesAsToday) {
  const std::string folder = SourcePath("tests/stored/0.1.0-unit");
  const Exit run =
      RunRelocus({"evaluate", folder, "--on", folder + "/rows.csv", "--compare", folder});
  EXPECT_THAT(run.out,
              ContainsRegex("mean distance \\(mi\\) +0 +0 .*moved per day \\(mi\\) +10 +10 +0\n"))
      << run.err;
}

// Tables that are one-way and not metric, with ties and rows of no demand.
TEST(Answers, TodaysFiguresAreThoseOfEveryUnitOfDemandCountedOut) {
  for (int seed = 0; seed < 12; ++seed) {
    std::mt19937_64 dice(seed);
    const int count = 3 + dice() % 6;
    const int stations = 1 + dice() % 2;
    std::string table;
    std::string rows = "name,n\n";
    std::vector<double> units;
    for (int i = 0; i < count; ++i) absl::StrAppend(&table, ",p", i);
    for (int j = 0; j < count; ++j) {
      absl::StrAppend(&table, "\np", j);
      double nearest = 99;
      for (int i = 0; i < count; ++i) {
        const int distance = i == j ? 0 : dice() % 7;
        absl::StrAppend(&table, ",", distance);
        if (i < stations) nearest = std::min<double>(nearest, distance);
      }
      const int demand = j == 0 ? 1 : dice() % 5;
      absl::StrAppend(&rows, "p", j, ",", demand, "\n");
      units.insert(units.end(), demand, nearest);
    }
    std::ranges::sort(units);
    const Folder folder;
    const std::string file = folder.Write("rows.csv", rows);
    ASSERT_EQ(RunRelocus({"k-median", file, "--distances", folder.Write("table.csv", table),
                          "--weight-column", "n", "--k", "2", "--out", folder / "out"})
                  .code,
              0);
    const auto replay = [&](const std::string& today) {
      const Exit run = RunRelocus({"evaluate", folder / "out", "--on", file, "--compare", today,
                                   "--within", "2", "--json"});
      EXPECT_EQ(run.code, 0) << run.err;
      return Json::parse(run.out);
    };
    const Json today =
        replay(folder.Write("today.csv", stations == 1 ? "name\np0\n" : "name\np0\np1\n"))["today"];
    const double size = units.size();
    EXPECT_DOUBLE_EQ(today["mean"], std::accumulate(units.begin(), units.end(), 0.0) / size)
        << seed;
    EXPECT_EQ(today["median"], units[(units.size() + 1) / 2 - 1]) << seed;
    EXPECT_EQ(today["p90"], units[(9 * units.size() + 9) / 10 - 1]) << seed;
    EXPECT_EQ(today["farthest"], units.back()) << seed;
    EXPECT_DOUBLE_EQ(today["within"], (std::ranges::upper_bound(units, 2) - units.begin()) / size)
        << seed;
    const Json own = replay(folder / "out");
    EXPECT_EQ(own["today"], own["plan"]) << seed;
  }
}

TEST(Answers, APlanIsNoBetterOrWorseThanItsOwnSchedule) {
  const std::string calls = SourcePath("examples/calls.csv");
  for (const Words& more :
       {Words{"--fold", "day", "--step", "4h", "--cyclic", "--on-duty", "2,2,4,3,4,1"},
        Words{"--fold", "week", "--step", "1d"}, Words{"--step", "12h"},
        Words{"--fold", "day", "--step", "8h", "--cyclic", "--facilities-travel", "--roads",
              SourcePath("examples/town.osm.gz")}}) {
    const Folder folder;
    ASSERT_EQ(RunWith({"k-median", calls, "--k", "4", "--site-count", "60", "--where",
                       "time<2024-03-06", "--movement-weight", "0.1", "--out", folder / "out"},
                      more)
                  .code,
              0);
    const Exit run = RunRelocus(
        {"evaluate", folder / "out", "--on", calls, "--compare", folder / "out", "--json"});
    ASSERT_EQ(run.code, 0) << run.err;
    const Json all = Json::parse(run.out);
    EXPECT_GT(all["plan"]["moved"], 0);
    for (const char* key : {"mean", "median", "p90", "farthest", "moved"})
      EXPECT_NEAR(all["today"][key], all["plan"][key], 1e-4) << key << " " << more[1];
    EXPECT_THAT(
        run.err,
        HasSubstr("Of the demand, 0% is nearer to its facility than today, and 0% is farther"));
  }
}

}  // namespace
}  // namespace relocus::test
