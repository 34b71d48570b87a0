"""Tables that are in memory, as the files of frames.proto that the program reads."""

import dataclasses
import pathlib
from typing import Any

import numpy as np
import pandas as pd

from relocus._columns import as_series, encode, text_of
from relocus._errors import BadInputError
from relocus._frames_pb2 import Frame

_MARK = b"RELOCUS FRAME\n"
_MOST_BYTES = 2000 << 20
_DEGREES = "EPSG:4326"


@dataclasses.dataclass
class Source:
    """What a frame's names may have been taken from."""

    index: pd.Index
    columns: list[tuple[str, pd.Series]] = dataclasses.field(default_factory=list)
    headings: pd.Index | None = None


def has_geometry(table: object) -> bool:
    """Whether it is a GeoDataFrame with an active column. This does not import GeoPandas."""
    name = getattr(table, "_geometry_column_name", None)
    return (isinstance(table, pd.DataFrame) and name is not None and name in table.columns
            and table[name].dtype.name == "geometry")


def name_of(label: object) -> str:
    """Of a column, as the program knows it."""
    return " ".join(map(text_of, label)).strip() if isinstance(label, tuple) else text_of(label)


def columns_of(table: pd.DataFrame) -> list[tuple[str, pd.Series]]:
    """With the levels of the index that have names, or times."""
    columns = [(name_of(label), values) for label, values in table.items()
               if values.dtype.name != "geometry"]
    taken = {name for name, _ in columns}
    for level, label in enumerate(table.index.names):
        values = table.index.get_level_values(level)
        name = name_of("index" if label is None else label)
        timed = isinstance(values, (pd.DatetimeIndex, pd.PeriodIndex))
        if name not in taken and (label is not None or timed):
            columns.append((name, as_series(values)))
    return columns


def in_degrees(shapes: Any, name: str) -> Any:
    """By the user's own PROJ, which may know systems that the program's does not."""
    try:
        return shapes if shapes.crs is None else shapes.to_crs(_DEGREES)
    except RuntimeError as error:
        raise BadInputError(f"{name}: there is no conversion from {shapes.crs.name} to degrees "
                            f"({error}); with no `crs` it is read as a plane") from None


def _add_geometry(shapes: Any, frame: Frame) -> None:
    frame.geometry.crs = "" if shapes.crs is None else _DEGREES
    if (shapes.geom_type.dropna() == "Point").all():
        for name, values in zip("xy", shapes.values.bounds.T):
            encode(values, frame.columns.add(name=name))
    else:
        encode(shapes.to_wkb(hex=True), frame.geometry.shapes)


def _write(frame: Frame, source: Source, path: pathlib.Path) -> Source:
    frame.rows = len(source.index)
    encode(source.index, frame.index)
    if source.headings is not None:
        encode(source.headings, frame.headings)
    for name, values in source.columns:
        encode(values, frame.columns.add(name=name))
    with path.open("wb") as file:
        file.write(_MARK)
        file.write(frame.SerializeToString())
    return source


def _check_size(cells: int, path: pathlib.Path) -> None:
    if 8 * cells > _MOST_BYTES:
        raise BadInputError(f"{path.name}: holds more than 2 GB")


def write_table(table: pd.DataFrame, path: pathlib.Path, placed: bool = True) -> Source:
    """Its geometry gives the positions, if it has one and is to be `placed` by that."""
    _check_size(table.size, path)
    frame = Frame()
    if placed and has_geometry(table):
        _add_geometry(in_degrees(table.geometry, path.name), frame)
    return _write(frame, Source(table.index, columns_of(table)), path)


def write_distances(table: pd.DataFrame, path: pathlib.Path, matrix: bool = False) -> Source:
    """The program tells a `matrix` from a list of pairs, unless it is known to be one."""
    _check_size(table.size, path)
    table = table.infer_objects()
    columns = [(name_of(label), values) for label, values in table.items()]
    frame = Frame()
    frame.index.name = "client" if matrix or table.index.name is not None else ""
    return _write(frame, Source(table.index, columns, table.columns), path)


def write_sparse(matrix: Any, rows: pd.Index, columns: pd.Index, path: pathlib.Path) -> Source:
    """The entries that are stored are the ways. SciPy would add up those that are stored twice."""
    stored = matrix.tocoo()
    _check_size(2 * stored.nnz, path)
    ways = stored.tocsr(copy=True)
    ways.sum_duplicates()
    if ways.nnz < stored.nnz:
        pairs = pd.MultiIndex.from_arrays([stored.row, stored.col])
        row, column = pairs[pairs.duplicated()][0]
        raise BadInputError(f"{path.name}, index {rows[row]}, column {columns[column]}: is stored "
                            "more than once")
    frame = Frame()
    frame.sparse.starts = ways.indptr.astype("<i8").tobytes()
    frame.sparse.columns = ways.indices.astype("<i8").tobytes()
    frame.sparse.distances = np.asarray(ways.data, "<f8").tobytes()
    return _write(frame, Source(rows, headings=columns), path)
