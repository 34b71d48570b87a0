"""relocus.v1.Client, against real servers and mocks on loopback."""

import math
import os
import pickle
import re
import signal
import subprocess
import sys
import threading
import traceback
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

import grpc
from google.protobuf.wrappers_pb2 import Int32Value
from harness import (BUILD, PYTHON, SOURCE, Server, certify, endless, folder, pb, relocus, tiny,
                     until)
from mock_server import MARK, Mock, answer, hold, refuse, stream
from relocus import v1
from relocus.v1 import Client, _channels, _conventions, _errors, _replicas

TOKEN = "s3cr3t-of-the-test"
FULL = refuse("RESOURCE_EXHAUSTED", "the queue is full", MARK)
DOWN = refuse("UNAVAILABLE", "shutting down", MARK)


def python(program):
    return subprocess.run([sys.executable, "-B", "-c", program], capture_output=True, text=True,
                          env={**os.environ, "PYTHONPATH": str(PYTHON)}, timeout=600)


class Case(unittest.TestCase):
    def keep(self, resource):
        self.addCleanup(resource.__exit__, None, None, None)
        return resource.__enter__()

    def client(self, *servers, **options):
        return self.keep(Client([server.address for server in servers], **options))

    def mock(self, *replies):
        return self.keep(Mock(*replies))

    def fails(self, code, call, *arguments, **options):
        with self.assertRaises(grpc.RpcError) as failure:
            call(*arguments, **options)
        self.assertEqual(failure.exception.code().name, code, failure.exception.details())
        return failure.exception


class RealServer(Case):
    def test_every_method_answers(self):
        server = self.keep(Server())
        client, request, seen = self.client(server), tiny(), []
        response = client.solve(request, request_id="first")
        self.assertEqual(response.outcome, pb.OUTCOME_OPTIMAL)
        self.assertEqual(client.solve(request, on_progress=seen.append).solution, response.solution)
        priced = client.evaluate(pb.EvaluateRequest(instance=request.instance,
                                                    solution=response.solution))
        self.assertEqual(priced.objective, response.objective)
        self.assertIn("auto", [solver.name for solver in client.list_solvers().solvers])
        self.assertIsNone(client.check_health())
        until(lambda: len(server.calls()) == 4)
        self.assertCountEqual([(call["method"], call["code"]) for call in server.calls()], [
            (name, "OK") for name in ("Solve", "SolveWithProgress", "Evaluate", "ListSolvers")])
        self.assertIn("first", [call["id"] for call in server.calls()])

    def test_the_packages_example_runs(self):
        example = re.sub(r"(?m)^ {4}", "", "\n\n".join(v1.__doc__.split("\n\n")[1:-1]))
        run = python(example.replace("127.0.0.1:50051", self.keep(Server()).address))
        self.assertRegex(run.stdout, r"^\[\d, \d\] 6\.0\n$", run.stderr)

    def test_an_error_has_the_servers_words_and_can_be_pickled(self):
        error = self.fails("INVALID_ARGUMENT", self.client(self.keep(Server())).solve,
                           tiny(solver="nobody"), request_id="mine")
        copy = pickle.loads(pickle.dumps(error))
        self.assertRegex(copy.details(), "^options.solver")
        self.assertEqual(str(copy), f"INVALID_ARGUMENT: {error.details()}")
        self.assertIn(("x-request-id", "mine"), copy.trailing_metadata())

    def test_messages_may_exceed_four_mebibytes(self):
        large = pb.SolveResponse(warnings=["x" * (5 << 20)])
        server = self.mock(lambda context: [large], stream({"result": large}))
        self.assertEqual(self.client(server).solve(tiny()), large)
        self.assertEqual(self.client(server).solve(tiny(), on_progress=print), large)
        request = tiny()
        request.instance.space.vectors.coordinates.extend([0] * (1 << 20))
        self.assertTrue(self.client(self.keep(Server())).solve(request).HasField("solution"))

    def test_a_request_that_is_too_large_is_not_repeated(self):
        request = tiny()
        request.instance.space.vectors.coordinates.extend([0] * (1 << 19))
        spare = self.mock(answer())
        client = self.client(self.keep(Server("--max-request", "1M")), spare)
        self.fails("RESOURCE_EXHAUSTED", client.solve, request)
        self.assertEqual(spare.calls, [])

    def test_a_call_outlives_its_replica(self):
        first, seen = self.keep(Server()), []

        def kill(progress):
            seen.append(progress)
            first.process.kill()
            first.process.wait()

        client = self.client(first, self.mock(stream({"result": {"objective": 7}})))
        self.assertEqual(client.solve(endless(), on_progress=kill).objective, 7)
        self.assertTrue(seen)

    def test_threads_share_a_client(self):
        servers = self.keep(Server()), self.keep(Server())
        client = self.client(*servers)
        with ThreadPoolExecutor(8) as pool:
            costs = set(pool.map(lambda _: client.solve(tiny()).objective, range(64)))
        self.assertEqual(costs, {servers[0].stub.Solve(tiny()).objective})
        until(lambda: all(server.calls() for server in servers))

    def test_a_unix_socket_takes_a_token_and_no_proxy(self):
        tokens, proxy = folder() / "tokens", self.mock(answer())
        tokens.write_text(TOKEN)
        with mock.patch.dict(os.environ, grpc_proxy=f"http://{proxy.address}"):
            for listen in f"unix:{folder()}/socket", "127.0.0.1:0":
                server = self.keep(Server("--listen", listen, "--token-file", tokens))
                self.assertTrue(self.client(server, token=TOKEN).list_solvers().solvers)


