"""Known fields, boundary conditions and forcing zones, against values that are known exactly."""
import numpy as np
import pytest
from harness import run
from numpy.testing import assert_allclose

HEADER = "tideform: {type: input, version: 1.0}\noutput: {save_restart_file_at_end: no}\n"
TWO_FLUIDS = """physical_properties: {rho0: 1000, nu0: 1.0e-6, rho1: 1, nu1: 1.0e-6}
multiphase_solver: {type: BlendedAlgebraicVOF}
"""
AT_REST = HEADER + TWO_FLUIDS + "solver: {type: AnalyticalSolution}\ntime: {dt: 0.1, tmax: 0}\n"
SQUARE = "mesh: {type: Rectangle, Nx: 7, Ny: 5}\n"
CUBE = "mesh: {type: Box, Nx: 3, Ny: 4, Nz: 3}\n"
BLOCKS = """
- {name: a, type: WaterBlock, xmin: 0.1, xmax: 0.5, ymin: 0.15, ymax: 0.7, zmin: -1, zmax: 0.45}
- {name: b, type: WaterBlock, xmin: 0.5, xmax: 0.9, ymin: 0.15, ymax: 0.7, zmin: -1, zmax: 0.45}
- {name: low, type: SharpField, variable_name: c, y: 0.33, value_below: 1, value_above: 0}
- {name: ramp, type: ScalarField, cpp_code: '0.25'}
"""


def water(result):
    """Its volume, in a domain of volume 1."""
    return (result.reports["mass"] - 1) / 999


@pytest.mark.parametrize("mesh, height", [(SQUARE, 1), (CUBE, 0.45)])
@pytest.mark.parametrize("field, area, tolerance", [
    ("MaxField, field0: a, field1: a", 0.4 * 0.55, 2e-3),
    ("MaxField, field0: a, field1: b", 0.8 * 0.55, 2e-3),
    ("MinField, field0: a, field1: low", 0.4 * 0.18, 2e-3),
    ("BlendedField, field0: a, field1: b, blending_function: ramp/phi", 0.4 * 0.55, 1e-13),
])
def test_combined_colours_have_their_volume(tmp_path, mesh, height, field, area, tolerance):
    case = (AT_REST + mesh + "initial_conditions: {cp: {function: f/c}}\nfields:" + BLOCKS
            + f"- {{name: f, type: {field}}}\n")
    assert water(run(tmp_path, case))[0] == pytest.approx(area * height, rel=tolerance)


@pytest.mark.parametrize("mesh, code, volume, tolerance", [
    (SQUARE, "x[1] < 0.2 + 0.5 * x[0]", 0.45, 1e-11),
    (CUBE, "x[0] + x[1] + x[2] < 0.9", 0.9**3 / 6, 1e-11),
    (SQUARE, "pow(x[0] - 0.5, 2) + pow(x[1] - 0.47, 2) < 0.09", np.pi * 0.09, 1e-3),
    (CUBE, "pow(x[0] - 0.5, 2) + pow(x[1] - 0.47, 2) + pow(x[2] - 0.5, 2) < 0.16",
     4 / 3 * np.pi * 0.064, 1e-2),
])
def test_a_coded_colour_is_integrated(tmp_path, mesh, code, volume, tolerance):
    case = AT_REST + mesh + f"initial_conditions: {{cp: {{cpp_code: '{code} ? 1.0 : 0.0'}}}}\n"
    assert water(run(tmp_path, case))[0] == pytest.approx(volume, rel=tolerance)


