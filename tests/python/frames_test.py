"""Ids keep their types, times their zones, floats their digits, and rows their index."""

import datetime
import decimal
import unittest
import uuid
import zoneinfo

import geopandas
import numpy as np
import pandas as pd
from samples import EXAMPLES, Case, calls, least_cost, plane
from shapely.geometry import LineString, MultiPoint, Point, box

import relocus

IDS = {
    "whole": [7, -3, 2**62 + 1, 2**62 + 2],
    "unsigned": np.array([1, 2, 2**63, 2**64 - 1], np.uint64),
    "small": np.array([5, 6, 7, 8], np.int8),
    "nullable": pd.array([1, 2, 3, 4], "Int32"),
    "floats": [1.125, 1.0, 1e-7, 0.1 + 0.2],
    "digits": ["007", "7", "7.0", "1e3"],
    "missing marks": ["NA", "None", "-", "nan"],
    "cases": ["a", "A", "a.", "Total"],
    "signs": ["=1+1", "'=1+1", 'a,"b"\nc', "</script>ü\0"],
    "string": pd.array(list("abcd"), "string"),
    "categories": pd.Categorical([30, 10, 20, 40]),
    "mixed": [1, "b", (2, "c"), uuid.UUID(int=5)],
    "days": [datetime.date(2024, 1, day) for day in (1, 2, 3, 4)],
    "times": pd.date_range("2024-11-03 04:30:00.5", periods=4, freq="30min", tz="UTC").tz_convert(
        "America/New_York")}


class Ids(Case):
    def test_they_come_back_as_they_were(self):
        points = plane(4)
        for name, ids in IDS.items():
            with self.subTest(name):
                column = points.assign(id=ids)
                indexed = points.set_axis(pd.Index(column["id"].array, tupleize_cols=False))
                for data, named in (column, column["id"]), (indexed, indexed.index):
                    for sites in None, data:
                        plan = relocus.k_median(data if sites is None else points, sites=sites, k=4)
                        self.assertEqual(plan.assignments["site"].dtype, named.dtype)
                        self.assertEqual(list(plan.assignments["site"]), list(named))
                fleet = relocus.mobile(points, fleet=column).schedule["facility"]
                pd.testing.assert_series_equal(fleet, column["id"], check_names=False)

    def test_members_that_are_spelt_alike_stay_apart(self):
        for name, ids in IDS.items():
            with self.subTest(name):
                tracks = pd.concat(plane(4).assign(id=ids, frame=t) for t in (0, 1))
                plan = relocus.facility_location(tracks, opening_cost=0)
                self.assertEqual(list(plan.assignments["group"]), list(tracks["id"]))
                self.assertEqual(plan.groups["member"].dtype, tracks["id"].dtype)
                self.assertEqual(list(plan.groups["time"]), [0] * 4 + [1] * 4)

    def test_ids_that_become_one_get_a_warning(self):
        with self.warned("data: ids that differ only in their type"):
            relocus.k_median(plane(2).assign(id=[1, "1"]), k=2)

    def test_names_that_tell_nothing_apart_get_a_warning(self):
        with self.warned("sites: several rows have one name"):
            relocus.k_median(plane(4), sites=plane(2).set_axis([5, 5]), k=2)
        with self.warned("several facilities have one name"):
            relocus.k_median(plane(4), existing=plane(1).assign(id=1), k=2)

    def test_the_ids_of_a_path_stay_text(self):
        sites = EXAMPLES / "stations.csv"
        data = calls()[:99].assign(id=range(99))
        self.assertLessEqual(set(relocus.k_median(data, sites=sites, k=3).schedule["site"]),
                             set(pd.read_csv(sites)["name"]))

    def test_existing_facilities_are_never_taken_for_numbered_ones(self):
        points = plane(9)
        for flags in {"existing": points[1:3]}, {"sites": points.assign(required=[0, 1,
                                                                                  1] + [0] * 6)}:
            self.assertEqual(list(relocus.k_median(points, k=2, **flags).schedule["facility"]),
                             [1, 2, "existing 1", "existing 2"])

    def test_each_contact_has_a_row_for_both_members(self):
        contacts = pd.DataFrame({"time": [1, 0, 0, 0], "a": [10, 10, 10, 30],
                                 "b": [30, 20, 20, 40]},
                                index=list("wxyz"))
        seen = relocus.facility_location(contacts, step=1).assignments
        self.assertEqual(list(zip(seen.index, seen["step"], seen["member"])), [
            ("w", 2, 10), ("w", 2, 30), ("x", 1, 10), ("x", 1, 20), ("y", 1, 10), ("y", 1, 20),
            ("z", 1, 30), ("z", 1, 40)])


