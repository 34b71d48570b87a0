// What lies beneath the map: lines and rings, water, and files of outlines.
#include <algorithm>

#include "client/io/read/containers.h"
#include "client/io/read/georeference.h"
#include "client/io/roads/osm_in.h"
#include "client/io/roads/shores.h"
#include "tests/client/streets.h"
#include "tests/support/dice.h"

namespace relocus::io {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using Lines = std::vector<Polyline>;

constexpr Rectangle kBox = {{0, 0}, {10, 10}};

bool Inside(const Lines& rings, Vertex at) {
  return std::ranges::count_if(Crossings(rings, at[1]), [&](double x) { return x < at[0]; }) % 2 ==
         1;
}

TEST(Polylines, LinesAreMergedInAnyOrderAndDirection) {
  EXPECT_EQ(
      Merged({{{1, 0}, {2, 0}}, {{7, 7}, {8, 8}}, {{3, 0}, {2, 0}}, {{0, 0}, {1, 0}}, {{9, 9}}}),
      (Lines{{{0, 0}, {1, 0}, {2, 0}, {3, 0}}, {{7, 7}, {8, 8}}}));
}

TEST(Polylines, RingsThatTouchStayApart) {
  const Lines rings =
      Merged({{{0, 0}, {1, 0}, {1, 1}}, {{0, 0}, {1, 1}}, {{0, 0}, {-1, 0}, {-1, -1}, {0, 0}}});
  ASSERT_EQ(rings.size(), 2);
  EXPECT_TRUE(IsRing(rings[0]) && IsRing(rings[1]));
}

TEST(Polylines, SimplifyingKeepsWhatIsBeyondTheTolerance) {
  const Polyline line = {{0, 0}, {1, 0.1}, {2, 0}, {3, 2}, {4, 0}};
  EXPECT_EQ(Simplified(line, 0.01), line);
  EXPECT_EQ(Simplified(line, 0.5), (Polyline{{0, 0}, {2, 0}, {3, 2}, {4, 0}}));
  EXPECT_EQ(Simplified(line, 2.5), (Polyline{{0, 0}, {4, 0}}));
  EXPECT_EQ(Simplified(kBox.Ring(), 1), kBox.Ring());
  // A dead end lies on the line through the ends, but not between them.
  EXPECT_EQ(Simplified({{0, 0}, {9, 0}, {1, 0}}, 1).size(), 3);
}

TEST(Polylines, ALongLineKeepsItsEndsAndItsCorner) {
  Polyline line;
  for (int x = -5000; x <= 5000; ++x) line.push_back({1.0 * x, 1.0 * std::abs(x)});
  const Polyline kept = Simplified(line, 0.1);
  EXPECT_LT(kept.size(), 10);
  EXPECT_THAT(kept, testing::IsSupersetOf({line.front(), line[5000], line.back()}));
}

TEST(Polylines, ALineIsCutWhereItLeavesTheBox) {
  EXPECT_EQ(ClippedLine({{-5, 5}, {5, 5}, {5, 15}, {8, 15}, {8, -5}}, kBox),
            (Lines{{{0, 5}, {5, 5}, {5, 10}}, {{8, 10}, {8, 0}}}));
  EXPECT_THAT(ClippedLine({{-5, 4}, {4, -5}}, kBox), IsEmpty());
  EXPECT_EQ(ClippedLine({{5, 2}, {15, 2}, {15, 4}, {5, 4}, {5, 2}}, kBox),
            (Lines{{{10, 4}, {5, 4}, {5, 2}, {10, 2}}}));
}

TEST(Polylines, AClippedRingHoldsWhatTheRingAndTheBoxBothHold) {
  for (int seed = 0; seed < 200; ++seed) {
    test::Dice dice(seed);
    const auto vertex = [&] { return Vertex{20 * dice.Real() - 5, 20 * dice.Real() - 5}; };
    Polyline ring = dice.List(dice.Int(3, 9), vertex);
    ring.push_back(ring[0]);
    const Polyline clipped = ClippedRing(ring, kBox);
    for (const Vertex at : dice.List(30, vertex))
      ASSERT_EQ(Inside({clipped}, at), Inside({ring}, at) && kBox.Holds(at)) << seed;
  }
}

TEST(Polylines, AChordAvoidsAHole) {
  const auto chord = InnerChord({kBox.Ring(), Rectangle{{1, 0.1}, {6, 9.9}}.Ring()});
  EXPECT_THAT(chord.value(), ElementsAre(Vertex{6, 5}, Vertex{10, 5}));
  EXPECT_FALSE(InnerChord({{{0, 0}, {1, 0}, {2, 0}, {0, 0}}}));
}

TEST(Shores, TheWaterIsOnTheSideWithoutStreets) {
  const Polyline island = Rectangle{{1, 1}, {2, 2}}.Ring();
  for (const Polyline& coast : Lines{{{4, -3}, {4, 13}}, {{4, 9.9}, {4, 0.1}}}) {
    const Lines sea = WaterWithin({coast, island}, kBox, {{8, 5}, {1.5, 1.5}}).value();
    EXPECT_TRUE(Inside(sea, {2, 7}));
    EXPECT_FALSE(Inside(sea, {1.2, 1.2}) || Inside(sea, {6, 7}) || Inside(sea, {-1, 7}));
    const Lines other = WaterWithin({coast}, kBox, {{2, 5}}).value();
    EXPECT_TRUE(Inside(other, {6, 7}) && !Inside(other, {2, 7}));
  }
}

TEST(Shores, TwoBanksHoldARiverAndAnIslandHasTheSeaAround) {
  const Lines river =
      WaterWithin({{{-1, 4}, {11, 4}}, {{-1, 6}, {11, 6}}}, kBox, {{5, 1}, {5, 9}}).value();
  EXPECT_TRUE(Inside(river, {5, 5}) && !Inside(river, {2, 2}) && !Inside(river, {2, 8}));
  const Lines sea = WaterWithin({Rectangle{{4, 4}, {6, 6}}.Ring()}, kBox, {{5, 5}}).value();
  EXPECT_TRUE(Inside(sea, {1, 1}) && !Inside(sea, {4.5, 4.5}));
}

TEST(Shores, NothingIsFloodedOnAGuess) {
  EXPECT_FALSE(WaterWithin({{{4, -3}, {4, 6}}}, kBox, {{8, 5}}));
  EXPECT_FALSE(WaterWithin({{{4, -3}, {4, 13}}}, kBox, {{8, 5}, {2, 5}}));
  EXPECT_FALSE(WaterWithin({{{4, -3}, {4, 13}}}, kBox, {{18, 5}}));
}

class Waters : public StreetsTest {
 protected:
  // Node n lies at longitude n, but the file lacks node 6.
  std::string With(const std::string& body) {
    std::string nodes;
    for (const int n : {1, 2, 3, 4, 5, 7, 8})
      absl::StrAppendFormat(&nodes, "<node id='%d' lat='0' lon='%d'/>", n, n);
    Read(absl::StrCat("<osm>", body, nodes, Way(99, "12", "k='highway' v='road'"), "</osm>"));
    EXPECT_EQ(streets_.spots.size(), 2);
    return Described(streets_.water);
  }

