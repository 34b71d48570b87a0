"""Tables of distances, dense, sparse and long, against brute force."""

import re
import unittest

import numpy as np
import pandas as pd
from harness import SOURCE
from samples import Case, least_cost
from scipy import sparse

import relocus


def instance(seed):
    """One-way and not metric, with ties, zeros and pairs that have no way."""
    dice = np.random.default_rng(seed)
    rows = dice.integers(3, 9)
    table = dice.integers(0, 6, (rows, dice.integers(3, 9))) * np.pi
    table[:, 1:][dice.random((rows, table.shape[1] - 1)) < 0.3] = np.inf
    return table, dice.integers(0, 4, rows) + 0.125


def stored(table):
    rows, columns = np.nonzero(table < np.inf)
    return sparse.coo_matrix((table[rows, columns], (rows, columns)), table.shape)


class Distances(Case):
    def test_every_form_gives_the_optimum(self):
        for seed in range(12):
            table, weights = instance(seed)
            clients = pd.Index(100 - 7 * np.arange(len(table)), name="client")
            labelled = pd.DataFrame(table, clients, [f"s{j}" for j in range(table.shape[1])])
            long = labelled.rename_axis(columns="site").stack().rename("distance").reset_index()
            data = pd.DataFrame({"w": weights}, clients)
            forms = {"array": (data, table), "nan": (data, np.where(table < np.inf, table, np.nan)),
                     "coo": (data, stored(table)), "csc": (data, stored(table).tocsc()),
                     "labelled": (data[::-1], labelled), "long": (data[::-1], long),
                     "by column": (data[::-1].reset_index(), labelled)}
            for name, (rows, distances) in forms.items():
                with self.subTest(name, seed=seed):
                    plan = relocus.k_median(rows, distances=distances, weight_column="w", k=2,
                                            gap=0,
                                            ids="separate")
                    self.assertAlmostEqual(plan.objective, least_cost(table, weights, 2))
                    pd.testing.assert_index_equal(plan.assignments.index, rows.index)
                    own = plan.assignments[::1 if rows is data else -1]
                    sites = own["site"] if rows is data else own["site"].str[1:].astype(int)
                    self.assertEqual(list(own["distance"]), list(table[range(len(table)), sites]))

    def test_alone_it_has_a_row_for_each_client(self):
        table = pd.DataFrame([[1, 9, 9], [9, 2, 9], [8, 3, 9]], pd.Index([30, 10, 20], name="town"),
                             [0.5, 1.5, 2.5])
        long = table.rename_axis(index="from", columns="to").stack().rename("km").reset_index()
        for distances, flags in (table, {}), (long, {}), (long.set_axis(list("abc"), axis=1), {
                "from_column": "a", "to_column": "b", "distance_column": "c"}):
            plan = relocus.k_median(distances=distances, k=2, **flags)
            self.assertEqual(plan.assignments["site"].to_dict(), {30: 0.5, 10: 1.5, 20: 1.5})

    def test_two_columns_of_distances_are_no_coordinates(self):
        self.assertEqual(relocus.k_median(distances=[[1, 5], [2, 3], [7, 1]], k=1).objective, 9)
        table = pd.DataFrame({"x": [1, 2, 7], "y": [5, 3, 1]})
        self.assertEqual(list(relocus.k_median(distances=table, k=1).schedule["site"]), ["y"])

    def test_a_column_of_small_numbers_does_not_name_the_rows(self):
        table, _ = instance(1)
        data = pd.DataFrame({"flag": 0, "id": np.arange(len(table))[::-1], "w": 1})
        plan = relocus.k_median(data, distances=table, k=2, gap=0, ids="separate")
        self.assertEqual(list(plan.assignments["distance"]),
                         list(table[range(len(table)), plan.assignments["site"]]))
        by_id = relocus.k_median(data, distances=table, k=2, gap=0, ids="separate", id_column="id")
        self.assertEqual(list(by_id.assignments["distance"]),
                         list(plan.assignments["distance"][::-1]))
        with self.refused('both the index and "flag" could name'):
            relocus.k_median(data[["flag"]][1:], distances=pd.DataFrame(table), k=2, ids="separate")

    def test_a_square_is_among_the_rows_only_if_each_is_0_from_itself(self):
        data = pd.DataFrame(index=["a", "b"])
        for own, sites in (0, ["a", "b"]), (1, [0, 1]):
            plan = relocus.k_median(data, distances=[[own, 5], [5, own]], k=2)
            self.assertEqual(list(plan.assignments["site"]), sites)

    def test_a_square_has_the_moves_too(self):
        line = np.abs(np.subtract.outer(*2 * [np.array([0, 1, 10])]))
        calls = pd.DataFrame({"zone": [0, 0, 2, 2], "frame": [0, 0, 1, 1]})
        for distances in line, sparse.csr_matrix(line):
            flags = {"distances": distances, "id_column": "zone", "ids": "shared"}
            plan = relocus.k_median(calls, k=1, step=1, movement_weight=0.5, **flags)
            self.assertEqual((plan.objective, list(plan.schedule["site"])), (5, [0, 2]))
            moved = relocus.mobile(distances=distances, fleet=[2], movement_weight=0.5,
                                   ids="shared")
            self.assertEqual(list(moved.moves[["from", "to", "distance"]].iloc[0]), [2, 1, 9])

    def test_what_is_added_to_a_table_is_told(self):
        line = np.abs(np.subtract.outer(*2 * [np.array([0., 1, 10])]))
        with self.warned("each 0 from itself; `ids` shared or separate"):
            self.assertEqual(relocus.k_median(distances=sparse.csr_matrix(line), k=1).objective, 10)
        with self.warned("is a triangle"):
            self.assertEqual(relocus.k_median(distances=np.triu(line), k=1).objective, 10)

    def test_faults_are_named(self):
        table = pd.DataFrame([[1, 2], [3, -4]], ["a", "b"], ["p", "q"])
        twice = sparse.coo_matrix(([1, 2, 3], ([0, 1, 1], [0, 2, 2])))
        for data, distances, message in [
                (None, table, '^distances, index "b", column "q": -4 is not a distance'),
                (None, table.abs().set_axis(["p", "p"], axis=1),
                 'more than one column has the label "p"'),
                (None, twice, "^distances, index 1, column 2: is stored more than once"),
                (None, np.ones(6), "squareform"),
                (table[:1], np.ones((2, 2)), "^distances: has 2 rows, but the data has 1"),
                (table.set_axis([5, 5]), np.ones((2, 3)), "has 5 twice"),
                (pd.DataFrame(index=["a", "c"]), table.abs(), '^data, index "c": "c" is not among'),
                (twice, None, "give it as `distances`"), (None, None, "`data` or `distances`")]:
            with self.subTest(message), self.refused(message):
                relocus.k_median(data, distances=distances, k=1)

    def test_the_calls_that_stand_for_those_of_other_libraries(self):
        dice = np.random.default_rng(3)
        table, weights = dice.uniform(1, 9, (7, 5)), dice.integers(1, 5, 7)
        points = dice.uniform(0, 900, (8, 3))
        square = np.abs(points[:, None] - points).sum(axis=2)
        pairs = [(i, j) for i in range(5) for j in range(i)]
        page = (SOURCE / "docs/python.md").read_text()
        names = {"relocus": relocus, "pd": pd, "D": table, "w": weights, "p": 2, "r": 4.5,
                 "X": points,
                 "square": square, "c": np.full(5, 99), "kept": [0, 0, 0, 0, 1]}

        def cost(start, more=None):
            call = re.search(rf"\| `{re.escape(start)}[^|]*\| `(.*?)` \|", page)[1]
            if more is not None:
                call = f"relocus.k_median(distances=D, weight_column=w, {more}{call})"
            return eval(call[:-1] + ", gap=0)", names).objective

        median = least_cost(table, weights, 2)
        self.assertAlmostEqual(cost("PMedian.from_cost_matrix"), median)
        self.assertAlmostEqual(cost("facility_capacities", "k=p, "), median)
        self.assertAlmostEqual(cost("predefined", ""),
                               min(weights @ table[:, [i, 4]].min(axis=1) for i in range(4)))
        self.assertEqual(cost("PCenter"), min(table[:, pair].min(axis=1).max() for pair in pairs))
        self.assertEqual(cost("MCLP"), least_cost(table > 4.5, weights, 2))
        self.assertEqual(cost("LSCP"),
                         next(k for k in range(1, 6) if not least_cost(table > 4.5, weights, k)))
        for call in "kmedoids.fasterpam", "kmedoids.KMedoids":
            self.assertAlmostEqual(cost(call), least_cost(square, np.ones(8), 2))


if __name__ == "__main__":
    unittest.main()