class Index(Case):
    def test_assignments_have_every_row_in_its_order(self):
        data = plane(30).assign(kind=list("aab") * 10)
        data.loc[4, "x"] = np.nan
        served = (data["kind"] == "a") & data["x"].notna()
        for index in (pd.Index([5, 5, 3] * 10), pd.Index([f"row {i}" for i in range(30)], name="n"),
                      pd.MultiIndex.from_product([range(15), ["p", "q"]]), pd.RangeIndex(60, 0, -2),
                      pd.date_range("2024-01-01", periods=30, tz="Asia/Tokyo")):
            with self.subTest(index), self.warned("data: left out 1 row with no position: index "):
                sites = plane(6, seed=1)
                plan = relocus.k_median(data.set_axis(index), sites=sites, k=2, where="kind=a")
                pd.testing.assert_index_equal(plan.assignments.index, index)
                self.assertEqual(list(plan.assignments["site"].notna()), list(served))
                self.assertEqual(plan.assignments["site"].dtype, "Int64")
                own = plan.assignments[served.to_numpy()]
                np.testing.assert_allclose(own["distance"], np.linalg.norm(
                    sites.loc[own["site"]].to_numpy() - data[served][["x", "y"]], axis=1), 1e-14)

    def test_a_shared_row_comes_once_for_each_share(self):
        data = pd.DataFrame({"x": [0, 1, 2], "y": 0, "w": [1, 4, 1]}, index=list("abc"))
        shares = relocus.k_median(data, k=2, weight_column="w", capacity=3, split_demand=True)
        self.assertGreater(len(shares.assignments), 3)
        self.assertEqual(shares.assignments.groupby(level=0)["demand"].sum().to_dict(),
                         {"a": 1, "b": 4, "c": 1})

    def test_the_frame_is_left_as_it_was(self):
        data = plane(9)
        relocus.k_median(data, k=2, weight_column=np.arange(9))
        pd.testing.assert_frame_equal(data, plane(9))

    def test_a_column_that_is_not_used_may_hold_anything(self):
        data = plane(2).assign(a=[[1], {2: 3}], b=pd.Series([10**400, 0.5], dtype=object))
        self.assertEqual(relocus.k_median(data, k=2).objective, 0)

    def test_a_table_of_another_library_keeps_its_columns(self):
        class Foreign:
            schema = None

            def to_pandas(self):
                return plane(5).assign(w=[0, 0, 0, 1, 0])

        plan = relocus.k_median(Foreign(), sites=Foreign(), k=1, weight_column="w")
        self.assertEqual(plan.schedule["site"][0], 3)

    def test_no_row_is_taken_for_a_header_or_a_total(self):
        data = pd.DataFrame({"name": ["name", "b", "Total"], "x": [1, 2, 3], "y": [1, 2, 3]})
        self.assertEqual(relocus.k_median(data, k=1).schedule["demand"][0], 3)


class Numbers(Case):
    def test_floats_keep_every_digit(self):
        data = plane(40) * [1e-9, np.pi]
        data["w"] = np.random.default_rng(1).random(40)
        plan = relocus.k_median(data, k=40, weight_column="w", norm="euclidean")
        self.assertEqual(plan.schedule.set_index("site").sort_index()[["x", "y", "demand"]]
                         .to_numpy().tolist(), data.to_numpy().tolist())

    def test_three_decimals_are_no_thousands(self):
        weights = pd.Series([1.125, 850, 2.5])
        for own in (weights, weights.astype("float32"), weights.astype(object),
                    weights.astype("category"), weights.astype("Float64")):
            data = plane(3).assign(w=own, note=["1,5", "2,25", "3,5"])
            plan = relocus.k_median(data, k=1, weight_column="w", decimal_mark="comma")
            self.assertEqual(plan.schedule["demand"][0], 853.625)
        data = plane(3).assign(w=weights.map(decimal.Decimal))
        self.assertEqual(relocus.k_median(data, k=1, weight_column="w").schedule["demand"][0],
                         853.625)


