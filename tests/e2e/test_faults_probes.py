"""Probes report what their names say, and their files harm neither the case nor a spreadsheet."""
import base64
import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from numpy.testing import assert_allclose

from harness import ENVIRONMENT, ROOT, gmsh, run

# A square with a body from y = 0.3 to 0.5 in its middle.
BODY_GEO = """
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 1};
Rectangle(2) = {0.35, 0.3, 0, 0.3, 0.2};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
Mesh.MeshSizeMax = 0.1;
"""
POOL = """physical_properties: {g: [0, -10], rho0: 1000, nu0: 1e-6, rho1: 1, nu1: 1e-5}
mesh: {type: Rectangle, Nx: 4, Ny: 4}
time: {dt: 0.001, tmax: 0}
initial_conditions: {cp: {cpp_code: 'x[1] < 0.4'}}
boundary_conditions: [{name: w, selector: code, inside_code: on_boundary, u: {type: FreeSlip}}]
multiphase_solver: {type: SharpVOF}
probes: [{name: h, type: SurfaceHeight, probe_points: [[H, 0.5]]}]
"""
LINE = "[{name: l, type: LineProbe, field: p, startpos: [0, 0.4], endpos: [1, 0.4], Npoints: 11}]"


@pytest.fixture(scope="module")
def body(tmp_path_factory):
    folder = tmp_path_factory.mktemp("body")
    (folder / "body.geo").write_text(BODY_GEO)
    mesh = gmsh(folder / "body.geo", folder / "body.msh", 2)
    return {"mesh": f"{{type: meshio, mesh_file: {mesh}}}"}


def plot(folder, *words):
    done = subprocess.run([sys.executable, ROOT / "tools" / "tideform-plot", *words], cwd=folder,
                          env=ENVIRONMENT, text=True, capture_output=True)
    assert done.returncode == 0, done.stderr
    return done.stderr


@pytest.mark.parametrize("water, level, ranks", [
    ("x[1] < 0.73", 0.73, 1), ("x[1] < 0.51", 0.51, 3), ("x[1] < 0.12", 0.12, 1),
    ("x[1] < 0.1 || (x[1] > 0.5 && x[1] < 0.56)", 0.16, 1),
    ("x[1] < 0.27 || (x[1] > 0.4 && x[1] < 0.8)", 0.77, 2),
], ids=["submerged", "awash", "a dry deck", "a puddle on the deck", "a bubble below"])
def test_a_gauge_gives_the_level_over_a_body(tmp_path, body, water, level, ranks):
    result = run(tmp_path, POOL, {**body, "initial_conditions/cp/cpp_code": water}, ranks)
    tolerance = 0.01 if "||" in water else 1e-4  # a cell has one plane, and may have two surfaces
    assert result.probe("h")["H"][0] == pytest.approx(level, abs=tolerance)
    assert result.stderr == ""


def test_a_gauge_through_a_floating_body_says_so(tmp_path, body):
    result = run(tmp_path, POOL, {**body, "time/tmax": 0.002})
    assert result.stderr.count("the surface meets a body on the line of H") == 1
    assert_allclose(result.probe("h")["H"], 0.3, atol=1e-6)


@pytest.mark.parametrize("g, water", [("[0, 10]", "x[1] > 0.4"), ("[-10, 0]", "x[0] < 0.4"),
                                      ("[10, 1e-15]", "x[0] > 0.4"), ("[0, -10, 0]", "x[1] < 0.4")])
def test_a_gauge_follows_gravity(tmp_path, g, water):
    settings = {"physical_properties/g": g, "initial_conditions/cp/cpp_code": water}
    if g.count(",") == 2:
        settings |= {"mesh": "{type: Box, Nx: 3, Ny: 4, Nz: 3, endz: 2}",
                     "probes/0/probe_points": "[[H, 0.5, 1.7]]"}
    assert run(tmp_path, POOL, settings).probe("h")["H"][0] == pytest.approx(0.4, abs=1e-5)


