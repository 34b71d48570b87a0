// Positions, and their reference systems.
#include <gmock/gmock.h>

#include "client/io/gis/reference_system.h"
#include "tests/client/reading.h"

namespace relocus::io {
namespace {

using testing::HasSubstr;
using Coordinates = ReadingTest;

constexpr char kTwo[] = "40.5,-4.25 -33.75,151.21";

TEST_F(Coordinates, InAnySpelling) {
  for (const char* form :
       {"lat,lon\n40.5 N,4.25 W\n33.75S,151.21E\n", "lat,lon\nN 40 30,W 4 15\nS33 45,E151 12.6\n",
        "lat;lon\n40°30′00″N;4º15'W\n33° 45' S;151°12'36''E\n",
        "lat,lon\n40:30:00,-4:15:00\n-33d45m0s,151d12m36s E\n",
        "lat,lon\n40-30-00N,004-15-00W\n33.75° S,151.21°\n",
        "lat,ns,lon,ew\n40.5,N,4.25,W\n33.75,S,151.21,E\n",
        "lat,lon\n４０．５,(4.25)\n33.75-,+151.21\n",
        "Längengrad;Breitengrad\n-4,25;40,5\n151,21;-33,75\n",
        "широта,долгота\n40.5,-4.25\n-33.75,151.21\n",
        "INTPTLAT10,INTPTLON10,flat\n+40.5,-004.25,1\n-33.75,+151.21,2\n",
        "decimalLongitude,gpsLatDeg\n-4.25,40.5\n151.21,-33.75\n",
        "id,geom\na,POINT (-4.25 40.5)\nb,SRID=4326;Point Z(151.21 -33.75 9)\n",
        "a,POINT(-4.25 40.5)\nb,POINT(151.21 -33.75)\n",
        "id,geom\na,010100000000000000000011C00000000000404440\nb,POINT (151.21 -33.75)\n",
        "id,where\na,\"(40.5, -4.25)\"\nb,\"1 George St\nSydney\n(-33.75, 151.21)\"\n",
        "id;where\na;-4.25,40.5\nb;[151.21, -33.75]\n",
        "id,where\na,40°30'N 4°15'W\nb,E151.21 S33.75\n",
        "id,lon_lat\na,-4.25 40.5\nb,151.21 -33.75\n"}) {
    EXPECT_EQ(Positions(form), kTwo) << form;
    EXPECT_THAT(Warnings(), testing::Not(HasSubstr("--"))) << form;
  }
}

TEST_F(Coordinates, DegreesWinOverAPlaneUnlessTheirNamesAreChance) {
  EXPECT_EQ(Positions("x,y,gps_lat,gps_lon\n500,800,1,2\n"), "1,2");
  EXPECT_EQ(Positions("x,y,flat,salon\n500,800,1,2\n"), "800,500");
}

TEST_F(Coordinates, WhatIsInDoubtIsTold) {
  EXPECT_THAT(Positions("lat,lon\n4.25 W,40.5 N\n"), HasSubstr("compass letter of the other"));
  EXPECT_THAT(Positions("lat,lon\n40°75'N,4.25\n"), HasSubstr("is not a number"));
  EXPECT_THAT(Positions("Station Latitude,Station Longitude,Call Lat,Call Lon\n1,2,3,4\n"),
              HasSubstr("both fit"));
  EXPECT_THAT(Positions("lat,lon\n91,0\n0,0\n95,0\n"), HasSubstr("and likewise \"95\" (line 4)"));
  const std::string pairs = "home;work\n40.5, -4.25;41.5, -3.25\n";
  EXPECT_THAT(Positions(pairs), HasSubstr("give one to --position-column"));
  options_.columns.position = "work";
  EXPECT_EQ(Positions(pairs), "41.5,-3.25");
  EXPECT_THAT(Warnings(), HasSubstr("--position-order"));
  options_.files.pair_order = PairOrder::kLongitudeFirst;
  EXPECT_EQ(Positions(pairs), "-3.25,41.5");
  EXPECT_EQ(Warnings(), "");
}

TEST_F(Coordinates, DegreesDoNotPassForAPlane) {
  const std::string degrees = "X,Y\n-76.68,40.27\n-76.59,40.23\n";
  EXPECT_FALSE(Read(degrees).events.surface.earth());
  EXPECT_THAT(Warnings(), HasSubstr("--crs EPSG:4326"));
  Read("x,y\n0.25,7.31\n8.13,0.77\n");
  EXPECT_EQ(Warnings(), "");
  options_.sites_file = folder_.Write("sites", degrees);
  EXPECT_THAT(Positions("x,y\n2264946.9,345730.1\n"),
              HasSubstr("x and y are degrees, but those of"));
  EXPECT_EQ(Read("lat,lon\n40.2,-76.6\n").legend.positions[1], (Position{40.27, -76.68}));
  options_.files.crs = "EPSG:4326";
  EXPECT_TRUE(Read(degrees).events.surface.earth());
  EXPECT_EQ(Warnings(), "");
}

TEST_F(Coordinates, ProjectionsBecomeDegrees) {
  // Zone 30 has its false easting at 3 degrees west, and Web Mercator is 111,319.49 m to a degree.
  options_.files.crs = "EPSG:32630";
  EXPECT_EQ(Positions("x,y\n500000,0\n"), "0,-3");
  EXPECT_EQ(Positions("lat,lon\n0,500000\n"), "0,-3");
  EXPECT_EQ(Positions("shape\nPOINT (500000 0)\n"), "0,-3");
  const std::string mercator =
      R"({"type": "Point", "coordinates": [1113194.9079, 0], "crs": {"properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}})";
  EXPECT_EQ(Positions(mercator), "0,10");
  Read("x,y\n4500000,500000\n");
  EXPECT_THAT(Warnings(), HasSubstr("lies outside the area of WGS 84 / UTM zone 30N"));
  EXPECT_THAT(Positions("x,y\n1e14,5\n"), HasSubstr("lies nowhere in"));
  options_.files.crs = "EPSG:999999";
  EXPECT_THAT(Positions("x,y\n500000,0\n"), HasSubstr("--crs: \"EPSG:999999\" is not a known"));
  // A further file has the system of the main one.
  options_.files.crs = "";
  options_.sites_file = folder_.Write("sites", "x,y\n2226389.8159,0\n");
  EXPECT_NEAR(Read(mercator).legend.positions[1].east, 20, 1e-8);
  for (const char* code : {"2272", "epsg:2272", "http://www.opengis.net/def/crs/EPSG/0/2272"})
    EXPECT_EQ(ParseCrsCode(code), "EPSG:2272");
  for (const char* bad : {"", "/etc/passwd", "+proj=utm +zone=30"})
    EXPECT_EQ(ParseCrsCode(bad), std::nullopt);
}

