// The flags and files of real fleets, on points along a line.
#include <gmock/gmock.h>

#include "absl/strings/str_join.h"
#include "client/io/plans/json.h"
#include "relocus/v1/service.pb.h"
#include "tests/support/process.h"

namespace relocus::test {
namespace {

using testing::HasSubstr;
using testing::Not;
using Words = std::vector<std::string>;

class Fleets : public testing::Test {
 protected:
  Exit Run(const std::string& command, Words words) const {
    words.insert(words.begin(), {command, rows_, "--fold", "day", "--step", "12h", "--sites",
                                 sites_, "--out", out_});
    return RunRelocus(words);
  }

  // As the request has them, or else the error.
  std::string Duty(const std::string& text, Words steps) const {
    steps.insert(steps.begin(), {"k-median", week_, "--on-duty", folder_.Write("duty.csv", text),
                                 "--save-request", folder_ / "request.json"});
    const Exit run = RunRelocus(steps);
    if (run.code != 0) return run.err;
    v1::SolveRequest request;
    io::ParseJson(ReadFile(folder_ / "request.json"), "request", request);
    return absl::StrJoin(request.instance().dynamic_k_median().on_duty(), ",");
  }

  Folder folder_;
  const std::string out_ = folder_ / "out";
  const std::string rows_ = folder_.Write(
      "rows.csv", "id,time,x,y\na,08:00,0,0\nb,20:00,10,0\nc,21:00,10,0\nd,22:00,40,0\n");
  const std::string sites_ = folder_.Write("sites.csv", "name,x,y\nA,0,0\nB,4,0\nC,10,0\nD,40,0\n");
  // From a Monday to a Wednesday.
  const std::string week_ =
      folder_.Write("week.csv", "time,x,y\n2024-03-04 08:00,0,0\n2024-03-06 20:00,10,0\n");
};

TEST_F(Fleets, ACyclePricesTheWayBackAndOtherwiseItIsGiven) {
  const Exit open = Run("k-median", {"--k", "1", "--movement-weight", "0.25"});
  EXPECT_THAT(open.out, HasSubstr("Cost         32.5 = service 30 + movement 2.5\n")) << open.err;
  EXPECT_THAT(open.out, HasSubstr("The way back to the first step is another 10,"));
  EXPECT_THAT(open.out, HasSubstr("As a fit to this file, it saves 7.5 "));
  const Exit cycle = Run("k-median", {"--k", "1", "--movement-weight", "0.25", "--cyclic"});
  EXPECT_THAT(cycle.out, HasSubstr("Cost         35 = service 30 + movement 5\n"));
  EXPECT_THAT(cycle.out, HasSubstr("the plan is optimal among the 4 candidate sites\n"));
  EXPECT_THAT(cycle.out, Not(HasSubstr("way back")));
  EXPECT_EQ(ReadFile(out_ + "/schedule.csv"),
            "step,time,facility,site,x,y,demand,moved,successor\n1,00:00,1,A,0,0,1,10,\n2,12:00,1,"
            "C,10,0,3,10,1\n");
  EXPECT_THAT(ReadFile(out_ + "/schedule.geojson"),
              HasSubstr(R"([[10,0],[0,0]]},"properties":{"step":1,)"));
}

TEST_F(Fleets, ShiftsAreWrittenAndReadBack) {
  const Exit run = Run("k-median", {"--on-duty", "1,2", "--cyclic", "--movement-weight", "0.25"});
  EXPECT_THAT(run.out, HasSubstr("Cost         5 = service 0 + movement 5\n")) << run.err;
  EXPECT_THAT(ReadFile(out_ + "/schedule.csv"),
              testing::ContainsRegex("moved,on_duty,successor\n(.*\n)?1,00:00,[12],,,,0,0,0,\n"));
  EXPECT_THAT(RunRelocus({"evaluate", out_}).out, HasSubstr("Cost         5 = "));
  const auto price = [&](const std::string& rows) {
    return RunRelocus({"evaluate", out_, folder_.Write("own.csv", "step,facility,site\n" + rows)})
        .out;
  };
  // One without a row is off duty, and the way back is the shortest.
  EXPECT_THAT(price("1,1,B\n2,1,D\n2,2,C\n"),
              HasSubstr("Cost         14.5 = service 4 + movement 10.5\n"));
  EXPECT_THAT(price("1,1,B\n1,2,B\n2,1,D\n2,2,C\n"), HasSubstr("has 2 on duty instead of 1"));
}

TEST_F(Fleets, KSupplierKeepsTheLimitOnTheWayBack) {
  const std::string rows =
      folder_.Write("drift.csv", "time,x,y\n01:00,0,0\n09:00,4,0\n17:00,10,0\n");
  Words words = {"k-supplier", rows, "--k",     "1",    "--fold",     "day",
                 "--step",     "8h", "--sites", sites_, "--max-move", "6"};
  EXPECT_THAT(RunRelocus(words).out, HasSubstr("Cost         0\n"));
  words.emplace_back("--cyclic");
  EXPECT_THAT(RunRelocus(words).out, HasSubstr("Cost         4\n"));
}

TEST_F(Fleets, KMedianLimitsMovesAndListsTheUnserved) {
  const Exit run = Run("k-median", {"--k", "1", "--movement-weight", "0", "--max-move", "6",
                                    "--unserved-cost", "7"});
  EXPECT_THAT(run.out, HasSubstr("Cost         11 = service 4 + unserved 7\n")) << run.err;
  EXPECT_THAT(run.out, HasSubstr("Unserved     1 client: \"d\" (line 5)"));
  EXPECT_EQ(ReadFile(out_ + "/outliers.csv"), "line,id,time,x,y,demand,step\n5,d,22:00,40,0,1,2\n");
  EXPECT_THAT(RunRelocus({"evaluate", out_}).out, HasSubstr("Cost         11 = "));
}

TEST_F(Fleets, ACountHoldsFromItsTimeUntilTheNext) {
  const Words day = {"--fold", "day", "--step", "6h"};
  EXPECT_EQ(Duty("time,on_duty\n06:00,3\n18:00,2\n", day), "2,3,3,2");
  EXPECT_EQ(Duty("count;start\n2;6:00 PM\n3;6:00 AM\n", day), "2,3,3,2");
  EXPECT_EQ(Duty("hour,vans\n0,1\n6,3\n7,3\n12,2\n", day), "1,3,2,2");
  EXPECT_EQ(Duty("06:00,3\n18:00,2\n", day), "2,3,3,2");
  EXPECT_EQ(Duty("shift,start,units\nearly,06:00,3\nlate,18:00,2\n", day), "2,3,3,2");
  const Words week = {"--fold", "week", "--step", "1d"};
  EXPECT_EQ(Duty("day,count\nMonday,3\nSat,1\n", week), "3,3,3,3,3,1,1");
  EXPECT_EQ(Duty("day,time,count\nTue,00:00,3\nFri,00:00,2\n", week), "2,3,3,3,2,2,2");
  EXPECT_EQ(Duty("time,count\n2024-03-01 00:00,1\n2024-03-05 00:00,2\n", {"--step", "1d"}),
            "1,2,2");
  EXPECT_EQ(Duty("time,count\n00:00,1\n12:00,2\n", {"--step", "12h"}), "1,2,1,2,1,2");
}

TEST_F(Fleets, ABadDutyFileNamesItsLine) {
  const Words day = {"--fold", "day", "--step", "6h"};
  EXPECT_THAT(
      Duty("time,count\n06:00,3\n07:00,2\n", day),
      HasSubstr("line 3, column \"time\": \"07:00\" changes the count within the step \"06:00\""));
  EXPECT_THAT(Duty("time,count\n06:00,3\n06:00,2\n", day), HasSubstr("another count in line 2"));
  EXPECT_THAT(Duty("time,count\n06:00,2.5\n", day), HasSubstr("line 2, column \"count\""));
  EXPECT_THAT(Duty("time,count\nSat 06:00,2\n", day), HasSubstr("needs --fold week"));
  EXPECT_THAT(Duty("start,end,count\n06:00,18:00,2\n", day), HasSubstr("just a time and a count"));
  EXPECT_THAT(Duty("time,count\n2024-03-05 00:00,2\n", {"--step", "1d"}),
              HasSubstr("no count for the step \"2024-03-04\""));
}

TEST_F(Fleets, ContradictionsNameTheirFlag) {
  const std::pair<Words, std::string> cases[] = {
      {{"--k", "1", "--on-duty", "1,2"}, "--on-duty: asks for 2 in the step \"12:00\""},
      {{"--on-duty", "1,2,3"}, "--on-duty: lists 3 counts for 2 steps"},
      {{"--on-duty", "1,-2"}, "--on-duty: \"-2\""},
      {{"--fleet", sites_, "--cyclic"}, "--cyclic: "},
      {{"--k", "1", "--worst", "2", "--unserved-cost", "1"}, "--unserved-cost: "},
      {{"--k", "1", "--k-center", "--movement-weight", "auto"}, "--movement-weight auto: "},
      {{"--k", "1:2", "--movement-weight", "auto"}, "takes a single --k"},
      {{"--k", "1", "--from-plan", rows_}, "--from-plan: "}};
  for (const auto& [words, message] : cases) {
    const Exit run = Run("k-median", words);
    EXPECT_EQ(run.code, 2);
    EXPECT_THAT(run.err, HasSubstr(message));
  }
  EXPECT_THAT(RunRelocus({"k-median", rows_, "--k", "1", "--movement-weight", "auto"}).err,
              HasSubstr("needs --fold"));
  const Exit nobody = Run("k-supplier", {"--on-duty", "0,1"});
  EXPECT_EQ(nobody.code, 3);
  EXPECT_THAT(nobody.out, HasSubstr("\"a\" (line 2) of step 1 (\"00:00\") has nobody on duty"));
}

TEST_F(Fleets, FacilitiesKeepTheirNamesFromAnEarlierPlan) {
  const std::string fleet =
      folder_.Write("fleet.csv", "name,x,y\nEast,100,0\nWest,0,0\nMiddle,50,0\n");
  const std::string before = folder_.Write("before.csv", "x,y\n0,0\n50,0\n100,0\n");
  ASSERT_EQ(RunRelocus({"mobile", before, "--fleet", fleet, "--out", out_}).code, 0);
  const std::string after = folder_.Write("after.csv", "id,x,y\nm,52,0\nn,300,0\nw,3,0\ne,97,0\n");
  for (const char* command : {"k-median", "k-supplier"}) {
    const Exit run =
        RunRelocus({command, after, "--k", "4", "--from-plan", out_, "--out", folder_ / "next"});
    EXPECT_EQ(ReadFile(folder_ / "next/schedule.csv"),
              "step,time,facility,site,x,y,demand,moved\n1,,East,e,97,0,1,0\n1,,West,w,3,0,1,0\n1,,"
              "Middle,m,52,0,1,0\n1,,4,n,300,0,1,0\n")
        << run.err;
    EXPECT_THAT(ReadFile(folder_ / "next/assignments.csv"), HasSubstr(",Middle,m,0\n"));
    EXPECT_EQ(RunRelocus({"evaluate", folder_ / "next"}).code, 0);
  }
}

TEST_F(Fleets, AnEarlierPlanStaysWhereNothingIsBetter) {
  // Either site serves the two rows equally well.
  const std::string rows = folder_.Write("pair.csv", "id,x,y\na,0,0\nb,4,0\n");
  for (const std::string site : {"A", "B"}) {
    RunRelocus({"k-median", rows, "--k", "1", "--sites", sites_, "--out", out_});
    folder_.Write("out/schedule.csv", "site\n" + site + "\n");
    RunRelocus(
        {"k-median", rows, "--k", "1", "--sites", sites_, "--from-plan", out_, "--out", out_});
    EXPECT_THAT(ReadFile(out_ + "/schedule.csv"), HasSubstr("\n1,,1," + site + ","));
  }
}

}  // namespace

}  // namespace relocus::test
