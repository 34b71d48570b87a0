"""Relocus beside itself: with more threads, on larger instances, and on other settings."""

from generated import herds, town
from problems import (coverage, fewest, lb_radii, lb_supplier, load, location, median, radii,
                      supplier)
from race import Server, figure, heading, request, row, solve, typical, until

SECONDS = 300


def threads(options):
    heading("Two threads against one", "Instance", "Gap", "One", "Two", "Times faster")
    data = options.data
    cases = {"median:town-day": (lambda: median(town(1000, 500, 24), 25, 3), 0.005),
             "location:herds-large": (lambda: location(herds(400, 20), 30, 10), 0.001)}
    if data:
        cases["median:uber-day"] = (lambda: median(data.uber(72, 24, 500), 25, 3), 0.003)
        cases["location:school"] = (lambda: location(data.school(), 2, 0.2), 0.001)
    with Server("--threads", 1) as single, Server("--threads", 2) as double:
        for name, (make, gap) in options.chosen(cases).items():
            two, one = typical(request(make(), gap, SECONDS), lambda asked: solve(double, asked),
                               lambda asked: solve(single, asked), seconds=10)
            row(f"`{name}`", f"{gap:.1%}", one, two, f"{one.seconds / two.seconds:.2f}")


def alone(instance, gap, seconds=SECONDS):
    """On a new server: the run, the most that the search held, and the server's own peak."""
    with Server() as server:
        run, = typical(request(instance, gap, seconds), lambda asked: solve(server, asked))
        held = max(call["peak_bytes"] for call in until(server.calls))
        return run, held, server.peak_bytes()


def growth(options):
    heading("Ten times the size", "Instance", "Grows from", "Gap", "Before", "After",
            "Times the time", "Times the memory")
    data = options.data
    cases = {
        "median:town-steps": ("24 steps", lambda n: median(town(500, 300, 24 * n), 15, 3), 0.005),
        "median:town-clients": ("24,000 clients",
                                lambda n: median(town(1000 * n, 300, 24), 15, 3), 0.005),
        "location:herds-steps": ("20 steps", lambda n: location(herds(200, 20 * n), 30, 10), 0.005),
        "location:herds-clients": (
            "200 clients", lambda n: location(herds(200 * n, 20, sites=200), 30 * n, 10), 0.005),
        "location:herds-members": ("100 clients and sites",
                                   lambda n: location(herds(100 * n, 20), 30, 10), 0.005),
        "supplier:town-clients": (
            "2,000 clients", lambda n: supplier(town(1000 * n, 200, 2), 10, 15), 0.03),
        "load:town-clients": ("1,000 clients", lambda n: load(town(1000 * n, 200), 10), 0.03),
        "lb-supplier:town-clients": (
            "1,000 clients", lambda n: lb_supplier(town(1000 * n, 200), 10, 40 * n, 10 * n), 0.03),
        "lb-radii:town-clients": (
            "1,000 clients", lambda n: lb_radii(town(1000 * n, 200), 10, 40 * n, 10 * n), 0.05),
        "radii:herds-steps": ("20 steps", lambda n: radii(herds(60, 20 * n), 5, 2), 0.02)}
    if data:
        cases["median:uber-steps"] = ("72 steps",
                                      lambda n: median(data.uber(0, 72 * n, 500), 25, 3), 0.01)
    for name, (start, make, gap) in options.chosen(cases).items():
        (small, held, _), (large, more, _) = (alone(make(n), gap, 60) for n in (1, 10))
        row(f"`{name}`", start, f"{gap:.1%}", small, large, f"{large.seconds / small.seconds:.1f}",
            f"{more / held:.1f}")


