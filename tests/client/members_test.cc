// Tracks and contact lists, from the file to the groups that are written.
#include "client/io/tracks/members.h"

#include <gmock/gmock.h>

#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "client/io/plans/json.h"
#include "client/io/read/source_in.h"
#include "client/io/tracks/group_costs.h"
#include "tests/support/process.h"

namespace relocus::io {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

constexpr char kTracks[] =
    "id,time,x,y\n"
    "ann,10,0,1\nbob,10,100,2\n"
    "ann,20,1,1\nann,25,3,3\n"
    "ann,50,4,1\nbob,50,108,2\ncy,50,7,7\n";

class MembersFile : public testing::Test {
 protected:
  Members Read(const std::string& text) {
    options_.file = folder_.Write("members.csv", text);
    notes_ = {};
    return MakeMembers(ReadSource(options_, notes_), options_, notes_);
  }

  // The instance and the names, or else the error.
  std::string Reading(const std::string& text) {
    try {
      const Members members = Read(text);
      return ToJson(members.instance) + absl::StrJoin(members.names, ",");
    } catch (const BadInput& error) {
      return error.what();
    }
  }

  test::Folder folder_;
  ScenarioOptions options_{.step = StepLength{absl::Seconds(10)}};
  Notes notes_;
};

TEST_F(MembersFile, AMemberIsAtTheMeanOfItsRowsAndAbsentWithoutAny) {
  const Members members = Read(kTracks);
  ASSERT_EQ(members.instance.steps_size(), 3);
  EXPECT_EQ(members.instance.steps(2).label(), "50");
  EXPECT_THAT(members.Present(0), ElementsAre(0, 1));
  EXPECT_THAT(members.Present(1), ElementsAre(0));
  EXPECT_THAT(members.instance.steps(1).absent_sites(), ElementsAre(1, 2));
  EXPECT_EQ(members.PositionAt(1, 0).east, 2);
  EXPECT_EQ(members.PositionAt(1, 0).north, 2);
}

TEST_F(MembersFile, BridgesGapsUpToTheLongestAllowed) {
  options_.max_gap = absl::Seconds(29);
  EXPECT_THAT(Read(kTracks).Present(1), ElementsAre(0));
  options_.max_gap = absl::Seconds(30);
  const Members members = Read(kTracks);
  EXPECT_THAT(members.Present(1), ElementsAre(0, 1));
  EXPECT_EQ(members.PositionAt(1, 1).east, 102);
}

TEST_F(MembersFile, AveragesAcrossTheDateLine) {
  EXPECT_NEAR(Read("id,time,lat,lon\na,1,0,179\na,2,0,-177\n").PositionAt(0, 0).east, -179, 1e-9);
}

TEST_F(MembersFile, EveryLayoutOfTracksGivesTheSameInstance) {
  const std::string clean = Reading(kTracks);
  const std::string body = std::string(kTracks).substr(12);
  EXPECT_EQ(Reading(body), clean);
  EXPECT_EQ(Reading(absl::StrReplaceAll(kTracks, {{",", " \t "}, {"\n", " \r\n  "}})), clean);
  EXPECT_EQ(Reading("Track_ID,Frame,pos_x,pos_y\n" + body), clean);
  const std::string numbered =
      Reading(absl::StrReplaceAll(kTracks, {{"ann", "1"}, {"bob", "2"}, {"cy", "3"}}));
  EXPECT_EQ(Reading(absl::StrReplaceAll(body, {{"ann", "1"}, {"bob", "2"}, {"cy", "3"}})),
            numbered);
  EXPECT_EQ(Reading(" 1e1 1 0 0 1\n1e1 2 100 0 2\n20 1 1 0 1\n25 1 3 0 3\n50 1 4 0 1\n50 2 108 0 "
                    "2\n50 3 7 0 7"),
            numbered);
}

TEST_F(MembersFile, ContactsBecomeShortestPathsOfAtMostOne) {
  const std::string rows = "1,a,b\n1,a,b\n3,b,a\n4,a,b\n5,b,c\n6,b,c\n7,c,d\n12,d,e\n";
  const Members members = Read("time,a,b\n" + rows);
  EXPECT_EQ(members.Distance(0, 0, 1), 0.25);
  EXPECT_EQ(members.Distance(0, 2, 0), 0.75);
  EXPECT_EQ(members.Distance(0, 0, 3), 1);
  EXPECT_EQ(members.Distance(0, 3, 3), 0);
  EXPECT_THAT(members.Present(1), ElementsAre(3, 4));
  // The first row has one number only, like a header, and the second repeats it.
  EXPECT_EQ(Reading(rows), Reading("time,a,b\n" + rows));
  options_.pair_columns = {"who", "whom"};
  EXPECT_EQ(Reading("when,who,whom\n" + rows), ToJson(members.instance) + "a,b,c,d,e");
}

TEST_F(MembersFile, ChoosesAStepAtWhichMembersAreSeenThroughout) {
  options_.step.reset();
  std::string text = "id,time,x,y\n";
  for (int hour = 10; hour < 20; ++hour) {
    for (int member = 0; member < 3; ++member)
      absl::StrAppend(&text, "m", member, ",2024-03-04 ", hour, ":", 10 + 20 * member, ",", member,
                      ",0\n");
  }
  const Members members = Read(text);
  ASSERT_EQ(members.instance.steps_size(), 10);
  EXPECT_EQ(members.instance.steps(1).label(), "2024-03-04 11:00");
  EXPECT_EQ(FacilityLocationCosts(members.instance).opening, 1);
  EXPECT_EQ(SumOfRadiiCosts(members.instance).opening, 1);
}

TEST_F(MembersFile, NamesWhatIsWrongAndWhatIsLeftOut) {
  EXPECT_THAT(Reading("time,x,y\n1,2,3\n"), HasSubstr("found no id column"));
  EXPECT_THAT(Reading("id,time,x,y\n,1,2,3\n"),
              HasSubstr("line 2, column \"id\": \"\" names no member"));
  EXPECT_THAT(Reading("id,time,x,y\na,1,2,3\na,noon,2,3\n"), HasSubstr("line 3, column \"time\""));
  EXPECT_THAT(Reading("time,who,whom\n1,2,3\n"), HasSubstr("--pair-columns"));
  EXPECT_THAT(Reading("1,2\n"), HasSubstr("is neither tracks"));
  Read("time,a,b\n1,x,y\n,x,y\n2,x,\n");
  EXPECT_THAT(notes_.warnings, ElementsAre(HasSubstr("lines 3, 4")));
  Read("time;a;b\n980;x;y\n31,225;x;y\n");
  EXPECT_THAT(notes_.warnings, ElementsAre(HasSubstr("read \"31,225\" as 31.225, but")));
}

TEST_F(MembersFile, OneColumnIsRefusedWhicheverColumnsAreChosen) {
  for (const PlaceColumns& columns :
       {PlaceColumns{}, PlaceColumns{.features = {"1"}}, PlaceColumns{.x = "1", .y = "2"},
        PlaceColumns{.latitude = "1", .longitude = "2", .id = "1"}}) {
    options_.columns = columns;
    EXPECT_THAT(Reading("20\n1\n3\n"), HasSubstr("is neither tracks"));
  }
}

TEST(GroupCommands, WriteWhoIsInWhichGroupAndEachChange) {
  const test::Folder folder;
  const std::string tracks =
      "id,time,x,y\n=a,1,0,0\nb,1,1,0\nc,1,-1,0\nd,1,50,0\n=a,2,0,0\nc,2,-1,0\nb,2,51,0\nd,2,50,"
      "0\ne,2,49,0\n=a,3,0,0\n";
  for (const char* command : {"facility-location", "sum-of-radii"}) {
    const test::Exit run = test::Process("relocus",
                                         {command, "-", "--opening-cost", "5", "--switching-cost",
                                          "1", "--out", folder / "out"},
                                         tracks)
                               .Wait();
    ASSERT_EQ(run.code, 0) << run.err;

    EXPECT_THAT(run.out, HasSubstr("1 switch in all"));
    EXPECT_THAT(test::ReadFile(folder / "out/groups.csv"),
                testing::StartsWith("step,time,member,group,size,distance,x,y\n1,1,\"'=a\",\"'=a\","
                                    "3,0,0,0\n1,1,b,\"'=a\",3,1,1,0\n"));
    EXPECT_THAT(test::ReadFile(folder / "out/changes.csv"),
                testing::StartsWith("step,time,member,change,from,to\n2,2,b,switch,\"'=a\",d\n2,2,"
                                    "e,arrive,,d\n3,3,b,leave,d,\n"));
  }
}

TEST(GroupCommands, FindTheThreeHerdsWithTheCostsThatTheyChooseAndPrint) {
  const test::Exit run =
      test::Process("relocus", {"facility-location", test::SourcePath("examples/herds.csv")})
          .Wait();
  EXPECT_THAT(run.out,
              HasSubstr("Chosen from the data: --opening-cost 1.2 --switching-cost 0.48\n"));
  EXPECT_THAT(run.out, testing::ContainsRegex("2024-03-04 04:00 +18 +3 +6 "));
}

}  // namespace
}  // namespace relocus::io