class Cancelling(Case):
    """The server has one worker, and the search would keep it for ten minutes."""

    def setUp(self):
        self.server = self.keep(Server("--workers", 1, "--threads", 1, "--metrics", "127.0.0.1:0"))
        self.shared = self.client(self.server)

    def await_jobs(self, count):
        until(lambda: f"relocus_jobs_running {count}\n" in self.server.metrics())

    def assert_worker_is_free(self):
        self.await_jobs(0)
        until(self.server.calls)
        self.assertEqual([call["code"] for call in self.server.calls()], ["CANCELLED"])

    def test_an_exception_from_on_progress(self):
        # Even one that looks like a reason to retry. Its traceback keeps the call alive.
        own = _errors.CallError(grpc.StatusCode.UNAVAILABLE, "of another call")

        def fail(progress):
            self.await_jobs(1)
            raise own

        try:
            self.shared.solve(endless(), on_progress=fail)
        except grpc.RpcError as error:
            self.assertIs(error, own)
            self.assert_worker_is_free()
        else:
            self.fail("the exception was lost")

    def interrupt(self, **options):
        def press():
            self.await_jobs(1)
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

        self.addCleanup(signal.signal, signal.SIGINT,
                        signal.signal(signal.SIGINT, signal.default_int_handler))
        threading.Thread(target=press).start()
        try:
            self.shared.solve(endless(), **options)
        except KeyboardInterrupt:
            self.assert_worker_is_free()
        else:
            self.fail("the interrupt was lost")

    def test_an_interrupt(self):
        self.interrupt()

    def test_an_interrupt_with_progress(self):
        self.interrupt(on_progress=lambda progress: None)

    def test_closing_from_another_thread(self):
        with ThreadPoolExecutor(1) as pool:
            call = pool.submit(self.shared.solve, endless())
            self.await_jobs(1)
            self.shared.close()
            self.fails("CANCELLED", call.result)
        self.assert_worker_is_free()
        self.assertRaisesRegex(ValueError, "closed", self.shared.list_solvers)


