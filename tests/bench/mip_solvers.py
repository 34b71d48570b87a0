"""One call of a MIP solver on a textbook.Model. It runs in the Python that has the solver.

Each function loads the model, and returns what solves it: to the variables, their cost and the
bound, or to None if there are none.
"""

import os
import re
import subprocess

import numpy as np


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


def write(model, folder):
    with open(folder / "model.mps", "w") as file:
        file.writelines(mps_lines(model))
    return str(folder / "model.mps")


def highspy(model, gap, folder, log):
    from highspy import Highs, HighsModelStatus

    solver = Highs()
    solver.setOptionValue("output_flag", log)
    solver.setOptionValue("mip_rel_gap", float(gap))
    solver.readModel(write(model, folder))

    def solve():
        solver.run()
        if solver.getModelStatus() == HighsModelStatus.kInfeasible:
            return None
        assert solver.getModelStatus() == HighsModelStatus.kOptimal
        info = solver.getInfo()
        return (np.array(solver.getSolution().col_value), info.objective_function_value,
                info.mip_dual_bound)

    return solve


def scipy(model, gap, folder, log):
    from scipy import optimize

    rules = optimize.LinearConstraint(model.matrix(), model.low, model.high)

    def solve():
        result = optimize.milp(model.cost, constraints=rules, integrality=model.integer,
                               bounds=optimize.Bounds(0, model.upper),
                               options={"mip_rel_gap": gap, "disp": log})
        assert result.status in (0, 2), result.message
        return (result.x, result.fun, result.mip_dual_bound) if result.success else None

    return solve


def pyscipopt(model, gap, folder, log):
    from pyscipopt import Model

    solver = Model()
    solver.hideOutput(not log)
    solver.readProblem(write(model, folder))
    solver.setParam("limits/gap", gap / (1 - gap))  # Its gap is a share of the bound.

    def solve():
        solver.optimize()
        if solver.getStatus() == "infeasible":
            return None
        assert solver.getStatus() in ("optimal", "gaplimit")
        values = np.zeros(len(model.cost))
        for variable in [] if log else solver.getVars():
            values[int(variable.name[1:])] = solver.getVal(variable)
        return values, solver.getPrimalbound(), solver.getDualbound()

    return solve


def cbc(model, gap, folder, log):
    """Its program reads commands from a pipe, so the model is loaded before the clock starts."""
    process = subprocess.Popen(["setpriv", "--pdeathsig", "KILL", "stdbuf", "-oL", "cbc"],
                               stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    print(f"ratioGap {gap}\nthreads {len(os.sched_getaffinity(0))}\nimport {write(model, folder)}",
          file=process.stdin, flush=True)
    assert " 0 errors" in next(line for line in process.stdout if "errors" in line)

    def solve():
        with process:
            print(f"solve\nsolution {folder / 'solution'}\nquit", file=process.stdin, flush=True)
            for line in process.stdout:
                print(line if log else "", end="", flush=True)
        status, *lines = (folder / "solution").read_text().splitlines()
        if "nfeasible" in status:
            return None
        values, cost = np.zeros(len(model.cost)), float(status.split()[-1])
        for number, value in re.findall(r" x(\d+) +(\S+)", "\n".join(lines)):
            values[int(number)] = float(value)
        return values, cost, (1 - gap) * cost

    return solve
