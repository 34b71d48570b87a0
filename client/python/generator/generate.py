#!/usr/bin/python3
"""Writes the package's functions from the program's own flags: generate.py DESCRIPTION FOLDER

The description is what `relocus manual --describe` prints, so no flag can be missing, and each has
the help that the command gives. A kind of value that TYPES lacks, or a command without an example,
fails the build.
"""

import json
import re
import runpy
import sys
import textwrap
from pathlib import Path
from typing import NamedTuple

from examples import EXAMPLES

# The package itself cannot be imported until this has run.
WORDING = runpy.run_path(str(Path(__file__).parents[1] / "relocus/_wording.py"))

# By the name that the help gives a value. Words in lower case stand for themselves.
TYPES = {
    "A,B": "Sequence[Hashable]", "A,B,...": "Sequence[Hashable]", "ADDRESS": "str | Sequence[str]",
    "COLUMN": "Column", "CONDITION": "str", "COST": "float", "DISTANCE": "float", "E": "float",
    "EPSG:N": "str | int", "FILE": "Table", "FOLDER": "Path", "GAP": "float | str",
    "LENGTH": "float | str", "N": "int", "N,N,...": "int | Sequence[int]", "NAME": "str",
    "P": "float | str", "P%": "str", "P,P,...": "Sequence[float | str]", "SHARE": "float | str",
    "SOLVER": "str", "TIME": "Duration", "W": "float", "W,W,...": "Sequence[float]",
    "ZONE": "str | datetime.tzinfo", "TOKEN": "str"}
# By keyword, where that says too little.
OWN_TYPES = {
    "compare": "Table | Plan",
    "distances": "Distances", "from_plan": "Path | Plan", "save_request": "Path",
    "time_column": "Column", "tls_ca": "Path", "tls_cert": "Path", "tls_key": "Path",
    "token_file": "Path"}
OWN_HELP = {
    "backdrop": "Boundaries to draw beneath the map: a GeoDataFrame or a path, or a list of them",
    "from_plan": "Start from this plan, or the one in this folder, and keep its facilities' names",
    "distances": "Distances from rows to columns: a DataFrame, an array, a sparse matrix or a "
                 "path; or a long table of from, to and distance. Then `data` may be left out",
    "json": "Have `print(plan)` give the response as JSON, and spare the time for never moving",
    "k": "The number of facilities. A `range` tries each, and gives a Sweep",
    "server": "HOST:PORT of a relocus-server, or a list of them (default: solve on this machine)"}
DATA = "The rows: a DataFrame, a GeoDataFrame, an array of coordinates or a path."

HEAD = """\
\"\"\"Made by client/python/generator/generate.py.\"\"\"

from __future__ import annotations

import datetime
from collections.abc import Hashable, Sequence
from typing import Literal, overload

from relocus._plan import Plan, Sweep, plan
from relocus._types import Column, Distances, Duration, Path, Table
"""


class Flag(NamedTuple):
    name: str
    value: str
    help: str
    repeats: bool

    def parameter(self) -> str:
        if not self.value:
            return f"{self.name}: bool = False"
        kinds = self.value.split("|")
        words = ", ".join(f'"{kind}"' for kind in kinds if kind.islower())
        own = " | ".join([TYPES[kind] for kind in kinds if not kind.islower()]
                         + ([f"Literal[{words}]"] if words else []))
        if self.is_repeated():
            own += f" | Sequence[{own}]"
        if self.value == "N|file|none":
            own = own.replace("int", "float")
        return f"{self.name}: {OWN_TYPES.get(self.name, own)} | None = None"

    def described(self) -> str:
        text = self.help.replace("may be repeated", "may be a list").replace("repeat it", "a list")
        takes_frames = "FILE" in self.value and self.name not in OWN_TYPES
        return re.sub(r"\b(CSV )?file\b", "frame or file", text) if takes_frames else text

    def is_repeated(self) -> bool:
        return self.repeats and "," not in self.value


def docstring(command: str, summary: str, flags: list[Flag]) -> str:
    def entry(name: str, text: str) -> str:
        text = WORDING["reworded"](text, command, {flag.name for flag in flags})
        return textwrap.fill(f"{name}: {text}", 96, initial_indent=4 * " ",
                             subsequent_indent=8 * " ")

    entries = [entry(flag.name, OWN_HELP.get(flag.name, flag.described()) + ".") for flag in flags]
    text = "\n".join([f"{summary.removesuffix(', from a CSV file')}.", "",
                      textwrap.dedent(EXAMPLES[command]).strip(), "", "Args:", entry("data", DATA),
                      *entries])
    return textwrap.indent(f'r"""{text}\n"""', 4 * " ")


def function(command: str, summary: str, flags: list[Flag]) -> str:
    def head(k: str, result: str) -> str:
        parameters = ["data: Table | None = None", "*",
                      *(k if flag.name == "k" else flag.parameter() for flag in flags)]
        return (f"def {WORDING['keyword'](command)}(\n"
                + "".join(f"    {parameter},\n" for parameter in parameters) + f") -> {result}:")

    sweeps = any(flag.name == "k" for flag in flags)
    result = "Plan | Sweep" if sweeps else "Plan"
    overloads = "".join(f"@overload\n{head(*pair)} ...\n\n\n" for pair in [
        ("k: int | None = None", "Plan"), ("k: range", "Sweep")] if sweeps)
    return (f"\n\n{overloads}{head('k: int | range | None = None', result)}\n"
            f"{docstring(command, summary, flags)}\n"
            f'    result: {result} = plan("{command}", locals())\n    return result\n')


def constant(name: str, flags: list[Flag]) -> str:
    names = ", ".join(sorted({f'"{flag.name}"' for flag in flags}))
    indent = (len(name) + 4) * " "
    return textwrap.fill(f"{name} = {{{names}}}", 100, subsequent_indent=indent) + "\n"


def main(description: Path, folder: Path) -> None:
    commands = json.loads(description.read_bytes())
    flags = {command["name"]: [Flag(**{**flag, "name": WORDING["keyword"](flag["name"])})
                               for flag in command["flags"] if flag["name"] != "--help"]
             for command in commands}
    functions = HEAD
    for command in commands:
        own = flags[command["name"]]
        # Of the commands that read the user's rows, only `evaluate` solves nothing.
        if {"sites", "time_limit"} <= {flag.name for flag in own}:
            token = Flag("token", "TOKEN", "The bearer token itself", False)
            functions += function(command["name"], command["summary"], [*own, token])
    (folder / "_commands.py").write_text(functions)

    every = [flag for own in flags.values() for flag in own]
    (folder / "_flags.py").write_text(
        f"{HEAD.splitlines()[0]}\n\n"
        + constant("KEYWORDS", every) + constant("OF_EVALUATE", flags["evaluate"])
        + constant("DURATIONS", [flag for flag in every if flag.value == "TIME"])
        + constant("SWITCHES", [flag for flag in every if not flag.value])
        + constant("REPEATED", [flag for flag in every if flag.is_repeated()]))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
