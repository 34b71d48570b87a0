"""Workbooks, archives and GIS files in, and GeoJSON and messages out."""

import csv
import gzip
import json
import struct
import subprocess
import unittest
import zipfile

from harness import BUILD, folder, relocus

ROWS = [["name", "lat", "lon", "units", "time"],
        ["Zoë", 40.5, -3.25, 2, "2024-01-15 08:30:00"],
        ["b", 40.75, -3.5, 5, "2024-01-15 09:30:00"]]
TEXT = "".join(",".join(map(str, row)) + "\n" for row in ROWS)
WEIGHED = ["--weight-column", "units", "--step", "1h"]
CLEAN = [("Zoë", 40.5, -3.25, "2", "1"), ("b", 40.75, -3.5, "5", "2")]


def pack(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def workbook(path, sheets, settings="", code="m/d/yyyy h:mm"):
    """A cell is text, a number, or a day number in a tuple."""
    def cell(value, place):
        if isinstance(value, str):
            return f'<c r="{place}" t="inlineStr"><is><t>{value}</t></is></c>'
        style, number = (1, value[0]) if isinstance(value, tuple) else (0, value)
        return f'<c r="{place}" s="{style}"><v>{number}</v></c>'

    def sheet(rows):
        return "<worksheet><sheetData>" + "".join(
            f'<row r="{r}">' + "".join(cell(v, f"{chr(66 + c)}{r}") for c, v in enumerate(row))
            + "</row>" for r, row in enumerate(rows, 1) if row) + "</sheetData></worksheet>"

    numbers = range(1, len(sheets) + 1)
    return pack(path, {
        "[Content_Types].xml": '<Types><Override ContentType="application/vnd.openxmlformats-'
                               'officedocument.spreadsheetml.worksheet+xml"/></Types>',
        "xl/workbook.xml": f"<workbook><workbookPr {settings}/><sheets>" + "".join(
            f'<sheet name="{name}" sheetId="{n}" r:id="r{n}"/>'
            for n, name in zip(numbers, sheets)) + "</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": "<Relationships>" + "".join(
            f'<Relationship Id="r{n}" Type="x/worksheet" Target="worksheets/sheet{n}.xml"/>'
            for n in numbers) + "</Relationships>",
        "xl/styles.xml": '<styleSheet><numFmt numFmtId="170" formatCode="[Red]0&quot; days&quot;"/>'
                         f'<numFmt numFmtId="171" formatCode="{code}"/><cellXfs>'
                         f'<xf numFmtId="170"/><xf numFmtId="{171 if code else 14}"/>'
                         "</cellXfs></styleSheet>",
        **{f"xl/worksheets/sheet{n}.xml": sheet(rows)
           for n, rows in zip(numbers, sheets.values())}})


class Files(unittest.TestCase):
    def setUp(self):
        self.here = folder()

    def write(self, name, text):
        (self.here / name).write_text(text)
        return self.here / name

    def convert(self, name, *flags):
        subprocess.run(["ogr2ogr", self.here / name, self.write("rows.csv", TEXT), "-oo",
                        "X_POSSIBLE_NAMES=lon", "-oo", "Y_POSSIBLE_NAMES=lat", "-oo",
                        "KEEP_GEOM_COLUMNS=NO", "-s_srs", "EPSG:4326", *flags], check=True)
        return self.here / name

    def read(self, path, *flags):
        """Each row's id, position, demand and step, or else the error."""
        run = relocus("k-median", path, "--k", 1, "--out", self.here / "out", *flags)
        if run.returncode != 0:
            self.assertEqual(run.returncode, 2, run.stderr)
            return run.stderr
        with open(self.here / "out/assignments.csv") as file:
            return [(row["id"], round(float(row["latitude"]), 6),
                     round(float(row["longitude"]), 6), row["demand"], row["step"])
                    for row in csv.DictReader(file)]

    def test_gis_files_bring_their_reference_system(self):
        for name, system in (("a.shp", "EPSG:25830"), ("a.gpkg", "EPSG:3035"),
                             ("a.geojson", "EPSG:2062"), ("b.gpkg", "EPSG:4326")):
            self.assertEqual(self.read(self.convert(name, "-t_srs", system), *WEIGHED), CLEAN)
        parts = {f"data/A{path.suffix.upper()}": path.read_bytes()
                 for path in self.here.glob("a.*") if len(path.suffix) == 4}
        packed = pack(self.here / "a.zip", {**parts, "README.txt": "1,2", "__MACOSX/a.shp": ""})
        self.assertEqual(self.read(packed, *WEIGHED), CLEAN)
        (self.here / "a.prj").unlink()
        self.assertEqual(self.read(self.here / "a.shp", "--crs", 25830, *WEIGHED), CLEAN)

    def test_a_damaged_gis_file_is_refused(self):
        path = self.convert("a.shp", "-t_srs", "EPSG:4326")
        for part in path.with_suffix(".dbf"), path:
            whole = part.read_bytes()
            part.write_bytes(whole[:-30])
            self.assertIn("cut short", self.read(path))
            part.write_bytes(whole)
        path.with_suffix(".shx").unlink()
        self.assertIn("its .shx file is not beside it", self.read(path))
        path = self.convert("a.gpkg", "-t_srs", "EPSG:4326")
        self.write("a.gpkg-wal", "changes")
        self.assertIn("has yet to write its changes", self.read(path))

    def test_one_of_several_layers_must_be_named(self):
        self.convert("a.gpkg", "-t_srs", "EPSG:4326", "-nln", "calls")
        path = self.convert("a.gpkg", "-t_srs", "EPSG:4326", "-nln", "depots", "-update",
                            "-where", "name='b'")
        self.assertIn('layers "calls", "depots"; name one with --sheet', self.read(path))
        self.assertEqual(self.read(path, "--sheet", "Calls", "--sites", f"{path}#depots",
                                   *WEIGHED), CLEAN)
        self.assertEqual((self.here / "out/names.csv").read_text().split()[1:], ["site,1,b"])
        self.assertEqual(relocus("evaluate", self.here / "out", "--on", path).returncode, 0)

    def test_gpx_waypoints_and_tracks(self):
        points = "".join(
            f'<POINT lat="{lat}" lon="{lon}"><time>{time.replace(" ", "T")}Z</time>'
            f"<name>{name}</name></POINT>" for name, lat, lon, _, time in ROWS[1:])
        for body in points.replace("POINT", "wpt"), "<trk><trkseg>" + points.replace(
                "POINT", "trkpt") + "</trkseg></trk>":
            path = self.write("a.gpx", f'<?xml version="1.0"?><gpx version="1.1">{body}</gpx>')
            self.assertEqual(self.read(path, "--step", "1h"),
                             [(*row[:3], "1", row[4]) for row in CLEAN])
        path.write_text(path.read_text()[:-60])
        self.assertIn("cut short", self.read(path))

    def test_a_workbook_gives_its_sheet_of_data(self):
        for epoch, *style in (0, "", "m/d/yyyy h:mm"), (0, "", ""), (1462, 'date1904="1"', "h:mm"):
            rows = [["Calls"], [], ROWS[0], *(
                [*row[:4], (45306 - epoch + hour / 24,)] for row, hour in zip(ROWS[1:], (8, 9)))]
            path = workbook(self.here / "a.xlsx", {"About": [["Notes"], ["None"]], "Data": rows},
                            *style)
            self.assertEqual(self.read(path, *WEIGHED), CLEAN)
            self.assertIn("1,2024-01-15 08:00,", (self.here / "out/schedule.csv").read_text())
        path = workbook(path, {"One": ROWS, "Two": [*ROWS, [], ["c", "north", 1]]})
        self.assertIn("name one with --sheet", self.read(path))
        self.assertIn('a.xlsx#Two, line 5, column "lat"', self.read(path, "--sheet", "two"))
        self.assertIn('has no sheet "Three"', self.read(path, "--sheet", "Three"))
        packed = pack(self.here / "a.zip", {"a.xlsx": path.read_bytes()})
        self.assertEqual(self.read(packed, "--sheet", "One", *WEIGHED), CLEAN)

    def test_an_edited_schedule_may_be_a_workbook(self):
        self.read(self.write("a.csv", "name,lat,lon\na,0,0\nb,0,0.5\nc,0,1\n"))
        path = workbook(self.here / "a.xlsx", {"Plan": [["step", "site"], [1, "C"]]})
        price = json.loads(relocus("evaluate", self.here / "out", path, "--json").stdout)
        self.assertAlmostEqual(price["objective"], 1.5 * 111.195, places=2)

    def test_archives_have_limits(self):
        path = self.here / "a.zip"
        inner = pack(path, {"a.csv": TEXT}).read_bytes()
        self.assertEqual(self.read(path, *WEIGHED), CLEAN)
        self.assertIn("archive within an archive", self.read(pack(path, {"b.zip": inner})))
        self.assertIn('members "a.csv", "b.csv"',
                      self.read(pack(path, {"a.csv": "", "b.csv": TEXT})))
        self.assertEqual(self.read(path, "--sheet", "b", *WEIGHED), CLEAN)
        self.assertIn("over 5,000 members",
                      self.read(pack(path, {str(n): "" for n in range(5001)})))
        self.assertIn("over 200 times its size", self.read(pack(path, {"a": "0" * (101 << 20)})))
        path.write_bytes(gzip.compress(b"0" * (102 << 20)))
        self.assertIn("over 200 times its size", self.read(path))
        # One that is cut, one whose member claims to be shorter, and one with a wrong checksum.
        size, check = struct.pack("<I", len(TEXT.encode())), inner[14:18]
        for damaged in (inner[:-40], inner.replace(size, struct.pack("<I", 70)),
                        inner.replace(check, b"abcd")):
            path.write_bytes(damaged)
            self.assertIn("damaged", self.read(path))

    def test_only_allowed_drivers_open_a_file(self):
        self.write("rows.csv", TEXT)
        link = self.write("a.gpx", '<OGRVRTDataSource><OGRVRTLayer name="rows"><!-- <gpx -->'
                          f"<SrcDataSource>{self.here}/rows.csv</SrcDataSource></OGRVRTLayer>"
                          "</OGRVRTDataSource>")
        self.assertIn("cannot be read as GPX", self.read(link))

    def test_gdal_is_loaded_only_when_needed(self):
        def loads(path):
            return "libgdal" in relocus("k-median", path, "--k", 1,
                                        env={"LD_DEBUG": "files"}).stderr

        self.assertFalse(loads(self.write("a.csv", "id,shape\na,POINT (1 2)\n")))
        self.assertTrue(loads(pack(self.here / "a.zip", {"a.csv": TEXT})))
        linked = subprocess.check_output(["ldd", BUILD / "bin/relocus-server"], text=True)
        self.assertNotIn("gdal", linked)

    def test_a_move_is_cut_at_the_antimeridian(self):
        path = self.write("a.csv", "time,lat,lon\n08:00,0,179\n09:00,4,183\n")
        self.read(path, "--step", "1h", "--movement-weight", 0.1)
        features = json.loads((self.here / "out/schedule.geojson").read_text())["features"]
        self.assertEqual([feature["geometry"]["coordinates"] for feature in features], [
            [179, 0], [[[179, 0], [180, 1]], [[-180, 1], [-177, 4]]], [-177, 4]])

    def test_messages_name_all_the_rows_at_fault_in_sweeps_too(self):
        lost = "".join(f"{name},S,inf\n" for name in "bcdefgh")
        path = self.write("a.csv", f"client,site,km\na,S,1\n{lost}")
        for k in "1", "1:2":
            run = relocus("k-median", path, "--k", k)
            self.assertEqual(run.returncode, 3)
            self.assertIn(': "b" (line 3), "c" (line 4), "d" (line 5), "e" (line 6), "f" (line 7) '
                          "and 2 more have no way", run.stdout)


if __name__ == "__main__":
    unittest.main()
