"""Whole commands along streets, from the extract to the report."""

import os
import re
import subprocess
import time
from pathlib import Path

import numpy as np
from race import BUILD, duration, heading, row

DEGREE = 111.195  # Kilometres, at the equator.


def write_grid(path, side, bends, dice):
    """Streets 120 m apart, with so many nodes in each block. Returns the width in degrees.

    Every tenth is a main road. Of the rest, a third are one-way, and a few are missing.
    """
    pitch = 0.12 / DEGREE
    corners = (np.indices((side, side)).transpose(1, 2, 0) + dice.uniform(
        -0.25, 0.25, (side, side, 2))) * pitch
    numbers = np.arange(1, side * side + 1).reshape(side, side)
    spots, ways = corners.reshape(-1, 2).tolist(), []
    for ids, places in (numbers, corners), (numbers.T, corners.transpose(1, 0, 2)):
        for line in range(side):
            tags = f'<tag k="highway" v="{"residential" if line % 10 else "primary"}"/>'
            for start in range(0, side - 1, 4):
                kind = dice.random() if line % 10 else 0.5
                if kind > 0.95:
                    continue
                nodes = [ids[line, start]]
                for at in range(start, min(start + 4, side - 1)):
                    block = places[line, at + 1] - places[line, at]
                    for bend in range(1, bends + 1):
                        spots.append(places[line, at] + bend / (bends + 1) * block
                                     + dice.normal(0, pitch / 50, 2))
                        nodes.append(len(spots))
                    nodes.append(ids[line, at + 1])
                oneway = f'<tag k="oneway" v="{"yes" if line % 2 else -1}"/>' * (kind < 1 / 3)
                ways.append("".join(f'<nd ref="{node}"/>' for node in nodes) + tags + oneway)
    with path.open("w") as file:
        file.write('<?xml version="1.0"?>\n<osm version="0.6">\n')
        file.writelines(f'<node id="{number}" lat="{north:.7f}" lon="{east:.7f}"/>\n'
                        for number, (north, east) in enumerate(spots, 1))
        file.writelines(f'<way id="{number}">{way}</way>\n' for number, way in enumerate(ways, 1))
        file.write("</osm>\n")
    return (side - 1) * pitch


def generated(options, side, bends):
    """A million nodes, with 100,000 calls and 1,000 sites, half of them around twelve centres."""
    dice, folder = np.random.default_rng(0), Path(options.scratch)
    width = write_grid(folder / "grid.osm", side, bends, dice)
    centres = dice.uniform(0.15, 0.85, (12, 2))
    for name, count in ("calls", 100_000), ("sites", 1000):
        near = dice.normal(centres[dice.integers(12, size=count // 2)], 0.05).clip(0, 1)
        np.savetxt(folder / f"{name}.csv", width * np.vstack([near, dice.random((count // 2, 2))]),
                   "%.6f", ",", header="lat,lon", comments="")
    return [folder / "calls.csv", "--roads", folder / "grid.osm", "--sites", folder / "sites.csv",
            "--k", 50, "--gap", "1%", "--time-limit", "100s", "--facilities-travel"]


def run(words):
    """The gap in the summary, the seconds and the peak of memory in MiB."""
    start = time.monotonic()
    with subprocess.Popen([BUILD / "bin/relocus", *map(str, words)], stdout=subprocess.PIPE,
                          stderr=subprocess.DEVNULL, text=True) as process:
        summary = process.stdout.read()
        peak = os.wait4(process.pid, 0)[2].ru_maxrss / 1024
    gap = re.search(r"^Gap +([^:]*): .* among (.*)$", summary, re.MULTILINE)
    return gap[1], gap[2], time.monotonic() - start, peak


def roads(options):
    heading("Along streets", "Instance", "Gap", "Among", "Whole command", "Memory")
    cases = {}
    if options.data:
        folder = options.data.folder / "roads"
        cases["roads:porto-alegre"] = lambda: [
            folder / "porto-alegre-people.csv", "--roads", folder / "porto-alegre.osm.pbf",
            "--weight-column", "population", "--k", 20]
        cases["roads:manhattan"] = lambda: [
            options.data.folder / "events/uber-apr14.csv.gz", "--where", "Date/Time>=2014-04-04",
            "--where", "Date/Time<2014-04-05", "--roads", folder / "manhattan.osm.gz", "--k", 25,
            "--fold", "day", "--cyclic", "--facilities-travel", "--gap", "0.3%"]
    cases["roads:million-nodes"] = lambda: generated(options, 450, 2)
    cases["roads:million-junctions"] = lambda: generated(options, 1000, 0)
    out = Path(options.scratch) / "plan"
    for name, words in options.chosen(cases).items():
        gap, among, seconds, peak = run(["k-median", *words(), "--out", out])
        row(f"`{name}`", gap, among, duration(seconds), f"{peak:,.0f} MiB")
