#include "proto/decode_space.h"

namespace relocus::wire {
namespace {

Vectors DecodeVectors(const v1::Vectors& in) {
  Vectors vectors{in.dimension(), List(in.coordinates())};
  if (in.norm() == v1::NORM_MANHATTAN) vectors.norm = Norm::kManhattan;
  if (in.norm() == v1::NORM_CHEBYSHEV) vectors.norm = Norm::kChebyshev;
  if (in.rounding() == v1::ROUNDING_NEAREST) vectors.rounding = Rounding::kNearest;
  if (in.rounding() == v1::ROUNDING_DOWN) vectors.rounding = Rounding::kDown;
  return vectors;
}

}  // namespace

Space DecodeSpace(const v1::Space& in) {
  Space space{.names = List(in.names())};
  switch (in.kind_case()) {
    case v1::Space::kVectors:
      space.kind = DecodeVectors(in.vectors());
      break;
    case v1::Space::kGeographic:
      space.kind =
          Geographic{List(in.geographic().latitudes()), List(in.geographic().longitudes())};
      break;
    case v1::Space::kMatrix:
      space.kind = Matrix{in.matrix().size(), List(in.matrix().distances())};
      break;
    case v1::Space::kGraph:
      space.kind = Graph{in.graph().size(), List(in.graph().tails()), List(in.graph().heads()),
                         List(in.graph().lengths())};
      break;
    case v1::Space::KIND_NOT_SET:
      break;
  }
  return space;
}

std::vector<Step> DecodeSteps(const v1::Instance& in) {
  std::vector<Step> steps;
  std::shared_ptr<const std::vector<Point>> sites;
  for (const v1::Step& step : in.steps()) {
    if (!step.sites().empty()) sites = std::make_shared<std::vector<Point>>(List(step.sites()));
    steps.push_back({step.label(), List(step.clients()), List(step.demands()), sites,
                     List(step.distances()), List(step.absent_clients()),
                     List(step.absent_sites())});
  }
  return steps;
}

}  // namespace relocus::wire
