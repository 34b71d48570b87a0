"""Puts the arguments of a call that are in memory into files, and makes the command line."""

import dataclasses
import datetime
import os
import pathlib
from collections.abc import Mapping
from typing import Any, Protocol, runtime_checkable

import pandas as pd

from relocus import _arrays, _distances, _frames
from relocus._columns import as_series
from relocus._distances import PAIR_COLUMNS
from relocus._errors import BadInputError
from relocus._program import warn
from relocus._values import is_list, is_path, name_of_zone, words_of

_PLACES = ("sites", "fleet", "existing", "compare")
_TABLES = (*_PLACES, "roads", "speeds", "on_duty")
_POSITIONS = {"latitude_column", "longitude_column", "x_column", "y_column", "position_column",
              "feature_columns"}


@runtime_checkable
class Stored(Protocol):
    """A plan."""

    def _store(self, folder: pathlib.Path) -> pathlib.Path: ...


def _in_pandas(value: Any) -> Any:
    """NumPy would take a table of Arrow or Polars, without the names of its columns."""
    foreign = hasattr(type(value), "schema") and hasattr(value, "to_pandas")
    return value.to_pandas() if foreign else value


@dataclasses.dataclass
class Labels:
    """How a plan's data was taken, where its flags do not say. Later rows follow that."""

    layout: _arrays.Layout | None = None
    sites: pd.Index | None = None  # The columns of its distances.
    geometry: str | None = None  # If it is not the active one.


