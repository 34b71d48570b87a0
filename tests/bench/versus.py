"""Relocus beside its peers."""

import peers
import plot
from generated import herds, pictures, scatter, town
from problems import (coverage, fewest, gap_unit, lb_radii, lb_supplier, load, location, median,
                      mobile, radii, supplier)
from race import Run, Server, duration, figure, follow, heading, request, row, solve, typical

GAP = 0.001
OUR_SECONDS = 10
LEAST_PEER_SECONDS = 12
PLOTTED = ["median:town-small", "median:uber-evening", "location:school-grade", "load:town"]


def instances(data):
    """By name, what makes each. Most sizes are about the smallest that trouble a MIP solver."""
    generated = {
        "median:town-small": lambda: median(town(150, 50, 6), 6, 3),
        "median:town": lambda: median(town(300, 100, 12), 10, 3),
        "ordered:town": lambda: median(town(300, 60, 2), 6, 3, [4] * 50 + [1]),
        "ordered:town-dear-moves": lambda: median(town(150, 40, 2, 1), 5, 10, [4] * 20 + [1]),
        "mobile:town": lambda: mobile(town(1500, 200), 20),
        "supplier:town": lambda: supplier(town(150, 50, 2), 6, 15),
        "location:herds": lambda: location(herds(80, 20), 30, 10),
        "radii:herds": lambda: radii(herds(40, 10), 5, 2),
        "load:town": lambda: load(town(100, 20), 4),
        "lb-supplier:town": lambda: lb_supplier(town(200, 50), 6, 20, 5),
        "lb-radii:town": lambda: lb_radii(town(120, 30), 5, 10, 5)}
    public = {
        "median:uber-morning": lambda: median(data.uber(78, 6, 50, 0.01, 0.01), 6, 3),
        "median:uber-evening": lambda: median(data.uber(84, 12, 150, 0.005), 12, 3),
        "ordered:ambulance-small": lambda: median(data.ambulance(2, 40, 0.04), 5, 50,
                                                  [4] * 1000 + [1]),
        "mobile:uber-hour": lambda: mobile(data.uber(90, 1, 150, 0.005), 12),
        "mobile:ambulance": lambda: mobile(data.ambulance(1, 500, None), 40),
        "supplier:ambulance-small": lambda: supplier(data.ambulance(2, 60, 0.06, 0.08), 5, 9),
        "supplier:ambulance": lambda: supplier(data.ambulance(2, 150, 0.02, 0.04), 10, 6),
        "location:school-grade": lambda: location(data.school("1A", "1B"), 1, 0.2),
        "radii:pedestrians": lambda: radii(data.pedestrians(25), 1, 0.5),
        "load:ambulance-small": lambda: load(data.ambulance(1, 20, 0.06), 4),
        "lb-supplier:ambulance-small": lambda: lb_supplier(data.ambulance(1, 40, 0.04, 0.08), 6,
                                                           15, 5),
        "lb-radii:ambulance-small": lambda: lb_radii(data.ambulance(1, 40, 0.04, 0.08), 6, 15, 5)}
    return {**generated, **(public if data else {})}


def size_of(instance):
    steps = instance["steps"]
    return f"{sum(len(step['clients']) for step in steps):,} × {len(steps[0]['sites']):,}"


def ratio(ours, theirs):
    """Against the fastest."""
    if not theirs:
        return ""
    finished = [run.seconds for run in theirs if run.finished]
    if not ours.finished:
        return "we lose" if finished else "none proves it"
    fastest = min(finished or [run.seconds for run in theirs])
    return ("" if finished else "at least ") + figure(fastest / ours.seconds)


def check(name, runs):
    """No solver's bound may pass another's plan. The slack is for the digits in the peers' logs."""
    bound, cost = max(run.bound for run in runs), min(run.cost for run in runs)
    if bound > cost * (1 + 1e-4):
        raise SystemExit(f"{name}: the bound {bound} is above the cost {cost}")


def mip_peers(options):
    packages = ["highspy", "pyscipopt", "cbc"] if options.peer_seconds else []
    return peers.installed(packages, options.pythons)


def rivals(name, instance, gap, ours, solvers, options):
    """By name, the runs of the MIP solvers."""
    unit = gap_unit(instance)
    # Long enough to tell, up to a limit, whether the lead is a thousandfold.
    seconds = min(max(LEAST_PEER_SECONDS, ours.seconds * (1000 if ours.finished else 1)),
                  options.peer_seconds)
    theirs = {}
    for peer in solvers:
        theirs[peer.name] = run = peers.prove(
            peer, instance, gap * unit / ours.cost if unit else gap, seconds, Run(unit=unit),
            options.scratch)
        if run.finished and name not in PLOTTED:
            seconds = max(run.seconds, 1)
    check(name, [ours, *theirs.values()])
    return theirs


