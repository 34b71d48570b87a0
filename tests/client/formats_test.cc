// The forms in which users bring places, times and distances.
#include <gmock/gmock.h>
#include <zlib.h>

#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "tests/client/reading.h"

namespace relocus::io {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr char kClean[] =
    "id,time,lat,lon\n007,2024-03-30 08:15,40.5,-95.25\nb,2024-03-31 17:00,40.75,-95.5\n";

using Formats = ReadingTest;

TEST_F(Formats, PlacesAndTimesInOtherLayoutsGiveTheSameInstance) {
  options_.step = StepLength{absl::Hours(1)};
  const std::string expected = Reading(kClean);
  for (const char* form :
       {"LON,LAT,ID,TIME\n-95.25,40.5,007,2024-03-30 08:15\n-95.5,40.75,b,2024-03-31 17:00\n",
        "007,2024-03-30 08:15,-95.25,40.5\nb,2024-03-31 17:00,-95.5,40.75\n",
        "007 1711786500 40.5 -95.25\nb 1711904400 40.75 -95.5\n",
        "id,opened,lat,lon\n007,30/3/24 8:15 am,40.5,-95.25\nb,31/3/24 5 pm,40.75,-95.5\n",
        "id,yr,mo,day,hr,min,lat,lon\n007,2024,Mar,30,8,15,40.5,-95.25\nb,24,3,31,17,0,40.75,-95.5",
        "id,date,hour,lat,lon\n007,20240330,8,40.5,-95.25\nb,20240331,17,40.75,-95.5\n",
        "id,day,hour,lat,lon\n007,2024-03-30,08:15,40.5,-95.25\nb,2024-03-31,17:00,40.75,-95.5\n",
        "id,date,lat,lon\n007,45381.34375,40.5,-95.25\nb,45382.70833333,40.75,-95.5\n",
        R"({"type": "FeatureCollection", "features": [
             {"type": "Feature", "id": "007", "properties": {"time": "2024-03-30T08:15Z", "latitude": 1},
              "geometry": {"type": "Point", "coordinates": [-95.25, 40.5, 12]}},
             {"type": "Feature", "properties": {"id": "c"}, "geometry": null},
             {"type": "Feature", "properties": {"id": "b", "time": "2024-03-31T17:00Z"},
              "geometry": {"type": "MultiPoint", "coordinates": [[-95.5, 40.75]]}}]})"}) {
    EXPECT_EQ(Reading(form), expected) << form;
  }
  EXPECT_EQ(Reading("id,year,month,day,hour,minute,lat,lon\n007,2024,3,30,8,15,40.5,-95.25\n"
                    "b,2024,3,31,17,0,40.75,-95.5\n"),
            expected);
  gzFile packed = gzopen((folder_ / "packed").c_str(), "wb");
  gzputs(packed, kClean);
  gzclose(packed);
  EXPECT_EQ(Reading(test::ReadFile(folder_ / "packed")), expected);
  options_.time_columns = {"a", "b", "c", "d"};
  EXPECT_EQ(
      Reading("id,a,b,c,d,lat,lon\n007,2024,3,30,8,40.5,-95.25\nb,2024,3,31,17,40.75,-95.5\n"),
      expected);
}

TEST_F(Formats, FramesAreCutByTheirNumberAndNoTimeIsOneStep) {
  options_.step = StepLength{absl::Seconds(10)};
  const Scenario frames = Read("frame,x,y\n12,0,0\n39,1,1\n");
  EXPECT_THAT(frames.step_of, ElementsAre(0, 2));
  EXPECT_EQ(frames.instance.steps(2).label(), "30");
  EXPECT_EQ(Read("x,y\n0,0\n1,1\n").instance.steps_size(), 1);
  EXPECT_THAT(notes_.warnings, ElementsAre(HasSubstr("found no times")));
  EXPECT_THAT(Reading("start,end,x,y\n08:00,09:00,0,0\n"), HasSubstr("--time-column"));
}

TEST_F(Formats, GeoJsonFaultsNameTheFeature) {
  EXPECT_THAT(
      Reading(R"({"type": "FeatureCollection", "features": [{"geometry": {"type": "Polygon"}}]})"),
      HasSubstr("feature 1: has a geometry of the type \"Polygon\""));
  EXPECT_THAT(Reading(R"({"type": "LineString", "coordinates": [[0, 0], [1, 1]]})"),
              HasSubstr("feature 1: is a line"));
  EXPECT_THAT(Reading(R"({"type": "Point", "coordinates": ["a", 1]})"),
              HasSubstr("needs two numbers"));
  EXPECT_THAT(Reading("{\"type\":\n"), HasSubstr("line 2"));
  EXPECT_THAT(Reading(R"({"instance": {}})"), HasSubstr("relocus solve"));
}

