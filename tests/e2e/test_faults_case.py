"""What a case asks for in vain, where its parts disagree, when it ends, and --check."""
import re

import pytest

from harness import run

CHANNEL = """physical_properties: {nu: 1}
mesh: {type: Rectangle, Nx: 3, Ny: 3}
time: {dt: 0.05, tmax: 20}
boundary_conditions:
- {name: walls, selector: code, inside_code: on_boundary, u: {type: ConstantValue, value: [0, 0]}}
- {name: out, selector: code, inside_code: 'near(x[0], 1)', u: {type: OpenOutletBoundary}}
- {name: in, selector: code, inside_code: 'near(x[0], 0)', u: {type: OpenOutletBoundary}}
solver: {steady_velocity_stopping_criterion: 1e-6}
probes: [{name: u, type: PointProbe, probe_points: [[u0, u, 0.5, 0.5]]}]
"""
FLUME = """physical_properties: {g: [0, -9.81], rho0: 1000, nu0: 1e-6, rho1: 1, nu1: 1e-5}
mesh: {type: Rectangle, Nx: 8, Ny: 8, endx: 2}
time: {dt: 0.01, tmax: 0.01}
fields:
- {name: w, type: RaschiiWaves, depth: 0.6, still_water_position: 0.6, wave_height: 0.02,
   wave_length: 1}
initial_conditions: {cp: {function: w/c}}
boundary_conditions:
- {name: walls, selector: code, inside_code: on_boundary, u: {type: FreeSlip}}
- {name: ends, selector: code, inside_code: 'near(x[0], 0) or near(x[0], 2)',
   u: {type: FieldFunction, function: w/u}, c: {type: FieldFunction, function: w/c}}
multiphase_solver: {type: SharpVOF}
"""
PERIODIC = {"mesh/periodic": "x", "boundary_conditions":
            "{name: w, selector: code, inside_code: on_boundary, u: {type: FreeSlip}}"}
ZONE = "{name: z, type: ScalarForcing, zone: w/c, target: w/c, penalty: 1}"


@pytest.mark.parametrize("settings", [{}, PERIODIC, {"mesh/move": "['0', '0.1 * sin(pi * x[0] / 2) "
                                                                  "* (x[1] - 1)']"}])
def test_a_tank_that_fits_its_waves_gets_no_warning(tmp_path, settings):
    assert run(tmp_path, FLUME, settings, arguments=["--check"]).stderr == ""


@pytest.mark.parametrize("settings, message", [
    ({"fields/0/depth": 0.2}, "the depth of 'w' is 0.2, but the tank's floor is 0.6 below"),
    ({"fields/0/depth": 0.9}, "the depth of 'w' is 0.9"),
    ({"fields/0/depth": 0.2, "fields/0/wave_length": "", "fields/0/wave_period": 1},
     "depth of 'w'"),
    ({"mesh/move": "['0', '0.1 * x[0] * (1 - x[1])']"}, "depth 0.6, but reaches 0.4 below"),
    ({"fields/0/depth_above": 0.2}, "depth_above = 0.2, but reaches 0.4 above"),
    ({"initial_conditions/cp": "{cpp_code: 'x[1] < 0.5'}"}, "below that of its wave"),
    ({**PERIODIC, "fields/0/wave_length": 1.3}, "do not repeat over the mesh's period of 2"),
    ({"physical_properties/g": "[1, -9.81]"}, "feel only the last component of g"),
    ({"fields/1": "{name: b, type: WaterBlock, xmin: 3, xmax: 4, ymax: 1}"},
     "the WaterBlock 'b' lies outside the mesh"),
    ({"fields/1": "{name: s, type: SharpField, y: -1, value_below: 1, value_above: 0}"},
     "the SharpField 's' lies outside the mesh"),
    ({**PERIODIC, "initial_conditions/cp": "{cpp_code: 'x[1] < -1'}"}, "there is no fluid 0"),
    ({"forcing_zones": ZONE, "multiphase_solver/force_static": "yes"}, "zone 'z' has no effect"),
    ({"fields/1": "{name: s, type: ScalarField, cpp_code: 't - 1'}",
      "forcing_zones": ZONE.replace("w/c", "s/phi", 1)}, "zone 'z' seems to have no effect"),
    ({"solver/type": "AnalyticalSolution", "momentum_sources": "{cpp_code: [1, 0]}"},
     "momentum_sources has no effect"),
    ({"solver/p/petsc_ksp_typ": "cg"}, "solver/p/petsc_ksp_typ has no effect"),
])
def test_what_does_not_fit_is_named_at_set_up(tmp_path, settings, message):
    result = run(tmp_path, FLUME, settings, arguments=["--check"], status=None)
    assert result.status == (2 if "give a net inflow" in result.stderr else 0), result.stderr
    assert re.search(f"warning: .*{re.escape(message)}", result.stderr), result.stderr


@pytest.mark.parametrize("ranks", [1, 2])
def test_only_the_options_that_petsc_drops_are_named(tmp_path, ranks):
    settings = {"time/tmax": 0.1, "solver/p": "{petsc_kps_type: cg, petsc_ksp_view: DISABLED}",
                "solver/u": "{petsc_pc_type: asm, petsc_sub_pc_type: ilu, petsc_sub_pc_typo: lu}"}
    stderr = run(tmp_path, CHANNEL, settings, ranks, ["-log_veiw", "-p_ksp_atol", "-0"]).stderr
    assert re.findall(r"option (-\w+)", stderr) == ["-u_sub_pc_typo", "-p_kps_type", "-log_veiw"]


