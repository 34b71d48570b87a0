"""The map of report.html in headless Chromium. Tiles come from a server of the test's own."""

import gzip
import json
import math
import random
import re
import struct
import subprocess
import threading
import unittest
import zlib
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from browser import CALLS, PAINTED, PageTest, written
from harness import SOURCE, folder, relocus, until
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin

# Keeps what each canvas has had written on it since it was cleared, and where.
LISTENER = """{
    const pen = CanvasRenderingContext2D.prototype, {fillText, scale} = pen;
    pen.scale = function(...sizes) { this.canvas.texts = {}; scale.apply(this, sizes); };
    pen.fillText = function(text, ...at) {
      const {x, y} = this.getTransform().transformPoint({x: at[0], y: at[1]});
      this.canvas.texts = {...this.canvas.texts, [text]: [x, y, this.fillStyle]};
      fillText.call(this, text, ...at);
    };
}"""
COLOUR = """const pen = new OffscreenCanvas(1, 1).getContext('2d');
    pen.fillStyle = '#f8f7f4';
    pen.fillRect(0, 0, 1, 1);
    for (const id of ['map-ground', 'map'])
      pen.drawImage(document.getElementById(id), ...[...arguments].map((at) => -Math.floor(at)));
    return [...pen.getImageData(0, 0, 1, 1).data.slice(0, 3)];"""
# From a screenshot, since a canvas that holds tiles cannot be read.
SEEN = """const [png, x, y, done] = arguments, image = new Image();
    image.onload = () => {
      const box = document.getElementById('map').getBoundingClientRect();
      const pen = new OffscreenCanvas(image.width, image.height).getContext('2d');
      pen.drawImage(image, 0, 0);
      done([...pen.getImageData(box.x + x, box.y + y, 1, 1).data.slice(0, 3)]);
    };
    image.src = 'data:image/png;base64,' + png;"""
WATER, LAND = [0xCF, 0xE1, 0xEC], [0xF8, 0xF7, 0xF4]
# Facility 1 comes to stand in the south-west, and facility 2 in the north-east.
CORNERS = "lat,lon\n0,0\n0.1,0.1\n"
TOWNS = "id,x,y,w\nwest,0,0,5\nnear,0,3,1\neast,20,10,5\nfar,20,2,1\n"


def saved(name, content):
    path = folder() / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def square(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def features(*named):
    return json.dumps({"type": "FeatureCollection", "features": [
        {"type": "Feature", "properties": {"area": 1, "DIST_NAME": name},
         "geometry": {"type": kind, "coordinates": coordinates}}
        for name, kind, coordinates in named]})


def extract(*ways, more=""):
    """Each way is its points and its tags. They are numbered from 0."""
    ids = {}
    xml = ""
    for number, (points, tags) in enumerate(ways):
        xml += f"<way id='{number}'>"
        xml += "".join(f"<nd ref='{ids.setdefault(tuple(at), len(ids))}'/>" for at in points)
        xml += "".join(f"<tag k='{key}' v='{value}'/>" for key, value in tags.items()) + "</way>"
    nodes = "".join(f"<node id='{n}' lon='{x:.7f}' lat='{y:.7f}'/>" for (x, y), n in ids.items())
    return saved("map.osm", f"<osm>{nodes}{xml}{more}</osm>")


def png(colour):
    chunks = [b"IHDR" + struct.pack(">IIBBBBB", 1, 1, 8, 2, 0, 0, 0),
              b"IDAT" + zlib.compress(bytes([0, *colour])), b"IEND"]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(one) - 4) + one + struct.pack(">I", zlib.crc32(one))
        for one in chunks)


class Chessboard(BaseHTTPRequestHandler):
    """Red and blue tiles at /good/z/x/y."""

    def do_GET(self):
        _, kind, *numbers = self.path.split("/")
        z, x, y = map(int, numbers)
        self.server.asked.append((kind, z))
        self.send_response(200 if kind == "good" else 404)
        self.end_headers()
        if kind == "good":
            self.wfile.write(png((255, 0, 0) if (x + y) % 2 else (0, 0, 255)))

    def log_message(self, *_):
        pass


