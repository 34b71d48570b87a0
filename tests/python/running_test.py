"""Servers, errors, warnings, the progress bar and interrupts."""

import contextlib
import datetime
import io
import os
import signal
import subprocess
import sys
import threading
import unittest
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
from harness import TIED, Server, certify, folder, until
from samples import Case, calls, children, plane

import relocus

# It has a plan at once, and no proof for long.
ENDLESS = {"k": 60, "gap": 0, "time_limit": datetime.timedelta(minutes=10)}


class Errors(Case):
    def test_bad_input_names_the_argument_the_index_and_the_column(self):
        data = plane(4).set_axis(list("abcd")).assign(w=[1, 2, -3, 4])
        for flags, message in [
                ({"weight_column": "w"},
                 '^data, index "c", column "w": "-3" is not a number from 0'),
                ({"sites": plane(3).assign(y=[1, "far", 3])},
                 '^sites, index 1, column "y": "far" is not a number$'),
                ({"weight_column": "--gap"},
                 '^`weight_column`: data has no column "--gap"; it has "x"'),
                ({"weight_column": 2}, "^`weight_column`: no column has the label 2$"),
                ({"weight_column": "3"}, 'data has no column "3"'),
                ({"max_move": datetime.timedelta(minutes=8)}, "^`max_move`: takes no length"),
                ({"step": np.timedelta64(1, "M")}, "^`step`: .* has no fixed length"),
                ({"k": [2, 4, 8]}, "^`k`: takes a number or a range"),
                ({"token": b"x"}, "^`token`: takes a str"),
                ({"weight_column": [1, 2]}, "one value for each of 4 rows"),
                ({"weight_column": data["w"][::-1]}, "its index is not that of the rows"),
                ({"k": None}, r"^`k` is required; see help\(relocus.k_median\)$"),
                ({"k": 2.5}, '^`k`: "2.5" is not a whole number'),
                ({"k": True}, "^`k`: takes a value"), ({"k": range(3, 4)}, "^`k`: range"),
                ({"cyclic": "no"}, "^`cyclic`: is True or False"),
                ({"fold": "dya"}, "did you mean day"), ({"unit": ""}, "^`unit`: '' is empty"),
                ({"sites": plane(0)}, "^sites: has no rows"), ({"sites": {}}, "but not dict"),
                ({"sites": "--k"}, "No such file"), ({"out": data}, "^`out`: takes no DataFrame")]:
            with self.subTest(message), self.refused(message):
                relocus.k_median(data, **{"k": 2, **flags})
        with self.refused("^data: is a Series"):
            relocus.k_median(data.groupby(["x", "y"]).size(), k=2)
        self.assertTrue(issubclass(relocus.BadInputError, ValueError))

    def test_infeasibility_names_the_rows(self):
        data = pd.DataFrame({"x": [0, 4, 10], "y": 0}, index=["a", "b", "far"])
        with self.assertRaisesRegex(relocus.InfeasibleError, '^no site reaches index "far": '):
            relocus.fewest_sites(data, sites=data[:2], radius=5)
        with self.assertRaisesRegex(relocus.InfeasibleError, "^k = 1: infeasible"):
            relocus.k_median(data, k=range(1, 3), capacity=1)

    def test_no_plan_in_time_is_not_infeasibility(self):
        with self.assertRaisesRegex(relocus.NoPlanError, "none was ruled out") as caught:
            relocus.k_median(calls(), k=9, site_count=900, time_limit="1ns")
        self.assertNotIsInstance(caught.exception, relocus.InfeasibleError)

    def test_a_warning_points_at_the_call(self):
        with self.warned('^data: the column "demand" is not used.*`weight_column`') as got:
            relocus.k_median(plane(4).assign(demand=2), k=1)
        self.assertEqual(got.filename, __file__)


class Environment(Case):
    def test_the_program_is_kept_from_the_data_of_condas_proj(self):
        prefix = folder()
        (prefix / "proj.db").write_text("of another version")
        rows = plane(5) + [500_000, 4_560_000]
        expected = relocus.k_median(rows, k=1, crs=32614).objective
        with mock.patch.dict(os.environ, PROJ_DATA=f"{prefix}/"):
            self.assertRaises(relocus.Error, relocus.k_median, rows, k=1, crs=32614)
            with mock.patch.object(sys, "prefix", str(prefix)):
                self.assertEqual(relocus.k_median(rows, k=1, crs=32614).objective, expected)

    def test_no_helper_process_is_started(self):
        script = ("import multiprocessing, relocus, samples\n"
                  "multiprocessing.set_start_method('forkserver')\n"
                  "relocus.k_median(samples.plane(3), k=1)\n"
                  "print(samples.children())")
        self.assertEqual(subprocess.check_output([sys.executable, "-B", "-c", script],
                                                 cwd=Path(__file__).parent), b"[]\n")


