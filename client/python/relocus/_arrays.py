"""Arrays of rows have no labels, so these give their columns some."""

from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd

from relocus._errors import BadInputError
from relocus._values import is_list

_AXES = ("latitude", "longitude", "x", "y")
_ROLES = (*_AXES, "weight", "size", "id", "time")


def as_array(name: str, given: Any) -> npt.NDArray[Any]:
    """Of one or two dimensions. What is masked is missing."""
    try:
        masked = type(given) is np.ma.MaskedArray
        array = np.asarray(given.astype(float).filled(np.nan) if masked else given)
    except ValueError as error:
        raise BadInputError(f"{name}: {error}") from None
    if array.ndim not in (1, 2):
        raise BadInputError(f"{name}: takes a path, a DataFrame or an array of one or two "
                            f"dimensions, but not {array.ndim}" if array.ndim else
                            f"{name}: takes a path, a DataFrame or an array, but not "
                            f"{type(given).__name__}")
    return array


class Layout:
    """What the columns of an array of rows are called. Any that no flag names are coordinates."""

    def __init__(self, array: npt.NDArray[Any], flags: dict[str, Any]) -> None:
        """Turns the positions in the `flags` into those names."""
        width = 1 if array.ndim == 1 else array.shape[1]
        names: dict[int, str] = {}

        def place(flag: str, position: Any, name: str | None) -> str:
            if not isinstance(position, (int, np.integer)) or not -width <= position < width:
                raise BadInputError(f"{flag}: the columns of this array count from 0 to "
                                    f"{width - 1}, so there is no {position!r}")
            return names.setdefault(int(position) % width, name or f"x{position % width}")

        for role in _ROLES:
            if (flag := f"{role}_column") in flags and not is_list(flags[flag]):
                flags[flag] = place(flag, flags[flag], role)
        if "feature_columns" in flags:
            flags["feature_columns"] = [place("feature_columns", position, None)
                                        for position in np.atleast_1d(flags["feature_columns"])]
        chosen = any(name in _AXES or name[0] == "x" for name in names.values())
        rest = [position for position in range(width) if position not in names]
        if not chosen and len(rest) == 2:
            names.update(zip(rest, "xy"))
        elif not chosen and rest:
            flags["feature_columns"] = [place("data", position, None) for position in rest]
        self.names = [names.get(position, f"column {position}") for position in range(width)]
        self.axes = [name for name in self.names if name in _AXES or name[0] == "x"]

    def frame(self, name: str, array: npt.NDArray[Any]) -> pd.DataFrame:
        """Of an array with all those columns, or with the coordinates alone."""
        array = array[:, np.newaxis] if array.ndim == 1 else array
        for names in self.names, self.axes:
            if array.shape[1] == len(names):
                return pd.DataFrame(array, columns=names)
        raise BadInputError(f"{name}: has {array.shape[1]} columns, but the positions of the data "
                            f"have {len(self.axes)}")


def looks_like_distances(array: npt.NDArray[Any]) -> bool:
    return bool(array.ndim == 2 and 2 < array.shape[0] == array.shape[1]
                and array.dtype.kind in "iuf" and not array.diagonal().any() and array.min() >= 0)
