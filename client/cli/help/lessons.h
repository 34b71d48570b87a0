// What the help teaches beyond the flags: each command's question, and its examples.
#pragma once

#include <array>
#include <string>
#include <vector>

namespace relocus::cli::help {

struct Example {
  std::string question;
  // For a shell. No quoted word holds a space, so that a line may be broken at any.
  std::vector<std::string> lines;
};

struct Lesson {
  std::string command;
  std::string topic;
  std::string question;
  std::array<Example, 2> examples;
};

// In the order in which they are shown, with those of a topic together.
std::vector<Lesson> Lessons();

inline constexpr char kWhereExamplesAre[] =
    "The folder examples/ comes with the source, and is installed in /usr/share/doc/relocus, or "
    "under your own prefix.";

// From 0 up.
inline constexpr std::array kExitCodes = {"success", "other failure", "bad input", "no plan",
                                          "unreachable server"};

}  // namespace relocus::cli::help