class MapTest(PageTest):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.listen()

    @classmethod
    def listen(cls):
        cls.browser.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": LISTENER})

    def show(self, *words, **options):
        super().show(*words, **options)
        self.await_step(0)
        self.run_js("document.getElementById('map').scrollIntoView({block: 'center'})")

    def settle(self):
        self.browser.execute_async_script(
            "requestAnimationFrame(() => requestAnimationFrame(arguments[0]))")

    def texts(self):
        self.settle()
        return self.run_js("return document.getElementById('map').texts")

    def painted(self, canvas="map"):
        self.settle()
        return self.run_js(PAINTED, canvas)

    def between(self, east, north):
        """The pixel at these shares of the way from the western facility to the eastern."""
        (left, low, _), (right, high, _) = sorted(self.texts()[name] for name in "12")
        return left + east * (right - left), low + north * (high - low)

    def colour(self, pixel):
        self.settle()
        return self.run_js(COLOUR, *pixel)

    def point_at(self, pixel):
        size = self.find("#map").size
        return ActionChains(self.browser, duration=0).move_to_element_with_offset(
            self.find("#map"), pixel[0] - size["width"] / 2, pixel[1] - size["height"] / 2)


class Layers(MapTest):
    def test_the_scale_bar_is_true_and_has_its_unit(self):
        self.show("k-median", written(CORNERS), "--k", 2)
        pixels = self.between(1, 0)[0] - self.between(0, 0)[0]
        bar = self.run_js("""const canvas = document.getElementById('map');
            const {data} = canvas.getContext('2d').getImageData(0, canvas.height - 10, 150, 1);
            return data.filter((value, i) => i % 4 == 3 && value > 0).length;""")
        self.assertIn("2 km", self.texts())
        self.assertAlmostEqual(bar, pixels * 2 / 11.12, delta=5)
        self.find("#map").send_keys("+++")
        self.assertIn("500 m", self.texts())
        self.show("k-median", written(",S,T\na,1,2\nb,3,1\nc,5,4\n"), "--k", 1)
        self.assertEqual(set(self.texts()), {"Not to scale", "1"})
        self.assertFalse(self.find("#tiles").is_displayed())

    def test_lines_and_the_demand_beyond_the_standard(self):
        self.show("k-median", written(TOWNS), "--k", 2, "--weight-column", "w", "--within", 5)
        self.assertIn("Missed: beyond 5", self.find("#layers").text)
        self.assertEqual(self.colour(self.between(1, 0.6)), LAND)
        near, far = (self.colour(self.between(*at)) for at in ((0, 0.3), (1, 0.2)))
        self.find("[name=Outliers]").click()
        self.assertEqual(self.colour(self.between(0, 0.3)), near)
        self.assertNotEqual(self.colour(self.between(1, 0.2)), far)
        self.find("[name=Lines]").click()
        self.assertNotEqual(self.colour(self.between(1, 0.6)), LAND)
        self.show("k-median", written(TOWNS), "--k", 2, "--weight-column", "w", "--within", 8)
        self.assertEqual(self.count("[name=Outliers]"), 0)

    def test_gains_and_losses_by_step_and_together(self):
        rows = written("time,x,y,w\n08:00,0,0,6\n08:00,10,0,2\n20:00,0,0,2\n")
        self.show("k-median", rows, "--k", 1, "--weight-column", "w", "--fold", "day",
                  "--step", "12h", "--compare", written("name,x,y\nOld,10,0\n"))

        def shares():
            return re.findall(r": (\d+)%", self.find("#map-key").text)

        self.find("[name=view][value=today]").click()
        self.assertEqual(shares(), ["80", "0", "0", "0", "20"])
        self.assertIn("10 or more nearer", self.find("#map-key").text)
        self.assertIn("Facility today", self.find("#layers").text)
        self.find("[name=Facilities]").click()
        self.find("[name=Elsewhen]").click()
        size = self.find("#map").size
        west, east = ((x, size["height"] / 2) for x in (28, size["width"] - 30))
        self.assertEqual((self.colour(west), self.colour(east)), ([20, 82, 158], [189, 79, 0]))
        self.point_at(east).perform()
        self.assertIn("10.0 farther than today", self.find("#readout").text)
        self.find("[name=together]").click()
        self.assertEqual(shares(), ["75", "0", "0", "0", "25"])
        self.find("#slider").send_keys(Keys.END)
        self.assertEqual(shares(), ["100", "0", "0", "0", "0"])
        self.assertEqual(self.colour(east), LAND)

    def test_numbers_are_dark_on_light_colours_and_light_on_dark_ones(self):
        rows = "".join(f"{i},{i % 3}\n" for i in range(12))
        self.show("k-median", written("x,y\n" + rows), "--k", 12)
        texts = self.texts()
        for x, y, ink in (texts[str(f)] for f in range(1, 10)):
            red, green, blue = ((part / 255) ** 2.2 for part in self.colour((x - 7, y)))
            light = 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05
            self.assertGreater(light / 0.05 if ink == "#000000" else 1.05 / light, 4.4)


