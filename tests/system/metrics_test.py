"""The metrics page, as Prometheus and the shipped alert rules read it."""

import re
import socket
import subprocess
import unittest
import urllib.error
import urllib.request

import grpc
from harness import BUILD, SOURCE, Server, city, endless, pb, tiny, until


def series(page):
    return dict(line.rsplit(" ", 1) for line in page.splitlines() if not line.startswith("#"))


def has_ipv6():
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        return False
    return True


class Metrics(unittest.TestCase):
    def test_every_series_is_there_before_its_first_call(self):
        with Server("--metrics", "127.0.0.1:0", program="example-plugin") as server:
            before = series(server.metrics())
            server.stub.Solve(city({"min_load": {"k": 2}}, 9, 3, solver="one-depot"))
            server.stub.Solve(city({"lower_bounded_k_supplier": {"k": 2, "min_clients": [99]}},
                                   9, 3))
            self.assertTrue([*server.stub.SolveWithProgress(tiny())])
            server.stub.ListSolvers(pb.ListSolversRequest())
            self.assertRaises(grpc.RpcError, server.stub.Evaluate, pb.EvaluateRequest())
            after = series(server.metrics())
        self.assertEqual(before.keys(), after.keys())
        counters = [name for name in before if re.match(r"relocus_\w+_(total|count)\b", name)]
        self.assertEqual({before[name] for name in counters}, {"0"})
        for name in ['relocus_calls_total{code="INVALID_ARGUMENT",method="Evaluate"}',
                     'relocus_outcomes_total{outcome="INFEASIBLE",'
                     'problem="lower_bounded_k_supplier",solver="auto"}', "exposer_scrapes_total",
                     "exposer_request_latencies_count"]:
            self.assertEqual(after[name], "1", name)
        self.assertGreater(int(after["exposer_transferred_bytes_total"]), 1000)

    def test_the_alert_rules_name_series_that_exist(self):
        rules = (SOURCE / "deploy/prometheus/alerts.yml").read_text()
        with Server("--metrics", "127.0.0.1:0") as server:
            page = server.metrics()
        names = set(re.findall(r"relocus_\w+", rules))
        self.assertTrue(names)
        self.assertLessEqual(names, {name.split("{")[0] for name in series(page)})
        for code in "|".join(re.findall(r'code=~?"(.*?)"', rules)).split("|"):
            self.assertIn(f'code="{code}"', page)

    def test_gauges_hold_while_the_server_drains(self):
        with Server("--metrics", "127.0.0.1:0", "--drain", "9m", "--memory", "1G") as server:
            call = server.stub.Solve.future(endless())
            until(server.running)
            server.process.terminate()
            until(lambda: not server.serving())
            self.assertEqual(server.running(), 1)
            self.assertEqual(float(series(server.metrics())["relocus_memory_budget_bytes"]), 2**30)
            call.cancel()

    @unittest.skipUnless(has_ipv6(), "this machine has no IPv6")
    def test_it_listens_on_ipv6(self):
        with Server("--metrics", "[::1]:0") as server:
            self.assertIn("http://[::1]:", server.banner)
            self.assertEqual(server.running(), 0)

    def test_other_pages_and_a_taken_port_are_refused(self):
        with Server("--metrics", "localhost:0") as server:
            address = "127.0.0.1:" + re.search(r":(\d+)/metrics", server.banner)[1]
            for path, body, code in ("/", None, 404), ("/metrics", b"x", 405):
                with self.assertRaises(urllib.error.HTTPError) as refusal:
                    urllib.request.urlopen(f"http://{address}{path}", body)
                with refusal.exception:
                    self.assertEqual(refusal.exception.code, code)
            second = subprocess.run([BUILD / "bin/relocus-server", "--listen", "127.0.0.1:0",
                                     "--metrics", address], capture_output=True, text=True,
                                    timeout=60)
        self.assertEqual(second.returncode, 1)
        self.assertIn(f"--metrics: cannot listen on {address}", second.stderr)


if __name__ == "__main__":
    unittest.main()
