"""Thin plates, given pressures and openings: each has its effect, or the run says why not."""
import numpy as np
import pytest
from numpy.testing import assert_allclose

from harness import gmsh, run

EXACT = "solver: {num_inner_iter: 20, u: {inner_iter_rtol: 1e-12}, p: {inner_iter_rtol: 1e-12}}\n"
WATER = "physical_properties: {g: [0, -10], rho0: 1000, nu0: 1e-6, rho1: 1, nu1: 1.5e-5}\n"

# Two squares side by side, in 2 x 4 pieces each. The seam between them is a baffle up to y = 0.75.
TANK_GEO = """
SetFactory("OpenCASCADE");
For i In {0:7}
    Rectangle(i + 1) = {i % 2, Floor(i / 2) / 4, 0, 1, 0.25};
EndFor
Coherence;
e = 1e-3;
outer() = Abs(CombinedBoundary{Surface{:};});
baffle() = Curve In BoundingBox{1 - e, -e, -e, 1 + e, 0.75 + e, e};
Physical Curve("tank") = outer();
Physical Curve("baffle") = baffle();
Physical Curve("both") = {outer(), baffle()};
Physical Curve("everything") = Curve{:};
Physical Curve("ends") = {Curve In BoundingBox{-e, -e, -e, e, 2, e},
                          Curve In BoundingBox{2 - e, -e, -e, 2 + e, 2, e}};
Physical Curve("middle") = Curve In BoundingBox{-e, 0.5 - e, -e, 2 + e, 0.5 + e, e};
Physical Surface("fluid") = Surface{:};
Mesh.MeshSizeMin = 0.25;
Mesh.MeshSizeMax = 0.25;
"""
TANK = WATER + EXACT + """mesh: {type: meshio, mesh_file: ../tank.msh}
time: {dt: 0.01, tmax: 0.02}
initial_conditions: {cp: {cpp_code: 'x[1] < (x[0] < 1 ? 0.5 : 0.25)'}}
boundary_conditions:
- {name: w, selector: mesh_facet_region, mesh_facet_regions: [tank, baffle], u: {type: FreeSlip}}
multiphase_solver: {type: BlendedAlgebraicVOF}
probes: [{name: f, type: Force, regions: [baffle], moment_point: [1, 0]}]
"""

# A plate of two triangles, so that all its nodes lie on its rim.
BOX_GEO = """
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1};
Rectangle(10) = {0.3, 0.3, 0.5, 0.4, 0.4};
Transfinite Curve{Abs(Boundary{Surface{10};})} = 2;
Transfinite Surface{10};
Surface{10} In Volume{1};
Physical Surface("plate") = {10};
Physical Volume("fluid") = {1};
Mesh.MeshSizeMin = 0.5;
"""
BOX = EXACT + """physical_properties: {nu: 0.1}
mesh: {type: meshio, mesh_file: box.msh}
time: {dt: 0.05, tmax: 0.1}
boundary_conditions:
- {name: far, selector: code, inside_code: on_boundary, u: {type: ConstantValue, value: [0, 0, 1]}}
- {name: plate, selector: mesh_facet_region, mesh_facet_regions: plate,
   u: {type: ConstantValue, value: [0, 0, 0]}}
probes: [{name: f, type: Force, regions: [plate]}]
"""

# Poiseuille flow, which P2/P1 holds exactly: u = 4 y (1 - y) with mu = 0.1, and p = 5 - 0.8 x.
PIPE = EXACT + """physical_properties: {rho: 2, nu: 0.05}
mesh: {type: Rectangle, Nx: 4, Ny: 4, endx: 2}
time: {dt: 0.05, tmax: 0.2}
fields: [{name: head, type: ScalarField, cpp_code: '5 - 0.8 * x[0]'}]
initial_conditions: {up0: {cpp_code: '4 * x[1] * (1 - x[1])'}}
boundary_conditions:
- {name: walls, selector: code, inside_code: on_boundary, u: {type: ConstantValue, value: [0, 0]}}
- {name: in, selector: code, inside_code: 'near(x[0], 0)', u: {type: OpenOutletBoundary},
   p: {type: ConstantValue, value: 5}}
- {name: out, selector: code, inside_code: 'near(x[0], 2)', p: {type: CodedValue, code: '3.4'},
   u0: {type: ConstantGradient, value: 0}, u1: {type: ConstantValue, value: 0}}
probes:
- {name: at, type: PointProbe, probe_points: [[u0, u, 0.3, 0.5], [p, p, 1, 0.2]]}
- {name: f, type: Force, regions: [in, out]}
"""

COLUMN = WATER + """mesh: {type: Rectangle, Nx: 4, Ny: 4}
time: {dt: 0.005, tmax: 0.1}
initial_conditions: {cp: {cpp_code: 'x[0] < 0.5'}}
boundary_conditions:
- {name: walls, selector: code, inside_code: on_boundary, u: {type: FreeSlip}}
- {name: sky, selector: code, inside_code: 'near(x[1], 1)', u: {type: OpenOutletBoundary}}
multiphase_solver: {type: SharpVOF}
"""


