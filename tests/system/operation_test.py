"""One real server: limits, overload, shutdown, the log, metrics and the examples."""

import collections
import os
import subprocess
import unittest
from concurrent.futures import ThreadPoolExecutor

import grpc
from harness import (BUILD, PYTHON, SANITIZED, SOURCE, Server, city, endless, folder, pb, relocus,
                     tiny, until)

SOLVE = "/relocus.v1.SolverService/Solve"


def code_of(call):
    try:
        call()
    except grpc.RpcError as error:
        return error.code().name
    return "OK"


class Operation(unittest.TestCase):
    def test_flags_come_from_the_environment_unless_given(self):
        with Server("--workers", 3, env={"RELOCUS_WORKERS": "9", "RELOCUS_MEMORY": "1.5Gi",
                                         "RELOCUS_THREADS": "5"}) as server:
            self.assertIn("5 threads, 3 workers and 1536 MiB", server.banner)
        for name, value in [("MEMORY", "lots"), ("QUEUE", "-1"), ("DRAIN", "soon"),
                            ("TOKEN_FILE", "/nowhere"), ("LISTEN", "127.0.0.1")]:
            run = subprocess.run([BUILD / "bin/relocus-server"], capture_output=True, text=True,
                                 env={"RELOCUS_LISTEN": "127.0.0.1:0", f"RELOCUS_{name}": value},
                                 timeout=60)
            self.assertEqual(run.returncode, 2)
            self.assertIn("--" + name.lower().replace("_", "-"), run.stderr)

    def test_each_call_has_one_log_line_and_counts_in_the_metrics(self):
        with Server("--metrics", "127.0.0.1:0") as server:
            _, call = server.stub.Solve.with_call(tiny(), metadata=[("x-request-id", 'a"b')])
            self.assertIn(("x-request-id", 'a"b'), call.trailing_metadata())
            code_of(lambda: server.stub.Solve(tiny(solver="\n{forged}\x1b")))
            metrics = server.metrics()
        solved, refused = server.calls()
        self.assertEqual(len(server.log), 2)
        self.assertLessEqual({"id": 'a"b', "code": "OK", "outcome": "OPTIMAL"}.items(),
                             solved.items())
        self.assertRegex(refused["id"], "^[0-9a-f]{16}$")
        for line in ['relocus_calls_total{code="INVALID_ARGUMENT",method="Solve"} 1',
                     'relocus_call_seconds_count{method="Solve"} 2', "relocus_jobs_waiting 0",
                     'relocus_gap_count{problem="dynamic_k_median"} 1']:
            self.assertIn(line, metrics)

    def test_text_that_is_not_utf8_is_refused_in_one_log_line(self):
        with Server() as server:
            raw = server.channel.unary_unary(SOLVE)
            request = tiny(solver="name").SerializeToString().replace(b"name", b"n\xe4me")
            self.assertEqual(code_of(lambda: raw(request)), "INVALID_ARGUMENT")
        self.assertEqual(len(server.log), 1)
        self.assertIn("not UTF-8", server.calls()[0]["error"])

    def test_requests_that_would_unfold_into_too_much_are_refused(self):
        with Server("--memory", "1G" if SANITIZED else "256M", "--max-request", "24M") as server:
            raw = server.channel.unary_unary(SOLVE)
            empty_steps = b"\x0a\x80\x80\x80\x08" + b"\x12\x00" * (8 << 20)
            self.assertEqual(code_of(lambda: raw(empty_steps)), "RESOURCE_EXHAUSTED")
            self.assertEqual(code_of(lambda: raw(bytes(25 << 20))), "RESOURCE_EXHAUSTED")
            self.assertEqual(code_of(lambda: raw(b"\xff" * 9)), "INVALID_ARGUMENT")
            self.assertEqual(code_of(lambda: server.stub.Solve(
                city({"min_load": {"k": 9}}, 9000, 9000))), "RESOURCE_EXHAUSTED")
            packed = grpc.Compression.Gzip
            self.assertEqual(code_of(lambda: raw(bytes(400 << 20), compression=packed)),
                             "RESOURCE_EXHAUSTED")
            health = server.channel.unary_unary("/grpc.health.v1.Health/Check")
            self.assertNotEqual(code_of(lambda: health(bytes(400 << 20), compression=packed)), "OK")
            named = tiny()
            named.instance.steps[0].label = "x" * 9999
            for how in (packed, grpc.Compression.Deflate):
                self.assertEqual(server.stub.Solve(named, compression=how).outcome,
                                 pb.OUTCOME_OPTIMAL)
            self.assertTrue(SANITIZED or server.peak_bytes() < 256 << 20)

    def test_at_ten_times_capacity_every_call_is_answered_or_refused(self):
        requests = [endless(seconds=1), tiny(), city({"min_load": {"k": 9}}, 30000, 100,
                                                     time_limit={"seconds": 1})]
        with Server("--workers", 2, "--queue", 4) as server, ThreadPoolExecutor(60) as callers:
            calls = [callers.submit(code_of, lambda i=i: server.stub.Solve(requests[i % 3]))
                     for i in range(120)]
            self.assertTrue(server.serving())
            codes = collections.Counter(call.result() for call in calls)
        self.assertEqual(set(codes), {"OK", "RESOURCE_EXHAUSTED"})
        self.assertEqual(collections.Counter(call["code"] for call in server.calls()), codes)

    def test_a_reader_that_stalls_holds_no_worker(self):
        request = city({"dynamic_k_median": {"k": 2000}}, 10, 10, steps=300, stream_solutions=True,
                       gap=1)
        with Server("--workers", 1) as server:
            options = [("grpc.http2.bdp_probe", 0), ("grpc.max_receive_message_length", -1)]
            with grpc.insecure_channel(server.address, options) as channel:
                stalled = channel.unary_stream(SOLVE + "WithProgress")(request.SerializeToString())
                until(server.calls)
                other = endless()
                other.options.gap = 0.9
                self.assertTrue(server.stub.Solve(other).HasField("solution"))
                self.assertTrue(pb.SolveUpdate.FromString([*stalled][-1]).HasField("result"))

    def test_sigterm_turns_health_off_and_returns_the_best_plan(self):
        for drain in ("0s", "9m"):
            with self.subTest(drain), Server("--drain", drain) as server:
                stream = server.stub.SolveWithProgress(endless())
                until(lambda: next(stream).progress.HasField("objective"))
                server.process.terminate()
                if drain == "9m":
                    until(lambda: not server.serving())
                    until(lambda: code_of(lambda: server.stub.Solve(tiny())) == "UNAVAILABLE")
                    stream.cancel()
                else:
                    result = [*stream][-1].result
                    self.assertEqual(result.stop_reason, pb.STOP_REASON_CANCELLED)
                    self.assertTrue(result.HasField("solution"))
                self.assertEqual(server.process.wait(), 0)

    def test_the_examples_work(self):
        with Server(program="example-plugin") as server:
            for caller in (BUILD / "bin/example-caller", SOURCE / "examples/caller.py"):
                self.assertEqual(subprocess.check_output(
                    [caller, server.address], text=True, env={**os.environ, "PYTHONPATH": PYTHON}),
                    "Wait at kilometre 4, at a cost of 68.\n")
            rows = folder() / "rows.csv"
            rows.write_text("x,y\n0,0\n1,0\n5,0\n")
            words = ["min-load", rows, "--k", 2, "--solver", "one-depot",
                     "--server", server.address]
            self.assertIn("Cost         5\n", relocus(*words).stdout)
            self.assertIn("UNIMPLEMENTED", relocus(*words, "--split-demand").stderr)

    @unittest.skipIf(SANITIZED, "the examples would need the sanitizer's flags")
    def test_an_installation_serves_find_package(self):
        prefix, build = folder(), folder()
        for words in (["--install", BUILD, "--prefix", prefix],
                      ["-S", prefix / "share/doc/relocus/examples", "-B", build, "-G", "Ninja",
                       f"-DCMAKE_PREFIX_PATH={prefix}"], ["--build", build]):
            run = subprocess.run(["cmake", *words], capture_output=True, text=True)
            self.assertEqual(run.returncode, 0, run.stdout + run.stderr)
        with Server(program=build / "example-plugin") as server:
            self.assertIn(b"kilometre 4", subprocess.check_output(
                [build / "example-caller", server.address]))


if __name__ == "__main__":
    unittest.main()
