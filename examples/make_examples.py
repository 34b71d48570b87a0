#!/usr/bin/env python3
"""Writes the CSV files beside this script. All of it is synthetic.

The county is imaginary. Its calls come from homes by night, from offices and a campus by day, and
from the town centre in the evening, so that the best places to wait change through the day.
"""

import csv
import math
import random
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

LATITUDE, LONGITUDE = 41.2, -98.6
DAYS = 14
CALLS_PER_HOUR = 18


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
    degree = 111.195
    return (
        f"{LATITUDE + north / degree:.4f}",
        f"{LONGITUDE + east / (degree * math.cos(math.radians(LATITUDE))):.4f}",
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


def write(name: str, header: str, rows: Iterable[Sequence[str]]) -> None:
    with Path(__file__).with_name(name).open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(header.split())
        writer.writerows(rows)


def main() -> None:
    rng = random.Random(1)
    write("calls.csv", "id time latitude longitude", calls(rng))
    stations = [(f"{d.name} {n}", *near(d, rng)) for d in DISTRICTS for n in range(1, 5)]
    write("stations.csv", "name latitude longitude", stations)
    fleet = [(f"Medic {n + 1}", *stations[n][1:], "100" if n < 4 else "400") for n in range(6)]
    write("fleet.csv", "name latitude longitude movement_weight", fleet)
    write("herds.csv", "id time latitude longitude", herds(rng))
    write("shops.csv", "name latitude longitude pallets", shops(rng))
    write("warehouses.csv", "name latitude longitude opening_cost capacity min_size",
          warehouses(rng))


if __name__ == "__main__":
    main()
