"""The help and its examples, suggestions for misspellings, and the man page."""

import gzip
import os
import re
import subprocess
import unittest

from harness import BUILD, SANITIZED, SOURCE, Server, folder, relocus
from terminal import Terminal

CALLS = SOURCE / "examples/calls.csv"
REQUEST = SOURCE / "examples/two_shifts.json"
OVERVIEW = relocus("--help").stdout
COMMANDS = re.findall(r"^  ([a-z-]+) +[A-Z].*\?$", OVERVIEW, re.M)
HELP = {command: relocus(command, "--help").stdout for command in COMMANDS}


def headings(text):
    return re.findall(r"^([A-Z][a-z ]+)(?: \(.*\))?:$", text, re.M)


def examples(text):
    """The lines for a shell of each, as they would be pasted."""
    return re.findall(r"^  \S.*\?\n((?:    .*\n)+)", text, re.M)


def flags(text):
    return re.findall(r"^  (?:-h, )?(--[a-z-]+)", text, re.M)


class Help(unittest.TestCase):
    def test_the_overview_leads_with_the_commands_of_the_docs(self):
        documented = re.findall(r"^\| `relocus ([a-z-]+)", (SOURCE / "docs/cli.md").read_text(),
                                re.M)
        self.assertCountEqual(COMMANDS, [*documented, "completion", "manual"])
        self.assertLess(OVERVIEW.index(f"  {COMMANDS[-1]} "), OVERVIEW.index("--"))
        self.assertEqual(headings(OVERVIEW)[-1], "Using a server")

    def test_every_way_to_ask_gives_the_same(self):
        for words, text in ((["help"], OVERVIEW), (["-h"], OVERVIEW),
                            (["help", "solve"], HELP["solve"]),
                            (["--help", "solve"], HELP["solve"]),
                            (["mobile", CALLS, "--wrong", "-h"], HELP["mobile"])):
            run = relocus(*words)
            self.assertEqual((run.returncode, run.stdout, run.stderr), (0, text, ""), words)
        run = relocus()
        self.assertEqual((run.returncode, run.stdout, run.stderr), (2, "", OVERVIEW))
        self.assertRegex(relocus("--version").stdout, r"^\d+\.\d+\.\d+\n$")

    def test_a_command_leads_with_two_examples_and_ends_with_the_connection(self):
        order = ["Examples", "Required", "The problem", "Time", "Sites and distances",
                 "Along the streets", "Output and report", "The search", "Reading the file",
                 "Using a server"]
        self.assertEqual(headings(HELP["k-median"]), order)
        for command, text in HELP.items():
            self.assertEqual(headings(text), [name for name in order if name in headings(text)])
            self.assertEqual([f"relocus {command}" in lines for lines in examples(text)],
                             [True, True], command)
            self.assertNotRegex(text, "TEXT|Excludes|Needs|Likewise")
        self.assertIn("Usage: relocus coverage FILE --radius DISTANCE --k N [FLAGS]\n",
                      HELP["coverage"])
        self.assertIn("Usage: relocus evaluate REQUEST [PLAN] [FLAGS]\n", HELP["evaluate"])

    def test_text_fits_the_terminal_or_else_80_columns(self):
        for text in OVERVIEW, *HELP.values():
            self.assertLessEqual(max(map(len, text.splitlines())), 80, text)
        for columns in 58, 120:
            with Terminal([BUILD / "bin/relocus", "help", "coverage"], columns) as terminal:
                text = terminal.read()
            self.assertIn(max(map(len, text.splitlines())), range(columns - 5, columns + 1))
            self.assertEqual(text.replace("\\", "").split(),
                             HELP["coverage"].replace("\\", "").split())

    def test_every_example_runs(self):
        env = {**os.environ, "PATH": f"{BUILD / 'bin'}:{os.environ['PATH']}"}
        with Server() as server:
            for command, text in HELP.items():
                place = folder()
                (place / "examples").symlink_to(SOURCE / "examples")
                for lines in examples(text):
                    script = re.sub(r"--server \S+", f"--server {server.address}", lines)
                    run = subprocess.run(["bash", "-eo", "pipefail", "-c", script], cwd=place,
                                         env=env, capture_output=True, text=True)
                    with self.subTest(lines):
                        self.assertEqual(run.returncode, 0, run.stderr)


