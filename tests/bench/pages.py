"""The size of report.html for half a million rows, and the time until Chromium has drawn it."""

import time
import uuid
from pathlib import Path

import numpy as np
from race import duration, heading, row

# isort: split
from browser import open_browser  # It is found once race has set the path.
from harness import relocus, until

ROWS = 500_000
DRAWN = "return !document.body.ariaBusy && 'step' in document.getElementById('map').dataset"


def write_rows(path):
    """The hardest to pack: each has a place, a weight and a long name of its own."""
    dice = np.random.default_rng(0)
    places = dice.uniform((40, -75.5), (40.5, -75), (ROWS, 2))
    with path.open("w") as file:
        file.write("id,time,lat,lon,weight\n")
        file.writelines(
            f"{uuid.UUID(bytes=dice.bytes(16))},{dice.integers(24):02}:00,{north:.7f},{east:.7f},"
            f"{dice.uniform(1, 99):.9f}\n" for north, east in places)
    return path


def write_stations(path, places):
    np.savetxt(path, places, "%.5f", ",", header="lat,lon", comments="")
    return path


def cases(options):
    folder, dice = Path(options.scratch), np.random.default_rng(1)
    day = ["--fold", "day", "--cyclic", "--movement-weight", 0.1]

    def scattered(*words):
        today = write_stations(folder / "today.csv",
                               dice.uniform((40, -75.5), (40.5, -75), (25, 2)))
        return [write_rows(folder / "rows.csv"), "--weight-column", "weight", "--k", 25,
                "--site-count", 100, "--compare", today, *words]

    def uber(*words):
        today = write_stations(folder / "today.csv",
                               np.linspace((40.71, -74.01), (40.81, -73.95), 25))
        return [options.data.folder / "events/uber-apr14.csv.gz", "--compare", today, *words]

    found = {"page:scattered": scattered, "page:scattered-day": lambda: scattered(*day)}
    if options.data:
        found |= {"page:uber-day": lambda: uber("--k", 25, *day),
                  "page:uber-month": lambda: uber("--k", 50, "--step", "1h", "--site-count", 200),
                  "page:uber-streets": lambda: uber(
                      "--k", 25, *day, "--roads", options.data.folder / "roads/manhattan.osm.gz")}
    return found


def pages(options):
    heading("The report of half a million rows", "Instance", "Size", "Until the map is drawn")
    browser = open_browser()
    try:
        browser.set_window_size(1400, 1000)
        for name, words in options.chosen(cases(options)).items():
            page = Path(options.scratch) / "plan/report.html"
            run = relocus("k-median", *words(), "--within", 3, "--gap", "5%", "--time-limit", "60s",
                          "--out", page.parent)
            assert run.returncode == 0, run.stderr
            times = []
            for _ in range(3):
                browser.get("about:blank")
                start = time.monotonic()
                browser.get(page.as_uri())
                until(lambda: browser.execute_script(DRAWN))
                browser.get_screenshot_as_png()
                times.append(time.monotonic() - start)
            row(f"`{name}`", f"{page.stat().st_size / 1e6:.1f} MB", duration(max(times)))
    finally:
        browser.quit()
