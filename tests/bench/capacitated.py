"""Relocus beside the MIP solvers under capacities, and beside the best known plans."""

from typing import Callable, NamedTuple

from generated import town
from problems import balanced, limited, location, median
from race import Run, figure, heading, row
from scaling import alone
from versus import check, mip_peers, ratio, rivals, size_of

# The peers' model has a variable and a row for each client and site. Beyond this it is not built.
MOST_PAIRS = 2_000_000


class Case(NamedTuple):
    make: Callable[[], dict]
    gap: float
    seconds: float  # Our time limit.
    best: float | None = None  # The cost of the best published plan.


def instances(data):
    generated = {
        "capacity:town": Case(
            lambda: balanced(median(town(150, 40, 3), 6, 3), 0.1, split_demand=True), 0.005, 10),
        "capacity:town-districts": Case(
            lambda: balanced(median(town(400, 60), 10), 0.05, minimum=True), 0.005, 10),
        "warehouses:town": Case(
            lambda: limited(location(town(300, 50), 400, 0), most=[55]), 0.005, 10)}
    public = {
        "capacity:uber-morning": Case(
            lambda: balanced(median(data.uber(78, 6, 50, 0.01, 0.01), 6, 3), 0.1,
                             split_demand=True), 0.005, 30),
        "capacity:ambulance-day": Case(
            lambda: balanced(median(data.ambulance(24, 300, 0.005), 20, 5), 0.1,
                             split_demand=True), 0.01, 60),
        "capacity:ambulance-districts": Case(
            lambda: balanced(median(data.ambulance(1, 300, 0.005), 20), 0.1, minimum=True),
            0.01, 30),
        "capacity:equal-groups": Case(
            lambda: balanced(median(data.tsplib("usa13509", rounded=False), 100), 0.05,
                             minimum=True), 0.01, 60),
        "capacitated-median:SJC2:15": Case(
            lambda: data.capacitated_median("SJC2"), 0.001, 30, 33270.94),
        "capacitated-median:SJC4a:30": Case(
            lambda: data.capacitated_median("SJC4a"), 0.01, 30, 61925.51),
        "capacitated-median:p3038_600:600": Case(
            lambda: data.capacitated_median("p3038_600"), 0.003, 120, 122710.58),
        "split-warehouses:capa:8000": Case(
            lambda: limited(data.warehouses("capa"), most=[8000], split_demand=True),
            0.001, 30, 19240822.449),
        "warehouses:capa:8000": Case(
            lambda: limited(data.warehouses("capa"), most=[8000]), 0.002, 60, 19241056.93)}
    return {**generated, **(public if data else {})}


def capacities(options):
    solvers = mip_peers(options)
    heading("Time to a proven gap under capacities", "Instance", "Clients × sites", "Gap",
            "Relocus", "Above the best known", "MiB", *(peer.name for peer in solvers),
            "Times faster")
    for name, (make, gap, seconds, best) in options.chosen(instances(options.data)).items():
        instance = make()
        ours, _, peak = alone(instance, gap, seconds)
        steps = instance["steps"]
        pairs = sum(len(step["clients"]) for step in steps) * len(steps[0]["sites"])
        theirs = rivals(name, instance, gap, ours, solvers if pairs <= MOST_PAIRS else [], options)
        if best:
            check(name, [ours, *theirs.values(), Run(cost=best)])
        row(f"`{name}`", size_of(instance), f"{100 * gap:g}%", ours,
            f"{ours.cost / best - 1:z.2%}" if best else "", figure(peak / 2**20),
            *(theirs.get(peer.name, "not run") for peer in solvers), ratio(ours, theirs.values()))
