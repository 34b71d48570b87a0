#include "client/io/geometry/coverage.h"

#include <cmath>
#include <numeric>

#include "proto/decode_instance.h"

namespace relocus::io {
namespace {

// So many clients stay in the cache.
constexpr size_t kSlice = 1024;

void Offer(int site, double distance, double radius, Miss& miss) {
  if (distance >= miss.site_distance) return;
  miss.site = site;
  miss.site_distance = distance;
  miss.reachable = distance <= radius;
}

// A client drops out at the first site that reaches it.
void FindSites(const Ruler& ruler, int t, double radius, std::span<Miss> misses) {
  std::vector<Miss*> open;
  std::vector<int> clients;
  for (Miss& miss : misses) {
    open.push_back(&miss);
    clients.push_back(miss.client);
  }
  std::vector<double> row;
  for (int site = 0; site < ruler.sites(t).size() && !open.empty(); ++site) {
    ServiceTable(ruler.distances(), ruler.plain().steps[t], {&site, 1}, clients, row);
    for (size_t c = row.size(); c-- > 0;) {
      Offer(site, row[c], radius, *open[c]);
      if (row[c] > radius) continue;
      open[c] = open.back();
      open.pop_back();
      clients[c] = clients.back();
      clients.pop_back();
    }
  }
}

}  // namespace

double ReachedIn(const v1::StepSummary& step) {
  double assigned = 0;
  for (const v1::FacilitySummary& facility : step.facilities()) assigned += facility.demand();
  return assigned - step.costs().service();
}

double ReachedIn(const google::protobuf::RepeatedPtrField<v1::StepSummary>& steps) {
  double reached = 0;
  for (const v1::StepSummary& step : steps) reached += ReachedIn(step);
  return reached;
}

std::vector<double> MissChances(const Ruler& ruler, int t, const v1::StepSolution& plan,
                                std::span<const int> clients, double radius, double busy) {
  const StepSolution posts = {.facilities = wire::List(plan.facilities()),
                              .off_duty = wire::List(plan.off_duty())};
  std::vector<double> chances;
  chances.reserve(clients.size());
  for (const int count :
       CountInReach(ruler.distances(), ruler.plain().steps[t], posts, radius, clients))
    chances.push_back(std::pow(busy, count));
  return chances;
}

Misses FindMisses(const v1::Instance& instance, const v1::Solution& plan) {
  const Ruler ruler(instance);
  const double radius = *RadiusOf(instance);
  Misses misses(plan.steps_size());
  for (int t = 0; t < plan.steps_size(); ++t) {
    std::vector<int> clients;
    for (int j = 0; j < plan.steps(t).assignment_size(); ++j) {
      if (plan.steps(t).assignment(j) < 0) clients.push_back(j);
    }
    if (clients.empty()) continue;
    const Nearest nearest = ruler.NearestOf(t, plan.steps(t), clients);
    for (size_t c = 0; c < clients.size(); ++c)
      misses[t].push_back({clients[c], nearest.labels[c], nearest.distances[c]});
    if (instance.steps(t).has_pairs()) {
      for (Miss& miss : misses[t]) {
        const Ways ways = ruler.plain().steps[t].pairs->OfClient(miss.client);
        for (size_t w = 0; w < ways.size(); ++w)
          Offer(ways.ends[w], ways.distances[w], radius, miss);
      }
      continue;
    }
    const size_t slice = ruler.straight() ? kSlice : clients.size();
    for (size_t done = 0; done < clients.size(); done += slice)
      FindSites(ruler, t, radius,
                std::span(misses[t]).subspan(done, std::min(slice, clients.size() - done)));
  }
  return misses;
}

}  // namespace relocus::io
