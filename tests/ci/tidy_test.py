"""A cached verdict of clang-tidy never hides a finding. `.ci/run` runs this."""

import json
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

TIDY = Path(__file__).resolve().parents[2] / ".ci/tidy.py"
FILES = {
    ".clang-tidy": "{Checks: '-*,modernize-use-nullptr', HeaderFilterRegex: '.*'}",
    "a.h": "int* excused = 0;  // NOLINT\n",
    "a.cc": '#include "a.h"\ntypedef int Old;\n#ifdef MORE\nint* more = 0;\n#endif\n'}


class Cache(unittest.TestCase):
    def setUp(self):
        self.top = Path(tempfile.mkdtemp()).resolve()
        self.addCleanup(shutil.rmtree, self.top)
        self.assertIn("0 known to be clean, 0 with findings", self.run_in("first"))

    def run_in(self, name, changed=None, flags="", source="a.cc"):
        tree = self.top / name
        tree.mkdir(exist_ok=True)
        command = {"directory": str(tree), "file": str(tree / "a.cc"),
                   "command": f"c++ {flags} -Werror -Wno-restrict -o a.o -c {tree}/a.cc"}
        for file, text in {**FILES, "compile_commands.json": json.dumps([command]),
                           **(changed or {})}.items():
            (tree / file).write_text(text)
        run = subprocess.run([sys.executable, TIDY, ".", source, "--cache", self.top / "cache"],
                             cwd=tree, text=True, capture_output=True, check=False)
        self.assertEqual(run.returncode == 0, "0 with findings" in run.stdout, run.stderr)
        return run.stdout

    def test_a_clone_elsewhere_knows_the_verdict(self):
        self.assertIn("1 known to be clean", self.run_in("second"))

    def test_a_comment_a_flag_or_a_check_has_the_file_checked_each_time(self):
        for change in ({"changed": {"a.h": "int* excused = 0;\n"}}, {"flags": "-DMORE"},
                       {"changed": {".clang-tidy": "{Checks: '-*,modernize-use-using'}"}}) * 2:
            self.assertIn("[modernize-use-", self.run_in("first", **change))

    def test_a_file_outside_the_build_is_a_finding(self):
        self.assertIn("is in no target", self.run_in("first", {"b.cc": ""}, source="b.cc"))


if __name__ == "__main__":
    unittest.main()
