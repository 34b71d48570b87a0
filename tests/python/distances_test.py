"""Tables of distances, dense, sparse and long, against brute force."""

import re
import unittest

import numpy as np
import pandas as pd
from harness import SOURCE, folder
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
        flags = {"distances": pd.DataFrame(table)[::-1], "k": 2, "gap": 0, "ids": "separate"}
        for rows in data[["flag"]], data[["flag"]][1:]:
            with self.refused('both the index and "flag" could name'):
                relocus.k_median(rows, **flags)
        self.assertEqual(relocus.k_median(data[["w"]], weight_column="w", **flags).objective,
                         plan.objective)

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

    def test_what_may_be_no_matrix_is_never_read_as_one(self):
        table = pd.DataFrame(np.random.default_rng(0).integers(1, 30, (6, 4)))
        best, ways = least_cost(table.to_numpy(), np.ones(6), 2), table.stack()
        halves = (ways + 0.5).sample(frac=1, random_state=1)
        for pairs in ways.reset_index(), table.reset_index().melt("index"), halves.reset_index():
            with self.refused("seems to hold ids. For a list of pairs, give `from_column`"):
                relocus.k_median(distances=pairs.infer_objects(), k=2)
        for ids in {"id": range(6)}, {"town": list("abcdef")}:
            with self.refused("seems to hold ids. If it names the rows of a matrix"):
                relocus.k_median(distances=pd.DataFrame(ids).join(table[[0, 1]]), k=2)
        named = ways.rename_axis(["i", "j"])
        for pairs in ways, named.to_frame(), ways.to_frame("km").assign(toll=1):
            self.assertEqual(relocus.k_median(distances=pairs, k=2, ids="separate").objective, best)
        matrix = ways.reset_index()
        for distances in matrix.rename_axis("client"), matrix.to_numpy():
            self.assertEqual(relocus.k_median(distances=distances, k=1).objective, 36)

    def test_a_sparse_frame_has_no_way_where_it_stores_none(self):
        table = pd.DataFrame([[1, 0, 9], [0, 2, 9]]).astype(pd.SparseDtype(float, 0))
        self.assertEqual(relocus.k_median(distances=table, k=1).objective, 18)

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


class SitesOfAnArray(Case):
    """Each column is the only good one for a client, and the last is the best for all."""

    table = np.array([[1, 50, 60, 20], [70, 2, 80, 20], [90, 95, 3, 20], [9, 9, 9, 20], [9] * 4])

    def kept(self, existing, **flags):
        plan = relocus.k_median(distances=self.table, k=1, existing=existing, **flags)
        return plan.schedule["site"].iloc[-1]

    def test_other_tables_name_them_as_the_plan_does(self):
        for ids in list("abcd"), [1, 2, 3, 4], [3, 2, 0, 1]:
            for index in range(4), [2, 3, 0, 1], list("wxyz"):
                with self.subTest(ids=ids, index=index):
                    sites = pd.DataFrame({"beds": 1, "id": ids}, index)
                    (path := folder() / "kept.csv").write_text(f"id\n{ids[2]}\n")
                    for kept in [ids[2]], sites[2:3], sites[2:3].reset_index(drop=True), path:
                        self.assertEqual(self.kept(kept, sites=sites), ids[2])
                    plan = relocus.k_median(distances=self.table, sites=sites, k=2, gap=0)
                    for today in plan, plan.schedule:
                        other = relocus.k_median(distances=self.table, sites=sites, k=1,
                                                 compare=today)
                        self.assertEqual(other.figures["mean"]["today"], plan.objective / 5)
                    moved = relocus.mobile(distances=5 * (1 - np.eye(4)), sites=sites.set_axis(
                        range(4)), fleet=[ids[2]], movement_weight=99)
                    self.assertEqual(list(moved.schedule["site"]), [ids[2]])

    def test_an_index_that_counts_names_no_site(self):
        sites, towns = pd.DataFrame({"name": list("abcc")}), pd.DataFrame({"id": [1, 2, 3]})
        (path := folder() / "kept.csv").write_text("a\nb\n")
        for kept, message in [(["z"], '"z" is not the name of a candidate site'),
                              (["c"], '"c" is the name of several sites'),
                              (path, "begins with a site"),
                              (pd.DataFrame({"beds": [1]}), "^existing: does not say which sites")]:
            with self.subTest(message), self.refused(message):
                self.kept(kept, sites=sites)
        with self.refused("^existing: does not say which sites"):
            self.kept(pd.DataFrame({"beds": [1]}))
        with self.refused("^existing: does not say which sites"):
            relocus.k_median(towns, distances=1 - np.eye(3), k=1, existing=towns[:1])
        plan = relocus.k_median(towns, distances=1 - np.eye(3), k=1, existing=towns[1:2],
                                sites=towns[:2])
        self.assertEqual(list(plan.schedule["site"]), [1, 2])

    def test_a_list_of_numbers_chooses_columns(self):
        for sites in [2, 0, 1, 3], [3, 1]:
            plan = relocus.k_median(distances=self.table, sites=sites, k=1)
            self.assertEqual((plan.objective, plan.schedule["site"][0]), (89, 3))
        self.assertEqual(self.kept([1]), 1)
        with self.refused("has 4 columns, but `sites` has 3 rows"):
            relocus.k_median(distances=self.table, sites=pd.DataFrame(index=range(3)), k=1)

    def test_later_rows_bring_their_own_distances(self):
        sites = pd.DataFrame({"name": list("abcd")}, [7, 5, 3, 1])
        later = pd.DataFrame(index=range(2))
        for data in None, pd.DataFrame(index=range(5)):
            plan = relocus.k_median(data, distances=self.table, sites=sites, k=1)
            figures = plan.evaluate(later, distances=[[1, 2, 3, 4], [5, 6, 7, 8]], compare=["b"])
            self.assertEqual(list(figures["mean"][["plan", "today"]]), [6, 4])
            self.assertEqual(plan.evaluate(later.assign(row=[4, 0]), id_column="row")
                             ["mean"]["plan"], 14.5)
            with self.refused("^`distances` is required"):
                plan.evaluate(later)
            with self.refused("has 3 columns, but those of the plan had 4"):
                plan.evaluate(later, distances=np.ones((2, 3)))
        square = relocus.k_median(distances=1 - np.eye(3), sites=[1], k=1, ids="shared")
        ways = sparse.csr_matrix([[0, 4, 0], [0, 6, 0]])
        self.assertEqual(square.evaluate(later, distances=ways)["mean"]["plan"], 5)


if __name__ == "__main__":
    unittest.main()
