// The forms in which users bring places, times and distances.
#include <gmock/gmock.h>
#include <zlib.h>

#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "client/io/geometry/ruler.h"
#include "client/io/plans/json.h"
#include "client/io/scenario/scenario.h"
#include "tests/support/process.h"

namespace relocus::io {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr char kClean[] =
    "id,time,lat,lon\n007,2024-03-30 08:15,40.5,-95.25\nb,2024-03-31 17:00,40.75,-95.5\n";

class Formats : public testing::Test {
 protected:
  Scenario Read(const std::string& text) {
    options_.file = folder_.Write("main", text);
    notes_ = {};
    return ReadScenario(options_, 0, notes_);
  }

  // What `show` makes of the scenario, or else the error.
  std::string Shown(const std::string& text,
                    const std::function<std::string(const Scenario&)>& show) {
    try {
      return show(Read(text));
    } catch (const BadInput& error) {
      return error.what();
    }
  }

  std::string Reading(const std::string& text) {
    return Shown(text, [](const Scenario& read) {
      return ToJson(read.instance) + absl::StrJoin(read.legend.sites, ",");
    });
  }

  // The sites, and then each client of the first step with its distances.
  std::string Distances(const std::string& text) {
    return Shown(text, [](const Scenario& read) {
      const Ruler ruler(read.instance);
      std::string shown = absl::StrJoin(read.legend.sites, " ");
      for (int j = 0; j < read.instance.steps(0).clients_size(); ++j) {
        absl::StrAppend(&shown, "; ", read.legend.PointName(read.instance.steps(0).clients(j)),
                        ":");
        for (int site = 0; site < ruler.sites(0).size(); ++site)
          absl::StrAppend(&shown, " ", ruler.Distance(0, j, site));
      }
      return shown;
    });
  }

  test::Folder folder_;
  ScenarioOptions options_;
  Notes notes_;
};

TEST_F(Formats, PlacesAndTimesInOtherLayoutsGiveTheSameInstance) {
  options_.step = absl::Hours(1);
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
  options_.step = absl::Seconds(10);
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
      HasSubstr("feature 1: is a \"Polygon\""));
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

TEST_F(Formats, LongAndSquareTablesGiveTheSameDistances) {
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

TEST_F(Formats, TotalsAndMisspeltNamesDoNotPassForPlaces) {
  EXPECT_THAT(Distances(",S,T\na,1,2\nb,3,4\nTotal,4,6\n"),
              HasSubstr("the row \"Total\" looks like a total"));
  EXPECT_THAT(Distances(",S,T,SUM\na,1,2,3\nb,3,4,7\n"),
              HasSubstr("the column \"SUM\" looks like"));
  EXPECT_EQ(Distances(",S,T,Total\na,1,2,3\nb,3,4,1\n"), "S T Total; a: 1 2 3; b: 3 4 1");
  EXPECT_TRUE(notes_.warnings.empty());
  Read("from,to,km\nOld Mill,S,1\nold\u00A0mill,T,2\n");
  EXPECT_THAT(notes_.warnings, Contains(HasSubstr("differ only in spaces or letter case")));
}

TEST_F(Formats, RowsFindTheirDistancesByName) {
  options_.distances_file = folder_.Write("roads", "t1,S,1\nt2,S,2\nt2,T,3\nS,T,9\n");
  options_.step = absl::Hours(1);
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

}  // namespace
}  // namespace relocus::io
