"""Whole commands, as a planner runs them: plans on later days, and the choice of sites."""

import gzip
import json
import re
import statistics
import subprocess
import time
from pathlib import Path

from race import BUILD, duration, heading, row

EXAMPLE = Path(__file__).resolve().parents[2] / "examples/calls.csv"
AUTO = ["--fold", "day", "--cyclic", "--movement-weight", "auto"]


def relocus(*words):
    """What it printed, and its time."""
    start = time.monotonic()
    done = subprocess.run([BUILD / "bin/relocus", *map(str, words)], check=True,
                          capture_output=True, text=True)
    return done.stdout, time.monotonic() - start


def where(*conditions):
    return [f"--where={condition}" for condition in conditions]


def calls(options, begin, end):
    return [options.data.folder / "events/montco-911.csv",
            *where("kind=EMS", f"timeStamp>=2016-{begin}-01", f"timeStamp<2016-{end}-01")]


def pickups(options, every):
    """The first three weeks."""
    with gzip.open(options.data.folder / "events/uber-apr14.csv.gz", "rt") as file:
        header, *lines = file
    early = [line for line in lines if int(line.split("/")[1]) <= 21]
    path = Path(options.scratch) / f"pickups-{every}.csv"
    path.write_text("".join([header, *early[::every]]))
    return [path]


def days(options):
    heading("On later days", "Planned on", "k", "Time", "Weight", "Moved per day",
            "Mean distance against never moving")
    cases = {"example": ([EXAMPLE, *where("time<2024-03-11")], 8,
                         [EXAMPLE, *where("time>=2024-03-11")])}
    if options.data:
        rest = [options.data.folder / "events/uber-apr14.csv.gz", *where("Date/Time>=2014-04-22")]
        cases |= {"calls:january": (calls(options, "01", "02"), 20, calls(options, "05", "08")),
                  "calls:four-months": (calls(options, "01", "05"), 20, calls(options, "05", "08")),
                  "uber:three-weeks": (pickups(options, 1), 25, rest),
                  "uber:every-50th": (pickups(options, 50), 25, rest)}
    out = Path(options.scratch) / "plan"
    for name, (rows, k, later) in options.chosen(cases).items():
        summary, seconds = relocus("k-median", *rows, "--k", k, *AUTO, "--out", out)
        weight = re.search(r"^ *(never moving|\S+) .* chosen$", summary, re.MULTILINE)[1]
        replay = json.loads(relocus("evaluate", out, "--json", "--on", *later)[0])
        row(f"`{name}`", k, duration(seconds), weight, f"{replay['plan']['moved']:.0f} km",
            f"{replay['plan']['mean'] / replay['never_moving']['mean'] - 1:+.2%}")


def points(options, name):
    """A TSPLIB file as a plain one, whose points are not all sites."""
    lines = (options.data.folder / f"tsplib/{name}.tsp").read_text().splitlines()
    rows = [",".join(line.split()[1:]) for line in lines if re.match(r" *\d+ ", line)]
    path = Path(options.scratch) / f"{name}.csv"
    path.write_text("\n".join(["x,y", *rows]))
    return [path]


def cost_and_time(*words):
    """The medians of three runs, unless one is long."""
    runs = []
    while len(runs) < 3 and sum(seconds for _, seconds in runs) < 10:
        printed, seconds = relocus(*words, "--json", "--seed", len(runs))
        runs.append((json.loads(printed)["objective"], seconds))
    return [statistics.median(values) for values in zip(*runs)]


def sites(options):
    heading("Picked sites against all positions", "Command", "k", "Picked only", "Time",
            "Refined", "Time", "Time on all")
    day = ["--fold", "day", "--movement-weight"]
    cases = {"k-median:example": ([EXAMPLE, *day, 5], 8),
             "k-supplier:example": ([EXAMPLE], 8),
             "k-supplier:example-moves": ([EXAMPLE, "--fold", "day", "--step", "12h",
                                           "--max-move", 2, "--gap", "0.5%"], 8),
             "lb-supplier:example": ([EXAMPLE, "--min-size", 200, "--gap", "0.5%"], 6),
             "lb-radii:example": ([EXAMPLE, "--min-size", 200, "--gap", "0.5%"], 6),
             "min-load:example": ([EXAMPLE, "--gap", "2%"], 5)}
    if options.data:
        january = calls(options, "01", "02")
        cases |= {"k-median:january": ([*january, *day, 1], 20),
                  "k-median:uber-every-50th": ([*pickups(options, 50), *day, 5], 25),
                  "k-median:manhattan-streets": (
                      [options.data.folder / "events/uber-apr14.csv.gz", "--gap", "0.3%", "--roads",
                       options.data.folder / "roads/manhattan.osm.gz",
                       *where("Date/Time<2014-04-02")], 25),
                  "k-median:usa13509": (points(options, "usa13509"), 100),
                  "k-supplier:january": ([*january, "--drop-strays"], 20),
                  "k-supplier:january-moves": ([*january, "--drop-strays", "--fold", "day",
                                                "--step", "8h", "--max-move", 3, "--gap", "1%"],
                                               10),
                  "lb-supplier:usa13509": ([*points(options, "usa13509"), "--min-size", 200,
                                            "--gap", "1%"], 20),
                  "k-supplier:usa13509": (points(options, "usa13509"), 100)}
    for name, (rows, k) in options.chosen(cases).items():
        words = [name.split(":")[0], *rows, "--k", k]
        best, on_all = cost_and_time(*words, "--site-count", "all")
        cells = []
        for more in ["--site-count", max(300, 10 * k)], []:
            cost, seconds = cost_and_time(*words, *more)
            cells += [f"{cost / best - 1:+.2%}", duration(seconds)]
        row(f"`{name}`", k, *cells, duration(on_all))
