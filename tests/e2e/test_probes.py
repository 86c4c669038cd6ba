"""Probes and reports against values that are known exactly, on one rank and on three."""
import meshio
import numpy as np
import pytest
from harness import read_table, run
from numpy.testing import assert_allclose

# A quadratic, solenoidal velocity, and water below a level that cuts the cells.
SQUARE = """
tideform: {type: input, version: 1.0}
physical_properties: {g: [0, -10], rho0: 1000, nu0: 1.0e-6, rho1: 1, nu1: 1.0e-6}
mesh: {type: Rectangle, Nx: 8, Ny: 8, endx: 2, starty: -1, endy: 1, diagonal: right/left}
time: {dt: 0.01, tmax: 0}
fields: [{name: pool, type: WaterBlock, xmin: -1, xmax: 3, ymin: -2, ymax: 0.25}]
initial_conditions:
    up0: {cpp_code: 'x[0] * x[0] + x[1]'}
    up1: {cpp_code: '-2 * x[0] * x[1]'}
    cp: {function: pool/c}
boundary_conditions: [{name: all, selector: code, inside_code: on_boundary}]
solver: {type: AnalyticalSolution}
multiphase_solver: {type: BlendedAlgebraicVOF, num_subcycles: 4}
probes:
-   name: points
    type: PointProbe
    probe_points: [[u0, inside, 0.3, 0.7], [u1, vertex, 1, 0.5], [u0, corner, 2, 1],
                   [rho, 'say "wet"', 0.1, -0.9], [c, on_surface, 0.6, 0.25],
                   [pool/c, known, 0.6, 0.24]]
- {name: h, type: SurfaceHeight, probe_points: [[inside, 0.3], [edges, 1], [left, 0], [right, 2]]}
- {name: line, type: LineProbe, field: u0, startpos: [0.5, -1], endpos: [0.5, 1], Npoints: 9}
- {name: old, type: LineProbe, field: u1, startpos: [0, 1], endpos: [2, 1], Npoints: 5,
   file_name: line.txt}
- {name: level, type: IsoSurface, field: c, value: 0.5, file_name: _level.out}
- {name: outline, type: IsoSurface, field: c, value: 0.5, include_boundary: yes}
- {name: curve, type: IsoSurface, field: u0, value: 0.9}
- {name: e, type: ErrorNorm, field: u0, cpp_code: 'x[0] * x[0] + x[1] + sin(x[0])'}
- {name: ec, type: ErrorNorm, field: c, cpp_code: 'x[1] < 0.3 ? 1 : 0'}
- {name: never, type: PointProbe, enabled: no, probe_points: [[p, far, 9, 9]]}
"""

BOX = """
tideform: {type: input, version: 1.0}
physical_properties: {rho0: 1000, nu0: 1.0e-6, rho1: 1, nu1: 1.0e-6}
mesh: {type: Box, Nx: 4, Ny: 2, Nz: 4, endx: 2}
time: {dt: 0.01, tmax: 0}
fields: [{name: pool, type: WaterBlock, xmin: -1, xmax: 3, ymin: -1, ymax: 2, zmin: -1, zmax: 0.5}]
initial_conditions:
    up0: {cpp_code: 'x[1] * x[2]'}
    up1: {cpp_code: 'x[0] * x[0]'}
    up2: {cpp_code: 'x[0] - x[1]'}
    cp: {function: pool/c}
boundary_conditions: [{name: all, selector: code, inside_code: on_boundary}]
solver: {type: AnalyticalSolution}
multiphase_solver: {type: BlendedAlgebraicVOF}
probes:
-   name: h
    type: SurfaceHeight
    probe_points: [[inside, 0.3, 0.2], [facets, 0.5, 0.3], [diagonal, 0.25, 0.25], [edges, 1, 0.5],
                   [wall, 0.7, 0], [corner, 2, 1]]
- {name: s, type: IsoSurface, field: c, value: 0.5}
- {name: closed, type: IsoSurface, field: c, value: 0.5, include_boundary: yes, file_name: .txt}
- {name: none, type: IsoSurface, field: c, value: 2}
- {name: cut, type: PlaneProbe, field: [u, u0], plane_point: [1, 0.5, 0.5], plane_normal: [3, 0, 1]}
- {name: facets, type: PlaneProbe, field: u0, plane_point: [0, 0.5, 0], plane_normal: [0, 1, 0]}
- {name: near, type: PlaneProbe, field: u0, plane_point: [0, 0, 0], plane_normal: [0, 1, 0]}
- {name: far, type: PlaneProbe, field: u0, plane_point: [0, 1, 0], plane_normal: [0, 1, 0]}
- {name: part, type: PlaneProbe, field: u0, plane_point: [0, 0.3, 0], plane_normal: [0, -1, 0],
   xlim: [0.2, 1.1], zlim: [0.25, 0.6]}
"""

