// Reads a text as the main file, and shows what came of it.
#pragma once

#include <gmock/gmock.h>

#include <functional>
#include <string>

#include "absl/strings/str_join.h"
#include "client/io/geometry/ruler.h"
#include "client/io/plans/json.h"
#include "client/io/scenario/scenario_in.h"
#include "tests/support/process.h"

namespace relocus::io {

class ReadingTest : public testing::Test {
 protected:
  Scenario Read(const std::string& text) {
    options_.file = folder_.Write("main", text);
    notes_ = {};
    return ReadScenario(options_, 0, notes_);
  }

  // What `show` makes of the scenario, or else the error.
  std::string Shown(const std::string& text,
                    const std::function<std::string(const Scenario&)>& show) {
    try {
      return show(Read(text));
    } catch (const BadInput& error) {
      return error.what();
    }
  }

  std::string Reading(const std::string& text) {
    return Shown(text, [](const Scenario& read) {
      return ToJson(read.instance) + absl::StrJoin(read.legend.sites, ",");
    });
  }

  // The sites, and then each client of the first step with its distances.
  std::string Distances(const std::string& text) {
    return Shown(text, [](const Scenario& read) {
      const Ruler ruler(read.instance);
      std::string shown = absl::StrJoin(read.legend.sites, " ");
      for (int j = 0; j < read.instance.steps(0).clients_size(); ++j) {
        absl::StrAppend(&shown, "; ", read.legend.PointName(read.instance.steps(0).clients(j)),
                        ":");
        for (int site = 0; site < ruler.sites(0).size(); ++site)
          absl::StrAppend(&shown, " ", ruler.Distance(0, j, site));
      }
      return shown;
    });
  }

  // The position of each row: "north,east north,east".
  std::string Positions(const std::string& text) {
    return Shown(text, [](const Scenario& read) {
      return absl::StrJoin(read.events.positions, " ", [](std::string* out, const Position& at) {
        absl::StrAppend(out, at.north, ",", at.east);
      });
    });
  }

  // The label of each row's step.
  std::string Steps(const std::string& text) {
    return Shown(text, [](const Scenario& read) {
      return absl::StrJoin(read.step_of, "|", [&](std::string* out, int step) {
        *out += read.instance.steps(step).label();
      });
    });
  }

  std::string Warnings() const { return absl::StrJoin(notes_.warnings, "\n"); }
  std::string Facts() const { return absl::StrJoin(notes_.facts, "\n"); }

  test::Folder folder_;
  ScenarioOptions options_;
  Notes notes_;
};

}  // namespace relocus::io
