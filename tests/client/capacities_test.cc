// Plans under capacities and minimums, on points along a line.
#include <gmock/gmock.h>

#include <filesystem>

#include "absl/strings/str_cat.h"
#include "tests/support/process.h"

namespace relocus::test {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;
using Words = std::vector<std::string>;

class Capacities : public testing::Test {
 protected:
  Exit Run(Words words, const std::string& command = "k-median") const {
    words.insert(words.begin(), {command, rows_, "--sites", sites_, "--out", out_, "--gap", "0"});
    return RunRelocus(words);
  }

  Exit Price(const std::string& schedule) const {
    return RunRelocus({"evaluate", out_, folder_.Write("own.csv", schedule)});
  }

  Exit PriceAssignments(const std::string& text) const {
    return RunRelocus({"evaluate", out_, "--assignments", folder_.Write("own.csv", text)});
  }

  std::string Written(const std::string& name) const { return ReadFile(out_ + "/" + name); }

  // On each of two days, three rows near A in the morning and three near B in the evening.
  void UseTwoDays() {
    std::string rows = "time,x,y\n";
    for (const char* day : {"2024-03-04 ", "2024-03-05 "}) {
      for (const char* row :
           {"08:00,0,0", "08:00,0,0", "08:00,1,0", "20:00,10,0", "20:00,10,0", "20:00,9,0"})
        absl::StrAppend(&rows, day, row, "\n");
    }
    rows_ = folder_.Write("days.csv", rows);
    sites_ = folder_.Write("sites.csv", "name,x,y\nA,0,0\nN,1,0\nM,9,0\nB,10,0\n");
  }