  static std::string Way(int id, const std::string& nodes, const std::string& tag = "",
                         const std::string& more = "") {
    std::string xml = absl::StrCat("<way id='", id, "' ", more, ">");
    for (const char node : nodes) absl::StrAppendFormat(&xml, "<nd ref='%c'/>", node);
    return xml + (tag.empty() ? "" : "<tag " + tag + "/>") + "</way>";
  }

  static std::string Lake(const std::string& ways, const std::string& id = "id='1'") {
    std::string xml = "<relation " + id + "><member type='node' ref='3'/>";
    for (const char way : ways) absl::StrAppendFormat(&xml, "<member type='way' ref='%c'/>", way);
    return xml + "<tag k='type' v='multipolygon'/><tag k='natural' v='water'/></relation>";
  }

  // "area 123 45; river 78", by the nodes of each line.
  static std::string Described(const Water& water) {
    std::vector<std::string> parts;
    const auto add = [&](std::string text, const Water::Lines& lines) {
      for (const std::vector<Spot>& line : lines) {
        text += " ";
        for (const Spot spot : line) absl::StrAppend(&text, spot.east);
      }
      if (!lines.empty()) parts.push_back(text);
    };
    for (const Water::Lines& area : water.areas) add("area", area);
    add("coast", water.coast);
    add("river", water.rivers);
    add("stream", water.streams);
    return absl::StrJoin(parts, "; ");
  }

