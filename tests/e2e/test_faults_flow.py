"""Forces and inner iterations at their defaults, and meshes that are awkward for the pressure."""
import numpy as np
import pytest
from harness import gmsh, run
from numpy.testing import assert_allclose
from test_surface import COLOUR, TANK, TIGHT, scheme

PULSE = """physical_properties: {rho: 1, nu: 0.01}
mesh: {type: Rectangle, Nx: 4, Ny: 32, endx: 2, move: ['0', '-0.9 * sin(2 * pi * x[1]) / (2 * pi)']}
time: {dt: 0.02, tmax: 0.8}
boundary_conditions:
- {name: walls, selector: code, inside_code: on_boundary, u: {type: ConstantValue, value: [0, 0]}}
- {name: in, selector: code, inside_code: 'near(x[0], 0)',
   u: {type: CppCodedValue, cpp_code: ['4 * x[1] * (1 - x[1]) * pow(sin(pi * t), 2)', 0]}}
- {name: out, selector: code, inside_code: 'near(x[0], 2)', u: {type: OpenOutletBoundary}}
probes: [{name: f, type: Force, regions: [walls]}]
"""
TWO_TANKS = """SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 1};
Rectangle(2) = {2, 0, 0, 1, 1};
Physical Surface("fluid") = {1, 2};
Mesh.MeshSizeMax = 0.2;
"""
WALLS = "{name: walls, selector: code, inside_code: on_boundary, u: {type: FreeSlip}}"


def force_error(result, converged):
    exact = converged.probe("f")["Fx"]
    return abs(result.probe("f")["Fx"] - exact)[10:].max() / abs(exact).max()


def test_the_force_on_a_fine_wall_needs_no_more_iterations(tmp_path):
    two, many = (run(tmp_path / str(n), PULSE, {"solver/num_inner_iter": n}) for n in (2, 12))
    assert force_error(two, many) < 0.01 and "inner iteration" not in two.stderr


def test_inner_iterations_see_that_they_are_too_few(tmp_path):
    honey = {"physical_properties/nu": 100, "mesh/Ny": 4, "time/tmax": 0.5}
    two, many = (run(tmp_path / str(n), PULSE, {**honey, "solver/num_inner_iter": n}, ranks=2)
                 for n in (2, 60))
    chosen = run(tmp_path / "chosen", PULSE, honey)
    assert two.stderr.count("raise num_inner_iter") == 1 and "inner iteration" not in chosen.stderr
    assert force_error(chosen, many) < min(0.02, force_error(two, many) / 4)


def test_still_water_in_slivers(tmp_path):
    squeeze = "0.9999 * sin(2 * pi * x[1]) / (2 * pi)"
    move = ["0", f"{squeeze} - (abs(x[1] - 0.5) < 0.13 ? 0.999 * (x[1] - 0.5 + {squeeze}) : 0)"]
    settings = {"mesh/diagonal": "crossed", "mesh/move": move, COLOUR: "x[1] < 0.50003",
                "time": "{dt: 0.002, tmax: 0.1}"}
    assert run(tmp_path, TANK, settings).reports["max_u"].max() < 1e-5


@pytest.fixture(scope="module")
def tanks(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tanks")
    (folder / "tanks.geo").write_text(TWO_TANKS)
    mesh = gmsh(folder / "tanks.geo", folder / "tanks.msh", 2)
    return {"mesh": f"{{type: meshio, mesh_file: {mesh}}}"}


@pytest.mark.parametrize("name, ranks, solver", [
    ("SharpVOF", 1, {}), ("SharpVOF", 3, {}), ("SharpVOF", 1, {"solver/p/petsc_pc_type": "lu"}),
    ("HRIC", 2, {}), ("HRIC", 1, {"solver/p/petsc_pc_type": "lu"})])
def test_two_closed_tanks_know_nothing_of_each_other(tmp_path, tanks, name, ranks, solver):
    """The second is full, so its mean pressure is that at half its height."""
    settings = {**tanks, **scheme(name), **TIGHT, **solver, "solver/pressure_reference": "[0.9, 1]",
                COLOUR: "x[0] > 1.5 || (x[0] < 0.37 && x[1] < 0.61)", "time/tmax": 0.15,
                "probes": "[{name: at, type: PointProbe, probe_points: [[p, roof, 0.9, 1],"
                          " [p, bed, 2.4, 0], [u0, u, 2.3, 0.4], [u0, front, 0.35, 0.05]]}]"}
    result = run(tmp_path, TANK, settings, ranks)
    at = result.probe("at")
    assert "2 separate parts" in result.stdout and at["front"][-1] > 0.3
    assert_allclose(at["bed"], 9810 / 2, rtol=1e-8)
    assert abs(at["roof"]).max() < 1e-6 and abs(at["u"]).max() < 1e-8


@pytest.mark.parametrize("name", ["SharpVOF", "HRIC"])
def test_a_closed_tank_beside_an_open_one(tmp_path, tanks, name):
    top = ("{name: top, selector: code, inside_code: 'near(x[1], 1) and x[0] < 1.5',"
           " u: {type: OpenOutletBoundary}}")
    settings = {**tanks, **scheme(name), COLOUR: "x[0] > 1.5", "time/tmax": 0.05,
                "boundary_conditions": f"[{WALLS}, {top}]",
                "probes": "[{name: at, type: PointProbe, probe_points: [[p, open, 0.5, 0],"
                          " [p, closed, 2.5, 0]]}]"}
    at = run(tmp_path, TANK, settings, ranks=2).probe("at")
    assert_allclose(np.array([at["open"], at["closed"]])[:, -1], [9.81, 4905], rtol=1e-4)


def test_flow_from_one_closed_tank_into_the_other_is_refused(tmp_path, tanks):
    ends = ("{name: ends, selector: code, inside_code: 'near(x[0], 0) or near(x[0], 3)',"
            " u: {type: ConstantValue, value: [1, 0]}}")
    settings = {**tanks, "boundary_conditions": f"[{WALLS}, {ends}]"}
    result = run(tmp_path, TANK, settings, 2, status=2)
    assert "a separate part of the mesh is closed" in result.stderr
