"""Finds the peers, and runs each in a process of its own."""

import json
import re
import shutil
import subprocess
import threading
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

WORKER = Path(__file__).with_name("peer_worker.py")
NUMBER = r"(-?inf|-?[\d.]+(?:e[-+]?\d+)?)"
# How the solvers' logs give a cost or a bound.
HIGHS_LOG = [rf"%\s+(?P<bound>{NUMBER})\s+(?P<cost>{NUMBER})\s"]
LOGS = {
    "highspy": HIGHS_LOG,
    "scipy": HIGHS_LOG,
    "pyscipopt": [rf"\|\s*(?P<bound>{NUMBER}) \|\s*(?:--|(?P<cost>{NUMBER}))[\s*]*\|\s*"
                  r"(?:Inf|Large|[\d.]+%)"],
    "cbc": [rf"Integer solution of (?P<cost>{NUMBER})",
            rf"(?:Continuous objective value is|Cbc0010I.*possible) (?P<bound>{NUMBER})"]}


class Peer(NamedTuple):
    name: str  # With its version.
    package: str
    python: str

    def command(self, *arguments):
        return ["setpriv", "--pdeathsig", "KILL", "stdbuf", "-oL", self.python, "-B", WORKER,
                *map(str, arguments)]


def find(package, pythons):
    """The newest that one of these Pythons has, or None."""
    if package == "cbc":
        banner = shutil.which("cbc") and subprocess.check_output(["cbc", "quit"], text=True)
        return banner and Peer("CBC " + re.search(r"Version: (\S+)", banner)[1], "cbc", pythons[0])
    found = []
    for python in pythons:
        asked = subprocess.run(Peer("", package, python).command("version", package), text=True,
                               capture_output=True)
        if asked.returncode == 0:
            found.append(Peer(asked.stdout.strip(), package, python))
    return max(found, key=lambda peer: [*map(int, re.findall(r"\d+", peer.name))], default=None)


def installed(packages, pythons):
    """Those that are there. It says which are not."""
    found = {package: find(package, pythons) for package in packages}
    for package in [package for package, peer in found.items() if not peer]:
        print(f"\n{package} is not installed, so the ratios below may flatter us. "
              "docs/performance.md says how to add it.")
    if "highspy" in found:
        found["highspy"] = found["highspy"] or find("scipy", pythons)
    return [peer for peer in found.values() if peer]


def prove(peer, instance, gap, seconds, run, folder):
    """Follows the peer in `run`, and ends it once its solver has had so many seconds."""
    text = json.dumps(instance, default=lambda numbers: np.asarray(numbers).tolist())
    (folder / "instance.json").write_text(text)
    with subprocess.Popen(peer.command("prove", peer.package, folder, gap), text=True,
                          stdout=subprocess.PIPE) as process:
        start, alarm = None, None
        for line in process.stdout:
            word, *values = line.split() or [""]
            if word == "Clock:":
                start = time.perf_counter() - float(values[0])
                alarm = threading.Timer(seconds - float(values[0]), process.kill)
                alarm.start()
            elif word == "Paused:":
                alarm.cancel()
                start, run.seconds = None, float(values[0])
            elif word == "State:":
                run.note(run.seconds, *map(float, values))
            elif word == "Proven":
                run.finished = True
            for found in filter(None, (re.search(log, line) for log in LOGS[peer.package])):
                if start:
                    told = {key: float(text) for key, text in found.groupdict().items() if text}
                    run.note(time.perf_counter() - start, **told)
        if start:
            alarm.cancel()
            run.note(time.perf_counter() - start)
    if not run.finished and run.seconds < 0.99 * seconds:
        raise RuntimeError(f"{peer.name} ended early, with status {process.returncode}")
    return run


def faster_pam(peer, vectors, k, seeds, with_distances, folder):
    """The medians, over the seeds, of the seconds and of the final cost."""
    np.save(folder / "points.npy", np.reshape(vectors["coordinates"], (-1, vectors["dimension"])))
    command = peer.command("faster_pam", folder, k, seeds, "rounding" in vectors, with_distances)
    return map(float, subprocess.check_output(command, text=True).split())
