// From flags and columns to the limits and sizes of an instance.
#include <set>

#include "client/io/geometry/limits.h"
#include "client/io/scenario/sizes.h"
#include "tests/client/reading.h"

namespace relocus::io {
namespace {

using testing::DoubleEq;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr char kRows[] = "id,x,y,w,kg\na,0,0,1,5\nb,0,0,2,10\nc,0,0,1,7\nd,9,0,4,4\n";

LimitChoice Amount(double amount) { return {LimitChoice::kAmount, amount}; }

class LimitsIn : public ReadingTest {
 protected:
  LimitsIn() { options_.limits.taken = options_.required_sites = true; }

  LimitOptions& flags() { return options_.limits; }

  // "capacities / minimums", or else the error.
  std::string Limits(const std::string& sites, const std::string& rows = kRows) {
    options_.sites_file = sites.empty() ? "" : folder_.Write("sites", sites);
    return Shown(rows, [](const Scenario& read) -> std::string {
      if (!read.limits) return "none";
      return absl::StrJoin(read.limits->most(), " ") + " / " +
             absl::StrJoin(read.limits->least(), " ");
    });
  }

  // With a k-median problem.
  v1::Instance Balanced(const std::string& rows, int k, double fraction,
                        std::vector<uint32_t> on_duty = {}) {
    flags().balance = fraction;
    Scenario read = Read(rows);
    v1::DynamicKMedian& problem = *read.instance.mutable_dynamic_k_median();
    problem.set_k(k);
    problem.mutable_on_duty()->Add(on_duty.begin(), on_duty.end());
    problem.mutable_existing_points()->Add(read.existing_points.begin(),
                                           read.existing_points.end());
    *problem.mutable_capacities() = read.limits.value_or(v1::Capacities());
    Balance(fraction, read.instance);
    return read.instance;
  }
};

TEST_F(LimitsIn, CellsCountBeforeFlagsAndBlanksAreNamed) {
  const std::string sites =
      "name,x,y,Capacity (t),min_size\nA,0,0,5,\nB,1,0,,2\nC,2,0,unlimited,0\n";
  EXPECT_EQ(Limits(sites), "5 inf inf / 0 2 0");
  EXPECT_THAT(Facts(), HasSubstr("\"Capacity (t)\" is the capacity of each site; --capacity none"));
  EXPECT_THAT(
      Warnings(),
      HasSubstr("1 site has no capacity, and so no limit unless --capacity gives one: \"B\""));
  flags().capacity = Amount(7);
  flags().min_size = Amount(6);
  EXPECT_EQ(Limits(sites), "5 7 inf / 6 2 0");
  EXPECT_THAT(Warnings(), HasSubstr("where the minimum is above the capacity: \"A\""));
  EXPECT_THAT(Limits("x,y,capacity\n0,0,5\n"), HasSubstr("gives every site its own"));
  flags().capacity = flags().min_size = {LimitChoice::kNone};
  EXPECT_EQ(Limits(sites), "none");
}

TEST_F(LimitsIn, DoubtfulColumnsCountOnlyWhenAskedFor) {
  const std::string sites = "x,y,Parking capacity\n0,0,5\n1,0,6\n";
  EXPECT_EQ(Limits(sites), "none");
  EXPECT_THAT(Warnings(), HasSubstr("\"Parking capacity\" is not used; --capacity file"));
  EXPECT_EQ(Limits("x,y,capacity\n0,0,\n"), "none");
  EXPECT_EQ(Limits("x,y,Min capacity,Max capacity\n0,0,1,2\n", "x,y,size\n0,0,3\n"), "2 / 1");
  EXPECT_THAT(Warnings(), HasSubstr("\"size\" is not used"));
  EXPECT_THAT(Limits("x,y,capacity\n0,0,4\n1,1,large\n"),
              testing::ContainsRegex("line 3, column \"capacity\".*; --capacity none leaves"));
  flags().capacity = {LimitChoice::kFile};
  EXPECT_EQ(Limits(sites), "5 6 / ");
  EXPECT_THAT(Limits("x,y\n0,0\n"), HasSubstr("--capacity file: no file gives"));
}

TEST_F(LimitsIn, FacilitiesAtOnePlaceKeepTheirOwnLimits) {
  options_.existing_file =
      folder_.Write("existing", "name,x,y,capacity\nB,0,0,\nD,7,7,3\nE,7,7,4\n");
  EXPECT_EQ(Limits("name,x,y,capacity,required\nA,0,0,5,0\nB,0,0,6,0\nC,0,0,8,1\n"),
            "5 6 8 3 4 / ");
  const Scenario read = Read(kRows);
  EXPECT_THAT(read.existing_sites, ElementsAre(2, 1, 3, 4));
  const PointNumbers& sites = read.instance.steps(0).sites();
  EXPECT_EQ(std::set(sites.begin(), sites.end()).size(), 5);
  EXPECT_THAT(read.existing_points, ElementsAre(sites[2], sites[1], sites[3], sites[4]));
  EXPECT_EQ(Ruler(read.instance).Distance(0, 3, 2), 9);
}

TEST_F(LimitsIn, WholeRowsStayApartAndSplitOnesMergeIfAlike) {
  options_.columns.weight = "w";
  flags().capacity = Amount(20);
  EXPECT_THAT(Read(kRows).instance.steps(0).demands(), ElementsAre(1, 2, 1, 4));
  EXPECT_THAT(Read(kRows).instance.steps(0).sizes(), IsEmpty());
  flags().split_demand = true;
  EXPECT_THAT(Read(kRows).instance.steps(0).demands(), ElementsAre(4, 4));
  flags().size_column = "kg";
  EXPECT_THAT(Read(kRows).instance.steps(0).demands(), ElementsAre(3, 1, 4));
  EXPECT_THAT(Read(kRows).instance.steps(0).sizes(), ElementsAre(15, 7, 4));
  EXPECT_THAT(Limits("", "x,y,w,kg\n0,0,1,1\n1,1,0,1\n"),
              testing::ContainsRegex("line 3, .*--where \"w>0\""));
  EXPECT_THAT(Limits("", "x,y,w,kg\n0,0,1,-1\n"), HasSubstr("line 2, column \"kg\""));
  flags().capacity = {};
  EXPECT_THAT(Limits(""), HasSubstr("--split-demand: is of no use without a limit"));
}

TEST_F(LimitsIn, OrLibraryGivesItsCapacitiesOnlyWhenAsked) {
  const std::string file = "2 2\n30 7.\n40 0.\n12\n1 2\n25\n3 4\n";
  const std::string worded = "2 2\ncapacity 7.\ncapacity 0.\n12\n1 2\n25\n3 4\n";
  EXPECT_EQ(Limits("", file), "none");
  EXPECT_THAT(Read(file).instance.steps(0).sizes(), IsEmpty());
  flags().capacity = {LimitChoice::kFile};
  EXPECT_EQ(Limits("", file), "30 40 / ");
  EXPECT_THAT(Read(file).instance.steps(0).sizes(), ElementsAre(12, 25));
  EXPECT_THAT(Read(file).instance.steps(0).demands(), ElementsAre(1, 1));
  EXPECT_THAT(Limits("", worded), HasSubstr("has words or only zeros"));
  EXPECT_THAT(Limits("", "1 1\n0 7.\n12\n1\n"), HasSubstr("has words or only zeros"));
  flags().capacity = Amount(26);
  EXPECT_EQ(Limits("", file), "26 / ");
  EXPECT_EQ(Limits("", worded), "26 / ");
}

TEST_F(LimitsIn, AFoldedSizeIsAMeanOverTheWeeksThatHaveItsDay) {
  flags().capacity = Amount(1);
  options_.fold = Fold::kWeek;
  options_.step = ParseStepLength("1d");
  // From a Tuesday to the Wednesday of the third week.
  Scenario read = Read(
      "time,x,y\n2024-03-05 09:00,0,0\n2024-03-11 09:00,0,0\n2024-03-15 09:00,0,0\n2024-03-20 "
      "09:00,0,0\n");
  AverageOverPeriods(read);
  EXPECT_THAT(read.instance.steps(0).sizes(), ElementsAre(0.5));
  EXPECT_THAT(read.instance.steps(1).sizes(), ElementsAre(DoubleEq(1.0 / 3)));
  EXPECT_THAT(read.instance.steps(2).sizes(), ElementsAre(DoubleEq(1.0 / 3)));
  EXPECT_THAT(read.instance.steps(4).sizes(), ElementsAre(0.5));
  EXPECT_EQ(read.legend.unit, "per step of one week, as a mean over 2 or 3 weeks");
}

TEST_F(LimitsIn, BalanceCountsWhoWorksAndLeavesRoomForWholeRows) {
  const auto room = [](const v1::Instance& instance) {
    const Room found = RoomAt(*LimitsOf(instance), 0);
    return std::vector{found.least, found.most};
  };
  EXPECT_THAT(room(Balanced(kRows, 3, 0)), ElementsAre(1, 2));
  options_.columns.weight = "w";
  EXPECT_THAT(room(Balanced(kRows, 2, 0.25)), ElementsAre(3, 5));
  options_.existing_file = folder_.Write("existing", "x,y\n5,5\n");
  EXPECT_THAT(room(Balanced(kRows, 3, 0.25)), ElementsAre(1.5, 2.5));

  options_.columns.weight = "";
  options_.step = ParseStepLength("1");
  const std::string steps = "t,x,y\n1,0,0\n1,1,0\n2,0,0\n2,1,0\n2,2,0\n2,3,0\n2,4,0\n2,5,0\n";
  const v1::Instance shifts = Balanced(steps, 2, 0.25, {1, 2});
  EXPECT_THAT(room(shifts), ElementsAre(75, 125));
  EXPECT_THAT(shifts.steps(0).sizes(), testing::Each(DoubleEq(100)));
  EXPECT_THAT(shifts.steps(1).sizes(), testing::Each(DoubleEq(50)));
  EXPECT_THAT([&] { Balanced(steps, 2, 0.25); },
              testing::ThrowsMessage<BadInput>(
                  HasSubstr("has 2 rows, which 3 facilities cannot share within 25%")));
  EXPECT_THAT([&] { Balanced("t,x,y\n1,0,0\n1,1,0\n3,0,0\n3,1,0\n", 1, 0.25); },
              testing::ThrowsMessage<BadInput>(HasSubstr("has nothing to share")));
}

}  // namespace
}  // namespace relocus::io
