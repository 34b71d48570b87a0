"""Decides where k things should be over time, and proves how good the plan is.

There is a function for each planning command of the `relocus` program, whose keyword arguments are
that command's flags. It takes a data frame, an array, a table of distances or a path.

>>> calls = pd.read_csv("examples/calls.csv", parse_dates=["time"])
>>> plan = relocus.k_median(calls, k=8, fold="day", cyclic=True, gap="1%")
>>> len(plan.schedule), plan.gap <= 0.01
(192, True)

Services that build their own requests use `relocus.v1`, which needs no pandas.
"""

import importlib
from typing import TYPE_CHECKING

from relocus._errors import (BadInputError, Error, InfeasibleError, NoPlanError, PlanWarning,
                             UnreachableError)
from relocus._version import __version__

__all__ = [
    "BadInputError", "Error", "InfeasibleError", "NoPlanError", "Plan", "PlanWarning", "Sweep",
    "UnreachableError", "__version__", "coverage", "facility_location", "fewest_sites", "k_median",
    "k_supplier", "lb_radii", "lb_supplier", "min_load", "mobile", "sum_of_radii"]

if TYPE_CHECKING:
    from relocus._commands import (coverage, facility_location, fewest_sites, k_median, k_supplier,
                                   lb_radii, lb_supplier, min_load, mobile, sum_of_radii)
    from relocus._plan import Plan, Sweep
else:
    # These import pandas, which must wait until one of them is used.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'relocus' has no attribute {name!r}")
        module = "_plan" if name in ("Plan", "Sweep") else "_commands"
        return getattr(importlib.import_module(f"relocus.{module}"), name)

    def __dir__() -> list[str]:
        return __all__
