"""Reports in headless Chromium."""

import json
import unittest

from harness import SOURCE, folder, relocus, until
from selenium import webdriver
from selenium.webdriver.chrome.service import Service

CALLS = SOURCE / "examples/calls.csv"
HERDS = SOURCE / "examples/herds.csv"
PAINTED = """const canvas = document.getElementById(arguments[0]);
    const {data} = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    return data.filter((value, i) => i % 4 == 3 && value > 0).length;"""


def open_browser():
    options = webdriver.ChromeOptions()
    for flag in ("headless", "no-sandbox", "disable-gpu", "disable-dev-shm-usage",
                 "disable-background-networking", "no-proxy-server",
                 "host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                 f"user-data-dir={folder()}"):
        options.add_argument("--" + flag)
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    return webdriver.Chrome(service=Service("/usr/bin/chromedriver"), options=options)


def written(text):
    path = folder() / "rows.csv"
    path.write_text(text)
    return path


class PageTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.browser = open_browser()
        cls.addClassCleanup(cls.browser.quit)

    def show(self, *words, width=1280):
        out = self.out = folder()
        run = relocus(*words, "--out", out, "--gap", "30%", "--time-limit", "9m", "--json")
        self.assertEqual(run.returncode, 0, run.stderr)
        for path in out.glob("*.geojson"):
            self.assertTrue(json.loads(path.read_text())["features"])
        self.open(out / "report.html", width)
        return json.loads(run.stdout)

    def open(self, page, width=1280):
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": 800, "deviceScaleFactor": 1, "mobile": width < 500})
        self.browser.get(page.as_uri())
        until(lambda: self.find("body").get_attribute("aria-busy") is None)
        self.assertEqual(self.browser.get_log("browser"), [])
        self.assertEqual(self.run_js("return performance.getEntriesByType('resource').length"), 0)
        self.assertLessEqual(self.run_js("return document.documentElement.scrollWidth"), width)

    def tearDown(self):
        self.assertEqual(self.browser.get_log("browser"), [])

    def run_js(self, script, *arguments):
        return self.browser.execute_script(script, *arguments)

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def count(self, selector):
        return len(self.browser.find_elements("css selector", selector))

    def await_step(self, step):
        until(lambda: self.find("#map").get_attribute("data-step") == str(step))
