#!/usr/bin/env python3
"""Writes the CSV files, the street map and the districts beside this script. All is synthetic.

The county is imaginary. Its calls come from homes by night, from offices and a campus by day, and
from the town centre in the evening, so that the best places to wait change through the day.
"""

import cmath
import csv
import gzip
import itertools
import json
import math
import random
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

LATITUDE, LONGITUDE = 41.2, -98.6
DAYS = 14
CALLS_PER_HOUR = 18
DEGREE = 111.195  # Kilometres.


class District(NamedTuple):
    name: str
    east: float  # Kilometres from the middle of the county.
    north: float
    spread: float
    share: float
    busiest_hour: int
    swing: float  # How much busier that hour is than the quietest: 0 for no difference.


DISTRICTS = [
    District("Old Town", 0, 0, 1.2, 1.3, 22, 1.2),
    District("Exchange", 3, 2.5, 0.9, 1.0, 12, 2.2),
    District("Campus", -5, 4, 0.8, 0.6, 14, 1.6),
    District("Foundry", 9, -4, 1.3, 0.7, 10, 2.0),
    District("Elm Park", -7, -4, 1.8, 1.0, 3, 0.9),
    District("Northfield", 1, 10, 2.0, 0.9, 5, 0.8),
    District("Lakeside", 12, 7, 1.5, 0.6, 19, 1.2),
    District("Millbrook", -14, 2, 1.4, 0.5, 2, 0.8),
    District("Airfield", 2, -12, 0.7, 0.4, 8, 1.8),
    District("Farms", 0, 0, 9.0, 0.5, 15, 0.3),
]


def position(east: float, north: float) -> tuple[str, str]:
    return (
        f"{LATITUDE + north / DEGREE:.4f}",
        f"{LONGITUDE + east / (DEGREE * math.cos(math.radians(LATITUDE))):.4f}",
    )


def near(district: District, rng: random.Random) -> tuple[str, str]:
    return position(
        rng.gauss(district.east, district.spread), rng.gauss(district.north, district.spread)
    )


def wave(hour: float, peak: float) -> float:
    return math.cos((hour - peak) * math.pi / 12)


def calls(rng: random.Random) -> Iterable[Sequence[str]]:
    addresses = [[near(district, rng) for _ in range(250)] for district in DISTRICTS]
    hour, number = 0.0, 0
    while hour < 24 * DAYS:
        shares = [d.share * math.exp(d.swing * wave(hour, d.busiest_hour)) for d in DISTRICTS]
        number += 1
        time = datetime(2024, 3, 4) + timedelta(hours=hour)
        address = rng.choice(rng.choices(addresses, shares)[0])
        yield (f"C{number:05}", f"{time:%Y-%m-%d %H:%M}", *address)
        hour += rng.expovariate(CALLS_PER_HOUR * (1 + 0.5 * wave(hour, 15)))


def herds(rng: random.Random) -> Iterable[Sequence[str]]:
    """Three herds wander for five days. Some animals change herd, and collars miss some fixes."""
    centres = [[rng.uniform(-8, 8), rng.uniform(-8, 8)] for _ in range(3)]
    herd_of = [animal % 3 for animal in range(18)]
    for hour in range(0, 120, 2):
        for centre in centres:
            centre[:] = [value + rng.gauss(0, 0.4) for value in centre]
        for animal, herd in enumerate(herd_of):
            if rng.random() < 0.004:
                herd_of[animal] = rng.randrange(3)
            if rng.random() < 0.05:
                continue
            time = datetime(2024, 3, 4) + timedelta(hours=hour, minutes=rng.randrange(20))
            east, north = (rng.gauss(value, 0.3) for value in centres[herd])
            yield (f"Elk {animal + 1}", f"{time:%Y-%m-%d %H:%M}", *position(east, north))


def shops(rng: random.Random) -> Iterable[Sequence[str]]:
    districts = rng.choices(DISTRICTS, [district.share for district in DISTRICTS], k=120)
    for number, district in enumerate(districts, 1):
        yield (f"Shop {number}", *near(district, rng), str(rng.randint(2, 30)))


def warehouses(rng: random.Random) -> Iterable[Sequence[str]]:
    for district in DISTRICTS:
        capacity = rng.choice([200, 300, 500])
        cost = 300 + capacity + 10 * rng.randrange(20)
        yield (district.name, *near(district, rng), str(cost), str(capacity), "100")


# The map. A point is east + north * 1j, in kilometres. Streets follow a warped grid.
Cell = tuple[int, int]
Tags = dict[str, str]
Way = tuple[list[complex], Tags]
BLOCK = 0.3
REACH = 72  # Blocks from the middle to the edge of the grid.
BRIDGES = (-32, 0, 32)  # The lines of the grid that cross the river.
ROUNDABOUT = (0, 16)
LAKE = 6.5 + 4j


def point_of(latitude: str, longitude: str) -> complex:
    east = (float(longitude) - LONGITUDE) * math.cos(math.radians(LATITUDE))
    return DEGREE * complex(east, float(latitude) - LATITUDE)


