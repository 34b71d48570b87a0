"""Every planning command has its function, with all its flags and the command's own answer."""

import doctest
import inspect
import io
import json
import os
import re
import subprocess
import sys
import unittest

import numpy as np
import pandas as pd
from harness import BUILD, PYTHON, SOURCE, folder
from harness import relocus as command
from samples import EXAMPLES, Case, calls

import relocus
from relocus import _commands, _plan

STATIONS = EXAMPLES / "stations.csv"
SHOPS = EXAMPLES / "shops.csv"
CALLS = EXAMPLES / "calls.csv"
# Paths become frames for the function.
CASES = {
    "k-median": (CALLS, {"k": 6, "fold": "day", "step": "4h", "cyclic": True, "sites": STATIONS,
                         "on_duty": [4, 5, 6, 6, 6, 5]}),
    "mobile": (CALLS, {"fleet": EXAMPLES / "fleet.csv", "sites": STATIONS}),
    "coverage": (CALLS, {"k": 5, "radius": 3, "sites": STATIONS, "busy": 0.25}),
    "fewest-sites": (CALLS, {"radius": 4, "share": "90%", "sites": STATIONS}),
    "k-supplier": (CALLS, {"k": 5, "sites": STATIONS, "outliers": 7}),
    "lb-supplier": (SHOPS, {"k": 6, "min_size": 15}),
    "lb-radii": (SHOPS, {"k": 4, "min_size": 15, "gap": "10%"}),
    "min-load": (SHOPS, {"k": 3, "weight_column": "pallets", "split_demand": True, "gap": "5%"}),
    "facility-location": (SHOPS,
                          {"weight_column": "pallets", "sites": EXAMPLES / "warehouses.csv"}),
    "sum-of-radii": (EXAMPLES / "herds.csv", {"step": "6h", "opening_cost": 2, "gap": "5%"})}


def flags_of(name):
    found = re.findall(r"^  (?:-\w, )?--([a-z-]+)", command("help", name).stdout, re.MULTILINE)
    return {flag.replace("-", "_") for flag in found} - {"help"}


def function_of(name):
    return getattr(relocus, name.replace("-", "_"))


def words_of(flags):
    return [f"--{name.replace('_', '-')}" + (
        "" if value is True else f"={','.join(map(str, value)) if type(value) is list else value}")
        for name, value in flags.items()]


