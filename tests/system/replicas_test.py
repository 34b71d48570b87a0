"""Two real servers behind one DNS name, of which one is killed, frozen, drained or added."""

import json
import os
import signal
import socket
import subprocess
import threading
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import grpc
from cluster import HOSTS, Names, Proxy, frozen
from google.protobuf import json_format
from harness import (SOURCE, UNLIMITED, Server, city, endless, folder, pb, relocus, rpc, tiny,
                     until)
from relocus.v1 import Client

OWN_PROCESS_IDS = ["unshare", "--user", "--map-root-user", "--pid", "--kill-child"]
PROBLEMS = [
    {"dynamic_k_median": {"k": 3}}, {"dynamic_k_supplier": {"k": 3}}, {"min_load": {"k": 2}},
    {"mobile_facility_location": {"initial_points": [0, 1]}},
    {"dynamic_facility_location": {"opening_costs": [{"values": [50]}], "switching_cost": 1}},
    {"dynamic_sum_of_radii": {"opening_costs": [{"values": [9]}], "switching_cost": 1}},
    {"lower_bounded_k_supplier": {"k": 3, "min_clients": [3]}},
    {"lower_bounded_sum_of_radii": {"k": 3, "min_clients": [3]}}]


def write_requests():
    """Every problem. One in ten is too large for gRPC's own retries."""
    files = []
    for i in range(40):
        request = city(PROBLEMS[i % 8], 30, 8, seed=i, gap=0.05)
        if i % 10 == 0:
            request = city(PROBLEMS[0], 9000, 20, seed=i, gap=0.05)
        files.append(folder() / "request.json")
        files[-1].write_text(json_format.MessageToJson(request))
    return files


def solve_all(files, *flags):
    run = relocus("batch", *files, "--json", "--time-limit", "9m", *flags)
    return [entry["response"]["objective"] if "response" in entry else entry
            for entry in json.loads(run.stdout)]


def failure(call):
    try:
        call()
    except grpc.RpcError as error:
        return error.code().name, error.details()
    return None


class Cluster(unittest.TestCase):
    flags = []

    def setUp(self):
        flags = "--drain", "9m", "--metrics", "127.0.0.1:0", *self.flags
        first = self.enterContext(Server("--listen", f"{HOSTS[0]}:0", *flags))
        self.port = first.address.split(":")[1]
        self.servers = [first,
                        self.enterContext(Server("--listen", f"{HOSTS[1]}:{self.port}", *flags))]
        self.names = self.enterContext(Names(HOSTS))
        self.listed = ",".join(server.address for server in self.servers)
        self.named = f"dns://{self.names.address}/relocus.test:{self.port}"

    def start_haproxy(self, wrapper=()):
        proxy = self.enterContext(Proxy(self.names, self.port, wrapper))
        until(lambda: proxy.process.poll() is not None
              or relocus("solvers", "--server", proxy.address)
              and all(server.log for server in self.servers))
        self.assertIsNone(proxy.process.poll())
        return proxy

    def stub(self, address):
        """gRPC as it comes, with no retries and no pings."""
        return rpc.SolverServiceStub(self.enterContext(grpc.insecure_channel(address, UNLIMITED)))

    def busy_and_idle(self):
        until(lambda: any(server.running() for server in self.servers))
        return sorted(self.servers, key=Server.running, reverse=True)


class Killed(Cluster):
    @classmethod
    def setUpClass(cls):
        cls.files = write_requests()
        cls.expected = solve_all(cls.files)

    def survive_a_kill(self, address, rounds):
        victim, survivor = self.servers
        killer = threading.Thread(target=lambda: (until(lambda: len(victim.log) > 4 * rounds),
                                                  victim.process.kill()), daemon=True)
        killer.start()
        answers = solve_all(self.files * rounds, "--server", address, "--jobs", 8,
                            "--retry-for", "5m")
        self.assertEqual(answers, self.expected * rounds)
        self.assertEqual(victim.process.poll(), -9)
        self.assertGreater(len(survivor.log), len(victim.log))

    def test_behind_haproxy_with_the_shipped_configuration(self):
        self.survive_a_kill(self.start_haproxy().address, rounds=25)

    def test_by_a_list_of_addresses(self):
        self.survive_a_kill(self.listed, rounds=5)

    def test_by_a_dns_name(self):
        self.survive_a_kill(self.named, rounds=5)


class Frozen(Cluster):
    """The calls have no deadline, so one that stayed with the frozen replica would never end."""

    def survive_a_freeze(self, solve):
        with ThreadPoolExecutor() as callers:
            answer = callers.submit(solve, endless(seconds=2))
            victim, survivor = self.busy_and_idle()
            with frozen(victim):
                self.assertTrue(answer.result(timeout=40).HasField("solution"))
                later = [callers.submit(solve, tiny()) for _ in range(4)]
                self.assertEqual({call.result(timeout=40).outcome for call in later},
                                 {pb.OUTCOME_OPTIMAL})
        until(lambda: sum(call["method"].startswith("Solve") for call in survivor.calls()) == 5)

    def by_command(self, address):
        def solve(request):
            file = folder() / "request.json"
            file.write_text(json_format.MessageToJson(request))
            return json_format.Parse(relocus("solve", file, "--json", "--server", address).stdout,
                                     pb.SolveResponse())
        return solve

    def test_behind_haproxy(self):
        self.survive_a_freeze(self.by_command(self.start_haproxy().address))

    def test_by_a_list_of_addresses(self):
        self.survive_a_freeze(self.by_command(self.listed))

    def test_by_a_dns_name_in_python(self):
        self.survive_a_freeze(self.enterContext(Client(self.named)).solve)


