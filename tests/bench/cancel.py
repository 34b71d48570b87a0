#!/usr/bin/python3
"""How long each solver keeps its worker after a cancel: cancel.py [PART OF A NAME]"""

import random
import sys
import time
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "system"))
from harness import Server, city, pb, until  # noqa: E402

MOMENTS = [0.02, 0.05, 0.1, 0.2, 0.4, 0.8, 1.6]  # Seconds from the call to its cancel.
GROUPS = {"opening_costs": [{"values": [60]}], "switching_cost": 5}
MINIMUMS = {"k": 20, "min_clients": [30], "max_outliers": 20}
# By problem: its field, then the clients, sites and steps of a modest instance and of a large one.
PROBLEMS = {
    "dynamic_k_median": ({"k": 20, "movement_weight": 3}, (400, 150, 8), (5000, 500, 24)),
    "dynamic_coverage": ({"k": 20, "radius": 7, "movement_weight": 0.1, "busy": [0.2]},
                         (400, 150, 8), (5000, 500, 24)),
    "fewest_sites": ({"radius": 4, "share": 0.8}, (3000, 400, 1), (200000, 2000, 1)),
    "mobile_facility_location": ({"initial_points": range(40)}, (3000, 400, 1), (20000, 2000, 1)),
    "dynamic_facility_location": (GROUPS, (80, 80, 10), (1000, 1000, 20)),
    "dynamic_sum_of_radii": (GROUPS, (60, 60, 10), (400, 400, 20)),
    "dynamic_k_supplier": ({"k": 20, "max_move": 8, "max_outliers": [5]},
                           (300, 100, 2), (10000, 1000, 2)),
    "lower_bounded_k_supplier": (MINIMUMS, (2000, 300, 1), (20000, 2000, 1)),
    "lower_bounded_sum_of_radii": (MINIMUMS, (700, 100, 1), (20000, 1000, 1)),
    "min_load": ({"k": 30}, (900, 400, 1), (20000, 2000, 1))}


def on_a_line(size):
    points = range(size)
    return pb.SolveRequest(instance={
        "space": {"vectors": {"dimension": 1, "coordinates": [i * i % 997 for i in points]}},
        "steps": [{"clients": points, "sites": points}], "min_load": {"k": 5}})


def on_a_star(size):
    dice, leaves = random.Random(0), range(1, size + 1)
    return pb.SolveRequest(instance={
        "space": {"graph": {"size": size + 1, "tails": [0] * size, "heads": leaves,
                            "lengths": [dice.uniform(1, 99) for _ in leaves]}},
        "steps": [{"clients": leaves, "sites": leaves,
                   "demands": [dice.randint(1, 50) for _ in leaves]}],
        "min_load": {"k": size // 10, "split_demand": True}})


def with_capacities(problem):
    field, steps = PROBLEMS[problem][0], 4 if problem == "dynamic_k_median" else 1
    return [city({problem: {**field, "capacities": {"most": [1.07 * clients / 20],
                                                    "split_demand": split}}}, clients, sites, steps)
            for clients, sites in [(400, 150), (10000, 1000)] for split in (False, True)]


def requests(problem, solver):
    if solver in ("line-ptas", "star-dp"):
        return [on_a_line(25), on_a_line(60)] if solver == "line-ptas" else [
            on_a_star(200), on_a_star(3000)]
    field, *sizes = PROBLEMS[problem]
    if solver == "cluster-flow":
        field = {**field, "max_outliers": []}
    limited = solver == "auto" and problem in ("dynamic_k_median", "dynamic_facility_location")
    return [*(city({problem: field}, *size) for size in sizes),
            *(with_capacities(problem) if limited else [])]


def delay(server, request, moment):
    """From the cancel to the call's log line, which follows the search. None if it had ended."""
    logged = len(server.log)
    call = server.stub.Solve.future(request)
    time.sleep(moment)
    start = time.monotonic()
    running = call.cancel()
    until(lambda: len(server.log) > logged)
    return time.monotonic() - start if running else None


def main():
    print(f"{'problem':28}{'solver':20}{'cancels':>8}{'worst ms':>10}")
    with Server() as server:
        solvers = server.stub.ListSolvers(pb.ListSolversRequest()).solvers
        until(lambda: server.log)
        for solver in solvers:
            if not all(word in f"{solver.problem} {solver.name}" for word in sys.argv[1:]):
                continue
            delays = []
            for request in requests(solver.problem, solver.name):
                request.options.MergeFrom(pb.SolveOptions(solver=solver.name, gap=0))
                delays += filter(None, [delay(server, request, at) for at in MOMENTS])
            worst = f"{1000 * max(delays):.0f}" if delays else "-"
            print(f"{solver.problem:28}{solver.name:20}{len(delays):8}{worst:>10}", flush=True)


if __name__ == "__main__":
    main()
