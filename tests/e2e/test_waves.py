"""Small wave tanks. tools/validate has the same at full size."""
import numpy as np
import pytest
from harness import INPUTS, gmsh, run
from numpy.testing import assert_allclose

HEIGHT, LENGTH, PERIOD = 0.11187, 1.20444, 0.8430168422
STEPS = 50  # in a period of TANK, about

# Nothing forces the colour, so only the boundaries can keep the level.
TANK = """
tideform: {type: input, version: 1.0}
physical_properties: {g: [0, -9.81], rho0: 1000.0, nu0: 1.0e-6, rho1: 1.0, nu1: 1.5e-5}
mesh: {type: Rectangle, Nx: 14, Ny: 9, endx: 1.6, endy: 0.55, diagonal: right/left}
time: {dt: 0.018, tmax: 5.4}
fields:
- {name: waves, depth: 0.3, ramp_time: 0.9, %s}
- {name: out, %s}
- {name: beach, type: ScalarField, cpp_code: 'pow(std::max(x[0] - 0.6, 0.0), 2)'}
forcing_zones:
- {type: MomentumForcing, zone: beach/phi, target: out/u, penalty: 20, scale_with_density: yes}
initial_conditions: {cp: {function: waves/c}}
boundary_conditions:
- {name: walls, selector: code, inside_code: on_boundary, u: {type: FreeSlip}}
- {name: inlet, selector: code, inside_code: 'x[0] < 1e-6',
   u: {type: FieldFunction, function: waves/u}, c: {type: FieldFunction, function: waves/c}}
- {name: outlet, selector: code, inside_code: 'x[0] > 1.6 - 1e-6',
   u: {type: FieldFunction, function: out/u}, c: {type: FieldFunction, function: out/c}}
solver: {type: IPCS-A}
multiphase_solver: {type: SharpVOF}
slope_limiter: {u: {method: Componentwise}}
"""
FENTON = "type: RaschiiWaves, wave_height: 0.06, wave_period: 0.9"
AIRY = "type: AiryWaves, amplitudes: [0.03], periods: [0.9]"
OUTFLOW = "type: WaveOutflow, inflow_region: inlet, outflow_region: outlet"
WALL = "type: AiryWaves, depth: 0.3"


@pytest.mark.parametrize("waves, end", [(FENTON, WALL), (AIRY, OUTFLOW)], ids=["wall", "outflow"])
def test_a_tank_neither_fills_nor_drains(tmp_path, waves, end):
    """Fenton's wave alone would raise the level by 3% of its height in each period."""
    mass = run(tmp_path, TANK % (waves, end)).reports["mass"]
    level = ((mass[1:] - mass[0]) / (999 * 1.6 * 0.06)).reshape(-1, STEPS).mean(axis=1)
    assert abs(level[2:]).max() < 0.01 and abs(level[-1]) < 0.002


def test_a_resumed_tank_keeps_its_budget(tmp_path):
    case = TANK % (FENTON, OUTFLOW)
    settings = {"fields/0/ramp_time": 0.1, "time/tmax": 0.36, "solver/u/inner_iter_rtol": 1e-11,
                "solver/p/inner_iter_rtol": 1e-12}
    whole = run(tmp_path / "whole", case, settings).reports
    run(tmp_path, case, settings | {"time/tmax": 0.18}, ranks=2)
    resumed = run(tmp_path, case, settings, ranks=3, arguments=["--restart"]).reports
    assert_allclose(resumed["mass"], whole["mass"], rtol=1e-8)


def test_the_flume_makes_its_wave(tmp_path):
    settings = {"user_code/constants/N": 14, "user_code/constants/L": 3.5,
                "time/dt": PERIOD / 70, "time/tmax": 6 * PERIOD, "fields/0/ramp_time": PERIOD,
                "output/xdmf_write_period": 0}
    probe = run(tmp_path, INPUTS / "flume.inp", settings).probe("height")
    assert np.ptp(probe["H1"][-70:]) == pytest.approx(HEIGHT, rel=0.1)


def test_a_zone_absorbs_a_group_of_waves(tmp_path):
    settings = {"user_code/constants/N": 10, "time/tmax": 11, "output/xdmf_write_period": 0}
    probe = run(tmp_path, INPUTS / "wave_packet.inp", settings).probe("height")
    eta = probe["H"] - 0.6
    assert np.ptp(eta[probe["t"] > 7.5]) < 0.05 * np.ptp(eta)


def test_the_cylinder_runs_in_the_papers_idiom(tmp_path):
    """The keys and the kinds of code are those of the paper's listings."""
    mesh = gmsh(INPUTS / "cylinder.geo", tmp_path / "coarse.msh", 3, h=0.14)
    case = f"""
ocellaris: {{type: input, version: 1.0, bases: ['{INPUTS / "cylinder_paper.inp"}']}}
mesh: {{type: meshio, mesh_file: '{mesh}', meshio_type: gmsh}}
time: {{tmax: py$ period / 100}}
output: {{xdmf_write_period: 0, save_restart_file_at_end: no}}
solver:
    num_inner_iter: py$ 3 if it < 2 else (2 if it < 10 else 1)
    allowable_error_inner: 1.0e-4
    u: {{inner_iter_control: [3, 5], inner_iter_rtol: [1.0e-2, 1.0e-4, 1.0e-6]}}
"""
    shape = ("'[&]() { double from = L - C - outlet; if (x[0] < from) { return 0.0; } "
             "else if (x[0] > L - C) { return 1.0; } "
             "else { return pow((x[0] - from) / outlet, 2); } }()'")
    plain = run(tmp_path / "plain", case)
    block = run(tmp_path / "block", case, {"fields/2/cpp_code": shape}, ranks=2)
    assert_allclose(block.reports["Ek"], plain.reports["Ek"], rtol=1e-6)
    # Linear theory has rho g H^2 / 16 for each area of the surface; the air's jet adds a tenth.
    assert plain.reports["Ek"][-1] == pytest.approx(9810 * HEIGHT**2 / 16 * 4 * 0.5, rel=0.15)
    assert_allclose(block.probe("force")["Fx"], plain.probe("force")["Fx"], atol=1e-3)