  static constexpr char kWater[] = "k='natural' v='water'";
};

TEST_F(Waters, TagsTellTheKind) {
  EXPECT_EQ(With(Way(1, "3453", kWater) + Way(2, "4574", "k='waterway' v='riverbank'") +
                 Way(3, "78", "k='natural' v='coastline'") +
                 Way(4, "13", "k='waterway' v='canal'") + Way(5, "24", "k='waterway' v='stream'") +
                 Way(6, "25", "k='waterway' v='dam'") + Way(7, "3453", "k='natural' v='wood'") +
                 Way(8, "27", "k='waterway' v='river'/><tag k='tunnel' v='culvert'")),
            "area 3453; area 4574; coast 78; river 13; stream 24");
}

TEST_F(Waters, ARelationFindsItsWaysBeforeAndAfterIt) {
  EXPECT_EQ(With(Way(1, "345", kWater) + Lake("12139") + Way(2, "53") +
                 Way(3, "7817", "k='natural' v='wood'") + Way(4, "14")),
            "area 345 53 7817");
  Speeds speeds(roads_, files_, notes_);
  EXPECT_EQ(Described(ReadOsm(VisitXml, roads_, speeds, notes_, /*most_spare=*/2).water),
            "area 345 53 7817");
}

TEST_F(Waters, AWayIsCutWhereTheFileLacksANode) {
  EXPECT_EQ(With(Way(1, "645678", "k='waterway' v='river'")), "river 45 78");
}

TEST_F(Waters, TheLatestVersionCounts) {
  EXPECT_EQ(With(Way(1, "3453", "", "version='2'") + Way(1, "3453", kWater, "version='1'") +
                 Way(2, "3473", kWater, "action='delete'") + Way(3, "3483", kWater) +
                 Way(3, "3483", kWater) + Lake("1", "id='1' version='1'") +
                 Lake("", "id='1' version='2' visible='false'")),
            "area 3483");
}

TEST_F(Waters, ADamagedRelationSpoilsNothingElse) {
  for (const std::string& relation : {Lake("1x"), Lake("1", "id='x'")}) {
    EXPECT_EQ(With(Way(1, "3453") + relation + Way(2, "3473", kWater)), "area 3473");
    EXPECT_TRUE(streets_.water.damaged);
  }
  With(Lake("1"));
  EXPECT_FALSE(streets_.water.damaged);
}

TEST_F(Waters, PbfHasRelationsToo) {
  const auto field = [](int number, const std::string& bytes) {
    return absl::StrFormat("%c%c%s", number << 3 | 2, bytes.size(), bytes);
  };
  // A block with a lake, whose shore is way 1 of the file. String 9 does not exist.
  const auto read = [&](const std::string& values) {
    std::string strings;
    for (const char* text : {"", "type", "multipolygon", "natural", "water"})
      strings += field(1, text);
    const std::string lake = "\x08\x07" + field(2, "\1\3") + field(3, values) + field(8, "\1") +
                             field(9, "\2") + field(10, "\1");
    const std::string blob = field(1, field(1, strings) + field(2, field(4, lake)));
    const std::string header = absl::StrFormat("%s\x18%c", field(1, "OSMData"), blob.size());
    return Read(absl::StrCat(test::ReadFile(test::SourcePath("tests/client/maps/corner.osm.pbf")),
                             absl::StrFormat("%c%c%c%c", 0, 0, 0, header.size()), header, blob));
  };
  const std::string streets = read("\2\4");
  EXPECT_EQ(Described(streets_.water), "area 00.0089932");
  EXPECT_EQ(read("\2\11"), streets);
  EXPECT_TRUE(streets_.water.damaged);
}

TEST_F(Waters, StreetsKeepTheirProminenceAndMajorOnesTheirNames) {
  Read("<osm><node id='1' lat='0' lon='0'/><node id='2' lat='0' lon='1'/>" +
       Way(1, "12", "k='highway' v='primary'/><tag k='name' v='High St'") +
       Way(2, "12", "k='highway' v='service'/><tag k='name' v='Yard'") + "</osm>");
  EXPECT_EQ(streets_.segments.at(0).prominence, Prominence::kMain);
  EXPECT_EQ(streets_.segments.at(1).prominence, Prominence::kPath);
  EXPECT_EQ(streets_.labels.at(streets_.segments[0].label), "High St");
  EXPECT_EQ(streets_.labels.at(streets_.segments[1].label), "");
  Read(
      "from_lat,from_lon,to_lat,to_lon,highway\n0,0,0,1,Motorway\n0,1,0,2,\"['tertiary', "
      "'road']\"\n");
  EXPECT_EQ(streets_.segments.at(0).prominence, Prominence::kHighway);
  EXPECT_EQ(streets_.segments.at(1).prominence, Prominence::kThrough);
}

class Outlines : public testing::Test {
 protected:
  // "feature/dimension (x y, x y)" for each; or else the error.
  std::string Shown(const std::string& text, const Surface& surface = Surface::Earth(),
                    const std::string& crs = "") {
    try {
      Notes notes;
      Layer layer = OpenOutlines(folder_.Write("outlines", text), notes);
      Georeference(layer, surface, crs);
      return absl::StrJoin(layer.shapes->outlines(), "; ",
                           [](std::string* out, const Outline& outline) {
                             absl::StrAppend(out, outline.row + 1, "/", outline.dimension);
                             for (const Polyline& line : outline.lines)
                               absl::StrAppend(out, " (",
                                               absl::StrJoin(line, ", ",
                                                             [](std::string* part, Vertex at) {
                                                               absl::StrAppendFormat(
                                                                   part, "%.4g %.4g", at[0], at[1]);
                                                             }),
                                               ")");
                           });
    } catch (const BadInput& error) {
      return error.what();
    }
  }

