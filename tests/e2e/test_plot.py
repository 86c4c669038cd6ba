"""tideform-plot, run as a user would, and its geometry against known shapes."""
import re
import subprocess
import sys
from html.parser import HTMLParser

import numpy as np
import pytest
from harness import ENVIRONMENT, ROOT, run
from numpy.testing import assert_allclose, assert_array_equal
from test_probes import BOX, SQUARE
from tideform_plot import Problem, charts, raster, runs, scenes, series, shapes, tables


def plot(folder, *arguments, status=0):
    done = subprocess.run([sys.executable, ROOT / "tools/tideform-plot", *arguments], cwd=folder,
                          env=ENVIRONMENT, capture_output=True, text=True)
    assert done.returncode == status and "Traceback" not in done.stderr, done.stderr
    return done


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags = []
        self.feed(path.read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    settings = {"time/tmax": 0.02, "output/xdmf_write_interval": 1}
    run(folder, SQUARE, settings, prefix="flat")
    run(folder, SQUARE, {**settings, "fields/0/ymax": 0.5, "probes/0/enabled": "no"},
        prefix="flat_b")
    run(folder, BOX, {"output/xdmf_write_interval": 1}, prefix="box/out")
    return folder


def test_page_is_self_contained_and_keeps_text_as_text(folder):
    (folder / "gauges.csv").write_text("t,left,elsewhere\n0,0.2,1\n0.01,0.3,2\n")
    label = r"<script>$\oops$ & _"
    done = plot(folder, "flat", "flat_b.log", "-m", "gauges.csv", "--label", label, "--label", "b",
                "--frames", "2")
    assert "no chart has the name elsewhere" in done.stderr
    tags = Page(folder / "flat.html").tags
    assert [tag for tag, _ in tags].count("script") == 1
    assert all(a.get("src", "data:").startswith("data:") and a.get("href", "#")[0] == "#"
               for _, a in tags)
    pictures = {a["alt"] for tag, a in tags if tag == "img"}
    assert {"Energy", "Mass", "Time step", "Krylov iterations", "left", "line", "level", "L2",
            f"Surface of {label} at t = 0.02 s", "Surface of b at t = 0 s"} <= pictures


def test_png_files_in_3d(folder):
    plot(folder, "box", "--png", "pictures")
    files = {path.name: path.read_bytes() for path in (folder / "pictures").iterdir()}
    assert {"Surface_out_0000.png", "s_IsoSurface_out_0000.png", "cut_PlaneProbe_u_out_0000.png",
            "Conservation_Energy.png"} <= set(files)
    assert all(data.startswith(b"\x89PNG") for data in files.values())
    assert not (folder / "box/out.html").exists()


def test_curves_hold_the_results(folder):
    found = runs.find_runs([str(folder / "flat"), str(folder / "flat_b")], [])
    table = tables.Measurements("tank", "t", np.array([0.0]), {"left": np.array([0.3])})
    sections, _ = charts.sections(found, [table], [], lambda *_: None)
    (left,) = [chart for chart in sections["h (SurfaceHeight)"] if chart.title == "left"]
    assert {c.source: c.y[0] for c in left.curves} == pytest.approx(
        {"flat": 0.25, "flat_b": 0.5, "tank": 0.3})
    assert [r.status()[0] for r in found] == ["finished", "finished"]


def test_a_row_that_is_being_written_is_left_out(tmp_path):
    (tmp_path / "p.tsv").write_text("t\tP\n0\t1\n0.1\t2")
    assert_array_equal(tables.read_table(tmp_path / "p.tsv", "\t")["P"], [1])


def test_long_records_keep_their_peaks():
    t = np.arange(100_000.0)
    x, y = charts.thinned(charts.Curve(t, (t == 54321) * 1.0 - (t == 7), 0, ""))
    assert len(x) < 4000 and (x[y.argmax()], x[y.argmin()], x[-1]) == (54321, 7, t[-1])


@pytest.mark.parametrize("data", [
    b"# a comment\nt,P1\n0.5,1.25\n1,\n", "t (s);P1 [Pa]\r\n0,5;1,25\r\n1;\r\n".encode("utf-16"),
    b'\xef\xbb\xbf"t"\t"P1"\n0.5\t1.25\n1\n', b"# \xb0C\n t   P1\n 0.5  1.25 \n 1 nan\n"])
def test_measurements_as_people_save_them(tmp_path, data):
    (tmp_path / "m.csv").write_bytes(data)
    table = tables.read_measurements(tmp_path / "m.csv")
    assert_array_equal([table.x, table.columns["P1"]], [[0.5, 1], [1.25, np.nan]])


@pytest.mark.parametrize("text, message", [
    ("t,P\n0,one\n", "m.csv:2: 'one' is not a number"), ("0,1\n1,2\n", "m.csv:1: expected a head"),
    ("t,P\n0,5,1,25\n", "decimal commas")])
def test_bad_measurements(tmp_path, text, message):
    (tmp_path / "m.csv").write_text(text)
    with pytest.raises(Problem, match=message):
        tables.read_measurements(tmp_path / "m.csv")


def test_the_water_drawn_is_the_water_computed(folder):
    fields = series.Series(folder / "box/out.xdmf")
    level = fields.fields(0)["level"].ravel()
    scene = scenes.Domain(*fields.mesh(0)).scene(level, level)
    assert_allclose(shapes.normals(scene.body).sum(axis=0) / 2, [0, 0, 2], atol=1e-9)
    assert np.linalg.norm(shapes.normals(scene.wetted), axis=1).sum() / 2 == pytest.approx(2 + 3)


def test_the_nearer_triangle_hides_the_farther():
    camera = raster.Camera(np.zeros(3), np.ones(3), (0, 0), 100)
    triangles = np.array([[[x, -1, -1], [x, 3, -1], [x, 0.5, 3]] for x in (0.2, 0.8, 0.5)])
    canvas = raster.Canvas(camera)
    canvas.fill(triangles, np.repeat(np.eye(3)[:, None], 3, axis=1))
    assert_allclose(canvas.image()[camera.height // 2, 50], [0, 1, 0], atol=1e-12)


def test_usage(folder):
    version = re.search(r"^VERSION := (.*)", (ROOT / "Makefile").read_text(), re.M)[1]
    assert plot(folder, "--version").stdout == f"tideform-plot {version}\n"
    assert "Runs in that folder: flat_b, flat" in plot(folder, "flap", status=2).stderr
