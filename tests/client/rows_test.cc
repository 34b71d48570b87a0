// Numbers, and the rows, cells and columns that are no data.
#include <gmock/gmock.h>

#include "client/io/table/text.h"
#include "tests/client/reading.h"

namespace relocus::io {
namespace {

using testing::HasSubstr;

class Rows : public ReadingTest {
 protected:
  // Of rows that have this position and these cells.
  std::string Weights(const std::vector<std::string>& cells, const std::string& position = "1\t2") {
    options_.columns.weight = "n";
    std::string text = "x\ty\tn\n";
    for (const std::string& cell : cells) absl::StrAppend(&text, position, "\t", cell, "\n");
    return Shown(text, [](const Scenario& read) {
      return absl::StrJoin(read.events.weights, " ",
                           [](std::string* out, double weight) { *out += Exact(weight); });
    });
  }

  std::string Ids(const std::string& text) {
    return Shown(text, [](const Scenario& read) { return absl::StrJoin(read.legend.points, " "); });
  }
};

TEST_F(Rows, ThousandsAreSettledFromTheColumnAndThenTheFile) {
  EXPECT_EQ(Weights({"1,250", "2.5"}), "1250 2.5");
  EXPECT_EQ(Weights({"1,250", "2,5"}), "1.25 2.5");
  EXPECT_EQ(Weights({"1.250", "2,5"}), "1250 2.5");
  EXPECT_EQ(Weights({"1,250", "0,125"}), "1.25 0.125");
  EXPECT_EQ(Weights({"1,250", "1,000,000", "12,34,567.5"}), "1250 1000000 1234567.5");
  EXPECT_EQ(Weights({"1.250", "1.000.000"}), "1250 1000000");
  EXPECT_EQ(Weights({"1 250,5", "1\u202F250", "1\u00A0000\u00A0000", "1’250.5"}),
            "1250.5 1250 1000000 1250.5");
  EXPECT_EQ(Weights({"1,250"}, "1.5\t2"), "1250");
  EXPECT_THAT(Facts(), HasSubstr("read \"1,250\" as 1250"));
  EXPECT_EQ(Weights({"1.250"}, "1,5\t2"), "1250");
  EXPECT_EQ(Weights({"12,000", "850"}), "12000 850");
  EXPECT_EQ(Weights({"1.255"}), "1.255");
  EXPECT_EQ(Warnings(), "");
  EXPECT_EQ(Weights({"12.000", "850"}), "12 850");
  EXPECT_THAT(Warnings(), HasSubstr("--decimal-mark"));
  EXPECT_THAT(Weights({"1,250"}), HasSubstr("--decimal-mark"));
  for (const char* bad : {"1,25,0", "12 34", "1.250.5", "1,250,5", "1.2k", "--1"})
    EXPECT_THAT(Weights({bad}), HasSubstr("is not a number")) << bad;
  options_.files.decimal_mark = ',';
  EXPECT_EQ(Weights({"1,250", "1.250"}), "1.25 1250");
}

TEST_F(Rows, OneColumnOfASquareSettlesAll) {
  EXPECT_EQ(Distances(";S;T\na;1.200;3.456\nb;850;7.891\n"), "S T; a: 1200 3456; b: 850 7891");
  EXPECT_EQ(Distances(";S;T\na;1.200;3.456\nb;0.850;7.891\n"), "S T; a: 1.2 3.456; b: 0.85 7.891");
}

TEST_F(Rows, AColumnHasOneUnit) {
  EXPECT_EQ(Weights({"$1,250.50", "$7", "0"}), "1250.5 7 0");
  EXPECT_EQ(Weights({"1,5 kg", "7kg"}), "1.5 7");
  EXPECT_THAT(Weights({"500 kg", "2 t"}),
              HasSubstr("\"2 t\" has another unit than \"500 kg\" in line 2"));
  EXPECT_THAT(Weights({"500", "2 t"}), HasSubstr("another unit"));
}

TEST_F(Rows, BlankWeightsAreAllNamed) {
  EXPECT_THAT(Weights({"1", "", "NA"}), testing::AllOf(HasSubstr("line 3"), HasSubstr("(line 4)"),
                                                       HasSubstr("--where \"n>=0\"")));
  options_.conditions = {"n>=0"};
  EXPECT_EQ(Weights({"1", "", "NA"}), "1");
}

TEST_F(Rows, TotalsAndUnitsAreNoClients) {
  const std::string head = "id,x,y,n\n";
  const std::string rows = "a,1,2,10\nb,2,5,20\n";
  const std::vector<std::string> texts = {
      head + rows + "Grand Total,1,1,1\n",
      head + rows + "Summe,3,7,30\n",
      head + rows + "Total,1.5,3.5,30\n",
      head + "All,1.5,3.5,30\n" + rows,
      head + "a,1,2,10\nNorth Total,1,2,10\nb,2,5,20\nSouth Total,2,5,20\nGesamtergebnis,,,30\n",
      head + ",[m],[m],kg\n" + rows,
      "```csv\n" + head + rows + "```\n",
      "Report,,,Page 1\n" + head + rows,
      "id,x,y,2023,2024\na,1,2,3,4\nb,2,5,3,4\n"};
  for (const std::string& text : texts) {
    EXPECT_EQ(Ids(text), "a b") << text;
    EXPECT_EQ(Warnings(), "") << text;
  }
  // A filling station.
  EXPECT_EQ(Ids(head + rows + "Total,9,3,30\n"), "a b Total");
  EXPECT_THAT(Warnings(), HasSubstr("kept what is named like a total"));
}

TEST_F(Rows, AStrayCellIsNoReasonToRefuse) {
  for (const char* text : {"id,x,y,\na,1,2,\nb,3,4,7\n", "id,x,y\na,1,2\nb,3,4,check this\n",
                           "id,x,y\na,1,2\nb,3,4,,7\n"}) {
    EXPECT_EQ(Positions(text), "2,1 4,3") << text;
    EXPECT_THAT(Warnings(), HasSubstr("cells under no header are not read: line 3"));
  }
  // These have pushed a number out of its column, and the last has names for its rows.
  for (const char* text : {"id,x,y\na,1,2\nb,3,5,4\n", "id,x,y,\na,1,2,\nb,3,5,4,\n",
                           "x,y,kind\n1,5,6,EMS\n2,7,8,EMS\n"})
    EXPECT_THAT(Positions(text), HasSubstr("cells, but the table has 3 columns")) << text;
}

TEST_F(Rows, ColumnsThatWouldMatterAreUsedOrNamed) {
  options_.sites_file = folder_.Write("sites",
                                      "Station Name,x,y,Capacity,Opening "
                                      "Cost,min_size,Required\nS,0,0,4,9,1,no\nT,5,5,4,2,1,Yes\n");
  const std::string rows = "x,y,Demand\n1,2,3\n";
  EXPECT_THAT(Read(rows).existing_names, testing::IsEmpty());
  EXPECT_THAT(notes_.warnings,
              testing::ElementsAre(
                  HasSubstr("\"Demand\" is not used; each row counts once unless --weight-column"),
                  HasSubstr("\"Capacity\""), HasSubstr("\"Opening Cost\""),
                  HasSubstr("\"min_size\""), HasSubstr("\"Required\"")));
  options_.columns.weight = "demand";
  options_.opening_costs = options_.min_sizes = options_.required_sites = true;
  options_.existing_file = folder_.Write("existing", "name,x,y\nAgain,5,5\nU,9,9\n");
  EXPECT_THAT(Read(rows).existing_names, testing::ElementsAre("T", "U"));
  EXPECT_THAT(notes_.warnings, testing::ElementsAre(HasSubstr("\"Capacity\"")));
  options_.sites_file = folder_.Write("sites", "x,y,required\n0,0,perhaps\n");
  EXPECT_THAT(Ids(rows), HasSubstr("is neither 1 nor 0"));
}

}  // namespace
}  // namespace relocus::io
