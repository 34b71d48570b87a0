// How the user knows the parts of an instance: by name, and by position.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "client/io/geometry/surface.h"
#include "client/io/table/time_options.h"
#include "relocus/v1/instance.pb.h"
#include "relocus/v1/solution.pb.h"

namespace relocus::io {

class Roads;

struct Legend {
  Surface surface;
  // By point, as far as they are known.
  std::vector<Position> positions;
  std::vector<std::string> points;
  // By position in a step, or empty. Members are the clients too.
  std::vector<std::string> sites;
  std::vector<std::string> facilities;
  bool members = false;
  // To follow "Sizes and limits are", where the sizes are not those of the rows.
  std::string unit;
  // Of distances along streets: "minutes" or "km". Otherwise empty.
  std::string measure;
  std::shared_ptr<const Roads> roads;  // Null also where a plan is read from its folder.
  // By the points at its ends: the course of a move, if it is not straight.
  std::map<std::pair<uint32_t, uint32_t>, std::vector<Position>> routes;
  std::vector<Time> starts;  // By step, where its label is a date.

  // What a valid instance says of itself.
  static Legend Of(const v1::Instance& instance);

  void SetRoads(std::shared_ptr<const Roads> streets);
  // Finds those of the plan's moves.
  void AddRoutes(const v1::Instance& instance, const v1::Solution& plan);
  // Whether the instance's distances follow from these positions, in a line or along streets.
  bool GoesByPosition(const v1::Instance& instance) const;
  // Whom the streets must be credited to, as a sentence; or nothing.
  std::string Credit() const;

  Position PositionOf(uint32_t point) const {
    return point < positions.size() ? positions[point] : Position::Unknown();
  }
  // "41.21310, -98.60640", or nothing unless it is known and has two coordinates.
  std::string PositionText(uint32_t point) const;
  std::string PointName(uint32_t point) const;
  std::string SiteName(int site, uint32_t point) const {
    return site < sites.size() ? sites[site] : PointName(point);
  }
  // Of the first site of the first step that is there, or else of the point.
  std::string SiteNameAt(const v1::Instance& instance, uint32_t point) const;
  std::string FacilityName(int facility) const;
};

// "no way to" those, or "no way from" them where facilities travel.
inline std::string NoWay(const v1::Instance& instance, const std::string& sites) {
  return (instance.space().facilities_travel() ? "no way from " : "no way to ") + sites;
}

// "km", "minutes", or nothing if it is not known. `measure` is that of a legend.
std::string UnitOfDistances(const v1::Instance& instance, const std::string& measure);

}  // namespace relocus::io