# Poiseuille flow, which P2/P1 holds exactly: u = y (1 - y), p = 2 mu (1 - x), mu = 0.3.
CHANNEL = """
tideform: {type: input, version: 1.0}
physical_properties: {rho: 3, nu: 0.1}
mesh: {type: Rectangle, Nx: 4, Ny: 3, endx: 2}
time: {dt: 0.01, tmax: 0.02}
initial_conditions:
    up0: {cpp_code: &u 'x[1] * (1 - x[1])'}
    p: {cpp_code: '0.6 * (1 - x[0])'}
boundary_conditions:
- {name: all, selector: code, inside_code: on_boundary, u: {type: CppCodedValue, cpp_code: [*u, 0]}}
- {name: floor, selector: code, inside_code: 'x[1] == 0', u: {type: ConstantValue, value: [0, 0]}}
solver: {type: IPCS-A, u: {inner_iter_rtol: 1.0e-12}, p: {inner_iter_rtol: 1.0e-12}}
probes: [{name: f, type: Force, regions: [floor], parts: yes, moment_point: [0, 1]}]
"""


@pytest.fixture(scope="module", params=[1, 3])
def square(request, tmp_path_factory):
    return run(tmp_path_factory.mktemp("square"), SQUARE, ranks=request.param)


@pytest.fixture(scope="module", params=[1, 3])
def box(request, tmp_path_factory):
    return run(tmp_path_factory.mktemp("box"), BOX, ranks=request.param)


def lines_of(result, suffix):
    with open(f"{result.prefix}{suffix}") as file:
        return file.read().splitlines()


def pieces(result, suffix):
    """The first record of an IsoSurface's text file, as arrays [point, axis]."""
    lines = lines_of(result, suffix)
    assert lines[3].split()[:3] == ["Time", "0", "nsurf"]
    return [np.loadtxt(lines[4 + 3 * i:7 + 3 * i]).T for i in range(int(lines[3].split()[3]))]


def triangles(result, suffix):
    """Points, twice the vector area of each triangle, and the values at the points."""
    with meshio.xdmf.TimeSeriesReader(f"{result.prefix}{suffix}") as reader:
        x, cells = reader.read_points_cells()
        a, b, c = x[cells[0].data[:, :3]].transpose(1, 0, 2)
        return x, np.cross(b - a, c - a), reader.read_data(0)[1]


def test_reports(square):
    assert lines_of(square, "_reports.csv")[0] == (
        "timestep,t,dt,Co,Cof_max,mass,Ek,Ep,div_conv,min_c,max_c,max_u,iters_u,iters_p,tstime")
    r = {name: column[0] for name, column in square.reports.items()}
    x, y = np.polynomial.Polynomial([0, 1]), 0.25

    def over_x(f):
        return f.integ()(2)

    def energy(y):  # the integral of |u|^2 / 2 over x, and its antiderivative in y
        return over_x(x**4 * y + x**2 * y**2 + y**3 / 3 + 4 * x**2 * y**3 / 3) / 2

    assert r["mass"] == pytest.approx(2 * (1000 * 1.25 + 0.75), rel=1e-13)
    assert r["Ep"] == pytest.approx(10 * 999 * (y * y - 1), rel=1e-13)
    assert r["Ek"] == pytest.approx(1000 * (energy(y) - energy(-1)) + energy(1) - energy(y), 1e-12)
    assert (r["min_c"], r["max_c"]) == (0, 1)
    assert r["max_u"] == pytest.approx(np.hypot(5, 4), rel=1e-12)
    assert r["div_conv"] < 1e-12
    assert 5.5 < r["Co"] / 0.01 * np.hypot(0.25, 0.25) < np.hypot(5, 4)


