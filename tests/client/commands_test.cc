// The commands for the worst distance, minimum sizes and fair loads, on points along a line.
#include <gmock/gmock.h>

#include "tests/support/process.h"

namespace relocus::test {
namespace {

using testing::HasSubstr;

class Commands : public testing::Test {
 protected:
  Folder folder_;
  const std::string out_ = folder_ / "out";
  const std::string rows_ =
      folder_.Write("rows.csv", "id,x,y\na,0,0\nb,1,0\nc,2,0\nd,10,0\ne,11,0\nf,40,0\n");
  const std::string shifts_ =
      folder_.Write("shifts.csv", "id,time,x,y\na,08:10,0,0\nb,09:10,10,0\n");
  const std::string sites_ = folder_.Write("sites.csv", "name,x,y\nA,0,0\nB,4,0\nC,7,0\nD,10,0\n");
};

TEST_F(Commands, KSupplierKeepsTheMoveLimitAndNamesTheFarthestRow) {
  const Exit run = RunRelocus({"k-supplier", shifts_, "--k", "1", "--step", "1h", "--sites", sites_,
                               "--max-move", "7", "--out", out_});
  EXPECT_THAT(run.out,
              HasSubstr("Farthest     \"b\" (line 3) in step 09:00 is 3 from the site C\n"))
      << run.err;
  EXPECT_EQ(ReadFile(out_ + "/schedule.csv"),
            "step,time,facility,site,x,y,demand,moved\n1,08:00,1,A,0,0,1,0\n2,09:00,1,C,7,0,1,7\n");
}

TEST_F(Commands, KSupplierStartsFromTheFleetAndUsesExistingFacilities) {
  const Exit run =
      RunRelocus({"k-supplier", rows_, "--fleet", folder_.Write("fleet.csv", "name,x,y\nVan,3,0\n"),
                  "--existing", folder_.Write("depots.csv", "name,x,y\nDepot,11,0\n"), "--max-move",
                  "1", "--outliers", "1", "--out", out_});
  EXPECT_THAT(run.out, HasSubstr("Cost         2\n")) << run.err;
  EXPECT_THAT(ReadFile(out_ + "/assignments.csv"),
              HasSubstr("5,d,,10,0,1,1,Depot,e,1\n6,e,,11,0,1,1,Depot,e,0\n7,f,,40,0,1,1,,,\n"));
}

TEST_F(Commands, OutliersAreACountOrAPercentageAndAreListed) {
  for (const char* command : {"k-supplier", "lb-supplier", "lb-radii"}) {
    for (const char* outliers : {"1", "20%"}) {
      const Exit run =
          RunRelocus({command, rows_, "--k", "2", "--outliers", outliers, "--out", out_});
      EXPECT_THAT(run.out, HasSubstr("Outliers     1: \"f\" (line 7)\n")) << run.err;
      EXPECT_EQ(ReadFile(out_ + "/outliers.csv"), "line,id,time,x,y,demand,step\n7,f,,40,0,1,1\n");
    }
  }
  EXPECT_EQ(RunRelocus({"lb-radii", rows_, "--k", "2", "--outliers", "101%"}).code, 2);
}

TEST_F(Commands, MinimumsComeFromTheFlagOrTheSitesFile) {
  const std::string sites = folder_.Write("sizes.csv", "name,x,y,min_size\nA,0,0,1\nB,10,0,\n");
  const auto run = [&](const char* command, const char* size) {
    return RunRelocus({command, rows_, "--k", "2", "--outliers", "1", "--sites", sites,
                       "--min-size", size})
        .out;
  };
  EXPECT_THAT(run("lb-supplier", "2"), HasSubstr("Cost         2\n"));
  EXPECT_THAT(run("lb-supplier", "3"), HasSubstr("Cost         8\n"));
  EXPECT_THAT(run("lb-radii", "2"), HasSubstr("Cost         3\n"));
}

TEST_F(Commands, AnInfeasibleFileSaysWhy) {
  const Exit small = RunRelocus({"lb-supplier", rows_, "--k", "2", "--min-size", "7"});
  EXPECT_EQ(small.code, 3);
  EXPECT_THAT(small.out, HasSubstr("the smallest minimum is 7 clients, but there are only 6"));
}

TEST_F(Commands, MinLoadPrintsEachLoadAndMaySplitARow) {
  const std::string town = folder_.Write("town.csv", "id,x,y,orders\ntown,4,0,10\n");
  const std::string sites = folder_.Write("depots.csv", "name,x,y\nWest,0,0\nEast,10,0\n");
  std::vector<std::string> words = {"min-load",        town,     "--k",   "2", "--sites", sites,
                                    "--weight-column", "orders", "--out", out_};
  EXPECT_THAT(RunRelocus(words).out, testing::ContainsRegex("West +10 +40 +4 +4 "));
  words.emplace_back("--split-demand");
  EXPECT_THAT(RunRelocus(words).out,
              testing::ContainsRegex("West +6 +24 +4 +4 [^\n]*\nEast +4 +24 +6 +6 "));
  EXPECT_THAT(ReadFile(out_ + "/assignments.csv"),
              testing::AllOf(HasSubstr("2,town,,4,0,6,1,1,West,4\n"),
                             HasSubstr("2,town,,4,0,4,1,2,East,6\n")));
}

}  // namespace
}  // namespace relocus::test