def test_the_free_surface_zone_follows_the_surface(tmp_path):
    """The surface starts at x = 0.5 and x = 0, which is also x = 1, and moves on by 0.1."""
    xs = np.array([0.53, 0.65, 0.75, 0.85, 0.97])
    points = [[f"{name}/phi", f"{name}{i}", float(x), 0.1] for name in ("moving", "still")
              for i, x in enumerate(xs)]
    case = AT_REST + f"""
mesh: {{type: Rectangle, Nx: 50, Ny: 10, endy: 0.2, periodic: [x]}}
fields:
- {{name: moving, type: FreeSurfaceZone, radius: 0.1}}
- {{name: still, type: FreeSurfaceZone, radius: 0.1, stationary: yes}}
initial_conditions: {{cp: {{cpp_code: 'x[0] < 0.5'}}, up0: {{cpp_code: '1'}}}}
probes: [{{name: z, type: PointProbe, probe_points: {points}}}]
"""
    one, three = (run(tmp_path / str(ranks), case, {"time/tmax": 0.2}, ranks).probe("z")
                  for ranks in (1, 3))
    for name, shift in (("moving", 0.1), ("still", 0)):
        s = np.clip(2 - abs((xs - shift + 0.25) % 0.5 - 0.25) / 0.1, 0, 1)
        assert_allclose([one[f"{name}{i}"][-1] for i in range(5)], s * s * (3 - 2 * s), atol=0.05)
    assert_allclose(list(three.values()), list(one.values()), atol=1e-9)


ZONED = HEADER + """
physical_properties: {rho: 4, nu: 1.0e-3}
mesh: {type: Rectangle, Nx: 3, Ny: 3, periodic: [x, y]}
time: {dt: 0.01, tmax: 0.5}
solver: {type: IPCS-A}
fields:
- {name: all, type: ScalarField, cpp_code: '0.5'}
- {name: east, type: VectorField, cpp_code: ['t', '0']}
- {name: north, type: VectorField, cpp_code: ['0', '1']}
forcing_zones:
- {type: MomentumForcing, zone: all/phi, target: east/u, penalty: 8}
- {type: MomentumForcing, zone: all/phi, target: north/u, penalty: 4, scale_with_density: yes}
probes: [{name: u, type: PointProbe, probe_points: [[u0, u, 0.3, 0.4], [u1, v, 0.3, 0.4]]}]
"""


@pytest.mark.parametrize("ranks", [1, 2])
def test_overlapping_zones_add_their_rates(tmp_path, ranks):
    """du/dt = 1 ((t, 0) - u) + 2 ((0, 1) - u)"""
    probe = run(tmp_path, ZONED, ranks=ranks).probe("u")
    t = probe["t"]
    assert_allclose(probe["u"], t / 3 - (1 - np.exp(-3 * t)) / 9, atol=1e-4)
    assert_allclose(probe["v"], 2 / 3 * (1 - np.exp(-3 * t)), atol=6e-4)


def test_a_colour_zone_follows_a_coded_surface(tmp_path):
    case = AT_REST + CUBE + """
fields:
- {name: all, type: ScalarField, cpp_code: '1'}
- {name: tide, type: ScalarField, cpp_code: 'x[2] < 0.2 + t + 0.1 * x[0] ? 1.0 : 0.0'}
forcing_zones: [{type: ScalarForcing, zone: all/phi, target: tide/phi, penalty: 10}]
"""
    expected = [0]
    for step in range(1, 5):  # backward Euler goes half the way in each
        expected.append((expected[-1] + 0.25 + 0.1 * step) / 2)
    assert_allclose(water(run(tmp_path, case, {"time/tmax": 0.4})), expected, atol=1e-5)
    result = run(tmp_path, case, {"fields/1/cpp_code": "2 * x[2]"}, status=2)
    assert "must lie between 0 and 1" in result.stderr


COUETTE = HEADER + """
physical_properties: {rho: 1, nu: 1}
mesh: {type: Rectangle, Nx: 2, Ny: 3, periodic: [x]}
time: {dt: 1, tmax: 30}
solver: {type: IPCS-A, u: {inner_iter_rtol: 1.0e-12}}
fields:
- {name: one, type: ScalarField, cpp_code: '1'}
- {name: nil, type: ScalarField, cpp_code: '0'}
- {name: early, type: ScalarField, cpp_code: 't < 5'}
- {name: late, type: ScalarField, cpp_code: 't > 5 ? 0.5 : 0'}
boundary_conditions:
- {name: lid, selector: code, inside_code: on_boundary,
   u: {type: FieldFunction, function: [one/phi, nil/phi]}}
- {name: bed, selector: code, inside_code: 'x[1] < 1e-6', u1: {type: ConstantValue, value: 0},
   u0: %s}
probes: [{name: u, type: PointProbe, probe_points: [[u0, bed, 0.3, 0]]}]
"""


