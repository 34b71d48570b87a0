"""A sparse table of distances, from its CSV file to the files of the plan."""

import json
import os
import subprocess
import time
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from generated import town
from race import BUILD, duration, heading, row

CLIENTS, SITES, NEAREST = 200_000, 5_000, 20


def measured(*words):
    """What it printed, its time, and its peak memory in MiB."""
    start = time.monotonic()
    with subprocess.Popen([BUILD / "bin/relocus", *map(str, words)], stdout=subprocess.PIPE,
                          stderr=subprocess.DEVNULL) as process:
        out = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    return out, time.monotonic() - start, usage.ru_maxrss / 1024


def write_pairs(path, points):
    """The first points are the sites. It is written in pieces, since a child starts with the
    memory of its parent."""
    tree = KDTree(points[:SITES])
    with open(path, "w") as file:
        file.write("origin_id,destination_id,total_cost\n")
        for first in range(SITES, len(points), 1000):
            distances, sites = tree.query(points[first:first + 1000], NEAREST)
            for j, pairs in enumerate(zip(sites.tolist(), distances.tolist()), first):
                file.writelines(f"c{j},s{site},{distance:.4f}\n" for site, distance in zip(*pairs))


def sparse(options):
    heading(f"{CLIENTS:,} clients, each with its {NEAREST} nearest of {SITES:,} sites",
            "Clients", "k", "Time", "Memory", "Gap")
    clustered = town(CLIENTS, SITES)["space"]["vectors"]["coordinates"]
    cases = {"even": np.random.default_rng(0).uniform(0, 100, (SITES + CLIENTS, 2)),
             "town": np.reshape(clustered, (-1, 2))}
    path = Path(options.scratch) / "pairs.csv"
    for name, points in options.chosen(cases).items():
        write_pairs(path, points)
        for k in 1000, 500:
            out, seconds, memory = measured("k-median", path, "--k", k, "--gap", "1%", "--json",
                                            "--out", path.with_name("plan"))
            response = json.loads(out)
            row(name, k, duration(seconds), f"{memory:.0f} MiB",
                f"{100 * response['gap']:.2f}%" if "solution" in response else response["outcome"])
