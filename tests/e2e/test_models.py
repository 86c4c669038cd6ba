"""Materials, unknowns and derived fields that forms state, and porous media."""
import h5py
import numpy as np
import pytest
from harness import INPUTS, ROOT, run
from numpy.testing import assert_allclose
from test_own_forms import write_forms
from test_surface import BOX, COLOUR, TANK, assert_conserved_and_bounded, jumble, scheme

EXAMPLES = ROOT / "forms" / "examples"
STILL = """
tideform: {type: input, version: 1.0}
forms: mine
mesh: {type: Rectangle, Nx: 6, Ny: 6}
time: {dt: 0.01, tmax: 0.1}
solver: {type: AnalyticalSolution}
output: {save_restart_file_at_end: no}
"""
CHANNEL = """
tideform: {type: input, version: 1.0}
physical_properties: {rho: 1000, nu: 1.0e-6}
mesh: {type: Rectangle, Nx: 10, Ny: 2, endy: 0.2}
time: {dt: 0.05, tmax: 1}
fields: [{name: rock, type: WaterBlock, xmin: 0.3, xmax: 0.7, ymin: -1, ymax: 1, zmin: -1, zmax: 1}]
porous_zones: [{zone: rock/c, porosity: 0.4, d50: 0.01, alpha: 500, beta: 2.0}]
boundary_conditions:
- {name: walls, selector: code, inside_code: on_boundary, u: {type: FreeSlip}}
- {name: out, selector: code, inside_code: 'near(x[0], 1)', u: {type: OpenOutletBoundary}}
- {name: in, selector: code, inside_code: 'x[0] < 1e-9', u: {type: ConstantValue, value: [0.1, 0]}}
probes: [{name: at, type: PointProbe, probe_points: [[p, p, 0.05, 0.07], [u0, u, 0.52, 0.07]]}]
output: {save_restart_file_at_end: no}
"""
A, B = 500 * 0.6**2 / 0.4**3 * 1e-6 / 0.01**2, 2 * 0.6 / 0.4**3 / 0.01  # van Gent's, for CHANNEL
ROCK = {"fields": "[{name: rock, type: WaterBlock, xmin: 0.3, xmax: 0.66, ymin: -1, ymax: 0.7, "
        "zmin: -1, zmax: 2}]", "porous_zones": "[{zone: rock/c, porosity: 0.3, d50: 0.05}]"}


def scalar(degree, diffusivity, bounds=""):
    return (f'include "unknowns.form"\nT = Unknown(FunctionSpace("DG", {degree}){bounds})\n'
            f"form T = transport(T, {diffusivity})\nform heat = fluid_share * T * dx\n")


def region(where, condition):
    return f"{{name: '{where}', selector: code, inside_code: '{where}', T: {condition}}}"


def error_of(field, code):
    return {"probes": f"[{{name: error, type: ErrorNorm, field: {field}, cpp_code: '{code}'}}]"}


def frames(result, name):
    with h5py.File(f"{result.prefix}.h5") as file:
        return np.array([file[step][name][:] for step in sorted(file) if step.startswith("step")])


# ---- Unknowns

def test_the_dye_example_converges_and_stays_within_bounds(tmp_path):
    coarse, fine = (run(tmp_path / str(n), EXAMPLES / "dye/puff.inp",
                        {"user_code/constants/N": n, "time/tmax": 0.5}) for n in (8, 16))
    errors = [result.probe("error")["relative_L2"][-1] for result in (coarse, fine)]
    assert errors[1] < min(0.01, errors[0] / 4) and frames(coarse, "dye").min() >= 0
    amount = fine.reports["amount"]
    assert_allclose(amount, amount[0] * np.exp(-0.5 * fine.reports["t"]), rtol=1e-4)