class Suggestions(unittest.TestCase):
    def check(self, *cases):
        for line, ending in cases:
            words = [{"CALLS": CALLS, "REQUEST": REQUEST}.get(w, w) for w in line.split(" ")]
            run = relocus(*words)
            with self.subTest(line[:80]):
                self.assertEqual((run.returncode, run.stdout), (2, ""))
                self.assertRegex(run.stderr, rf"\Arelocus: .*{re.escape(ending)}\n\Z")

    def test_commands(self):
        self.check(
            ("covrage CALLS --k 8", '"covrage" is not a command; did you mean coverage?'),
            ("kmedian", "did you mean k-median?"),
            ("K_Median CALLS", "did you mean k-median?"),
            ("--retry-for 0 haelth", "did you mean health?"),
            ("fewest", "did you mean fewest-sites?"),
            ("lb", "did you mean lb-supplier or lb-radii?"),
            ("version", "did you mean --version?"),
            ("hepl solve", "did you mean help?"),
            ("help evalute", "did you mean evaluate?"),
            ("evalute --help", "did you mean evaluate?"))

    def test_flags_come_before_the_errors_that_follow_from_them(self):
        self.check(
            ("coverage CALLS --raduis 4",
             'coverage has no flag "--raduis"; did you mean --radius?'),
            ("coverage --raduis=4", '"--raduis"; did you mean --radius?'),
            ("mobile CALLS --flet CALLS", "did you mean --fleet?"),
            ("k-median CALLS --road CALLS --measure km", "did you mean --roads?"),
            ("k-median CALLS --fold never --cylcic", "did you mean --cyclic?"),
            ("solve REQUEST --time_limit 1s", "did you mean --time-limit?"),
            ("solve REQUEST --output plan", "did you mean --out?"),
            ("k-median CALLS -k 5", '"-k"; did you mean --k?'),
            ("k-median CALLS -k5", "did you mean --k?"),
            ("k-median CALLS --lat-column a", "did you mean --latitude-column?"),
            ("k-median CALLS --max 3", "did you mean --max-move or --max-snap?"),
            ("--jsno solvers", "did you mean --json?"),
            ("--verison", "did you mean --version?"))

    def test_a_flag_in_the_wrong_place(self):
        self.check(
            ("k-median CALLS --radius 4", "; it belongs to coverage and fewest-sites"),
            ("k-median CALLS --raduis 4", "--radius, which belongs to coverage and fewest-sites?"),
            ("--share 90%", "; it belongs to fewest-sites"),
            ("--k 5 k-median CALLS", "--k goes after the command"),
            ("solvers --version", "; it goes before the command"))

    def test_values(self):
        self.check(
            ("k-median CALLS --fold days", '"days" is not one of day|week; did you mean day?'),
            ("k-median CALLS --movement-weight atuo", "did you mean auto?"),
            ("completion zhs", "did you mean zsh?"),
            ("solve REQUEST --quiet --solver flow-ronding", "did you mean flow-rounding?"))

    def test_nothing_is_suggested_when_nothing_is_near(self):
        self.check(
            ("banana", '"banana" is not a command; see relocus --help'),
            ("solve REQUEST --banana", '"--banana"; see relocus solve --help'),
            ("solve REQUEST --" + "z" * 100000, 'zz..."; see relocus solve --help'),
            ("k-median CALLS --fold month", "is not one of day|week"),
            ("solve REQUEST --quiet --solver magic", "it has auto, flow-rounding"),
            ("solve REQUEST -5", "not expected: -5; see --help"),
            ("solve", "request is required; see --help"))

    def test_control_characters_are_escaped(self):
        self.check(("\x1b[2J\n", r'"\x1b[2J\x0a" is not a command; see relocus --help'),
                   ("solve --jso\x1b", r'"--jso\x1b"; did you mean --json?'))

    def test_a_file_may_have_the_name_of_a_command(self):
        place = folder()
        for name in "help", "manual":
            (place / name).symlink_to(REQUEST)
        subprocess.run([BUILD / "bin/relocus", "batch", "help", "manual", "--out", "."], cwd=place,
                       check=True, capture_output=True)
        self.assertEqual(len(list(place.glob("*.response.json"))), 2)


class Manual(unittest.TestCase):
    def test_the_page_is_clean_and_has_every_flag_and_example(self):
        run = subprocess.run(["man", "--warnings=w", "-l", "-"], input=relocus("manual").stdout,
                             env={**os.environ, "MANWIDTH": "80", "LC_ALL": "C.UTF-8"},
                             capture_output=True, encoding="utf-8")
        self.assertEqual((run.returncode, run.stderr), (0, ""))
        self.assertLessEqual(max(map(len, run.stdout.splitlines())), 80)
        listed = re.findall(r"^ {7}(?:-h, )?(--[a-z-]+)", run.stdout, re.M)
        page = " ".join(run.stdout.replace("\\", "").split())
        for text in OVERVIEW, *HELP.values():
            self.assertLessEqual(set(flags(text)), set(listed))
            for lines in examples(text):
                self.assertIn(" ".join(lines.replace("\\", "").split()), page)
        self.assertIn("RELOCUS_CLIENT_TLS_CA Sets --tls-ca.", page)
        self.assertIn("Show no progress. Not for evaluate, solvers or health.", page)
        self.assertIn("(coverage) Stop once this gap is proven, as a share of all demand", page)

    @unittest.skipIf(SANITIZED, "such a build installs neither")
    def test_it_is_installed_with_the_completion(self):
        for prefix, zsh in ("usr", "vendor-completions"), ("usr/local", "site-functions"):
            root = folder()
            subprocess.run(["cmake", "--install", BUILD, "--component", "programs", "--prefix",
                            f"/{prefix}"], env={**os.environ, "DESTDIR": root}, check=True,
                           capture_output=True)
            share = root / prefix / "share"
            self.assertEqual(gzip.decompress((share / "man/man1/relocus.1.gz").read_bytes()),
                             relocus("manual").stdout.encode())
            for shell, path in (("bash", "bash-completion/completions/relocus"),
                                ("zsh", f"zsh/{zsh}/_relocus"),
                                ("fish", "fish/vendor_completions.d/relocus.fish")):
                self.assertEqual((share / path).read_text(), relocus("completion", shell).stdout)


if __name__ == "__main__":
    unittest.main()
