"""Tables of distances that are in memory, and the labels of those that have none."""

import pathlib
from collections.abc import Mapping
from typing import Any

import pandas as pd

from relocus import _frames
from relocus._arrays import as_array
from relocus._errors import BadInputError

# These name columns of the distances, and all other such flags those of the data.
PAIR_COLUMNS = {"from_column", "to_column", "distance_column"}


def is_labelled(given: object) -> bool:
    return isinstance(given, (pd.DataFrame, pd.Series))


def _rows(height: int, data: pd.DataFrame | None, flags: Mapping[str, Any]) -> pd.Index:
    """Row i is row i of the data, unless a column of that numbers them."""
    if data is None or "id_column" in flags:
        return pd.RangeIndex(height)
    if len(data) != height:
        raise BadInputError(f"distances: has {height} rows, but the data has {len(data)}; "
                            "`id_column` can say which row of the distances each one is")
    return data.index


def _columns(matrix: Any, rows: pd.Index, flags: Mapping[str, Any]) -> pd.Index:
    """Column j is row j of the sites, or else of the data, if the matrix is one among its rows.
    Otherwise they count from 0, and a list of sites may choose among them."""
    width, sites = matrix.shape[1], flags.get("sites")
    shared = len(rows) == width and (flags["ids"] == "shared" if "ids" in flags
                                     else not matrix.diagonal().any())
    own = rows if shared else pd.RangeIndex(width)
    if not isinstance(sites, pd.DataFrame):
        return own
    listed = list(sites.columns) == ["site"] and sites["site"].isin(own).all()
    if len(sites) == width and not listed:
        return sites.index
    if not (shared or listed or "site" in sites):
        raise BadInputError(f"distances: has {width} columns, but `sites` has {len(sites)} rows; "
                            'its column "site" can say which each one is, from 0')
    return own


def _write_array(given: Any, data: pd.DataFrame | None, flags: Mapping[str, Any],
                 columns: pd.Index | None, path: pathlib.Path) -> _frames.Source:
    matrix = given if hasattr(given, "tocoo") else as_array("distances", given)
    if len(matrix.shape) != 2 or matrix.dtype.kind not in "iuf":
        raise BadInputError("distances: needs numbers, in a row for each client and a column for "
                            "each site; squareform() makes those of pdist()")
    rows = _rows(matrix.shape[0], data, flags)
    if columns is None:
        columns = _columns(matrix, rows, flags)
    elif len(columns) != matrix.shape[1]:
        raise BadInputError(f"distances: has {matrix.shape[1]} columns, but those of the plan "
                            f"had {len(columns)}")
    for name, labels in ("data", rows), ("sites", columns):
        if not labels.is_unique:
            raise BadInputError(f"{name}: its index labels the distances, but has "
                                f"{labels[labels.duplicated()].tolist()[0]!r} twice; call "
                                "reset_index()")
    if hasattr(given, "tocoo"):
        return _frames.write_sparse(matrix, rows, columns, path)
    return _frames.write_distances(pd.DataFrame(matrix, rows, columns), path, matrix=True)


def write(given: Any, data: pd.DataFrame | None, flags: Mapping[str, Any],
          columns: pd.Index | None, path: pathlib.Path) -> _frames.Source:
    """`columns` are those of an earlier matrix, which an array follows."""
    if not is_labelled(given):
        return _write_array(given, data, flags, columns, path)
    if PAIR_COLUMNS & flags.keys():
        return _frames.write_table(pd.DataFrame(given), path, placed=False)
    # Two levels are the ends of a way, unless the data goes by such.
    if given.index.nlevels == 2 and (data is None or data.index.nlevels == 1):
        ends = [end if name is None else name for name, end in zip(given.index.names,
                                                                   ("from", "to"))]
        if given.ndim == 1 or given.shape[1] == 1:
            given = pd.DataFrame(given).set_axis(["distance"], axis=1)
        pairs = given.rename_axis(ends).reset_index(allow_duplicates=True)
        return _frames.write_table(pairs, path, placed=False)
    if isinstance(given, pd.Series):
        raise BadInputError("distances: is a Series, whose index would need two levels")
    if given.size and all(getattr(dtype, "fill_value", None) == 0 for dtype in given.dtypes):
        return _frames.write_sparse(given.sparse.to_coo(), given.index, given.columns, path)
    return _frames.write_distances(given, path)
