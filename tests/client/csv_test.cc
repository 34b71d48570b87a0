#include <gmock/gmock.h>

#include "absl/strings/str_replace.h"
#include "client/io/geometry/site_choice.h"
#include "client/io/plans/plan_files.h"
#include "client/io/table/text.h"
#include "tests/client/reading.h"

namespace relocus::io {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

constexpr char kClean[] =
    "id,time,lat,lon\n"
    "007,2024-03-30 08:15,40.5,-75.25\n"
    "Zoë,2024-03-30 08:45,40.5,-75.25\n"
    "c,2024-03-30 10:00,40.75,-75.5\n";

class Csv : public ReadingTest {
 protected:
  Csv() { options_.step = StepLength{absl::Hours(1)}; }

  // The label of the step that a time falls in, or else the error.
  std::string StepOf(const std::string& time, const std::string& other = "") {
    try {
      const Scenario scenario =
          Read("time;lat;lon\n" + time + ";1;1\n" + (other.empty() ? "" : other + ";1;1\n"));
      return scenario.instance.steps(scenario.step_of[0]).label();
    } catch (const BadInput& error) {
      return error.what();
    }
  }
};

TEST_F(Csv, MergesRepeatedPointsAndKeepsQuietSteps) {
  const Scenario scenario = Read(kClean);
  ASSERT_EQ(scenario.instance.steps_size(), 3);
  EXPECT_EQ(scenario.instance.steps(0).label(), "2024-03-30 08:00");
  EXPECT_THAT(scenario.instance.steps(0).demands(), ElementsAre(2));
  EXPECT_THAT(scenario.instance.steps(1).clients(), ElementsAre());
  EXPECT_THAT(scenario.legend.sites, ElementsAre("007", "c"));
  EXPECT_THAT(notes_.warnings, ElementsAre());
}

TEST_F(Csv, EveryWayOfSavingGivesTheSameInstance) {
  const std::string clean = kClean;
  const auto with =
      [&](std::initializer_list<std::pair<absl::string_view, absl::string_view>> changes) {
        return absl::StrReplaceAll(clean, changes);
      };
  std::string wide = "\xFF\xFE";
  for (const char byte : with({{"ë", "\xEB"}})) wide += {byte, '\0'};
  const std::string expected = Reading(clean);
  for (const std::string& form :
       {"\xEF\xBB\xBF" + clean, wide, with({{"ë", "\xEB"}}), with({{"\n", "\r\n"}}),
        with({{"\n", "\r"}}), with({{",", ";"}, {".", ","}}), with({{",", "\t"}}),
        with({{",", " , "}}), with({{"\n", ",\n"}}), with({{"\n", "\n,,,\n\n"}}),
        with({{"Zoë", "\"Z,\"\"o\ne\""}}), "Calls, March\n\n" + clean,
        with({{"id,time,lat,lon", "ID,Date/Time,Pickup_Latitude,\"Lng (deg)\""}}),
        with({{"time", "date,time"}, {"-30 ", "-30,"}}), with({{"2024-03-30", "30.03.2024"}}),
        with({{"\nc,", "\nid,time,lat,lon\nc,"}}), clean.substr(0, clean.size() - 1)}) {
    EXPECT_EQ(Reading(form), expected) << form;
  }
}

TEST_F(Csv, FlagsChooseColumnsByNameOrNumber) {
  const std::string expected = Reading(kClean);
  const std::string headless = std::string(kClean).substr(16);
  EXPECT_EQ(Reading(headless), expected);
  EXPECT_THAT(notes_.warnings, ElementsAre(HasSubstr("column 3 is taken for latitude")));
  options_.columns = {"3", "4", "1"};
  options_.time_columns = {"2"};
  EXPECT_EQ(Reading(headless), expected);
  options_.columns.weight = "calls";
  EXPECT_THAT(Read("a,b,c,d,Calls\nx,08:00,1,1,2.5\nx,08:10,1,1,4\n").instance.steps(0).demands(),
              ElementsAre(6.5));
  EXPECT_THAT(Reading("a,b,c,d,Calls\nx,08:00,1,1,\"1,250\"\n"), HasSubstr("thousands separator"));
}

TEST_F(Csv, ErrorsNameTheLine) {
  const std::string clean = kClean;
  EXPECT_THAT(Reading(clean + "d,2024-03-30 10:00,north,1\n"),
              HasSubstr(R"(line 5, column "lat": "north" is not a number)"));
  EXPECT_THAT(Reading(clean + "d,2024-03-30 10:00,91,1\n"),
              HasSubstr("line 5, column \"lat\": \"91\" is not a latitude"));
  EXPECT_THAT(Reading(clean + "d,2024-02-30 10:00,1,1\n"), HasSubstr("line 5, column \"time\""));
  EXPECT_THAT(Reading(clean + "d,e,2024-03-30 10:00,1,1\n"), HasSubstr("line 5: has 5 cells"));
  EXPECT_THAT(Reading(clean + "\"d,2024-03-30 10:00,1,1\n"), HasSubstr("line 5: a quote"));
  EXPECT_THAT(Reading(clean + "d,1024-03-30 10:00,1,1\n"), HasSubstr("look for a wrong date"));
  EXPECT_THAT(Reading("time,start_lat,end_lat,lon\n08:00,1,2,3\n"), HasSubstr("both fit"));
  EXPECT_THAT(Reading(""), HasSubstr("has no rows"));
}

TEST_F(Csv, WarnsOfRowsLeftOutAndOfStrays) {
  std::string text = kClean;
  for (int i = 0; i < 20; ++i) text += "d,2024-03-30 10:00,40.6,-75.3\n";
  EXPECT_EQ(Read(text + "e,2024-03-30 10:00,,\nf,,40,-75\ng,2024-03-30 10:00,0,0\n").events.size(),
            24);
  EXPECT_THAT(notes_.warnings,
              ElementsAre(HasSubstr("left out 2 rows with no position or no time: lines 25, 26"),
                          HasSubstr("line 27")));
}

TEST_F(Csv, ReadsTimesAsPeopleWriteThem) {
  for (const char* time :
       {"2024-03-31T17:40:00Z", "2024/03/31 17:40:59.999+02:00", "3/31/2024 5:40 PM",
        "31/03/24 17:40", "31 Mar 2024 17:40", "Sun, March 31, 2024 5pm", "1711906800",
        "1711906800000", "20240331T174000"}) {
    EXPECT_EQ(StepOf(time), "2024-03-31 17:00") << time;
  }
  EXPECT_EQ(StepOf("3/31/2024 12:05 AM"), "2024-03-31 00:00");
  EXPECT_EQ(StepOf("1969-12-31 23:30"), "1969-12-31 23:00");
  for (const char* time : {"soon", "2024-03-31 25:00", "2024-03-31 17:4", "2024-03-31 17:40 XYZ"}) {
    EXPECT_THAT(StepOf(time), HasSubstr("is not a time")) << time;
  }
}

TEST_F(Csv, SettlesDayAgainstMonthFromTheWholeColumnOrAsks) {
  EXPECT_EQ(StepOf("03/04/2024", "13/04/2024"), "2024-04-03 00:00");
  EXPECT_EQ(StepOf("03/04/2024", "03/13/2024"), "2024-03-04 00:00");
  EXPECT_EQ(StepOf("03.04.2024"), "2024-04-03 00:00");
  EXPECT_THAT(StepOf("03/04/2024"), HasSubstr("--date-order"));
  EXPECT_THAT(StepOf("13/04/2024", "04/14/2024"), HasSubstr("line 3"));
  options_.files.times.order = DateOrder::kDayFirst;
  EXPECT_EQ(StepOf("03/04/2024"), "2024-04-03 00:00");
}

TEST_F(Csv, FoldsByTheClockAsWritten) {
  options_.fold = Fold::kDay;
  EXPECT_EQ(StepOf("2024-03-31 17:40+02:00", "2024-01-01 03:00+01:00"), "17:00");
  EXPECT_EQ(Read(kClean).instance.steps_size(), 24);
  options_.fold = Fold::kWeek;
  EXPECT_EQ(StepOf("2024-03-31 17:40"), "Sun 17:00");
  options_.step = StepLength{absl::Hours(5)};
  EXPECT_THAT(StepOf("2024-03-31 17:40"), HasSubstr("does not divide a week"));
}

TEST_F(Csv, ReadsPositionsInAPlane) {
  const Scenario scenario = Read("time,x,y\n08:00,1000,-2000\n");
  EXPECT_THAT(scenario.instance.space().vectors().coordinates(), ElementsAre(1000, -2000));
  options_.sites_file = folder_.Write("sites.csv", "lat,lon\n1,2\n");
  EXPECT_THAT(Reading("time,x,y\n08:00,1,2\n"),
              HasSubstr("has the columns latitude,longitude, but"));
}

TEST(Durations, TakeTheUsualUnits) {
  EXPECT_EQ(ParseDuration("1h30m"), absl::Minutes(90));
  EXPECT_EQ(ParseDuration("15min"), absl::Minutes(15));
  EXPECT_EQ(ParseDuration("2w"), absl::Hours(336));
  EXPECT_EQ(ParseDuration("0.5"), absl::Milliseconds(500));
  for (const char* bad : {"", "0", "-1s", "inf", "nan", "1e99d", "h"})
    EXPECT_EQ(ParseDuration(bad), std::nullopt) << bad;
}

TEST(SiteChoice, CoversBothACrowdAndARemoteHamlet) {
  std::vector<Position> positions(400);
  for (int i = 0; i < 400; ++i) positions[i] = {0.001 * (i % 20), 0.00005 * i};
  positions.push_back({1, 1});
  const std::vector<int> sites =
      ChooseSites(Surface::Earth(), positions, std::vector(401, 1.0), 10);
  EXPECT_EQ(std::set(sites.begin(), sites.end()).size(), 10);
  EXPECT_EQ(sites.back(), 400);
}

TEST(Text, UsersTextStaysText) {
  EXPECT_EQ(CsvCell("060750479.01"), "060750479.01");
  EXPECT_EQ(CsvCell("=1+1"), "\"'=1+1\"");
  EXPECT_EQ(CsvCell("a,\"b\""), "\"a,\"\"b\"\"\"");
  EXPECT_EQ(Printable("Zoë\x1B[2J\n\u009B"), "Zoë\\x1b[2J\\x0a\\x9b");
  EXPECT_EQ(Figure(-123456.75), "-123,456.8");
}

}  // namespace
}  // namespace relocus::io