@pytest.mark.parametrize("condition, speed", [
    ("{type: CodedValue, code: 'value[0] = 0.25'}", 0.25),
    ("{type: ConstantGradient, value: -0.3}", 0.7),
    ("{type: CppCodedGradient, cpp_code: '-0.1 * std::min(t, 4.0)'}", 0.6),
    ("{type: ConstantRobin, blend: 0.5, dval: 0.4, nval: 0.3}", 0.7),
    ("{type: SlipLength, slip_length: '1.0 / 3', value: '-1'}", -0.5),
    ("{type: SlipLength, slip_length: 0, value: 0.1}", 0.1),
    ("{type: InterfaceSlipLength, slip_length: 2, slip_factor_function: early/phi}", 0),
    ("{type: InterfaceSlipLength, slip_length: 2, slip_factor_function: late/phi}", 0.5),
])
def test_couette_flow_meets_the_condition_on_its_bed(tmp_path, condition, speed):
    probe = run(tmp_path, COUETTE % condition).probe("u")
    assert probe["bed"][-1] == pytest.approx(speed, abs=1e-6)


DUCT = HEADER + """
physical_properties: {rho: 1, nu: 0.1}
mesh: {type: Rectangle, Nx: 4, Ny: 4}
time: {dt: 0.02, tmax: 0.2}
solver: {type: IPCS-A, p: {inner_iter_rtol: 1.0e-13}}
boundary_conditions:
- {name: walls, selector: code, inside_code: on_boundary, u: {type: FreeSlip}}
- {name: in, selector: code, inside_code: 'x[0] < 1e-6',
   u: {type: CppCodedValue, cpp_code: ['%s', '0']}}
- {name: out, selector: code, inside_code: 'x[1] < 1e-6 and x[0] > 0.49',
   u0: {type: ConstantValue, value: 0}, u1: %s}
probes: [{name: u, type: PointProbe, probe_points: [[u1, out, 0.7, 0]]}]
"""


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_valve_lets_out_what_comes_in(tmp_path, ranks):
    case = DUCT % ("(1 + t) * x[1]", "{type: FieldVelocityValve, regions: [in]}")
    result = run(tmp_path, case, ranks=ranks)
    assert result.reports["div_conv"].max() < 1e-10
    assert result.probe("u")["out"][-1] == pytest.approx(-1.2, rel=0.05)


def test_what_interpolation_leaves_of_the_flux_is_taken_out(tmp_path):
    """The jet's edge lies inside a facet, so its interpolant is 12% short."""
    case = DUCT % ("x[1] < 0.33", "{type: ConstantValue, value: -0.66}")
    assert run(tmp_path, case, ranks=2).reports["div_conv"].max() < 1e-10


def test_a_net_inflow_that_comes_late_stops_the_run(tmp_path):
    case = DUCT % ("t > 0.15 ? 2 : 1", "{type: ConstantValue, value: -2}")
    result = run(tmp_path, case, ranks=2, status=3)
    assert "at t = 0.16 its boundary conditions give a net inflow of 1 " in result.stderr
    assert result.reports["t"][-1] == pytest.approx(0.14)


@pytest.mark.parametrize("case, message", [
    (COUETTE % "{type: SlipLength, slip_length: -1}", "must not be negative"),
    (COUETTE % "{type: FieldVelocityValve, regions: [lid]}", "cannot be a valve"),
    (ZONED.replace("'t', '0'", "'t', 'log(x[0] - 0.5)'"), "case.inp:10: error: the value is not"),
], ids=["slip", "valve", "zone"])
def test_bad_data_are_named(tmp_path, case, message):
    assert message in run(tmp_path, case, ranks=2, status=2).stderr