TEST_F(Formats, StraysAreNamedByTheirSlipAndMayBeLeftOut) {
  std::string text = "lat,lon\n0,0\n40.5,95.25\n-75.25,40.5\n10,10\n";
  for (int i = 0; i < 40; ++i) text += absl::StrCat("40.5,-75.", i + 10, "\n");
  text = absl::StrReplaceAll(text, {{"95.25", "75.25"}});
  EXPECT_EQ(Read(text).events.size(), 44);
  EXPECT_THAT(notes_.warnings,
              testing::UnorderedElementsAre(
                  HasSubstr("at 0,0: line 2"), HasSubstr("flipped sign: line 3"),
                  HasSubstr("swapped columns: line 4"), HasSubstr("far from the rest: line 5")));
  options_.drop_strays = true;
  EXPECT_EQ(Read(text + "-120,40\n").events.size(), 40);
  EXPECT_THAT(notes_.warnings, testing::Each(HasSubstr("left out")));
  options_.sites_file = folder_.Write("sites", "lat,lon\n-75.2,40.5\n");
  Read(text);
  EXPECT_THAT(notes_.warnings, Contains(HasSubstr("check for swapped columns")));
}

TEST_F(Formats, FiltersKeepRowsByTextNumberAndTime) {
  const auto kept = [&](std::vector<std::string> conditions) {
    options_.conditions = std::move(conditions);
    return Shown(
        "id,kind,size,time,x,y\na,EMS,1,2024-03-30 08:00,0,0\nb,Fire,10,2024-03-31 "
        "09:00,0,1\nc,ems,,2024-04-01 23:00,0,2\nd,Road,3,,0,3\n",
        [](const Scenario& read) { return absl::StrJoin(read.legend.sites, ""); });
  };
  EXPECT_EQ(kept({"kind=EMS"}), "ac");
  EXPECT_EQ(kept({"kind = fire", "kind=Road"}), "bd");
  EXPECT_EQ(kept({"kind!=EMS", "size<10"}), "d");
  EXPECT_EQ(kept({"size>=3"}), "bd");
  EXPECT_EQ(kept({"time<2024-04-01"}), "ab");
  EXPECT_EQ(kept({"time>08:00"}), "bc");
  EXPECT_THAT(kept({"kind=Police"}), HasSubstr("no row"));
  EXPECT_THAT(kept({"colour=red"}), HasSubstr("has no column \"colour\""));
  EXPECT_THAT(kept({"kind"}), HasSubstr("is not a condition"));
  EXPECT_THAT(kept({"kind<b"}), HasSubstr("neither a number nor a time"));
}

TEST_F(Formats, FeaturesHaveAnyDimensionAndNorm) {
  const std::string text = "id,age,height,income\na,0,0,0\nb,1,2,2\n";
  options_.columns.features = {"age", "height", "income"};
  EXPECT_EQ(Distances(text), "a b; a: 0 3; b: 3 0");
  options_.columns.metric.norm = Metric::kManhattan;
  options_.sites_file = folder_.Write("sites", "name,Income,Age,Height\nS,2,0,0\n");
  EXPECT_EQ(Distances(text), "S; a: 2; b: 3");
  options_.columns.features = {"income"};
  EXPECT_THAT(Read(text).instance.space().vectors().coordinates(), ElementsAre(0, 2));
}

TEST_F(Formats, ResearchFormatsBringTheirOwnSitesKAndCosts) {
  const std::string tsp =
      "NAME : t\nDIMENSION : 2\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 1e0 "
      "1.5\nEOF\n";
  EXPECT_EQ(Distances(tsp), "1 2; 1: 0 1.80278; 2: 1.80278 0");
  EXPECT_EQ(Distances(absl::StrReplaceAll(tsp, {{"EUC", "MAN"}})), "1 2; 1: 0 2.5; 2: 2.5 0");
  EXPECT_THAT(Distances(absl::StrReplaceAll(tsp, {{": 2", ": 3"}})), HasSubstr("line 7"));
  EXPECT_EQ(Read("3 2 2\r\n1 2 1\r\n2 3 1\r\n").k, 2);
  const std::string uncap = " 2 2 \n capacity 7500. \n 58268 0. \n 146 \n 1.5 2 \n 87 \n 3\n 4 \n";
  EXPECT_EQ(Distances(uncap), "1 2; 1: 1.5 2; 2: 3 4");
  EXPECT_THAT(Read(uncap).opening_costs, ElementsAre(7500, 0));
  EXPECT_THAT(Distances(uncap.substr(0, uncap.size() - 4)),
              HasSubstr("the file ends where a cost should follow"));
  options_.columns.metric.rounding = Metric::kDown;
  EXPECT_EQ(Distances(tsp), "1 2; 1: 0 1; 2: 1 0");
}

