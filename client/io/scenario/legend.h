// How the user knows the parts of an instance: by name, and by position.
#pragma once

#include <string>
#include <vector>

#include "client/io/geometry/surface.h"
#include "relocus/v1/instance.pb.h"

namespace relocus::io {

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

  // What a valid instance says of itself.
  static Legend Of(const v1::Instance& instance);

  Position PositionOf(uint32_t point) const {
    return point < positions.size() ? positions[point] : Position::Unknown();
  }
  std::string PointName(uint32_t point) const;
  std::string SiteName(int site, uint32_t point) const {
    return site < sites.size() ? sites[site] : PointName(point);
  }
  // Of the first site of the first step that is there, or else of the point.
  std::string SiteNameAt(const v1::Instance& instance, uint32_t point) const;
  std::string FacilityName(int facility) const;
};

}  // namespace relocus::io
