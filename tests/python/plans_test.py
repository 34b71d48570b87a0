"""What can be done with a plan: later days, other plans, folders, pickles and notebooks."""

import json
import os
import pickle
import shutil
import tempfile
import unittest
from unittest import mock

import numpy as np
import pandas as pd
from browser import open_browser
from harness import SOURCE, folder, until
from harness import relocus as command
from IPython.core.formatters import DisplayFormatter
from samples import EXAMPLES, Case, calls, plane

import relocus

STORED = SOURCE / "tests/stored/0.1.0-frames"
DAY = {"k": 4, "fold": "day", "step": "6h", "movement_weight": 1e6}


def weeks(zone=None):
    rows = calls()[::5]
    if zone:
        rows = rows.assign(time=rows["time"].dt.tz_localize(zone))
    return rows[:600], rows[600:]


class Later(Case):
    def test_the_figures_are_those_of_the_nearest_facility(self):
        first, later = (plane(200, seed).assign(frame=[0, 1] * 100, w=np.arange(200))
                        for seed in (1, 2))
        today = plane(3, seed=3)
        first.loc[::2, "x"] += 900
        later.loc[::2, "x"] += 900
        plan = relocus.k_median(first, k=3, step=1, weight_column="w", compare=today, within=200)
        for rows, figures in (first, plan.figures), (later, plan.evaluate(later, compare=today,
                                                                          within=200)):
            places = rows[["x", "y"]].to_numpy()[:, None]
            own = plan.schedule[["x", "y"]].to_numpy().reshape(2, 3, 2)[rows["frame"]]
            for side, posts in ("plan", own), ("today", today.to_numpy()):
                distances = np.linalg.norm(places - posts, axis=2).min(axis=1)
                self.assertAlmostEqual(figures["mean"][side],
                                       np.average(distances, weights=rows["w"]))
                self.assertAlmostEqual(figures["within"][side],
                                       np.average(distances <= 200, weights=rows["w"]))
        steps = plan.evaluate(later, by_step=True)
        self.assertEqual(list(steps.loc["plan", "demand"]), list(later.groupby("frame")["w"].sum()))

    def test_rows_in_another_zone_fall_into_the_plans_hours(self):
        for zone in "Asia/Tokyo", "dateutil/Asia/Tokyo":
            first, later = weeks(zone)
            plan = relocus.k_median(first, **DAY)
            elsewhere = later.assign(time=later["time"].dt.tz_convert("America/Lima"))
            pd.testing.assert_frame_equal(plan.evaluate(elsewhere, by_step=True),
                                          plan.evaluate(later, by_step=True))

    def test_values_that_the_plan_was_given_are_asked_for_again(self):
        plan = relocus.k_median(plane(3), k=1, weight_column=[1, 2, 3])
        self.assertEqual(plan.evaluate(plane(2), weight_column=[4, 5])["demand"]["plan"], 9)
        with self.refused("^`weight_column` is required"):
            plan.evaluate(plane(2))

    def test_a_plan_under_limits_is_not_solved_again(self):
        plan = relocus.min_load(plane(30), k=3, gap="10%")
        self.assertEqual(plan.evaluate(plane(7, seed=1))["demand"]["plan"], 7)

    def test_a_plan_keeps_its_distances(self):
        table = pd.DataFrame([[1, 9, 9], [9, 2, 9], [8, 3, 9]], list("abc"), [10, 20, 30])
        for data in None, pd.DataFrame({"id": list("abcc")}):
            plan = relocus.k_median(data, distances=table, k=2)
            self.assertEqual(plan.evaluate(pd.DataFrame({"id": list("ccb")}))["mean"]["plan"],
                             8 / 3)
            if data is None:
                self.assertEqual(plan.evaluate(distances=2 * table)["mean"]["plan"], 4)
        with self.refused("^`on` is required$"):
            plan.evaluate(distances=table)

    def test_a_plan_may_be_today_or_the_start(self):
        first, later = weeks()
        fleet = pd.read_csv(EXAMPLES / "today.csv")[:3].assign(name=[70, 80, 90])
        old = relocus.mobile(first, fleet=fleet)
        new = relocus.k_median(later, k=4, from_plan=old, compare=old)
        self.assertEqual(list(new.schedule["facility"]), [70, 80, 90, 4])
        self.assertAlmostEqual(new.figures["mean"]["today"], old.evaluate(later)["mean"]["plan"])
        self.assertAlmostEqual(new.evaluate(first, compare=old.schedule)["mean"]["today"],
                               old.figures["mean"]["plan"])

    def test_an_unknown_flag_is_a_type_error(self):
        with self.assertRaisesRegex(TypeError, "'wher'"):
            relocus.k_median(plane(5), k=1).evaluate(plane(5), wher="x>0")


