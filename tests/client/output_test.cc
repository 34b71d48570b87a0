// What --out writes, sweeps and batches, and the way back through `relocus evaluate`.
#include <gmock/gmock.h>

#include "absl/strings/str_replace.h"
#include "tests/support/process.h"

namespace relocus::test {
namespace {

using testing::HasSubstr;
using Words = std::vector<std::string>;

class Output : public testing::Test {
 protected:
  void Plan(Words words) const {
    words.insert(words.end(), {"--out", out_});
    const Exit run = RunRelocus(words);
    ASSERT_EQ(run.code, 0) << run.err;
  }

  Exit Edited(const std::string& from, const std::string& to,
              const std::string& file = "schedule.csv") const {
    const std::string text = ReadFile(out_ + "/" + file);
    EXPECT_THAT(text, HasSubstr(from));
    return RunRelocus({"evaluate", out_, "-"}, absl::StrReplaceAll(text, {{from, to}}));
  }

  Folder folder_;
  const std::string out_ = folder_ / "out";
  const std::string shifts_ =
      folder_.Write("shifts.csv", "id,time,x,y\na,08:10,0,0\nb,09:10,10,0\n");
  const std::string rows_ =
      folder_.Write("rows.csv", "id,x,y\na,0,0\nb,1,0\nc,2,0\nd,10,0\ne,11,0\n");
  const std::string sites_ = folder_.Write("sites.csv", "name,x,y\n=A,0,0\nB,4,0\nC,7,0\nD,10,0\n");
};

TEST_F(Output, AnEditedScheduleIsPricedByNameOrPosition) {
  Plan({"k-median", shifts_, "--k", "1", "--step", "1h", "--sites", sites_, "--movement-weight",
        "0.5"});
  EXPECT_THAT(RunRelocus({"evaluate", out_}).out,
              HasSubstr("Cost         5 = service 0 + movement 5\n"));
  const Exit renamed = Edited("D,10,0", "C,10,0");
  EXPECT_THAT(renamed.out, HasSubstr("Cost         6.5 "));
  EXPECT_THAT(renamed.err, HasSubstr("the name counts"));
  EXPECT_THAT(Edited("D,10,0", ",4,0").out, HasSubstr("Cost         8 "));
  EXPECT_THAT(Edited(",", ";").out, HasSubstr("Cost         5 "));
  EXPECT_THAT(Edited("2,09:00,1,", "2.0,09:00,1.0,").out, HasSubstr("Cost         5 "));
}

TEST_F(Output, AnEditedScheduleIsToldWhichRuleItBreaks) {
  const std::string fleet = folder_.Write("fleet.csv", "name,x,y\nVan,0,0\n");
  Plan({"k-supplier", shifts_, "--fleet", fleet, "--step", "1h", "--sites", sites_, "--max-move",
        "7"});
  const Exit far = Edited("C,7,0", "D,,");
  EXPECT_EQ(far.code, 3);
  EXPECT_THAT(
      far.out,
      HasSubstr("line 3: facility \"Van\" in step 2 (\"09:00\") moves 10, but the limit is 7"));
  EXPECT_THAT(Edited("C,7,0", ",6,0").out,
              HasSubstr("line 3: no candidate site is at this position; the nearest is \"C\""));
  EXPECT_THAT(Edited("C,7,0", "Z,,").out, HasSubstr("line 3: \"Z\" is not a candidate site"));
  EXPECT_THAT(Edited("2,09:00", "1,09:00").out, testing::AllOf(HasSubstr("listed twice in step 1"),
                                                               HasSubstr("has no row in step 2")));
  EXPECT_THAT(Edited("09:00,Van", "09:00,Bus").out, HasSubstr("\"Bus\" is none of the 1 facility"));
  EXPECT_THAT(Edited("2,09:00", "3,09:00").err, HasSubstr("line 3, column \"step\""));
}

TEST_F(Output, SitesOfLoadsAndMinimumsGetTheirBestAssignment) {
  Plan({"lb-supplier", rows_, "--k", "2", "--sites", sites_, "--min-size", "2"});
  const auto priced = [&](const std::string& schedule) {
    return RunRelocus({"evaluate", out_, "-"}, schedule).out;
  };
  EXPECT_THAT(priced("site\nB\nC\n"), HasSubstr("Cost         4\n"));
  EXPECT_THAT(priced("site\nB\nC\nD\n"), HasSubstr("opens 3 sites, but k is 2"));
  Plan({"min-load", rows_, "--k", "2", "--sites", sites_});
  EXPECT_THAT(priced("site\n=A\nB\n"), HasSubstr("Cost         11\n"));
}

TEST_F(Output, EditedGroupsArePricedToo) {
  Plan({"facility-location",
        folder_.Write("tracks.csv", "id,time,x,y\na,1,0,0\nb,1,9,0\na,2,0,0\nb,2,9,0\n"),
        "--opening-cost", "1", "--switching-cost", "2"});
  EXPECT_THAT(Edited("2,2,b,b", "2,2,b,a", "groups.csv").out,
              HasSubstr("Cost         14 = service 9 + opening 3 + switching 2"));
  EXPECT_THAT(Edited("2,2,b,b,1,0,9,0\n", "", "groups.csv").out,
              HasSubstr("\"b\" of step 2 (\"2\") is not served"));
}

TEST_F(Output, GeoJsonHasTheFacilitiesMovesAndClients) {
  Plan({"k-median",
        folder_.Write("calls.csv", "id,time,lat,lon\n\"<\"\"a\",08:10,1,2\nb,09:10,3,4\n"), "--k",
        "1", "--step", "1h", "--movement-weight", "0"});
  EXPECT_THAT(
      ReadFile(out_ + "/schedule.geojson"),
      HasSubstr(
          R"({"type":"LineString","coordinates":[[2,1],[4,3]]},"properties":{"step":2,"time":"09:00","kind":"move")"));
  const Exit again = RunRelocus({"k-median", out_ + "/assignments.geojson", "--k", "1", "--step",
                                 "1h", "--movement-weight", "0"});
  EXPECT_THAT(again.out, HasSubstr("Cost         0\n")) << again.err;
}

TEST_F(Output, AFileWithoutTimesIsOneStepOfFacilityLocation) {
  const std::string sites =
      folder_.Write("fees.csv", "name,x,y,opening_cost\nA,1,0,3\nB,10,0,100\nC,11,0,\n");
  EXPECT_THAT(RunRelocus({"facility-location", rows_, "--sites", sites, "--opening-cost", "4"}).out,
              HasSubstr("Cost         10 = service 3 + opening 7\n"));
}

TEST_F(Output, ASweepSaysWhatEachFurtherFacilityBuys) {
  Plan({"k-median", rows_, "--k", "1:5:2", "--gap", "0", "--jobs", "2"});
  EXPECT_THAT(ReadFile(out_ + "/sweep.csv"),
              testing::MatchesRegex(
                  "k,cost,lower_bound,gap,saving\n1,20,[^\n]*,\n3,2,[^\n]*,9\n5,0,0,0,1\n"));
  EXPECT_THAT(ReadFile(out_ + "/schedule-k3.csv"), HasSubstr("\n1,,3,"));
  for (const char* range : {"5:1", "0:3", "1:2:0", "1:2:3:4", "1:"})
    EXPECT_THAT(RunRelocus({"min-load", rows_, "--k", range}).err, HasSubstr("--k"));
}

TEST_F(Output, ABatchAnswersEveryRequestThatItCan) {
  const std::string example = SourcePath("examples/two_shifts.json");
  const Exit run = RunRelocus({"batch", folder_.Write("bad.json", "{"), example, "--out", out_});
  EXPECT_EQ(run.code, 2);
  EXPECT_THAT(run.out, testing::AllOf(HasSubstr("failed: "), HasSubstr("cost 50, optimal")));
  EXPECT_EQ(RunRelocus({"evaluate", example, out_ + "/two_shifts.response.json"}).code, 0);
  EXPECT_THAT(RunRelocus({"batch", example, example, "--out", out_}).err,
              HasSubstr("would both be answered"));
}

}  // namespace
}  // namespace relocus::test