class Controls(MapTest):
    def test_a_click_gives_the_details_of_a_facility(self):
        sites = written("name,x,y,capacity\n<b>W,0,0,8\nE,20,10,10\n")
        self.show("k-median", written(TOWNS), "--k", 2, "--weight-column", "w", "--sites", sites)
        before = self.colour(self.between(1, 0.2))
        self.point_at(self.between(0, 0)).click().perform()
        self.assertEqual(self.find("#map-facts").text.split("\n"), [
            "Site", "<b>W", "Demand", "6 (50%)", "Mean distance", "0.500",
            "Farthest", "3.00", "Size", "6", "Capacity", "8, 75% used"])
        self.assertEqual(self.count("b"), 0)
        self.assertNotEqual(self.colour(self.between(1, 0.2)), before)
        self.point_at(self.between(0.3, 0.2)).click().perform()
        self.assertFalse(self.find("#map-details").is_displayed())
        self.assertEqual(self.colour(self.between(1, 0.2)), before)

    def test_the_details_follow_a_facility_through_the_steps(self):
        rows = written("id,time,lat,lon\nHome,08:00,0,0\nWork,20:00,0,0.1\n")
        self.show("k-median", rows, "--k", 1, "--fold", "day", "--step", "12h",
                  "--movement-weight", 0.1)
        self.find("#map").send_keys("n")
        self.assertNotIn("Came from", self.find("#map-facts").text)
        self.find("#slider").send_keys(Keys.END)
        self.assertIn("Came from\nHome\nMoved\n11.1 km", self.find("#map-facts").text)

    def test_the_keys(self):
        self.show("k-median", written(CORNERS), "--k", 2)
        canvas, start = self.find("#map"), self.between(0.5, 0.5)
        canvas.send_keys(Keys.LEFT)
        self.assertAlmostEqual(self.between(0.5, 0.5)[0], start[0] + 60)
        canvas.send_keys("-", Keys.DOWN)
        self.assertAlmostEqual(self.between(0.5, 0.5)[0], start[0] + 60 / 1.6, places=3)
        self.assertAlmostEqual(self.between(0.5, 0.5)[1], start[1] - 60, places=3)
        canvas.send_keys("0++")
        self.assertIn("2 more beyond this view", self.texts())
        for key, name in ("n", "1"), ("n", "2"), ("n", "1"), ("p", "2"):
            canvas.send_keys(key)
            self.assertEqual(self.find("#map-chosen").text, "Facility " + name)
            self.assertIn(name, self.texts())
        canvas.send_keys(Keys.ESCAPE)
        self.assertFalse(self.find("#map-details").is_displayed())

    def test_the_wheel_scrolls_the_page_and_zooms_only_with_ctrl(self):
        self.show("k-median", written(CORNERS), "--k", 2)
        origin, start = ScrollOrigin.from_element(self.find("#map")), self.between(0, 0)
        top = self.run_js("return scrollY")
        ActionChains(self.browser).scroll_from_origin(origin, 0, 40).perform()
        until(lambda: self.run_js("return scrollY") > top)
        self.assertEqual(self.between(0, 0), start)
        self.run_js("""document.getElementById('map').dispatchEvent(new WheelEvent(
            'wheel', {ctrlKey: true, deltaY: 100, clientX: 400, clientY: 400}))""")
        self.assertGreater(self.between(0, 0)[0], start[0])

    def test_one_finger_scrolls_the_page_and_two_move_the_map(self):
        self.show("k-median", written(CORNERS), "--k", 2, width=360)

        def swipe(*xs):
            for kind, y in ("Start", 400), ("Move", 390), ("Move", 380), ("Move", 375), ("End", 0):
                self.browser.execute_cdp_cmd("Input.dispatchTouchEvent", {
                    "type": "touch" + kind,
                    "touchPoints": [{"x": x, "y": y, "id": x} for x in xs if y]})
            self.settle()

        top, start = self.run_js("return scrollY"), self.between(0.5, 0.5)
        swipe(120, 220)
        self.assertAlmostEqual(self.between(0.5, 0.5)[1], start[1] - 25, delta=2)
        self.assertEqual(self.run_js("return scrollY"), top)
        start = self.between(0.5, 0.5)
        swipe(170)
        until(lambda: self.run_js("return scrollY") > top)
        self.assertEqual(self.between(0.5, 0.5), start)

    def test_in_print_it_is_sharp_and_low_and_has_no_controls(self):
        self.show("k-median", CALLS, "--k", 4, "--fold", "day", "--step", "6h", "--site-count", 20,
                  "--backdrop", SOURCE / "examples/districts.geojson", width=718)
        start = self.between(0, 0)
        self.run_js("""addEventListener('beforeprint', () => {
            const {width, height} = document.getElementById('map');
            window.printed = [width, height]; })""")
        self.browser.execute_cdp_cmd("Page.printToPDF", {})
        width, height = self.run_js("return printed")
        self.assertGreater(width, 2000)
        for now, before in zip(self.between(0, 0), start):
            self.assertAlmostEqual(now, before, places=3)
        self.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
        self.addCleanup(self.browser.execute_cdp_cmd, "Emulation.setEmulatedMedia", {"media": ""})
        self.assertLessEqual(self.find("#map-card").size["height"], 125 / 25.4 * 96)
        size = self.find("#map").size
        self.assertAlmostEqual(size["width"] / size["height"], width / height, delta=0.02)
        self.assertIn("Who serves whom, 00:00", self.find("#map-card").text)
        self.assertNotIn("Candidate site", self.find("#map-card").text)
        controls = self.browser.find_elements("css selector", "#map-card :is(input, button)")
        self.assertEqual([one for one in controls if one.is_displayed()], [])


