#include "client/io/geometry/ruler.h"

#include "proto/decode_instance.h"
#include "solvers/space/make_distances.h"

namespace relocus::io {

struct Ruler::Decoded {
  explicit Decoded(const v1::Instance& in)
      : instance{wire::DecodeSpace(in.space()), wire::DecodeSteps(in),
                 wire::DecodeProblem(in).value_or(Problem())} {}

  const Instance instance;
  Stop never;
  const std::unique_ptr<Distances> distances = MakeDistances(instance, never);
};

Ruler::Ruler(const v1::Instance& instance)
    : instance_(instance),
      straight_(instance.space().has_geographic() || instance.space().has_vectors()) {
  for (const v1::Step& step : instance.steps()) {
    sites_.push_back(step.sites().empty() && !sites_.empty() ? sites_.back() : &step.sites());
    straight_ = straight_ && !HasTable(step);
  }
}

Ruler::~Ruler() = default;

Ruler::Decoded& Ruler::decoded() const {
  if (!decoded_) decoded_ = std::make_unique<Decoded>(instance_);
  return *decoded_;
}

const Instance& Ruler::plain() const { return decoded().instance; }
const Distances& Ruler::distances() const { return *decoded().distances; }
Stop& Ruler::never() const { return decoded().never; }

double Ruler::Distance(int step, int client, int site) const {
  double distance = 0;
  ServiceTable(*decoded().distances, decoded().instance.steps[step], {&site, 1}, {&client, 1},
               &distance);
  return distance;
}

std::vector<double> Ruler::ToSite(int step, int site) const {
  return DistancesToSite(*decoded().distances, decoded().instance.steps[step], site);
}

Nearest Ruler::NearestOf(int step, const v1::StepSolution& plan) const {
  return NearestFacilities(
      *decoded().distances, decoded().instance.steps[step],
      {.facilities = wire::List(plan.facilities()), .off_duty = wire::List(plan.off_duty())},
      decoded().never);
}

Nearest Ruler::NearestOf(int step, const v1::StepSolution& plan,
                         std::span<const int> clients) const {
  Nearest nearest(clients.size());
  if (instance_.steps(step).has_pairs()) {
    const Nearest all = NearestOf(step, plan);
    for (int c = 0; c < clients.size(); ++c)
      nearest.Add(c, all.distances[clients[c]], all.labels[clients[c]]);
    return nearest;
  }
  std::vector<double> row;
  for (int f = 0; f < plan.facilities_size(); ++f) {
    if (!Works(plan, f)) continue;
    const int site = plan.facilities(f);
    ServiceTable(distances(), plain().steps[step], {&site, 1}, clients, row);
    nearest.Add(row, f);
  }
  return nearest;
}

}  // namespace relocus::io
