"""The columns of frames.proto, from and to pandas. Values travel as bytes, and never as text."""

import contextlib
import datetime
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd

from relocus._frames_pb2 import Column

Positions = npt.NDArray[np.int64]

_MICROS = 1_000_000
_SPACES = " \t\n\r\v\f\xa0"  # The program takes these off every name.
_NUMBER = re.compile(r"-?([0-9]+\.?[0-9]*(e[+-][0-9]+)?|inf)")
_TIME = re.compile(r"(\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(?:\.\d{6})?)([+-]\d\d:\d\d)?")


def as_series(values: Any) -> pd.Series:
    """With its own dtype, and an index that counts. A MultiIndex becomes tuples."""
    if isinstance(values, pd.MultiIndex):
        values = values.to_flat_index()
    if isinstance(values, (pd.Series, pd.Index)):
        return pd.Series(values.array, dtype=values.dtype, copy=False)
    return pd.Series(values)


def text_of(value: object) -> str:
    """Valid Unicode, which Protobuf insists on."""
    text = value.decode(errors="backslashreplace") if isinstance(value, bytes) else str(value)
    return text if text.isascii() else text.encode(errors="backslashreplace").decode()


def _unboxed(values: pd.Series) -> pd.Series:
    """Floats and times that are kept as objects, categories or periods, in their own dtype."""
    if isinstance(values.dtype, pd.PeriodDtype):
        return values.dt.start_time
    if isinstance(values.dtype, pd.CategoricalDtype) and values.cat.categories.dtype.kind in "fmM":
        values = values.astype(values.cat.categories.dtype)
    if values.dtype != object:
        return values
    kind = pd.api.types.infer_dtype(values)
    if kind in ("floating", "mixed-integer-float"):
        with contextlib.suppress(OverflowError):
            return values.where(values.notna(), np.nan).astype(float)
    return values.infer_objects() if kind in ("datetime", "timedelta") else values


def _micros(times: pd.DatetimeIndex) -> Positions:
    micros: Positions = times.tz_localize(None).to_numpy().astype("datetime64[us]").view("<i8")
    return micros


def _encode_times(values: pd.Series, column: Column) -> None:
    times = pd.DatetimeIndex(values)
    clocks = _micros(times)
    if times.tz is not None:
        instants = _micros(times.tz_convert("UTC"))
        # Before railways, some offsets had seconds.
        offsets = (clocks - instants) // (60 * _MICROS) * 60
        clocks = instants + offsets * _MICROS
        column.offsets = offsets.tobytes()
    column.kind, column.values = Column.TIME, clocks.tobytes()


def encode(given: Any, column: Column) -> Column:
    """Fills the column with the values of a Series or an Index."""
    values = _unboxed(as_series(given))
    kind = values.dtype.kind
    missing = values.isna().to_numpy(dtype=bool)
    if missing.any():
        column.missing = missing.tobytes()
    if kind == "M":
        _encode_times(values, column)
    elif kind in "fm":
        numbers = pd.Series(pd.TimedeltaIndex(values).total_seconds()) if kind == "m" else values
        column.values = numbers.to_numpy("<f8", na_value=np.nan).tobytes()
    elif kind == "i" or (kind == "u" and not (values >= 2**63).any()):
        column.kind, column.values = Column.WHOLE, values.fillna(0).to_numpy("<i8").tobytes()
    else:
        try:
            codes, distinct = pd.factorize(values)
        except (TypeError, NotImplementedError, OverflowError):  # Such as lists, with no hash.
            codes, distinct = pd.factorize(np.array(list(map(text_of, values)), object))
        column.kind, column.values = Column.TEXT, codes.astype("<i8").tobytes()
        column.texts.extend(map(text_of, distinct.tolist()))
    return column


def values_of(column: Column) -> npt.NDArray[Any]:
    return np.frombuffer(column.values, "<f8" if column.kind == Column.NUMBER else "<i8")


def missing_in(column: Column) -> npt.NDArray[np.bool_]:
    count = len(column.values) // 8
    return np.frombuffer(column.missing, bool) if column.missing else np.zeros(count, bool)


def take(values: pd.Series, positions: Positions) -> pd.Series:
    """-1 takes a missing value. Whole numbers stay whole."""
    if (positions < 0).any() and values.dtype.kind in "iu":
        values = values.convert_dtypes()
    array = values.array.take(positions, allow_fill=True)
    return pd.Series(array, dtype=object if values.dtype == object else None, copy=False)


def decode_times(column: Column, zone: datetime.tzinfo | str | None) -> pd.Series:
    """By the local clock, and in the zone if there is one."""
    clocks = values_of(column)
    if zone is not None and column.offsets:
        instants = clocks - np.frombuffer(column.offsets, "<i8") * _MICROS
        return as_series(pd.DatetimeIndex(instants.view("<M8[us]"), tz="UTC").tz_convert(zone))
    times = pd.DatetimeIndex(clocks.view("<M8[us]"))
    return as_series(times.tz_localize(zone, ambiguous=np.ones(len(times), bool),
                                       nonexistent="shift_forward"))


class Finder:
    """Leads from the program's text for a value back to the first row that has it."""

    def __init__(self, given: Any) -> None:
        self.values = as_series(given)
        column = encode(self.values, Column())
        self._kind = column.kind
        self._codes = {text.strip(_SPACES): code
                       for code, text in reversed(list(enumerate(column.texts)))}
        # Such as 1 and "1".
        self.has_twins = len(self._codes) < len(column.texts)
        keys = values_of(column)
        if column.offsets:
            keys = keys - np.frombuffer(column.offsets, "<i8") * _MICROS
        rows = np.flatnonzero(~missing_in(column))
        self._rows = rows[~pd.Index(keys[rows]).duplicated()]
        self._keys = pd.Index(keys[self._rows])
        self.has_repeats = len(self._rows) < len(rows)

    def _key(self, text: str) -> float | None:
        if self._kind == Column.TEXT:
            return self._codes.get(text)
        if self._kind == Column.WHOLE:
            whole = re.fullmatch(r"0|-?[1-9][0-9]{0,18}", text) and -2**63 <= int(text) < 2**63
            return int(text) if whole else None
        if self._kind == Column.NUMBER:
            return float(text) if _NUMBER.fullmatch(text) else None
        if not _TIME.fullmatch(text):
            return None
        time = datetime.datetime.fromisoformat(text)
        since = time - datetime.datetime(1970, 1, 1, tzinfo=time.tzinfo and datetime.timezone.utc)
        return since // datetime.timedelta(microseconds=1)

    def find(self, texts: Sequence[str]) -> Positions:
        """-1 for a text that stands for none."""
        keys = {i: key for i, key in enumerate(map(self._key, texts)) if key is not None}
        rows = np.full(len(texts), -1, np.int64)
        found = self._keys.get_indexer(np.array(list(keys.values()), self._keys.dtype))
        rows[list(keys)] = np.append(self._rows, -1)[found]
        return rows