class Keeping(Case):
    def test_a_pickle_needs_no_file_and_holds_no_token(self):
        first, later = weeks()
        scratch = folder()
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(EXAMPLES)
        with mock.patch.object(tempfile, "tempdir", str(scratch)):
            with self.warned("`token`: is not used without `server`"):
                plan = relocus.k_median(first, sites=pd.read_csv("stations.csv"),
                                        existing="shops.csv", token="s3cr3t", **DAY)
            figures = plan.evaluate(later, compare=["Old Town 1"])
        os.chdir("/")
        self.assertEqual(list(scratch.iterdir()), [])
        self.assertNotIn(b"s3cr3t", pickle.dumps(plan))
        copy = pickle.loads(pickle.dumps(plan))
        pd.testing.assert_frame_equal(copy.evaluate(later, compare=["Old Town 1"]), figures)

    def test_out_writes_a_folder_that_the_command_replays(self):
        table = pd.DataFrame([[1, 9, 9], [9, 2, 9], [8, 3, 9]], list("abc"), [10, 20, 30])
        out = folder() / "plan"
        relocus.k_median(pd.DataFrame({"id": list("abcc")}), distances=table,
                         sites=pd.DataFrame(index=[10, 20]), k=2, out=out)
        self.assertEqual(list(pd.read_csv(out / "assignments.csv")["site"]), [10, 20, 20, 20])
        for plan in shutil.move(out, folder()), STORED:
            run = command("evaluate", plan, "--on", STORED / "rows.csv", "--json")
            self.assertEqual(json.loads(run.stdout)["plan"]["mean"], 8 / 3, run.stderr)

    def test_a_damaged_frame_is_refused(self):
        whole, damaged = (STORED / "distances/distances").read_bytes(), folder() / "frame"
        for size in range(15, len(whole), 7):
            for content in whole[:size], whole[:size] + b"\xff" + whole[size + 1:]:
                damaged.write_bytes(content)
                run = command("k-median", damaged, "--k", 2)
                self.assertIn(run.returncode, (0, 2, 3), run.stderr)
        damaged.write_bytes(whole[:-1])
        self.assertIn("damaged or cut short", command("k-median", damaged, "--k", 2).stderr)


class Notebook(Case):
    def test_it_shows_the_report_and_runs_no_name(self):
        name = '"></iframe><script>document.title = "run"</script>'
        plan = relocus.k_median(plane(1).assign(name=name), k=1)
        shown, _ = DisplayFormatter().format(plan)
        self.assertEqual(shown["text/plain"],
                         "<relocus.Plan: cost 0, optimal among all 1 position>")
        page = folder() / "notebook.html"
        page.write_text("<meta charset=utf-8><title>cell</title>" + shown["text/html"])
        browser = open_browser()
        self.addCleanup(browser.quit)
        browser.get(page.as_uri())
        self.assertEqual(browser.title, "cell")
        browser.switch_to.frame(0)
        drawn = "return 'step' in document.getElementById('map').dataset"
        until(lambda: browser.execute_script(drawn))
        self.assertIn(name, browser.execute_script("return document.body.innerText"))


if __name__ == "__main__":
    unittest.main()
