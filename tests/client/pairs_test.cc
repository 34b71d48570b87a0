// Requests with sparse tables, from the command line to the files and back.
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "absl/strings/str_cat.h"
#include "client/io/plans/json.h"
#include "client/io/table/bad_input.h"
#include "google/protobuf/util/json_util.h"
#include "relocus/v1/instance.pb.h"
#include "tests/support/process.h"

namespace relocus::test {
namespace {

using testing::HasSubstr;
using Json = nlohmann::json;

// By the space the van would stand at 0. The pairs send it to 4 and then to 10.
constexpr char kTwoSteps[] = R"({"instance": {
  "space": {"vectors": {"dimension": 1, "coordinates": [0, 4, 10]}},
  "steps": [
    {"clients": [0], "sites": [0, 1, 2],
     "pairs": {"clients": [0, 0], "sites": [2, 1], "distances": [30, 1]}},
    {"clients": [0], "sites": [1, 2],
     "pairs": {"clients": [0, 0], "sites": [0, 1], "distances": [20, 2]}}],
  "dynamic_k_median": {"k": 1, "movement_weight": 1}}})";

// Without a space. Three clients in a row, each with a way to the sites on both sides.
Json InARow(const Json& problem) {
  Json request =
      Json::parse(R"({"instance": {"steps": [{"clients": [0, 1, 2], "sites": [3, 4, 5, 6],
    "pairs": {"clients": [0, 0, 1, 1, 2, 2], "sites": [0, 1, 1, 2, 2, 3],
              "distances": [1, 2, 3, 4, 5, 7]}}]}})");
  request["instance"].update(problem);
  return request;
}

TEST(SparseRequest, IsComparedWithNeverMovingWrittenAndReadAgain) {
  const Folder folder;
  const Exit run =
      RunRelocus({"solve", folder.Write("in.json", kTwoSteps), "--out", folder / "out"});
  ASSERT_EQ(run.code, 0) << run.err;
  EXPECT_THAT(run.out + run.err, HasSubstr("never moving, which costs 21"));
  const Exit again = RunRelocus({"evaluate", folder / "out", "--json"});
  ASSERT_EQ(again.code, 0) << again.err;
  EXPECT_EQ(Json::parse(again.out)["objective"], 1 + 6 + 2);
}

TEST(SparseRequest, IsSketchedAndAssignedAgainAmongItsOwnSites) {
  const Folder folder;
  const std::string request = folder.Write("in.json", InARow({{"min_load", {{"k", 2}}}}).dump());
  ASSERT_EQ(RunRelocus({"solve", request, "--out", folder / "out"}).code, 0);
  const std::string page = ReadFile(folder / "out/report.html");
  const size_t begin = page.find(",\"x\":") + 5;
  const Json x = Json::parse(page.substr(begin, page.find(']', begin) + 1 - begin));
  // The first and the last client share no site, yet the sketch has the second between them.
  EXPECT_GT((x[1].get<double>() - x[0].get<double>()) * (x[2].get<double>() - x[1].get<double>()),
            0);
  const Exit again = RunRelocus({"evaluate", folder / "out", "--json"});
  ASSERT_EQ(again.code, 0) << again.err;
  EXPECT_EQ(Json::parse(again.out)["objective"], 5);
}

std::string StepWith(const std::string& field, const std::string& entry) {
  std::string list;
  for (int i = 0; i < 300; ++i) list += absl::StrCat(i, i % 7 == 0 ? " ,\n " : ",");
  return absl::StrCat(R"({"steps": [{"label": "\"[[", "sites": [1]}, {"pairs": {")", field, "\": [",
                      list, entry, "]}}]}");
}

TEST(SparseFile, IsSentWholeToASolverThatIsNamed) {
  std::string rows = "client,site,km\n";
  for (int j = 0; j < 1100; ++j) absl::StrAppend(&rows, "c", j, ",s", j, ",", j, "\n");
  const Folder folder;
  const auto sent = [&](const std::string& solver) {
    RunRelocus({"k-median", folder.Write("in.csv", rows), "--k", "1", "--solver", solver,
                "--save-request", folder / "request.json"});
    return Json::parse(ReadFile(folder / "request.json"))["instance"]["steps"][0];
  };
  EXPECT_EQ(sent("auto")["pairs"]["distances"][7], 7);
  const Json whole = sent("a-plugin");
  EXPECT_FALSE(whole.contains("pairs"));
  EXPECT_EQ(whole["distances"][7 * 1100 + 7], 7);
  EXPECT_EQ(whole["distances"][7 * 1100 + 8], "Infinity");
}

TEST(LongLists, ReadAsProtobufReadsThem) {
  for (const auto& [field, entry] : std::vector<std::pair<std::string, std::string>>{
           {"distances", "0.1, -2.5e-3, 1E+15, 123456789.123456789, 1e-320"},
           {"distances", "\"Infinity\""},
           {"sites", "4294967295"},
           {"sites", "1e2, 3.0"}}) {
    v1::Instance quick;
    v1::Instance slow;
    io::ParseJson(StepWith(field, entry), "file", quick);
    ASSERT_TRUE(google::protobuf::util::JsonStringToMessage(StepWith(field, entry), &slow).ok());
    EXPECT_EQ(quick.SerializeAsString(), slow.SerializeAsString()) << entry;
  }
}

TEST(LongLists, AreAsStrictAsShortOnes) {
  const auto fault = [](const std::string& field, const std::string& entry) -> std::string {
    try {
      v1::Instance instance;
      io::ParseJson(StepWith(field, entry), "file", instance);
      return "";
    } catch (const io::BadInput& error) {
      return error.what();
    }
  };
  for (const char* bad : {"", "01", ".5", "5.", "5.e1", "+1", "1e", "1 2", "-", "1e999"})
    EXPECT_THAT(fault("distances", bad), HasSubstr("steps[1].pairs.distances[30")) << bad;
  for (const char* bad : {"-1", "4294967296", "1.5"})
    EXPECT_THAT(fault("sites", bad), HasSubstr("steps[1].pairs.sites[300]")) << bad;
}

TEST(SparseRequest, WithTooFewFacilitiesListsTheClientsAtFault) {
  const Folder folder;
  const std::string request =
      folder.Write("in.json", InARow({{"dynamic_k_median", {{"k", 1}}}}).dump());
  const Json why = Json::parse(RunRelocus({"solve", request, "--json"}).out)["infeasibility"];
  EXPECT_EQ(why["clients"], Json({0, 2}));
  EXPECT_EQ(why["client"], 0);
}

}  // namespace
}  // namespace relocus::test