def test_a_gauge_finds_the_heavier_fluid(tmp_path):
    result = run(tmp_path, POOL, {"physical_properties/rho1": 2000,
                                  "initial_conditions/cp/cpp_code": "x[1] > 0.4"})
    assert result.probe("h")["H"][0] == pytest.approx(0.4, abs=1e-5)


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_line_skips_a_body(tmp_path, body, ranks):
    result = run(tmp_path, POOL, {**body, "probes": LINE}, ranks)
    assert "skips 3 of its 11 points, from (0.4, 0.4) on" in result.stderr
    assert list(result.probe("l"))[1:] == [f"p({x};0.4)" for x in (0, .1, .2, .3, .7, .8, .9, 1)]


def test_a_point_in_a_body_is_told_from_one_beyond_the_mesh(tmp_path, body):
    probes = "[{type: PointProbe, probe_points: [[p, P, 0.5, 0.4]]}]"
    assert "in a body, a hole" in run(tmp_path, POOL, {**body, "probes": probes}, status=2).stderr


def test_names_stay_text(tmp_path):
    points = "[['=1+1', 0.5], ['@a', 0.5], ['-x\"', 0.5], ['-0.5', 0.5], ['水位<1>', 0.5]]"
    result = run(tmp_path, POOL, {"probes/0/probe_points": points})
    assert list(result.probe("h")) == ["t", "'=1+1", "'@a", '"\'-x"""', "-0.5", "水位<1>"]
    assert plot(tmp_path, "out", "--frames", "0") == ""
    page = (tmp_path / "out.html").read_text()
    assert 'alt="=1+1"' in page
    chart = base64.b64decode(re.search(r'alt="水位&lt;1&gt;" src="[^,]*,([^"]*)', page)[1])
    # Either a font has drawn the letters, or the browser is left to.
    assert "水位<1>" in "".join(ElementTree.fromstring(chart).itertext()) or b'-6c34"' in chart
    assert "Glyph" not in plot(tmp_path, "out", "--frames", "0", "--png", "pictures")


@pytest.mark.parametrize("prefix, start", [("out/", "out/case"), (".", "case")])
def test_a_prefix_that_is_a_folder_gets_the_name_of_the_case(tmp_path, prefix, start):
    run(tmp_path, POOL, {"output/xdmf_write_interval": 1}, prefix=prefix)
    resumed = run(tmp_path, POOL, {"time/tmax": 0.001}, 2, ["--restart"], prefix=prefix)
    assert "Resuming" in resumed.stdout and (tmp_path / f"{start}.h5").exists()
    assert not list(tmp_path.glob("**/.*"))


def test_checkpoints_under_a_bare_folder_are_still_found(tmp_path):
    run(tmp_path, POOL, prefix="out/a")
    (tmp_path / "out/a_endpoint_00000000.h5").rename(tmp_path / "out/_endpoint_00000000.h5")
    resumed = run(tmp_path, POOL, {"time/tmax": 0.001}, 1, ["--restart"], prefix="out/")
    assert "Resuming" in resumed.stdout and "hidden files" in resumed.stderr


@pytest.mark.parametrize("key, name, ranks", [
    ("probes/0/file_name", "heir.inp", 1), ("probes/0/file_name", "./case.inp", 2),
    ("probes/0/file_name", "b.msh", 1), ("probes/0/file_name", "./heir.files", 1),
    ("probes/0/file_name", "./heir_reports.csv", 1), ("output/log_name", ".inp", 1)])
def test_no_result_takes_the_place_of_another_file(tmp_path, key, name, ranks):
    (tmp_path / "b.geo").write_text(BODY_GEO)
    gmsh(tmp_path / "b.geo", tmp_path / "b.msh", 2)
    (tmp_path / "case.inp").write_text(POOL)
    (tmp_path / "heir.inp").write_text("tideform: {bases: case.inp}\n")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    settings = {"mesh": "{type: meshio, mesh_file: b.msh}", key: name}
    result = run(tmp_path, "heir.inp", settings, ranks, status=2, prefix="heir")
    assert "would write" in result.stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
