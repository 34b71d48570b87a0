// Streets from a table of edges. On the equator a kilometre is 0.0089932 degrees.
#include <utility>
#include <vector>

#include "tests/client/streets.h"

namespace relocus::io {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using Cases = std::vector<std::pair<std::string, std::string>>;
using Edges = StreetsTest;

// Of one kilometre, and then two.
const std::string kBent = "\"LINESTRING (0 0, 0.0089932 0, 0.0089932 0.0179864)\"";
const std::string kBentBack = "\"LINESTRING (0.0089932 0.0179864, 0.0089932 0, 0 0)\"";

TEST_F(Edges, MayHaveNamesAlone) {
  for (const std::string ends : {"from,to", "source,target", "u,v", "From Node,To Node",
                                 "from_node_id,to_node_id", "node1,node2"})
    EXPECT_EQ(Read(ends + ",minutes\n007,b,2\nB,c,3\n"), "007>b 2 2, b>c 3 3") << ends;
  EXPECT_TRUE(streets_.spots.empty());
  EXPECT_FALSE(streets_.open_street_map);
  EXPECT_EQ(Warnings(), "");
  files_.exact_names = true;
  EXPECT_EQ(Read("from,to,minutes\na,b,2\nB,c,3\n"), "a>b 2 2, B>c 3 3");
  EXPECT_EQ(Read("1 2 5\n2 3 6\n"), "1>2 5 5, 2>3 6 6");
  EXPECT_THAT(Warnings(), HasSubstr("is taken to be in minutes"));
}

TEST_F(Edges, EndsThatAreEqualMeet) {
  for (const std::string header :
       {"from_lat,from_lon,to_lat,to_lon", "lat1,lon1,lat2,lon2", "lat_0,lng_0,lat_1,lng_1",
        "Start Latitude,Start Longitude,End Latitude,End Longitude",
        "source_lat,source_lon,target_lat,target_lon"}) {
    EXPECT_EQ(Read(header + "\n0,0,0,0.0089932\n0,0.0089932,-0.0179864,0.0089932\n"),
              "0>1 2 2, 1>2 4 4")
        << header;
    EXPECT_EQ(streets_.spots.at(2), (Spot{-0.0179864, 0.0089932}));
  }
  EXPECT_EQ(Read("lat1;lon1;lat2;lon2;min\n40,5;-4,25;40°30'N;4°15'30\"W;1,5\n"), "0>1 1.5 1.5");
}

TEST_F(Edges, NamesSayWhatIsConnected) {
  const std::string header = "from,to,lat1,lon1,lat2,lon2,minutes\n";
  EXPECT_EQ(Read(header + "a,b,0,0,0,0.01,1\nc,d,0,0.01,0,0.02,2\n"), "0>1 1 1, 2>3 2 2");
  EXPECT_EQ(streets_.names.size(), 0);
  EXPECT_EQ(Read(header + "a,b,0,0,0,0.01,1\nb,c,0,0.015,0,0.02,2\n"), "0>1 1 1, 1>2 2 2");
  EXPECT_THAT(Warnings(), HasSubstr("lies elsewhere than in its first row, which counts: line 3"));
}

TEST_F(Edges, ALineSharesItsCostAmongItsPieces) {
  EXPECT_EQ(Read("WKT,minutes\n" + kBent + ",6\n"), "0>1 2 2, 1>2 4 4");
  EXPECT_EQ(Read("WKT\n" + kBent + "\n"), "0>1 2 2, 1>2 4 4");
  const std::string parts =
      "\"MultiLineString Z ((0 0 7,0.0089932 0 7), (0.0089932 0 7,0.0089932 0.0179864 9))\"";
  EXPECT_EQ(Read("geom,minutes\n" + parts + ",6\n"), "0>1 2 2, 1>2 4 4");
  EXPECT_EQ(Read("u,v,geom,minutes\n1,2," + parts + ",6\n"), "0>1 2 2, 1>2 4 4");
}

TEST_F(Edges, XAndYNeedAReferenceSystemUnlessTheyArePlainlyDegrees) {
  EXPECT_EQ(Read("x1,y1,x2,y2,minutes\n-75.25,40.51,-75.26,40.52,2\n"), "0>1 2 2");
  EXPECT_EQ(streets_.spots.at(0), (Spot{40.51, -75.25}));
  EXPECT_THAT(Read("x1,y1,x2,y2\n0,0,3,4\n"), HasSubstr("give their EPSG code to --crs"));
  // UTM shrinks its middle meridian to 0.9996.
  const std::string projected = "x1,y1,x2,y2\n500000,0,500000,999.6\n";
  EXPECT_THAT(Read(projected), HasSubstr("give their EPSG code to --crs"));
  Read("wkt\n\"SRID=32631;LINESTRING(500000 0,500000 999.6)\"\n");
  EXPECT_NEAR(streets_.spots.at(1).east, 3, 1e-9);
  files_.crs = "EPSG:32630";
  Read(projected);
  EXPECT_NEAR(streets_.spots.at(1).east, -3, 1e-9);
  EXPECT_NEAR(streets_.spots.at(1).north, 1 / 110.574, 1e-7);
  EXPECT_EQ(Read("WKT\n" + kBent + "\n"), "0>1 2 2, 1>2 4 4");
}

TEST_F(Edges, TheHeaderOrTheCellGivesTheUnit) {
  // Lengths go at 30 km/h.
  for (const auto& [column, cell] : Cases{{"minutes", "3"},
                                          {"Time (s)", "180"},
                                          {"travel_time_sec", "180"},
                                          {"hours", "0.05"},
                                          {"cost_s", "180"},
                                          {"duration", "180 s"},
                                          {"TimeInMinutes", "3"},
                                          {"km", "1.5"},
                                          {"length_m", "1500"},
                                          {"Distance [mi]", "0.93206"},
                                          {"length_ft", "4921.3"},
                                          {"width_m,length", "7,1.5 km"},
                                          {"walk_min,drive_min", "20,3"}}) {
    EXPECT_EQ(Read(absl::StrCat("from,to,", column, "\na,b,", cell, "\n")), "a>b 3 3") << column;
    EXPECT_EQ(Warnings(), "") << column;
  }
}

TEST_F(Edges, AUnitThatIsAssumedGetsAWarning) {
  for (const auto& [column, said] : Cases{{"time\na,b,3", "minutes"},
                                          {"cost\na,b,3", "minutes"},
                                          {"travel_time\na,b,180", "seconds"},
                                          {"length\na,b,1500", "metres"},
                                          {"distance\na,b,1.5", "km"}}) {
    EXPECT_EQ(Read("from,to," + column), "a>b 3 3") << column;
    EXPECT_THAT(Warnings(), HasSubstr("is taken to be in " + said));
  }
  for (const std::string length : {"3", "3000", "1.8641", "9842.5"}) {
    EXPECT_EQ(Read(absl::StrCat("wkt,length\n", kBent, ",", length)), "0>1 2 2, 1>2 4 4");
    EXPECT_EQ(Warnings(), "");
  }
  Read("wkt,travel_time\n" + kBent + ",6\n");
  EXPECT_THAT(Warnings(), HasSubstr("come to 1,800 km/h, which is odd for driving"));
}

TEST_F(Edges, AnExportOfOsmnxNeedsNoChange) {
  const std::string text =
      "u,v,key,highway,oneway,length,speed_kph,travel_time,tunnel,geometry\n"
      "1,2,0,\"['primary', 'service']\",False,3000.0,20.0,540.0,," +
      kBent +
      "\n"
      "2,1,0,primary,False,3000.0,20.0,540.0,," +
      kBentBack +
      "\n"
      "1,3,0,footway,True,1000.0,60.0,60.0,yes,\"LINESTRING (0 0, -0.0089932 0)\"\n";
  EXPECT_EQ(Read(text), "0>1 3 3, 1>2 6 6, 0>3 1 - tunnel");
  EXPECT_EQ(Warnings(), "");
  EXPECT_EQ(Facts(),
            roads_.file + ": 2 edges for driving, 1 one-way; by \"travel_time\" in seconds.");
  roads_.measure = Measure::kKilometres;
  EXPECT_EQ(Read(text), "0>1 1 1, 1>2 2 2, 0>3 1 - tunnel");
}

TEST_F(Edges, LengthsGoAtTheirOwnSpeedOrThatOfTheirClass) {
  EXPECT_EQ(Read("from,to,km,speed\na,b,2,40\nb,c,2,0\n"), "a>b 3 3");
  EXPECT_EQ(Read("from,to,miles,speed_mph\na,b,2,40\n"), "a>b 3 3");
  const std::string text =
      "from,to,km,highway,maxspeed\na,b,1,primary,\nb,c,1,primary,20\nc,d,1,footway,\n"
      "d,e,1,alley,0\ne,f,1,\"['primary', 'service']\",slow\n";
  EXPECT_EQ(Read(text), "a>b 1 1, b>c 3 3, d>e 2 2, e>f 4 4");
  EXPECT_THAT(Facts(), HasSubstr("left out 1 closed edge: line 4"));
  EXPECT_THAT(Warnings(),
              AllOf(HasSubstr("no speed: \"alley\""), HasSubstr("understood: \"slow\"")));
  SetSpeeds("class,speed\nalley,10\nprimary,0\n");
  EXPECT_EQ(Read(text), "d>e 6 6, e>f 4 4");
  roads_.speeds_file = "";
  roads_.mode = TravelMode::kWalk;
  EXPECT_EQ(Read("from,to,km,maxspeed\na,b,1,50\n"), "a>b 12 12");
}

TEST_F(Edges, AColumnSaysWhichAreOneWay) {
  const auto read = [&](const std::string& column, const std::string& one,
                        const std::string& other) {
    return Read(absl::StrCat("from,to,minutes,", column, "\na,b,1,", one, "\nb,c,2,", other, "\n"));
  };
  for (const auto& [one, both] : Cases{{"1", "0"},
                                       {"yes", "no"},
                                       {"True", "False"},
                                       {"FT", "B"},
                                       {"F", "B"},
                                       {"1.0", ""},
                                       {"Y", "N"}})
    EXPECT_EQ(read("oneway", one, both), "a>b 1 -, b>c 2 2") << one;
  for (const std::string back : {"-1", "TF", "T"})
    EXPECT_EQ(read("One Way", back, "B"), "a>b - 1, b>c 2 2") << back;
  EXPECT_EQ(read("oneway", "FT", "N"), "a>b 1 -");
  EXPECT_EQ(read("two_way", "0", "1"), "a>b 1 -, b>c 2 2");
  EXPECT_EQ(read("direction", "FT", "TF"), "a>b 1 -, b>c - 2");
  EXPECT_EQ(read("direction", "north", "east"), "a>b 1 1, b>c 2 2");
  EXPECT_EQ(read("oneway", "T", "F"), "a>b 1 -, b>c 2 2");
  EXPECT_THAT(Warnings(), HasSubstr("taken for true and false"));
  EXPECT_THAT(read("oneway", "1", "2"), HasSubstr("line 3, column \"oneway\": \"2\" is none of"));
}

TEST_F(Edges, ANegativeCostOfPgRoutingClosesItsDirection) {
  const std::string text =
      "source,target,length_m,cost_s,reverse_cost_s\n1,2,500,60,120\n2,3,700,-1,30\n3,4,1,-1,-1\n";
  EXPECT_EQ(Read(text), "1>2 1 2, 2>3 - 0.5");
  roads_.measure = Measure::kKilometres;
  EXPECT_EQ(Read(text), "1>2 0.5 0.5, 2>3 - 0.7");
}

TEST_F(Edges, WithoutThatColumnOneEdgeBothWaysMakesAllOneWay) {
  EXPECT_EQ(Read("from,to,minutes\na,b,1\nc,b,2\nc,c,1\na,b,5\n"), "a>b 1 1, b>c 2 2");
  EXPECT_THAT(Facts(), HasSubstr("lists no edge both ways, so each holds both ways"));
  EXPECT_EQ(Read("from,to,minutes\na,b,1\nc,b,2\nb,a,3\n"), "a>b 1 3, b>c - 2");
  EXPECT_THAT(Facts(), HasSubstr("lists 1 edge both ways, so each row is one-way"));
  // A crescent is not the way back of the street that it leaves.
  EXPECT_EQ(Read("wkt,minutes\n" + kBent + ",3\n\"LINESTRING (0.0089932 0.0179864, 0 0)\",5\n"),
            "0>1 1 1, 1>2 2 2, 0>2 5 5");
}

TEST_F(Edges, FaultsNameTheLine) {
  for (const std::string cell : {"-1", "", "inf", "nan", "2e9", "soon"})
    EXPECT_THAT(Read("from,to,minutes\na,b,1\nb,c," + cell + "\n"),
                HasSubstr("line 3, column \"minutes\""))
        << cell;
  for (const std::string text :
       {"from,to,minutes\na,b,1\nb,,2\n", "from,to,km,speed\na,b,1,9\nb,c,1,\n",
        "from,to,km,speed\na,b,1,9\nb,c,1e9,1\n", "from,to,minutes\na,b,0\nb,c,2 km\n",
        "lat1,lon1,lat2,lon2\n1,2,3,4\n1,2,,4\n", "lat1,lon1,lat2,lon2\n1,2,3,4\n1,2,95,4\n"})
    EXPECT_THAT(Read(text), HasSubstr("streets, line 3")) << text;
  for (const std::string line :
       {"", "POINT (1 2)", "LINESTRING EMPTY", "LINESTRING (1 2)", "LINESTRING (1 2, 3",
        "LINESTRING (1 2, nan 3)", "MULTILINESTRING ((1 2, 3 4)", "LINESTRING (1 2, 3 4) x"})
    EXPECT_THAT(Read(absl::StrCat("id,wkt\n1,", kBent, "\n2,\"", line, "\"\n")),
                AllOf(HasSubstr("line 3"), HasSubstr("is not a line")))
        << line;
}

TEST_F(Edges, ATableThatLacksSomethingSaysWhat) {
  EXPECT_THAT(Read("name,lat,lon\na,1,2\n"), HasSubstr("nor a table of edges"));
  EXPECT_THAT(Read("lat1,lon1,lat2\n1,2,3\n"), HasSubstr("not the other coordinate"));
  EXPECT_THAT(Read("from,to\na,b\n"), HasSubstr("found no minutes column"));
  EXPECT_THAT(Read("from,to,minutes\na,a,1\n"), HasSubstr("has no streets for driving"));
  roads_.measure = Measure::kKilometres;
  EXPECT_THAT(Read("from,to,minutes\na,b,1\n"), HasSubstr("found no km column"));
}

}  // namespace
}  // namespace relocus::io
