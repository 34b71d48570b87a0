"""The wheel of this build, and the backend that pip calls. Nothing here compiles or downloads."""

import base64
import csv
import email
import hashlib
import json
import os
import platform
import re
import shutil
import subprocess
import sys
import tarfile
import unittest
import zipfile

from harness import BUILD, PYTHON, SANITIZED, SOURCE, folder, relocus
from relocus import __version__ as VERSION
from relocus._libraries import PACKAGES

BACKEND = "client/python/backend"
PROGRAM = "relocus/_bin/relocus"
INFO = f"relocus-{VERSION}.dist-info"
CLEAN = {name: value for name, value in os.environ.items() if not re.match("PYTHON|PIP_", name)}


def run(*words, check=True, **env):
    done = subprocess.run(words, capture_output=True, text=True, cwd=folder(), timeout=600,
                          env={**CLEAN, "PIP_CONFIG_FILE": os.devnull, "PIP_NO_INDEX": "1", **env})
    assert done.returncode == 0 or not check, done.stdout + done.stderr
    return done


def hook(source, name, out, **options):
    """Calls it with nothing but the standard library."""
    return run(sys.executable, "-BS", "-c",
               f"import relocus_backend; print(relocus_backend.{name}('{out}'))",
               PYTHONPATH=source / BACKEND, **options)


def pack():
    out = folder()
    run(sys.executable, "-B", SOURCE / BACKEND / "relocus_wheel.py", BUILD, out)
    [wheel] = out.iterdir()
    return wheel


def unpacked_sdist():
    out = folder()
    with tarfile.open(out / hook(SOURCE, "build_sdist", out).stdout.strip()) as archive:
        archive.extractall(out)
    return out / f"relocus-{VERSION}"


def files_under(root):
    return {str(path.relative_to(root)) for path in root.rglob("*")
            if path.is_file() and "__pycache__" not in path.parts}


