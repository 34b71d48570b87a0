"""The textbook mixed-integer model of each problem but k-supplier, which covers.py has.

It has a variable per client and site, except in the covering problems. It takes what the
benchmark's instances use: finite distances, one list of sites unless groups drift, and one value
where the contract allows a value per step.
"""

import numpy as np
from scipy import sparse
from scipy.spatial.distance import cdist

from problems import field_of, sizes_of

EARTH_KM = 6371.0088


class Model:
    """Minimise cost * x, for 0 <= x <= upper and low <= matrix * x <= high."""

    def __init__(self):
        self.cost, self.upper, self.integer, self.low, self.high = np.zeros((5, 0))
        self.entries = []

    def variables(self, cost, upper=1, integer=False):
        """Their numbers, in the shape of `cost`."""
        numbers = len(self.cost) + np.arange(np.size(cost)).reshape(np.shape(cost))
        for name, values in ("cost", cost), ("upper", upper), ("integer", integer):
            setattr(self, name, np.append(getattr(self, name), values + 0 * numbers))
        return numbers

    def rows(self, shape, low, high, *terms):
        """A term is variables and their factors, with a last axis to sum over beyond `shape`."""
        numbers = len(self.low) + np.arange(np.prod(shape, dtype=int)).reshape(shape)
        self.low = np.append(self.low, np.full(shape, low))
        self.high = np.append(self.high, np.full(shape, high))
        for variables, factors in terms:
            own = numbers[..., None] if np.ndim(variables) > numbers.ndim else numbers
            self.entries.append([*map(np.ravel, np.broadcast_arrays(factors, own, variables))])

    def at_most(self, shape, *terms):
        self.rows(shape, -np.inf, 0, *terms)

    def matrix(self):
        factors, rows, columns = map(np.concatenate, zip(*self.entries))
        matrix = sparse.csc_matrix((factors, (rows, columns)), (len(self.low), len(self.cost)))
        matrix.eliminate_zeros()
        return matrix