class Backdrop(MapTest):
    def test_streets_and_water_lie_where_they_belong(self):
        street = [(0, 0), (0.1, 0.1)], {"highway": "primary", "name": "&lt;b&gt;High Street"}
        shore = square(0.06, 0.01, 0.09, 0.04)
        roads = extract(
            street, (shore[:3], {}), (shore[:1:-1], {}), (square(0.07, 0.02, 0.08, 0.03), {}),
            ([(0.04, 0.2), (0.04, 0.08), (-0.1, 0.08)], {"natural": "coastline"}),
            ([(0, 0.04), (0.01, 0.06), (0.02, 0.04)], {"natural": "water"}),
            more="<bounds minlat='-0.05' minlon='-0.05' maxlat='0.15' maxlon='0.15'/>"
                 "<relation id='1'><tag k='type' v='multipolygon'/><tag k='natural' v='water'/>"
                 + "".join(f"<member type='way' ref='{way}'/>" for way in (1, 2, 3))
                 + "</relation>")
        self.show("k-median", written(CORNERS), "--k", 2, "--roads", roads)
        lake, island, sea, unclosed = (0.65, 0.15), (0.75, 0.25), (0.2, 0.9), (0.1, 0.47)
        self.assertEqual([self.colour(self.between(*at)) for at in (lake, island, sea, unclosed)],
                         [WATER, LAND, WATER, LAND])
        self.assertIn("<b>High Street", self.texts())
        self.assertNotEqual(self.colour(self.between(0.2, 0.2)), LAND)
        self.find("[name=Streets]").click()
        self.assertEqual(self.colour(self.between(0.2, 0.2)), LAND)
        self.assertNotIn("<b>High Street", self.texts())

    def test_outlines_are_named_where_there_is_room(self):
        name = "</script><b>"
        first = saved("a.geojson.gz", gzip.compress(features(
            (name, "Polygon", [square(0, 0.05, 0.06, 0.09)]),
            ("Too small for it", "Polygon", [square(0.04, 0.02, 0.05, 0.03)])).encode()))
        second = folder() / "b.shp"
        subprocess.run(["ogr2ogr", "-t_srs", "EPSG:3857", second,
                        saved("b.json", features(("Mill", "Point", [0.09, 0.02])))], check=True)
        self.show("k-median", written(CORNERS), "--k", 2, "--backdrop", first, "--backdrop", second)
        texts = self.texts()
        self.assertLess(math.dist(texts[name][:2], self.between(0.3, 0.7)), 2)
        self.assertLess(math.dist(texts["Mill"][:2], self.between(0.9, 0.2)), 12)
        self.assertNotIn("Too small for it", texts)
        self.assertRegex(self.find("#layers").text, r"\na.geojson.gz\nb.shp$")
        self.assertEqual(self.count("b"), 0)
        self.find("#map").send_keys(Keys.DOWN * 2, "+++")
        self.assertIn("Too small for it", self.texts())

    def test_across_the_antimeridian_and_on_a_plane(self):
        for rows, ring in [("lat,lon\n0,179.95\n0.1,-179.95\n", square(179.96, 0.02, -179.98, 0.1)),
                           ("x,y\n1000,0\n2000,1000\n", square(1100, 200, 1700, 1000))]:
            self.show("k-median", written(rows), "--k", 2,
                      "--backdrop", saved("a.json", features(("Ward", "Polygon", [ring]))))
            self.assertLess(math.dist(self.texts()["Ward"][:2], self.between(0.4, 0.6)), 2)
            self.assertEqual(self.colour(self.between(0.9, 0.2)), LAND)

    def test_a_backdrop_that_cannot_be_drawn_is_not_passed_over(self):
        far = saved("far.json", features(("Far", "Point", [50, 50])))
        run = relocus("k-median", written(CORNERS), "--k", 1, "--backdrop", far, "--out", folder())
        self.assertEqual(run.returncode, 0)
        self.assertIn("far.json: has no outline on the map", run.stderr)
        run = relocus("k-median", written(",S,T\na,1,2\nb,3,1\n"), "--k", 1, "--backdrop", far,
                      "--out", folder())
        self.assertNotEqual(run.returncode, 0)
        self.assertIn("--backdrop: the plan has no positions", run.stderr)

    def test_too_much_is_simplified_and_minor_streets_go_first(self):
        dice = random.Random(1)
        spots = [(0, 0), *((dice.random() / 10, dice.random() / 10) for _ in range(9000))]
        paths = [([(0, 0), *dice.sample(spots, 2000)], {"highway": "service"}) for _ in range(150)]
        roads = extract(([(0, 0), (0.1, 0.1)], {"highway": "primary"}), *paths)
        out = folder()
        run = relocus("k-median", written(CORNERS), "--k", 2, "--roads", roads, "--out", out)
        self.assertEqual(run.returncode, 0, run.stderr)
        self.browser.get((out / "report.html").as_uri())
        self.await_step(0)
        self.assertIn("the streets (without minor ones)", self.find("#map-note").text)
        self.assertGreater(self.painted("map-ground"), 500)