TEST_F(Formats, ASetCoverSaysWhoIsInReach) {
  const std::string cover = " 2 4 \n 5 1 2 1 \n 2 \n 3 1 \n 0 \n";
  for (const char* space : {" ", "\r\n", "\t"}) {
    const std::string text = "2 4\n" + absl::StrReplaceAll(cover.substr(6), {{" ", space}});
    EXPECT_EQ(Distances(text), "1 2 3 4; 1: 0 inf 0 inf; 2: inf inf inf inf");
    EXPECT_THAT(Read(text).opening_costs, ElementsAre(5, 1, 2, 1));
  }
  const auto changed = [&](const char* from, const char* to) {
    return Distances(absl::StrReplaceAll(cover, {{from, to}}));
  };
  EXPECT_THAT(changed("3 1", "5 1"), HasSubstr("line 4: \"5\" is not a column from 1 to 4"));
  EXPECT_THAT(changed("3 1", "1 1"), HasSubstr("line 4: row 1 lists column 1 twice"));
  EXPECT_THAT(changed(" 0 ", " 1 "), HasSubstr("the file ends where a column should follow"));
  EXPECT_THAT(changed(" 0 ", " 0 0"), HasSubstr("line 5: has more than the first line announces"));
  EXPECT_THAT(changed(" 2 4 ", "99999999 99999999"), HasSubstr("the file ends where a cost"));
  // These numbers would make one too.
  EXPECT_EQ(Positions("1 2\n7 8\n1 2\n"), "2,1 8,7 2,1");
  options_.format = Format::kScp;
  EXPECT_EQ(Distances("1 2\n7 8\n1 2\n"), "1 2; 1: inf 0");
}

TEST_F(Formats, TsplibGoesByItsEdgeWeightType) {
  const std::string nodes = "NODE_COORD_SECTION\n1 0 0\n2 30 40\n";
  // The root of 2500 / 10, rounded up.
  EXPECT_EQ(Distances("DIMENSION: 2\nEDGE_WEIGHT_TYPE: ATT\n" + nodes), "1 2; 1: 0 16; 2: 16 0");
  const std::string head =
      "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\n";
  for (const std::string& form :
       {head + nodes + "EDGE_WEIGHT_SECTION\n7\n",
        head + "EDGE_WEIGHT_SECTION\n7\nDISPLAY_DATA_SECTION\n1 0 0\n2 30 40\nEOF"}) {
    EXPECT_EQ(Distances(form), "1 2; 1: 0 7; 2: 7 0");
    EXPECT_EQ(Positions(form), "0,0 40,30");
  }
  EXPECT_THAT(Distances(head + nodes), HasSubstr("found no EDGE_WEIGHT_SECTION"));
  EXPECT_THAT(Distances(head + "EDGE_WEIGHT_SECTION\n0 7 0\n"), HasSubstr("more distances"));
  EXPECT_THAT(Distances("DIMENSION: 2\nEDGE_WEIGHT_TYPE: XRAY1\n" + nodes),
              HasSubstr("is not known"));
}

TEST_F(Formats, OthersAreRefusedByName) {
  EXPECT_THAT(Reading("PAR1\x15\x04"), HasSubstr("is a Parquet file"));
  EXPECT_THAT(Reading("\xD0\xCF\x11\xE0\xA1"), HasSubstr("old or encrypted Excel"));
  EXPECT_THAT(Reading("<?xml version=\"1.0\"?>\n<kml>1,2,3</kml>"), HasSubstr("is XML"));
  EXPECT_THAT(Reading("[{\"lat\": 1, \"lon\": 2}]"), HasSubstr("is a JSON list"));
  EXPECT_THAT(Reading("{\"a\":" + std::string(100, '[')), HasSubstr("nested too deeply"));
}

}  // namespace
}  // namespace relocus::io