class Times(Case):
    def over_a_change(self, zone):
        times = pd.date_range("2024-11-03 04:10", periods=4, freq="60min", tz="UTC")
        return plane(4).assign(time=times.tz_convert(zone))

    def test_steps_begin_in_the_zone_of_the_rows(self):
        for zone in ("America/New_York", zoneinfo.ZoneInfo("America/New_York"), "UTC",
                     "dateutil/America/New_York", datetime.timezone(datetime.timedelta(hours=-3))):
            with self.subTest(zone):
                data = self.over_a_change(zone)
                begins = relocus.k_median(data, k=1, step="1h").schedule["time"]
                self.assertEqual(list(begins), list(data["time"] - pd.Timedelta("10min")))
                self.assertEqual(str(begins.dt.tz), str(data["time"].dt.tz))
                days = relocus.k_median(data, k=1, step=pd.Timedelta(days=1)).schedule["time"]
                self.assertEqual(list(days), [data["time"][0].normalize()])

    def test_a_fold_goes_by_the_local_clock(self):
        data = self.over_a_change("America/New_York")
        self.assertEqual(list(relocus.k_median(data, k=1, fold="day").assignments["step"]),
                         [1, 2, 2, 3])
        tokyo = relocus.k_median(data, k=1, fold="day", time_zone=zoneinfo.ZoneInfo("Asia/Tokyo"))
        self.assertEqual(list(tokyo.assignments["step"]), [14, 15, 16, 17])
        self.assertEqual(tokyo.schedule["time"][13], "13:00")
        with self.warned("times in UTC are folded as they are"):
            relocus.k_median(self.over_a_change("UTC"), k=1, fold="day")

    def test_naive_times_stay_naive_to_the_microsecond(self):
        times = pd.to_datetime(["1969-12-31 23:59:59.999998", "1970-01-01 00:00:00.000001"])
        for data in plane(2).assign(time=times), plane(2).set_axis(times):
            plan = relocus.k_median(data, k=1, step="1us")
            self.assertEqual(list(plan.schedule["time"]), list(pd.date_range(*times, periods=4)))

    def test_only_the_column_of_the_times_gives_the_zone(self):
        data = self.over_a_change("America/New_York")
        expected = relocus.k_median(data, k=1, step="1h").schedule["time"]
        for other in data["time"].dt.tz_convert("Asia/Tokyo"), data["time"].dt.tz_localize(None):
            plan = relocus.k_median(data.assign(billed=other), k=1, step="1h")
            pd.testing.assert_series_equal(plan.schedule["time"], expected)
        with self.warned('"time" are read in America/New_York, the zone of "billed"'):
            relocus.k_median(data.assign(time="2024-01-01 08:00", billed=data["time"]), k=1,
                             step="1h")

    def test_periods_and_pandas_own_lengths_of_time(self):
        data = plane(4).set_axis(pd.period_range("2024-01-01", periods=4, freq="D"))
        for step in "2D", pd.offsets.Hour(48), np.timedelta64(2, "D"):
            self.assertEqual(list(relocus.k_median(data, k=1, step=step).assignments["step"]),
                             [1, 1, 2, 2])

    def test_a_missing_time_leaves_its_row_out(self):
        data = self.over_a_change("Europe/Berlin")
        data.loc[2, "time"] = pd.NaT
        with self.warned("left out 1 row with no position or no time: index 2"):
            self.assertEqual(list(relocus.k_median(data, k=1,
                                                   step="1h").assignments["step"].isna()),
                             [False, False, True, False])

    def test_tracks_keep_their_zone(self):
        tracks = self.over_a_change("America/New_York").assign(id=1)
        self.assertEqual(list(relocus.sum_of_radii(tracks, step="1h").groups["time"]),
                         list(tracks["time"] - pd.Timedelta("10min")))

    def test_shifts_may_be_a_series(self):
        duty = pd.Series({"00:00": 1, "12:00": 2})
        plan = relocus.k_median(calls()[:400], fold="day", step="6h", on_duty=duty)
        self.assertEqual(list(plan.schedule.groupby("step")["on_duty"].sum()), [1, 1, 2, 2])


