// Plans along streets. The map is a block of 1 km on the equator, one-way against the clock, whose
// sides take a minute each:
//
//   4 <- 3 -> 5     The way to 5 never leads back, and 6 to 7 is an island.
//   v    ^
//   1 -> 2          6 -- 7
#include <gmock/gmock.h>

#include <filesystem>
#include <nlohmann/json.hpp>

#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "client/io/roads/street_index.h"
#include "tests/client/reading.h"
#include "tests/support/dice.h"

namespace relocus::io {
namespace {

using test::Exit;
using test::ReadFile;
using test::RunRelocus;
using testing::AllOf;
using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;
using testing::Pointwise;
using Words = std::vector<std::string>;

constexpr double kDegrees = 0.0089932;  // In a kilometre.

std::string At(double east, double north) {
  return absl::StrFormat("%.7f,%.7f", north * kDegrees, east * kDegrees);
}

std::string Map(const std::string& more = "") {
  const std::vector<std::pair<double, double>> nodes = {{0, 0},   {1, 0}, {1, 1},  {0, 1},
                                                        {1.4, 1}, {3, 0}, {3.5, 0}};
  std::string xml = "<osm version='0.6'>" + more;
  for (int n = 0; n < nodes.size(); ++n)
    absl::StrAppendFormat(&xml, "<node id='%d' lat='%.7f' lon='%.7f'/>", n + 1,
                          nodes[n].second * kDegrees, nodes[n].first * kDegrees);
  int id = 0;
  for (const std::string way : {"12341", "35", "67"}) {
    absl::StrAppend(&xml, "<way id='", ++id, "'>");
    for (const char node : way) absl::StrAppendFormat(&xml, "<nd ref='%c'/>", node);
    absl::StrAppend(&xml, "<tag k='highway' v='primary'/>",
                    id < 3 ? "<tag k='oneway' v='yes'/>" : "", "</way>");
  }
  return xml + "</osm>";
}

std::string Rows(std::initializer_list<std::pair<double, double>> places) {
  std::string csv = "name,lat,lon\n";
  char name = 'a';
  for (const auto& [east, north] : places)
    absl::StrAppendFormat(&csv, "%c,%s\n", name++, At(east, north));
  return csv;
}

auto Near(const std::vector<double>& values) { return Pointwise(DoubleNear(1e-4), values); }

// The numbers in a column of a CSV file without quotes.
std::vector<double> Column(const std::string& path, const std::string& name) {
  const Words lines = absl::StrSplit(ReadFile(path), '\n', absl::SkipEmpty());
  const Words heads = absl::StrSplit(lines.at(0), ',');
  std::vector<double> values(lines.size() - 1);
  for (size_t line = 1; line < lines.size(); ++line)
    values[line - 1] = std::stod(
        Words(absl::StrSplit(lines[line], ',')).at(std::ranges::find(heads, name) - heads.begin()));
  return values;
}

class AlongStreets : public ReadingTest {
 protected:
  AlongStreets() {
    options_.roads.file = map_;
    options_.sites_file = corner_;
  }

  // Of each row and the first site.
  std::vector<double> ToSite(const std::string& rows) {
    const Scenario read = Read(rows);
    return Ruler(read.instance).ToSite(0, 0);
  }

  Exit Run(const std::string& command, const std::string& rows, Words words) const {
    words.insert(words.begin(),
                 {command, folder_.Write("rows.csv", rows), "--roads", map_, "--out", out_});
    return RunRelocus(words);
  }

  // One facility, which must go from the first corner to the last and back.
  Exit Commute(Words words = {}) const {
    words.insert(words.end(), {"--k", "1", "--fold", "day", "--step", "12h", "--cyclic",
                               "--movement-weight", "0.1"});
    return Run("k-median",
               absl::StrCat("time,lat,lon\n08:00,", At(0, 0), "\n20:00,", At(0, 1), "\n"), words);
  }

