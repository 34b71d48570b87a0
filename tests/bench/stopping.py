"""How long a search goes on after a cancel, and after its time limit."""

import time

import capacitated
from generated import herds, line, pictures, star, town
from problems import (balanced, coverage, fewest, lb_radii, lb_supplier, limited, load, location,
                      median, mobile, radii, supplier, unweighted)
from race import Server, heading, pb, request, row, until
from scaling import large

MOMENTS = [0.01, 0.1, 0.3, 0.7, 1.5, 3]  # Seconds after the request has been read.


def every_problem(make, spread):
    """On make(clients, sites, steps), whose near points are about `spread` apart."""
    return {
        "median": lambda: median(make(2000, 500, 6), 20, 3),
        "ordered": lambda: median(make(2000, 300, 2), 10, 3, [4] * 100 + [1]),
        "capacity": lambda: balanced(median(make(2500, 500, 4), 20, 3), 0.07),
        "split-capacity": lambda: balanced(median(make(2500, 500, 4), 20, 3), 0.07,
                                           split_demand=True),
        "warehouses": lambda: limited(location(unweighted(make(10000, 1000, 1)), 200, 0),
                                      most=[500]),
        "coverage": lambda: coverage(make(2000, 500, 6), 20, spread, 0.1, 0.2),
        "fewest": lambda: fewest(make(10000, 2000, 1), spread, share=0.8),
        "mobile": lambda: mobile(make(10000, 2000, 1), 40),
        "supplier": lambda: supplier(make(5000, 1000, 2), 20, spread),
        "supplier-outliers": lambda: supplier(make(5000, 1000, 2), 20, spread, 5),
        "lb-supplier": lambda: lb_supplier(make(10000, 2000, 1), 20, 30, 20),
        "lb-radii": lambda: lb_radii(make(10000, 1000, 1), 20, 30, 20),
        "load": lambda: load(make(10000, 2000, 1), 30)}


def instances(data):
    """Every solver that takes one runs on it, but on the largest cases only `auto` does."""
    return {
        **{f"{name}:town": make for name, make in every_problem(town, 7).items()},
        "location:herds": lambda: location(herds(1000, 20), 60, 5),
        "radii:herds": lambda: radii(herds(400, 20), 60, 5),
        "load:line": lambda: load(line(60), 5),
        "load:star": lambda: load(star(3000), 300, split_demand=True),
        **{f"{name}:784": make for name, make in every_problem(pictures, 42).items()},
        "location:784": lambda: location(pictures(500, 500, 20), 200, 5),
        "radii:784": lambda: radii(pictures(400, 400, 20), 60, 5),
        "median:784-everywhere, largest": lambda: median(pictures(20000, 20000), 20),
        **{f"{name}, largest": make for name, (make, _) in large(data).items()},
        **{f"{name}, largest": case.make for name, case in capacitated.instances(data).items()
           if case.seconds >= 60}}


def logged(server, call):
    """Its line of the log, which is written once the search has ended and freed its memory."""
    count = len(server.log)
    call()
    until(lambda: len(server.log) > count)
    return server.calls()[-1]


def after_cancel(server, asked, moment):
    times = []

    def call():
        answer = server.stub.Solve.future(asked)
        until(lambda: answer.done() or server.running())
        time.sleep(moment)
        times.append(time.monotonic())
        answer.cancel()

    asked.options.time_limit.FromSeconds(600)
    return [time.monotonic() - times[0]] if logged(server, call)["code"] == "CANCELLED" else []


def after_limit(server, asked, limit):
    """A request is read whole in any case, so the overrun counts from then at the earliest."""
    asked.options.time_limit.FromMicroseconds(round(1e6 * limit))
    entry = logged(server, lambda: server.stub.Solve.future(asked).exception())
    return entry["seconds"] - max(limit, entry.get("queued_seconds", 0)), entry


def stopping(options):
    heading("The longest that a search outlasts its end, in ms", "Instance", "Solver",
            "Reading the request", "Cancel", "Time limit")
    with Server("--metrics", "127.0.0.1:0") as server:
        solvers = server.stub.ListSolvers(pb.ListSolversRequest()).solvers
        until(lambda: server.log)
        for name, make in options.chosen(instances(options.data)).items():
            asked = request(make(), 0, 600)
            for solver in solvers:
                if not asked.instance.HasField(solver.problem) or (
                        name.endswith("largest") and solver.name != "auto"):
                    continue
                asked.options.solver = solver.name
                _, first = after_limit(server, asked, 0.001)
                if first["code"] in ("UNIMPLEMENTED", "RESOURCE_EXHAUSTED"):
                    continue
                reading = first.get("queued_seconds", first["seconds"])
                cancels = [late for at in MOMENTS for late in after_cancel(server, asked, at)]
                limits = [after_limit(server, asked, reading + at)[0] for at in MOMENTS]
                row(f"`{name}`", solver.name,
                    *(f"{1000 * max([0, *times]):.0f}" for times in ([reading], cancels, limits)))