class Retries(Case):
    def test_what_is_retried_and_as_what_it_fails_agrees_with_the_cpp_client(self):
        for reply, code, retried in [
                (DOWN, "UNAVAILABLE", True),
                (FULL, "RESOURCE_EXHAUSTED", True),
                (refuse("RESOURCE_EXHAUSTED", "no", MARK, ("grpc-retry-pushback-ms", "-1")),
                 "RESOURCE_EXHAUSTED", False),
                (refuse("RESOURCE_EXHAUSTED", "no", MARK, ("grpc-retry-pushback-ms", "5")),
                 "RESOURCE_EXHAUSTED", True),
                (refuse("RESOURCE_EXHAUSTED", "message larger than max"),
                 "RESOURCE_EXHAUSTED", False),
                (refuse("PERMISSION_DENIED"), "PERMISSION_DENIED", False),
                *((refuse(code), "UNAVAILABLE", True)
                  for code in ("CANCELLED", "INTERNAL", "UNKNOWN")),
                *((refuse(code, "mine", MARK), code, False)
                  for code in ("CANCELLED", "INTERNAL", "UNKNOWN"))]:
            with self.subTest(code=code, retried=retried), Mock(reply) as server:
                client = self.client(server, server, retry_for=0)
                self.fails(code, client.solve, tiny())
                self.fails(code, client.solve, tiny(), on_progress=print)
                self.assertEqual(len(server.calls), 2 * (1 + retried))
                relocus("solve", SOURCE / "examples/two_shifts.json", "--retry-for", 0,
                        "--server", f"{server.address},{server.address}")
                self.assertEqual(len(server.calls), 3 * (1 + retried))

    def test_a_full_server_is_asked_until_it_answers(self):
        server = self.mock(FULL, DOWN, FULL, answer(7))
        client = self.client(server, token=TOKEN)
        self.assertEqual(client.solve(tiny(), request_id="same").objective, 7)
        self.assertEqual([(call["authorization"], call["x-request-id"], call["request"])
                          for call in server.calls],
                         4 * [(f"Bearer {TOKEN}", "same", tiny().SerializeToString())])

    def test_a_reason_outranks_a_replica_that_is_down(self):
        for replies in (FULL, DOWN), (DOWN, FULL):
            client = self.client(*map(self.mock, replies), retry_for=0)
            self.fails("RESOURCE_EXHAUSTED", client.solve, tiny())

    def test_an_absent_server_is_unavailable(self):
        with Client(f"unix:{folder()}/nobody", retry_for=0.05) as client:
            self.fails("UNAVAILABLE", client.solve, tiny())
            self.fails("UNAVAILABLE", client.check_health)

    def test_idle_replicas_take_turns_and_a_busy_one_is_passed_over(self):
        release = threading.Event()
        servers = self.mock(answer(), answer(), hold(release)), self.mock(answer())
        client = self.client(*servers)
        for _ in range(4):
            client.solve(tiny())
        self.assertEqual([len(server.calls) for server in servers], [2, 2])
        with ThreadPoolExecutor(1) as pool:
            pool.submit(client.solve, tiny())
            until(lambda: len(servers[0].calls) == 3)
            for _ in range(4):
                client.solve(tiny(), timeout=300)
            release.set()
        self.assertEqual([len(server.calls) for server in servers], [3, 6])

    def test_progress_never_goes_back(self):
        def progress(bound, objective=None):
            gap = objective and (objective - bound) / objective
            return {"progress": {"lower_bound": bound, "objective": objective, "gap": gap}}

        server = self.mock(
            stream(progress(0), progress(5, 10), then=DOWN),
            stream(progress(0), progress(1, 20), progress(2, 8)),  # And no result.
            stream(progress(6, 9), {"result": {"objective": 8}}, progress(3, 8), then=DOWN))
        seen = []
        self.assertEqual(self.client(server).solve(tiny(), on_progress=seen.append).objective, 8)
        self.assertEqual([(now.objective, now.lower_bound, now.gap) for now in seen],
                         [(0, 0, 0), (10, 5, 0.5), (8, 5, 0.375), (8, 6, 0.25)])
        self.assertEqual(len(server.calls), 3)

    def test_the_timeout_reaches_the_server_and_ends_the_call(self):
        release = threading.Event()
        server = self.mock(answer(), answer(), answer(), hold(release))
        self.addCleanup(release.set)
        client = self.client(server)
        for timeout in 5000, 1e18, math.inf:
            client.solve(tiny(), timeout=timeout)
        self.assertAlmostEqual(server.calls[0]["timeout"], 5000, delta=900)
        for timeout in 0.05, 0, -1:
            self.fails("DEADLINE_EXCEEDED", client.solve, tiny(), timeout=timeout)

    def test_health_asks_each_address_once(self):
        sick, well = (self.mock(lambda context, state=state: [Int32Value(value=state)])
                      for state in (2, 1))
        error = self.fails("UNAVAILABLE", self.client(sick, sick).check_health)
        self.assertEqual(error.details(), "the server is not serving")
        self.assertEqual([call["request"][2:] for call in sick.calls],
                         2 * [b"relocus.v1.SolverService"])
        self.client(sick, well).check_health()

    def test_closing_ends_the_waiting(self):
        server = self.mock(FULL)
        client = self.client(server, retry_for=math.inf)
        with ThreadPoolExecutor(1) as pool:
            call = pool.submit(client.solve, tiny())
            until(lambda: len(server.calls) > 2)
            client.close()
            self.fails("CANCELLED", call.result)


