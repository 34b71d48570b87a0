"""Includes point one way, as docs/development.md says."""

import graphlib
import re
import unittest
from collections import defaultdict
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]


def part(path):
    """A folder, with those more than two deep as one. The registry stands above all solvers."""
    return "registry" if path.stem == "registry" else "/".join(path.parent.parts[:2])


def includes():
    found = defaultdict(set)
    for top in "client", "server", "solvers":
        for path in (SOURCE / top).rglob("*.[ch]*"):
            own = part(path.relative_to(SOURCE))
            names = re.findall(r'^#include ["<](.*)[">]', path.read_text(), re.MULTILINE)
            found[own] |= {part(Path(name)) for name in names} - {own}
    return found


class Imports(unittest.TestCase):
    def test_no_folders_include_each_other(self):
        order = [*graphlib.TopologicalSorter(includes()).static_order()]
        self.assertLess(order.index("solvers/model"), order.index("server"))

    def test_the_solvers_know_nothing_of_the_wire(self):
        for own, used in includes().items():
            if own.startswith("solvers") or own == "registry":
                wire = {name for name in used
                        if re.match("client|server|proto|relocus|grpc|google", name)}
                self.assertEqual(wire, set(), own)

    def test_only_the_command_line_joins_client_and_server(self):
        for own, used in includes().items():
            if own.startswith("client"):
                barred = "solvers|registry" + "|server" * (own != "client/cli")
                self.assertEqual({name for name in used if re.match(barred, name)}, set(), own)
            elif own.startswith("server"):
                self.assertEqual({name for name in used if name.startswith("client")}, set(), own)


if __name__ == "__main__":
    unittest.main()
