"""Completion, by pressing Tab in real shells."""

import os
import re
import unittest

from harness import folder, relocus
from terminal import Terminal

# What is typed before Tab, and the words that the program then gets.
CASES = [
    ("cov", "coverage"),
    ("help few", "help|fewest-sites"),
    ("completion z", "completion|zsh"),
    ("--vers", "--version"),
    ("--server 127.0.0.1:1 hea", "--server|127.0.0.1:1|health"),
    ("--tls-name solve --json cov", "--tls-name|solve|--json|coverage"),
    ("coverage --rad", "coverage|--radius"),
    ("k-median --rad", "k-median|--rad"),
    ("k-median --fold w", "k-median|--fold|week"),
    ("k-median --fold=w", "k-median|--fold=week"),
    ("k-median --movement-weight a", "k-median|--movement-weight|auto"),
    ("solve --solver swap", "solve|--solver|swap-search"),
    ("k-median my", "k-median|my calls.csv"),
    ("k-median 'my c", "k-median|my calls.csv"),
    (r"k-median my\ c", "k-median|my calls.csv"),
    ("k-median --where a=b --cyclic my", "k-median|--where|a=b|--cyclic|my calls.csv"),
    (r"k-median my\ calls.csv --sites my", "k-median|my calls.csv|--sites|my calls.csv"),
    ("k-median --sites=my", "k-median|--sites=my calls.csv"),
    ("k-median --k my", "k-median|--k|my"),
    ("k-median --out old", "k-median|--out|old plan"),
    ("k-median --out=old", "k-median|--out=old plan"),
    ("evaluate a my", "evaluate|a|my calls.csv"),
    ("batch a b my", "batch|a|b|my calls.csv"),
    ("health my", "health|my")]


class Completion(unittest.TestCase):
    def check(self, shell, file, words, setup):
        home = folder()
        (home / file).write_text(relocus("completion", shell).stdout)
        (home / "my calls.csv").touch()
        (home / "old plan").mkdir()
        (home / "old.csv").touch()
        # In the program's place stands one that shows its arguments.
        (home / "relocus").write_text('#!/bin/sh\nIFS="|"\nprintf "<<%s>>\\n" "$*"\n')
        (home / "relocus").chmod(0o755)
        # Without this folder, fish would first make completions from every man page.
        (home / ".local/share/fish/generated_completions").mkdir(parents=True)
        env = {"HOME": home, "PATH": f"{home}:{os.environ['PATH']}", "TERM": "xterm"}
        with Terminal([shell, *words], cwd=home, env=env) as terminal:
            terminal.type(f"PS1='ready'': '; {setup}\n" if setup else "")
            terminal.read("ready: ")
            for typed, expected in CASES:
                terminal.type(f"relocus {typed}\t\n")
                got = re.search("<<(.*)>>", terminal.read(r">>\r\n(?s:.*)ready: "))[1]
                # In zsh a flag that takes a value ends in =, and a folder may end in /.
                with self.subTest(typed):
                    self.assertEqual(got.rstrip("=/"), expected)

    def test_bash(self):
        self.check("bash", "script", ["--norc"], "source ./script")

    def test_zsh_from_its_path(self):
        self.check("zsh", "_relocus", ["-f"], "fpath=(~ $fpath); autoload compinit; compinit -uD")

    def test_zsh_sourced(self):
        self.check("zsh", "script", ["-f"], "autoload compinit; compinit -uD; source ./script")

    def test_fish(self):
        self.check("fish", "script", ["--no-config", "-C", "source ./script; "
                                      "function fish_prompt; echo 'ready: '; end"], None)


if __name__ == "__main__":
    unittest.main()
