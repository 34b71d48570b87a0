"""Spaces and steps from a folder of public data. docs/performance.md says what it holds."""

import csv
import functools
import gzip
from collections import Counter, defaultdict

import numpy as np
from scipy.sparse import csgraph

import generated


def timeline(events, site_count, client_cell, site_cell):
    """From lists of (latitude, longitude). The sites are a grid's busiest cells, busiest first."""
    def cells(points, size):
        return Counter(tuple(round(round(value / size) * size, 6) for value in point) if size
                       else point for point in points)

    busiest = cells([point for step in events for point in step], site_cell).most_common(site_count)
    number = {point: index for index, (point, _) in enumerate(busiest)}
    steps = [{"clients": [number.setdefault(point, len(number)) for point in demand],
              "demands": [*demand.values()]}
             for demand in (cells(step, client_cell) for step in events)]
    steps[0]["sites"] = [*range(len(busiest))]
    latitudes, longitudes = zip(*number)
    return {"space": {"geographic": {"latitudes": latitudes, "longitudes": longitudes}},
            "steps": steps}


class Data:
    def __init__(self, folder):
        self.folder = folder

    @functools.cached_property
    def pickups(self):
        hours = [[] for _ in range(30 * 24)]
        with gzip.open(self.folder / "events/uber-apr14.csv.gz", "rt") as file:
            for when, latitude, longitude, _ in [*csv.reader(file)][1:]:
                day, hour = int(when.split("/")[1]), int(when.split()[1].split(":")[0])
                hours[24 * (day - 1) + hour].append((float(latitude), float(longitude)))
        return hours

    def uber(self, first_hour, hours, sites, client_cell=None, site_cell=0.005):
        return timeline(self.pickups[first_hour:first_hour + hours], sites, client_cell, site_cell)

    def ambulance(self, steps, sites, client_cell, site_cell=0.015):
        """The medical calls within the county, folded into parts of one day."""
        events = [[] for _ in range(steps)]
        with open(self.folder / "events/montco-911.csv") as file:
            for row in csv.DictReader(file):
                point = float(row["lat"]), float(row["lng"])
                if row["kind"] == "EMS" and 39.9 < point[0] < 40.5 and -75.8 < point[1] < -74.9:
                    events[int(row["timeStamp"][11:13]) * steps // 24].append(point)
        return timeline(events, sites, client_cell, site_cell)

    def school(self, *classes):
        """By the hour. A distance is the shortest path over edges of 1 / contacts, at most 1."""
        with open(self.folder / "school/primaryschool.csv") as file:
            rows = [row for row in csv.reader(file, delimiter="\t")
                    if not classes or {*row[3:]} <= {*classes}]
        names = sorted({name for row in rows for name in row[1:3]})
        number = {name: index for index, name in enumerate(names)}
        contacts = defaultdict(lambda: np.zeros((len(names), len(names))))
        for second, one, other, *_ in rows:
            contacts[int(second) // 3600][number[one], number[other]] += 1
        everyone, steps = [*number.values()], []
        for _, counts in sorted(contacts.items()):
            edges = np.divide(1, counts, out=0 * counts, where=counts > 0)
            table = np.minimum(csgraph.shortest_path(edges, directed=False), 1).round(9)
            steps.append({"clients": everyone, "sites": everyone,
                          "distances": table.ravel().tolist()})
        return {"steps": steps}

    def pedestrians(self, steps):
        """The largest crowd that is seen in so many frames running."""
        seen = defaultdict(dict)
        for frame, person, x, _, y, *_ in np.loadtxt(self.folder / "tracks/students03.txt"):
            seen[frame][person] = x, y
        frames = [seen[frame] for frame in sorted(seen)]

        def crowd(window):
            return sorted(set.intersection(*map(set, window)))

        best = max((frames[i:i + steps] for i in range(len(frames) - steps)),
                   key=lambda window: len(crowd(window)))
        points = np.array([frame[person] for frame in best for person in crowd(best)])
        rows = np.arange(len(points)).reshape(steps, -1).tolist()
        return {"space": generated.plane(points),
                "steps": [{"clients": row, "sites": row} for row in rows]}

    def census(self, borough):
        """Each census block is a site, and a client with its people."""
        text = (self.folder / f"mclp/{borough}.txt").read_text()
        places, people = text.split("NODE_COORD_SECTION")[1].split("EOF")[0].split("DEMAND_SECTION")
        degrees, demands = [*map(float, places.split())], [*map(float, people.split())]
        points = [*range(len(demands))]
        return {"space": {"geographic": {"latitudes": degrees[::2], "longitudes": degrees[1::2]}},
                "steps": [{"clients": points, "sites": points, "demands": demands}]}

    def set_cover(self, name):
        """A whole instance, from one of OR-Library's."""
        numbers = map(int, (self.folder / f"orlib-scp/{name}.txt").read_text().split())
        rows, columns = next(numbers), next(numbers)
        costs = [next(numbers) for _ in range(columns)]
        clients, sites = zip(*[(row, next(numbers) - 1) for row in range(rows)
                               for _ in range(next(numbers))])
        pairs = {"clients": clients, "sites": sites, "distances": [0] * len(sites)}
        return {"steps": [{"clients": range(rows), "sites": range(columns), "pairs": pairs}],
                "fewest_sites": {"radius": 0, "opening_costs": costs}}

    def capacitated_median(self, name):
        """A whole instance. Every point weighs 1, and has a size."""
        _, k, *numbers = (self.folder / f"cpmp/{name}.txt").read_text().split()
        table = np.array(numbers, dtype=float).reshape(-1, 4)
        base = generated.everywhere(table[:, :2])
        base["steps"][0]["sizes"] = table[:, 3].tolist()
        return {**base, "dynamic_k_median": {"k": int(k), "capacities": {"most": [table[0, 2]]}}}

    def warehouses(self, name):
        """One of OR-Library's, with its demands as sizes. It has no capacities yet."""
        numbers = np.array((self.folder / f"orlib-uncap/{name}.txt").read_text().split(), float)
        sites, clients = map(int, numbers[:2])
        heads, rows = numbers[2:2 + 2 * sites], numbers[2 + 2 * sites:].reshape(clients, -1)
        return {"steps": [{"clients": range(clients), "sites": range(sites),
                           "sizes": rows[:, 0].tolist(),
                           "distances": rows[:, 1:].ravel().tolist()}],
                "dynamic_facility_location": {"opening_costs": [{"values": heads[1::2].tolist()}]}}

    def tsplib(self, name, rounded=True):
        text = (self.folder / f"tsplib/{name}.tsp").read_text()
        body = text.split("NODE_COORD_SECTION")[1].split("EOF")[0]
        base = generated.everywhere(np.array(body.split(), dtype=float).reshape(-1, 3)[:, 1:])
        if rounded:
            base["space"]["vectors"]["rounding"] = "ROUNDING_DOWN"
        return base
