"""Each published algorithm's cost over the optimum, beside the factor that its paper proves."""

import statistics

from generated import line, star, webs
from problems import (lb_radii, lb_supplier, load, location, median, mobile, radii, supplier,
                      unweighted)
from race import Server, duration, heading, request, row, solve

SEEDS = 20
SECONDS = 10
CASES = [
    ("flow-rounding", "Ordered k-median, two steps", "90.9",
     lambda s: median(webs(2, 2, s), 5, 0.5, [3] * 10 + [1])),
    ("flow-rounding", "K-median, four steps", "94.2",
     lambda s: median(webs(2, 4, s, weighted=True), 5, 0.5)),
    ("flow-rounding", "Mobile", "10", lambda s: mobile(webs(4, 1, s, weighted=True), 10, 0.001)),
    ("swap-search", "Mobile, p = 1", "499",
     lambda s: mobile(webs(4, 1, s, weighted=True), 10, 0.001)),
    ("exponential-clocks", "Facility location, four steps", "14",
     lambda s: location(webs(2, 4, s), 3, 1)),
    ("exponential-clocks", "One step with demands", "14",
     lambda s: location(webs(4, 1, s, weighted=True), 6, 0)),
    ("interval-rounding", "Facility location, four steps", "8.0",
     lambda s: location(webs(2, 4, s), 3, 1)),
    ("radius-rounding", "Sum of radii, four steps", "35.1", lambda s: radii(webs(2, 4, s), 0, 0.1)),
    ("exponential-clocks", "The same", "None", lambda s: radii(webs(2, 4, s), 0, 0.1)),
    ("cluster-flow", "K-supplier", "3", lambda s: supplier(webs(3, 2, s), 11, 2.5)),
    ("matching-rounding", "K-supplier with outliers", "3, with more outliers",
     lambda s: supplier(webs(3, 2, s), 8, 2.5, 2)),
    ("skeleton", "Lower-bounded k-supplier", "3", lambda s: lb_supplier(webs(3, 1, s), 12, 1)),
    ("skeleton", "The same with outliers", "5", lambda s: lb_supplier(webs(3, 1, s), 9, 2, 3)),
    ("primal-dual", "Lower-bounded sum of radii", "3.83", lambda s: lb_radii(webs(3, 1, s), 8, 2)),
    ("primal-dual", "The same with outliers", "12.365", lambda s: lb_radii(webs(3, 1, s), 8, 2, 3)),
    ("line-ptas", "Minimum load, ε = 0.5", "1.5", lambda s: load(unweighted(line(12, s)), 3)),
    ("star-dp", "Minimum load", "14", lambda s: load(star(12, s), 3, split_demand=True))]


def ratios(options):
    heading("The published algorithms", "Solver", "Problem", "Proven factor",
            "Optimum over its bound", "Mean ratio", "Worst ratio", "Time")
    with Server() as server:
        cases = options.chosen({f"{case[0]} {case[1]}": case for case in CASES})
        for solver, problem, factor, make in cases.values():
            found, work, times = [], [], []
            for seed in range(SEEDS):
                instance = make(seed)
                run = solve(server, request(instance, 0, SECONDS, solver=solver, seed=seed))
                best = solve(server, request(instance, 0, SECONDS))
                found.append(run.cost / best.bound)
                work.append(best.bound / run.bound)
                times.append(run.seconds)
            row(f"`{solver}`", problem, factor, f"{statistics.mean(work):.2f}",
                f"{statistics.mean(found):.2f}", f"{max(found):.2f}",
                duration(statistics.median(times)))
