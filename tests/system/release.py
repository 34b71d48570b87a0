#!/usr/bin/python3
"""Tries a release's client and examples, unchanged, against this tree: release.py COMMIT"""

import json
import math
import os
import subprocess
import sys

from harness import BUILD, SOURCE, Server, folder

ANSWER = "Wait at kilometre 4, at a cost of 68.\n"
COMMANDS = [
    "solve two_shifts.json",
    "k-median calls.csv --k 8 --step 1h --fold day --movement-weight 5",
    "k-median calls.csv --k 8 --fold day --sites stations.csv --worst 20 --gap 5%",
    "mobile calls.csv --fleet fleet.csv",
    "k-supplier calls.csv --k 8 --step 6h --fold day --max-move 5 --outliers 1% --gap 5%",
    "lb-supplier calls.csv --k 6 --min-size 200 --outliers 10 --gap 5%",
    "min-load calls.csv --k 5 --sites stations.csv --gap 1%",
    "facility-location herds.csv"]


def run(*words, **how):
    done = subprocess.run([*map(str, words)], capture_output=True, text=True, **how)
    assert done.returncode == 0, f"{words}: {done.stdout[-3000:]}{done.stderr[-3000:]}"
    return done.stdout


def build(source, *options, targets=("all",)):
    place = source / "build"
    run("cmake", "-S", source, "-B", place, "-G", "Ninja", *options)
    run("cmake", "--build", place, "--parallel", os.cpu_count(), "--target", *targets)
    return place


def main(commit):
    old, prefix, modules = folder(), folder(), folder()
    run("git", "archive", "--output", old / "tree.tar", commit, cwd=SOURCE)
    run("tar", "--extract", "--file", "tree.tar", cwd=old)
    examples = old / "examples"
    programs = build(old, "-DRELOCUS_BUILD_TESTS=OFF",
                     targets=["relocus", "example-caller"]) / "bin"
    run("protoc", "-I", old / "proto", f"--python_out={modules}", f"--grpc_out={modules}",
        "--plugin=protoc-gen-grpc=/usr/bin/grpc_python_plugin", *(old / "proto").rglob("*.proto"))
    run("cmake", "--install", BUILD, "--prefix", prefix)
    rebuilt = build(examples, f"-DCMAKE_PREFIX_PATH={prefix}")

    with Server() as server:
        for caller in (programs / "example-caller", rebuilt / "example-caller",
                       examples / "caller.py"):
            assert run(caller, server.address, env={"PYTHONPATH": modules}) == ANSWER, caller
        print("Its callers work, with its own library and with this one.")
        remote = "--server", server.address
        for command in "health", "solvers":
            run(programs / "relocus", command, *remote)
        for command in COMMANDS:
            # Its command alone, its command with this server, and this command.
            ways = [(programs, ()), (programs, remote), (BUILD / "bin", ())]
            answers = [json.loads(run(where / "relocus", *command.split(), "--json", *flags,
                                      cwd=examples)) for where, flags in ways]
            costs = [answer["objective"] for answer in answers]
            bound = max(answer["lower_bound"] for answer in answers[:2])
            assert 0 < bound <= min(costs[:2]) * (1 + 1e-9) < math.inf, command
            assert answers[0].keys() <= answers[2].keys(), command
            print(*(f"{cost:12.6g}" for cost in costs), "", command)

    with Server(program=rebuilt / "example-plugin") as server:
        answer = json.loads(run(programs / "relocus", "min-load", "calls.csv", "--k", 3, "--solver",
                                "one-depot", "--server", server.address, "--json", cwd=examples))
        assert answer["solver"] == "one-depot" and answer["solution"]
        print("Its plugin works, with this library.")


if __name__ == "__main__":
    main(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
