"""What the tests and benchmarks of the whole programs share. All traffic stays on loopback."""

import atexit
import json
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
import threading
import time
import urllib.request
from pathlib import Path

import grpc

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("TEST_BUILD_DIR", SOURCE / "build"))
PYTHON = BUILD / "python"  # Holds the package, from the target relocus_python.
SANITIZED = bool(os.environ.get("TEST_SANITIZE"))
SCRATCH = Path(tempfile.mkdtemp(prefix="relocus-"))
atexit.register(shutil.rmtree, SCRATCH, ignore_errors=True)
for name in [name for name in os.environ if re.match("RELOCUS_|.*_proxy$", name, re.I)]:
    del os.environ[name]

sys.path.insert(0, str(PYTHON))
from relocus.v1 import service_pb2 as pb, service_pb2_grpc as rpc  # noqa: E402

TIED = ["setpriv", "--pdeathsig", "KILL"]  # Ends a program when the test ends, in whatever way.
UNLIMITED = [("grpc.max_receive_message_length", -1), ("grpc.use_local_subchannel_pool", 1)]


def folder():
    return Path(tempfile.mkdtemp(dir=SCRATCH))


def relocus(*words, env=None):
    return subprocess.run([BUILD / "bin/relocus", *map(str, words)], capture_output=True,
                          text=True, env={**os.environ, **(env or {})}, timeout=600)


def certify(where, name, *options):
    """Writes NAME.pem and NAME.key."""
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                    "ec_paramgen_curve:P-256", "-nodes", "-subj", f"/CN={name}", "-keyout",
                    f"{name}.key", "-out", f"{name}.pem", *options],
                   cwd=where, check=True, capture_output=True)


def until(condition):
    """Waits for something that must happen. The limit only ends a test that has failed."""
    end = time.monotonic() + 300
    while not (result := condition()):
        assert time.monotonic() < end, "it never happened"
        time.sleep(0.002)
    return result


class Server:
    def __init__(self, *flags, program="relocus-server", env=None):
        self.process = subprocess.Popen(
            [*TIED, BUILD / "bin" / program, *map(str, flags)], stdout=subprocess.PIPE,
            stderr=subprocess.PIPE, text=True,
            env={**os.environ, "RELOCUS_LISTEN": "127.0.0.1:0", **(env or {})})
        self.log = []
        self.reader = threading.Thread(target=lambda: [*map(self.log.append, self.process.stderr)])
        self.reader.start()
        self.banner = ""
        while "listening on" not in self.banner:
            line = self.process.stdout.readline()
            assert line, self.log
            self.banner += line
        self.address = self.banner.split()[-1]
        self.channel = grpc.insecure_channel(self.address, UNLIMITED)
        self.stub = rpc.SolverServiceStub(self.channel)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.channel.close()
        killed = self.process.poll() is not None
        self.process.terminate()
        self.process.wait()
        self.reader.join()
        self.process.stdout.close()
        self.process.stderr.close()
        assert killed or self.process.returncode == 0, "".join(self.log[-40:])

    def calls(self):
        return [json.loads(line) for line in self.log[:] if line.startswith("{")]

    def serving(self):
        return self.channel.unary_unary("/grpc.health.v1.Health/Check")(b"") == b"\x08\x01"

    def metrics(self):
        with urllib.request.urlopen(re.search(r"http\S+", self.banner)[0]) as page:
            return page.read().decode()

    def running(self):
        return int(re.search(r"^relocus_jobs_running (\d+)", self.metrics(), re.MULTILINE)[1])

    def peak_bytes(self):
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", status)[1])


def city(problem, clients, sites, steps=1, seed=0, **options):
    """Clusters in the plane. `problem` is the instance's field, with its value."""
    dice = random.Random(seed)
    centres = [100 * dice.random() for _ in range(24)]
    drifts = any("switching_cost" in value for value in problem.values())
    count = clients * (steps if drifts else 2)
    coordinates = [dice.gauss(centres[i % (2 * clients) % 24], 9) for i in range(2 * count)]
    lists = [{"clients": range(t * clients, (t + 1) * clients) if drifts
              else dice.sample(range(count), clients),
              "sites": range(t * clients, t * clients + sites) if drifts else range(sites)}
             for t in range(steps)]
    return pb.SolveRequest(options=options, instance={
        "space": {"vectors": {"dimension": 2, "coordinates": coordinates}},
        "steps": lists, **problem})


def endless(seconds=600):
    """Large enough to need a worker, quick to get a plan, and too hard to finish."""
    return city({"min_load": {"k": 60}}, 900, 400, gap=0, time_limit={"seconds": seconds})


def tiny(**options):
    return city({"dynamic_k_median": {"k": 3}}, 20, 20, gap=0, **options)
