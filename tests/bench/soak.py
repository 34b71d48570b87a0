#!/usr/bin/python3
"""Mixed calls through HAProxy at twice capacity, with a fault every minute: soak.py [MINUTES]

Two replicas are killed, frozen and restarted in turn. A third is left alone, to show its memory.
"""

import collections
import contextlib
import itertools
import random
import re
import statistics
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import grpc
from generated import herds, town, webs
from problems import location, median, radii
from race import Server, pb, request
from stopping import every_problem

from cluster import HOSTS, Names, Proxy, frozen  # These are on the path by now.
from harness import UNLIMITED, rpc
from relocus.v1 import Client

WORKERS, QUEUE = 2, 2
FLAGS = ["--threads", 1, "--workers", WORKERS, "--queue", QUEUE, "--memory", "512M",
         "--drain", "2s", "--max-connection-age", "20s"]
FAULTS = ["killed", "frozen", "restarted"]
FAULT_SECONDS = 15
DEADLINE_SECONDS = 60
CLEAR = {"a plan", "no plan in time", "proven infeasible", "RESOURCE_EXHAUSTED", "UNAVAILABLE"}


def instances():
    made = []
    for seed, shrink in enumerate([5, 15, 50]):
        def make(clients, sites, steps, seed=seed, shrink=shrink):
            return town(clients // shrink, max(sites // shrink, 25), steps, seed)

        made += [instance() for instance in every_problem(make, 12).values()]
        shifts = median(make(2000, 500, 4), 12, 3)
        shifts["dynamic_k_median"].update(cyclic=True, on_duty=[6, 12, 9, 8], max_move=30)
        made += [shifts, location(herds(1000 // shrink, 10, seed), 30, 10),
                 radii(herds(400 // shrink, 10, seed), 5, 2),
                 median(webs(200 // shrink, 3, seed), 300 // shrink, 0.5)]
    return made


class Judge:
    """Holds each answer against the evaluator, and against the others for its instance."""

    def __init__(self, server):
        self.server, self.lock = server, threading.Lock()
        self.costs = collections.defaultdict(lambda: float("inf"))
        self.bounds = collections.defaultdict(float)

    def __call__(self, number, asked, answer):
        if answer.outcome == pb.OUTCOME_UNKNOWN:
            return "no plan in time"
        cost = bound = float("inf")
        if answer.outcome != pb.OUTCOME_INFEASIBLE:
            cost, bound = answer.objective, answer.lower_bound
            again = self.server.stub.Evaluate(
                pb.EvaluateRequest(instance=asked.instance, solution=answer.solution))
            if not again.feasible or again.objective != cost:
                return "A WRONG PLAN"
        with self.lock:
            self.costs[number] = min(self.costs[number], cost)
            self.bounds[number] = max(self.bounds[number], bound)
            if self.bounds[number] > self.costs[number] * (1 + 1e-9):
                return "A WRONG BOUND"
        return "a plan" if answer.HasField("solution") else "proven infeasible"


def call_until(end, seed, address, requests, judge):
    """Even seeds use the client library, with progress for half the calls. Odd ones bare gRPC."""
    dice, results = random.Random(seed), []
    with Client(address) as client, grpc.insecure_channel(address, UNLIMITED) as channel:
        while time.monotonic() < end:
            number, asked = dice.randrange(len(requests)), pb.SolveRequest()
            asked.CopyFrom(requests[number])
            asked.options.time_limit.FromMilliseconds(dice.randint(500, 5000))
            asked.options.seed = dice.getrandbits(32)
            start = time.monotonic()
            try:
                if seed % 2 == 0:
                    answer = client.solve(asked, timeout=DEADLINE_SECONDS,
                                          on_progress=dice.choice([None, lambda _: None]))
                else:
                    answer = rpc.SolverServiceStub(channel).Solve(asked, timeout=DEADLINE_SECONDS)
            except grpc.RpcError as error:
                name = error.code().name
                results.append((name if name in CLEAR else f"{name}: {error.details()}",
                                time.monotonic() - start))
                time.sleep(dice.uniform(0.1, 0.5))
            else:
                seconds = time.monotonic() - start
                results.append((judge(number, asked, answer), seconds))
    return results


def mebibytes(pid):
    return int(re.search(r"VmRSS:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1024


def harm(server, fault):
    """Returns the server, or the one that has taken its place."""
    if fault == "frozen":
        with frozen(server):
            time.sleep(FAULT_SECONDS)
        return server
    with server:  # Leaving sends SIGTERM, and demands a clean exit.
        assert server.process.poll() is None, "a replica has died by itself"
        if fault == "killed":
            server.process.kill()
            server.process.wait()
            time.sleep(FAULT_SECONDS)
    return Server("--listen", server.address, *FLAGS)


def main(minutes):
    requests = [request(instance, 0.001, 1) for instance in instances()]
    with contextlib.ExitStack() as stack:
        judge = Judge(stack.enter_context(Server("--workers", 16)))
        steady = stack.enter_context(Server("--listen", "127.0.0.4:0", *FLAGS))
        port = steady.address.split(":")[1]
        victims = [Server("--listen", f"{host}:{port}", *FLAGS) for host in HOSTS]
        stack.callback(lambda: [server.__exit__() for server in victims])
        proxy = stack.enter_context(Proxy(stack.enter_context(Names([*HOSTS, "127.0.0.4"])), port))
        time.sleep(3)
        master = proxy.process.pid
        worker = int(Path(f"/proc/{master}/task/{master}/children").read_text())
        count = 2 * (1 + len(victims)) * (WORKERS + QUEUE)
        pool = stack.enter_context(ThreadPoolExecutor(count + 1))
        start = time.monotonic()
        end = start + 60 * minutes
        callers = [pool.submit(call_until, end, seed, proxy.address, requests, judge)
                   for seed in range(count)]
        memory = pool.submit(lambda: [time.sleep(1) or (mebibytes(steady.process.pid),
                                                        mebibytes(worker))
                                      for _ in range(60 * minutes)])
        for minute, fault in zip(range(minutes), itertools.cycle(FAULTS)):
            time.sleep(max(0, start + 60 * minute + 20 - time.monotonic()))
            victims[minute % 2] = harm(victims[minute % 2], fault)
        results = [caller.result() for caller in callers]
        peak = steady.peak_bytes() >> 20

    print(f"{count} callers, {len(requests)} instances, {minutes} faults")
    for name, own in ("Client library", results[::2]), ("Bare gRPC", results[1::2]):
        ends, seconds = zip(*itertools.chain(*own))
        print(f"{name}: {dict(collections.Counter(ends))}; the longest took {max(seconds):.1f} s")
    for name, samples in zip(["The third replica", "HAProxy"], zip(*memory.result())):
        part = len(samples) // 6
        print(f"{name}, median MiB in each sixth of the run:",
              *(f"{statistics.median(samples[i * part:(i + 1) * part]):.0f}" for i in range(6)))
    print(f"The third replica's peak: {peak} MiB")
    return 0 if {end for own in results for end, _ in own} <= CLEAR else 1


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 30))
