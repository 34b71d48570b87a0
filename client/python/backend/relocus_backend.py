"""What pip calls to build from source (PEP 517). pyproject.toml says why it is in the tree."""

import io
import os
import subprocess
import tarfile
import tempfile
from pathlib import Path

import relocus_metadata
import relocus_wheel
from relocus_metadata import SOURCE

SDIST = ("CMakeLists.txt", "LICENSE", "README.md", "pyproject.toml", "run", "client", "deploy",
         "docs", "examples", "proto", "server", "solvers", "tests")


def get_requires_for_build_wheel(config_settings: object = None) -> list[str]:
    """The first hook, so that a missing package is named before pip fetches or builds anything."""
    _check_packages()
    return []


def prepare_metadata_for_build_wheel(metadata_directory: str,
                                     config_settings: object = None) -> str:
    for name, content in relocus_metadata.dist_info().items():
        path = Path(metadata_directory, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    return f"{relocus_metadata.stem()}.dist-info"


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: str | None = None) -> str:
    _check_packages()
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
    # Beside where build/ would be: relative paths are then the same, and ccache knows the objects.
    with tempfile.TemporaryDirectory(prefix="build-wheel-", dir=SOURCE) as build:
        _run("cmake", "-S", SOURCE, "-B", build, "-G", "Ninja", "-DRELOCUS_BUILD_TESTS=OFF")
        _run("cmake", "--build", build, "--parallel", jobs, "--target", "relocus_python")
        return relocus_wheel.write(Path(build), Path(wheel_directory), _environment()).name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    def source_only(entry: tarfile.TarInfo) -> tarfile.TarInfo | None:
        entry.uid = entry.gid = 0
        entry.uname = entry.gname = ""
        return None if entry.name.endswith(("/__pycache__", "/.mypy_cache")) else entry

    stem = relocus_metadata.stem()
    path = Path(sdist_directory, f"{stem}.tar.gz")
    path.parent.mkdir(parents=True, exist_ok=True)
    with tarfile.open(path, "w:gz", format=tarfile.PAX_FORMAT) as archive:
        for name in SDIST:
            archive.add(SOURCE / name, f"{stem}/{name}", filter=source_only)
        content = relocus_metadata.core()
        entry = tarfile.TarInfo(f"{stem}/PKG-INFO")
        entry.size = len(content)
        archive.addfile(entry, io.BytesIO(content))
    return path.name


def _environment() -> dict[str, str]:
    """The system's tools and libraries only.

    An active conda environment would lend CMake its own Protobuf and Abseil, and the program would
    then need them for ever. pip's PYTHONPATH would hide the system's modules from its Python.
    """
    kept = {name: value for name, value in os.environ.items()
            if name in ("HOME", "TMPDIR") or name.startswith(("CCACHE_", "XDG_", "DPKG_", "LANG",
                                                              "LC_"))}
    return {**kept, "PATH": "/usr/local/bin:/usr/bin:/bin"}


def _check_packages() -> None:
    _run(SOURCE / "deploy/install-packages", "--check", "--python")


def _run(*words: str | Path) -> None:
    """The tool has said what is wrong, and a traceback would only bury that."""
    try:
        status = subprocess.run(words, env=_environment(), stdin=subprocess.DEVNULL).returncode
    except OSError as error:
        raise SystemExit(f"Cannot run {words[0]}: {error.strerror}.") from None
    if status != 0:
        raise SystemExit(status)