class Inputs:
    """The files go into the `folder`, each under the name of its argument, which is then what the
    program calls it."""

    def __init__(self, folder: pathlib.Path, data: Any, arguments: Mapping[str, Any],
                 name: str = "data", labels: Labels | None = None) -> None:
        self._folder = folder
        self.flags = {flag: _in_pandas(value) for flag, value in arguments.items()
                      if value is not None}
        self.labels = dataclasses.replace(labels or Labels())
        self.sources: dict[str, _frames.Source] = {}
        # As the user sees it, if it is in memory.
        self.data: pd.DataFrame | None = None
        self.zone = self.flags.get("time_zone")
        self._zones: dict[str, datetime.tzinfo | None] | None = None  # By column, unless chosen.
        self.values: set[str] = set()  # The flags that have a value for each row.
        self.alone = False  # Whether the distances stand for the data.
        self.by_position = False  # Whether they are an array with a row for each of the data.

        if data is not None and not is_path(data):
            self.data = self._frame(name, _in_pandas(data))
        for flag in _PLACES:
            if isinstance(self.flags.get(flag), Stored) or is_path(self.flags.get(flag, "")):
                continue
            self.flags[flag] = self._frame(flag, self.flags[flag])
        self._add_distances(name, data)
        self._name_columns()
        self._add_further_files()
        self._add_token()
        if self.data is not None:
            self._find_zone(self.data)
            self.file = self._write(name, self.data, not _POSITIONS & self.flags.keys())
        elif data is not None:
            self.file = os.fsdecode(data)
        elif "distances" in self.flags:
            self.file = os.fsdecode(self.flags.pop("distances"))
            self.alone = self.flags.setdefault("format", "distances") == "distances"
        else:
            raise BadInputError(f"`{name}` or `distances` is required")

    def words(self) -> list[str]:
        return [word for flag, value in self.flags.items() for word in words_of(flag, value)]

    def _write(self, name: str, table: pd.DataFrame, placed: bool = True) -> str:
        self.sources[name] = _frames.write_table(table, self._folder / name, placed)
        return str(self._folder / name)

    def _with_geometry(self, name: str, table: pd.DataFrame) -> pd.DataFrame:
        """The one that gives its positions becomes the active one."""
        shapes = [label for label, dtype in table.dtypes.items() if dtype.name == "geometry"]
        chosen = self.flags.get("position_column", self.labels.geometry)
        if name not in _PLACES and isinstance(chosen, str) and chosen in shapes:
            self.flags.pop("position_column", None)
            self.labels.geometry = chosen
            return table.set_geometry(chosen)
        # A merge may leave one in a plain frame.
        lone = len(shapes) == 1 and not _frames.has_geometry(table)
        return table.set_geometry(shapes[0]) if lone else table

    def _frame(self, name: str, given: Any) -> pd.DataFrame:
        if isinstance(given, pd.DataFrame):
            return self._with_geometry(name, given)
        if isinstance(given, pd.Series) and given.dtype.name == "geometry":
            return given.to_frame("geometry").set_geometry("geometry")
        if hasattr(given, "tocoo"):
            raise BadInputError(f"{name}: is a sparse matrix; give it as `distances`")
        array = _arrays.as_array(name, given)
        if array.dtype.names:
            return pd.DataFrame(array)
        layout = self.labels.layout
        if name in _PLACES and array.ndim == 1 and (not layout or len(layout.axes) > 1):
            names = as_series(given)
            return names.set_axis(pd.Index(names.array, tupleize_cols=False)).to_frame("site")
        if isinstance(given, pd.Series) and name not in _PLACES:
            raise BadInputError(f"{name}: is a Series; reset_index() makes a table of it, and "
                                "to_numpy() positions on a line")
        if name == "data":
            layout = self.labels.layout = _arrays.Layout(array, self.flags)
            if _arrays.looks_like_distances(array):
                warn("data: is read as coordinates, though it looks like a table of distances; "
                     "such a one goes to `distances`")
        if layout is None:
            raise BadInputError(f"{name}: an array does not say which column is which, and the "
                                "data is none to go by; give a DataFrame")
        frame = layout.frame(name, array)
        return frame.set_axis(given.index) if isinstance(given, pd.Series) else frame

    def _add_distances(self, name: str, data: Any) -> None:
        given = self.flags.get("distances", "")
        if is_path(given):
            return
        path = self.flags["distances"] = self._folder / "distances"
        if not _distances.is_labelled(given):
            if is_path(data):
                raise BadInputError("distances: an array has no names to match a file's rows by; "
                                    "give a DataFrame whose index and columns are those names")
            if name == "on" and self.labels.sites is None:
                raise BadInputError("distances: an array has no names to match the plan's sites "
                                    "by; give a DataFrame whose columns are those names")
            self.by_position = "id_column" not in self.flags
            if name == "on" and self.by_position:
                self.flags.setdefault("ids", "separate")
        source = _distances.write(given, self.data, self.flags, self.labels.sites, path)
        self.sources["distances"], self.labels.sites = source, source.headings
        if data is None and any(map(self._holds_values, self.flags)):
            if source.headings is None:
                raise BadInputError("distances: is a list of pairs, so a value for each client "
                                    "goes into `data`, under the client's label")
            self.data = pd.DataFrame(index=source.index)

    def _holds_values(self, flag: str) -> bool:
        """Whether it has a value for each row, rather than the label of a column."""
        value = self.flags[flag]
        if flag == "time_column" and isinstance(value, list):
            return False
        return flag.endswith("_column") and flag not in PAIR_COLUMNS and is_list(value)

    def _add_column(self, flag: str, values: Any) -> str:
        if self.data is None:
            raise BadInputError(f"`{flag}`: names a column of a file, and takes no values")
        if isinstance(values, pd.Series) and not values.index.equals(self.data.index):
            raise BadInputError(f"`{flag}`: its index is not that of the rows; to_numpy() takes "
                                "its values in their order")
        if len(values) != len(self.data) or getattr(values, "ndim", 1) != 1:
            raise BadInputError(f"`{flag}`: needs one value for each of {len(self.data)} rows")
        self.data = self.data.copy(deep=False)
        self.data[flag] = as_series(values).array
        return flag

    def _name_column(self, flag: str, label: Any) -> str:
        name = _frames.name_of(label)
        if isinstance(label, str):
            return name
        # In a file, the program would take a number for a position.
        if flag in PAIR_COLUMNS or self.data is None:
            columns = self.sources["distances"].columns if "distances" in self.sources else []
        else:
            columns = _frames.columns_of(self.data)
        if name not in dict(columns):
            raise BadInputError(f"`{flag}`: no column has the label {label!r}")
        return name

    def _name_columns(self) -> None:
        for flag, value in self.flags.items():
            if self._holds_values(flag):
                self.flags[flag] = self._add_column(flag, value)
                self.values.add(flag)
            elif flag.endswith(("_column", "_columns")):
                several = is_list(value) or (flag.endswith("s") and isinstance(value, tuple))
                self.flags[flag] = ([self._name_column(flag, label) for label in value] if several
                                    else self._name_column(flag, value))

    def _add_further_files(self) -> None:
        for flag, value in self.flags.items():
            if isinstance(value, Stored) and flag in ("compare", "from_plan"):
                self.flags[flag] = value._store(self._folder / flag)
            elif flag == "backdrop":
                layers = value if isinstance(value, (list, tuple)) else [value]
                self.flags[flag] = [self._backdrop(*entry) for entry in enumerate(layers)]
            elif flag == "on_duty" and isinstance(value, pd.Series):
                if not isinstance(value.index, pd.RangeIndex):
                    self.flags[flag] = self._write(flag, value.rename("count").reset_index())
            elif isinstance(value, pd.DataFrame) and flag in _TABLES:
                if flag == "roads" and _frames.has_geometry(value):
                    lines = _frames.in_degrees(value.geometry, flag).to_wkt(rounding_precision=-1)
                    value = pd.DataFrame(value).assign(**{str(value.geometry.name): lines})
                self.flags[flag] = self._write(flag, value)
            elif isinstance(value, (pd.DataFrame, Stored)) or hasattr(value, "_repr_html_"):
                raise BadInputError(f"`{flag}`: takes no {type(value).__name__}")

    def _add_token(self) -> None:
        if "token" in self.flags:
            if "token_file" in self.flags:
                raise BadInputError("`token` excludes `token_file`")
            if not isinstance(self.flags["token"], str):
                raise BadInputError("`token`: takes a str")
            if "server" not in self.flags and "RELOCUS_CLIENT_SERVER" not in os.environ:
                warn("`token`: is not used without `server`")
            # Other users can see a command line, but not into the folder.
            self.flags["token_file"] = self._folder / "token"
            self.flags["token_file"].write_text(self.flags.pop("token"))

    def _backdrop(self, number: int, layer: Any) -> Any:
        if is_path(layer):
            return layer
        if not hasattr(layer, "to_crs"):
            raise BadInputError(f"`backdrop`: takes a path or a GeoDataFrame, but not "
                                f"{type(layer).__name__}")
        path = self._folder / f"backdrop[{number}]"
        path.write_text(_frames.in_degrees(layer, "backdrop").to_json(default=str))
        return path

    def _find_zone(self, data: pd.DataFrame) -> None:
        """The steps go by the clock of the data's own zone. Which column has the times is for the
        program to find, and each time has its offset, so the flag is only for a zone that is not in
        doubt. In UTC a fold has its warning."""
        if self.zone is not None:
            return
        chosen = self.flags.get("time_column")
        self._zones = {
            name.strip(): pd.DatetimeIndex(values.iloc[:1]).tz
            for name, values in _frames.columns_of(data) if values.dtype.kind == "M" and (
                chosen is None or name in ([chosen] if isinstance(chosen, str) else chosen))}
        zones = list({str(zone): zone for zone in self._zones.values()}.values())
        if len(zones) == 1 and zones[0] is not None and name_of_zone(zones[0]) not in (None, "UTC"):
            self.flags["time_zone"] = zones[0]

    def settle_zone(self, column: str) -> None:
        """The program has taken the times from this column."""
        if self._zones is None or not column:
            return
        self.zone = self._zones.get(column, self.flags.get("time_zone"))
        if column not in self._zones and self.zone is not None:
            warn(f'data: the times in "{column}" are read in {name_of_zone(self.zone)}, the zone '
                 f'of "{min(self._zones)}"; `time_column` or `time_zone` settles that')