TEST_F(Coordinates, APolygonIsAtItsCentroid) {
  // A square of 16 around 2,2, less one of 4 around 1,1.
  EXPECT_EQ(Positions("id,WKT\na,\"POLYGON ((0 0,1 0,4 0,4 4,0 4,0 0),(0 0,2 0,2 2,0 2,0 0))\"\n"),
            "2.33333,2.33333");
  EXPECT_EQ(
      Positions(
          R"({"type": "MultiPolygon", "coordinates": [[[[179, 0], [180, 0], [180, 2], [179, 2], [179, 0]]],
                          [[[-180, 0], [-177, 0], [-177, 2], [-180, 2], [-180, 0]]]]})"),
      "1,-179");
  EXPECT_THAT(Positions("id,WKT\na,POINT (1 2)\nb,\"POLYGON ((0 0,1\"\n"), HasSubstr("line 3"));
}

TEST_F(Coordinates, ThePointsOfAFeatureShareItsWeight) {
  options_.columns.weight = "units";
  EXPECT_THAT(Read("units,WKT\n9,\"MULTIPOINT (0 0,1 1,2 2)\"\n5,POINT (3 3)\n").events.weights,
              testing::ElementsAre(3, 3, 3, 5));
}

}  // namespace
}  // namespace relocus::io
