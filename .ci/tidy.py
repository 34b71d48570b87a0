#!/usr/bin/python3
"""Runs clang-tidy on the given sources of a configured build, except where it knows the verdict.

A clean verdict is kept under the hash of all that it depends on: the preprocessed file, the
project's files that went into it, the flags, the checks and the tool. The tree's own path is left
out, so a clone elsewhere finds it too.
"""

import argparse
import hashlib
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

# Debian's default, 14, also matches its checks against all system headers, which takes most of
# its time.
TOOL = "clang-tidy-22"
ARGUMENTS = ["--quiet", "--extra-arg=-Wno-unknown-warning-option"]
KEPT_DAYS = 30


class Tidy:
    def __init__(self, build: Path, cache: Path) -> None:
        self.build, self.cache, self.root = build.resolve(), cache, Path.cwd()
        self.tool = Path(shutil.which(TOOL) or sys.exit(f"{TOOL} is not installed"))
        program = self.tool.resolve()
        # Its own compiler sees the same macros and headers as it does.
        self.compiler = program.with_name("clang++")
        self.version = hashlib.sha256(program.read_bytes()).digest()
        entries = json.loads((build / "compile_commands.json").read_text())
        self.entries = {Path(entry["file"]).resolve(): entry for entry in entries}

    def key(self, source: Path) -> str | None:
        """None if the file cannot be preprocessed, which clang-tidy will then say."""
        entry = self.entries[source]
        flags = shlex.split(entry["command"])[1:]
        del flags[flags.index("-o"):flags.index("-o") + 2]
        # Under -Werror, clang would fail on -c beside -E, and on GCC's own warnings.
        quiet = [flag for flag in flags if flag != "-c" and not flag.startswith("-W")]
        run = subprocess.run([self.compiler, *quiet, "-E", "-w"], cwd=entry["directory"],
                             capture_output=True, check=False)
        if run.returncode != 0:
            return None
        # Comments, macros and indentation matter to some checks, and preprocessing drops them.
        read = {Path(entry["directory"], os.fsdecode(name))
                for name in re.findall(rb'^# 1 "([^<].*)"(?: 1)?$', run.stdout, re.MULTILINE)}
        config = subprocess.check_output([self.tool, "--dump-config", source, "--"])
        digest = hashlib.sha256(self.version)
        for part in (run.stdout, config, shlex.join(flags + ARGUMENTS).encode(),
                     *(path.read_bytes() for path in sorted(read | {source}))):
            digest.update(hashlib.sha256(part.replace(bytes(self.root), b"")).digest())
        return digest.hexdigest()

    def check(self, source: Path) -> str:
        """Says whether the file is "known", "clean" or "faulty", and prints any findings."""
        if source not in self.entries:
            print(f"{source}: is in no target of {self.build}", flush=True)
            return "faulty"
        key = self.key(source)
        if key and (self.cache / key).exists():
            (self.cache / key).touch()
            return "known"
        run = subprocess.run([self.tool, "-p", self.build, *ARGUMENTS, source], text=True,
                             capture_output=True, check=False)
        if run.returncode != 0 or run.stdout:
            print(run.stdout + run.stderr, flush=True)
            return "faulty"
        # The file may have been edited meanwhile.
        if key and key == self.key(source):
            (self.cache / key).touch()
        return "clean"


def main() -> bool:
    caches = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("sources", type=Path, nargs="+")
    parser.add_argument("--cache", type=Path, default=caches / "relocus/clang-tidy")
    options = parser.parse_args()
    options.cache.mkdir(parents=True, exist_ok=True)
    tidy = Tidy(options.build, options.cache)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        verdicts = list(pool.map(tidy.check, (source.resolve() for source in options.sources)))
    for kept in options.cache.glob("[0-9a-f]" * 64):
        if kept.stat().st_mtime < time.time() - KEPT_DAYS * 86400:
            kept.unlink(missing_ok=True)
    print(f"clang-tidy: {len(verdicts)} files, {verdicts.count('known')} known to be clean, "
          f"{verdicts.count('faulty')} with findings.")
    return "faulty" in verdicts


if __name__ == "__main__":
    sys.exit(main())