class Wheel(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.path = pack()
        with zipfile.ZipFile(cls.path) as archive:
            cls.files = {name: archive.read(name) for name in archive.namelist()}

    def test_it_holds_the_package_and_the_record_lists_all_of_it(self):
        self.assertEqual({name for name in self.files if not name.startswith(INFO)},
                         files_under(PYTHON))
        self.assertLessEqual(
            {*(f"relocus/{name}" for name in files_under(SOURCE / "client/python/relocus")),
             PROGRAM, "relocus/py.typed", "relocus/v1/service_pb2_grpc.pyi", f"{INFO}/LICENSE"},
            set(self.files))

        def row(name, content):
            digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode()
            return ([name, "", ""] if name == f"{INFO}/RECORD"
                    else [name, f"sha256={digest.rstrip('=')}", str(len(content))])

        self.assertCountEqual(csv.reader(self.files[f"{INFO}/RECORD"].decode().splitlines()),
                              [row(*item) for item in self.files.items()])

    def test_the_name_metadata_package_and_program_have_one_version(self):
        tag = f"py3-none-linux_{platform.machine()}"
        self.assertEqual(self.path.name, f"relocus-{VERSION}-{tag}.whl")
        self.assertEqual(email.message_from_bytes(self.files[f"{INFO}/WHEEL"])["Tag"], tag)
        metadata = email.message_from_bytes(self.files[f"{INFO}/METADATA"])
        self.assertEqual([metadata[key] for key in ("Name", "Version", "Requires-Python")],
                         ["relocus", VERSION, ">=3.10"])
        self.assertCountEqual([line.split(">=")[0] for line in metadata.get_all("Requires-Dist")],
                              ["grpcio", "numpy", "pandas", "protobuf", "tqdm"])
        self.assertEqual(relocus("--version").stdout.strip(), VERSION)

    def test_pip_is_told_the_same_before_the_build(self):
        out = folder()
        self.assertEqual(hook(SOURCE, "prepare_metadata_for_build_wheel", out).stdout.strip(), INFO)
        self.assertEqual({name: (out / name).read_bytes() for name in files_under(out)},
                         {name: content for name, content in self.files.items()
                          if name.startswith(INFO) and not name.endswith("RECORD")})

    def test_packing_again_gives_the_same_bytes(self):
        self.assertTrue(pack().read_bytes() == self.path.read_bytes())

    @unittest.skipIf(SANITIZED, "a sanitizer's reports name the source")
    def test_nothing_points_into_the_checkout(self):
        self.assertEqual([name for name, content in self.files.items()
                          if f"{SOURCE}/client/".encode() in content
                          or f"{BUILD}/".encode() in content], [])

    def test_it_installs_beside_debians_modules_and_the_program_runs(self):
        home = folder()
        run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", home)
        run(home / "bin/python", "-m", "pip", "install", self.path)
        [program] = home.glob(f"lib/*/site-packages/{PROGRAM}")
        self.assertNotIn(".symtab", run("readelf", "--sections", program).stdout)
        for command in program, home / "bin/relocus":
            solved = run(command, "solve", SOURCE / "examples/two_shifts.json", "--json")
            self.assertEqual(json.loads(solved.stdout)["outcome"], "OUTCOME_OPTIMAL")
            self.assertEqual(run(command, "no-such-command", check=False).returncode, 2)
        found = run(home / "bin/python", "-c", "import relocus.v1; print(relocus.v1.__file__)")
        self.assertEqual(found.stdout.strip(), str(program.parents[1] / "v1/__init__.py"))

    def test_the_listed_packages_hold_every_library_that_the_program_links(self):
        dynamic = run("readelf", "--dynamic", PYTHON / PROGRAM).stdout
        needed = set(re.findall(r"\(NEEDED\).*\[(.*)\]", dynamic))
        held = [needed & {*map(os.path.basename, run("dpkg", "-L", package).stdout.split())}
                for package in PACKAGES]
        self.assertEqual(set().union(*held), needed)
        self.assertNotIn(set(), held)


class FromSource(unittest.TestCase):
    def test_the_source_archive_configures_and_forgets_removed_files(self):
        source = unpacked_sdist()
        self.assertIn(f"\nVersion: {VERSION}\n", (source / "PKG-INFO").read_text())
        package = source / "build/python/relocus"
        for name in "gone.py", "gone/too.py", "v1/gone.py", "v1/_client.py", "v1/service_pb2.py":
            (package / name).parent.mkdir(parents=True, exist_ok=True)
            (package / name).touch()
        run("cmake", "-S", source, "-B", source / "build", "-G", "Ninja")
        self.assertCountEqual([str(path.relative_to(package)) for path in package.rglob("*")],
                              ["v1", "v1/_client.py", "v1/service_pb2.py"])

    def test_a_missing_package_is_named_before_anything_is_built(self):
        source, out = unpacked_sdist(), folder()
        for name, absent in ("packages", "absent-first"), ("python-packages", "absent-second"):
            with open(source / f"deploy/{name}.txt", "a") as file:
                print(absent, file=file)
        for failed in (hook(source, "build_wheel", out, check=False),
                       run(sys.executable, "-m", "pip", "wheel", "--no-deps", source, check=False)):
            self.assertNotEqual(failed.returncode, 0)
            self.assertRegex(failed.stderr, r" apt install absent-first absent-second\n")
            self.assertNotRegex(failed.stdout + failed.stderr, "Traceback|Configuring")

    def test_the_messages_are_generated_whatever_pythonpath_holds_or_the_tool_is_named(self):
        out, foreign, tools = folder(), folder(), folder()
        (foreign / "mypy_protobuf.py").write_text("raise ImportError")
        words = (SOURCE / "client/python/generate-messages", "/usr/bin/protoc", SOURCE / "proto",
                 SOURCE / "client/io/frames.proto", out)
        run(*words, PYTHONPATH=foreign)
        self.assertEqual(files_under(out), {name for name in files_under(PYTHON) if "_pb2" in name})
        (tools / "grpc_python_plugin").symlink_to(shutil.which("grpc_python_plugin"))
        failed = run(*words, check=False, PATH=tools)
        self.assertEqual(failed.returncode, 1)
        self.assertIn("apt install mypy-protobuf\n", failed.stderr)


if __name__ == "__main__":
    unittest.main()
