"""Includes point one way, as docs/development.md says."""

import graphlib
import re
import unittest
from collections import defaultdict
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]

# Each layer may include its own files and those of the later ones.
LAYERS = {
    "solvers/": [r"registry\.", r"solve\.", "papers/(?!shared/)", "papers/shared/",
                 "engines/(?!shared/)", "engines/shared/", r"simple_solver\.", r"solver\.",
                 r"incumbent\.", "check/", "space/", "model/", "math/", "base/"],
    "client/": ["cli/(?!help/)", "cli/help/", "report/", "io/plans/", "io/tracks/", "io/scenario/",
                "io/roads/", "io/read/", "io/gis/", "io/geometry/", "io/table/", r"io/frames\.",
                r"client\.", r"replicas\.", "include/"]}
# The small library that the client may link too.
SPACE = ("solvers/space/", "solvers/model/", "solvers/base/", "solvers/math/matching.h")


def includes():
    """Every pair of a source file and what it includes."""
    for top in "client", "proto", "server", "solvers":
        for path in (SOURCE / top).rglob("*"):
            if path.suffix in (".cc", ".h"):
                for name in re.findall(r'^#include ["<](.*?)[">]', path.read_text(), re.MULTILINE):
                    yield str(path.relative_to(SOURCE)), name


def rank(path, top):
    """The position of the file's layer, or None."""
    return next((i for i, layer in enumerate(LAYERS[top]) if re.match(top + layer, path)), None)


def folder(path):
    return "/".join(path.split("/")[:3])


def fault(path, name):
    """The rule that including `name` in `path` breaks, if any."""
    if path.startswith("solvers/") and re.match("client|server|proto|relocus|grpc|google", name):
        return "the solvers know nothing of the wire"
    if path.startswith(("server/", "proto/")) and name.startswith("client/"):
        return "only the client includes the client"
    if name.startswith("server/") and not path.startswith(("server/", "client/cli/")):
        return "only the command line joins client and server"
    if path.startswith(("client/", "proto/")) and name.startswith("solvers/"):
        return None if name.startswith(SPACE) else "the client links no solver"
    for top in LAYERS:
        if path.startswith(top) and name.startswith(top):
            if None in (ranks := (rank(path, top), rank(name, top))):
                return "every file belongs to a layer"
            if ranks[0] > ranks[1]:
                return "layers include only lower ones"
    own = re.match(r"solvers/(engines|papers)/(?!shared/)(\w+)/", name)
    if own and folder(path) != folder(name):
        if name != f"{own[0]}{own[2]}.h":
            return "an engine or a paper has one public header"
        if own[1] == "papers" and path.startswith("solvers/papers/"):
            return "no paper includes another"
    return None


class Imports(unittest.TestCase):
    def test_every_include_keeps_the_order(self):
        pairs = list(includes())
        self.assertIn(("solvers/registry.cc", "solvers/engines/k_median/k_median.h"), pairs)
        self.assertEqual([(*pair, fault(*pair)) for pair in pairs if fault(*pair)], [])

    def test_no_engines_and_no_two_files_include_each_other(self):
        for unit in folder, lambda path: re.sub(r"\.\w+$", "", path):
            graph = defaultdict(set)
            for path, name in includes():
                if path.startswith(tuple(LAYERS)):
                    graph[unit(path)] |= {unit(name)} - {unit(path)}
            self.assertTrue(list(graphlib.TopologicalSorter(graph).static_order()))

    def test_each_rule_catches_a_wrong_include(self):
        for path, name in (
                ("solvers/base/stop.h", "solvers/math/pdhg.h"),
                ("solvers/space/places.cc", "solvers/check/evaluate.h"),
                ("solvers/engines/shared/balls.h", "solvers/engines/min_load/min_load.h"),
                ("solvers/engines/min_load/lots.h", "solvers/papers/star_dp/star_dp.h"),
                ("solvers/engines/min_load/lots.h", "solvers/engines/k_median/pricing.h"),
                ("solvers/papers/star_dp/star.h", "solvers/engines/min_load/lots.h"),
                ("solvers/papers/star_dp/star.h", "solvers/papers/line_ptas/line_ptas.h"),
                ("solvers/misc/helpers.h", "solvers/base/stop.h"),
                ("solvers/model/instance.h", "relocus/v1/instance.pb.h"),
                ("client/io/table/table.h", "client/io/read/source.h"),
                ("client/io/geometry/ruler.h", "solvers/check/evaluate.h"),
                ("client/cli/help/screens.cc", "client/cli/flags.h"),
                ("client/report/report.cc", "server/decode.h"),
                ("server/call.cc", "client/io/table/text.h")):
            self.assertIsNotNone(fault(path, name), (path, name))


if __name__ == "__main__":
    unittest.main()