def test_the_lock_exchange_example_runs_at_benjamin_s_speed(tmp_path):
    one, three = (run(tmp_path / str(ranks), EXAMPLES / "lock_exchange/lock.inp",
                      {"user_code/constants/N": 6}, ranks) for ranks in (1, 3))
    floor = one.probe("floor")
    arrival = [floor["t"][np.argmax(floor[name] > 0.5)] for name in ("near", "far")]
    assert 0.44 < 1 / (arrival[1] - arrival[0]) < 0.51
    assert_allclose(three.reports["total_salt"], 4, rtol=1e-8)
    assert_allclose(three.reports["Ek"], one.reports["Ek"], rtol=1e-3, atol=1e-9)
    salt, energy = frames(three, "salt"), one.reports["Ek"] + one.reports["Ep"]
    assert salt.min() >= 0 and salt.max() <= 1 and abs(frames(three, "vorticity")).max() > 3
    assert energy.max() - energy[0] < 0.01 * one.reports["Ek"].max()


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_diffusion_has_the_order_of_its_degree(tmp_path, degree):
    write_forms(tmp_path, heat=scalar(degree, 1))
    exact = "sin(2 * x[0]) * exp(2 * x[1])"
    walls = region("on_boundary", f"{{type: CppCodedValue, cpp_code: '{exact}'}}")
    settings = {"boundary_conditions": f"[{walls}]", "time": "{dt: 1e6, tmax: 3e6}",
                "solver/unknowns/petsc_pc_type": "lu", **error_of("T", exact),
                "solver/polynomial_degree_velocity": max(degree, 2)}
    errors = [run(tmp_path, STILL, {**settings, "mesh/Nx": n, "mesh/Ny": n})
              .probe("error")["L2"][-1] for n in (4, 8)]
    assert np.log2(errors[0] / errors[1]) > degree + 0.7


@pytest.mark.parametrize("condition", ["{type: ConstantGradient, value: 2}",
                                       "{type: ConstantRobin, blend: 0.5, dval: 4}"])
@pytest.mark.parametrize("mesh", ["{type: Rectangle, Nx: 3, Ny: 3}",
                                  "{type: Box, Nx: 2, Ny: 2, Nz: 2}"], ids=["2D", "3D"])
def test_a_gradient_and_robin_s_condition(tmp_path, condition, mesh):
    write_forms(tmp_path, heat=scalar(1, 0.3))
    regions = [region("near(x[0], 0)", "{type: ConstantValue, value: 1}"),
               region("near(x[0], 1)", condition)]
    settings = {"boundary_conditions": f"[{', '.join(regions)}]", "time": "{dt: 1e4, tmax: 4e4}",
                "mesh": mesh, **error_of("T", "1 + 2 * x[0]")}
    assert run(tmp_path, STILL, settings, 2).probe("error")["L2"][-1] < 1e-6


def test_a_zone_pulls_an_unknown_of_degree_0(tmp_path):
    write_forms(tmp_path, heat=scalar(0, 0.1))
    settings = {"fields": "[{name: f, type: ScalarField, cpp_code: '1'}, {name: hot, type: "
                "ScalarField, cpp_code: '300'}]", "time/tmax": 0.5, "forcing_zones":
                "[{type: ScalarForcing, variable: T, zone: f/phi, target: hot/phi, penalty: 2}]"}
    heat = run(tmp_path, STILL, settings, 2).reports["heat"]
    assert heat[-1] == pytest.approx(300 * (1 - np.exp(-1)), rel=1e-3)


def test_bounds_cost_no_heat_in_a_dam_break_through_rock(tmp_path):
    settings = {**ROCK, "initial_conditions/T": "{cpp_code: 'x[1] < 0.25'}", "time/tmax": 0.2,
                "output/xdmf_write_period": 0.05}
    write_forms(tmp_path, "free", heat=scalar(2, 0))
    write_forms(tmp_path, "bounded", heat=scalar(2, 0, ", lower=0, upper=1"))
    free, bounded = (run(tmp_path, TANK, {**settings, "forms": name}, 2, prefix=f"out_{name}")
                     for name in ("free", "bounded"))
    assert frames(free, "T").min() < -0.05
    assert frames(bounded, "T").min() >= 0 and frames(bounded, "T").max() <= 1
    assert_allclose(bounded.reports["heat"], bounded.reports["heat"][0], rtol=1e-8)


@pytest.mark.parametrize("settings, message", [
    ({"initial_conditions/t": "{cpp_code: '1'}"}, "unknown key 't' in initial_conditions; the "
     "nearest known key is 'T'"),
    ({"boundary_conditions": "[" + region("on_boundary", "{type: FreeSlip}") + "]"},
     "whole velocity"),
    ({"forcing_zones": "[{type: ScalarForcing, variable: S, zone: a/b, target: a/b, penalty: 1}]"},
     "variable must be T or c, not 'S'")])