  Folder folder_;
  const std::string out_ = folder_ / "out";
  std::string rows_ = folder_.Write("rows.csv", "id,x,y,kg\na,0,0,1\nb,1,0,1\nc,2,0,4\nd,10,0,2\n");
  std::string sites_ = folder_.Write("sites.csv", "name,x,y\nA,0,0\nB,10,0\nC,30,0\n");
};

TEST_F(Capacities, TheSummaryAndTheFilesGiveSizesAndWhatTheLimitsCost) {
  const Exit run = Run({"--k", "2", "--capacity", "2"});
  EXPECT_THAT(run.out,
              AllOf(HasSubstr("Cost         9\n"), ContainsRegex("\nB +4 +8 +2 +2 +100%\n"),
                    HasSubstr("The limits cost 6 (200%): the best plan without them costs 3,")))
      << run.err;
  EXPECT_THAT(Written("schedule.csv"),
              AllOf(HasSubstr("moved,size,min_size,capacity\n"), HasSubstr(",B,10,0,2,0,2,0,2\n")));
  EXPECT_THAT(Written("assignments.csv"),
              ContainsRegex("distance,size,client\n(.*\n)*4,c,,2,0,1,1,.,B,8,1,3\n"));
  EXPECT_THAT(Written("schedule.geojson"), HasSubstr(R"("size":2,"min_size":0,"capacity":2})"));
  EXPECT_THAT(Run({"--k", "2", "--capacity", "3"}).out, HasSubstr("The limits cost nothing"));
  EXPECT_THAT(Run({"--k", "2", "--min-size", "2"}).out, HasSubstr("Cost         9\n"));
  EXPECT_THAT(Run({"--k", "2", "--balance", "10%"}).out, HasSubstr("Cost         9\n"));
  // Nothing fits beside c.
  EXPECT_THAT(Run({"--k", "2", "--capacity", "4", "--size-column", "kg"}).out,
              HasSubstr("Cost         19\n"));
}

TEST_F(Capacities, AColumnIsUsedAndSaidSoUnlessItIsSwitchedOff) {
  sites_ = folder_.Write("sites.csv", "name,x,y,capacity\nA,0,0,1\nB,10,0,3\n");
  EXPECT_THAT(Run({"--k", "2"}).out,
              AllOf(HasSubstr("is the capacity of each site; --capacity none"),
                    HasSubstr("Cost         17\n")));
  EXPECT_THAT(Run({"--k", "2", "--capacity", "none"}).out, HasSubstr("Cost         3\n"));
  EXPECT_THAT(Written("schedule.csv"), Not(HasSubstr("capacity")));
  EXPECT_THAT(Run({"--k", "2"}, "k-supplier").err, HasSubstr("\"capacity\" is not used; k-median"));
  EXPECT_THAT(Run({}, "sum-of-radii").err, HasSubstr("\"capacity\" is not used; k-median"));
  EXPECT_THAT(Run({"--k", "2", "--k-center"}).err, HasSubstr("--capacity none"));
}

TEST_F(Capacities, SplitDemandIsWrittenAsSharesWithWhatGoesUnserved) {
  Words flags = {"--k", "2", "--weight-column", "kg", "--split-demand", "--capacity", "4.5"};
  EXPECT_THAT(Run(flags).out, HasSubstr("Cost         18\n"));
  EXPECT_THAT(Written("assignments.csv"), AllOf(ContainsRegex("\n4,c,,2,0,2.5,1,.,A,2,2.5,3\n"),
                                                ContainsRegex("\n4,c,,2,0,1.5,1,.,B,8,1.5,3\n")));
  EXPECT_THAT(
      Written("assignments.geojson"),
      ContainsRegex(
          R"("size":4,"shares":...facility":".","demand":2.5.,."facility":".","demand":1.5)"));
  flags.insert(flags.end(), {"--unserved-cost", "6"});
  EXPECT_THAT(Run(flags).out, AllOf(HasSubstr("Cost         15 = service 6 + unserved 9\n"),
                                    HasSubstr("1 client: part of \"c\" (line 4)")));
  EXPECT_EQ(Written("outliers.csv"), "line,id,time,x,y,demand,step\n4,c,,2,0,1.5,1\n");
  EXPECT_THAT(PriceAssignments(Written("assignments.csv")).out, HasSubstr("Cost         15 = "));
  EXPECT_THAT(Price("site\nB\nA\n").out, HasSubstr("Cost         15 = "));
}

TEST_F(Capacities, RowsAtOnePositionAreNoLump) {
  rows_ = folder_.Write("rows.csv", "x,y\n0,0\n0,0\n0,0\n");
  EXPECT_THAT(Run({"--k", "2", "--capacity", "2"}).out, HasSubstr("Cost         10\n"));
}

TEST_F(Capacities, AFoldedLimitIsThatOfOneDay) {
  UseTwoDays();
  const auto fold = [&](const char* capacity) {
    return Run({"--k", "2", "--fold", "day", "--step", "12h", "--movement-weight", "0.25",
                "--capacity", capacity});
  };
  const std::string unit = "Sizes and limits are per step of one day, as a mean over 2 days.\n";
  EXPECT_THAT(
      fold("2").out,
      AllOf(HasSubstr("Cost         4.5 = service 0 + movement 4.5\n"), HasSubstr(unit),
            HasSubstr("Sizes        from 1 to 2, in all 75% of the capacity"),
            HasSubstr("over never moving, which costs 36."), HasSubstr("no days are held out")));
  EXPECT_THAT(RunRelocus({"evaluate", out_}).out,
              AllOf(HasSubstr("Cost         4.5 = "), HasSubstr(unit)));
  EXPECT_THAT(Price("step,facility,site\n1,1,A\n1,2,N\n2,1,A\n2,2,B\n").out,
              HasSubstr("= service 18 + "));
  EXPECT_THAT(RunRelocus({"evaluate", out_, "--on", rows_}).err,
              HasSubstr("capacities and minimums do not apply here"));
  const Exit tight = fold("1.25");
  EXPECT_EQ(tight.code, 3);
  EXPECT_THAT(tight.out, AllOf(ContainsRegex("INFEASIBLE: .*\"00:00\".* 3,.* 2.5"), HasSubstr(unit),
                               HasSubstr("That holds among the 4 candidate sites.")));
}

TEST_F(Capacities, AFleetLeavesItsStartsForSitesWithRoom) {
  sites_ = folder_.Write("sites.csv", "name,x,y,capacity\nC,30,0,9\nN,1,0,3\nA,0,0,1\nB,10,0,3\n");
  const Exit run = Run({"--fleet", folder_.Write("fleet.csv", "name,x,y,capacity\nvan,0,0,9\n"),
                        "--existing", folder_.Write("existing.csv", "x,y\n10,0\n")});
  EXPECT_THAT(run.out, AllOf(HasSubstr("Cost         3 = service 2 + movement 1\n"),
                             HasSubstr("over never moving, which costs 17.")));
  EXPECT_THAT(run.err, HasSubstr("fleet.csv: the column \"capacity\" is not used"));
}

TEST_F(Capacities, ARowThatFitsNowhereIsNamedWithTheFlagThatWouldHelp) {
  const Exit run = Run({"--k", "3", "--capacity", "3", "--size-column", "kg"});
  EXPECT_EQ(run.code, 3);
  EXPECT_THAT(run.out, AllOf(HasSubstr("\"c\" (line 4)"), Not(HasSubstr("split_demand"))));
}

TEST_F(Capacities, FlagsThatCannotBeMeantAreRefused) {
  UseTwoDays();
  for (const auto& [flags, error] : std::vector<std::pair<Words, std::string>>{
           {{"--capacity", "lots"}, "--capacity: \"lots\" is not a number"},
           {{"--capacity", "2", "--min-size", "3"}, "--min-size: 3 is above the --capacity of 2"},
           {{"--capacity", "9", "--balance", "10%"}, "--balance: sets the limits itself"},
           {{"--balance", "10%", "--unserved-cost", "1"}, "takes no --unserved-cost"},
           {{"--capacity", "9", "--worst", "2"}, "--rank-weights cannot be combined"},
           {{"--capacity", "9", "--fold", "day", "--movement-weight", "auto"},
            "sends held-out rows"},
           {{"--size-column", "x"}, "--size-column: is of no use"}}) {
    Words words = flags;
    words.insert(words.end(), {"--k", "2"});
    const Exit run = Run(words);
    EXPECT_EQ(run.code, 2);
    EXPECT_THAT(run.err, HasSubstr(error));
  }
  EXPECT_THAT(
      RunRelocus({"facility-location", SourcePath("examples/herds.csv"), "--capacity", "5"}).err,
      HasSubstr("is read as tracks"));
}

TEST_F(Capacities, WarehousesOpenByTheirCostsAndLimits) {
  sites_ = folder_.Write(
      "sites.csv",
      "name,x,y,opening_cost,capacity,min_size\nA,0,0,1,2,\nB,10,0,2,3,3\nC,2,0,50,9,\n");
  EXPECT_THAT(Run({}, "facility-location").out,
              HasSubstr("Cost         20 = service 17 + opening 3\n"));
  EXPECT_THAT(Run({"--min-size", "none"}, "facility-location").out,
              HasSubstr("Cost         12 = "));
  EXPECT_THAT(Price("site\nA\nB\nC\n").out,
              HasSubstr("Cost         54 = service 1 + opening 53\n"));
  EXPECT_THAT(PriceAssignments("client,site\n1,B\n2,A\n3,A\n4,B\n").out,
              HasSubstr("Cost         16 = "));

  const std::string file = folder_.Write("cap.txt", "2 2\n30 7.\n40 8.\n10\n1 9\n25\n10 60\n");
  const auto solve = [&](Words words) {
    words.insert(words.begin(), {"facility-location", file, "--gap", "0"});
    return RunRelocus(words).out;
  };
  EXPECT_THAT(solve({}), HasSubstr("Cost         18 = "));
  EXPECT_THAT(solve({"--capacity", "file"}), HasSubstr("Cost         34 = "));
  EXPECT_THAT(solve({"--capacity", "file", "--split-demand"}), HasSubstr("Cost         30 = "));
  EXPECT_THAT(solve({"--capacity", "35"}), HasSubstr("Cost         18 = "));
}

TEST_F(Capacities, AScheduleGetsItsBestAssignmentOrItsBreaches) {
  sites_ = folder_.Write("sites.csv", "name,x,y,capacity\nA,0,0,2\nB,10,0,2\nC,30,0,3\nD,40,0,1\n");
  ASSERT_EQ(Run({"--k", "2"}).code, 0);
  EXPECT_THAT(Price("site\nC\nA\n").out, HasSubstr("Cost         49\n"));
  const Exit small = Price("site\nD\nA\n");
  EXPECT_EQ(small.code, 3);
  EXPECT_THAT(
      small.out,
      AllOf(ContainsRegex("No assignment to these sites keeps the limits: .*4.*3"),
            ContainsRegex("line 3: facility \"2\".* holds 4 at \"A\", but its capacity is 2\n")));
  EXPECT_THAT(Price("site\nB\nB\n").out, HasSubstr("shares \"B\" with another"));
}

TEST_F(Capacities, OwnAssignmentsAreCheckedAsTheyAre) {
  ASSERT_EQ(Run({"--k", "2", "--capacity", "2"}).code, 0);
  EXPECT_THAT(PriceAssignments("client,site\n1,B\n2,A\n3,A\n4,B\n").out,
              HasSubstr("Cost         13\n"));
  const Exit over = PriceAssignments("client,site\n1,A\n2,A\n3,A\n4,B\n");
  EXPECT_EQ(over.code, 3);
  EXPECT_THAT(over.out, HasSubstr("holds 3 at \"A\", but its capacity is 2"));
  EXPECT_THAT(PriceAssignments("client,site\n1,A\n1,B\n2,C\n").out,
              AllOf(HasSubstr("line 3: client 1 is listed twice"),
                    HasSubstr("line 4: no facility stands at \"C\"")));
  EXPECT_THAT(PriceAssignments("client,facility,site\n1,1,A\n2,1,B\n3,2,\n4,2,\n").err,
              HasSubstr("the facility and the site disagree"));
  EXPECT_THAT(PriceAssignments("client,site\n5,A\n").err, HasSubstr("is not a client from 1 to 4"));
}

TEST_F(Capacities, AnEarlierPlanIsAStartIfItCanKeepTheLimits) {
  const std::string earlier = folder_ / "earlier";
  ASSERT_EQ(Run({"--k", "2"}).code, 0);
  std::filesystem::rename(out_, earlier);
  folder_.Write("earlier/schedule.csv", "site\nB\nA\n");
  const Exit again =
      Run({"--k", "2", "--capacity", "2.5", "--split-demand", "--from-plan", earlier});
  EXPECT_THAT(again.out, HasSubstr("Cost         6\n"));
  EXPECT_THAT(again.err, Not(ContainsRegex("hint|afresh")));
  EXPECT_THAT(Written("assignments.csv"), HasSubstr("\n5,d,,10,0,1,1,1,B,0,"));
  folder_.Write("earlier/schedule.csv", "site\nA\nA\n");
  EXPECT_THAT(Run({"--k", "3", "--capacity", "2", "--from-plan", earlier}).err,
              Not(ContainsRegex("hint|afresh")));
  sites_ = folder_.Write("sites.csv", "name,x,y,capacity\nA,0,0,1\nB,10,0,1\nC,30,0,3\n");
  EXPECT_THAT(Run({"--k", "2", "--from-plan", earlier}).err, HasSubstr("the search starts afresh"));
}

TEST_F(Capacities, ASweepBalancesEachKAndGoesOnAfterOneThatIsTooSmall) {
  const Exit sweep = Run({"--k", "1:2", "--capacity", "2"});
  EXPECT_EQ(sweep.code, 0);
  EXPECT_THAT(sweep.out, ContainsRegex(" 1 infeasible: .*\n +2 +9 "));
  ASSERT_EQ(Run({"--k", "1:3", "--balance", "0"}).code, 0);
  EXPECT_THAT(Written("sweep.csv"), ContainsRegex("\n1,13,.*\n2,9,.*\n3,29,"));
}

TEST_F(Capacities, RefinedSitesKeepTheLimits) {
  std::string rows = "t,x,y\n";
  for (int i = 0; i < 400; ++i) absl::StrAppend(&rows, i % 2, ",", i * i % 397, ",", i / 7, "\n");
  const Exit run = RunRelocus({"k-median", folder_.Write("many.csv", rows), "--k", "4", "--step",
                               "1", "--balance", "4%", "--gap", "10%", "--out", out_});
  EXPECT_THAT(run.out, AllOf(HasSubstr("Others are added where they help"),
                             HasSubstr("in percent of each step's even share")));
  EXPECT_THAT(run.err, Not(HasSubstr("warning")));
  EXPECT_EQ(PriceAssignments(Written("assignments.csv")).code, 0);
}

TEST_F(Capacities, StoredAssignmentsStillOpen) {
  const std::string folder = SourcePath("tests/stored/0.1.0-capacities");
  EXPECT_THAT(RunRelocus({"evaluate", folder, "--assignments", folder + "/assignments.csv"}).out,
              AllOf(HasSubstr("The plan is feasible"), HasSubstr("as a mean over 2 days")));
}

}  // namespace
}  // namespace relocus::test
