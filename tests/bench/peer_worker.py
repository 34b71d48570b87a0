"""What peers.py runs in a peer's own Python. Only the solver's calls are timed."""

import json
import os
import statistics
import sys
import time
from pathlib import Path

import numpy as np

import covers
import mip_solvers
import textbook
from problems import field_of


def version(package):
    if package == "highspy":
        from highspy import Highs
        return f"HiGHS {Highs().version()}"
    if package == "pyscipopt":
        from pyscipopt import Model
        model = Model()
        return f"SCIP {model.getMajorVersion()}.{model.getMinorVersion()}.{model.getTechVersion()}"
    from importlib import metadata
    return f"{'HiGHS of SciPy' if package == 'scipy' else package} {metadata.version(package)}"


def prove(package, folder, gap):
    instance, gap = json.loads(Path(folder, "instance.json").read_text()), float(gap)
    load, spent = getattr(mip_solvers, package), 0

    def timed(model, own_gap, log):
        nonlocal spent
        solve = load(model, own_gap, Path(folder), log)
        print(f"Clock: {spent}", flush=True)
        start = time.perf_counter()
        result = solve()
        spent += time.perf_counter() - start
        print(f"\nPaused: {spent}", flush=True)
        return result

    def report(cost, bound):
        print(f"State: {cost} {bound}", flush=True)

    if field_of(instance).endswith("k_supplier"):
        covers.bisect(instance, gap, lambda model: (timed(model, 0, False) or [None])[0], report)
    else:
        report(*timed(textbook.build(instance), gap, True)[1:])
    print("Proven", flush=True)


def faster_pam(folder, k, seeds, rounded, with_distances):
    """The medians of the seconds and of the final costs, on one thread or all, whichever wins."""
    import kmedoids
    from scipy.spatial.distance import cdist

    points = np.load(Path(folder, "points.npy"))
    exact = np.floor if rounded == "True" else np.asarray
    start = time.perf_counter()
    if with_distances == "True":
        # The quickest way: a product of matrices, in single precision.
        single = points.astype(np.float32)
        squares = (single * single).sum(axis=1)
        table = -2 * single @ single.T
        table += squares
        table += squares[:, None]
        np.sqrt(np.maximum(table, 0, out=table), out=table)
        np.fill_diagonal(table, 0)
        measuring = time.perf_counter() - start
    else:
        table, measuring = np.empty((len(points), len(points)), np.float32), 0
        for row in range(0, len(points), 500):
            table[row:row + 500] = exact(cdist(points[row:row + 500], points))

    def run(seed, threads):
        begin = time.perf_counter()
        # It reads by column, so the transpose of this symmetric table is several times as fast.
        fit = kmedoids.fasterpam(table.T, int(k), random_state=seed, n_cpu=threads)
        return (measuring + time.perf_counter() - begin,
                exact(cdist(points, points[fit.medoids])).min(axis=1).sum())

    def medians(threads):
        return [*map(statistics.median, zip(*(run(seed, threads) for seed in range(int(seeds)))))]

    return "{} {}".format(*min(map(medians, {1, len(os.sched_getaffinity(0))})))


if __name__ == "__main__":
    print(globals()[sys.argv[1]](*sys.argv[2:]) or "")