def test_a_wrong_word_on_an_unknown_is_refused(tmp_path, settings, message):
    write_forms(tmp_path, heat=scalar(1, 0.3))
    error = run(tmp_path, STILL, settings, 2, status=2).stderr
    assert message in error and error.count("error:") == 1


def test_derived_fields_are_exact_and_build_on_each_other(tmp_path):
    write_forms(tmp_path, a='include "spaces.form"\nspin = Coefficient(Q)\n'
                "twice = Derived(P0, 2 * spin)\n",
                b='include "spaces.form"\nu = Coefficient(V)\nspin = Derived(Q, curl(u))\n'
                'strain = Derived(TensorFunctionSpace("DG", 1), sym(grad(u)))\n')
    settings = {"initial_conditions/up0/cpp_code": "(1 + t) * x[1] * x[1]",
                "output/xdmf_write_period": 1, "probes": "[{name: at, type: PointProbe, "
                "probe_points: [[spin, spin, 0.3, 0.4], [strain1, shear, 0.3, 0.4]]}]"}
    result = run(tmp_path, STILL, settings, 2)
    at = result.probe("at")
    assert_allclose([at["spin"], at["shear"]], np.outer([-0.8, 0.4], 1 + at["t"]), atol=1e-6)
    assert frames(result, "twice")[-1].mean() == pytest.approx(-2.2, rel=1e-5)
    assert_allclose(frames(result, "strain1"), -frames(result, "spin") / 2, atol=1e-5)


# ---- Materials

def test_a_viscosity_in_a_form_is_as_good_as_one_in_the_case(tmp_path):
    write_forms(tmp_path, fluid='include "fluid.form"\nmu = 1000 * mu\n')
    settings = {"user_code/constants/N": 8, "probes": "[{name: at, type: PointProbe, "
                "probe_points: [[mu, mu, 0.5, 0.5], [p, p, 0.2, 0.7]]}]"}
    stated = run(tmp_path, INPUTS / "cavity.inp",
                 {**settings, "physical_properties/nu": 0.001, "forms": "mine"})
    given = run(tmp_path / "given", INPUTS / "cavity.inp",
                {**settings, "physical_properties/nu": 1})
    assert abs(len(stated.reports["t"]) - len(given.reports["t"])) <= 0.1 * len(given.reports["t"])
    for name in ("mu", "p"):
        assert stated.probe("at")[name][-1] == pytest.approx(given.probe("at")[name][-1], rel=1e-3)


@pytest.mark.parametrize("name", ["SharpVOF", "HRIC"])
def test_a_density_in_a_form_is_as_good_as_one_in_the_case(tmp_path, name):
    write_forms(tmp_path, fluid='include "fluid.form"\nrho = 3 * rho\nmu = 3 * mu\n')
    settings = {**scheme(name), "time/tmax": 0.1}
    stated = run(tmp_path, TANK, {**settings, "forms": "mine"}).reports
    given = run(tmp_path / "given", TANK, {**settings, "physical_properties/rho0": 3000,
                                           "physical_properties/rho1": 3}).reports
    assert_allclose([stated["Ek"], stated["mass"]], [given["Ek"], given["mass"]], rtol=0.01)


@pytest.mark.parametrize("name", ["SharpVOF", "HRIC"])
def test_pores_that_a_form_states_keep_their_water(tmp_path, name):
    write_forms(tmp_path, pore_space='include "spaces.form"\npore_share = 1 - 0.6 * x[0]\n')
    result = run(tmp_path, TANK, {**scheme(name), "forms": "mine",
                                  COLOUR: "x[0] < 0.5 && x[1] < 0.5"}, 2)
    assert result.reports["mass"][0] == pytest.approx(0.7 + 999 * 0.25 * 0.85)
    assert_conserved_and_bounded(result)


def test_pores_that_make_no_sense_are_refused(tmp_path):
    write_forms(tmp_path, pore_space='include "spaces.form"\npore_share = 0.5 - x[0]\n')
    assert "pore_share must be" in run(tmp_path, TANK, {"forms": "mine"}, 2, status=2).stderr


# ---- Porous media

