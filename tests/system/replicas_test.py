"""Two real servers behind one DNS name, of which one is killed in the midst of 1,000 requests."""

import contextlib
import json
import os
import socket
import struct
import subprocess
import threading
import unittest

from google.protobuf import json_format
from harness import SOURCE, TIED, Server, city, endless, folder, relocus, until

HOSTS = ["127.0.0.2", "127.0.0.3"]
PROBLEMS = [
    {"dynamic_k_median": {"k": 3}}, {"dynamic_k_supplier": {"k": 3}}, {"min_load": {"k": 2}},
    {"mobile_facility_location": {"initial_points": [0, 1]}},
    {"dynamic_facility_location": {"opening_costs": [{"values": [50]}], "switching_cost": 1}},
    {"dynamic_sum_of_radii": {"opening_costs": [{"values": [9]}], "switching_cost": 1}},
    {"lower_bounded_k_supplier": {"k": 3, "min_clients": [3]}},
    {"lower_bounded_sum_of_radii": {"k": 3, "min_clients": [3]}}]


def serve_names(listener):
    """Answers every question for an IPv4 address with HOSTS, and any other with nothing."""
    with contextlib.suppress(OSError):
        while True:
            query, asker = listener.recvfrom(512)
            question = query[12:query.index(0, 12) + 5]
            hosts = HOSTS if question.endswith(b"\0\1\0\1") else []
            records = [b"\xc0\x0c\0\1\0\1\0\0\0\x05\0\4" + socket.inet_aton(host) for host in hosts]
            head = query[:2] + struct.pack(">5H", 0x8180, 1, len(hosts), 0, 0)
            listener.sendto(head + question + b"".join(records), asker)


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


class Replicas(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.files = write_requests()
        cls.expected = solve_all(cls.files)

    def setUp(self):
        first = self.enterContext(Server("--listen", f"{HOSTS[0]}:0", "--drain", "9m"))
        self.port = first.address.split(":")[1]
        self.servers = [first, self.enterContext(Server("--listen", f"{HOSTS[1]}:{self.port}"))]
        names = self.enterContext(socket.socket(type=socket.SOCK_DGRAM))
        names.bind(("127.0.0.1", 0))
        self.dns = f"127.0.0.1:{names.getsockname()[1]}"
        threading.Thread(target=serve_names, args=[names], daemon=True).start()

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

    def start_haproxy(self):
        address = f"127.0.0.1:{self.port}"
        proxy = self.enterContext(subprocess.Popen(
            [*TIED, "prlimit", "--nofile=1024", "/usr/sbin/haproxy", "-db", "-f",
             SOURCE / "deploy/haproxy.cfg"],
            env={**os.environ, "PROXY_LISTEN": address, "PROXY_DNS": self.dns,
                 "PROXY_REPLICAS": f"relocus:{self.port}"}, stderr=subprocess.DEVNULL))
        self.addCleanup(proxy.kill)
        until(lambda: proxy.poll() is not None or relocus("solvers", "--server", address)
              and all(server.log for server in self.servers))
        self.assertIsNone(proxy.poll())
        return address

    def test_behind_haproxy_with_the_shipped_configuration(self):
        self.survive_a_kill(self.start_haproxy(), rounds=25)

    def test_haproxy_stops_sending_to_a_replica_that_drains(self):
        address = self.start_haproxy()
        leaver = self.servers[0]
        stream = leaver.stub.SolveWithProgress(endless())
        next(stream)
        leaver.process.terminate()
        until(lambda: not leaver.serving())
        once = "solve", self.files[1], "--server", address, "--retry-for", 0
        until(lambda: all(relocus(*once).returncode == 0 for _ in range(6)))
        self.assertIsNone(leaver.process.poll())
        stream.cancel()

    def test_by_a_list_of_addresses(self):
        self.survive_a_kill(",".join(server.address for server in self.servers), rounds=5)

    def test_by_a_dns_name(self):
        self.survive_a_kill(f"dns://{self.dns}/relocus.test:{self.port}", rounds=5)

    def test_a_sweep_uses_both(self):
        run = relocus("k-median", SOURCE / "examples/calls.csv", "--k", "2:9", "--gap", "5%",
                      "--json", "--server", ",".join(server.address for server in self.servers))
        self.assertEqual([entry["k"] for entry in json.loads(run.stdout)], [*range(2, 10)])
        until(lambda: all(server.log for server in self.servers))


if __name__ == "__main__":
    unittest.main()
