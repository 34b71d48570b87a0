// Times, zones and steps.
#include <gmock/gmock.h>

#include "client/io/tracks/members.h"
#include "tests/client/reading.h"

namespace relocus::io {
namespace {

using testing::HasSubstr;

class Times : public ReadingTest {
 protected:
  Times() { options_.step = StepLength{absl::Minutes(1)}; }

  // The steps of rows that have these cells.
  std::string Of(const std::string& header, const std::vector<std::string>& rows) {
    return Steps(absl::StrCat(header, ";x;y\n", absl::StrJoin(rows, ";1;2\n"), ";1;2\n"));
  }
  std::string Of(const std::vector<std::string>& rows) { return Of("time", rows); }
  void Step(const char* length) { options_.step = ParseStepLength(length); }
  void Zone(const char* name) { options_.files.times.zone = ParseTimeZone(name); }
};

TEST_F(Times, OneCellInAnySpelling) {
  for (const char* time : {"202401150830",
                           "20240115083000",
                           "20240115 0830",
                           "20240115T083000.5",
                           "2024-01-15 08.30",
                           "15.01.2024 8.30.59",
                           "15.1.24 8:30 Uhr",
                           "2024-015T08:30",
                           "2024-W03-1 08:30",
                           "15JAN2024:08:30:00",
                           "15/Jan/2024:08:30:00 -0500",
                           "January 15th, 2024 at 8:30 a.m.",
                           "15 janvier 2024 8h30",
                           "15 de enero de 2024 08:30",
                           "15. Jänner 2024 - 08:30",
                           "Mon Jan 15 08:30:00 EST 2024",
                           "08:30 15/01/2024",
                           "Mon Jan 15 2024 08:30:00 GMT-0500 (Eastern Standard Time)",
                           "2024-01-15 08:30:00 +0000 UTC",
                           "2024-01-15T08:30-05:00[America/New_York]",
                           "2024年1月15日 8:30",
                           "２０２４-01-15 8:30\u202FAM",
                           "2024-01-15 08:30 IST",
                           "45306.3541666667"})
    EXPECT_EQ(Of({time}), "2024-01-15 08:30") << time;
  for (const char* time : {"2024-01-15 08.5", "2023-366", "2024-W54-1", "15 jui 2024",
                           "2024-01-15 24:01", "2024-01-15 13:00 pm"})
    EXPECT_THAT(Of({time}), HasSubstr("line 2, column \"time\"")) << time;
  EXPECT_EQ(Of({"2024-01-31 24:00"}), "2024-02-01 00:00");
}

TEST_F(Times, SplitOverColumns) {
  for (const auto& [header, row] : std::vector<std::pair<std::string, std::string>>{
           {"date;time", "2024-01-15;2030"},
           {"date;time", "20240115;203000"},
           {"date;HHMM", "2024-01-15;2030"},
           {"Datum;Uhrzeit", "15.01.2024;20.30"},
           {"fecha;hora", "15/01/2024;20:30"},
           {"date;time", "45306;0,854166667"},
           {"date;dep_time", "2024-01-15;2030"},
           {"date;hour", "2024-01-15;20.5"},
           {"date;hour", "2024-01-15;2030"},
           {"date;kello", "2024-01-15;20:30"},
           {"paiva;time", "2024-01-15;20:30"},
           {"date;time;half", "2024-01-15;8:30;PM"},
           {"Jahr;Monat;Tag;Stunde;Minute", "2024;Januar;15;20;30"},
           {"year;month;day;time", "2024;1;15;2030"},
           {"candidate;opened", "yes;2024-01-15 20:30"},
           {"response_time;opened", "00:07:21;2024-01-15 20:30"},
           {"date;time", "2024-01-15 20:30;12"},
           {"date;scene_time;at", "2024-01-15;12;20:30"},
           {"ride_time;opened", "721;2024-01-15 20:30"},
           {"date;response_time;at", "2024-01-15;721;20:30"}})
    EXPECT_EQ(Of(header, {row}), "2024-01-15 20:30") << header << " " << row;
  EXPECT_EQ(Of("date;time", {"2024-01-15;5", "2024-01-15;830"}),
            "2024-01-15 00:05|2024-01-15 08:30");
  EXPECT_EQ(Of("date;time", {"2024-01-15;5", "2024-01-15;24"}),
            "2024-01-15 05:00|2024-01-16 00:00");
  EXPECT_EQ(Of("date;hour", {"2024-01-15;24"}), "2024-01-16 00:00");
  EXPECT_THAT(Of("date;time", {"2024-01-15;8.5"}), HasSubstr("may be hours with a fraction"));
  EXPECT_THAT(Of("date;time", {"2024-01-15;875"}), HasSubstr("is not a time"));
  Of("date;other", {"2024-01-15;830", "2024-01-16;930"});
  EXPECT_THAT(Warnings(), HasSubstr("every time is at midnight"));
}

TEST_F(Times, BareNumbersGoByTheirColumn) {
  Step("1h");
  EXPECT_EQ(Of({"2024011508", "2024011623"}), "2024-01-15 08:00|2024-01-16 23:00");
  EXPECT_EQ(Of({"2024011508", "2024011599", "2024011630"}),
            "2034-02-20 01:00|2034-02-20 01:00|2034-02-20 01:00");
  EXPECT_EQ(Of("call_hour", {"8", "23"}), "08:00|23:00");
  EXPECT_EQ(Of({"45306.25"}), "43200");
  EXPECT_THAT(Warnings(), HasSubstr("--time-format serial"));
  options_.files.times.format = TimeFormat::kSerial;
  EXPECT_EQ(Of({"45306.25"}), "2024-01-15 06:00");
  options_.files.times.format = TimeFormat::kEpoch;
  EXPECT_EQ(Of({"1705307400000000000"}), "2024-01-15 08:00");
  options_.files.times.format = TimeFormat::kUnknown;
  Step("1");
  options_.time_columns = {"sim_hour"};
  EXPECT_EQ(Of("sim_hour", {"8", "9"}), "8|9");
}

TEST_F(Times, TwoDigitYearsLieTogether) {
  Step("1y");
  EXPECT_EQ(Of({"7/31/45", "1/1/68", "1/1/69", "1/1/05"}), "1945|1968|1969|2005");
  EXPECT_EQ(Of({"7/31/62"}), "1962");
  Step("1d");
  Of({"24-01-15", "24-01-16"});
  EXPECT_THAT(Warnings(), HasSubstr("--date-order ymd"));
  options_.files.times.order = DateOrder::kYearFirst;
  EXPECT_EQ(Of({"24-01-15", "24-01-16"}), "2024-01-15|2024-01-16");
}

TEST_F(Times, MonthsAndYearsAreThoseOfTheCalendar) {
  Step("1mo");
  EXPECT_EQ(Of({"2024-01-31 23:59", "2024-02-01", "2024-02-29", "2023-12-01"}),
            "2024-01|2024-02|2024-02|2023-12");
  EXPECT_EQ(Of({"2024-03", "Apr 2024", "05/2024"}), "2024-03|2024-04|2024-05");
  EXPECT_EQ(Of("month", {"202403", "202411"}), "2024-03|2024-11") << Warnings();
  EXPECT_EQ(Of("year;month", {"2024;3", "2024;Nov"}), "2024-03|2024-11");
  EXPECT_THAT(Of("frame", {"3", "4"}), HasSubstr("have no months"));
  Step("3 months");
  EXPECT_EQ(Of({"2024-02-10", "2024-06-30", "2024-07-01"}), "2024-01|2024-04|2024-07");
  Step("2y");
  EXPECT_EQ(Of("year", {"1967", "1968", "1969"}), "1967|1967|1969");
  options_.fold = Fold::kWeek;
  EXPECT_THAT(Of({"2024-02-10"}), HasSubstr("2 years does not divide a week"));
  for (const char* bad : {"0mo", "1.5y", "mo", "101y"}) EXPECT_FALSE(ParseStepLength(bad)) << bad;
}

TEST_F(Times, FractionsOfASecondCount) {
  Step("100ms");
  EXPECT_EQ(Of({"2024-01-15 08:30:00.299999", "2024-01-15 08:30:00,3"}),
            "2024-01-15 08:30:00.200|2024-01-15 08:30:00.300");
  EXPECT_EQ(Of({"1705307400300", "1705307400399"}),
            "2024-01-15 08:30:00.300|2024-01-15 08:30:00.300");
  options_.conditions = {"time>2024-01-15 08:30:00.25"};
  EXPECT_EQ(Of({"2024-01-15 08:30:00.2", "2024-01-15 08:30:00.3"}), "2024-01-15 08:30:00.300");
  options_ = {.file = folder_.Write(
                  "tracks", "id,time,x,y\na,08:30:00.1,0,0\na,08:30:00.2,1,1\nA,08:30:00.3,2,2\n")};
  const Members members = MakeMembers(ReadSource(options_, notes_), options_, notes_);
  EXPECT_EQ(members.names.size(), 1);
  ASSERT_EQ(members.instance.steps_size(), 3);
  EXPECT_EQ(members.instance.steps(2).label(), "08:30:00.300");
}

TEST_F(Times, AZoneFollowsDaylightSaving) {
  Zone("America/New_York");
  Step("1h");
  // In spring no step is called 02:00, and in autumn two are called 01:00.
  EXPECT_THAT(Read("time,x,y\n2024-03-10T06:30Z,0,0\n2024-03-10T07:30Z,0,0\n").step_of,
              testing::ElementsAre(0, 1));
  EXPECT_EQ(Of({"2024-03-10 01:30", "1710055800"}), "2024-03-10 01:00|2024-03-10 03:00");
  EXPECT_EQ(Of({"2024-11-03 01:30 EDT", "2024-11-03 01:30 EST", "2024-11-03 02:30 ET"}),
            "2024-11-03 01:00-04:00|2024-11-03 01:00-05:00|2024-11-03 02:00");
  EXPECT_EQ(Warnings(), "");
  Of({"2024-11-03 01:30"});
  EXPECT_THAT(Warnings(), HasSubstr("skipped or repeated"));
  EXPECT_THAT(Of({"2024-11-03 01:30 IST"}), HasSubstr("several zones share"));
  Step("1d");
  EXPECT_EQ(Of({"2024-03-10T04:59Z", "2024-03-11T03:59Z", "2024-03-11T04:00Z"}),
            "2024-03-09|2024-03-10|2024-03-11");
  Step("1h");
  options_.fold = Fold::kDay;
  EXPECT_EQ(Of({"2024-01-15T13:00Z", "2024-07-15T12:00Z", "2024-07-15 05:00 PDT"}),
            "08:00|08:00|08:00");
  EXPECT_EQ(Of("time (UTC)", {"2024-07-15 12:00"}), "08:00");
  EXPECT_EQ(Of("time (GMT+02:00)", {"2024-07-15 14:00"}), "08:00");
  Zone("Asia/Shanghai");
  EXPECT_EQ(Of({"2024-01-15 08:00 CST"}), "08:00");
  Zone("+05:30");
  EXPECT_EQ(Of({"2024-01-15T02:30Z"}), "08:00");
  for (const char* bad : {"Mars/Olympus", "/etc/localtime", "localtime", "../UTC", "+25", ""})
    EXPECT_FALSE(ParseTimeZone(bad)) << bad;
}

TEST_F(Times, WithoutAZoneDoubtsAreTold) {
  Step("1d");
  EXPECT_EQ(Of({"2024-03-09T00:30-05:00", "2024-03-11T00:30-04:00"}), "2024-03-09|2024-03-11");
  EXPECT_EQ(Warnings(), "");
  EXPECT_EQ(Of({"2024-03-09T00:30-05:00", "2024-03-11T00:30Z"}), "2024-03-09|2024-03-10");
  EXPECT_THAT(Warnings(), HasSubstr("go by the first, UTC-05:00"));
  Step("1h");
  EXPECT_EQ(Of({"2024-01-15T08:30", "2024-01-15T09:30-05:00"}),
            "2024-01-15 08:00|2024-01-15 09:00");
  EXPECT_THAT(Warnings(), HasSubstr("--time-zone names their zone: line 2"));
  options_.fold = Fold::kDay;
  Of({"1705307400"});
  EXPECT_THAT(Warnings(), HasSubstr("times in UTC are folded as they are"));
}

TEST_F(Times, ALimitWithAnOffsetIsAnInstant) {
  options_.conditions = {"time>=2024-01-15T15:00Z"};
  EXPECT_EQ(Of({"2024-01-15T09:59-05:00", "2024-01-15T10:00-05:00"}), "2024-01-15 10:00");
  EXPECT_THAT(Of({"2024-01-15 16:00"}), HasSubstr("name their zone with --time-zone"));
  Zone("Europe/Berlin");
  EXPECT_EQ(Of({"2024-01-15 15:59", "2024-01-15 16:00"}), "2024-01-15 16:00");
  options_.conditions = {"time<08:00"};
  EXPECT_EQ(Of({"2024-01-15T06:59Z", "2024-01-15T07:00Z"}), "2024-01-15 07:59");
}

}  // namespace
}  // namespace relocus::io
