// Tables of distances.
#include <gmock/gmock.h>

#include "tests/client/reading.h"

namespace relocus::io {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using Networks = ReadingTest;

TEST_F(Networks, LongAndSquareTablesGiveTheSameDistances) {
  for (const char* form :
       {"from,to,distance\n01,Mill 1 A,1.5\n01,S,2\nb,Mill 1 A,3\nc,S,4\n",
        "km;site;client\n1,5;Mill 1 A;01\n2;S;01\n3;Mill 1 A;b\n4;S;c\nNA;S;b\n",
        "distance,name,DestinationName\n1.5,Mill 1 A,01\n2,S,01\n3,Mill 1 A,b\n4,S,c\n",
        ",Mill 1 A,S\n01,1.5,2\nb,3,\nc,inf,4\n"}) {
    EXPECT_EQ(Distances(form), "Mill 1 A S; 01: 1.5 2; b: 3 inf; c: inf 4") << form;
  }
  for (const char* form :
       {"from,to,cost\n2,1,5\n3,1,6\n3,2,7\n", "0 5 6\n5 0 7\n6 7 0\n",
        ",1,2,3\n1,0,5,6\n2,5,,7\n3,6,7,0\n",
        "DIMENSION: 3\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n5 6\n7\nEOF\n",
        "DIMENSION: 3\nEDGE_WEIGHT_FORMAT: LOWER_DIAG_ROW\nEDGE_WEIGHT_SECTION\n0 5 0 6 7 0\n",
        "3 4 2\n1 2 1\n1 3 6\n2 3 7\n2 1 5\n"}) {
    EXPECT_THAT(Distances(form),
                testing::AllOf(testing::StartsWith("1 2 3;"), HasSubstr("1: 0 5 6"),
                               HasSubstr("2: 5 0 7"), HasSubstr("3: 6 7 0")))
        << form;
  }
  EXPECT_EQ(Distances("from,to,km\na,b,1\nb,a,2\na,c,3\n"), "b a c; a: 1 0 3; b: 0 2 inf");
  EXPECT_THAT(Distances("from,to,km\na,b,-1\n"), HasSubstr("line 2, column \"km\""));
  EXPECT_THAT(Read("from,to,km,demand\na,S,1,5\nb,S,1,7\n").instance.steps(0).demands(),
              ElementsAre(5, 7));
  EXPECT_THAT(Distances("from,to,km,demand\na,S,1,5\na,T,1,7\nb,T,1,1\n"), HasSubstr("line 3"));
}

TEST_F(Networks, RowsFindTheirDistancesByName) {
  options_.distances_file = folder_.Write("roads", "t1,S,1\nt2,S,2\nt2,T,3\nS,T,9\n");
  options_.step = StepLength{absl::Hours(1)};
  const std::string calls = "id,tract,time\nx,t2,08:00\ny,t1,09:00\n";
  EXPECT_EQ(Distances(calls), "S T; x: 2 3");
  options_.fleet_file = folder_.Write("fleet", "name,station\nVan,T\n");
  const Scenario scenario = Read(calls);
  const v1::Matrix& matrix = scenario.instance.space().matrix();
  EXPECT_EQ(matrix.distances(scenario.initial_points[0] * matrix.size() +
                             scenario.instance.steps(0).sites(0)),
            9);
  EXPECT_THAT(Distances(calls + "z,t9,09:00\n"),
              HasSubstr("line 4, column \"tract\": \"t9\" is not among the clients"));
}

TEST_F(Networks, TwoListsThatAreNumberedAlikeStayApart) {
  EXPECT_EQ(Distances("from,to,km\n1,1,4\n1,2,3\n2,2,6\n3,1,8\n"),
            "1 2; 1: 4 3; 2: inf 6; 3: 8 inf");
  EXPECT_EQ(Warnings(), "");
  // Client 2 is not site 2, so it is not 0 from that.
  const std::string unsure = "from,to,km\n1,2,4\n2,1,3\n3,1,6\n3,2,8\n";
  EXPECT_EQ(Distances(unsure), "2 1; 1: 4 0; 2: 0 3; 3: 8 6");
  EXPECT_THAT(Warnings(), HasSubstr("--ids shared or separate"));
  options_.files.ids = Ids::kSeparate;
  EXPECT_EQ(Distances(unsure), "2 1; 1: 4 inf; 2: inf 3; 3: 8 6");
  EXPECT_EQ(Warnings(), "");
  options_.files.ids = Ids::kUnknown;
  EXPECT_TRUE(Read(",1,2\n1,0,5\n2,6,0\n").instance.space().has_matrix());
  EXPECT_FALSE(Read(",1,2\n1,9,5\n2,6,7\n").instance.space().has_matrix());
}

TEST_F(Networks, TrianglesHoldBothWays) {
  for (const char* form :
       {",a,b,c\na,0,5,6\nb,,0,7\nc,,,0\n", ",a,b,c\na,0\nb,5,0\nc,6,7,0\n",
        ",a,b,c\na,,5,6\nb,,,7\nc\n", ",a,b,c\na,0,5,6\nb,0,0,7\nc,0,0,0\n",
        ",a,b,c\na,-,5,6\nb,-,-,7\nc,-,-,-\n", ",b,c\na,5,6\nb,,7\n", ",a,b\nb,5\nc,6,7\n",
        ",a,b,c\na,0,5,6\nb,0,7\nc,0\n", "a,0\nb,5,0\nc,6,7,0\n"}) {
    const Scenario read = Read(form);
    const Ruler ruler(read.instance);
    std::map<std::string, double> distances;
    for (int j = 0; j < 3; ++j) {
      for (int i = 0; i < 3; ++i)
        distances[read.legend.PointName(read.instance.steps(0).clients(j)) +
                  read.legend.sites.at(i)] = ruler.Distance(0, j, i);
    }
    EXPECT_EQ(absl::StrJoin(distances, " ", absl::PairFormatter("")),
              "aa0 ab5 ac6 ba5 bb0 bc7 ca6 cb7 cc0")
        << form;
  }
  for (const char* form : {"0\n5 0\n6 7 0\n", "0 5 6\n0 7\n0\n", "0,5,6\n,0,7\n,,0\n"})
    EXPECT_EQ(Distances(form), "1 2 3; 1: 0 5 6; 2: 5 0 7; 3: 6 7 0") << form;
}

TEST_F(Networks, TheCornerAndTheNamesMayBeAnythingOrMissing) {
  for (const char* form :
       {"km,a,b,c\na,0,5,6\nb,4,0,7\nc,6,7,0\n", "from/to,a,b,c\na,0,5,6\nb,4,0,7\nc,6,7,0\n",
        "Town,a,b,c\nA,0,5,6\nb,4,0,7\nc,6,7,0\n", "a,b,c\n0,5,6\n4,0,7\n6,7,0\n",
        "a,b,c,\n0,5,6,a\n4,0,7,b\n6,7,0,c\n",
        "town,note,a,b,c\na,new,0,5,6\nb,new,4,0,7\nc,old,6,7,0\n", "a,0,5,6\nb,4,0,7\nc,6,7,0\n"})
    EXPECT_THAT(Distances(form), testing::StrCaseEq("a b c; a: 0 5 6; b: 4 0 7; c: 6 7 0")) << form;
  EXPECT_EQ(Distances(";1.5,2.5;3.5,4.5\n1.5,2.5;0;7\n3.5,4.5;8;0\n"),
            "1.5,2.5 3.5,4.5; 1.5,2.5: 0 7; 3.5,4.5: 8 0");
  EXPECT_EQ(Distances("ID,7,8,9\n1,1.5,2,3\n2,4,5,6\n"), "7 8 9; 1: 1.5 2 3; 2: 4 5 6");
  EXPECT_EQ(Distances("Farm,S,T,U\na,1,2,3\nb,4,5,6\n"), "S T U; a: 1 2 3; b: 4 5 6");
  EXPECT_THAT(Warnings(), HasSubstr("--feature-columns"));
  EXPECT_THAT(Distances("id,p,q\na,1.5,2\nb,4,5\n"), HasSubstr("found no latitude"));
  Read("0,1,2\n1,0,4\n2,4,0\n");
  EXPECT_THAT(Warnings(), HasSubstr("a blank corner marks both as names"));
  options_.format = Format::kDistances;
  EXPECT_EQ(Distances("1.5,2.5\n3,4\n5.5,6\n"), "1 2; 1: 1.5 2.5; 2: 3 4; 3: 5.5 6");
  EXPECT_EQ(Distances("S,T\n1.5,2\n3.5,4\n5,6\n"), "S T; 1: 1.5 2; 2: 3.5 4; 3: 5 6");
  EXPECT_EQ(Distances("a,1.5,2.5\nb,3,4\nc,5,6\n"), "1 2; a: 1.5 2.5; b: 3 4; c: 5 6");
  EXPECT_EQ(Distances("Farm,S,T\na,1,2\nb,3,4\n"), "S T; a: 1 2; b: 3 4");
}

TEST_F(Networks, ExportsOfGisProgramsAreReadAsTheyAre) {
  for (const char* form :
       {"InputID,TargetID,Distance\na,S,1\nb,S,2\n",
        "origin_id,destination_id,entry_cost,network_cost,exit_cost,total_cost\na,S,9,9,9,1\nb,S,9,"
        "9,9,2\n",
        "ObjectID,Name,OriginID,DestinationID,DestinationRank,Total_Kilometers,Total_TravelTime,"
        "Shape_Length\n1,x - y,a,S,1,9,1,9\n2,z - y,b,S,1,9,2,9\n",
        "OID_,IN_FID,NEAR_FID,NEAR_DIST,NEAR_RANK\n1,a,S,1,1\n2,b,S,2,1\n",
        "from_id,to_id,travel_time_p50\na,S,1\nb,S,2\n",
        "Ends,,Values\nclient,site,km\na,S,1\nb,S,2\n",
        "WKT,origin_id,destination_id,total_cost\n\"LINESTRING (0 0,1 1)\",a,S,1\n\"LINESTRING (0 "
        "1,1 1)\",b,S,2\n",
        "from,to,km\n,,km\na,S,1 km\nb,S,2 km\nSource: survey\n"})
    EXPECT_EQ(Distances(form), "S; a: 1; b: 2") << form;
}

TEST_F(Networks, TotalsAreNoPlaces) {
  for (const char* form : {",S,T\na,1,2\nb,3,4\nTotal,4,6\n", ",S,T,SUM\na,1,2,3\nb,3,4,7\n",
                           "Row Labels,S,T,Grand Total\na,1,2,1\nb,3,4,3\nGrand Total,1,2,1\n",
                           "from,to,km\na,S,1\na,T,2\na Total,,3\nb,S,3\nb,T,4\nb Total,,7\n"})
    EXPECT_EQ(Distances(form), "S T; a: 1 2; b: 3 4") << form;
  EXPECT_EQ(Distances("client,site,km\n1,S,5\n1,Total Wine,5\n2,S,1\n2,Total Wine,9\n"),
            "S Total Wine; 1: 5 5; 2: 1 9");
  EXPECT_EQ(Distances(",S,T,Total\na,1,2,3\nb,3,4,1\n"), "S T Total; a: 1 2 3; b: 3 4 1");
}

TEST_F(Networks, NamesThatAreSpeltAlikeAreOne) {
  const std::string text =
      "client,site,km\na,Old D\u00E9p\u00F4t,1\nb,old\u00A0 "
      "de\u0301po\u0302t,2\nc,\uFF2FldD\u00C9P\u00D4T.,3\nd,Old Depot,4\n";
  EXPECT_EQ(Distances(text),
            "Old D\u00E9p\u00F4t Old Depot; a: 1 inf; b: 2 inf; c: 3 inf; d: inf 4");
  EXPECT_THAT(Facts(), HasSubstr("and likewise 1 other spelling"));
  EXPECT_EQ(Distances("client,site,km\na,7,1\nb,7.0,2\nc,1 23,3\nd,12 3,4\n"),
            "7 1 23 12 3; a: 1 inf inf; b: 2 inf inf; c: inf 3 inf; d: inf inf 4");
  // One client has two distances to them, so they are two.
  for (const char* form : {"client,site,km\na,xQ,1\na,Xq,2\n", ",xQ,Xq\na,1,2\n"}) {
    EXPECT_EQ(Distances(form), "xQ Xq; a: 1 2");
    EXPECT_THAT(Warnings(), HasSubstr("are kept apart"));
  }
  options_.files.exact_names = true;
  EXPECT_EQ(Read(text).legend.sites.size(), 4);
}

TEST_F(Networks, ALargeTableWithFewPairsIsSentAsThose) {
  std::string text = "client,site,km\n";
  for (int j = 0; j < 1100; ++j)
    absl::StrAppend(&text, "c", j, ",s", j, ",", j, "\nc", j, ",s", (j + 1) % 1100, ",0.5\n");
  const auto expect_pairs = [](const Scenario& read, int count) {
    const Ruler ruler(read.instance);
    EXPECT_EQ(read.instance.steps(0).pairs().distances_size(), count);
    EXPECT_EQ(read.instance.steps(0).distances_size(), 0);
    EXPECT_THAT(
        (std::array{ruler.Distance(0, 7, 7), ruler.Distance(0, 7, 8), ruler.Distance(0, 7, 9)}),
        ElementsAre(7, 0.5, HUGE_VAL));
  };
  expect_pairs(Read(text), 2200);
  // The same from a table that leads from the sites.
  options_.distances_file = folder_.Write("roads", text);
  options_.distance_columns = {.from = "site", .to = "client"};
  std::string clients = "id,x,y\n";
  for (int j = 0; j < 1100; ++j) absl::StrAppend(&clients, "c", j, ",0,0\n");
  expect_pairs(Read(clients), 2200);
}

TEST_F(Networks, PlacesBeyondTheCutoffAreAllNamed) {
  options_.distances_file = folder_.Write("roads", "client,site,km\na,S,1\nb,T,2\n");
  const std::string clients = "id,x,y\na,0,0\nfar,1,1\nb,2,2\nfarther,3,3\n";
  EXPECT_THAT(
      Distances(clients),
      testing::AllOf(HasSubstr("line 3, column \"id\": \"far\" is not among the clients"),
                     HasSubstr("likewise \"farther\" (line 5)"), HasSubstr("--unserved-cost")));
  options_.may_go_unserved = true;
  options_.sites_file = folder_.Write("sites", "name\ns\nU\n");
  EXPECT_EQ(Distances(clients), "s U; a: 1 inf; far: inf inf; b: inf inf; farther: inf inf");
  EXPECT_THAT(Warnings(), testing::AllOf(HasSubstr("anything: \"far\", \"farther\""),
                                         HasSubstr("anything: \"U\"")));
}

}  // namespace
}  // namespace relocus::io
