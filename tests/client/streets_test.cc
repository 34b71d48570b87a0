// OpenStreetMap files, and --speeds. On the equator a kilometre is 0.0089932 degrees.
#include "tests/client/streets.h"

#include <sys/stat.h>
#include <zlib.h>

#include <filesystem>
#include <utility>
#include <vector>

#include "absl/strings/str_split.h"
#include "client/io/roads/maxspeed.h"
#include "client/io/roads/osm_in.h"

namespace relocus::io {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

// From "key=value&key=value".
std::string TagsOf(const std::string& tags) {
  std::string xml;
  for (const absl::string_view tag : absl::StrSplit(tags, '&', absl::SkipEmpty())) {
    const std::pair<std::string, std::string> parts = absl::StrSplit(tag, '=');
    absl::StrAppend(&xml, "<tag k='", parts.first, "' v='", parts.second, "'/>");
  }
  return xml;
}

std::string Node(int id, double km, const std::string& tags = "", const std::string& more = "") {
  return absl::StrFormat("<node id='%d' lat='0' lon='%.7f' %s>%s</node>\n", id, km * 0.0089932,
                         more, TagsOf(tags));
}

std::string Way(int id, const std::vector<int>& nodes, const std::string& tags = "highway=primary",
                const std::string& more = "") {
  std::string xml = absl::StrCat("<way id='", id, "' ", more, ">");
  for (const int node : nodes) absl::StrAppend(&xml, "<nd ref='", node, "'/>");
  return xml + TagsOf(tags) + "</way>\n";
}

std::string Osm(const std::string& body) { return "<osm version='0.6'>\n" + body + "</osm>\n"; }

const std::string kNodes = Node(1, 0) + Node(2, 1) + Node(3, 3);

class OpenStreetMap : public StreetsTest {
 protected:
  using Cases = std::vector<std::pair<std::string, std::string>>;

  // The costs of a way of one kilometre with these tags, along it and back.
  std::string Costs(const std::string& tags) {
    const std::string shown = Read(Osm(kNodes + Way(1, {1, 2}, "highway=" + tags)));
    if (shown.starts_with("0>1 ")) return shown.substr(4);
    return shown.find("has no streets for") != std::string::npos ? "closed" : shown;
  }

  void Expect(TravelMode mode, const Cases& cases) {
    roads_.mode = mode;
    for (const auto& [tags, costs] : cases) EXPECT_EQ(Costs(tags), costs) << tags;
  }

  bool Passes(TravelMode mode, const std::string& tags) {
    roads_.mode = mode;
    Read(Osm(Node(1, 0) + Node(2, 1, tags) + Node(3, 3) + Way(1, {1, 2, 3})));
    return streets_.segments.at(0).to == streets_.segments.at(1).from;
  }

  std::string Gzipped(const std::string& bytes) {
    gzFile packed = gzopen((folder_ / "packed").c_str(), "wb");
    gzwrite(packed, bytes.data(), bytes.size());
    gzclose(packed);
    return test::ReadFile(folder_ / "packed");
  }

