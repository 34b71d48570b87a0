"""Seeded spaces and steps, to put a problem on."""

import itertools

import numpy as np


def plane(points):
    return {"vectors": {"dimension": points.shape[1], "coordinates": points.ravel().tolist()}}


def town(clients, sites, steps=1, seed=0):
    """Demand round twelve districts, each busiest at its own hour of a 24-step day."""
    dice = np.random.default_rng(seed)
    centres, spreads = dice.uniform(10, 90, (12, 2)), dice.uniform(3, 12, 12)
    peaks = dice.uniform(0, 2 * np.pi, 12)

    def sample(count, shares):
        district = dice.choice(12, count, p=shares / shares.sum())
        return dice.normal(centres[district], spreads[district, None])

    points = [sample(sites, np.ones(12))]
    points += [sample(clients, np.exp(np.cos(t * np.pi / 12 - peaks))) for t in range(steps)]
    lists = [{"clients": [*range(sites + t * clients, sites + (t + 1) * clients)],
              "demands": dice.geometric(0.5, clients).tolist()} for t in range(steps)]
    lists[0]["sites"] = [*range(sites)]
    return {"space": plane(np.concatenate(points)), "steps": lists}


def herds(members, steps, seed=0, sites=None):
    """Herds of about ten sites that wander. In each step one member in twenty joins another.

    The first `sites` members are the sites, or else all.
    """
    dice = np.random.default_rng(seed)
    count = max((sites or members) // 10, 2)
    side = 25 * np.sqrt(count)
    centres, herd = dice.uniform(0, side, (count, 2)), dice.integers(count, size=members)
    points = []
    for _ in range(steps):
        centres = np.clip(dice.normal(centres, 3), 0, side)
        herd = np.where(dice.random(members) < 0.05, dice.integers(count, size=members), herd)
        points.append(dice.normal(centres[herd], 4))
    rows = np.arange(steps * members).reshape(steps, -1).tolist()
    return {"space": plane(np.concatenate(points)),
            "steps": [{"clients": row, "sites": row[:sites]} for row in rows]}


def webs(count, steps=1, seed=0, weighted=False):
    """Villages of five sites, along a long road. A client stands between two sites of its village.

    Half of every site serves all, where a plan needs nearly every site, so the programs are
    fractional. In each step one client in ten goes elsewhere in its village.
    """
    dice, pairs = np.random.default_rng(seed), [*itertools.combinations(range(5), 2)]
    sites = 5 * count
    edges = [(sites + 10 * village + p, 5 * village + end, dice.uniform(1, 1.2))
             for village in range(count) for p, pair in enumerate(pairs) for end in pair]
    edges += [(first - 5, first, 100) for first in range(5, sites, 5)]
    clients = np.arange(10 * count)
    lists = []
    for _ in range(steps):
        demands = {"demands": dice.integers(1, 4, len(clients)).tolist()} if weighted else {}
        lists.append({"clients": (sites + clients).tolist(), "sites": [*range(sites)], **demands})
        elsewhere = clients // 10 * 10 + dice.integers(10, size=len(clients))
        clients = np.where(dice.random(len(clients)) < 0.1, elsewhere, clients)
    graph = dict(zip(("tails", "heads", "lengths"), map(list, zip(*edges))))
    return {"space": {"graph": {"size": 15 * count, **graph}}, "steps": lists}


def everywhere(points):
    """One step in which every point is a client and a site."""
    numbers = [*range(len(points))]
    return {"space": plane(points), "steps": [{"clients": numbers, "sites": numbers}]}


def scatter(count, seed=0):
    points = np.reshape(town(count, 0, seed=seed)["space"]["vectors"]["coordinates"], (-1, 2))
    return everywhere(points)


def pictures(clients, sites, steps=1, dimension=784, seed=0):
    """Ten clusters in many dimensions. The first points of the first step are the sites."""
    dice = np.random.default_rng(seed)
    centres = dice.uniform(0, 1, (10, dimension))
    points = dice.normal(centres[dice.integers(10, size=steps * clients)], 0.3) / np.sqrt(dimension)
    rows = np.arange(steps * clients).reshape(steps, -1).tolist()
    return {"space": plane(100 * points),
            "steps": [{"clients": row, "sites": rows[0][:sites]} for row in rows]}


def line(count, seed=0):
    return everywhere(np.random.default_rng(seed).uniform(0, 100, (count, 1)))


def star(count, seed=0):
    dice, leaves = np.random.default_rng(seed), [*range(1, count + 1)]
    return {"space": {"graph": {"size": count + 1, "tails": [0] * count, "heads": leaves,
                                "lengths": dice.uniform(1, 50, count).tolist()}},
            "steps": [{"clients": leaves, "sites": leaves,
                       "demands": dice.integers(1, 5, count).tolist()}]}
