#include "server/daemon/plugins.h"

#include <stdexcept>

#include "proto/solution_codec.h"
#include "server/decode.h"
#include "solvers/simple_solver.h"

namespace relocus::server {
namespace {

class Adapter final : public PluginSearch {
 public:
  explicit Adapter(const SolveContext& context)
      : context_(context),
        instance_(std::any_cast<std::shared_ptr<const v1::Instance>>(context.source)) {}

  const v1::Instance& instance() const override { return *instance_; }
  uint64_t seed() const override { return context_.seed; }
  int site_count(int step) const override {
    return context_.instance.steps.at(step).sites().size();
  }

  std::vector<double> DistancesTo(int step, int site) const override {
    if (site < 0 || site >= site_count(step))
      throw std::out_of_range("a plugin asked for a site that its step lacks");
    return DistancesToSite(context_.distances, context_.instance.steps[step], site);
  }

  void OfferPlan(const v1::Solution& plan) override {
    context_.incumbent.OfferPlan(wire::DecodeSolution(plan));
  }
  void OfferBound(double bound) override { context_.incumbent.OfferBound(bound); }
  void CheckStop() override { context_.stop.Check(); }

 private:
  const SolveContext& context_;
  const std::shared_ptr<const v1::Instance> instance_;
};

}  // namespace

void AddPlugin(const Plugin& plugin, Registry& registry) {
  const auto* const field = v1::Instance::descriptor()->FindFieldByName(plugin.problem);
  if (field == nullptr || field->containing_oneof() == nullptr)
    throw std::invalid_argument("a plugin's problem, " + Quote(plugin.problem) +
                                ", is none of the contract");
  if (plugin.name.empty() || !plugin.solve)
    throw std::invalid_argument("a plugin needs a name and a function");
  for (const auto& solver : registry.solvers()) {
    if (solver->info().name == plugin.name && solver->info().problem == plugin.problem)
      throw std::invalid_argument(plugin.problem + " has a solver " + Quote(plugin.name) +
                                  " already");
  }
  const auto run = [solve = plugin.solve](const SolveContext& context) {
    Adapter adapter(context);
    if (absl::Status status = solve(adapter); !status.ok()) throw SolverFailure(std::move(status));
  };
  registry.Add(std::make_shared<SimpleSolver>(SolverInfo{.name = plugin.name,
                                                         .problem = plugin.problem,
                                                         .description = plugin.description,
                                                         .takes_source = true,
                                                         .honours = plugin.honours},
                                              run));
}

}  // namespace relocus::server
