"""Distances along streets, from the command and from OSMnx. Nothing here uses the network."""

import csv
import functools
import itertools
import random
import subprocess
from pathlib import Path
from xml.sax.saxutils import quoteattr

import numpy as np

from race import BUILD, heading, row

EXTRACTS = {"porto-alegre": "porto-alegre.osm.pbf", "manhattan": "manhattan.osm.gz"}
SITES, ROWS = 10, 300

# From docs/roads.md: the classes that are open with their km/h, and then those that a tag opens.
DRIVING = {"motorway": 100, "motorway_link": 60, "trunk": 80, "trunk_link": 50, "primary": 60,
           "primary_link": 40, "secondary": 50, "secondary_link": 35, "tertiary": 40,
           "tertiary_link": 30, "unclassified": 30, "residential": 30, "road": 30, "service": 15,
           "living_street": 10}
STREETS = [name for name in DRIVING if not name.startswith("motorway")]
PATHS = ["path", "cycleway", "pedestrian", "footway", "bridleway"]
SPEEDS = {
    "drive": (DRIVING, {"track": 15, "busway": 30, **dict.fromkeys(PATHS, 10)}),
    "walk": ({**dict.fromkeys([*STREETS, *PATHS, "track", "corridor", "platform"], 5),
              "steps": 3, "elevator": 3}, {"motorway": 5, "motorway_link": 5}),
    "bike": ({**dict.fromkeys([*STREETS, "cycleway"], 15), "living_street": 10, "track": 12,
              "path": 12}, {"pedestrian": 10, "footway": 10, "bridleway": 10, "steps": 2,
                            "platform": 5, "motorway": 15, "motorway_link": 15})}
ACCESS = {"drive": ["motorcar", "motor_vehicle", "vehicle", "access"], "walk": ["foot", "access"],
          "bike": ["bicycle", "vehicle", "access"]}
REFUSALS = {"no", "private", "delivery", "emergency", "permit", "use_sidepath", "hov"}
BARRIERS = {"walk": {"wall", "fence"}}
BARRIERS["bike"] = BARRIERS["walk"] | {"stile", "turnstile", "kissing_gate"}
BARRIERS["drive"] = BARRIERS["bike"] | {"bollard", "block", "cycle_barrier", "chain"}


@functools.cache
def read(path):
    """The positions and tags of the nodes, and the nodes and tags of the highways."""
    import osmium
    nodes, ways = {}, []

    class Handler(osmium.SimpleHandler):
        def node(self, node):
            nodes[node.id] = node.location.lat, node.location.lon, dict(node.tags)

        def way(self, way):
            if "highway" in way.tags:
                ways.append(([node.ref for node in way.nodes], dict(way.tags)))

    Handler().apply_file(str(path))
    return nodes, ways


def access(tags, mode):
    """The most specific key that has a plain word, and that word."""
    return next(((key, tags[key]) for key in ACCESS[mode] if key in tags and " " not in tags[key]),
                ("access", ""))


def usable(tags, mode):
    key, value = access(tags, mode)
    usual, tagged = SPEEDS[mode]
    if value in REFUSALS or (tags.get("area") == "yes" and mode != "walk"):
        return False
    return tags["highway"] in usual or (tags["highway"] in tagged and key != "access")


def blocks(tags, mode):
    key, value = access(tags, mode)
    return "barrier" in tags and (
        value in REFUSALS or (tags["barrier"] in BARRIERS[mode] and key == "access"))


def respelt(tags, mode):
    """The tags of one way or more, with the rules that OSMnx lacks put in terms that it knows."""
    tags = dict(tags)
    if (tags.get("oneway") == "reversible" and mode != "walk"
            or tags.get("service") == "emergency_access" and mode == "drive"):
        return []
    if tags["highway"] == "motorway" or tags.get("junction") == "circular":
        tags.setdefault("oneway", "yes")
    if tags.get("maxspeed") == "120 mph":  # On FDR Drive.
        del tags["maxspeed"]
    if mode == "bike":
        if any(key.startswith("cycleway") and value.startswith("opposite")
               for key, value in tags.items()):
            tags["oneway"] = "no"
        tags["oneway"] = tags.get("oneway:bicycle", tags.get("oneway", "no"))
    if mode == "bike" and tags.get("bicycle") == "dismount" and tags["highway"] != "steps":
        tags["maxspeed"] = "5"
    if "maxspeed:forward" not in tags:
        return [tags]
    sides = {"yes": "maxspeed:forward", "-1": "maxspeed:backward"}
    return [{**tags, "oneway": side, "maxspeed": tags.get(key, tags.get("maxspeed", ""))}
            for side, key in sides.items() if tags.get("oneway", "no") in ("no", side)]