def river(east: float) -> float:
    return -2.2 + 0.12 * east + 1.1 * math.sin(east / 3.1 + 0.4) + 0.3 * math.sin(east / 1.1)


def bank(point: complex) -> bool:
    return point.imag > river(point.real)


def corner(cell: Cell, rng: random.Random) -> complex:
    east, north = BLOCK * cell[0], BLOCK * cell[1]
    return complex(
        east + 0.6 * math.sin(north / 2.9) + 0.25 * math.sin((east + north) / 1.7),
        north + 0.5 * math.sin(east / 3.7) + 0.25 * math.sin((east - north) / 1.3),
    ) + complex(rng.gauss(0, 0.025), rng.gauss(0, 0.025))


def street(line: int, start: complex, end: complex, rng: random.Random) -> Tags:
    """The tags of one block along a line of the grid, or none where there is no street."""
    middle = (start + end) / 2
    built = any(abs(middle - complex(d.east, d.north)) < 2 * d.spread for d in DISTRICTS[:-1])
    if line == 0:
        return {"highway": "primary", "maxspeed": "35 mph" if built else "55 mph"}
    if line % 16 == 0:
        return {"highway": "secondary", "maxspeed": "30 mph" if built else "50 mph"}
    if line % 8 == 0:
        return {"highway": "tertiary"}
    if abs(middle) < 1.4:
        return {"highway": "residential", "oneway": "yes" if line % 2 else "-1"}
    if built and line % 4 == 0:
        return {"highway": "tertiary"}
    return {"highway": "residential"} if built and rng.random() < 0.72 else {}


def both_ways(blocks: dict[tuple[Cell, Cell], Tags]) -> set[Cell]:
    """The corners that one can drive to from the middle, and back."""
    found = []
    for closed in ("-1", "yes"), ("yes", "-1"):
        onward: dict[Cell, list[Cell]] = {}
        for ends, tags in blocks.items():
            for (start, end), word in zip((ends, ends[::-1]), closed):
                if tags.get("oneway") != word:
                    onward.setdefault(start, []).append(end)
        seen, stack = {(0, 0)}, [(0, 0)]
        while stack:
            fresh = [cell for cell in onward.get(stack.pop(), []) if cell not in seen]
            seen.update(fresh)
            stack += fresh
        found.append(seen)
    return found[0] & found[1]


def grid(rng: random.Random) -> list[Way]:
    span = range(-REACH, REACH + 1)
    corners = {cell: corner(cell, rng) for cell in itertools.product(span, span)}
    blocks: dict[tuple[Cell, Cell], Tags] = {}
    for northward, line, step in itertools.product((False, True), span, span[:-1]):
        a, b = ((line, at) if northward else (at, line) for at in (step, step + 1))
        tags = street(line, corners[a], corners[b], rng)
        if not tags or math.hypot(*a) > REACH - 4:
            continue
        if bank(corners[a]) == bank(corners[b]):
            blocks[a, b] = tags
        elif northward and line in BRIDGES:
            blocks[a, b] = tags | {"bridge": "yes"}
    ring = [corners[ROUNDABOUT] + 0.06 * 1j ** (eighth / 2) for eighth in range(8)]
    ways: list[Way] = [(ring + ring[:1], {"highway": "primary", "junction": "roundabout"})]
    connected = both_ways(blocks)
    for (a, b), tags in blocks.items():
        if not {a, b} <= connected:
            continue
        start, end = corners[a], corners[b]
        if a == ROUNDABOUT:
            start = ring[2 if a[0] == b[0] else 0]
        if b == ROUNDABOUT:
            end = ring[6 if a[0] == b[0] else 4]
        if ways[-1][0][-1] == start and ways[-1][1] == tags:
            ways[-1][0].append(end)
        else:
            ways.append(([start, end], tags))
    return ways


def lanes(ways: list[Way], homes: Iterable[complex], rng: random.Random) -> Iterable[Way]:
    """A lane towards each home that is far from the streets, from its own side of the river."""
    points = [point for way, _ in ways for point in way]
    banks = [[point for point in points if bank(point) == north] for north in (False, True)]
    for home in sorted(set(homes), key=lambda point: (abs(point), point.real)):
        nodes = banks[bank(home)]
        start = min(nodes, key=lambda point: abs(point - home))
        way = home - start
        if abs(way) > 0.25:
            bend = start + way * complex(0.5, rng.uniform(-0.12, 0.12))
            end = home - 0.03 * way / abs(way)
            kind = "service" if abs(way) < 0.6 else "unclassified"
            yield [start, bend, end], {"highway": kind}
            nodes += [bend, end]


def blob(middle: complex, radius: float) -> list[complex]:
    """A ring that is not quite round."""
    turns = [step * math.pi / 16 for step in range(32)]
    sizes = [1 + 0.2 * math.sin(2 * turn + 1) + 0.1 * math.sin(3 * turn) for turn in turns]
    ring = [middle + cmath.rect(radius * size, turn) for size, turn in zip(sizes, turns)]
    return ring + ring[:1]


