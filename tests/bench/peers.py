"""HiGHS, CBC and FasterPAM. Only their solve is timed: not building or reading the model."""

import os
import re
import subprocess
import sys
import threading
import time

import numpy as np
import scipy
from scipy import optimize, sparse
from scipy.spatial.distance import cdist

try:
    import highspy
except ImportError:
    highspy = None

NUMBER = r"(-?inf|-?[\d.]+(?:e[-+]?\d+)?)"
STARTS = "The solve starts"


def watch(command, starts, seconds, run, hear):
    """Times a program from the line `starts`, and ends it if it overruns, as both solvers do."""
    with subprocess.Popen(["setpriv", "--pdeathsig", "KILL", "stdbuf", "-oL", *map(str, command)],
                          stdout=subprocess.PIPE, text=True) as process:
        if not any(starts in line for line in process.stdout):
            raise RuntimeError(f"{command[0]} did not get as far as solving")
        start, alarm = time.perf_counter(), threading.Timer(seconds, process.kill)
        alarm.start()
        for line in process.stdout:
            hear(time.perf_counter() - start, line)
            if run.finished:
                process.kill()
                break
        else:
            run.note(time.perf_counter() - start)
        alarm.cancel()
    if not run.finished and run.seconds < 0.99 * seconds:
        raise RuntimeError(f"{command[0]} ended early, with status {process.returncode}")
    return run


def highs(model, gap, seconds, run, folder, python=sys.executable):
    """By the highspy of this Python if it has one, and otherwise by its SciPy."""
    matrix = model.matrix()
    np.savez(folder / "model.npz", cost=model.cost, upper=model.upper, integer=model.integer,
             low=model.low, high=model.high, factors=matrix.data, rows=matrix.indices,
             starts=matrix.indptr)

    def hear(now, line):
        if found := re.search(rf"%\s+{NUMBER}\s+{NUMBER}\s", line):
            run.note(now, float(found[2]), float(found[1]))
        if found := re.match(rf"Proven: {NUMBER} {NUMBER}", line):
            run.cost, run.bound, run.finished = float(found[1]), float(found[2]), True
            run.note(now)

    return watch([python, "-B", __file__, folder / "model.npz", gap], STARTS, seconds, run, hear)


def highs_version(python):
    return subprocess.run([python, "-B", __file__], check=True, text=True,
                          stdout=subprocess.PIPE).stdout.strip()


def run_highspy(saved, gap):
    solver, program = highspy.Highs(), highspy.HighsLp()
    program.num_col_, program.num_row_ = len(saved["cost"]), len(saved["low"])
    program.col_cost_, program.col_upper_ = saved["cost"], saved["upper"]
    program.col_lower_ = np.zeros(program.num_col_)
    program.row_lower_, program.row_upper_ = saved["low"], saved["high"]
    program.a_matrix_.start_, program.a_matrix_.index_ = saved["starts"], saved["rows"]
    program.a_matrix_.value_ = saved["factors"]
    program.integrality_ = [highspy.HighsVarType(int(whole)) for whole in saved["integer"]]
    solver.passModel(program)
    solver.setOptionValue("mip_rel_gap", gap)
    print(STARTS, flush=True)
    solver.run()
    if solver.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        info = solver.getInfo()
        print(f"Proven: {info.objective_function_value} {info.mip_dual_bound}", flush=True)


def run_scipy(saved, gap):
    matrix = sparse.csc_matrix((saved["factors"], saved["rows"], saved["starts"]),
                               (len(saved["low"]), len(saved["cost"])))
    rules = optimize.LinearConstraint(matrix, saved["low"], saved["high"])
    print(STARTS, flush=True)
    result = optimize.milp(saved["cost"], constraints=rules, integrality=saved["integer"],
                           bounds=optimize.Bounds(0, saved["upper"]),
                           options={"mip_rel_gap": gap, "disp": True})
    if result.success:
        print(f"Proven: {result.fun} {result.mip_dual_bound}", flush=True)


def mps_lines(model):
    matrix = model.matrix()
    yield "NAME model FREE\nROWS\n N cost\n"
    for r, low in enumerate(model.low.tolist()):
        yield f" {'L' if low == -np.inf else 'E'} r{r}\n"
    yield "COLUMNS\n"
    starts, rows, factors = matrix.indptr.tolist(), matrix.indices.tolist(), matrix.data.tolist()
    for c, cost in enumerate(model.cost.tolist()):
        yield f" x{c} cost {cost}\n"
        yield from (f" x{c} r{rows[e]} {factors[e]}\n" for e in range(starts[c], starts[c + 1]))
    yield "RHS\n"
    yield from (f" rhs r{r} {model.high[r]}\n" for r in np.flatnonzero(model.high))
    yield "BOUNDS\n"
    for c, (upper, integer) in enumerate(zip(model.upper.tolist(), model.integer.tolist())):
        if upper < np.inf:
            yield f" {'UI' if integer else 'UP'} bound x{c} {upper}\n"
    yield "ENDATA\n"


def cbc(model, gap, seconds, run, folder):
    with open(folder / "model.mps", "w") as file:
        file.writelines(mps_lines(model))

    def hear(now, line):
        if found := re.search(rf"Integer solution of {NUMBER}", line):
            run.note(now, float(found[1]))
        if found := re.search(rf"(?:Continuous objective value is|Cbc0010I.*possible) {NUMBER}",
                              line):
            run.note(now, bound=float(found[1]))
        if found := re.match(rf"Objective value:\s+{NUMBER}", line):
            # It has no limit of its own, so it ends only with a proof.
            run.cost, run.finished = float(found[1]), True
            run.bound = min(max(run.bound, (1 - gap) * run.cost), run.cost)
            run.note(now)

    threads = len(os.sched_getaffinity(0))
    return watch(["cbc", folder / "model.mps", "ratioGap", gap, "threads", threads, "solve"],
                 "read with 0 errors", seconds, run, hear)


def faster_pam(vectors, k, seeds, folder):
    """The seconds and final cost for each seed. The distances are ready before the clock starts."""
    points = np.reshape(vectors["coordinates"], (-1, vectors["dimension"]))
    np.savetxt(folder / "points", points)
    rounded, exact = ("floor", np.floor) if "rounding" in vectors else ("identity", np.asarray)
    script = f"""
        d <- {rounded}(dist(read.table("points"))); n <- attr(d, "Size"); loadNamespace("cluster")
        for (seed in seq_len({seeds})) {{
          set.seed(seed); invisible(gc())
          took <- system.time(fit <- cluster::pam(d, {k}, variant = "faster", cluster.only = TRUE))
          cat("run", took[["elapsed"]], fit, "\\n")
        }}"""
    lines = subprocess.run(["Rscript", "-e", script], cwd=folder, check=True, text=True,
                           stdout=subprocess.PIPE).stdout.splitlines()

    # Asking for more than the clusters would time its silhouettes too.
    def cost(clusters):
        members = (points[clusters == cluster] for cluster in np.unique(clusters))
        return sum(exact(cdist(own, own)).sum(axis=0).min() for own in members)

    return [(float(words[1]), cost(np.array(words[2:], dtype=int)))
            for words in map(str.split, lines) if words[0] == "run"]


if __name__ == "__main__":
    if len(sys.argv) > 1:
        (run_highspy if highspy else run_scipy)(dict(np.load(sys.argv[1])), float(sys.argv[2]))
    else:
        print(f"HiGHS {highspy.Highs().version()}" if highspy
              else f"HiGHS of SciPy {scipy.__version__}")
