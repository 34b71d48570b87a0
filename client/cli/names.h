// How the user calls the parts of an instance, in printable text.
#pragma once

#include <functional>
#include <string>

#include "relocus/v1/instance.pb.h"

namespace relocus::io {
struct Scenario;
}

namespace relocus::cli {

// A client or a site is given by a step and a position in it.
struct Names {
  std::function<std::string(int step, int client)> client;
  std::function<std::string(int step, int site)> site;
  std::function<std::string(int facility)> facility;
  std::function<std::string(uint32_t point)> point;  // That of a site.
  std::string unit;                                  // These two are as in a Legend.
  std::string measure;
  std::string distance_unit;                            // Empty if it is not known.
  std::function<std::string(uint32_t point)> position;  // May be null, or give nothing.
};

// That of distances: "km", "minutes", what --unit has `given`, or nothing. `measure` is as in a
// Legend. Throws BadInput if they contradict each other.
std::string DistanceUnit(const v1::Instance& instance, const std::string& measure,
                         const std::string& given = "");

// By its rows and ids. The scenario must outlive them.
Names NamesOf(const io::Scenario& scenario, const std::string& given_unit = "");
// Clients and sites only, as the instance's space calls their points. It must outlive them.
Names PointNames(const v1::Instance& instance);
// Those, unless there are others.
Names OrPointNames(const Names& given, const v1::Instance& instance);

// The sites that a bound holds for, to follow "among": "the 40 candidate sites".
std::string CandidateSites(const v1::Instance& instance);

// "Sizes and limits are ...", as a line; or nothing if they are those of the rows.
std::string UnitLine(const Names& names);

// "Distances are ...", as a line; or nothing if their unit is not known.
std::string DistanceLine(const v1::Instance& instance, const std::string& measure);

std::string StepName(const v1::Instance& instance, int step);
// " in step 08:00", or nothing if there is but one.
std::string InStep(const v1::Instance& instance, int step);

}  // namespace relocus::cli