  const std::string xml_ = test::ReadFile(test::SourcePath("tests/client/maps/corner.osm"));
  const std::string pbf_ = test::ReadFile(test::SourcePath("tests/client/maps/corner.osm.pbf"));
};

TEST_F(OpenStreetMap, EveryFormatIsToldByItsContent) {
  std::string wide = "\xFF\xFE";
  for (const char letter : xml_.substr(xml_.find("<osm"))) wide += {letter, '\0'};
  for (const std::string& bytes :
       {xml_, pbf_, Gzipped(xml_), Gzipped(pbf_), "\xEF\xBB\xBF" + xml_, wide}) {
    ASSERT_EQ(Read(bytes), "0>1 2 2, 2>3 3 -");
    EXPECT_EQ(streets_.spots,
              (std::vector<Spot>{{0, 0}, {0, 0.0089932}, {0, 0.0089932}, {-0.0179864, 0.0089932}}));
    EXPECT_EQ(streets_.bounds.value().south_west, (Spot{-0.5, -0.25}));
    EXPECT_EQ(streets_.bounds.value().north_east, (Spot{0.5, 0.25}));
    EXPECT_TRUE(streets_.open_street_map);
    EXPECT_EQ(Facts(),
              roads_.file + ": 2 ways for driving, 1 one-way; 66% of their length has a maxspeed.");
  }
}

TEST_F(OpenStreetMap, ANameLikeAUrlIsAFile) {
  folder_.Write("file:map", pbf_);
  const auto before = std::filesystem::current_path();
  std::filesystem::current_path(folder_ / "");
  roads_.file = "file:map";
  EXPECT_EQ(Shown(), "0>1 2 2, 2>3 3 -");
  std::filesystem::current_path(before);
}

TEST_F(OpenStreetMap, AFileWithTooManyNodesToKeepIsReadTwice) {
  for (const auto& [bytes, format] : {std::pair(xml_, &VisitXml), {pbf_, &VisitPbf}}) {
    Read(bytes);
    Speeds speeds(roads_, files_, notes_);
    const Streets twice = ReadOsm(format, roads_, speeds, notes_, /*most_spare=*/2);
    EXPECT_EQ(twice.spots, streets_.spots);
    EXPECT_EQ(twice.segments.size(), 2);
  }
}

TEST_F(OpenStreetMap, ClassesGiveSpeedsAndSayWhoMayPass) {
  Expect(TravelMode::kDrive, {{"trunk", "0.75 0.75"},
                              {"primary", "1 1"},
                              {"residential", "2 2"},
                              {"service", "4 4"},
                              {"living_street", "6 6"},
                              {"track", "closed"},
                              {"footway", "closed"},
                              {"busway", "closed"},
                              {"service&service=emergency_access", "closed"}});
  EXPECT_EQ(streets_.off_street_speed, 15);
  Expect(TravelMode::kWalk, {{"primary", "12 12"},
                             {"footway", "12 12"},
                             {"steps", "20 20"},
                             {"motorway", "closed"},
                             {"trunk&motorroad=yes", "closed"}});
  EXPECT_EQ(streets_.off_street_speed, 5);
  Expect(TravelMode::kBike, {{"primary", "4 4"},
                             {"cycleway", "4 4"},
                             {"path", "5 5"},
                             {"footway", "closed"},
                             {"steps", "closed"},
                             {"motorway", "closed"}});
  EXPECT_EQ(streets_.off_street_speed, 10);
}

TEST_F(OpenStreetMap, SquaresAndUnbuiltRoadsAreNoStreets) {
  Expect(TravelMode::kDrive, {{"service&area=yes", "closed"},
                              {"proposed", "closed"},
                              {"construction&motor_vehicle=yes", "closed"},
                              {"primary&construction=minor", "1 1"}});
  Expect(TravelMode::kWalk, {{"pedestrian&area=yes", "12 12"}, {"construction", "closed"}});
  Read(Osm(kNodes + Way(1, {1, 2}) + Way(2, {2, 3}, "highway=lane\xC2\x9B")));
  EXPECT_THAT(Facts(), AllOf(HasSubstr("left out 1 way of a class that has no speed: \"lane"),
                             Not(HasSubstr("\x9B"))));
}

TEST_F(OpenStreetMap, OneWayInAllItsSpellings) {
  Expect(TravelMode::kDrive, {{"primary&oneway=yes", "1 -"},
                              {"primary&oneway=true", "1 -"},
                              {"primary&oneway=1", "1 -"},
                              {"primary&oneway=-1", "- 1"},
                              {"primary&oneway=reverse", "- 1"},
                              {"primary&oneway=no", "1 1"},
                              {"primary&oneway=false", "1 1"},
                              {"primary&oneway=0", "1 1"},
                              {"primary&oneway=alternating", "1 1"},
                              {"primary&oneway=reversible", "closed"},
                              {"primary&oneway:motor_vehicle=yes", "1 -"},
                              {"primary&oneway:vehicle=-1", "- 1"},
                              {"primary&oneway=yes&oneway:motorcar=no", "1 1"},
                              {"primary&oneway=yes&oneway:bicycle=no", "1 -"}});
}

TEST_F(OpenStreetMap, RoundaboutsAndMotorwaysAreOneWayUnlessTheySayOtherwise) {
  Expect(TravelMode::kDrive, {{"primary&junction=roundabout", "1 -"},
                              {"primary&junction=circular", "1 -"},
                              {"primary&junction=roundabout&oneway=no", "1 1"},
                              {"motorway", "0.6 -"},
                              {"motorway&oneway=no", "0.6 0.6"},
                              {"motorway&oneway=-1", "- 0.6"}});
}

TEST_F(OpenStreetMap, WalkersAndCyclistsHaveOneWayRulesOfTheirOwn) {
  Expect(TravelMode::kWalk, {{"primary&oneway=yes", "12 12"},
                             {"primary&junction=roundabout", "12 12"},
                             {"primary&oneway=reversible", "12 12"},
                             {"footway&oneway:foot=yes", "12 -"}});
  Expect(TravelMode::kBike, {{"primary&oneway=yes", "4 -"},
                             {"primary&junction=roundabout", "4 -"},
                             {"primary&oneway=yes&oneway:bicycle=no", "4 4"},
                             {"primary&oneway:bicycle=-1", "- 4"},
                             {"primary&oneway=yes&cycleway=opposite", "4 4"},
                             {"primary&oneway=-1&cycleway:left=opposite_lane", "4 4"},
                             {"primary&oneway=yes&cycleway:left:oneway=-1", "4 4"},
                             {"primary&oneway=yes&cycleway:right:oneway=yes", "4 -"},
                             {"primary&oneway=yes&bicycle:backward=yes", "4 4"},
                             {"primary&oneway=yes&bicycle=yes", "4 -"},
                             {"primary&oneway:motor_vehicle=yes", "4 4"}});
}

TEST_F(OpenStreetMap, TheMostSpecificAccessTagCounts) {
  Expect(TravelMode::kDrive, {{"primary&access=no", "closed"},
                              {"primary&access=private", "closed"},
                              {"primary&access=destination", "1 1"},
                              {"primary&access=permissive", "1 1"},
                              {"primary&access=no&vehicle=yes", "1 1"},
                              {"primary&vehicle=yes&motor_vehicle=no", "closed"},
                              {"primary&motor_vehicle=no&motorcar=designated", "1 1"},
                              {"primary&foot=no", "1 1"},
                              {"primary&access=agricultural;forestry", "closed"},
                              {"primary&access=delivery; destination", "1 1"},
                              {"primary&motor_vehicle:backward=no", "1 -"},
                              {"primary&access:forward=no", "- 1"},
                              {"primary&vehicle=no&vehicle:forward=yes", "1 -"}});
  Expect(TravelMode::kWalk, {{"primary&vehicle=no", "12 12"},
                             {"primary&access=no", "closed"},
                             {"primary&access=private&foot=yes", "12 12"},
                             {"primary&foot=use_sidepath", "closed"}});
  Expect(TravelMode::kBike, {{"primary&motor_vehicle=no", "4 4"},
                             {"primary&vehicle=no", "closed"},
                             {"primary&bicycle=dismount", "12 12"}});
}

TEST_F(OpenStreetMap, OnlyASpecificTagOpensAClosedClass) {
  Expect(TravelMode::kDrive, {{"track&motor_vehicle=yes", "4 4"},
                              {"footway&access=yes", "closed"},
                              {"pedestrian&motorcar=destination", "6 6"},
                              {"steps&motorcar=yes", "closed"}});
  Expect(TravelMode::kBike, {{"footway&bicycle=designated", "6 6"},
                             {"footway&bicycle=dismount", "12 12"},
                             {"motorway&bicycle=yes", "4 -"},
                             {"motorway&vehicle=yes", "closed"}});
  Expect(TravelMode::kWalk, {{"trunk&motorroad=yes&foot=yes", "12 12"}});
}

TEST_F(OpenStreetMap, BarriersPartTheStreet) {
  using enum TravelMode;
  EXPECT_FALSE(Passes(kDrive, "barrier=bollard"));
  EXPECT_FALSE(Passes(kDrive, "barrier=bollard&access=yes"));
  EXPECT_TRUE(Passes(kDrive, "barrier=bollard&motor_vehicle=yes"));
  EXPECT_TRUE(Passes(kDrive, "barrier=toll_booth"));
  EXPECT_TRUE(Passes(kDrive, "barrier=gate"));
  EXPECT_FALSE(Passes(kDrive, "barrier=gate&access=private"));
  EXPECT_TRUE(Passes(kBike, "barrier=bollard"));
  EXPECT_FALSE(Passes(kBike, "barrier=stile"));
  EXPECT_TRUE(Passes(kWalk, "barrier=stile"));
  EXPECT_TRUE(Passes(kWalk, "barrier=gate&access=no&foot=yes"));
  EXPECT_FALSE(Passes(kWalk, "barrier=wall"));
}

TEST_F(OpenStreetMap, AMaxspeedSetsTheDrivingSpeed) {
  Expect(TravelMode::kDrive, {{"primary&maxspeed=20", "3 3"},
                              {"residential&maxspeed=120", "0.5 0.5"},
                              {"primary&maxspeed=none", "1 1"},
                              {"primary&maxspeed=20&maxspeed:backward=10", "3 6"},
                              {"primary&maxspeed:forward=30", "2 1"},
                              {"primary&maxspeed=0", "1 1"}});
  Expect(TravelMode::kBike, {{"primary&maxspeed=80", "4 4"}});
  roads_.measure = Measure::kKilometres;
  Expect(TravelMode::kDrive, {{"residential&maxspeed=20&oneway=yes", "1 -"}});
}

TEST(Maxspeed, IsReadInAllItsSpellings) {
  for (const auto& [text, speed] :
       std::vector<std::pair<std::string, double>>{{"50", 50},
                                                   {"7.5", 7.5},
                                                   {"50 km/h", 50},
                                                   {"50kmph", 50},
                                                   {"25 mph", 40.2336},
                                                   {"25MPH", 40.2336},
                                                   {"10 knots", 18.52},
                                                   {"50; 30", 30},
                                                   {"80|60|", 60},
                                                   {"walk", 5},
                                                   {"DE:urban", 50},
                                                   {"RU:urban", 60},
                                                   {"DE:rural", 100},
                                                   {"DE:zone30", 30},
                                                   {"DE:zone:20", 20},
                                                   {"GB:zone20", 32.18688},
                                                   {"GB:nsl_single", 96.56064},
                                                   {"none", HUGE_VAL},
                                                   {"signals", HUGE_VAL},
                                                   {"DE:motorway", HUGE_VAL}})
    EXPECT_DOUBLE_EQ(ParseMaxspeed(text).value_or(0), speed) << text;
  for (const char* text :
       {"0", "-30", "fast", "nan", "inf", "120 mph", "30,50", "50;x", ";", "DE:x"})
    EXPECT_FALSE(ParseMaxspeed(text)) << text;
}

TEST_F(OpenStreetMap, ValuesThatAreNotUnderstoodAreCounted) {
  EXPECT_EQ(Read(Osm(kNodes + Way(1, {1, 2}, "highway=primary&maxspeed=fast&oneway=maybe") +
                     Way(2, {2, 3}, "highway=primary&maxspeed=fast&access=ask"))),
            "0>1 1 1, 1>2 2 2");
  EXPECT_THAT(Facts(), HasSubstr("passed over 4 tags that could not be understood: "
                                 "\"maxspeed=fast\" (2 times), \"access=ask\""));
}

TEST_F(OpenStreetMap, NoPositionJoinsATunnel) {
  Expect(TravelMode::kDrive, {{"primary&tunnel=yes", "1 1 tunnel"},
                              {"primary&tunnel=no", "1 1"},
                              {"primary&tunnel=building_passage", "1 1"}});
}

TEST_F(OpenStreetMap, LengthsFollowTheGreatCircle) {
  roads_.measure = Measure::kKilometres;
  // Across the date line, where a degree is half of 111.195 km.
  EXPECT_EQ(Read(Osm("<node id='1' lat='60' lon='179.99'/><node id='2' lat='60' lon='-179.99'/>" +
                     Way(1, {1, 2}))),
            "0>1 1.112 1.112");
}

TEST_F(OpenStreetMap, WaysMayComeFirstAndNodesGoByFirstUse) {
  EXPECT_EQ(Read(Osm(Way(-7, {-3, 2, 2, -1}) + Node(-1, 0) + Node(2, 1) + Node(-3, 3))),
            "0>1 2 2, 1>2 1 1");
  EXPECT_FALSE(streets_.bounds);
}

TEST_F(OpenStreetMap, AWayMayCarryTheLocationsOfItsNodes) {
  EXPECT_EQ(Read(Osm("<way id='1'><bounds minlat='0' minlon='0' maxlat='1' maxlon='1'/>"
                     "<nd ref='1' lat='0' lon='0'/><nd ref='2' lat='0.0089932' lon='0'/>" +
                     TagsOf("highway=primary") + "</way>")),
            "0>1 1 1");
  EXPECT_FALSE(streets_.bounds);
}

TEST_F(OpenStreetMap, DeletedObjectsAreLeftOut) {
  for (const std::string mark : {"visible='false'", "action='delete' visible='true'"}) {
    EXPECT_EQ(Read(Osm(kNodes + Way(1, {1, 2}) + Way(2, {2, 3}, "highway=primary", mark))),
              "0>1 1 1");
    EXPECT_EQ(Read(Osm(kNodes + Node(4, 9, "", mark) + Way(1, {1, 2, 4}))), "0>1 1 1");
  }
}

TEST_F(OpenStreetMap, OfRepeatedObjectsTheLatestCounts) {
  EXPECT_EQ(Read(Osm(kNodes + Way(1, {1, 2}) + kNodes + Way(1, {1, 2}))), "0>1 1 1");
  EXPECT_EQ(Read(Osm(Node(1, 0) + Node(2, 5, "", "version='2'") + Node(2, 1, "", "version='1'") +
                     Way(1, {1, 2}, "highway=service", "version='1'") +
                     Way(1, {1, 2}, "highway=primary", "version='2'"))),
            "0>1 5 5");
  // Overpass lists a node again, without its tags.
  EXPECT_EQ(Read(Osm(Node(2, 1, "barrier=block") + kNodes + Way(1, {1, 2, 3}))),
            "0>1 1 1, 2>3 2 2");
}

TEST_F(OpenStreetMap, WaysAreCutAtNodesThatTheFileLacks) {
  EXPECT_EQ(Read(Osm(kNodes + Node(4, 7) + Node(5, 9) + Way(1, {8, 1, 2, 9, 3, 4, 9, 5}))),
            "0>1 1 1, 2>3 4 4");
  EXPECT_EQ(streets_.spots.size(), 4);
  EXPECT_THAT(Facts(), HasSubstr("cut 1 way at nodes that the file lacks"));
}

TEST_F(OpenStreetMap, AFileWithoutStreetsSaysWhy) {
  EXPECT_THAT(Read(Osm(kNodes)), HasSubstr("has no streets, nor any other way"));
  EXPECT_THAT(Read(Osm(kNodes + Way(1, {1, 2}, "waterway=river"))),
              HasSubstr("no way has a highway"));
  EXPECT_THAT(Read(Osm(kNodes + Way(1, {1, 2}, "highway=steps"))),
              HasSubstr("check --travel-mode"));
  EXPECT_THAT(Read(Osm(Way(1, {1, 2}))), HasSubstr("has streets, but not their nodes"));
}

TEST_F(OpenStreetMap, WhatIsNoFileIsRefused) {
  ASSERT_EQ(mkfifo((folder_ / "pipe").c_str(), 0600), 0);
  for (const auto& [path, error] : Cases{{"-", "cannot come from a pipe"},
                                         {folder_ / "pipe", "cannot come from a pipe"},
                                         {folder_ / "none", "none: No such file"},
                                         {folder_ / "", "Is a directory"}}) {
    roads_.file = path;
    EXPECT_THAT(Shown(), HasSubstr(error));
  }
}

TEST_F(OpenStreetMap, OtherFormatsAreNamed) {
  const std::string zip = "PK\x03\x04" + std::string(22, '\0') + std::string("\5\0\0\0", 4);
  for (const auto& [bytes, error] :
       Cases{{"", "is empty"},
             {Gzipped(""), "is empty"},
             {"BZh91AY&SY", "bzip2"},
             {"\xFF\xE0\x04o5m2", "is an o5m file"},
             {"\xFD\x37zXZ", "packed with xz"},
             {zip + "a.osm", "unpack it"},
             {zip + "a.shp", "ogr2ogr"},
             {R"({"version": 0.6, "elements": []})", "Overpass's JSON"},
             {R"({"type": "FeatureCollection"})", "ogr2ogr"},
             {"<!DOCTYPE html><html><p>Not found", "is a web page"},
             {"<?xml version='1.0'?><graphml/>", "of the kind \"graphml\""},
             {"<osmChange version='0.6'><create/></osmChange>", "is a change file"},
             {Osm(Node(1, 0, "", "version='1' visible='true'") +
                  Node(1, 1, "", "version='2' visible='true'")),
              "is a history file"}})
    EXPECT_THAT(Read(bytes), AllOf(testing::StartsWith(folder_ / "streets"), HasSubstr(error)));
}

TEST_F(OpenStreetMap, FaultsInXmlNameTheLine) {
  std::string deep;
  for (int i = 0; i < 20; ++i) deep += "<a>";
  for (const auto& [body, error] :
       Cases{{"<node id='9' lat='91' lon='0'/>", "\"91\" is not a latitude"},
             {"<node id='9' lat='0'/>", "\"\" is not a longitude"},
             {"<way id='9'><nd ref='x'/></way>", "\"x\" is not an id"},
             {"<way id='9'></node>", "is not valid XML: mismatched tag"},
             {"<remark> runtime error: Query timed out </remark>", "is incomplete"},
             {deep, "is nested too deep"},
             {"<node id='" + std::string(5 << 20, '1'), "has megabytes without an element"}})
    EXPECT_THAT(Read(Osm(absl::StrCat(kNodes, Way(1, {1, 2}), body))),
                HasSubstr("line 6: " + error));
  EXPECT_THAT(Read("<!DOCTYPE osm [<!ENTITY a 'b'>]>" + Osm("")), HasSubstr("defines entities"));
}

TEST_F(OpenStreetMap, AFileThatIsCutShortIsRefused) {
  for (size_t size = 5; size + 1 < xml_.size(); ++size)
    EXPECT_THAT(Read(xml_.substr(0, size)), HasSubstr("is cut short")) << size;
  const std::string packed = Gzipped(xml_);
  for (size_t size = 2; size < packed.size(); ++size)
    EXPECT_THAT(Read(packed.substr(0, size)), HasSubstr("damaged or cut short")) << size;
  // PBF has no mark for its end, so a cut before the last block, of relations, cannot be seen.
  int unseen = 0;
  for (size_t size = 9; size < pbf_.size(); ++size)
    unseen += Read(pbf_.substr(0, size)).find("cut short") == std::string::npos ? 1 : 0;
  EXPECT_EQ(unseen, 1);
  EXPECT_THAT(Read(pbf_ + std::string(64, '\0')), HasSubstr("is damaged in block 5"));
}

// A field of Protobuf that holds under 128 bytes.
std::string Field(int number, const std::string& bytes) {
  return std::string{static_cast<char>(number << 3 | 2), static_cast<char>(bytes.size())} + bytes;
}

std::string Block(const std::string& type, const std::string& blob) {
  const std::string header = Field(1, type) + '\x18' + static_cast<char>(blob.size());
  return std::string(3, '\0') + static_cast<char>(header.size()) + header + blob;
}

TEST_F(OpenStreetMap, OddKindsOfPbfAreRefused) {
  EXPECT_THAT(Read(Block("OSMHeader", Field(1, Field(4, "HistoricalInformation")))),
              HasSubstr("is a history file"));
  EXPECT_THAT(Read(pbf_ + Block("OSMData", Field(6, "lz4"))), HasSubstr("write it again"));
  const std::string strings = Field(1, "") + Field(1, std::string("a\0b", 3)) + Field(1, "c");
  const std::string way = "\x08\x09" + Field(2, "\1") + Field(3, "\2");
  EXPECT_THAT(Read(pbf_ + Block("OSMData", Field(1, Field(1, strings) + Field(2, Field(3, way))))),
              HasSubstr("is damaged in block 5"));
}

TEST_F(OpenStreetMap, NoDamagedByteGivesMoreThanAnError) {
  for (size_t i = 0; i < pbf_.size(); ++i) {
    for (const int bits : {0x01, 0x80, 0xFF}) {
      std::string bytes = pbf_;
      bytes[i] ^= bits;
      EXPECT_THAT(Read(bytes), testing::AnyOf("0>1 2 2, 2>3 3 -", HasSubstr(folder_ / "streets")));
    }
  }
}

TEST_F(OpenStreetMap, TheExampleHasItsStreets) {
  roads_.file = test::SourcePath("examples/town.osm.gz");
  Shown();
  EXPECT_GT(streets_.segments.size(), 5000);
  EXPECT_EQ(notes_.facts.size(), 1);
}

using SpeedsFile = OpenStreetMap;

TEST_F(SpeedsFile, IsReadInManyLayouts) {
  for (const std::string text :
       {"highway,speed\nprimary,24\n", "km/h;Road class\n24,0;Primary\n", "primary,24\nservice,9\n",
        "primary,24 km/h\nservice,9 km/h\n", "class,speed (mph)\nprimary,14.913\n",
        "type\tspeed\nhighway=primary\t14.913 mph\n", "id,fclass,avg_speed\n1,primary,24\n",
        "class,walk,drive\nprimary,4,24\nfootway,5,\n"}) {
    SetSpeeds(text);
    EXPECT_EQ(Costs("primary"), "2.5 2.5") << text;
    EXPECT_EQ(Warnings(), "") << text;
  }
}

TEST_F(SpeedsFile, CapsTheMaxspeedOfTheClassesThatItLists) {
  SetSpeeds("class,speed\nprimary,20\noff_street,3\n");
  Expect(TravelMode::kDrive, {{"primary&maxspeed=60", "3 3"},
                              {"primary&maxspeed=10", "6 6"},
                              {"residential&maxspeed=60", "1 1"},
                              {"residential", "2 2"}});
  EXPECT_THAT(Facts(), HasSubstr("the usual speeds hold for what it lacks: \"residential\""));
  EXPECT_EQ(streets_.off_street_speed, 3);
}

TEST_F(SpeedsFile, OpensAndClosesClasses) {
  SetSpeeds("class,speed\nLiving street,0\ntrack,20\nice_road,10\nprimray,50\n");
  Expect(
      TravelMode::kDrive,
      {{"living_street&motorcar=yes", "closed"}, {"track&access=no", "closed"}, {"track", "3 3"}});
  EXPECT_THAT(Facts(), HasSubstr("opens \"track\" to driving"));
  EXPECT_EQ(Costs("ice_road"), "6 6");
  EXPECT_THAT(Warnings(), HasSubstr("no street is of the class \"primray\";"));
  Expect(TravelMode::kWalk, {{"track", "3 3"}});
  EXPECT_THAT(Warnings(), HasSubstr("50 km/h is fast for walking"));
}

TEST_F(SpeedsFile, FaultsNameTheLine) {
  for (const auto& [rows, error] : Cases{{"service,-5", "is neither 0 nor a speed"},
                                         {"service,1e9", "is neither 0 nor a speed"},
                                         {"service,fast", "is not a speed"},
                                         {"service,", "is not a speed"},
                                         {",20", "is not a class"},
                                         {"Primary,30", "has another speed in line 2"},
                                         {"off_street,0", "nobody reach a street"}}) {
    SetSpeeds("class,speed\nprimary,20\n" + rows + "\n");
    EXPECT_THAT(Costs("primary"), AllOf(HasSubstr("speeds, line 3"), HasSubstr(error)));
  }
  SetSpeeds("class,walk\nprimary,4\n");
  EXPECT_THAT(Costs("primary"), HasSubstr("found no drive column"));
}

}  // namespace
}  // namespace relocus::io
