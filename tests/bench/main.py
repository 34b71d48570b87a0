#!/usr/bin/python3
"""The benchmark. It prints tables in Markdown. Run it with nothing else on the machine."""

import argparse
import shutil
import subprocess
import sys
from fnmatch import fnmatch
from pathlib import Path

import capacitated
import cutoff
import frames
import pages
import planning
import published
import roads
import routes
import scaling
import stopping
import versus
from public import Data
from race import BUILD, Server, folder


def kernels(_):
    subprocess.run([BUILD / "tests/kernels_bench"], check=True)


def latency(_):
    with Server() as server:
        subprocess.run([BUILD / "tests/latency_bench", server.address], check=True)


PARTS = {part.__name__: part for part in (
    versus.mip, versus.covering, capacitated.capacities, versus.pam, scaling.settings,
    scaling.sizes, scaling.growth, scaling.threads, kernels, latency, published.ratios,
    planning.days, planning.sites, cutoff.sparse, roads.roads, routes.routes, pages.pages,
    frames.python, stopping.stopping)}


def main():
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--data", type=lambda path: Data(Path(path)), metavar="FOLDER",
                        help="the public data, laid out as docs/performance.md says")
    parser.add_argument("--only", default=["*"], nargs="+", metavar="PATTERN",
                        help="the instances to run, such as 'median:*'")
    parser.add_argument("--peer-seconds", type=float, default=120, metavar="SECONDS",
                        help="the most that a MIP solver gets; 0 leaves them out (default: 120)")
    parser.add_argument("--peer-python", "--highs-python", action="append", metavar="PROGRAM",
                        default=[sys.executable], dest="pythons",
                        help="a Python with SciPy, and highspy, pyscipopt or kmedoids; may be "
                             "repeated, and the newest version of each is used")
    parser.add_argument("--out", type=Path, default=BUILD, metavar="FOLDER",
                        help="where the plot goes (default: the build folder)")
    options = parser.parse_args()
    if unknown := [name for name in options.parts if name not in PARTS]:
        parser.error(f"there is no part {unknown[0]!r}")
    if options.data and not options.data.folder.is_dir():
        parser.error(f"--data: {options.data.folder} is not a folder")
    for python in options.pythons:
        if not shutil.which(python):
            parser.error(f"--peer-python: {python} is not a program")
    options.out.mkdir(parents=True, exist_ok=True)
    options.scratch = folder()
    options.chosen = lambda cases: {name: case for name, case in cases.items()
                                    if any(fnmatch(name, only) for only in options.only)}
    for name in options.parts or PARTS:
        PARTS[name](options)


if __name__ == "__main__":
    main()
