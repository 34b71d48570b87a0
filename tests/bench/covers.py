"""K-supplier as a practitioner solves it: by bisection over set covers, which take in the clients
that their solutions miss."""

import numpy as np

import textbook
from problems import field_of

MISSED_PER_ROUND = 10


def cover(instance, tables, clients, radius):
    """A model in which these clients of each step are within the radius, and its open sites."""
    model, problem = textbook.Model(), instance[field_of(instance)]
    least = problem.get("min_clients")
    openings = (textbook.add_openings if least else textbook.add_fleet)(model, instance, problem)
    outliers = int(np.max(problem.get("max_outliers", 0)))
    for table, rows, opened in zip(tables, clients, openings):
        reach = 1.0 * (table <= radius)
        missed = model.variables(np.zeros(len(rows)), outliers > 0)
        model.rows((), -np.inf, outliers, (missed, 1))
        model.rows((len(rows),), -np.inf, -1, (missed, -1), (opened[None], -reach[rows]))
        if least:
            # Whole sites make these a flow, so they need not be whole.
            serves = model.variables(0 * reach, reach)
            model.rows((len(reach),), -np.inf, 1, (serves, 1))
            model.at_most(opened.shape, (opened, least), (serves.T, -1))
    return model, openings


def bisect(instance, gap, solve, report):
    """`solve` gives the variables of a model, or None. Calls report(cost, bound) as they change."""
    problem = instance[field_of(instance)]
    outliers = int(np.max(problem.get("max_outliers", 0)))
    tables = [textbook.lengths_of(instance, step) for step in instance["steps"]]
    clients = [[] for _ in tables]
    radii = np.unique(np.concatenate([table.ravel() for table in tables]))
    low, high, cost = 0, len(radii) - 1, np.inf
    while radii[low] < (1 - gap) * cost:
        middle = (low + high) // 2
        model, openings = cover(instance, tables, clients, radii[middle])
        values = solve(model)
        if values is None:
            low = middle + 1
        else:
            radius = radii[middle] if "min_clients" in problem else 0
            for table, rows, opened in zip(tables, clients, openings):
                lengths = table[:, values[opened] > 0.5].min(axis=1, initial=np.inf)
                order = np.argsort(-lengths)
                radius = max(radius, lengths[order[outliers]])
                if lengths[order[outliers]] > radii[middle]:
                    missed = [j for j in order if lengths[j] > radii[middle] and j not in rows]
                    rows += missed[:MISSED_PER_ROUND + outliers]
            cost = min(cost, radius)
            high = min(high, np.searchsorted(radii, cost))
        report(cost, radii[low])