class Aging(Cluster):
    flags = ["--max-connection-age", "200ms"]

    def test_a_new_replica_gets_work_from_an_old_client(self):
        self.names.hosts = HOSTS[:1]
        with Client(self.named, retry_for=0) as client:
            client.solve(tiny())
            self.assertFalse(self.servers[1].log)
            self.names.hosts = HOSTS
            until(lambda: client.solve(tiny()) and self.servers[1].log)

    def test_calls_outlive_their_connection(self):
        for address in self.servers[0].address, self.start_haproxy().address:
            with self.subTest(address):
                stub = self.stub(address)
                long = stub.Solve.future(endless(seconds=2))
                while not long.done():
                    stub.Solve(tiny())
                self.assertEqual(long.result().stop_reason, pb.STOP_REASON_TIME_LIMIT)

    def test_an_old_connection_is_not_reset_while_its_caller_may_be_reading(self):
        """This caller answers the ping that follows GOAWAY, and writes again after the end."""
        ping, ack = b"\0\0\x08\6\0\0\0\0\0", b"\0\0\x08\6\1\0\0\0\0"
        with socket.create_connection((HOSTS[0], self.port)) as caller:
            caller.sendall(b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n\0\0\0\4\0\0\0\0\0")
            with caller.makefile("rb") as frames:
                while head := frames.read(9):
                    body = frames.read(int.from_bytes(head[:3], "big"))
                    if head == ping:
                        caller.sendall(ack + body)
            for _ in range(3):
                caller.sendall(ping + bytes(8))
                time.sleep(0.05)
            self.assertEqual(caller.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR), 0)

    def test_long_last_answers_of_old_connections_pass_haproxy_whole(self):
        stub = self.stub(self.start_haproxy().address)
        request = city(PROBLEMS[0], 60000, 20, gap=1)
        self.assertEqual({failure(lambda: stub.Solve(request)) for _ in range(20)}, {None})


class Balancing(Cluster):
    def test_a_replica_that_drains_gets_no_new_calls_from_haproxy_but_keeps_its_own(self):
        stub = self.stub(self.start_haproxy().address)
        call = stub.Solve.future(endless())
        leaver, _ = self.busy_and_idle()
        leaver.process.terminate()
        until(lambda: not leaver.serving())
        others = [stub.Solve.future(endless()) for _ in range(3)]  # Now the leaver has fewer.
        until(lambda: not any(failure(lambda: stub.Solve(tiny())) for _ in range(6)))
        time.sleep(3)  # Long enough to fail two checks.
        self.assertEqual((call.done(), leaver.running()), (False, 1))
        for each in call, *others:
            each.cancel()

    def test_with_no_replica_haproxy_answers_unavailable(self):
        stub = self.stub(self.start_haproxy().address)
        call = stub.Solve.future(endless())
        self.busy_and_idle()
        for server in self.servers:
            server.process.kill()
            server.process.wait()
        self.assertEqual(call.code(), grpc.StatusCode.UNAVAILABLE)
        seen = set()
        last = "UNAVAILABLE", "no replica is serving"
        until(lambda: seen.add(failure(lambda: stub.Solve(tiny()))) or last in seen)
        self.assertEqual({code for code, _ in seen}, {"UNAVAILABLE"})
        for request in tiny(), city(PROBLEMS[0], 90000, 20):
            self.assertEqual(failure(lambda: [*stub.SolveWithProgress(request)])[0], "UNAVAILABLE")

    def test_haproxy_ends_on_sigterm_as_a_first_process(self):
        if subprocess.run([*OWN_PROCESS_IDS, "true"]).returncode != 0:
            self.skipTest("this user may not make namespaces")
        outer = self.start_haproxy(OWN_PROCESS_IDS).process
        os.kill(int(Path(f"/proc/{outer.pid}/task/{outer.pid}/children").read_text()),
                signal.SIGTERM)
        self.assertIn(outer.wait(timeout=60), (0, 128 + signal.SIGTERM))

    def test_a_sweep_uses_both(self):
        run = relocus("k-median", SOURCE / "examples/calls.csv", "--k", "2:9", "--gap", "5%",
                      "--json", "--server", self.listed)
        self.assertEqual([entry["k"] for entry in json.loads(run.stdout)], [*range(2, 10)])
        until(lambda: all(server.log for server in self.servers))


if __name__ == "__main__":
    unittest.main()
