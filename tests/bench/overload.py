#!/usr/bin/python3
"""Ten times as many calls as a server has room for: how they end, and its peak memory."""

import collections
import random
import sys
import time
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "system"))
from harness import Server, city  # noqa: E402

WORKERS, QUEUE, MEBIBYTES, WAVES = 4, 8, 512, 3
GROUPS = {"opening_costs": [{"values": [60]}], "switching_cost": 5}


def main():
    requests = [
        city({"dynamic_k_median": {"k": 25, "movement_weight": 3}}, 4000, 500, 48, gap=0),
        city({"dynamic_k_supplier": {"k": 20, "max_move": 8}}, 5000, 1000, 6, gap=0),
        city({"dynamic_facility_location": GROUPS}, 600, 600, 20, gap=0),
        city({"dynamic_sum_of_radii": GROUPS}, 400, 400, 20, gap=0),
        city({"lower_bounded_sum_of_radii": {"k": 20, "min_clients": [30]}}, 9000, 900, gap=0),
        city({"min_load": {"k": 30}}, 10000, 1000, gap=0),
        city({"dynamic_k_median": {"k": 3}}, 20, 20, gap=0)]
    dice = random.Random(0)

    def send(server):
        request = dice.choice(requests)
        request.options.time_limit.seconds = dice.randint(1, 10)
        return server.stub.Solve.future(request)

    with Server("--workers", WORKERS, "--queue", QUEUE, "--memory", f"{MEBIBYTES}M") as server:
        ends, health = collections.Counter(), []
        for _ in range(WAVES):
            calls = [send(server) for _ in range(10 * (WORKERS + QUEUE))]
            while not all(call.done() for call in calls):
                start = time.monotonic()
                assert server.serving()
                health.append(time.monotonic() - start)
                time.sleep(0.05)
            ends.update(call.code().name if call.exception() else
                        "a plan" if call.result().HasField("solution") else "no plan in time"
                        for call in calls)
        print(dict(ends))
        print(f"Peak memory: {server.peak_bytes() >> 20} of {MEBIBYTES} MiB.",
              f"Slowest health check: {1000 * max(health):.0f} ms.")
        ratios = collections.defaultdict(float)
        for call in server.calls():
            if call.get("estimated_bytes"):
                ratio = call["peak_bytes"] / call["estimated_bytes"]
                ratios[call["problem"]] = max(ratios[call["problem"]], ratio)
        for problem, ratio in ratios.items():
            print(f"{problem}: took at most {ratio:.2f} of its estimate")


if __name__ == "__main__":
    main()