  static std::string Geometry(const std::string& type, const std::string& coordinates) {
    return R"({"type":")" + type + R"(","coordinates":)" + coordinates + "}";
  }

  static std::string Features(const std::vector<std::string>& geometries,
                              const std::string& more = "") {
    return absl::StrCat(R"({"type":"FeatureCollection",)", more, R"("features":[{"geometry":)",
                        absl::StrJoin(geometries, R"(},{"geometry":)"), "}]}");
  }

  test::Folder folder_;
};

TEST_F(Outlines, EveryKindOfGeometryIsRead) {
  const std::string line = Geometry("LineString", "[[1,2,9],[3,4,9]]");
  EXPECT_EQ(Shown(line), "1/1 (1 2, 3 4)");
  EXPECT_EQ(Shown(R"({"type":"Feature","geometry":)" + line + "}"), "1/1 (1 2, 3 4)");
  EXPECT_EQ(Shown(R"({"type":"GeometryCollection","geometries":[)" + line + "," +
                  Geometry("Point", "[5,6]") + "]}"),
            "1/1 (1 2, 3 4); 1/0 (5 6)");
  EXPECT_EQ(Shown(Features(
                {"null", Geometry("MultiPoint", "[[1,2],[3,4]]"),
                 Geometry("MultiLineString", "[[[0,0],[1,1]],[[2,2],[3,3]]]"),
                 Geometry("MultiPolygon", "[[[[0,0],[9,0],[0,9],[0,0]],[[1,1],[2,1],[1,2]]]]")})),
            "2/0 (1 2); 2/0 (3 4); 3/1 (0 0, 1 1); 3/1 (2 2, 3 3); "
            "4/2 (0 0, 9 0, 0 9, 0 0) (1 1, 2 1, 1 2, 1 1)");
}

TEST_F(Outlines, BecomeDegreesOnTheEarthOnly) {
  const std::string point = Geometry("Point", "[500000,4427757]");
  const std::string own =
      Features({point}, R"("crs":{"properties":{"name":"urn:ogc:def:crs:EPSG::32630"}},)");
  EXPECT_EQ(Shown(own, Surface::Earth(), "EPSG:32631"), "1/0 (-3 40)");
  EXPECT_EQ(Shown(point, Surface::Earth(), "EPSG:32631"), "1/0 (3 40)");
  EXPECT_EQ(Shown(Geometry("Point", "[7,8]"), Surface::Earth(), "EPSG:32631"), "1/0 (7 8)");
  EXPECT_EQ(Shown(own, Surface::Plane()), "1/0 (5e+05 4.428e+06)");
}

TEST_F(Outlines, AFaultNamesTheFileAndTheFeature) {
  for (const std::string& geometry :
       {Geometry("Point", "[41,-98]"), Geometry("Circle", "[1,2]"),
        Geometry("LineString", R"([[1,2],["a",3]])"), Geometry("Polygon", "[[1,2],[3,4]]"),
        Geometry("MultiLineString", "[[[1,2],[3,4]],[[1,2],[3]]]"),
        Geometry("MultiPolygon", "[[[[0,0],[9,0],[0,9],[0,0]]],[[1,2]]]"),
        Geometry("Polygon", "[[[0,0],[9,0],[0,9],[0,0]],[[1,1],[2,null],[1,2]]]"),
        R"({"type":"GeometryCollection","geometries":[)" + Geometry("Circle", "[1,2]") + "]}"})
    EXPECT_THAT(Shown(Features({Geometry("Point", "[1,2]"), geometry})),
                HasSubstr("outlines, feature 2: "))
        << geometry;
  EXPECT_THAT(Shown(Features({"null"})), HasSubstr("outlines: has no feature with a geometry"));
  EXPECT_THAT(Shown(R"({"type":"Topology","objects":{}})"), HasSubstr("outlines: is TopoJSON"));
  EXPECT_THAT(Shown("x,y\n1,2\n"), HasSubstr("outlines: is not GeoJSON"));
}

}  // namespace
}  // namespace relocus::io
