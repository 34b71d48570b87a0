"""What the arguments may be."""

import datetime
import os
from collections.abc import Hashable, Sequence
from typing import Protocol, Union

import numpy as np
import numpy.typing as npt
import pandas as pd


class Sparse(Protocol):
    """A sparse matrix or array of SciPy."""

    def tocoo(self) -> object: ...


Path = Union[str, os.PathLike[str]]
Values = Union[pd.Series, pd.Index, npt.NDArray[np.generic], Sequence[object]]
# A GeoDataFrame is a DataFrame.
Table = Union[Path, pd.DataFrame, Values]
Distances = Union[Table, Sparse]
# A label, or a value for each row.
Column = Union[Hashable, Values]
Duration = Union[str, float, datetime.timedelta]