class Commands(Case):
    def test_each_planning_command_has_a_function_with_its_flags(self):
        names = re.findall(r"^  ([a-z][a-z-]+)  ", command("help").stdout, re.MULTILINE)
        planning = [name for name in names if {"sites", "gap"} <= flags_of(name)]
        self.assertCountEqual(planning, CASES)
        for name in planning:
            function = function_of(name)
            self.assertIn(function.__name__, relocus.__all__)
            parameters = inspect.signature(function).parameters
            self.assertEqual(parameters.keys() - {"data", "token"}, flags_of(name))
            for parameter in parameters.values():
                self.assertIsNot(parameter.annotation, parameter.empty)
                self.assertIn(f"    {parameter.name}: ", function.__doc__)
            self.assertNotRegex(function.__doc__, "--[a-z]")

    def test_the_public_names(self):
        self.assertEqual(command("--version").stdout.strip(), relocus.__version__)
        self.assertEqual(
            [name for name in dir(relocus) if not name.islower()],
            ["BadInputError", "Error", "InfeasibleError", "NoPlanError", "Plan", "PlanWarning",
             "Sweep", "UnreachableError"])
        plan = relocus.k_median(SHOPS, k=2)
        self.assertEqual([name for name in dir(plan) if name[0] != "_"], [
            "assignments", "changes", "evaluate", "figures", "gap", "groups", "lower_bound",
            "missed", "moves", "objective", "schedule"])
        self.assertNotIn("python", command("help").stdout + command("manual").stdout)

    def test_a_frame_gets_the_plan_that_the_command_writes(self):
        for name, (path, flags) in CASES.items():
            with self.subTest(name):
                out = folder()
                run = command(name, path, *words_of(flags), "--json", "--out", out)
                frames = {flag: pd.read_csv(value) if isinstance(value, os.PathLike) else value
                          for flag, value in flags.items()}
                data = pd.read_csv(path, parse_dates=["time"] if path != SHOPS else False)
                plan, response = function_of(name)(data, **frames), json.loads(run.stdout)
                self.assertEqual((plan.objective, plan.lower_bound, plan.gap),
                                 (response["objective"], response["lower_bound"], response["gap"]))
                tables = [file for file in out.glob("*.csv") if hasattr(plan, file.stem)]
                self.assertGreaterEqual(len(tables), 2)
                for file in tables:
                    own, written = getattr(plan, file.stem), pd.read_csv(file)
                    self.assertEqual(len(own), len(written))
                    if "line" in written:
                        self.assertEqual(list(own.index + 2), list(written["line"]))
                    else:
                        self.assertEqual(list(own), list(written))
                    for column in own.columns.drop("time", errors="ignore"):
                        pd.testing.assert_series_equal(
                            pd.read_csv(io.StringIO(own[[column]].to_csv()))[column],
                            written[column], check_dtype=False, atol=1e-6, obj=file.name)

    def test_the_rows_of_a_path_go_by_their_lines(self):
        plan = relocus.k_median(CALLS, k=3, sites=STATIONS, where=["id!=C00002", "latitude>0"])
        self.assertEqual(plan.assignments.index.name, "line")
        self.assertEqual(plan.assignments[:2][["id", "latitude"]].to_dict("index"),
                         {2: {"id": "C00001", "latitude": 41.268},
                          4: {"id": "C00003", "latitude": calls().latitude[2]}})

    def test_a_range_of_k_gives_each_k_its_plan(self):
        shops = pd.read_csv(SHOPS, index_col="name")
        sweep = relocus.k_median(shops, k=range(2, 7, 2), gap=0)
        self.assertIsInstance(sweep, relocus.Sweep)
        for k in 2, 4, 6:
            self.assertAlmostEqual(sweep.costs["cost"][k],
                                   relocus.k_median(shops, k=k, gap=0).objective)
            self.assertEqual(list(shops.loc[sweep.schedules[k]["site"], "latitude"]),
                             list(sweep.schedules[k]["latitude"]))
        self.assertEqual(sweep.costs["saving"][4],
                         (sweep.costs["cost"][2] - sweep.costs["cost"][4]) / 2)
        with self.warned("k = 1: infeasible"):
            sweep = relocus.k_median(shops, k=range(1, 3), capacity=len(shops) - 1)
        self.assertEqual((list(sweep.costs["cost"].isna()), list(sweep.schedules)),
                         ([True, False], [2]))

    def test_json_is_the_response(self):
        plan = relocus.k_median(SHOPS, k=2, json=True)
        self.assertEqual(json.loads(str(plan))["objective"], plan.objective)


class Examples(Case):
    def run_examples(self, tests):
        runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(SOURCE)
        for test in tests:
            self.assertTrue(test.examples, test.name)
            self.assertEqual(runner.run(test).failed, 0, test.name)

    def test_the_docstrings(self):
        things = [relocus, _plan.Plan, _plan.Sweep, _plan.Plan.evaluate,
                  *(getattr(_commands, name.replace("-", "_")) for name in CASES)]
        names = {"np": np, "pd": pd, "relocus": relocus}
        self.run_examples(doctest.DocTestParser().get_doctest(thing.__doc__, names, thing.__name__,
                                                              None, 0) for thing in things)

    def test_the_page(self):
        page = (SOURCE / "docs/python.md").read_text()
        text = "\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
        self.run_examples([doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0)])

    def test_a_program_is_checked_by_its_types(self):
        program = folder() / "program.py"
        program.write_text('import relocus\n'
                           'gap: float = relocus.k_median("a.csv", k=3, fold="day").gap\n'
                           'relocus.k_median("a.csv", k=range(3, 9)).schedules\n'
                           'relocus.k_median("a.csv", k=3).schedules\n'
                           'relocus.mobile("a.csv", fleet="b.csv", cyclic=True)\n'
                           'relocus.fewest_sites("a.csv", radius="far")\n')
        run = subprocess.run(
            [sys.executable, "-m", "mypy", "--strict", "--ignore-missing-imports", program],
            env={**os.environ, "PYTHONPATH": f"{PYTHON}:{BUILD}/tests/stubs"}, cwd=program.parent,
            capture_output=True, text=True)
        self.assertEqual(re.findall(r"program.py:(\d+): error", run.stdout), ["4", "5", "6"], run)


if __name__ == "__main__":
    unittest.main()