@pytest.mark.parametrize("tmax, short", [(0.149, True), (0.15, False)])
def test_a_run_that_stops_short_says_so(tmp_path, tmax, short):
    result = run(tmp_path, CHANNEL, {"time/tmax": tmax, "solver": "{}"})
    assert ("ends at t = 0.1, short of tmax = 0.149" in result.stderr) == short
    assert short or result.stderr == ""


@pytest.mark.parametrize("settings, ranks", [
    ({"boundary_conditions/2/u": "{type: CodedValue, code: ['4*x[1]*(1 - x[1])*(t > 1)', 0]}"}, 3),
    ({"boundary_conditions/2/p": "{type: CppCodedValue, cpp_code: '8 - 8 * exp(-pow(t, 8))'}"}, 1),
    ({"momentum_sources": "{cpp_code: ['t > 1 ? 8 : 0', 0]}",
      "boundary_conditions/2/p": "{type: ConstantValue, value: 0}"}, 1),
], ids=["inflow", "pressure", "source"])
def test_the_steady_criterion_waits_for_what_drives_the_flow(tmp_path, settings, ranks):
    result = run(tmp_path, CHANNEL, settings, ranks)
    assert "The flow is steady" in result.stdout and 1 < result.reports["t"][-1] < 10
    assert result.probe("u")["u"][-1] == pytest.approx(1, abs=1e-4)


def test_an_inflow_that_dies_away_ends_in_a_steady_state(tmp_path):
    result = run(tmp_path, CHANNEL, {"boundary_conditions/2/u": "{type: CodedValue, "
                                                                "code: ['exp(-5 * t)', 0]}"})
    assert "The flow is steady" in result.stdout and result.reports["t"][-1] < 5


def test_a_steady_flow_that_carries_a_surface_goes_on(tmp_path):
    result = run(tmp_path, CHANNEL, {
        "physical_properties": "{rho0: 1, nu0: 1, rho1: 1, nu1: 1}", "time/tmax": 0.2,
        "multiphase_solver/type": "BlendedAlgebraicVOF", "boundary_conditions/0/u/value": "[1, 0]",
        "initial_conditions": "{up0: {cpp_code: 1}, cp: {cpp_code: 'x[0] < 0.3'}}",
        "boundary_conditions/2/u": "{type: ConstantValue, value: [1, 0]}"})
    assert result.reports["t"][-1] == pytest.approx(0.2)


@pytest.mark.parametrize("key, value, message", [
    ("type", "Coupled", "solver/type Coupled runs as IPCS-A"),
    ("type", "ipcs-d", "solver/type IPCS-D runs as IPCS-A"),
    ("hydrostatic_pressure_calculation_every_timestep", "yes", "p is the whole pressure")])
def test_ocellaris_other_ways_to_the_same_equations_run(tmp_path, key, value, message):
    plain = run(tmp_path, FLUME)
    result = run(tmp_path, FLUME, {f"solver/{key}": value}, prefix="other")
    assert result.stderr.count(message) == 1
    assert list(result.reports["Ek"]) == list(plain.reports["Ek"])


# Each line with a comment is refused once, and nothing else is.
MANY = """user_code:
    constants:
        a: py$ 1 / 0  # refused
        b: py$ 2 * a
    code: import os  # refused
physical_properties: {nu: -1}  # refused
mesh: {type: Rectangle, Nx: 2, Ny: 2}
time:
    dt: 0.1
    t_max: 1  # refused
solver:
    type: SIMPLE  # refused
    force_steady: yes  # refused
    p: {petsc_pc_type: unheard}  # refused
hooks: {pre_timestep: [{code: print(t)}]}  # refused
fields:
- {name: f, type: ScalarField, cpp_code: 'b * x[0]'}
- {name: g, type: WaterBlock, xmin: 1}  # refused
- {name: h, type: MaxField, field0: f, field1: g}
initial_conditions:
    up0: {function: g/c}
    up1: {}  # refused
boundary_conditions:
- {name: a, selector: code, inside_code: on_boundary, u: {type: Slippery}}  # refused
- {name: b, selector: code, inside_code: 'x[0] > 2', u: {type: FreeSlip}}  # refused
- {name: c, selector: code, inside_code: 'x[0] == 0',
   u: {type: CodedValue, code: [1, 'sqrt(x[1] - 2)']}}  # refused
probes:
- {name: p, type: PointProbe, probe_points: [[p, P, 2, 2]]}  # refused
- {name: q, type: PointProbe, probe_points: [[q, Q, 0, 0]]}  # refused
- {name: r, type: Force, regions: [a, b]}
"""
AFTER_THE_FILE = FLUME.replace("{function: w/c}}\n", "{function: v/c}}  # refused\n", 1) + """\
forcing_zones:
- {type: MomentumForcing, zone: none/phi, target: w/u, penalty: 1}  # refused
- {type: MomentumForcing, zone: w/c, target: w/c, penalty: 1}  # refused
solver: {pressure_reference: [5, 5]}  # refused
probes:
- type: SurfaceHeight
  probe_points:
  - [H1, 5]  # refused
  - [H2, 6]  # refused
"""
NO_MESH = """meshh: {type: Box}  # refused
time: {dt: 0, tmax: 1}  # refused
physical_properties: {nu: 1}
"""


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("case", [MANY, AFTER_THE_FILE, NO_MESH],
                         ids=["all stages", "modules", "no mesh"])
def test_check_tells_every_refusal_and_none_that_follows(tmp_path, case, ranks):
    result = run(tmp_path, case, ranks=ranks, arguments=["--check"], status=2)
    told = sorted(map(int, re.findall(r"case.inp:(\d+): error", result.stderr)))
    assert told == [i for i, line in enumerate(case.split("\n"), 1) if "#" in line], result.stderr
    assert result.stderr.count("error:") == len(told) and "is valid" not in result.stdout
    assert [path.name for path in tmp_path.iterdir()] == ["case.inp"]
