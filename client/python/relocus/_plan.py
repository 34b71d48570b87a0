"""What a call returns."""

import contextlib
import html
import pathlib
import tempfile
from collections.abc import Iterator, Mapping
from typing import Any, Union

import pandas as pd

from relocus import _types
from relocus._errors import BadInputError, InfeasibleError, NoPlanError
from relocus._flags import OF_EVALUATE
from relocus._frames_pb2 import Answer
from relocus._inputs import Inputs
from relocus._program import Run, warn
from relocus._tables import Tables, figures_of
from relocus._values import name_of_zone


@contextlib.contextmanager
def _folder() -> Iterator[pathlib.Path]:
    with tempfile.TemporaryDirectory(prefix="relocus-") as folder:
        yield pathlib.Path(folder)


class _Reported:
    def __init__(self, answer: Answer, run: Run) -> None:
        self._headline = answer.headline
        self._printed = run.plain(run.printed)
        self._report = (run.folder / "plan/report.html").read_bytes()

    def __repr__(self) -> str:
        return f"<relocus.{type(self).__name__}: {self._headline}>"

    def __str__(self) -> str:
        return self._printed

    def _repr_html_(self) -> str:
        # The sandbox keeps the page's scripts and styles apart from the notebook's.
        return ('<div style="height: 85vh; min-height: 30em; resize: vertical; overflow: hidden">'
                '<iframe title="Relocus report" sandbox="allow-scripts allow-modals" '
                'style="width: 100%; height: 100%; border: 0" '
                f'srcdoc="{html.escape(self._report.decode(errors="replace"))}"></iframe></div>')


class Plan(_Reported):
    """A feasible plan, with a proof of how good it is. A notebook shows its report, and `print`
    what the command prints: how the input was read, and a summary.

    Attributes:
        objective: The plan's cost.
        lower_bound: No plan for these rows costs less, among the candidate sites.
        gap: (objective - lower_bound) / objective.
        schedule: A row for each step and facility: where it stands, and what it serves.
        assignments: A row for each row of the data, or each share of one, under the data's index:
            its step, facility, site and distance. Those are missing where it is not served.
        moves: Who goes where, and when.
        figures: The mean, median, p90 and farthest distance on these rows, and the share `within`
            the standard. There is a row for the plan, and one each for today and never moving.

    >>> shops = pd.read_csv("examples/shops.csv")
    >>> plan = relocus.k_median(shops, k=3, weight_column="pallets")
    >>> list(shops.join(plan.assignments).groupby("facility")["pallets"].sum().index)
    [1, 2, 3]
    """

    __module__ = "relocus"

    def __init__(self, answer: Answer, run: Run, inputs: Inputs, tables: Tables) -> None:
        """Only the planning functions make one."""
        super().__init__(answer, run)
        self.objective: float = answer.objective
        self.lower_bound: float = answer.lower_bound
        self.gap: float = answer.gap
        self.schedule: pd.DataFrame = tables.schedule("schedule")
        self.assignments: pd.DataFrame = tables.by_row("assignments", every_row=True)
        self.moves: pd.DataFrame = tables.table("moves")
        self.figures: pd.DataFrame = figures_of(answer.figures)
        self._others = {name: tables.table(name) for name in ("groups", "changes")
                        if name in answer.tables}
        if "missed" in answer.tables:
            self._others["missed"] = tables.by_row("missed", every_row=False)
        self._facilities = tables.facilities()
        self._labels = inputs.labels
        self._by_position = inputs.by_position
        self._zone = inputs.zone
        # Columns that the call gave as values, and that later rows are unlikely to have.
        self._values = inputs.values
        # In memory, so that a plan leaves no file behind, and can be pickled.
        folder = run.folder / "plan"
        self._files = {str(path.relative_to(folder)): path.read_bytes()
                       for path in folder.rglob("*")
                       if path.is_file() and path.name not in ("answer.pb", "report.html")}
        # A table of distances that stood for the data serves for later rows too.
        self._distances = pathlib.Path(inputs.file).absolute() if inputs.alone else None
        if self._distances and "distances" in inputs.sources:
            self._files["distances"] = self._distances.read_bytes()
            self._distances = pathlib.Path("distances")

    def _other(self, name: str, whose: str) -> pd.DataFrame:
        if name not in self._others:
            raise AttributeError(f"only a plan {whose} has `{name}`")
        return self._others[name]

    @property
    def missed(self) -> pd.DataFrame:
        """From `coverage` and `fewest_sites`: the rows that no facility reaches, and how far off
        the nearest is."""
        return self._other("missed", "with a radius")

    @property
    def groups(self) -> pd.DataFrame:
        """From tracks or contacts: the group of each member in each step."""
        return self._other("groups", "of tracks or contacts")

    @property
    def changes(self) -> pd.DataFrame:
        """From tracks or contacts: each switch, arrival and leaving."""
        return self._other("changes", "of tracks or contacts")

    def _store(self, folder: pathlib.Path) -> pathlib.Path:
        for name, content in self._files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
        return folder

    def evaluate(self, on: _types.Table | None = None, *,
                 distances: _types.Distances | None = None,
                 compare: Union[_types.Table, "Plan", None] = None, within: float | None = None,
                 by_step: bool = False, **flags: Any) -> pd.DataFrame:
        """Tries the plan on rows that it has not seen, beside never moving.

        Args:
            on: The rows. They are read as the plan's own were.
            distances: Their distances, if not the plan's own. They may stand for the rows if the
                plan's did.
            compare: Today's stations or schedule, or another plan.
            within: A distance, for the share of the demand within it.
            by_step: Give a row for each side and step.
            flags: Any other flag of `relocus evaluate`, such as `where`, `out` or `server`.

        Returns:
            A table like `figures`.

        >>> calls = pd.read_csv("examples/calls.csv", parse_dates=["time"])
        >>> plan = relocus.k_median(calls[calls.time < "2024-03-11"], k=8, fold="day", gap="1%")
        >>> list(plan.evaluate(on=calls[calls.time >= "2024-03-11"], within=2).index)
        ['plan', 'never_moving']
        """
        if unknown := flags.keys() - OF_EVALUATE - {"token"}:
            raise TypeError(f"evaluate() got an unexpected keyword argument {min(unknown)!r}")
        if on is None and not self._distances:
            raise BadInputError("`on` is required")
        if self._by_position and distances is None and "id_column" not in flags:
            raise BadInputError("`distances` is required, since the plan's own are those of its "
                                "own rows; or `id_column` says which of those each row is")
        for flag in self._values - flags.keys():
            if flag not in getattr(on, "columns", ()):
                raise BadInputError(f"`{flag}` is required, since the plan was given values")
        zone = flags.get("time_zone")
        # Rows in another zone must fall into the plan's own hours.
        own = self._zone and name_of_zone(self._zone)
        flags |= {"time_zone": zone or own, "distances": distances, "compare": compare,
                  "within": within, "json": True}
        with _folder() as folder:
            stored = self._store(folder / "plan")
            if self._distances and on is not None:
                flags = {"format": "csv", **flags,
                         "distances": stored / self._distances if distances is None else distances}
            inputs = Inputs(folder, on, flags, name="on", labels=self._labels)
            if self._zone and not (zone or own) and inputs.flags.get("time_zone"):
                raise BadInputError(f"`time_zone` is required, since {self._zone} has no name")
            run = Run("evaluate", folder)
            run.start([*inputs.words(), f"--on={inputs.file}", str(stored)], quiet=True)
            run.pass_on_warnings(own_zone=zone is not None)
            if run.code != 0 or run.interrupted:
                raise run.failure()
            return figures_of(run.printed, by_step)


