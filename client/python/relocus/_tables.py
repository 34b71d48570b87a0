"""The tables of an answer as DataFrames, with the user's own ids, times and index."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from relocus._columns import Finder, Positions, decode_times, missing_in, take, values_of
from relocus._frames import has_geometry
from relocus._frames_pb2 import Answer, Column
from relocus._inputs import Inputs
from relocus._program import warn


def _joined(parts: Sequence[pd.Series]) -> pd.Series:
    """No part is cast to the dtype of another."""
    parts = [part for part in parts if len(part)] or [pd.Series([], dtype=object)]
    if any(part.dtype != parts[0].dtype for part in parts):
        parts = [part.astype(object) for part in parts]
    return pd.concat(parts, ignore_index=True)


class Tables:
    """`earlier` are the facilities of the plan that this one started from, by their texts."""

    def __init__(self, answer: Answer, inputs: Inputs, earlier: Mapping[str, object]) -> None:
        self._answer = answer
        self._inputs = inputs
        self._earlier = earlier
        self._finders: dict[int, Finder | None] = {}
        self._named = set(answer.named_facilities)
        # Names from a path stay text, so only the first that is given may lend its types.
        main = "distances" if inputs.alone else "data"
        sites = next((name for name in ("sites", "distances") if name in inputs.flags), main)
        self._origins = {Column.SITE: [sites, "existing"], Column.ROW: [main],
                         Column.FACILITY: ["fleet", "existing", "sites"]}

    def _finder(self, number: int) -> Finder | None:
        if number not in self._finders:
            naming = self._answer.namings[number]
            source = self._inputs.sources[naming.file]
            values = (source.index if naming.index else source.headings if naming.headings else
                      next((values for name, values in source.columns
                            if name.strip() == naming.column), None))
            finder = self._finders[number] = None if values is None else Finder(values)
            if finder and finder.has_twins:
                warn(f"{naming.file}: ids that differ only in their type, or in the space around "
                     "them, are taken for one")
            elif finder and naming.file == "sites" and finder.has_repeats:
                warn("sites: several rows have one name, so `site` does not tell them apart")
        return self._finders[number]

    def _unnamed_facilities(self, texts: Sequence[str]) -> dict[str, object]:
        """Those that are numbered, or are called as in the earlier plan."""
        earlier = {} if "fleet" in self._inputs.flags else self._earlier
        return {text: earlier[text] if text in earlier else int(text) for text in texts
                if text in earlier or text not in self._named or (earlier and text.isdecimal())}

    def _names(self, column: Column) -> pd.Series:
        """What each of its texts stands for."""
        texts = list(column.texts)
        left = np.arange(len(texts))
        order: list[Positions] = []
        parts: list[pd.Series] = []

        def settle(found: Any, values: pd.Series) -> None:
            nonlocal left
            order.append(left[found])
            parts.append(values)
            left = left[~found]

        if column.kind == Column.FACILITY:
            known = self._unnamed_facilities(texts)
            settle(np.array([text in known for text in texts], bool),
                   pd.Series([known[text] for text in texts if text in known],
                             dtype=object).infer_objects())
        for origin in self._origins.get(column.kind, ()):
            numbers = [number for number, naming in enumerate(self._answer.namings)
                       if naming.file == origin and origin in self._inputs.sources]
            if column.kind == Column.ROW:
                numbers.sort(key=lambda number: not self._answer.namings[number].index)
            for number in numbers:
                if len(left) and (finder := self._finder(number)):
                    rows = finder.find([texts[i] for i in left])
                    settle(rows >= 0, finder.values.iloc[rows[rows >= 0]])
        settle(np.ones(len(left), bool), pd.Series([texts[i] for i in left], dtype=object))
        return take(_joined(parts), np.argsort(np.concatenate(order)))

    def _steps(self) -> pd.Series:
        steps = self._answer.steps
        if steps.kind == Column.TIME:
            return decode_times(steps, self._inputs.zone)
        if steps.kind == Column.TEXT:
            return pd.Series([label or None for label in steps.texts], dtype=object)
        counts = values_of(steps)
        return pd.Series(counts.astype(np.int64) if (counts % 1 == 0).all() else counts)

    def _column(self, column: Column, rows: Positions) -> pd.Series:
        values = values_of(column)
        rows = np.where(np.append(missing_in(column), True)[rows], -1, rows)
        if column.kind in (Column.NUMBER, Column.WHOLE):
            return take(pd.Series(values), rows)
        return take(self._steps() if column.kind == Column.STEP else self._names(column),
                    np.append(values, -1)[rows])

    def _table(self, columns: Sequence[Column], rows: Positions) -> pd.DataFrame:
        table = pd.DataFrame(dict(enumerate(self._column(column, rows) for column in columns)))
        return table.set_axis([column.name for column in columns], axis="columns")

    def table(self, name: str) -> pd.DataFrame:
        frame = self._answer.tables[name]
        return self._table(frame.columns, np.arange(frame.rows))

    def schedule(self, name: str) -> pd.DataFrame:
        """With points in the data's own reference system, if that has a geometry."""
        table, data = self.table(name), self._inputs.data
        if "facility" in table and table.duplicated(["step", "facility"]).any():
            warn("several facilities have one name, so `facility` does not tell them apart")
        degrees = "latitude" in table
        axes = ["longitude", "latitude"] if degrees else ["x", "y"]
        if data is None or not has_geometry(data) or not set(axes) <= set(table):
            return table
        import geopandas
        points = geopandas.GeoSeries.from_xy(*(table[axis] for axis in axes),
                                             crs="EPSG:4326" if degrees else None)
        points = points.where(table["site"].notna(), None)
        if own := degrees and (data.crs or self._inputs.flags.get("crs")):
            points = points.to_crs(own)
        return geopandas.GeoDataFrame(table, geometry=points)

    def by_row(self, name: str, every_row: bool) -> pd.DataFrame:
        """A table whose first column is the line of the input, with the index of that."""
        frame, inputs = self._answer.tables[name], self._inputs
        # Unless they are shares, these would repeat columns of the data, and upset a join.
        whole = inputs.data is not None and not inputs.flags.get("split_demand")
        left_out = ("client", "demand", "size") if whole else ("client",)
        columns = [column for column in frame.columns[1:] if column.name not in left_out]
        lines, rows = values_of(frame.columns[0]), np.arange(frame.rows)
        if inputs.data is not None and every_row:
            absent = np.flatnonzero(np.bincount(lines - 1, minlength=len(inputs.data)) == 0)
            lines, rows = np.append(lines, absent + 1), np.append(rows, np.full(len(absent), -1))
        order = np.argsort(lines, kind="stable")
        table, lines = self._table(columns, rows[order]), lines[order]
        if inputs.data is not None:
            index = inputs.data.index
            same = np.array_equal(lines - 1, np.arange(len(index)))
            return table.set_axis(index if same else index.take(lines - 1))
        if inputs.alone and "distances" in inputs.sources:
            own, table = inputs.sources["distances"].index, table.set_index("id")
            if own.nlevels > 1:
                return table.set_axis(pd.MultiIndex.from_tuples(table.index, names=own.names))
            return table.rename_axis(index=own.name)
        return table.set_axis(pd.Index(lines, name="line"))

    def facilities(self) -> dict[str, object]:
        """By their texts."""
        column = next(column for column in self._answer.tables["schedule"].columns
                      if column.kind == Column.FACILITY)
        return dict(zip(column.texts, self._names(column).tolist()))


def figures_of(text: str, by_step: bool = False) -> pd.DataFrame:
    """From the JSON of a replay: a row for the plan, for today, and for never moving."""
    found = json.loads(text)
    sides = {name: side for name in ("plan", "today", "never_moving") if (side := found.get(name))}
    if by_step:
        steps = pd.RangeIndex(1, len(found["plan"]["steps"]) + 1)
        table = pd.concat({name: pd.DataFrame(own["steps"], steps) for name, own in sides.items()},
                          names=["side", "step"])
    else:
        table = pd.DataFrame(sides.values(), pd.Index(sides, name="side")).drop(columns="steps")
    return table.astype({name: float for name in table.columns if name != "time"})
