#include <algorithm>
#include <iostream>

#include "client/cli/connection.h"
#include "client/cli/solving.h"
#include "client/cli/summary.h"
#include "client/io/files.h"
#include "client/io/json.h"

namespace relocus::cli {
namespace {

// The file holds a Solution, or a whole SolveResponse.
v1::Solution ReadPlan(const std::string& file, io::Notes& notes) {
  const std::string text = io::ReadText(file, notes);
  const std::vector<std::string> keys = io::TopLevelKeys(text);
  v1::SolveResponse response;
  if (std::ranges::count(keys, "solution") + std::ranges::count(keys, "outcome") == 0) {
    io::ParseJson(text, io::FileName(file), *response.mutable_solution());
  } else {
    io::ParseJson(text, io::FileName(file), response);
  }
  if (!response.has_solution())
    throw io::BadInput(io::FileName(file), ": solution: this response holds no plan");
  return response.solution();
}

}  // namespace

ExitCode RunEvaluate(const CommonFlags& common, const std::string& request_file,
                     const std::string& plan_file) {
  io::Notes notes;
  v1::SolveRequest solved;
  io::ParseJson(io::ReadText(request_file, notes), io::FileName(request_file), solved);
  v1::EvaluateRequest request;
  request.mutable_instance()->Swap(solved.mutable_instance());
  *request.mutable_solution() = ReadPlan(plan_file, notes);
  PrintWarnings(notes);
  const Connection connection(common.server);
  const v1::EvaluateResponse response = connection.Take(connection.client().Evaluate(request));
  std::cout << (common.json ? io::ToJson(response) : Summary(request, response));
  return response.feasible() ? kSuccess : kNoPlan;
}

}  // namespace relocus::cli