class Backoff(Case):
    """On a clock that only waiting moves."""

    def setUp(self):
        self.now, self.waits, self.asked = 0, [], []
        self.replicas = _replicas.Replicas(2, self, lambda: self.now)

    def wait(self, seconds):
        self.now += seconds
        self.waits.append(seconds)

    def call(self, down, patience=0, deadline=math.inf):
        def attempt(replica):
            self.asked.append(replica)
            return _errors.CallError(grpc.StatusCode.UNAVAILABLE, "") if replica in down else 1
        return self.replicas.call(patience, deadline, attempt)

    def test_waits_double_up_to_a_second_with_jitter_and_add_up_to_the_patience(self):
        self.fails("UNAVAILABLE", self.call, {0, 1}, patience=500)
        self.assertAlmostEqual(sum(self.waits), 500)
        self.assertEqual(self.asked, [0, 1] * (len(self.waits) + 1))
        shares = [wait / min(0.025 * 2 ** i, 1) for i, wait in enumerate(self.waits[:-1])]
        self.assertTrue(0.5 <= min(shares) < 0.6 and 1.4 < max(shares) <= 1.5, shares)

    def test_no_wait_passes_the_deadline(self):
        self.fails("UNAVAILABLE", self.call, {0, 1}, patience=500, deadline=10)
        self.assertTrue(8.5 <= self.now < 10, self.now)

    def test_a_replica_that_failed_is_shunned_for_a_second(self):
        self.call({0})
        for self.now in 0.5, 0.99, 1.01:
            self.call({})
        self.assertEqual(self.asked, [0, 1, 1, 1, 0])

    def test_an_exception_leaves_the_replica_idle(self):
        self.assertRaises(ZeroDivisionError, self.replicas.call, 0, math.inf, lambda _: 1 / 0)
        self.call({})
        self.call({})
        self.assertEqual(self.asked, [1, 0])


class Security(Case):
    @classmethod
    def setUpClass(cls):
        cls.files = folder()
        signed = "-CA", "ca.pem", "-CAkey", "ca.key"
        for name, *options in (["ca"], ["stranger"], ["client", *signed], [
                "server", *signed, "-addext", "subjectAltName=IP:127.0.0.1,DNS:relocus.test"]):
            certify(cls.files, name, *options)
        (cls.files / "tokens").write_text(TOKEN)

    def server(self, *flags):
        return self.keep(Server("--tls-cert", self.files / "server.pem",
                                "--tls-key", self.files / "server.key", *flags))

    def ask(self, server, ca="ca", name=None, **options):
        if name:
            options.update(certificate_pem=(self.files / f"{name}.pem").read_text(),
                           key_pem=(self.files / f"{name}.key").read_text())
        return self.client(server, tls=True, retry_for=0, **options,
                           ca_pem=ca and (self.files / f"{ca}.pem").read_bytes()).list_solvers()

    def test_tls_needs_the_right_authority_and_name(self):
        server = self.server()
        self.assertTrue(self.ask(server).solvers)
        self.assertTrue(self.ask(server, server_name="relocus.test").solvers)
        for options in {"ca": None}, {"ca": "stranger"}, {"server_name": "other.test"}:
            self.fails("UNAVAILABLE", self.ask, server, **options)
        self.fails("UNAVAILABLE", self.client(server, retry_for=0).list_solvers)

    def test_mutual_tls_admits_only_known_clients_with_the_token(self):
        server = self.server("--tls-client-ca", self.files / "ca.pem",
                             "--token-file", self.files / "tokens")
        self.assertTrue(self.ask(server, name="client", token=TOKEN).solvers)
        self.fails("UNAUTHENTICATED", self.ask, server, name="client")
        for name in None, "stranger":
            self.fails("UNAVAILABLE", self.ask, server, name=name, token=TOKEN)

    def test_the_token_is_never_shown(self):
        wrong = TOKEN + "!"
        client = self.client(self.keep(Server("--token-file", self.files / "tokens")), token=wrong)
        errors = [self.fails("UNAUTHENTICATED", client.list_solvers)]
        for token in TOKEN + "\n", TOKEN.encode():
            with self.assertRaisesRegex(ValueError, "^token:") as refusal:
                Client("127.0.0.1:1", token=token)
            errors.append(refusal.exception)
        shown = [repr(client), *map(repr, errors)]
        shown += [line for error in errors for line in traceback.format_exception(error)]
        self.assertNotIn(TOKEN, "".join(shown))