@pytest.fixture(scope="module")
def tank(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tank")
    (folder / "tank.geo").write_text(TANK_GEO)
    gmsh(folder / "tank.geo", folder / "tank.msh", 2)
    return folder


def assert_baffle_holds(result):
    force = result.probe("f")
    assert force["Fx"][-1] == pytest.approx(999 * 10 * (0.5**2 - 0.25**2) / 2, rel=1e-7)
    assert force["Mz"][-1] == pytest.approx(-999 * 10 * (0.5**3 - 0.25**3) / 6, rel=1e-7)
    assert result.reports["max_u"].max() < 1e-7


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_baffle_holds_back_water_also_after_a_restart(tank, ranks):
    folder = tank / f"baffle{ranks}"
    result = run(folder, TANK, ranks=ranks)
    assert result.stderr == ""
    assert_baffle_holds(result)
    resumed = run(folder, "out_endpoint_00000002.h5", {"time/tmax": 0.04}, ranks=ranks % 3 + 1)
    assert len(resumed.probe("f")["t"]) == 5
    assert_baffle_holds(resumed)


def test_a_baffle_may_share_the_group_of_the_walls(tank):
    result = run(tank / "both", TANK, {"boundary_conditions/0/mesh_facet_regions": "both"})
    assert "(both) lies on the boundary, but has 3 facets inside" in result.stderr
    assert_baffle_holds(result)


def test_seams_in_the_group_of_the_walls_stay_open(tank):
    settings = {"probes": "[]", "boundary_conditions/0/mesh_facet_regions": "tank"}
    plain = run(tank / "seams", TANK, settings)
    settings["boundary_conditions/0/mesh_facet_regions"] = "everything"
    result = run(tank / "seams", TANK, settings, prefix="all")
    assert "(everything)" in result.stderr and "taken for seams" in result.stderr
    assert_allclose(result.reports["Ek"], plain.reports["Ek"], rtol=1e-12)


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_force_on_a_group_that_is_no_wall_is_refused(tank, ranks):
    result = run(tank / "loose", TANK, {"boundary_conditions/0/mesh_facet_regions": "tank"},
                 ranks=ranks, status=2)
    assert "group 'baffle' has no effect here: it lies inside the mesh" in result.stderr
    assert "case.inp:9: error: the Force 'f' has no facet to act on" in result.stderr


def test_periodic_sides_are_no_plates(tank):
    result = run(tank / "periodic", TANK, {"mesh/periodic": "x", "probes": "[]",
                 "boundary_conditions/0/mesh_facet_regions": "[tank, ends]"}, arguments=["--check"])
    assert "group 'ends' has no effect here" in result.stderr
    assert "Region 'w': 16 facets" in result.stdout


def test_a_plate_along_a_pipe_has_the_shear_of_both_sides(tank):
    settings = {"mesh": "{type: meshio, mesh_file: ../tank.msh}",
                "initial_conditions/up0/cpp_code": "4 * fmod(x[1], 0.5) * (0.5 - fmod(x[1], 0.5))",
                "boundary_conditions/3": "{name: plate, selector: mesh_facet_region, "
                                         "mesh_facet_regions: middle, "
                                         "u: {type: ConstantValue, value: [0, 0]}}",
                "probes/1/regions": "plate"}
    result = run(tank / "split", PIPE, settings, ranks=2)
    assert_allclose(result.probe("f")["Fx"], 1.6 / 2, rtol=1e-7)


def test_a_plate_with_no_inner_node_is_a_wall(tmp_path):
    (tmp_path / "box.geo").write_text(BOX_GEO)
    gmsh(tmp_path / "box.geo", tmp_path / "box.msh", 3)
    one, three = (run(tmp_path, BOX, ranks=ranks).probe("f")["Fz"][-1] for ranks in (1, 3))
    assert one > 0.1 and three == pytest.approx(one, rel=1e-6)
    resumed = run(tmp_path, "out_endpoint_00000002.h5", arguments=["--check"])
    assert "(plate): 4 boundary facets, area 0.32" in resumed.stdout


@pytest.mark.parametrize("ranks, settings", [(1, {}), (3, {
    "boundary_conditions/1/inside_code": "near(x[0], 0) or near(x[0], 2)",
    "boundary_conditions/1/p": "{type: FieldFunction, function: head/phi}",
    "boundary_conditions/2": "{name: out, selector: code, inside_code: 'near(x[0], 2)'}",
    "probes/1/regions": "in"})], ids=["two regions", "one region"])
def test_given_pressures_drive_poiseuilles_flow(tmp_path, ranks, settings):
    result = run(tmp_path, PIPE, settings, ranks)
    assert result.stderr == ""
    assert_allclose(result.probe("at")["u"], 1, rtol=1e-7)
    assert_allclose(result.probe("at")["p"], 4.2, rtol=1e-7)
    assert_allclose(result.probe("f")["Fx"], -1.6, rtol=1e-7)


def test_a_pressure_that_grows_accelerates_a_plug(tmp_path):
    result = run(tmp_path, PIPE, {
        "boundary_conditions/0/u": "{type: FreeSlip}", "initial_conditions/up0/cpp_code": 0,
        "boundary_conditions/1/p": "{type: CppCodedValue, cpp_code: '3.4 + 8 * t'}",
        "time": "{dt: 0.02, tmax: 1}", "solver/num_inner_iter": 2})
    assert result.probe("at")["u"][-1] == pytest.approx(1, rel=2e-3)  # rho L du/dt = 8 t


def test_a_hydrostatic_opening_keeps_water_still(tmp_path):
    result = run(tmp_path, COLUMN + EXACT, {
        "initial_conditions/cp/cpp_code": "x[1] < 0.5", "time/tmax": 0.02,
        "multiphase_solver/type": "BlendedAlgebraicVOF",
        "boundary_conditions/1/inside_code": "near(x[0], 1)",
        "boundary_conditions/1/c": "{type: CppCodedValue, cpp_code: 'x[1] < 0.5'}",
        "boundary_conditions/1/p": "{type: CppCodedValue, cpp_code: "
                                   "'(x[1] < 0.5 ? 1000 : 1) * 10 * (0.5 - x[1])'}"})
    assert result.stderr == "" and result.reports["max_u"].max() < 1e-7


def test_a_later_pressure_overrides_one_that_changes(tmp_path):
    result = run(tmp_path, PIPE, {
        "boundary_conditions/1/p": "{type: CppCodedValue, cpp_code: t}",
        "boundary_conditions/3": "{name: later, selector: code, inside_code: 'near(x[0], 0)', "
                                 "p: {type: ConstantValue, value: 5}}"})
    assert_allclose(result.probe("at")["p"], 4.2, rtol=1e-7)


@pytest.mark.parametrize("settings, message", [
    ({"0/p": "{type: ConstantValue, value: 1}"}, "pressure of region 'walls' has no effect"),
    ({"1/p": "{type: ConstantGradient, value: 1}"}, "no effect: region 'in' is open"),
    ({"1/p": "{type: Unheard}"}, "this condition is left out: boundary_conditions/1/p/type"),
    ({"1/p": 5}, "this condition is left out"),
    ({"2/inside_code": "near(x[0], 0)"}, "region 'in' has no effect: later regions override"),
    ({"0/u": "{type: ConstantRobin, blend: 0.1}"}, "region 'walls' is open on 8 of its 8 facets"),
])
def test_a_condition_that_does_not_hold_is_named(tmp_path, settings, message):
    settings = {f"boundary_conditions/{key}": value for key, value in settings.items()}
    assert message in run(tmp_path, PIPE, settings, arguments=["--check"]).stderr


def test_a_wrong_value_of_the_pressure_is_refused(tmp_path):
    result = run(tmp_path, PIPE, {"boundary_conditions/1/p/value": "high"}, status=2)
    assert "p/value must be a number" in result.stderr


@pytest.mark.parametrize("scheme, ranks, water", [("SharpVOF", 1, 1),
                                                  ("BlendedAlgebraicVOF", 2, 0)])
def test_an_open_top_lets_air_in(tmp_path, scheme, ranks, water):
    settings = {"multiphase_solver/type": scheme}
    if water == 0:
        settings |= {"physical_properties/rho0": 1, "physical_properties/rho1": 1000,
                     "initial_conditions/cp/cpp_code": "x[0] > 0.5"}
    result = run(tmp_path, COLUMN, settings, ranks)
    mass = result.reports["mass"]
    assert "the lighter fluid flows in" in result.stdout and "has no c" not in result.stderr
    assert np.all(mass <= mass[0] * (1 + 1e-7)) and result.reports["max_u"][-1] > 0.3


@pytest.mark.parametrize("settings", [{"initial_conditions/cp/cpp_code": 1},
                                      {"boundary_conditions/1/inside_code": "near(x[0], 0)"},
                                      {"physical_properties/g": "[0, 0]"}],
                         ids=["under water", "a wet side", "no gravity"])
def test_an_opening_whose_far_side_is_unknown_is_named(tmp_path, settings):
    result = run(tmp_path, COLUMN, settings, arguments=["--check"])
    assert "case.inp:7: warning: region 'sky' is open and has no c" in result.stderr


@pytest.mark.parametrize("slope, ranks, is_open", [(0.1, 1, False), (0.7, 2, True)])
def test_a_bed_that_is_open_says_so(tmp_path, slope, ranks, is_open):
    result = run(tmp_path, COLUMN, {
        "mesh/move": f"['0', '{slope} * x[0] * (1 - x[1])']",
        "boundary_conditions/1": f"{{name: bed, selector: code, inside_code: 'x[1] < {slope} * x[0]"
                                 " + 1e-6', u0: {type: ConstantGradient, value: 0}, "
                                 "u1: {type: ConstantValue, value: 0}}"}, ranks, ["--check"])
    assert ("region 'bed' is open on 4 of its 4 facets" in result.stderr) == is_open
    assert ("open on 4 facets" in result.stdout) == is_open
