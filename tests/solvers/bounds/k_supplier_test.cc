// The proofs that a radius is out of reach.
#include "solvers/engines/k_supplier/relaxation.h"
#include "tests/support/bounds.h"

namespace relocus::k_supplier {
namespace {

using test::Bench;
using test::MakeStep;
using test::Seeds;

using Verdict = Relaxation::Verdict;

Verdict Settle(Relaxation& relaxation) {
  Verdict verdict = Verdict::kBusy;
  while (verdict == Verdict::kBusy) verdict = relaxation.Advance();
  return verdict;
}

TEST(KSupplierBound, ByHand) {
  // Below 5, each of the clients at 0 and 10 has its own site only.
  Bench bench({test::Line({0, 10}), {MakeStep({0, 1}, {0, 1})}, DynamicKSupplier{1}});
  const Model model(bench.instance, *bench.distances, bench.stop);
  Relaxation relaxation(model, /*exact=*/true, bench.stop);
  relaxation.Reset(5, 5, 1);
  ASSERT_EQ(Settle(relaxation), Verdict::kRefuted);
  // A facility collects at most 3 of 3 + 1.
  EXPECT_TRUE(relaxation.Refutes([](int row) { return row == 0 ? 3 : 1; }));
  EXPECT_DOUBLE_EQ(relaxation.proven(), 4.0 / 3);
  EXPECT_FALSE(relaxation.Refutes([](int row) { return row == 0 ? 3 : -1; }));
  EXPECT_DOUBLE_EQ(relaxation.proven(), 1);
}

// How many of some random duals refute the plans below `limit`, with the rows that it calls for.
int Refutations(const Model& model, double limit, Bench& bench) {
  Relaxation relaxation(model, /*exact=*/false, bench.stop);
  relaxation.Reset(limit, limit, model.facility_count());
  Settle(relaxation);
  int count = 0;
  for (int draw = 0; draw < 20; ++draw) {
    // Equal duals make ties, where rounding decides.
    if (relaxation.Refutes([&](int /*row*/) { return draw == 0 ? 0.1 : bench.DrawSigned(1); }))
      ++count;
  }
  return count;
}

TEST(KSupplierBound, NoMultipliersRefuteTheOptimum) {
  int refuted_below = 0;
  for (int seed = 0; seed < Seeds(1600); ++seed) {
    SCOPED_TRACE(seed);
    const Instance plain = test::SmallInstance(
        seed % 4 != 1 ? "dynamic_k_supplier" : "lower_bounded_k_supplier", seed);
    Bench bench(seed % 4 < 2 ? plain : test::WithFleetRules(plain, seed), seed);
    const double optimum = test::BruteForce(bench.instance);
    if (optimum == kInfinity) continue;
    Model model(bench.instance, *bench.distances, bench.stop);
    std::optional<minimums::Balls> balls;
    if (const LowerBounded* const problem = LowerBoundedOf(bench.instance.problem))
      model.set_balls(&balls.emplace(model.layer(0).places, *problem, kInfinity, bench.team));
    // Brute force finds its distances another way, so their last digits differ.
    EXPECT_EQ(Refutations(model, std::nextafter(optimum * (1 + 1e-9), kInfinity), bench), 0);
    if (optimum > 0 && Refutations(model, 0.99 * optimum, bench) > 0) ++refuted_below;
  }
  EXPECT_GT(refuted_below, 200);
}

}  // namespace
}  // namespace relocus::k_supplier
