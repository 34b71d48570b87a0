"""What one solver achieved over time, and how Relocus is timed."""

import dataclasses
import math
import statistics
import sys
import time
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "system"))
from harness import BUILD, Server, folder, pb, until  # noqa: E402, F401
from problems import gap_unit  # noqa: E402


@dataclasses.dataclass
class Run:
    seconds: float = 0
    cost: float = math.inf
    bound: float = 0
    finished: bool = False  # If not, it would need more than `seconds`.
    gaps: list = dataclasses.field(default_factory=list)  # Pairs of a time and a gap.
    unit: float | None = None  # As gap_unit gives it.

    def gap(self):
        if not 0 < self.cost < math.inf:
            return float(self.cost > 0)
        return (self.cost - self.bound) / (self.unit or self.cost)

    def note(self, seconds, cost=math.inf, bound=0):
        self.seconds, self.cost = max(self.seconds, seconds), min(self.cost, cost)
        self.bound = max(self.bound, bound)
        if self.cost < math.inf:
            self.gaps.append((self.seconds, self.gap()))

    def __str__(self):
        if self.finished:
            return duration(self.seconds)
        left = f"{100 * self.gap():.2g}% left" if self.gap() < 0.995 else "no bound"
        return f"> {duration(self.seconds)}, {left if self.cost < math.inf else 'no plan'}"


def figure(value):
    return f"{value:,.0f}" if value >= 9.95 else f"{value:.2g}"


def duration(seconds):
    return f"{figure(1000 * seconds)} ms" if seconds < 0.9995 else f"{figure(seconds)} s"


def request(instance, gap, seconds, **options):
    unit = gap_unit(instance)
    gaps = {"gap": 0, "absolute_gap": gap * unit} if unit else {"gap": gap}
    made = pb.SolveRequest(instance=instance, options={**gaps, **options})
    made.options.time_limit.FromMilliseconds(round(1000 * seconds))
    return made


def solve(server, asked):
    """The whole call, from before the request is encoded until the answer is decoded."""
    run, start = Run(), time.perf_counter()
    answer = server.stub.Solve(asked)
    run.note(time.perf_counter() - start,
             answer.objective if answer.HasField("solution") else math.inf, answer.lower_bound)
    run.finished = answer.stop_reason == pb.STOP_REASON_GAP_REACHED
    return run


def follow(server, asked, enough=0):
    """The same with progress, which it cancels on hearing of a plan that costs `enough`."""
    run, start, logged = Run(), time.perf_counter(), len(server.log)
    updates = server.stub.SolveWithProgress(asked)
    for update in updates:
        state = getattr(update, update.WhichOneof("update"))
        planned = state.HasField("solution" if update.HasField("result") else "objective")
        run.note(time.perf_counter() - start, state.objective if planned else math.inf,
                 state.lower_bound)
        if run.cost <= enough:
            run.finished = True
            updates.cancel()
            break
    until(lambda: len(server.log) > logged)
    return run


def typical(asked, *ways, seconds=3):
    """For each way(request), its median run over seeds. They take turns, and share the noise."""
    runs = [[] for _ in ways]
    for seed in range(9):
        if seed % 2 == 1 and sum(run.seconds for run in runs[0]) > seconds:
            break
        asked.options.seed = seed
        for way, own in zip(ways, runs):
            own.append(way(asked))
    middles = [statistics.median_low(run.seconds for run in own) for own in runs]
    return [next(run for run in own if run.seconds == middle) for own, middle in zip(runs, middles)]


def heading(title, *columns):
    print(f"\n## {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)
