// The subcommands. Each returns its exit code, or throws io::BadInput or Failure.
#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "client/io/read/scenario_options.h"

namespace relocus::cli {

enum ExitCode { kSuccess = 0, kOtherFailure = 1, kBadInput = 2, kNoPlan = 3, kUnreachable = 4 };

struct Failure : std::runtime_error {
  Failure(ExitCode exit_code, const std::string& message)
      : std::runtime_error(message), code(exit_code) {}

  ExitCode code;
};

inline ExitCode CodeOf(const std::exception& error) {
  if (const auto* failure = dynamic_cast<const Failure*>(&error)) return failure->code;
  return dynamic_cast<const io::BadInput*>(&error) != nullptr ? kBadInput : kOtherFailure;
}

struct CommonFlags {
  bool json = false;
  std::string python;  // The folder for the answer, if the Python package runs this program.
  std::vector<std::string> servers;  // None: in this process.
  bool tls = false;
  std::string tls_ca;
  std::string tls_cert;
  std::string tls_key;
  std::string tls_name;
  std::string token_file;
  bool allow_cleartext_token = false;
  absl::Duration retry_for = absl::Seconds(3);
};

// What is set here overrides the request.
struct SolveFlags {
  std::optional<absl::Duration> time_limit;
  std::optional<double> gap;
  std::optional<double> absolute_gap;
  std::optional<std::string> solver;
  std::optional<uint64_t> seed;
  std::optional<uint32_t> threads;
  std::optional<uint32_t> swap_size;
  std::optional<double> epsilon;
  std::string save_request;
  bool quiet = false;
  int jobs = 0;
};

// Of the rows of each step: a count, or a share of them.
struct Outliers {
  uint32_t count = 0;
  double share = 0;
};

// For the commands that plan from a CSV file.
struct PlanFlags {
  io::ScenarioOptions scenario;
  std::string out;
  std::optional<double> within;
  std::vector<std::string> backdrops;
  std::vector<int> ks;  // Rising. More than one make a sweep.
  std::vector<std::string>
      reading;  // The flags that say how the files are read, as they were given.
  std::optional<double> movement_weight = 1;  // Nothing: by cross-validation.
  bool cyclic = false;
  std::optional<std::string> on_duty;
  std::optional<double> unserved_cost;
  std::string from_plan;
  // Rank weights: either these, or the `worst` units of demand and perhaps their weight.
  std::vector<double> rank_weights;
  int worst = 0;
  std::optional<double> worst_weight;
  std::optional<double> opening_cost;
  std::optional<double> switching_cost;
  bool open_once = false;
  std::optional<double> max_move;
  Outliers outliers;
  uint32_t min_size = 0;
  bool split_demand = false;
  std::optional<double> radius;
  std::vector<double> busy;
  std::optional<double> share;
};

// The files that hold a plan.
struct PlanPaths {
  std::string request;      // It may be a folder,
  std::string plan;         // and then this may be empty, for its own.
  std::string assignments;  // Empty: the clients of a schedule are assigned to it.
};

struct ReplayFlags {
  std::string file;  // Empty: the plan is priced on its own request.
  std::optional<double> within;
  std::string compare;
  std::string out;
  std::vector<std::string> reading;  // As in PlanFlags.
};

ExitCode RunSolve(const CommonFlags& common, const SolveFlags& flags, const std::string& file,
                  const PlanFlags& plan);
ExitCode RunBatch(const CommonFlags& common, const SolveFlags& flags,
                  const std::vector<std::string>& files, const std::string& out);
ExitCode RunEvaluate(const CommonFlags& common, const PlanPaths& paths, const ReplayFlags& replay);
ExitCode RunSolvers(const CommonFlags& common);
ExitCode RunHealth(const CommonFlags& common);
ExitCode RunKMedian(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan);
ExitCode RunMobile(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan);
ExitCode RunFacilityLocation(const CommonFlags& common, const SolveFlags& flags,
                             const PlanFlags& plan);
ExitCode RunSumOfRadii(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan);
ExitCode RunKSupplier(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan);
ExitCode RunLbSupplier(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan);
ExitCode RunLbRadii(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan);
ExitCode RunCoverage(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan);
ExitCode RunFewestSites(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan);
ExitCode RunMinLoad(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan);

}  // namespace relocus::cli
