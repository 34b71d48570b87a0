"""The figures, tables and charts of report.html, against the response and the files beside it."""

import base64
import csv
import itertools
import json
import math
import random
import re
import shlex
import shutil
import unittest

import numpy
from browser import CALLS, HERDS, PageTest, written
from harness import SOURCE, folder, relocus
from selenium.webdriver import Keys

STATIONS = SOURCE / "examples/stations.csv"
FLEET = SOURCE / "examples/fleet.csv"
DAY = "--fold", "day", "--step", "3h", "--cyclic", "--sites", STATIONS
CELLS = """return [...document.getElementById(arguments[0]).rows].map(
    (row) => [...row.cells].map((cell) => cell.textContent));"""
PAIRS = """return [...document.querySelectorAll(`#${arguments[0]} dt`)].map(
    (name) => [name.textContent, name.nextElementSibling.textContent]);"""


def number(text):
    return float(re.search(r"-?[\d,.]+", text.replace("−", "-"))[0].replace(",", ""))


def rows_of(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def kilometres(a, b):
    (north, east), (other_north, other_east) = numpy.radians(a), numpy.radians(b)
    return 2 * 6371.0088 * math.asin(math.sqrt(
        math.sin((north - other_north) / 2) ** 2
        + math.cos(north) * math.cos(other_north) * math.sin((east - other_east) / 2) ** 2))


def trips(instance, response=None, stations=None):
    """The distance of each unit of demand, to its facility or else to the nearest."""
    earth = instance["space"]["geographic"]
    points = list(zip(earth["latitudes"], earth["longitudes"]))
    sites = instance["steps"][0]["sites"]
    units = []
    for t, step in enumerate(instance["steps"]):
        plan = response["solution"]["steps"][t] if response else {}
        places = stations or [points[sites[site]] for site in plan["facilities"]]
        for j, client in enumerate(step["clients"]):
            ways = [kilometres(points[client], place) for place in places]
            owner = plan["assignment"][j] if plan else -1
            units += [ways[owner] if owner >= 0 else min(ways)] * int(
                step["demands"][j] if step.get("demands") else 1)
    return sorted(units)


def figures(units, standard):
    return {"Mean distance": sum(units) / len(units),
            "Median": units[math.ceil(len(units) / 2) - 1],
            "90th percentile": units[math.ceil(len(units) * 9 / 10) - 1],
            "Worst distance": units[-1],
            f"Within {standard} km": 100 * sum(unit <= standard for unit in units) / len(units)}


class Answers(PageTest):
    def table(self, name):
        heads, *rows = self.run_js(CELLS, name)
        return [dict(zip(heads, row)) for row in rows]

    def pairs(self, name):
        return dict(self.run_js(PAIRS, name))

    def instance(self):
        return json.loads((self.out / "request.json").read_text())["instance"]

    def assert_shown(self, text, value):
        """A share is rounded down to a tenth, and anything else to three digits."""
        if text.endswith("%"):
            self.assertEqual(number(text), math.floor(10 * value + 1e-6) / 10)
        else:
            self.assertAlmostEqual(number(text), value, delta=0.00501 * value)

    def test_the_figures_of_every_problem_are_those_of_its_response(self):
        few = "--where", "time<2024-03-06", "--sites", STATIONS, "--within", 4
        for words in [("k-median", "--k", 4, "--step", "6h", "--movement-weight", 0.1),
                      ("k-median", "--k", 4, "--balance", "2%"),
                      ("k-median", "--k", 3, "--unserved-cost", 6),
                      ("mobile", "--fleet", FLEET, "--movement-weight", 0.01),
                      ("coverage", "--k", 3, "--radius", 4, "--step", "12h"),
                      ("fewest-sites", "--radius", 4, "--share", "70%"),
                      ("k-supplier", "--k", 4, "--step", "12h", "--outliers", 3),
                      ("lb-supplier", "--k", 4, "--min-size", 150),
                      ("lb-radii", "--k", 4, "--outliers", "2%"), ("min-load", "--k", 4)]:
            with self.subTest(words):
                response = self.show(words[0], CALLS, *words[1:], *few)
                shown = self.pairs("figures")
                for name, value in figures(trips(self.instance(), response), 4).items():
                    self.assert_shown(shown.pop(name), value)
                served = [one for step in response["steps"] for one in step["facilities"]]
                if "--outliers" in words:
                    self.assert_shown(shown.pop("Worst, outliers aside"),
                                      max(one.get("radius", 0) for one in served))
                moved = sum(one.get("moved", 0) for one in served)
                self.assertEqual(list(shown), ["Moved per day"] * ("--step" in words)
                                 + ["Moved in all"] * ("--fleet" in words))
                for name, text in shown.items():
                    self.assert_shown(text, moved / 2 if "day" in name else moved)
                    self.assertTrue(text.endswith(" km"))
                costs = self.pairs("costs")
                for name, key in ("Cost", "objective"), ("Lower bound", "lower_bound"):
                    self.assertAlmostEqual(number(costs[name]), response[key],
                                           delta=1e-6 * response["objective"])
                claim = self.find("#claims").text
                self.assertIn("among the 4", claim)
                if gap := re.search(r"more than ([\d.]+)% cheaper", claim):
                    self.assertTrue(0 <= float(gap[1]) - 100 * response["gap"] <= 0.1, claim)
                elif "--radius" not in words:
                    self.assertEqual(response["outcome"], "OUTCOME_OPTIMAL")

    def test_today_stands_beside_the_plan_and_never_moving(self):
        response = self.show("k-median", CALLS, "--k", 6, *DAY, "--compare", FLEET, "--within", 4)
        stations = [(float(row["latitude"]), float(row["longitude"])) for row in rows_of(FLEET)]
        own = figures(trips(self.instance(), response), 4)
        today = figures(trips(self.instance(), stations=stations), 4)
        heads, *rows = self.run_js(CELLS, "comparison")
        self.assertEqual(heads, ["", "Plan", "Today", "Difference", "Never moving", "Difference"])
        for name, plan, before, change, _, _ in rows[:5]:
            name = name.removesuffix(" (km)")
            self.assert_shown(plan, own[name])
            self.assert_shown(before, today[name])
            self.assertAlmostEqual(number(change), own[name] - today[name] if "Within" in name
                                   else 100 * (own[name] / today[name] - 1), delta=0.051)
        self.assertEqual((rows[5][0], rows[5][4]), ("Moved per day (km)", "0"))
        fit = re.search(r"never moving, which costs ([\d,.]+\d)", self.find("#remarks").text)
        self.assert_shown(rows[0][4], number(fit[1]) / 5996)
        self.assertRegex(self.find("#verdict").text, "mean distance is [0-9.]+% lower than today's")
        self.assertIn("fitted to these rows", self.find("#remarks").text)
        curves = self.find("#curve-chart").text
        self.assertIn("Distance (km)", curves)
        for name, side in ("plan", own), ("today", today):
            self.assert_shown(re.search(name + r": (\S+)", curves)[1], side["Within 4 km"])

    def test_the_sites_the_moves_and_the_worst_served_are_those_of_the_files(self):
        self.show("k-median", CALLS, "--k", 5, *DAY, "--capacity", 400, "--split-demand",
                  "--movement-weight", 0.3)
        schedule = rows_of(self.out / "schedule.csv")
        sites = self.table("sites")
        self.assertCountEqual([site["Site"] for site in sites], {row["site"] for row in schedule})
        for site in sites:
            own = [row for row in schedule if row["site"] == site["Site"]]
            self.assert_shown(site["Demand"], sum(float(row["demand"]) for row in own))
            self.assert_shown(site["Largest size"], max(float(row["size"]) for row in own))
            self.assertEqual(number(site["Capacity"]), float(own[0]["capacity"]))
            self.assertEqual(site["Staffed"] == "all day", len(own) == 8)
        moves = rows_of(self.out / "moves.csv")
        self.assertGreater(len(moves), 2)
        self.assertAlmostEqual(sum(float(move["distance"]) for move in moves),
                               sum(float(row["moved"]) for row in schedule))
        self.assertEqual([(row["Time"], row["Facility"].split()[0], row["From"], row["To"])
                          for row in self.table("moves")],
                         [(row["time"], row["facility"], row["from"], row["to"]) for row in moves])
        self.assertRegex(self.find("#roster").text, r"(?s)^1\n.*\n5\n.*21:00\nTime of day$")
        self.assertIn(sites[0]["Site"], self.find("#roster").text)

        self.show("k-median", CALLS, "--k", 5, *DAY)
        farthest = {}
        for row in rows_of(self.out / "assignments.csv"):
            place = row["latitude"], row["longitude"]
            farthest[place] = max(farthest.get(place, 0), float(row["distance"]))
        worst = self.table("worst")
        self.assertEqual(len(worst), 10)
        for row, distance in zip(worst, sorted(farthest.values(), reverse=True)):
            self.assert_shown(row["Distance (km)"], distance)

    def test_held_out_days_and_the_price_of_moving_get_a_chart(self):
        out = folder()
        run = relocus("k-median", CALLS, "--k", 4, *DAY, "--movement-weight", "auto",
                      "--time-limit", "9m", "--out", out)
        self.open(out / "report.html")
        tried = re.findall(r"^ *(never moving|[\d.]+) +([\d.]+) +([\d.]+)(.*)$",
                           run.stdout.split("\n\n")[0], re.M)
        self.assertEqual(self.count("#trade-off-chart circle"), len(tried))
        weight, moved, mean, _ = next(row for row in tried if "chosen" in row[3])
        key = re.search(r"Weight (\S+), moving (\S+) km a day\s+mean: (\S+)",
                        self.find("#trade-off-chart").text)
        self.assertEqual(key[1], weight)
        self.assert_shown(key[2], float(moved))
        self.assert_shown(key[3], float(mean))
        self.assertEqual(self.count("#held-out-chart circle"), 2 * 14)

    def test_a_replay_has_a_page_of_its_own(self):
        self.show("k-median", CALLS, "--k", 6, *DAY, "--where", "time<2024-03-11")
        run = relocus("evaluate", self.out, "--on", CALLS, "--where", "time>=2024-03-11",
                      "--compare", FLEET, "--within", 4, "--out", self.out, "--json")
        self.open(self.out / "replay.html")
        sides = json.loads(run.stdout)
        for row, key in zip(self.table("comparison"),
                            ["mean", "median", "p90", "farthest", "within", "moved"], strict=True):
            for head in "Plan", "Today", "Never moving":
                value = sides[head.lower().replace(" ", "_")][key]
                self.assert_shown(row[head], 100 * value if key == "within" else value)
        self.assert_shown(re.search(r"today: (.*)", self.find("#step-chart").text)[1],
                          sides["today"]["steps"][0]["mean"])
        self.assertFalse(self.find("#map-card").is_displayed())

    def test_the_walk_of_the_readme_ends_in_its_figures_for_today(self):
        walk = (SOURCE / "README.md").read_text().split("to a decision")[1].split("##")[0]
        out = folder()
        for command in re.findall(r"^\./run (.*)", walk.replace("\\\n", ""), re.M):
            run = relocus(*(SOURCE / word if "examples/" in word else out if word == "plan/"
                            else word for word in shlex.split(command)))
            self.assertEqual(run.returncode, 0, run.stderr)
        # The plan's own may depend on the threads and the time.
        today = r"^(\w.*?)  +[\d.]+%?  +([\d.]+%?) "
        self.assertEqual(re.findall(today, walk, re.M), re.findall(today, run.stdout, re.M)[:6])

    def test_groups_are_counted(self):
        response = self.show("facility-location", HERDS)
        shown = self.pairs("figures")
        counts = [len(step["facilities"]) for step in response["steps"]]
        self.assert_shown(shown["Groups in a step, on average"], sum(counts) / len(counts))
        problem = self.instance()["dynamic_facility_location"]
        self.assertAlmostEqual(number(shown["Switches in all"]) * problem["switching_cost"],
                               response["costs"]["switching"])
        served = [one for step in response["steps"] for one in step["facilities"]]
        self.assert_shown(shown["Mean distance"], sum(one.get("load", 0) for one in served)
                          / sum(one["demand"] for one in served))

    def test_no_path_is_in_the_page_and_names_stay_text(self):
        home = folder() / "alice" / "secret#1"
        home.mkdir(parents=True)
        for name in "calls.csv", "stations.csv", "duty.csv", "town.osm.gz", "districts.geojson":
            shutil.copy(SOURCE / "examples" / name, home)
        name = "</script><img src=x onerror=document.title=1>"
        (home / "old.csv").write_text(f"name,lat,lon\n{name},41.2130,-98.6060\n")
        self.show("k-median", home / "calls.csv", "--fold", "day", "--where", "time<2024-03-05",
                  "--sites", home / "stations.csv", "--on-duty", home / "duty.csv",
                  "--roads", home / "town.osm.gz", "--existing", home / "old.csv",
                  "--compare", home / "old.csv", "--backdrop", home / "districts.geojson")
        relocus("evaluate", self.out, "--on", home / "calls.csv", "--compare", home / "old.csv",
                "--out", self.out)
        for page in "replay.html", "report.html":
            self.assertNotRegex((self.out / page).read_text(), f"alice|secret|{self.out.name}")
            self.open(self.out / page)
            self.assertIn("old.csv: today has 1 station", self.find("#facts").text)
        self.assertIn(name, [site["Site"] for site in self.table("sites")])
        self.assertEqual(self.count("img"), 0)

    def test_the_keyboard_reads_charts_and_changes_the_step(self):
        response = self.show("k-median", CALLS, "--k", 3, *DAY)
        self.run_js("arguments[0].focus()", self.find("#step-chart > svg"))
        self.browser.switch_to.active_element.send_keys(Keys.END, Keys.LEFT)
        self.await_step(6)
        served = response["steps"][6]["facilities"]
        self.assert_shown(re.search(r"18:00\s+plan: (.*)", self.find("#step-chart").text)[1],
                          sum(one["load"] for one in served) / sum(one["demand"] for one in served))
        self.run_js("arguments[0].focus()", self.find("#roster"))
        self.browser.switch_to.active_element.send_keys(Keys.HOME)
        self.await_step(0)
        self.find("#moves tr:last-child button").send_keys(Keys.ENTER)
        self.assertEqual(self.find("#step-label").text, self.table("moves")[-1]["Time"])

    def test_it_prints_on_two_pages_and_fits_a_phone(self):
        strays = written(CALLS.read_text() + "far,2024-03-05 10:00,10,10\n,2024-03-05 10:00,,\n")
        for words in [("k-median", strays, "--k", 30, *DAY, "--compare", FLEET, "--within", 4),
                      ("k-median", CALLS, "--k", 70, "--balance", "20%", "--split-demand",
                       "--site-count", 99, "--where", "time<2024-03-05", "--compare", FLEET),
                      ("facility-location", HERDS)]:
            self.show(*words, width=360)
            for width, height in (8.5, 11), (8.27, 11.69):
                paper = self.browser.execute_cdp_cmd(
                    "Page.printToPDF", {"paperWidth": width, "paperHeight": height})
                pages = len(re.findall(rb"/Type /Page\b", base64.b64decode(paper["data"])))
                self.assertEqual(pages, 2, words)

    def test_a_large_plan_is_packed_and_loses_no_client(self):
        dice = random.Random(1)
        points = [(round(dice.uniform(0, 9), 4), round(dice.uniform(0, 9), 4))
                  for _ in range(120_000)]
        rows = written("x,y\n" + "".join(f"{x},{y}\n" for x, y in points + points[:9]))
        self.show("k-median", rows, "--k", 1, "--sites", written("x,y\n0,0\n"), "--within", 5,
                  "--unit", "<b>ft")
        self.assertLess((self.out / "report.html").stat().st_size, 2_000_000)
        distances = [math.hypot(*point) for point in points + points[:9]]
        self.assertTrue(self.pairs("figures")["Mean distance"].endswith(" <b>ft"))
        self.assert_shown(self.pairs("figures")["Mean distance"], numpy.mean(distances))
        within, east = self.browser.execute_async_script("""readStory().then(({plan}) => {
            const {dots, demands, distances} = plan.steps[0];
            arguments[0]([sum(demands.filter((_, j) => distances[j] <= 5)),
                          dots.map((dot) => plan.x[dot] - plan.x[plan.sites[0]])]);});""")
        self.assertEqual(within, sum(distance <= 5 for distance in distances))
        numpy.testing.assert_allclose(east, [x for x, _ in dict.fromkeys(points)], atol=0.0011)

    def test_the_colours_stay_apart_without_any_one_kind_of_cone(self):
        self.show("k-median", written("x,y\n0,0\n"), "--k", 1)
        shades = numpy.array([list(bytes.fromhex(colour[1:]))
                              for colour in self.run_js("return PALETTE")]) / 255
        light = numpy.where(shades <= 0.04045, shades / 12.92, ((shades + 0.055) / 1.055) ** 2.4)
        to_xyz = numpy.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722],
                              [0.0193, 0.1192, 0.9505]])
        # Usual sight, protanopia, deuteranopia and tritanopia, in linear RGB.
        for sight in (numpy.eye(3),
                      [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
                      [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
                      [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]]):
            seen = (light @ numpy.transpose(sight)).clip(0, 1)
            x, y, z = numpy.cbrt(seen @ to_xyz.T / to_xyz.sum(1)).T
            lab = numpy.stack([116 * y, 500 * (x - y), 200 * (y - z)], 1)
            self.assertGreater(min(math.dist(*two) for two in itertools.combinations(lab, 2)), 15)


if __name__ == "__main__":
    unittest.main()