class Sweep(_Reported):
    """The plans for a range of k. A notebook shows its chart.

    Attributes:
        costs: By k: the cost, the lower bound, the gap, and what each further facility has saved.
        schedules: By k, for those that have a plan: as `Plan.schedule`.

    >>> sweep = relocus.k_median("examples/shops.csv", k=range(2, 6), weight_column="pallets")
    >>> list(sweep.costs.index), len(sweep.schedules[4])
    ([2, 3, 4, 5], 4)
    """

    __module__ = "relocus"

    def __init__(self, answer: Answer, run: Run, tables: Tables) -> None:
        """Only the planning functions make one."""
        super().__init__(answer, run)
        self.costs: pd.DataFrame = tables.table("sweep").set_index("k")
        self.schedules: dict[int, pd.DataFrame] = {
            k: tables.schedule(str(k)) for k in self.costs.index if str(k) in answer.tables}


def plan(command: str, arguments: Mapping[str, Any]) -> Any:
    """Runs a planning command. Returns a Plan, or for a range of k a Sweep."""
    flags = dict(arguments)
    earlier = flags.get("from_plan")
    with _folder() as folder:
        inputs = Inputs(folder, flags.pop("data"), flags)
        inputs.flags.setdefault("out", folder / "plan")
        words = [*inputs.words(), "--", inputs.file]
        (folder / "plan").mkdir()
        run = Run(command, folder)
        run.start(words, quiet=flags["quiet"])
        run.pass_on_warnings(own_zone=flags["time_zone"] is not None)
        if not (folder / "plan/answer.pb").exists():
            raise run.failure()
        answer = Answer.FromString((folder / "plan/answer.pb").read_bytes())
        if answer.failure and run.interrupted:
            raise KeyboardInterrupt
        if answer.failure:
            raise (InfeasibleError if answer.infeasible else NoPlanError)(
                run.plain(answer.failure.removeprefix("INFEASIBLE: ").strip()))
        if run.interrupted:
            warn("interrupted, so this is the best plan so far; its bound holds")
        inputs.settle_zone(answer.time_column)
        tables = Tables(answer, inputs, earlier._facilities if isinstance(earlier, Plan) else {})
        return (Sweep(answer, run, tables) if "sweep" in answer.tables
                else Plan(answer, run, inputs, tables))
