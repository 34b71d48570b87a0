"""Each published algorithm's cost over the optimum, beside the factor that its paper proves."""

import statistics

from generated import herds, line, star, town
from problems import (lb_radii, lb_supplier, load, location, median, mobile, radii, supplier,
                      unweighted)
from race import Server, duration, heading, request, row, solve

SEEDS = 20
SECONDS = 10
CASES = [
    ("flow-rounding", "Ordered k-median, two steps", "90.9",
     lambda s: median(town(60, 25, 2, s), 4, 3, [3] * 10 + [1])),
    ("flow-rounding", "K-median, six steps", "110.7", lambda s: median(town(60, 25, 6, s), 4, 3)),
    ("flow-rounding", "Mobile", "10", lambda s: mobile(town(200, 50, 1, s), 8, 1)),
    ("swap-search", "Mobile, p = 1", "499", lambda s: mobile(town(200, 50, 1, s), 8, 1)),
    ("exponential-clocks", "Facility location", "14", lambda s: location(herds(30, 8, s), 30, 10)),
    ("interval-rounding", "Facility location", "Logarithmic",
     lambda s: location(herds(30, 8, s), 30, 10)),
    ("radius-rounding", "Sum of radii, 20 members", "35.1", lambda s: radii(herds(20, 6, s), 3, 1)),
    ("exponential-clocks", "Sum of radii", "None", lambda s: radii(herds(20, 6, s), 3, 1)),
    ("cluster-flow", "K-supplier", "3", lambda s: supplier(town(100, 40, 2, s), 6, 15)),
    ("matching-rounding", "K-supplier with outliers", "3, with more outliers",
     lambda s: supplier(town(60, 25, 2, s), 4, 15, 5)),
    ("skeleton", "Lower-bounded k-supplier", "3",
     lambda s: lb_supplier(town(100, 30, 1, s), 5, 12)),
    ("skeleton", "The same with outliers", "5",
     lambda s: lb_supplier(town(100, 30, 1, s), 5, 12, 5)),
    ("primal-dual", "Lower-bounded sum of radii", "3.83",
     lambda s: lb_radii(town(60, 20, 1, s), 5, 6)),
    ("primal-dual", "The same with outliers", "12.365",
     lambda s: lb_radii(town(60, 20, 1, s), 5, 6, 4)),
    ("line-ptas", "Minimum load, ε = 0.5", "1.5", lambda s: load(unweighted(line(12, s)), 3)),
    ("star-dp", "Minimum load", "14", lambda s: load(star(12, s), 3, split_demand=True))]


def ratios(options):
    heading("The published algorithms", "Solver", "Problem", "Proven factor", "Mean ratio",
            "Worst ratio", "Time")
    with Server() as server:
        cases = options.chosen({f"{case[0]} {case[1]}": case for case in CASES})
        for solver, problem, factor, make in cases.values():
            found, times = [], []
            for seed in range(SEEDS):
                instance = make(seed)
                run = solve(server, request(instance, 0, SECONDS, solver=solver, seed=seed))
                found.append(run.cost / solve(server, request(instance, 0, SECONDS)).bound)
                times.append(run.seconds)
            row(f"`{solver}`", problem, factor, f"{statistics.mean(found):.3f}",
                f"{max(found):.3f}", duration(statistics.median(times)))
