"""What the tests of the data-frame functions share."""

import itertools
import os
import unittest
import warnings

import numpy as np
import pandas as pd
from harness import SOURCE

import relocus

EXAMPLES = SOURCE / "examples"


def calls():
    return pd.read_csv(EXAMPLES / "calls.csv", parse_dates=["time"])


def plane(rows, seed=0):
    return pd.DataFrame(np.random.default_rng(seed).uniform(400, 1400, (rows, 2)),
                        columns=["x", "y"])


def least_cost(distances, weights, k):
    """Of k-median, by brute force."""
    return min(weights @ distances[:, sites].min(axis=1)
               for sites in itertools.combinations(range(distances.shape[1]), k))


def children():
    """Of this process."""
    found = []
    for task in os.listdir("/proc/self/task"):
        try:
            with open(f"/proc/self/task/{task}/children") as file:
                found += map(int, file.read().split())
        except (FileNotFoundError, ProcessLookupError):
            pass
    return found


class Case(unittest.TestCase):
    """A warning that no test expects is an error."""

    def setUp(self):
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("error", relocus.PlanWarning)

    def warned(self, pattern):
        return self.assertWarnsRegex(relocus.PlanWarning, pattern)

    def refused(self, pattern):
        return self.assertRaisesRegex(relocus.BadInputError, pattern)