def contest(server, name, instance, gap, solvers, options):
    """Our run to the gap, and those of the rivals."""
    ours, = typical(request(instance, gap, OUR_SECONDS), lambda asked: solve(server, asked))
    ours.unit = gap_unit(instance)
    return ours, rivals(name, instance, gap, ours, solvers, options)


def mip(options):
    solvers, curves = mip_peers(options), {}
    heading("Time to a proven 0.1%", "Instance", "Clients × sites", "Relocus",
            *(peer.name for peer in solvers), "Times faster")
    with Server() as server:
        for name, make in options.chosen(instances(options.data)).items():
            instance = make()
            ours, theirs = contest(server, name, instance, GAP, solvers, options)
            row(f"`{name}`", size_of(instance), ours, *theirs.values(),
                ratio(ours, theirs.values()))
            if name in PLOTTED and theirs:
                followed, = typical(request(instance, GAP, OUR_SECONDS),
                                    lambda asked: follow(server, asked))
                curves[name] = {"Relocus": followed, **theirs}
    if curves:
        plot.gaps(curves, GAP, options.out / "gaps.png")


def covering_instances(data):
    """By name: what makes each, and the gap to prove."""
    generated = {
        "coverage:town": (lambda: coverage(town(500, 100, 6), 10, 8, 0.2, 0.3), 0.001),
        "fewest:town": (lambda: fewest(town(3000, 1000), 6, share=0.9), 0)}
    public = {
        "coverage:ambulance-small": (
            lambda: coverage(data.ambulance(6, 100, 0.015), 10, 4, 2, 0.3), 0.0001),
        "coverage:ambulance-day": (
            lambda: coverage(data.ambulance(24, 300, 0.005), 20, 3, 0.5), 0.005),
        "coverage:new-york": (lambda: coverage(data.census("NewYork"), 70, 0.4), 0.004),
        "fewest:ambulance": (
            lambda: fewest(data.ambulance(1, 3000, 0.005, 0.005), 3, share=0.9), 0),
        "fewest:new-york": (lambda: fewest(data.census("NewYork"), 0.4), 0.06),
        "fewest:scpd1": (lambda: data.set_cover("scpd1"), 0)}
    return {**generated, **(public if data else {})}


def covering(options):
    solvers = mip_peers(options)
    heading("Time to a proven gap in covering", "Instance", "Clients × sites", "Gap", "Relocus",
            *(peer.name for peer in solvers), "Times faster")
    with Server() as server:
        for name, (make, gap) in options.chosen(covering_instances(options.data)).items():
            instance = make()
            ours, theirs = contest(server, name, instance, gap, solvers, options)
            row(f"`{name}`", size_of(instance), f"{100 * gap:g}%", ours, *theirs.values(),
                ratio(ours, theirs.values()))


def pam(options):
    sets = {"scatter5000": (lambda: scatter(5000), [10, 100, 1000]),
            "pictures20000": (lambda: pictures(20_000, 20_000), [20])}
    for name, ks in {"pcb3038": [10, 100, 500], "rl5934": [20, 200, 1000],
                     "usa13509": [25, 100, 1000], "sw24978": [100, 1000]}.items():
        if options.data:
            sets[name] = (lambda name=name: options.data.tsplib(name), ks)
    for peer in peers.installed(["kmedoids"], options.pythons):
        heading("Time to reach FasterPAM's final cost", "Points", "k", peer.name, "Relocus",
                "Times faster")
        with Server() as server:
            for name, (make, ks) in options.chosen(sets).items():
                base = make()
                vectors = base["space"]["vectors"]
                for k in ks:
                    seeds = 9 if len(base["steps"][0]["sites"]) < 10_000 else 3
                    seconds, cost = peers.faster_pam(peer, vectors, k, seeds,
                                                     vectors["dimension"] > 2, options.scratch)
                    ours, = typical(request(median(base, k), 0, max(OUR_SECONDS, 3 * seconds)),
                                    lambda asked: follow(server, asked, cost * (1 + 1e-9)))
                    row(name, f"{k:,}", duration(seconds), ours,
                        ratio(ours, [Run(seconds, finished=True)]))