class Options(Case):
    def test_bad_options_are_refused_before_any_channel_is_opened(self):
        local, pem = "127.0.0.1:1", "-----BEGIN "
        for name, addresses, options in [
                *(("addresses", bad, {}) for bad in ("", [], [local, ""], None, 50051, b"a:1")),
                *(("retry_for", local, {"retry_for": bad}) for bad in (-1, math.nan, "5s", None)),
                ("tls", local, {"ca_pem": pem}),
                ("tls", local, {"server_name": "relocus.test"}),
                ("certificate_pem", local, {"tls": True, "key_pem": pem}),
                ("certificate_pem", local, {"tls": True, "certificate_pem": pem}),
                ("server_name", local, {"tls": True, "server_name": "two words"}),
                *(("ca_pem", local, {"tls": True, "ca_pem": bad}) for bad in ("ca.pem", Path())),
                *(("token", local, {"token": bad}) for bad in ("two words", "é")),
                *(("token", [local, far], {"token": TOKEN}) for far in (
                    "relocus.invalid:1", "127.0.0.1.invalid:1", "localhost.invalid:1",
                    "dns://127.0.0.1/relocus.invalid:1"))]:
            with self.subTest(addresses=addresses, **options), \
                    mock.patch.object(_channels, "open_channel") as opened:
                self.assertRaisesRegex(ValueError, f"^{name}:", Client, addresses, **options)
                opened.assert_not_called()

    def test_a_token_may_stay_on_this_machine_or_leave_it_with_permission(self):
        for addresses, may_leave in [(["relocus.invalid:1"], True), ([
                "localhost:1", "127.9.9.9:1", "[::1]:1", "dns:///localhost:1", "unix:/a",
                "unix-abstract:a"], False)]:
            self.assertEqual(_channels.authorization(TOKEN, addresses, may_leave),
                             [("authorization", f"Bearer {TOKEN}")])

    def test_bad_arguments_send_nothing(self):
        server = self.mock(answer())
        client = self.client(server)
        for kind, name, value in [(ValueError, "request_id", "two words"),
                                  (ValueError, "timeout", "10s"), (ValueError, "timeout", math.nan),
                                  (TypeError, "on_progress", True), (TypeError, "request", {}),
                                  (TypeError, "request", pb.EvaluateRequest())]:
            with self.assertRaisesRegex(kind, f"^{name}:"):
                client.solve(**{"request": tiny(), name: value})
        self.assertEqual(server.calls, [])

    def test_the_constants_are_those_of_the_cpp_library(self):
        def read(*paths):
            return "".join((SOURCE / path).read_text() for path in paths)

        names = dict(re.findall(r'#define (GRPC_ARG_\w+)[\s\\]+"(.*?)"', read(
            *Path("/usr/include/grpc/impl").rglob("*.h"))))
        code = read("client/client.cc", "client/replicas.cc", "client/include/relocus/client.h",
                    "proto/conventions.h")
        vigil = dict(zip(["vigil.ping_after_ms", "vigil.answer_within_ms"],
                         re.search(r"kWithRetries = {(.*), (.*)}", code).groups()))
        settings = {names[macro]: int(vigil.get(value, value).replace("'", ""))
                    for macro, value in re.findall(r"SetInt\((\w+), (.*?)\)", code)}
        settings["grpc.max_receive_message_length"] = int(
            re.search(r"SetMaxReceiveMessageSize\((.*?)\)", code)[1])
        settings["grpc.lb_policy_name"] = re.search(r'PolicyName\("(.*?)"', code)[1]
        with mock.patch("grpc.insecure_channel") as opened:
            Client("127.0.0.1:1")
        self.assertEqual(dict(opened.call_args.args[1]), settings)

        self.assertEqual(
            {name: int(count) / {"Seconds": 1, "Milliseconds": 1000}[unit] for name, unit, count
             in re.findall(r"Duration (\w+) = absl::(\w+)\((\d+)\)", code)},
            {"kFirstWait": _replicas.FIRST_WAIT, "kLongestWait": _replicas.LONGEST_WAIT,
             "kShunning": _replicas.SHUNNING,
             "retry_for": Client.__init__.__kwdefaults__["retry_for"]})
        self.assertIn(f"uniform_real_distribution{_replicas.JITTER}", code)
        self.assertEqual(
            dict(re.findall(r'constexpr \S+ (k\w+)(?:\[\])? = "(.*?)"', code)),
            {"kRequestId": _conventions.REQUEST_ID, "kPushback": _conventions.PUSHBACK,
             "kAuthorization": _conventions.AUTHORIZATION, "kBearer": _conventions.BEARER})