def settings(options):
    days = {f"Town, seed {seed}": lambda seed=seed: town(300, 150, 12, seed) for seed in (1, 2)}
    if options.data:
        days = {f"Uber, {day} April":
                lambda day=day: options.data.uber(24 * day - 12, 12, 150, 0.005)
                for day in (4, 13, 22)}
    weights = [0, 0.3, 3, 30, 10_000]
    heading("Other days, k and movement weights", "Evening", "k",
            *(f"Weight {weight:,}" for weight in weights))
    with Server() as server:
        for name, make in options.chosen(days).items():
            base = make()
            for k in 4, 12, 40:
                row(name, k, *(typical(request(median(base, k, weight), 0.001, 10),
                                       lambda asked: solve(server, asked), seconds=1)[0]
                               for weight in weights))


def sizes(options):
    heading("Large instances", "Instance", "Steps", "Clients", "Sites", "Gap", "Time", "MiB")
    for name, (make, gap) in options.chosen(large(options.data)).items():
        instance = make()
        steps = instance["steps"]
        run, _, peak = alone(instance, gap)
        row(f"`{name}`", len(steps), f"{sum(len(step['clients']) for step in steps):,}",
            f"{len(steps[0]['sites']):,}", f"{100 * gap:g}%", run, figure(peak / 2**20))


def large(data):
    million = {
        "coverage:town-million": (lambda: coverage(town(10**6, 1000), 25, 7), 0.005),
        "coverage:town-million-wide": (lambda: coverage(town(10**6, 1000), 3, 30), 0.005),
        "fewest:town-million": (lambda: fewest(town(10**6, 1000), 10, share=0.9), 0.05)}
    if not data:
        return {"median:town-week": (lambda: median(town(750, 500, 168), 25, 3), 0.01), **million}
    return {
        "median:uber-day": (lambda: median(data.uber(72, 24, 500), 25, 3), 0.003),
        "median:uber-week": (lambda: median(data.uber(0, 168, 500), 25, 3), 0.01),
        "median:uber-month": (lambda: median(data.uber(0, 720, 1000), 50, 3), 0.02),
        "median:ambulance-day": (lambda: median(data.ambulance(24, 300, 0.005), 20, 5), 0.001),
        "median:usa13509, k 100": (lambda: median(data.tsplib("usa13509"), 100), 0.0003),
        "median:pla85900, k 100": (lambda: median(data.tsplib("pla85900"), 100), 0.005),
        "median:pla85900, k 20000": (lambda: median(data.tsplib("pla85900"), 20000), 0.015),
        "ordered:ambulance-day": (
            lambda: median(data.ambulance(24, 300, 0.005), 20, 5, [4] * 200 + [1]), 0.03),
        "ordered:ambulance-worst": (
            lambda: median(data.ambulance(6, 150, 0.01), 10, 0.5, [1] * 50 + [0]), 0.1),
        "supplier:ambulance-two": (
            lambda: supplier(data.ambulance(2, 400, 0.005, 0.025), 20, 3), 0.02),
        "supplier:ambulance-day": (
            lambda: supplier(data.ambulance(24, 400, 0.005, 0.025), 20, 3, 10), 0.1),
        "supplier:uber-outliers": (lambda: supplier(data.uber(89, 2, 300), 15, 1, 50), 0.03),
        "location:school": (lambda: location(data.school(), 2, 0.2), 0.001),
        "location:school-once": (lambda: location(data.school(), 30, 0.2, open_once=True), 0.001),
        "radii:school": (lambda: radii(data.school(), 0.05, 0.005), 0.05),
        "load:ambulance": (lambda: load(data.ambulance(1, 300, 0.005), 20), 0.03),
        "lb-supplier:ambulance": (
            lambda: lb_supplier(data.ambulance(1, 400, 0.005, 0.025), 20, 100, 40), 0.03),
        "lb-radii:uber": (lambda: lb_radii(data.uber(90, 1, 300), 10, 10, 50), 0.05),
        "coverage:uber-week": (lambda: coverage(data.uber(0, 168, 500), 25, 0.6, 1), 0.01),
        **million}