class Servers(Case):
    def test_a_server_solves_with_tls_and_a_token(self):
        files = folder()
        certify(files, "server", "-addext", "subjectAltName=IP:127.0.0.1")
        (files / "token").write_text("s3cr3t\n")
        with Server("--tls-cert", files / "server.pem", "--tls-key", files / "server.key",
                    "--token-file", files / "token") as server:
            flags = {"k": 3, "server": [server.address], "tls_ca": files / "server.pem",
                     "retry_for": datetime.timedelta(0)}
            local = relocus.k_median(plane(50), k=3)
            self.assertEqual(server.calls(), [])
            for secret in {"token": "s3cr3t"}, {"token_file": files / "token"}:
                plan = relocus.k_median(plane(50), **flags, **secret)
                pd.testing.assert_frame_equal(plan.assignments, local.assignments)
            until(lambda: len(server.calls()) >= 2)
            with self.assertRaisesRegex(relocus.Error, "^UNAUTHENTICATED") as caught:
                relocus.k_median(plane(50), **flags, token="wrong")
            self.assertIs(type(caught.exception), relocus.Error)

    def test_an_absent_server(self):
        with self.assertRaisesRegex(relocus.UnreachableError, "no answer from the server at"):
            relocus.k_median(plane(5), k=1, server=f"unix:{folder()}/nobody", retry_for=0)


class Interrupts(Case):
    @contextlib.contextmanager
    def pressing(self, *moments):
        """Presses Ctrl-C at each moment, which is told by what stderr has had."""
        def press():
            for moment in moments:
                until(lambda: moment(shown.getvalue()))
                signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

        self.addCleanup(signal.signal, signal.SIGINT,
                        signal.signal(signal.SIGINT, signal.default_int_handler))
        with contextlib.redirect_stderr(io.StringIO()) as shown:
            presser = threading.Thread(target=press)
            presser.start()
            try:
                yield shown
            finally:
                presser.join()
        self.assertEqual(children(), [])

    def test_the_first_gives_the_best_plan_so_far(self):
        with self.pressing(lambda shown: ", gap " in shown) as shown, self.warned("^interrupted"):
            plan = relocus.min_load(plane(900), **ENDLESS)
        self.assertRegex(shown.getvalue(), r"min-load: \|.*\| \d\d:\d\d, for at most 600 s, cost ")
        self.assertLess(plan.lower_bound, plan.objective)
        self.assertAlmostEqual(plan.assignments.groupby("site")["distance"].sum().max(),
                               plan.objective)

    def test_a_sweep_keeps_what_it_has(self):
        with self.pressing(lambda shown: "00:03, 0 of 3" in shown or "00:04" in shown):
            with warnings.catch_warnings(record=True):
                warnings.simplefilter("always")
                sweep = relocus.min_load(plane(300), **{**ENDLESS, "k": range(40, 43)})
        self.assertEqual(list(sweep.schedules), [40])

    def test_one_before_any_plan_is_raised(self):
        os.mkfifo(pipe := folder() / "rows.csv")
        with self.pressing(lambda shown: "reading" in shown), self.assertRaises(KeyboardInterrupt):
            relocus.k_median(pipe, k=1)

    def test_a_second_ends_a_program_that_does_not_stop(self):
        def frozen(shown):
            return ", gap " in shown and not os.kill(children()[0], signal.SIGSTOP)

        with self.pressing(frozen, lambda shown: "stopping" in shown):
            self.assertRaises(KeyboardInterrupt, relocus.min_load, plane(900), **ENDLESS)

    def test_quiet_work_has_no_bar(self):
        with contextlib.redirect_stderr(io.StringIO()) as shown:
            relocus.min_load(plane(900), **{**ENDLESS, "time_limit": 2}, quiet=True)
        self.assertEqual(shown.getvalue(), "")

    def test_the_program_ends_with_a_python_that_is_killed(self):
        np.save(points := folder() / "points.npy", plane(900))
        script = ("import numpy, relocus\n"
                  f"relocus.min_load(numpy.load('{points}'), k=60, gap=0, time_limit=600)")
        with subprocess.Popen([*TIED, sys.executable, "-c", script], stderr=subprocess.PIPE,
                              env={**os.environ, "TMPDIR": str(folder())}) as python:
            shown = b""
            while b", gap " not in shown:
                shown += python.stderr.read1() or self.fail(shown)
            program = Path(f"/proc/{python.pid}/task/{python.pid}/children").read_text().strip()
            python.kill()

        def gone():
            with contextlib.suppress(FileNotFoundError, ProcessLookupError):
                return "State:\tZ" in Path(f"/proc/{program}/status").read_text()
            return True

        until(gone)


if __name__ == "__main__":
    unittest.main()