def water() -> list[Way]:
    """The river between its banks, and last the shores of a lake and of its island."""
    course = [complex(e / 10, river(e / 10)) for e in range(-250, 251)]
    across = [0.11j * (b - a) / abs(b - a) for a, b in zip(course, course[1:])]
    left, right = ([p + side * step for p, step in zip(course, across)] for side in (1, -1))
    return [
        (left + right[::-1] + left[:1], {"natural": "water", "water": "river"}),
        (blob(LAKE, 0.78), {}),
        (blob(LAKE + 0.25, 0.17), {}),
    ]


def write_map(name: str, homes: list[complex]) -> None:
    rng = random.Random(2)
    ways = grid(rng)
    ways += list(lanes(ways, homes, rng))
    ways.append(([complex(e / 2, river(e / 2)) for e in range(-50, 51)], {"waterway": "river"}))
    points = dict.fromkeys(point for way, _ in ways for point in way)
    ids = {point: number for number, point in enumerate(points, 1)}
    low = position(min(p.real for p in ids) - 1, min(p.imag for p in ids) - 1)
    high = position(max(p.real for p in ids) + 1, max(p.imag for p in ids) + 1)
    ways += water()
    for way, _ in ways:
        for point in way:
            ids.setdefault(point, len(ids) + 1)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<osm version="0.6" generator="make_examples.py">',
        f'<bounds minlat="{low[0]}" minlon="{low[1]}" maxlat="{high[0]}" maxlon="{high[1]}"/>',
    ]
    for point, number in ids.items():
        latitude, longitude = position(point.real, point.imag)
        lines.append(f'<node id="{number}" lat="{latitude}" lon="{longitude}"/>')
    for number, (way, tags) in enumerate(ways, 1):
        parts = [f'<nd ref="{ids[point]}"/>' for point in way]
        parts += [f'<tag k="{key}" v="{value}"/>' for key, value in tags.items()]
        lines.append(f'<way id="{number}">{"".join(parts)}</way>')
    lines.append(
        f'<relation id="1"><member type="way" ref="{len(ways) - 1}" role="outer"/>'
        f'<member type="way" ref="{len(ways)}" role="inner"/>'
        '<tag k="type" v="multipolygon"/><tag k="natural" v="water"/></relation>'
    )
    text = "\n".join(lines) + "\n</osm>\n"
    Path(__file__).with_name(name).write_bytes(gzip.compress(text.encode(), mtime=0))


def nearer(ring: list[complex], own: complex, other: complex) -> list[complex]:
    """The part of a convex ring that is nearer to `own` than to `other`."""
    leads = [abs(point - other) ** 2 - abs(point - own) ** 2 for point in ring]
    kept = []
    for i, point in enumerate(ring):
        if (leads[i - 1] < 0) != (leads[i] < 0):
            kept.append(point + (ring[i - 1] - point) * leads[i] / (leads[i] - leads[i - 1]))
        if leads[i] >= 0:
            kept.append(point)
    return kept


def write_districts(name: str) -> None:
    """Each has the part of the county that is nearest to its middle: its Voronoi cell."""
    middles = {d.name: complex(d.east, d.north) for d in DISTRICTS[:-1]}
    features = []
    for district, own in middles.items():
        ring = [-19 - 11j, -8 - 18j, 13 - 17j, 20 - 6j, 20 + 13j, 6 + 19j, -12 + 17j, -21 + 5j]
        for other in middles.values():
            ring = nearer(ring, own, other)
        corners = [[float(v) for v in position(p.real, p.imag)[::-1]] for p in ring + ring[:1]]
        geometry = {"type": "Polygon", "coordinates": [corners]}
        feature = {"type": "Feature", "properties": {"name": district}, "geometry": geometry}
        features.append(json.dumps(feature))
    text = '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n"
    Path(__file__).with_name(name).write_text(text, encoding="utf-8")


def write(name: str, header: str, rows: Iterable[Sequence[str]]) -> None:
    with Path(__file__).with_name(name).open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(header.split())
        writer.writerows(rows)


def main() -> None:
    rng = random.Random(1)
    all_calls = list(calls(rng))
    write("calls.csv", "id time latitude longitude", all_calls)
    stations = [(f"{d.name} {n}", *near(d, rng)) for d in DISTRICTS for n in range(1, 5)]
    write("stations.csv", "name latitude longitude", stations)
    fleet = [(f"Medic {n + 1}", *stations[n][1:], "100" if n < 4 else "400") for n in range(6)]
    write("fleet.csv", "name latitude longitude movement_weight", fleet)
    write("today.csv", "name latitude longitude", stations[:32:4])
    write("herds.csv", "id time latitude longitude", herds(rng))
    all_shops = list(shops(rng))
    write("shops.csv", "name latitude longitude pallets", all_shops)
    depots = list(warehouses(rng))
    write("warehouses.csv", "name latitude longitude opening_cost capacity min_size", depots)
    homes = [point_of(*row[2:]) for row in all_calls]
    homes += [point_of(row[1], row[2]) for row in (*stations, *all_shops, *depots)]
    write_map("town.osm.gz", homes)
    write_districts("districts.geojson")


if __name__ == "__main__":
    main()
