// What is written of a plan: the folder of --out, and the one for the Python package.
#pragma once

#include <functional>
#include <optional>

#include "client/cli/solving.h"
#include "client/report/backdrop.h"

namespace relocus::cli {

struct OutputTable {
  std::string name;  // Without ".csv".
  std::function<void(const v1::SolveResponse&, const io::Ruler&, io::Sheet&)> fill;
  enum Readers { kAll, kFolder, kPython } readers = kAll;
};

// A request, as the user knows it.
struct Task {
  std::string file;
  const v1::SolveRequest& request;
  const io::Notes& notes;
  // Asked for once the server has found the instance valid.
  std::function<io::Legend()> legend;
  Names names;
  std::vector<OutputTable> tables;  // Beside those that every plan gets.
  bool of_frame = false;            // Whether they have a row for each of a data frame's.
  std::string off_streets;          // As in a Scenario.
  // The flags by which a later file is to be read.
  std::optional<std::vector<std::string>> reading;
  Method method;
};

// A plan that has been found and measured.
struct Found {
  const v1::SolveRequest& request;
  const v1::SolveResponse& response;
  const io::Comparison& comparison;
};

// Writes to those of the two folders that are asked for. Returns a line for the summary, or
// nothing.
std::string WritePlan(const CommonFlags& common, const std::string& out, const Task& task,
                      const Found& found, const report::Backdrop& backdrop, report::Story story);

}  // namespace relocus::cli