  const std::string map_ = folder_.Write("block.osm", Map());
  const std::string corner_ = folder_.Write("corner.csv", Rows({{0, 0}}));
  const std::string out_ = folder_ / "out";
};

TEST_F(AlongStreets, OneWayStreetsMakeItMatterWhoTravels) {
  const std::string rows = Rows({{0.25, 0}, {1, 0.5}, {0, 1}, {0, 0}, {0.75, 0}});
  EXPECT_THAT(ToSite(rows), Near({3.75, 2.5, 1, 0, 3.25}));
  options_.facilities_travel = true;
  EXPECT_THAT(ToSite(rows), Near({0.25, 1.5, 3, 0, 0.75}));
  options_.roads.mode = TravelMode::kWalk;
  EXPECT_THAT(ToSite(rows), Near({3, 18, 12, 0, 9}));
  options_.roads.measure = Measure::kKilometres;
  EXPECT_THAT(ToSite(rows), Near({0.25, 1.5, 1, 0, 0.75}));
}

TEST_F(AlongStreets, TheWayToTheStreetCountsAtBothEnds) {
  options_.facilities_travel = true;
  options_.sites_file = folder_.Write("sites.csv", Rows({{0.25, -0.05}}));
  // At 15 km/h, 50 m take 0.2 minutes. The third row is behind the site, and the last at it.
  const std::string rows = Rows({{0.5, 0.1}, {0.25, 0.2}, {0.2, 0}, {0.25, -0.05}});
  EXPECT_THAT(ToSite(rows), Near({0.2 + 0.25 + 0.4, 0.2 + 0.8, 0.2 + 3.95, 0}));
  EXPECT_THAT(Facts(),
              HasSubstr("m at the median and 200 m at worst (line 3), and counts at 15 km/h"));
  options_.roads.measure = Measure::kKilometres;
  EXPECT_THAT(ToSite(rows), Near({0.4, 0.25, 4, 0}));
}

TEST_F(AlongStreets, APositionWithinAMetreOfAJunctionIsAtIt) {
  EXPECT_THAT(ToSite(Rows({{0.0005, 0}, {0.002, 0}})),
              ElementsAre(DoubleNear(0.002, 1e-4), DoubleNear(3.998, 1e-4)));
}

TEST_F(AlongStreets, RowsAreJoinedToTheMainPartOnlyOrElseNamed) {
  const std::string rows = Rows({{1.4, 1}, {3.2, 0}, {0, 1}});
  const Scenario read = Read(rows);
  EXPECT_THAT(Ruler(read.instance).ToSite(0, 0), Near({1.6 + 2, 1}));
  EXPECT_THAT(Warnings(),
              HasSubstr("left out 1 row over 500 m from the connected streets of " + map_ +
                        R"(: line 3 "b" (2.2 km); no figure counts them (33.3%),)"));
  EXPECT_THAT(Facts(),
              HasSubstr("only its main connected part is used, with 81.6% of the streets"));
  EXPECT_THAT(Column(folder_.Write("off.csv", read.off_streets), "snap"), Near({2.2}));
  options_.roads.max_snap = 3;
  EXPECT_THAT(ToSite(rows), Near({3.6, 8.8 + 3, 1}));
  EXPECT_EQ(Warnings(), "");
}

TEST_F(AlongStreets, OfLargePartsTheMainOneIsWhereTheRowsAre) {
  options_.roads.file = folder_.Write(
      "edges.csv", absl::StrCat("from_lat,from_lon,to_lat,to_lon,minutes\n", At(0, 0), ",",
                                At(1, 0), ",1\n", At(0, 5), ",", At(2, 5), ",2\n"));
  EXPECT_THAT(ToSite(Rows({{0.5, 0}, {1, 5}, {1, 0}})), Near({0.5, 1}));
  EXPECT_THAT(Warnings(), AllOf(HasSubstr("with 33.3% of the streets"), HasSubstr("line 3")));
}

TEST_F(AlongStreets, RowsOutsideTheExtractAreNamedEvenIfAStreetIsNear) {
  options_.roads.file =
      folder_.Write("box.osm", Map("<bounds minlat='0' minlon='0' maxlat='0.01' maxlon='0.04'/>"));
  EXPECT_THAT(ToSite(Rows({{0, 0.5}, {-0.1, 0.5}})), Near({0.5, 0.9}));
  EXPECT_THAT(Warnings(), AllOf(HasSubstr("kept 1 row outside the area of"),
                                HasSubstr(R"(line 3 "b" (100 m))")));
}

TEST_F(AlongStreets, WhatCannotBeJoinedIsRefused) {
  EXPECT_THAT(
      Reading("lat,lon\n48.1,11.5\n48.2,11.6\n"),
      AllOf(HasSubstr("no row is within 500 m of a street of"),
            HasSubstr("at latitude and longitude 48.1, 11.5, and its street is at 0.01, 0.01")));
  EXPECT_THAT(Reading("x,y\n1000,2000\n"), HasSubstr("--roads: needs latitudes and longitudes"));
  options_.fleet_file = folder_.Write("fleet.csv", Rows({{0, 0}, {3, 0}}));
  EXPECT_THAT(Reading(Rows({{0, 1}})), HasSubstr("fleet.csv: has 1 row over 500 m from"));
  options_.roads.file =
      folder_.Write("edges.csv", "from_lat,from_lon,to_lat,to_lon,oneway\n0,0,0,0.01,yes\n");
  EXPECT_THAT(Reading(Rows({{0, 0}})), HasSubstr("none leads back to where it began"));
}

TEST_F(AlongStreets, TheDateLineIsNoEdge) {
  options_.roads.file =
      folder_.Write("edges.csv", "from_lat,from_lon,to_lat,to_lon,minutes\n0,179.99,0,-179.99,4\n");
  options_.sites_file = folder_.Write("sites.csv", "lat,lon\n0,179.99\n");
  EXPECT_THAT(ToSite("lat,lon\n0,180\n0,-179.995\n0,180.01\n"), Near({2, 3, 4}));
}

TEST(StreetIndex, FindsWhatATrialOfEverySegmentFinds) {
  for (int seed = 0; seed < 40; ++seed) {
    test::Dice dice(seed);
    const double north = dice.Of({0, -30, 89.9});
    const auto spot = [&] { return Spot{north + 0.1 * dice.Real(), 179.95 + 0.1 * dice.Real()}; };
    Streets all;
    all.spots = dice.List(60, spot);
    all.segments = dice.List(dice.Int(1, 150), [&] {
      return Segment{static_cast<uint32_t>(dice.Int(0, 59)), static_cast<uint32_t>(dice.Int(0, 59)),
                     1, 1, !dice.OneIn(4)};
    });
    all.segments[0].joinable = true;
    const StreetIndex index(all);
    for (const Spot at : dice.List(10, spot)) {
      double least = HUGE_VAL;
      for (const Segment& segment : all.segments) {
        Streets one = all;
        one.segments = {segment};
        if (segment.joinable) least = std::min(least, StreetIndex(one).Nearest(at).snap);
      }
      // An end may stand in for a point a metre away.
      EXPECT_NEAR(index.Nearest(at).snap, least, 0.001) << seed;
    }
  }
}

TEST_F(AlongStreets, ManyRowsGetAGraphAndFewATableWithTheSameDistances) {
  std::string edges = "from_lat,from_lon,to_lat,to_lon,km\n";
  for (int east = 0; east < 20; ++east) {
    for (int north = 0; north < 20; ++north) {
      absl::StrAppend(&edges, At(east, north), ",", At(east + 1, north), ",1\n", At(east, north),
                      ",", At(east, north + 1), ",1\n");
    }
  }
  options_.roads = {.file = folder_.Write("grid.csv", edges), .measure = Measure::kKilometres};
  for (const int count : {3, 300}) {
    std::string rows = "lat,lon\n";
    std::vector<double> wanted;
    for (int i = 0; i < count; ++i) {
      const int north = 19 - i / 19;
      absl::StrAppend(&rows, At(i % 19 + 0.5, north), "\n");
      wanted.push_back(i % 19 + 0.5 + north);
    }
    EXPECT_THAT(ToSite(rows), Near(wanted));
    const v1::Graph graph = Read(rows).instance.space().graph();
    EXPECT_LE(graph.lengths_size(), count == 3 ? 4 * 3 + 2 * 4 : 3000);
  }
}

TEST_F(AlongStreets, MovesFollowTheStreetsAndEveryFileGivesTheMeasureAndTheCredit) {
  const Exit run = Commute();
  EXPECT_THAT(run.out, AllOf(HasSubstr("Distances are minutes along the streets, from the client"),
                             HasSubstr("© OpenStreetMap contributors")))
      << run.err;
  EXPECT_THAT(Column(out_ + "/schedule.csv", "moved"), Near({1, 3}));
  const auto geojson = nlohmann::json::parse(ReadFile(out_ + "/schedule.geojson"));
  EXPECT_EQ(geojson["measure"], "minutes");
  EXPECT_EQ(geojson["features"][2]["geometry"]["coordinates"].dump(),
            "[[0,0],[0.0089932,0],[0.0089932,0.0089932],[0,0.0089932]]");
  for (const char* file :
       {"schedule.geojson", "assignments.geojson", "report.html", "attribution.txt"})
    EXPECT_THAT(ReadFile(out_ + "/" + file), HasSubstr("OpenStreetMap contributors")) << file;
  EXPECT_THAT(ReadFile(out_ + "/report.html"), HasSubstr(R"("unit":"minutes")"));
  // The way there takes three minutes, although the way back takes one.
  EXPECT_THAT(Commute({"--max-move", "2.5"}).out, HasSubstr("No facility moves"));
}

TEST_F(AlongStreets, TheRadiusIsInTheMeasure) {
  const std::string rows = Rows({{0.5, 0}, {1, 0.5}, {0.5, 1}, {0, 0.5}});
  const Words words = {"--k", "1", "--radius", "2", "--sites", corner_, "--facilities-travel"};
  EXPECT_THAT(Run("coverage", rows, words).out,
              AllOf(HasSubstr("50% of the demand is within 2 minutes;"),
                    HasSubstr("from the facility to the client"),
                    testing::ContainsRegex(R"("d" \(line 5\) is 3.[45][0-9]* minutes from)")));
  EXPECT_THAT(Column(out_ + "/missed.csv", "distance"), Near({2.5, 3.5}));
  EXPECT_THAT(RunRelocus({"evaluate", out_}).out,
              HasSubstr("50% of the demand is within 2 minutes."));
}

TEST_F(AlongStreets, AFolderIsEnoughToEvaluateAndReplay) {
  const std::string speeds = folder_.Write("speeds.csv", "class,km/h\nprimary,30\n");
  ASSERT_EQ(Commute({"--speeds", speeds, "--facilities-travel"}).code, 0);
  const std::string moved = folder_ / "elsewhere";
  std::filesystem::rename(out_, moved);
  const std::string map = folder_ / "kept.osm";
  std::filesystem::rename(map_, map);
  std::filesystem::remove(speeds);
  const auto cost = [&](const std::string& schedule) {
    return nlohmann::json::parse(RunRelocus({"evaluate", moved, schedule, "--json"}).out)
        .value("objective", -1.0);
  };
  EXPECT_NEAR(cost(moved + "/schedule.csv"), 0.8, 1e-4);
  EXPECT_NEAR(cost(folder_.Write("own.csv", "step,facility,lat,lon\n1,1,0,0\n2,1,0,0\n")), 6, 1e-4);
  const std::string later = folder_.Write(
      "later.csv", absl::StrCat("time,lat,lon\n09:00,", At(0.5, 0), "\n21:00,", At(1, 0), "\n"));
  const auto replay = [&](Words words) {
    words.insert(words.begin(), {"evaluate", moved, "--on", later, "--json"});
    return RunRelocus(words);
  };
  EXPECT_NEAR(nlohmann::json::parse(replay({}).out)["plan"]["mean"], (1 + 4) / 2.0, 1e-4);
  EXPECT_THAT(replay({"--measure", "km"}).err, HasSubstr("the plan is in minutes"));
  std::filesystem::remove(moved + "/reading.json");
  EXPECT_THAT(replay({"--fold", "day", "--step", "12h"}).err, HasSubstr("which --roads must give"));
  EXPECT_NEAR(nlohmann::json::parse(
                  replay({"--fold", "day", "--step", "12h", "--roads", map}).out)["plan"]["mean"],
              (0.5 + 2) / 2, 1e-4);
}

TEST_F(AlongStreets, ARowAtItsFacilityIsAtNoDistanceInAReplayOrAtASecondSiteThere) {
  const std::string rows = Rows({{0.5, 0.1}, {0.5, 0.1}});
  const Exit run = Run("k-median", rows,
                       {"--k", "2", "--capacity", "1", "--sites", folder_.Write("two.csv", rows)});
  EXPECT_THAT(run.out, HasSubstr("Cost         0\n")) << run.err;
  const Exit replay = RunRelocus({"evaluate", out_, "--json", "--on", folder_ / "two.csv"});
  EXPECT_THAT(replay.out, HasSubstr(R"("farthest":0,)")) << replay.err;
}

TEST_F(AlongStreets, AReplayKeepsThePlansDirection) {
  ASSERT_EQ(Run("k-median", Rows({{0.5, 0}}), {"--k", "1"}).code, 0);
  const Exit replay = RunRelocus({"evaluate", out_, "--on", corner_, "--facilities-travel"});
  EXPECT_EQ(replay.code, 2);
  EXPECT_THAT(replay.err, HasSubstr("--facilities-travel: the plan was made for clients who"));
}

TEST_F(AlongStreets, ASweepAndAPlanFromAPlanTakeThemToo) {
  const std::string rows = Rows({{0.5, 0}, {1, 0.5}, {0.5, 1}});
  ASSERT_EQ(Run("k-median", rows, {"--k", "1:2"}).code, 0);
  EXPECT_THAT(Column(out_ + "/sweep.csv", "cost"), Near({3, 1}));
  EXPECT_THAT(ReadFile(out_ + "/attribution.txt"), HasSubstr("OpenStreetMap"));
  // The earlier facilities are found by their positions, since no site has kept its name.
  ASSERT_EQ(Run("mobile", rows,
                {"--fleet",
                 folder_.Write("fleet.csv", absl::StrCat("name,lat,lon\nNorth,", At(0.4, 1),
                                                         "\nSouth,", At(0.6, 0), "\n")),
                 "--movement-weight", "9"})
                .code,
            0);
  ASSERT_EQ(Run("k-median", Rows({{0.7, 0}, {0.3, 1}}), {"--k", "2", "--from-plan", out_}).code, 0);
  EXPECT_THAT(ReadFile(out_ + "/schedule.csv"),
              AllOf(HasSubstr("North,b,"), HasSubstr("South,a,")));
}

TEST_F(AlongStreets, EveryPlanningCommandTakesThem) {
  const std::string rows = Rows({{0.5, 0}, {1, 0.5}, {0.5, 1}});
  // From the last row, the others are 2 and 1 away. Any other site is worse.
  const std::vector<std::pair<Words, double>> cases = {
      {{"k-median", "--k", "1"}, 3},
      {{"k-median", "--k", "1", "--capacity", "3"}, 3},
      {{"mobile", "--fleet", corner_, "--movement-weight", "0.1"}, 3.25},
      {{"coverage", "--k", "1", "--radius", "1.5"}, 1},
      {{"fewest-sites", "--radius", "1.5"}, 2},
      {{"k-supplier", "--k", "1"}, 2},
      {{"lb-supplier", "--k", "2", "--min-size", "2"}, 2},
      {{"lb-radii", "--k", "2", "--min-size", "2"}, 2},
      {{"min-load", "--k", "1"}, 3},
      {{"facility-location", "--opening-cost", "10"}, 13},
      {{"sum-of-radii", "--opening-cost", "10"}, 12}};
  for (const auto& [words, cost] : cases) {
    Words rest(words.begin() + 1, words.end());
    rest.emplace_back("--json");
    const Exit run = Run(words[0], rows, rest);
    ASSERT_EQ(run.code, 0) << words[0] << run.err;
    EXPECT_NEAR(nlohmann::json::parse(run.out)["objective"], cost, 1e-4) << words[0];
    EXPECT_EQ(RunRelocus({"evaluate", out_}).code, 0) << words[0];
  }
}

TEST_F(AlongStreets, TheFewestSitesCanReachEveryRow) {
  // The first two rows are 28 cm apart, but are joined to different streets.
  std::string rows = absl::StrCat("lat,lon\n", At(0.9, 0.9002), "\n", At(0.9002, 0.9), "\n");
  for (int i = 0; i < 3000; ++i) absl::StrAppend(&rows, At(0.1 + 0.00025 * i, 0), "\n");
  const Exit run = Run("fewest-sites", rows, {"--radius", "0.8"});
  EXPECT_THAT(run.out, AllOf(HasSubstr("Also made a site of 2 positions that they leave out"),
                             HasSubstr("3 sites; no fewer will do")))
      << run.err;
}

TEST(AlongTheExampleStreets, ScreenedSitesCloseMostOfTheGapToAllPositions) {
  for (const Words& question :
       {Words{"k-median"}, Words{"coverage", "--radius", "6", "--facilities-travel"}}) {
    const auto cost = [&](const Words& more) {
      Words words = question;
      words.insert(words.end(), {test::SourcePath("examples/calls.csv"), "--roads",
                                 test::SourcePath("examples/town.osm.gz"), "--k", "8", "--json",
                                 "--time-limit", "9m"});
      words.insert(words.end(), more.begin(), more.end());
      return nlohmann::json::parse(RunRelocus(words).out)["objective"].get<double>();
    };
    EXPECT_LT(cost({}), (cost({"--site-count", "300"}) + cost({"--site-count", "all"})) / 2);
  }
}

TEST(AlongTheExampleStreets, AStoredFolderIsReplayed) {
  const std::string folder = test::SourcePath("tests/stored/0.1.0-streets");
  const Exit run = RunRelocus({"evaluate", folder, "--on", folder + "/rows.csv", "--json"});
  ASSERT_EQ(run.code, 0) << run.err;
  // Of six calls, one is 2 minutes down the street.
  EXPECT_NEAR(nlohmann::json::parse(run.out)["plan"]["mean"], 2 / 6.0, 1e-6);
}

TEST_F(AlongStreets, TracksGetATableForEachStep) {
  const std::string tracks =
      absl::StrCat("id,frame,lat,lon\np,1,", At(0.25, 0), "\nq,1,", At(0.75, 0.05), "\np,2,",
                   At(1, 0.25), "\nq,2,", At(1, 1), "\n");
  const Words costs = {"--opening-cost", "10", "--switching-cost", "10", "--step", "1"};
  const Exit run = Run("facility-location", tracks, costs);
  EXPECT_THAT(run.out, HasSubstr("Distances are minutes along the streets.")) << run.err;
  EXPECT_THAT(Column(out_ + "/groups.csv", "distance"), Near({0.7, 0, 0.75, 0}));
  Words travelling = costs;
  travelling.emplace_back("--facilities-travel");
  Run("facility-location", tracks, travelling);
  EXPECT_THAT(Column(out_ + "/groups.csv", "distance"), Near({0, 0.7, 0, 0.75}));
}

TEST_F(AlongStreets, EdgesWithoutPositionsGoByName) {
  const std::string edges = folder_.Write(
      "edges.csv", "from,to,minutes,oneway\nfarm,mill,1,yes\nmill,port,2,yes\nport,farm,4.5,yes\n");
  const std::string rows = folder_.Write("rows.csv", "node,demand\nfarm,3\nport,1\n");
  const Exit run = RunRelocus(
      {"k-median", rows, "--roads", edges, "--k", "1", "--weight-column", "demand", "--out", out_});
  EXPECT_THAT(run.out, AllOf(HasSubstr("Cost         4.5\n"), Not(HasSubstr("OpenStreetMap"))))
      << run.err;
  EXPECT_THAT(ReadFile(out_ + "/schedule.csv"), HasSubstr("1,,1,farm,4,0\n"));
  const Exit replay = RunRelocus(
      {"evaluate", out_, "--json", "--on", folder_.Write("later.csv", "node,demand\nmill,1\n")});
  EXPECT_THAT(replay.out, HasSubstr(R"("mean":6.5,)")) << replay.err;
  options_ = {.roads = {.file = folder_.Write("numbers.csv", "from,to,minutes\n1,2,1\n2,3,4\n")}};
  EXPECT_EQ(Distances("id,node\n1,3\n2,2\n"), "3 2; 1: 0 4; 2: 4 0");
  options_ = {.roads = {.file = edges}};
  EXPECT_THAT(Reading("node,demand\nfarm,1\nmoon,1\n"),
              AllOf(HasSubstr("line 3"), HasSubstr(R"("moon" is not among the nodes of)")));
}

TEST_F(AlongStreets, FacilitiesTravelOverATableOfDistancesToo) {
  options_ = {.facilities_travel = true};
  const std::string table = "from,to,distance\na,b,1\nb,a,5\na,a,0\nb,b,0\n";
  EXPECT_EQ(Distances(table), "a b; a: 0 5; b: 1 0");
  EXPECT_EQ(Ruler(Read(table).instance).distances().Between(0, 1), 1);
  options_.distances_file = folder_.Write("table.csv", table);
  EXPECT_EQ(Distances("id,kind\nb,shop\n"), "a b; b: 1 0");
  options_.distances_file.clear();
  Read(Rows({{0, 0}}));
  EXPECT_THAT(Warnings(), HasSubstr("--facilities-travel: changes nothing"));
}

TEST_F(AlongStreets, TheirFlagsAreChecked) {
  const std::string rows = Rows({{0, 0}, {0.5, 0.2}});
  EXPECT_THAT(Run("k-median", rows, {"--k", "1", "--max-snap", "150m"}).err,
              HasSubstr("left out 1 row over 150 m"));
  EXPECT_EQ(Run("k-median", rows, {"--k", "1", "--max-snap", "0.25", "--quiet"}).err, "");
  EXPECT_THAT(Run("k-median", rows, {"--k", "1", "--max-snap", "500"}).err,
              HasSubstr(R"(--max-snap: "500" is not a length such as 500m)"));
  const Exit alone = RunRelocus({"k-median", corner_, "--k", "1", "--measure", "km"});
  EXPECT_EQ(alone.code, 2);
  EXPECT_THAT(alone.err, HasSubstr("--measure requires --roads"));
}

}  // namespace
}  // namespace relocus::io