def between(space, a, b):
    if "vectors" in space:
        points = np.reshape(space["vectors"]["coordinates"], (-1, space["vectors"]["dimension"]))
        return cdist(points[a], points[b])
    north, east = (np.radians(space["geographic"][key]) for key in ("latitudes", "longitudes"))
    points = np.c_[np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    return 2 * EARTH_KM * np.arcsin(cdist(points[a], points[b]) / 2)


def add_fleet(model, instance, problem):
    """By step: the number of facilities at each site. They flow from step to step."""
    sites, initial = instance["steps"][0]["sites"], problem.get("initial_points")
    k, m = problem.get("k") or len(initial), len(sites)
    most = 1 if "capacities" in problem else k
    counts = model.variables(np.zeros((len(instance["steps"]), m)), most, integer=True)
    model.rows((), k, k, (counts[0], 1))
    if initial:
        lengths = between(instance["space"], initial, sites)
        moves = model.variables(np.c_[problem["movement_weights"]] * lengths)
        model.rows((k,), 1, 1, (moves, 1))
        model.rows((m,), 0, 0, (moves.T, 1), (counts[0], -1))
    for before, after in zip(counts, counts[1:]):
        lengths = between(instance["space"], sites, sites)
        moves = model.variables(problem.get("movement_weight", 0) * lengths,
                                k * (lengths <= problem.get("max_move", np.inf)))
        model.rows((m,), 0, 0, (moves, 1), (before, -1))
        model.rows((m,), 0, 0, (moves.T, 1), (after, -1))
    return counts


def add_openings(model, instance, problem):
    """By step: whether each site is open."""
    steps, m = len(instance["steps"]), len(instance["steps"][0]["sites"])
    fee = problem["opening_costs"][0]["values"] if "opening_costs" in problem else 0
    once = problem.get("open_once")
    opened = model.variables(np.full((1 if once else steps, m), fee), integer=True)
    if "k" in problem:
        model.rows((), -np.inf, problem["k"], (opened[0], 1))
    return np.broadcast_to(opened, (steps, m))


def add_radii(model, lengths, serves, opened):
    """A site's radius is a staircase over its sorted distances."""
    order = np.argsort(lengths, axis=0)
    stairs = model.variables(np.diff(np.take_along_axis(lengths, order, 0), axis=0, prepend=0))
    model.at_most(stairs.shape, (stairs, 1), (np.vstack([opened, stairs[:-1]]), -1))
    model.at_most(stairs.shape, (np.take_along_axis(serves, order, 0), 1), (stairs, -1))


def add_ranks(model, lengths, serves, demands, ranks):
    """The r farthest units cost the least, over h, of r h plus each one's excess over h."""
    for rank, drop in enumerate(-np.diff(ranks), 1):
        if drop > 0:
            level, excess = (model.variables(drop * size, np.inf) for size in (rank, demands))
            model.at_most(demands.shape, (serves, lengths), (level, -1), (excess, -1))


def add_capacities(model, capacities, sizes, serves, opened):
    """The row for all sites together adds nothing to the relaxation, but solvers cut from it."""
    if "most" in capacities:
        most = np.array(capacities["most"], dtype=float)
        model.at_most(opened.shape, (serves.T, sizes), (opened, -most))
        model.rows((), -np.inf, -sizes.sum(), (opened, -most))
    if "least" in capacities:
        model.at_most(opened.shape, (opened, capacities["least"]), (serves.T, -sizes))


def lengths_of(instance, step):
    sites = step.get("sites") or instance["steps"][0]["sites"]
    if "pairs" in step:
        pairs, lengths = step["pairs"], np.full((len(step["clients"]), len(sites)), np.inf)
        lengths[pairs["clients"], pairs["sites"]] = pairs["distances"]
        return lengths
    return (np.reshape(step["distances"], (-1, len(sites))) if "distances" in step
            else between(instance["space"], step["clients"], sites))


def build_coverage(instance, problem):
    """The share that a client misses is a staircase. Each facility in reach takes off a stair."""
    model, busy = Model(), problem["busy"][0]
    stairs = -np.diff([*busy ** np.arange(problem["k"] + 1.0), 0]) if busy else np.ones(1)
    for step, counts in zip(instance["steps"], add_fleet(model, instance, problem)):
        reach = lengths_of(instance, step) <= problem["radius"]
        missed = model.variables(np.outer(step["demands"], stairs))
        model.rows((len(reach),), -np.inf, -len(stairs), (missed, -1),
                   (counts[None], -1.0 * reach))
    return model


def build_fewest(instance, problem):
    model, step = Model(), instance["steps"][0]
    reach = lengths_of(instance, step) <= problem["radius"]
    opened = model.variables(np.ones(reach.shape[1]) * problem.get("opening_costs", 1),
                             integer=True)
    missed = model.variables(np.zeros(len(reach)), "share" in problem)
    model.rows((len(reach),), -np.inf, -1, (missed, -1), (opened[None], -1.0 * reach))
    if "share" in problem:
        model.rows((), -np.inf, (1 - problem["share"]) * sum(step["demands"]) * (1 + 1e-9),
                   (missed, step["demands"]))
    return model


def build(instance):
    model, field = Model(), field_of(instance)
    problem = instance[field]
    if "radius" in problem:
        return (build_fewest if field == "fewest_sites" else build_coverage)(instance, problem)
    moving = field in ("dynamic_k_median", "mobile_facility_location")
    summed = field == "dynamic_k_median" or field.endswith("facility_location")
    openings = (add_fleet if moving else add_openings)(model, instance, problem)
    ranks = problem["rank_weights"][0]["values"] if "rank_weights" in problem else [1]
    outliers = int(np.max(problem.get("max_outliers", 0)))
    capacities = problem.get("capacities", {})
    whole = not summed or (bool(capacities) and not capacities.get("split_demand"))
    worst, before = model.variables(1, np.inf), None
    for step, opened in zip(instance["steps"], openings):
        lengths = lengths_of(instance, step)
        n, m = lengths.shape
        demands = np.array(step.get("demands", [1] * n))
        serves = model.variables(summed * ranks[-1] * demands[:, None] * lengths, integer=whole)
        left_out = model.variables(np.zeros(n), outliers > 0, integer=outliers > 0)
        model.rows((), -np.inf, outliers, (left_out, 1))
        model.rows((n,), 1, 1, (serves, 1), (left_out, 1))
        model.at_most((n, m), (serves, 1), (opened, -1))
        add_ranks(model, lengths, serves, demands, ranks)
        add_capacities(model, capacities, np.array(sizes_of(step)), serves, opened)
        if field == "min_load":
            model.at_most((m,), (serves.T, demands * lengths.T), (worst, -1))
        if "min_clients" in problem:
            model.at_most((m,), (opened, problem["min_clients"]), (serves.T, -1))
        if field.endswith("sum_of_radii"):
            add_radii(model, lengths, serves, opened)
        if "switching_cost" in problem and before is not None:
            switches = model.variables(np.full((n, m), problem["switching_cost"]))
            model.at_most((n, m), (serves, 1), (before, -1), (switches, -1))
        before = serves
    return model