class Tiles(MapTest):
    def colour(self, pixel):
        self.run_js("document.getElementById('map').scrollIntoView({block: 'center'})")
        self.settle()
        return self.browser.execute_async_script(
            SEEN, self.browser.get_screenshot_as_base64(), *pixel)

    def setUp(self):
        self.server = ThreadingHTTPServer(("127.0.0.1", 0), Chessboard)
        self.server.asked = []
        threading.Thread(target=self.server.serve_forever).start()
        self.addCleanup(self.server.server_close)
        self.addCleanup(self.server.shutdown)
        self.host = f"127.0.0.1:{self.server.server_port}"

    def enter(self, path):
        self.find("#tiles-address").clear()
        self.find("#tiles-address").send_keys(f"http://{self.host}/{path}")
        self.assertEqual(self.find("#tiles-address").get_attribute("value"),
                         f"http://{self.host}/{path}")

    def test_tiles_come_only_when_asked_for_and_lie_rightly(self):
        self.show("k-median", written("lat,lon\n30,-40\n72,50\n"), "--k", 2)
        self.find("#tiles summary").click()
        self.assertIn("tile.openstreetmap.org sees your internet address", self.find("#tiles").text)
        self.enter("good/{z}/{x}/{y}")
        self.assertIn(self.host + " sees", self.find("#tiles").text)
        self.settle()
        self.assertEqual(self.server.asked, [])
        self.find("#tiles-on").click()
        self.assertIn("OpenStreetMap", self.find("#map-credit").text)
        count = 2 ** until(lambda: self.server.asked)[0][1]
        # Just to each side of the corner of four tiles.
        column, row = round(count * 0.52), round(count * 0.27)
        for right, down in (-1, -1), (-1, 1), (1, -1), (1, 1):
            x, y = column + right / 40, row + down / 40
            latitude = math.degrees(math.atan(math.sinh(math.pi * (1 - 2 * y / count))))
            pixel = self.between((360 * x / count - 140) / 90, (latitude - 30) / 42)
            until(lambda: self.colour(pixel) != LAND)
            red, _, blue = self.colour(pixel)
            self.assertEqual(red > blue, (int(x) + int(y)) % 2 == 1)
        self.enter("other/{z}/{x}/{y}")
        self.assertFalse(self.find("#tiles-on").is_selected())
        self.assertEqual(self.painted("map-ground"), 0)
        self.assertEqual({kind for kind, _ in self.server.asked}, {"good"})

    def test_a_fault_is_told(self):
        self.show("k-median", written(CORNERS), "--k", 2)
        self.find("#tiles summary").click()
        self.enter("good/{z}/{x}")
        self.find("#tiles-on").click()
        self.assertFalse(self.find("#tiles-on").is_selected())
        self.assertIn("{y}", self.find("#tiles-fault").text)
        self.enter("gone/{z}/{x}/{y}")
        self.find("#tiles-on").click()
        until(lambda: re.match(r"(\d+) of \1 tiles did not load from " + self.host,
                               self.find("#tiles-fault").text))
        self.assertTrue(all("404" in line["message"] for line in self.browser.get_log("browser")))


if __name__ == "__main__":
    unittest.main()
