// Finds the nearest point of a street, in a bounding volume hierarchy. The R-tree of Boost 1.74
// does not compile with a current Clang.
#pragma once

#include <array>
#include <span>
#include <vector>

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

  Joint Nearest(Spot spot) const;

 private:
  // Kilometres from the centre of the earth, where neither the poles nor the date line matter.
  using Vector = std::array<double, 3>;
  struct Box {
    Vector low;
    Vector high;
  };
  struct Best {
    uint32_t segment = 0;
    double squared = HUGE_VAL;
  };

  // Box b holds some of `segments_`, and boxes 2b and 2b + 1 their halves.
  void Build(size_t box, std::span<uint32_t> segments);
  void Search(size_t box, std::span<const uint32_t> segments, const Vector& at, Best& best) const;

  const Streets& streets_;
  std::vector<Vector> nodes_;
  std::vector<uint32_t> segments_;
  std::vector<Box> boxes_;
};

}  // namespace relocus::io
