"""Packs the package that CMake has assembled into a wheel: relocus_wheel.py BUILD OUT_FOLDER"""

import base64
import csv
import hashlib
import io
import stat
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Mapping
from pathlib import Path

import relocus_metadata

PROGRAM = "relocus/_bin/relocus"


def write(build: Path, out: Path, environment: Mapping[str, str] | None = None) -> Path:
    """The same files give the same bytes. `environment` is for the tools that it runs."""
    root = build / "python"
    if not (root / PROGRAM).is_file():
        raise SystemExit(f"{root / PROGRAM} is missing: build the target relocus_python first.")
    files = {}
    for path in sorted((root / "relocus").rglob("*")):
        name = path.relative_to(root)
        if path.is_file() and "__pycache__" not in name.parts:
            files[str(name)] = (_stripped(path, environment) if str(name) == PROGRAM
                                else path.read_bytes())
    files.update(relocus_metadata.dist_info())
    record = f"{relocus_metadata.stem()}.dist-info/RECORD"
    files[record] = _record(files, record)

    out.mkdir(parents=True, exist_ok=True)
    wheel = out / f"{relocus_metadata.stem()}-{relocus_metadata.TAG}.whl"
    with zipfile.ZipFile(wheel, "w") as archive:
        for member, content in files.items():
            entry = zipfile.ZipInfo(member)
            entry.external_attr = (stat.S_IFREG | (0o755 if member == PROGRAM else 0o644)) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return wheel


def _stripped(program: Path, environment: Mapping[str, str] | None) -> bytes:
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch) / program.name
        subprocess.run(["strip", "-o", copy, program], env=environment, check=True)
        return copy.read_bytes()


def _record(files: Mapping[str, bytes], own_name: str) -> bytes:
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    for name, content in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=")
        table.writerow([name, f"sha256={digest.decode()}", len(content)])
    table.writerow([own_name, "", ""])
    return text.getvalue().encode()


if __name__ == "__main__":
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    print(f"Wrote {write(Path(sys.argv[1]), Path(sys.argv[2]))}")