def test_courant_numbers_of_a_uniform_flow(tmp_path):
    settings = {"initial_conditions/up0/cpp_code": 3, "initial_conditions/up1/cpp_code": 0}
    r = run(tmp_path, SQUARE, settings).reports
    assert r["Co"][0] == pytest.approx(3 * 0.01 / np.hypot(0.25, 0.25))
    assert r["Cof_max"][0] == pytest.approx(3 * 0.25 * 0.01 / (0.25**2 / 2) / 4)


def test_points(square):
    table = {name: column[0] for name, column in square.probe("points").items()}
    assert table.pop("on_surface") in (0, 1)
    assert table == pytest.approx(
        {"t": 0, "inside": 0.79, "vertex": -1, "corner": 5, '"say ""wet"""': 1000, "known": 1},
        abs=1e-12)


def test_heights_along_edges_and_walls(square, box):
    for result, level in (square, 0.25), (box, 0.5):
        heights = result.probe("h")
        del heights["t"]
        assert_allclose(list(heights.values()), level, rtol=0, atol=1e-12)


def test_lines(square):
    table = square.probe("line")
    y = np.linspace(-1, 1, 9)
    assert list(table) == ["t"] + [f"u0(0.5;{value:g})" for value in y]
    assert_allclose([column[0] for column in table.values()][1:], 0.25 + y, atol=1e-12)

    old = lines_of(square, "_line.txt")
    assert old[:4] == ["# Ocellaris line probe of the u1 field", "# X = 0 0.5 1 1.5 2",
                       "# Y = 1 1 1 1 1", "# Z = 0 0 0 0 0"]
    assert_allclose(np.loadtxt(old), [0, 0, -1, -2, -3, -4], atol=1e-12)


def test_contours(square):
    (level,) = pieces(square, "_level.out")
    assert_allclose(level, [[x, 0.25, 0] for x in np.linspace(0, 2, 9)])
    (outline,) = pieces(square, "_outline.txt")
    x, y, _ = outline.T
    assert_allclose(outline[0], outline[-1])
    assert np.sum(x[1:] * y[:-1] - x[:-1] * y[1:]) / 2 == pytest.approx(2 * 1.25)
    (curve,) = pieces(square, "_curve.txt")
    assert np.abs(curve[:, 0]**2 + curve[:, 1] - 0.9).max() <= 0.25**2 / 4  # linear interpolation


def test_error_norms(square):
    e = square.probe("e")
    assert e["L1"][0] == pytest.approx(2 * (1 - np.cos(2)), rel=1e-7)
    assert e["L2"][0] == pytest.approx(np.sqrt(2 - np.sin(4) / 2), rel=1e-7)
    x, w = np.polynomial.legendre.leggauss(12)
    exact = ((x + 1)**2 + np.sin(x + 1))[:, None] + x
    assert e["relative_L2"][0] == pytest.approx(e["L2"][0] / np.sqrt(w @ exact**2 @ w), rel=1e-7)
    assert square.probe("ec")["L1"][0] == pytest.approx(2 * 0.05, rel=1e-6)


def test_surfaces(box):
    x, areas, _ = triangles(box, "_s.xdmf")
    assert_allclose(x[:, 2], 0.5)
    assert_allclose(areas.sum(axis=0) / 2, [0, 0, 2], atol=1e-12)
    assert sum(np.linalg.det(corners) for corners in pieces(box, ".txt")) / 6 == pytest.approx(1)
    assert not triangles(box, "_none.xdmf")[1].any()


def test_slices(box):
    expected = {"cut": [1, 0, 1 / 3], "facets": [0, 2, 0], "near": [0, 2, 0], "far": [0, 2, 0],
                "part": [0, -0.9 * 0.35, 0]}
    for name, area in expected.items():
        x, areas, values = triangles(box, f"_slice_{name}.xdmf")
        assert_allclose(areas.sum(axis=0) / 2, area, atol=1e-12, err_msg=name)
        assert_allclose(values["u0"].ravel(), x[:, 1] * x[:, 2], atol=1e-12)
    x, _, values = triangles(box, "_slice_cut.xdmf")
    assert_allclose(values["u"][:, 1], x[:, 0]**2, atol=1e-12)


