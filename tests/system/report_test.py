"""report.html in headless Chromium, for every problem."""

import random
import unittest

from browser import CALLS, HERDS, PAINTED, PageTest, written
from harness import SOURCE, folder, until
from selenium import webdriver


class Report(PageTest):
    def test_every_problem_has_its_figures_map_charts_and_table(self):
        few = "--where", "time<2024-03-05", "--site-count", 40
        for words in [("k-median", CALLS, "--k", 4, "--step", "6h", *few),
                      ("mobile", CALLS, "--fleet", SOURCE / "examples/fleet.csv", *few),
                      ("k-supplier", CALLS, "--k", 4, "--step", "12h", "--outliers", 3, *few),
                      ("lb-supplier", CALLS, "--k", 4, "--min-size", 30, *few),
                      ("lb-radii", CALLS, "--k", 4, "--outliers", "2%", *few),
                      ("min-load", CALLS, "--k", 4, "--split-demand", *few),
                      ("facility-location", HERDS), ("sum-of-radii", HERDS),
                      ("facility-location", written("time,a,b\n1,x,y\n1,y,z\n2,x,z\n")),
                      ("k-median", written(",S,T,U\na,1,2,4\nb,3,1,\nc,5,4,1\n"), "--k", 2),
                      ("solve", SOURCE / "examples/two_shifts.json")]:
            with self.subTest(words[0]):
                response = self.show(*words)
                self.await_step(0)
                self.assertAlmostEqual(float(self.find("#costs dd").text.replace(",", "")),
                                       response["objective"], delta=1e-6 * response["objective"])
                self.assertGreater(self.run_js(PAINTED, "map"), 100)
                self.assertEqual(self.count("#table tr") - 1,
                                 len(response["steps"][0]["facilities"]))
                self.assertEqual(self.count("#step-chart > svg, #facility-chart > svg"), 1)
                self.assertEqual(self.count("#run-chart > svg"), 1)
                self.assertEqual(self.count("[name=Outliers]"), "--outliers" in words)
                if words[0] in ("facility-location", "sum-of-radii"):
                    self.assertGreater(self.run_js(PAINTED, "timeline"), 1000)

    def test_shifts_and_the_unserved_show(self):
        rows = written("time,x,y\n08:00,0,0\n20:00,10,0\n21:00,10,0\n22:00,40,5\n23:00,90,0\n")
        self.show("k-median", rows, "--fold", "day", "--step", "12h", "--cyclic",
                  "--on-duty", "1,2", "--unserved-cost", 20, "--movement-weight", 0.1)
        self.await_step(0)
        self.assertIn("off duty", self.find("#table").text)
        page = self.find("body").text
        self.assertIn("Of which unserved", page)
        self.assertIn("Proven gap, among all 4 positions", page)
        self.assertGreater(self.run_js(PAINTED, "map"), 100)

    def test_coverage_shows_its_claim_its_radius_and_who_is_missed(self):
        rows = written("time,x,y\n08:00,0,0\n08:30,0,0\n09:00,30,9\n20:00,0,0\n")

        def painted(radius):
            self.show("coverage", rows, "--k", 1, "--radius", radius, "--fold", "day",
                      "--step", "12h", "--movement-weight", 0)
            self.await_step(0)
            return self.run_js(PAINTED, "map")

        self.assertLess(5 * painted(0.5), painted(5))
        self.assertIn("75% of the demand is within 5; no plan reaches more",
                      self.find("#claims").text)
        self.assertIn("plan: 66.6%", self.find("#step-chart").text)
        self.assertIn("Missed", self.find("#layers").text)
        before = self.run_js(PAINTED, "map")
        self.find("[name=Outliers]").click()
        until(lambda: self.run_js(PAINTED, "map") < before)

    def test_a_move_is_drawn_along_the_streets_and_in_minutes(self):
        rows = written("time,lat,lon\n08:00,0,0\n20:00,0.01,0.01\n")
        edges = folder() / "edges.csv"

        def painted(*corners):
            ends = ["0,0", *corners, "0.01,0.01"]
            edges.write_text("from_lat,from_lon,to_lat,to_lon,minutes\n"
                             + "".join(f"{a},{b},1.5\n" for a, b in zip(ends, ends[1:])))
            self.show("k-median", rows, "--roads", edges, "--k", 1, "--fold", "day", "--cyclic",
                      "--step", "12h", "--movement-weight", 0.1)
            self.await_step(0)
            return self.run_js(PAINTED, "map")

        self.assertLess(1.3 * painted(), painted("0,0.01", "0.01,0"))
        self.assertRegex(self.find("#table").text, r"Moved \(min\)\n.* 4.50$")
        self.show("k-median", CALLS, "--roads", SOURCE / "examples/town.osm.gz", "--k", 2,
                  "--site-count", 9)
        self.assertIn("© OpenStreetMap contributors", self.find("#map-note").text)

    def test_limits_and_shares_show(self):
        rows = written("id,x,y,w\n<b>a,0,0,1\nmid,5,0,4\nc,10,0,1\n")
        sites = folder() / "sites.csv"
        sites.write_text("name,x,y,capacity,min_size\n<i>A,0,0,4,1\nB,10,0,2.5,2.5\n")
        self.show("k-median", rows, "--k", 2, "--sites", sites, "--weight-column", "w",
                  "--split-demand")
        self.await_step(0)
        self.assertIn("Size Minimum Capacity Used (%)", self.find("#table").text)
        self.assertIn("<i>A 0, 0 3.5 3.5 1 4 87.5", self.find("#table").text)
        self.assertIn("capacity", self.find("#facility-chart").text)
        webdriver.ActionChains(self.browser).move_to_element(self.find("#map")).perform()
        self.assertRegex(self.find("#readout").text, "mid is split: 2.5 to .* at <i>A, 1.5 to .* B")
        self.assertEqual(self.count("b, i"), 0)

        rows = written("time,x,y\n08:00,0,0\n20:00,10,0\n21:00,10,0\n22:00,40,5\n23:00,9,0\n")
        self.show("k-median", rows, "--fold", "day", "--step", "12h", "--on-duty", "1,2",
                  "--balance", "10%")
        self.assertIn("percent of each step's even share", self.find("#subtitle").text)
        self.assertIn("size: 100", self.find("#limit-chart").text)
        self.assertNotIn("NaN", self.find("main").text)

    def test_the_fewest_sites_and_a_sweep_of_coverage(self):
        self.show("fewest-sites", written("2 4\n5 1 2 1\n1 2\n1 3\n"))
        self.await_step(0)
        self.assertIn("2 sites at a cost of 3", self.find("#claims").text)
        self.show("coverage", written("x,y\n0,0\n0,0\n9,0\n"), "--k", "1:2", "--radius", 1)
        self.assertEqual(self.find("#table tr:nth-child(2) td:nth-child(2)").text, "66.66")
        self.assertEqual(self.count("#sweep-chart circle"), 4)

    def test_the_slider_the_play_button_and_the_layers(self):
        self.show("k-median", CALLS, "--k", 4, "--fold", "day", "--site-count", 40)
        self.find("#slider").send_keys(webdriver.Keys.END)
        self.await_step(23)
        self.assertEqual(self.find("#step-label").text, "23:00")
        self.assertIn("23:00", self.find("#table-title").text)
        painted = self.run_js(PAINTED, "map")
        self.find("[name=Demand]").click()
        until(lambda: self.run_js(PAINTED, "map") < painted)
        self.find("#play").click()
        until(lambda: self.find("#step-label").text != "23:00")
        self.find("#play").click()
        self.assertEqual(self.find("#play").text, "Play")

    def test_names_stay_text(self):
        name = "</script><img src=x onerror=document.title=1><!--<script>"
        self.show("k-median", written(f"id,x,y\n{name},0,0\n"), "--k", 1)
        self.await_step(0)
        self.assertEqual(self.count("img"), 0)
        self.assertEqual(self.find("td:nth-child(2)").get_attribute("textContent"), name)
        webdriver.ActionChains(self.browser).move_to_element(self.find("#map")).perform()
        self.assertIn(name, self.find("#readout").text)

    def test_a_hundred_thousand_points_on_a_phone(self):
        dice = random.Random(1)
        rows = "".join(f"{dice.gauss(0, 1):.5f},{dice.gauss(0, 1):.5f}\n" for _ in range(100_000))
        self.show("k-median", written("x,y\n" + rows), "--k", 5, "--site-count", 20, width=360)
        self.await_step(0)
        painted = self.run_js(PAINTED, "map")
        self.find("#zoom-in").click()
        until(lambda: self.run_js(PAINTED, "map") > painted)

    def test_a_sweep_is_plotted(self):
        answers = self.show("k-median", CALLS, "--k", "2:6", "--site-count", 20)
        self.assertAlmostEqual(float(self.find("#table tr:last-child td:last-child").text),
                               answers[-1]["response"]["objective"] / 5996, places=3)
        self.assertIn("Mean distance (km)", self.find("#mean-chart").text)
        self.assertEqual(self.count("#sweep-chart circle"), 10)
        self.assertEqual(self.count("#saving-chart svg"), 1)
        self.assertEqual(self.count("#table tr"), 6)


if __name__ == "__main__":
    unittest.main()