def graph(path, mode, finer, scratch):
    """OSMnx takes every way of a file, and fails at a node that it lacks, so it gets a copy with
    the usable ways. Directions, lengths, speed limits and times are its own work."""
    import osmnx
    nodes, ways = read(path)
    lines, used, numbers = [], set(), itertools.count(1)
    for way, tags in ways:
        if not usable(tags, mode):
            continue
        tags = {k: v for k, v in tags.items() if mode == "drive" or not k.startswith("maxspeed")}
        runs = [list(run) for kept, run in itertools.groupby(
            way, lambda n: n in nodes and not (finer and blocks(nodes[n][2], mode))) if kept]
        for run, own in itertools.product(runs, respelt(tags, mode) if finer else [tags]):
            used.update(run)
            parts = [f'<nd ref="{node}"/>' for node in run]
            parts += (f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in own.items())
            lines.append(f'<way id="{next(numbers)}">{"".join(parts)}</way>')
    lines[:0] = (f'<node id="{n}" lat="{nodes[n][0]}" lon="{nodes[n][1]}"/>' for n in used)
    copy = scratch / "usable.osm"
    copy.write_text('<osm version="0.6">' + "\n".join(lines) + "</osm>")
    made = osmnx.graph_from_xml(copy, bidirectional=mode == "walk", simplify=False, retain_all=True)
    osmnx.add_edge_speeds(made, {**SPEEDS[mode][0], **SPEEDS[mode][1]}, precision=6)
    return osmnx.add_edge_travel_times(made, precision=6)


def main_part(streets):
    """The one with the most street."""
    import networkx
    return max(networkx.strongly_connected_components(streets), key=lambda part: sum(
        edge["length"] for _, end, edge in streets.edges(part, data=True)
        if end in part and not edge["reversed"]))


def places(graphs):
    """Nodes of the main part of each. No position is joined to a tunnel."""
    main = set.intersection(*map(main_part, graphs))
    below = {end for streets in graphs for *ends, tunnel in streets.edges(data="tunnel") if tunnel
             for end in ends}
    chosen = random.Random(0).sample(sorted(main - below), SITES + ROWS)
    return chosen[:SITES], chosen[SITES:]


def ours(path, mode, measure, sites, rows, scratch):
    """From each row to each site, as a plan with that site alone gives it."""
    def write(name, chosen):
        lines = (f"{node},{read(path)[0][node][0]},{read(path)[0][node][1]}\n" for node in chosen)
        (scratch / name).write_text("id,latitude,longitude\n" + "".join(lines))
        return scratch / name

    distances = []
    for site in sites:
        subprocess.run([BUILD / "bin/relocus", "k-median", write("rows.csv", rows), "--k", "1",
                        "--sites", write("site.csv", [site]), "--roads", path,
                        "--travel-mode", mode, "--measure", measure, "--out", scratch / "routes"],
                       check=True, capture_output=True)
        with open(scratch / "routes/assignments.csv") as file:
            found = {int(line["id"]): float(line["distance"]) for line in csv.DictReader(file)}
        distances += [found[node] for node in rows]
    return np.array(distances)


def theirs(streets, measure, sites, rows):
    import networkx
    weight, unit = ("travel_time", 60) if measure == "minutes" else ("length", 1000)
    trees = (networkx.single_source_dijkstra_path_length(streets.reverse(copy=False), site,
                                                         weight=weight) for site in sites)
    return np.array([tree[node] / unit for tree in trees for node in rows])


def routes(options):
    if not options.data:
        return
    heading(f"The difference from OSMnx, over {SITES * ROWS:,} pairs of street nodes", "Extract",
            "Measure", "Rules", "Median", "90th percentile", "99th percentile", "Worst")
    scratch = Path(options.scratch)
    cases = {f"{name}:{mode}": (options.data.folder / "roads" / file, mode)
             for name, file in EXTRACTS.items() for mode in SPEEDS}
    for name, (path, mode) in options.chosen(cases).items():
        graphs = {"classes and access": graph(path, mode, False, scratch),
                  "also barriers and finer tags": graph(path, mode, True, scratch)}
        sites, rows = places(graphs.values())
        for measure in "minutes", "km":
            own = ours(path, mode, measure, sites, rows, scratch)
            for rules, streets in graphs.items():
                differences = abs(own / theirs(streets, measure, sites, rows) - 1)
                parts = np.percentile(differences, [50, 90, 99, 100])
                row(name, measure, rules, *(f"{100 * part:.3f}%" for part in parts))