@pytest.mark.parametrize("case", [SQUARE, BOX], ids=["2D", "3D"])
def test_sharp_surface_is_found_inside_the_cells(tmp_path, case):
    settings = {"multiphase_solver/type": "SharpVOF", "fields/0/ymax": 0.31}
    if case is BOX:
        settings = {"multiphase_solver/type": "SharpVOF", "fields/0/zmax": 0.31}
    result = run(tmp_path, case, settings, ranks=2)
    assert_allclose(list(result.probe("h").values())[1:], 0.31, atol=1e-5)
    if case is BOX:
        assert_allclose(triangles(result, "_s.xdmf")[0][:, 2], 0.31, atol=1e-5)
    else:
        assert_allclose(pieces(result, "_level.out")[0][:, 1], 0.31, atol=1e-5)
        assert result.reports["Ep"][0] == pytest.approx(10 * 999 * (0.31**2 - 1), rel=1e-7)


@pytest.mark.parametrize("ranks", [1, 2])
def test_force_and_moment(tmp_path, ranks):
    table = run(tmp_path, CHANNEL, ranks=ranks).probe("f")
    f = {name: column[-1] for name, column in table.items()}
    assert list(f)[:7] == "t Fx Fy Fz Mx My Mz".split()
    # The shear is mu, one below the centre; the pressure's moment is the integral of -p x.
    expected = {"t": 0.02, "Fx": 0.6, "Fx_viscous": 0.6, "Mz_viscous": 0.6, "Mz_pressure": 0.4,
                "Mz": 1.0}
    assert f == pytest.approx({**dict.fromkeys(f, 0), **expected}, abs=1e-8)


def test_interval_and_file_name(tmp_path):
    probe = ("[{name: a/b, type: PointProbe, write_interval: 2, probe_points: [[p, P, 0, 0]]}, "
             "{type: PointProbe, file_name: own/p.tsv, probe_points: [[p, P, 0, 0]]}]")
    result = run(tmp_path, CHANNEL, {"probes": probe, "time/tmax": 0.05})
    assert_allclose(result.probe("a_b")["t"], [0, 0.02, 0.04, 0.05])
    assert_allclose(read_table(tmp_path / "own/p.tsv")["P"], 0.6)


@pytest.mark.parametrize("probe, message", [
    ("{type: PointProbe, probe_points: [[u0, P, 2.001, 0]]}", "P at (2.001, 0) is outside"),
    ("{type: PointProbe, probe_points: [[u, P, 1, 0]]}", "'u' is a vector"),
    ("{type: PointProbe, probe_points: [[u2, P, 1, 0]]}", "no field 'u2'"),
    ("{type: PointProbe, probe_points: [[u0, P, 1, 0, 0]]}", "[field, name, x, y]"),
    ("{type: PointProbe, probe_points: [[u0, P, 1, 0], [u1, P, 1, 0]]}", "two columns named 'P'"),
    ("{type: SurfaceHeight, probe_points: [[H, 1]], file_name: .}", "it is a folder"),
    ("{type: SurfaceHeight, probe_points: [[H, -0.001]]}", "H at (-0.001) is outside the mesh"),
    ("{type: LineProbe, field: c, startpos: [0, 0], endpos: [3, 0], Npoints: 4}", "at (3, 0)"),
    ("{type: PlaneProbe, field: c, plane_point: [0, 0], plane_normal: [1, 0]}", "slices a 3D mesh"),
    ("{type: ErrorNorm, field: c, cpp_code: 0}, {type: ErrorNorm, field: u0, cpp_code: 0}",
     "would write to out_unnamed.tsv"),
])
def test_bad_probe_touches_no_file(tmp_path, probe, message):
    case = SQUARE[:SQUARE.index("probes:")] + f"probes: [{probe}]\n"
    result = run(tmp_path, case, status=2)
    assert "case.inp:14: error:" in result.stderr and message in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["case.inp"]
