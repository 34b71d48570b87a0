"""What pip is told about the package. Python 3.10 cannot read TOML, so it is stated here."""

import platform
import re
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[3]

# The lower bounds are Debian 12's versions, which the tests run with.
REQUIRES = ("grpcio>=1.51", "numpy>=1.24", "pandas>=1.5", "protobuf>=4.21", "tqdm>=4.64")
# The program is no extension module, so one wheel suits every Python.
TAG = f"py3-none-linux_{platform.machine()}"


def version() -> str:
    text = (SOURCE / "CMakeLists.txt").read_text(encoding="utf-8")
    found = re.search(r"^project\(relocus VERSION ([\d.]+)", text, re.MULTILINE)
    if not found:
        raise SystemExit("CMakeLists.txt has no line that begins `project(relocus VERSION`.")
    return found[1]


def stem() -> str:
    return f"relocus-{version()}"


def core() -> bytes:
    """METADATA in a wheel, and PKG-INFO in a source archive."""
    return _lines(
        "Metadata-Version: 2.1",
        "Name: relocus",
        f"Version: {version()}",
        "Summary: Decides where k things should be over time, with a proven gap",
        "License: MIT",
        "Classifier: Operating System :: POSIX :: Linux",
        "Classifier: Typing :: Typed",
        "Requires-Python: >=3.10",
        *(f"Requires-Dist: {requirement}" for requirement in REQUIRES),
        "Description-Content-Type: text/markdown",
        "") + (SOURCE / "README.md").read_bytes()


def dist_info() -> dict[str, bytes]:
    """The files of the .dist-info folder but RECORD, by their paths in the wheel."""
    files = {
        "METADATA": core(),
        "WHEEL": _lines("Wheel-Version: 1.0", "Generator: relocus", "Root-Is-Purelib: false",
                        f"Tag: {TAG}"),
        "entry_points.txt": _lines("[console_scripts]", "relocus = relocus._bin:main"),
        "LICENSE": (SOURCE / "LICENSE").read_bytes()}
    return {f"{stem()}.dist-info/{name}": content for name, content in files.items()}


def _lines(*lines: str) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()