class Geometry(Case):
    def setUp(self):
        super().setUp()
        self.rows = calls()[:60]
        self.points = geopandas.GeoDataFrame(self.rows[["id"]].assign(x=0, latitude=0), crs=4326,
                                             geometry=geopandas.points_from_xy(
                                                 self.rows.longitude, self.rows.latitude))

    def test_every_reference_system_gives_the_same_plan(self):
        expected = relocus.k_median(self.rows, k=3, gap=0)
        for crs in 4326, 3857, 32614, 26852, "+proj=aeqd +lat_0=41 +lon_0=-98 +units=km":
            with self.subTest(crs):
                own = self.points.to_crs(crs)
                for data, sites in (own, None), (self.rows, own), (own, self.rows):
                    plan = relocus.k_median(data, sites=sites, k=3, gap=0)
                    self.assertAlmostEqual(plan.objective, expected.objective, 5)
                self.assertEqual(plan.schedule.crs, own.crs)
                there = own.set_index("id").geometry[plan.schedule["site"]]
                np.testing.assert_allclose(plan.schedule.geometry.bounds, there.bounds, atol=1e-3)
        self.assertEqual(relocus.k_median(self.points.geometry, k=3, gap=0).objective,
                         expected.objective)

    def test_a_geometry_need_not_be_the_active_one(self):
        expected = relocus.k_median(self.points, k=3).objective
        self.assertEqual(relocus.k_median(pd.DataFrame(self.points), k=3).objective, expected)
        both = self.points.assign(home=self.points.geometry, geometry=Point(0, 0))
        plan = relocus.k_median(both, k=3, position_column="home")
        self.assertEqual(plan.objective, expected)
        self.assertAlmostEqual(plan.evaluate(both)["mean"]["plan"], expected / 60)

    def test_axes_may_point_south_and_west(self):
        prague = geopandas.GeoSeries.from_xy([14.4], [50.1], crs=4326).to_crs(2065)
        self.assertAlmostEqual(relocus.k_median(prague, k=1).schedule["latitude"][0], 50.1, 5)

    def test_what_cannot_be_placed_on_the_earth_is_refused(self):
        local = 'LOCAL_CS["yard",LOCAL_DATUM["none",0],UNIT["metre",1]]'
        with self.refused("^data: there is no conversion from yard to degrees"):
            relocus.k_median(self.points.set_crs(local, allow_override=True), k=1)
        with self.refused("^sites.*`crs`"):
            relocus.k_median(self.points.to_crs(32614), sites=plane(3) + [500_000, 4_560_000], k=1)

    def test_without_a_system_it_is_a_plane(self):
        shapes = [box(0, 0, 2, 2), MultiPoint([(4, 5), (4, 5)]), None, Point(4, 5)]
        with self.warned("no position: index 2"):
            plan = relocus.k_median(geopandas.GeoDataFrame(geometry=shapes), k=1)
        self.assertEqual((plan.objective, list(plan.assignments.index)), (5, [0, 1, 1, 2, 3]))
        self.assertEqual(plan.schedule.geometry[0], Point(4, 5))

    def test_a_line_is_refused_by_its_index(self):
        lines = geopandas.GeoSeries({"a": Point(0, 0), "b": LineString([(0, 0), (1, 1)])})
        with self.refused('^data, index "b": is a line'):
            relocus.k_median(lines, k=1)

    def test_streets_and_a_backdrop_may_be_frames(self):
        corners = [(500_000, 4_560_000), (503_000, 4_560_000), (503_000, 4_564_000)]
        streets = geopandas.GeoDataFrame({"oneway": [False], "highway": ["residential"]},
                                         geometry=[LineString(corners)], crs=32614)
        ends = geopandas.GeoSeries([Point(corners[0]), Point(corners[2])], crs=32614)
        plan = relocus.k_median(ends, k=1, roads=streets, measure="km",
                                backdrop=streets.assign(name="Elbow Lane"))
        self.assertAlmostEqual(plan.objective, 7, 1)
        self.assertIn("Elbow Lane", plan._repr_html_())
        self.assertAlmostEqual(plan.evaluate(ends)["farthest"]["plan"], plan.objective)


class Arrays(Case):
    def test_every_column_is_a_coordinate(self):
        for width in 1, 2, 3, 40:
            points = np.random.default_rng(width).uniform(0, 1000, (12, width))
            distances = np.linalg.norm(points[:, None] - points, axis=2)
            for data in points, points.tolist(), np.asfortranarray(points).squeeze():
                plan = relocus.k_median(data, k=3, gap=0)
                self.assertAlmostEqual(plan.objective, least_cost(distances, np.ones(12), 3))
            plan = relocus.k_median(points, sites=points[:5], k=2, gap=0)
            self.assertAlmostEqual(plan.objective, least_cost(distances[:, :5], np.ones(12), 2))
            self.assertAlmostEqual(plan.evaluate(points)["mean"]["plan"], plan.objective / 12)

    def test_flags_name_its_columns_from_zero(self):
        rows = calls()[:50].assign(w=np.arange(50))
        array = rows[["w", "latitude", "longitude"]].to_numpy()
        plan = relocus.k_median(array, sites=array[:9, 1:], k=2, weight_column=0, latitude_column=1,
                                longitude_column=-1)
        self.assertEqual(plan.objective, relocus.k_median(
            rows, sites=rows[["latitude", "longitude"]][:9], k=2, weight_column="w").objective)

    def test_doubts_are_told(self):
        degrees = calls()[:50][["latitude", "longitude"]].to_numpy()
        with self.warned("look like degrees.*`latitude_column` and `longitude_column` read them"):
            relocus.k_median(degrees, k=2)
        with self.warned("looks like a table of distances"):
            relocus.k_median(1 - np.eye(4), k=2)
        with self.refused("^sites: an array does not say which column is which"):
            relocus.k_median(calls(), sites=degrees, k=2)
        with self.refused("found no latitude column"):
            relocus.k_median(pd.DataFrame(1 - np.eye(5)), k=2)


if __name__ == "__main__":
    unittest.main()