@pytest.mark.parametrize("settings, factor", [
    ({}, 1), ({"porous_zones/0/KC": 15}, 1.5), ({"solver/polynomial_degree_velocity": 3}, 1),
    ({"mesh": "{type: Box, Nx: 10, Ny: 1, Nz: 1, endy: 0.2, endz: 0.2}",
      "boundary_conditions/2/u/value": [0.1, 0, 0],
      "probes/0/probe_points": "[[p, p, 0.05, 0.07, 0.1], [u0, u, 0.52, 0.07, 0.1]]"}, 1)])
def test_darcy_forchheimer_flow_is_exact(tmp_path, settings, factor):
    at = run(tmp_path, CHANNEL, {**settings, "time/tmax": 4}, 2).probe("at")
    exact = 1000 * 0.4 * (A * 0.1 + factor * B * 0.1**2)
    assert_allclose([at["p"][-1], at["u"][-1]], [exact, 0.1], rtol=1e-5)


def test_a_pressure_drives_the_flow_that_it_should_with_long_steps(tmp_path):
    settings = {"boundary_conditions/2/u": "{type: OpenOutletBoundary}",
                "time": "{dt: 0.2, tmax: 8}",
                "boundary_conditions/2/p": "{type: ConstantValue, value: 5000}"}
    u = run(tmp_path, CHANNEL, settings).probe("at")["u"][-1]
    assert 1000 * 0.4 * (A * u + B * u**2) == pytest.approx(5000, rel=1e-4)


def test_the_stones_add_mass(tmp_path):
    settings = {"boundary_conditions/2/u": "{type: CppCodedValue, cpp_code: [0.1 * t, '0']}",
                "porous_zones/0/alpha": 0, "porous_zones/0/beta": 0}
    exact = 1000 * 0.1 * (0.55 + 0.4 * (1 + 0.34 * 0.6 / 0.4) / 0.4)
    assert run(tmp_path, CHANNEL, settings).probe("at")["p"][-1] == pytest.approx(exact, rel=1e-4)


@pytest.mark.parametrize("name, shape", [("SharpVOF", {}), ("HRIC", {}), ("SharpVOF", BOX)])
def test_a_dam_break_through_rock_keeps_its_mass_on_any_ranks(tmp_path, name, shape):
    settings = {**shape, **scheme(name), **ROCK, COLOUR: "x[0] < 0.37 && x[ndim - 1] < 0.61"}
    one, three = (run(tmp_path / str(ranks), TANK, settings, ranks) for ranks in (1, 3))
    assert np.ptp(three.reports["mass"]) < 1e-10 * three.reports["mass"][0]
    assert_allclose(three.reports["Ek"], one.reports["Ek"], rtol=1e-3, atol=1e-9)
    energy = one.reports["Ek"] + one.reports["Ep"]
    assert energy.max() < 1.001 * energy[0] and energy[-1] < 0.99 * energy[0]


def test_still_water_stays_still_in_rock(tmp_path):
    settings = {**ROCK, **jumble(2, 0.03), COLOUR: "x[1] < 0.437", "time/tmax": 1}
    assert run(tmp_path, TANK, settings, 2).reports["max_u"].max() < 1e-6


def test_degree_1_is_refused_unless_the_surface_is_sharp(tmp_path):
    degree = {"solver/polynomial_degree_velocity": 1}
    assert "degree 2 or more" in run(tmp_path, CHANNEL, degree, status=2).stderr
    water = {"physical_properties": "{rho0: 1000, nu0: 1.0e-6, rho1: 1, nu1: 1.0e-5}", COLOUR: "1",
             "multiphase_solver/type": "SharpVOF", "boundary_conditions/2/c":
             "{type: ConstantValue, value: 1}"}
    at = run(tmp_path, CHANNEL, {**degree, **water, "time/tmax": 4}).probe("at")
    assert at["p"][-1] == pytest.approx(1000 * 0.4 * (A * 0.1 + B * 0.1**2), rel=1e-4)


def test_a_zone_that_misses_the_mesh_is_warned_of(tmp_path):
    result = run(tmp_path, CHANNEL, {"fields/0/xmin": 3, "fields/0/xmax": 4, "time/tmax": 0.05})
    assert result.stderr.count("'rock/c' is nowhere positive") == 1
