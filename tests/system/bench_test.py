"""The benchmark's peers get the same problems as Relocus does."""

import sys
import unittest
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "bench"))
import peers  # noqa: E402
import problems  # noqa: E402
from generated import herds, town  # noqa: E402
from race import Run, Server, folder, request, solve  # noqa: E402

CASES = [
    problems.median(town(12, 6, 3), 2, 3),
    problems.median(town(10, 5, 2), 2, 3, [4] * 3 + [2] * 4 + [1]),
    problems.mobile(town(15, 8), 3, 1),
    problems.supplier(town(10, 6, 2), 2, 15, 1),
    problems.location(herds(8, 4), 10, 3),
    problems.location(herds(8, 4, sites=5), 30, 3, open_once=True),
    problems.radii(herds(6, 3), 2, 1),
    problems.coverage(town(12, 6, 3), 2, 20, 0.05),
    problems.coverage(town(12, 6, 2), 3, 30, 0.05, 0.3),
    problems.fewest(town(15, 12), 45, opening_costs=[*range(3, 15)]),
    problems.fewest(town(15, 12), 25, share=0.7),
    problems.balanced(problems.median(town(12, 6, 2), 3, 3), 0.05),
    problems.balanced(problems.median(town(12, 6, 2), 3, 3), 0.05, split_demand=True),
    problems.balanced(problems.median(town(14, 6), 3), 0.2, minimum=True),
    problems.limited(problems.location(town(12, 5), 30, 0), most=[9, 4, 7, 12, 6], least=[4]),
    problems.limited(problems.location(town(12, 5), 30, 0), most=[7.5], split_demand=True),
    problems.load(town(10, 5), 2),
    problems.lb_supplier(town(12, 6), 3, 3, 1),
    problems.lb_radii(town(12, 6), 3, 3, 1)]


class Textbook(unittest.TestCase):
    def test_highs_finds_the_same_optimum_for_every_problem(self):
        highs = peers.find("scipy", [sys.executable])
        with Server() as server:
            for instance in CASES:
                with self.subTest(problems.field_of(instance)):
                    ours = solve(server, request(instance, 0, 500))
                    theirs = peers.prove(highs, instance, 0, 500, Run(), folder())
                    self.assertTrue(ours.finished and theirs.finished)
                    self.assertAlmostEqual(ours.cost / theirs.cost, 1, places=5)


if __name__ == "__main__":
    unittest.main()
