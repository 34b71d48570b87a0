// Finds the nearest point of a street.
#pragma once

#include <memory>

#include "client/io/roads/streets.h"

namespace relocus::io {

// Where a position meets the streets.
struct Joint {
  uint32_t segment = 0;
  double share = 0;  // Of the way along it. Within a metre of an end it is 0 or 1.
  Spot foot;
  double snap = 0;  // Great-circle kilometres between the two.
};

class StreetIndex {
 public:
  // Over the joinable segments, or all if none is. The streets have spots, and must outlive this.
  explicit StreetIndex(const Streets& streets);
  ~StreetIndex();

  Joint Nearest(Spot spot) const;

 private:
  struct Tree;

  const Streets& streets_;
  std::unique_ptr<const Tree> tree_;
};

}  // namespace relocus::io
