// The headings under which flags are listed. A flag that names none is part of the problem.
#pragma once

#include <array>

namespace relocus::cli::help {

inline constexpr char kRequired[] = "Required";
inline constexpr char kProblem[] = "The problem";
inline constexpr char kTime[] = "Time";
inline constexpr char kSites[] = "Sites and distances";
inline constexpr char kStreets[] = "Along the streets";
inline constexpr char kOutput[] = "Output and report";
inline constexpr char kSearch[] = "The search";
inline constexpr char kReading[] = "Reading the file";
inline constexpr char kConnection[] = "Using a server";

struct FlagGroup {
  const char* name;
  const char* note = nullptr;
};

// In the order in which they are shown.
inline constexpr std::array<FlagGroup, 9> kFlagGroups = {
    {{kRequired},
     {kProblem},
     {kTime},
     {kSites},
     {kStreets},
     {kOutput},
     {kSearch},
     {kReading, "a COLUMN is a name, or a number from 1"},
     {kConnection, "RELOCUS_CLIENT_TLS_CA sets --tls-ca, and so on"}}};

}  // namespace relocus::cli::help