class Surface(unittest.TestCase):
    def test_the_public_names(self):
        self.assertEqual(v1.__all__, ["Client", "instance_pb2", "service_pb2", "service_pb2_grpc",
                                      "solution_pb2"])
        self.assertEqual([name for name in dir(v1) if name[0] != "_"], v1.__all__)
        with Client(f"unix:{folder()}/nobody") as client:
            self.assertEqual([name for name in dir(client) if name[0] != "_"],
                             ["check_health", "close", "evaluate", "list_solvers", "solve"])

    def test_importing_it_leaves_out_pandas_and_numpy(self):
        run = python("import sys, relocus.v1\n"
                     "print(sorted({'grpc', 'numpy', 'pandas', 'tqdm'} & set(sys.modules)))")
        self.assertEqual(run.stdout, "['grpc']\n", run.stderr)

    def test_a_users_program_is_type_checked(self):
        here = folder()
        good = ["from relocus.v1 import Client, instance_pb2, service_pb2",
                "request = service_pb2.SolveRequest(options=service_pb2.SolveOptions(gap=0.1))",
                "request.instance.steps.append(instance_pb2.Step(clients=[0, 1]))",
                "client = Client('127.0.0.1:1')",
                "response = client.solve(request, on_progress=lambda now: print(now.gap))",
                "site: int = response.solution.steps[0].facilities[0]"]
        bad = ["request.options.gap = 'small'",
               "request.options.gapp = 0.1",
               "request.instance.steps[0].clients.append('Harbour')",
               "name: str = response.solution.steps[0].facilities[0]",
               "client.evaluate(request)",
               "client.solve(request, on_progress=lambda now: now.gaps)"]
        (here / "program.py").write_text("\n".join(good + bad) + "\n")
        # On PYTHONPATH it is an installed package to mypy, whose types count only with py.typed.
        run = subprocess.run(
            ["/usr/bin/mypy", "--strict", "program.py"], cwd=here, capture_output=True, text=True,
            env={**os.environ, "PYTHONPATH": f"{PYTHON}:{BUILD}/tests/stubs"})
        faults = set(re.findall(r"(?m)^(.*?):(\d+): error", run.stdout))
        self.assertEqual(faults, {("program.py", str(len(good) + 1 + i)) for i in range(len(bad))},
                         run.stdout + run.stderr)


if __name__ == "__main__":
    unittest.main()
