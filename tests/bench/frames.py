"""A call of the Python package on half a million rows, beside the command on the same file."""

import statistics
import time
import warnings
from pathlib import Path

import pandas as pd
from pages import write_rows
from race import duration, heading, row

# isort: split
import harness  # It is found once race has set the path, and then so is the package.

import relocus

RUNS = 5
SETTINGS = {"first-plan": {"k": 20, "fold": "day", "gap": "100%"},
            "static": {"k": 25},
            "day": {"k": 25, "fold": "day", "cyclic": True, "gap": "1%"}}


def sources(options):
    """By name: a file, its column of times, and the flags that it needs."""
    found = {"scattered": lambda: (write_rows(Path(options.scratch) / "rows.csv"), None,
                                   {"weight_column": "weight", "site_count": 100})}
    if options.data:
        found["uber"] = lambda: (options.data.folder / "events/uber-apr14.csv.gz", "Date/Time", {})
    return found


def command(path, flags, *more):
    words = [f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}")
             for name, value in flags.items()]
    run = harness.relocus("k-median", path, *words, *more)
    assert run.returncode == 0, run.stderr


def python(options):
    heading("The Python package", "Instance", "Command", "With `--out`", "Call on a frame",
            "Call on the path", "Frame over command", "Over `--out`")
    warnings.simplefilter("ignore", relocus.PlanWarning)
    cases = {f"python:{name}-{setting}": (source, flags) for name,
             source in sources(options).items()
             for setting, flags in SETTINGS.items()}
    for name, (source, flags) in options.chosen(cases).items():
        path, times, own = source()
        flags = {**flags, **own, "quiet": True}
        frame = pd.read_csv(path, float_precision="round_trip")
        if times:
            frame[times] = pd.to_datetime(frame[times])
        ways = [lambda: command(path, flags),
                lambda: command(path, flags, "--out", Path(options.scratch) / "plan"),
                lambda: relocus.k_median(frame, **flags), lambda: relocus.k_median(path, **flags)]
        seconds = [[] for _ in ways]
        for _ in range(RUNS):
            for way, taken in zip(ways, seconds):
                start = time.perf_counter()
                way()
                taken.append(time.perf_counter() - start)
        bare, written, called, _ = medians = [*map(statistics.median, seconds)]
        row(f"`{name}`", *map(duration, medians), f"{called / bare:.2f}", f"{called / written:.2f}")
