"""The free surface, against exact solutions, and the same on any number of ranks."""
import h5py
import numpy as np
import pytest
from harness import INPUTS, gmsh, run
from numpy.testing import assert_allclose

TANK = """
tideform: {type: input, version: 1.0}
physical_properties: {g: [0, -9.81], rho0: 1000, nu0: 1.0e-6, rho1: 1, nu1: 1.5e-5}
mesh: {type: Rectangle, Nx: 8, Ny: 8}
time: {dt: 0.01, tmax: 0.3}
initial_conditions: {cp: {cpp_code: 'x[0] < 0.37 && x[1] < 0.61'}}
boundary_conditions: [{name: walls, selector: code, inside_code: on_boundary, u: {type: FreeSlip}}]
solver: {type: IPCS-A}
multiphase_solver: {type: SharpVOF}
slope_limiter: {u: {method: Componentwise, comp_method: HierarchicalTaylor}}
output: {xdmf_write_period: 100, save_restart_file_at_end: no}
"""
STREAM = """
tideform: {type: input, version: 1.0}
physical_properties: {g: [0, 0], rho0: 1, nu0: 1, rho1: 1, nu1: 1}
mesh: {type: Rectangle, Nx: 16, Ny: 16, diagonal: right/left}
time: {dt: 0.1, tmax: 1}
initial_conditions:
    up0: {cpp_code: '1.0'}
    up1: {cpp_code: '0.0'}
    cp: {cpp_code: 'pow(x[0] - 0.5, 2) + pow(x[1] - 0.5, 2) < 0.09'}
solver: {type: AnalyticalSolution}
multiphase_solver: {type: SharpVOF}
output: {xdmf_write_period: 100, save_restart_file_at_end: no}
"""
COLOUR = "initial_conditions/cp/cpp_code"
BOX = {"mesh": "{type: Box, Nx: 4, Ny: 3, Nz: 4}", "physical_properties/g": "[0, 0, -9.81]"}
TIGHT = {"solver/u/inner_iter_rtol": 1e-12, "solver/p/inner_iter_rtol": 1e-12}


def scheme(name):
    if name == "SharpVOF":
        return {}
    return {"multiphase_solver/type": "BlendedAlgebraicVOF", "multiphase_solver/num_subcycles": 5,
            "convection/c/convection_scheme": name}


def jumble(dim, size):
    """Moves the inner vertices about, by up to `size`."""
    inner = " * ".join(f"(x[{i}] > 1e-9 && x[{i}] < 1 - 1e-9)" for i in range(dim))
    phase = " + ".join(f"{37 + 54 * i} * x[{i}]" for i in range(dim))
    return {"mesh/move": [f"{size} * {inner} * sin({i + 1} * ({phase}))" for i in range(dim)]}


def colours(result):
    """The first and the last c, and the cells' centroids."""
    with h5py.File(f"{result.prefix}.h5") as file:
        steps = sorted(name for name in file if name.startswith("step"))
        first, last = (file[steps[i]]["c"][:, 0].astype(float) for i in (0, -1))
        points = file[steps[0]]["points"][:]
    return first, last, points.reshape(len(first), -1, points.shape[1]).mean(axis=1)


def assert_conserved_and_bounded(result):
    reports = result.reports
    assert_allclose(reports["mass"], reports["mass"][0], rtol=1e-11)
    assert reports["min_c"].min() > -1e-12 and reports["max_c"].max() < 1 + 1e-12


STILL = {
    "triangles": {**jumble(2, 0.04), COLOUR: "x[1] < 0.437"},
    "along facets": {COLOUR: "x[1] < 0.5"},
    "through vertices": {"mesh/diagonal": "crossed", COLOUR: "x[1] < 0.4375"},
    "a film": {COLOUR: "x[1] < 0.500001"},
    "slivers": {"mesh/move": ["0", "0.1245 * (abs(x[1] - 0.375) < 0.01) * (x[0] > 0.3)"],
                COLOUR: "x[1] < 0.4998"},
    "slanted gravity": {"physical_properties/g": "[-3, -9]", COLOUR: "x[0] + 3 * x[1] < 1.9"},
    "fluid 1 below": {"physical_properties/rho0": 1, "physical_properties/rho1": 1000,
                      COLOUR: "x[1] > 0.437"},
    "tetrahedra": {**BOX, **jumble(3, 0.05), COLOUR: "x[2] < 0.437"},
}


@pytest.mark.parametrize("name", STILL)
def test_still_water_stays_still(tmp_path, name):
    result = run(tmp_path, TANK, {**STILL[name], "time/dt": 0.02, "time/tmax": 2})
    assert result.reports["max_u"].max() < 1e-5
    assert_conserved_and_bounded(result)


def test_the_step_heeds_the_shortest_waves(tmp_path):
    settings = {**STILL["triangles"], "time/tmax": 5, "time/adaptive": "{Co_max: 0.3}"}
    reports = run(tmp_path, TANK, settings, ranks=2).reports
    assert reports["max_u"].max() < 1e-5 and 0.015 < reports["dt"].max() < 0.05
    fixed = run(tmp_path, TANK, {**STILL["triangles"], "time/dt": 0.1}, prefix="fixed")
    assert "the shortest waves of the surface may grow" in fixed.stderr


def test_a_standing_wave_keeps_its_period_and_height(tmp_path):
    k, depth = np.pi, 0.51
    omega = np.sqrt(9.81 * k * 999 / (1000 / np.tanh(k * depth) + 1 / np.tanh(k * (0.75 - depth))))
    settings = {"user_code/constants/N": 16, "time/dt": 0.02, "time/tmax": 2.5}
    reports = run(tmp_path, INPUTS / "standing_wave.inp", settings).reports
    energy = 999 * 9.81 * 0.005**2 / 4
    assert_allclose(reports["Ek"], energy * np.sin(omega * reports["t"])**2, atol=0.1 * energy)


@pytest.mark.parametrize("name, shape", [("HRIC", {}), ("CICSAM", {}), ("SharpVOF", {}),
                                         ("HRIC", BOX), ("SharpVOF", BOX)])
def test_a_dam_break_is_the_same_on_three_ranks(tmp_path, name, shape):
    """Up to the splash, in which the smallest drops multiply rounding errors in each step."""
    settings = {**shape, **scheme(name), **TIGHT, COLOUR: "x[0] < 0.37 && x[ndim - 1] < 0.61",
                "time/tmax": 0.25}
    one, three = (run(tmp_path / str(ranks), TANK, settings, ranks) for ranks in (1, 3))
    assert_conserved_and_bounded(three)
    assert one.reports["Ek"][-1] > 50
    for column in ("Ek", "Ep", "max_u"):
        assert_allclose(three.reports[column], one.reports[column], rtol=1e-7, atol=1e-9)


@pytest.mark.parametrize("name", ["HRIC", "SharpVOF"])
def test_a_loose_pressure_solve_costs_no_volume(tmp_path, name):
    result = run(tmp_path, TANK, {**scheme(name), "solver/p/inner_iter_rtol": 1e-3})
    assert result.reports["div_conv"].max() > 1e-4
    assert_conserved_and_bounded(result)


def test_a_breaking_wave_gains_no_energy(tmp_path):
    settings = {**jumble(2, 0.03), "time/tmax": 2, "time/adaptive": "{dt_max: 0.01}"}
    result = run(tmp_path, TANK, settings)
    energy = result.reports["Ek"] + result.reports["Ep"]
    assert energy.max() < 1.01 * energy[0]
    assert_conserved_and_bounded(result)


@pytest.mark.parametrize("h, rho1", [(0.094, 1), (0.11, 0.05)])
def test_spray_and_jets_of_air_gain_no_energy(tmp_path, h, rho1):
    """The wave hits the roof, slides along it as drops, and closes over pockets of air."""
    mesh = gmsh(INPUTS / "dam_break_slice.geo", tmp_path / "slice.msh", 2, h=h)
    settings = {"mesh/mesh_file": mesh, "time/tmax": 1.6, "physical_properties/rho1": rho1}
    result = run(tmp_path, INPUTS / "dam_break_slice.inp", settings)
    energy = result.reports["Ek"] + result.reports["Ep"]
    assert (energy - np.minimum.accumulate(energy)).max() < 0.05 * energy[0]
    assert result.reports["Co"].max() <= 2 * 0.5
    assert_conserved_and_bounded(result)


@pytest.mark.parametrize("name, retaken", [("SharpVOF", True), ("HRIC", False)])
def test_a_step_far_beyond_the_courant_limit_is_taken_again(tmp_path, name, retaken):
    settings = {**scheme(name), "time/dt": 0.04, "time/tmax": 0.1,
                "time/adaptive": "{Co_max: 0.02, Co_min: 0.005}"}
    reports = run(tmp_path, TANK, settings, ranks=2).reports
    assert (reports["dt"][1] < 0.04) == retaken and (reports["Co"].max() <= 0.04) == retaken
    assert (np.diff(reports["timestep"]) == 1).all()


@pytest.mark.parametrize("degree, ranks", [(2, 1), (2, 3), (3, 2)])
def test_a_foam_costs_few_more_pressure_iterations(tmp_path, degree, ranks):
    settings = {COLOUR: "sin(23 * x[0]) * sin(29 * x[1]) > 0.2", "mesh/Nx": 24, "mesh/Ny": 24,
                "time/dt": 0.002, "time/tmax": 0.02, "solver/polynomial_degree_velocity": degree,
                "solver/polynomial_degree_pressure": degree - 1}
    sharp, smeared = (run(tmp_path / name, TANK, {**settings, **scheme(name)}, ranks).reports
                      for name in ("SharpVOF", "HRIC"))
    assert sharp["iters_p"].sum() < 2 * smeared["iters_p"].sum()


def test_a_drop_smaller_than_a_cell_falls_freely(tmp_path):
    """Its place is known only to a cell or so, so it has to fall through many."""
    settings = {COLOUR: "pow(x[0] - 0.46, 2) + pow(x[1] - 0.79, 2) < 0.0075 * 0.0075",
                "mesh/Nx": 32, "mesh/Ny": 32, "physical_properties/rho1": 0.1, "time/dt": 0.00125}
    result = run(tmp_path, TANK, settings)
    first, _, _ = colours(result)
    assert 0.1 < first.sum() < 0.5
    drop = first.sum() / 2048 * 1000
    fall = (result.reports["Ep"][0] - result.reports["Ep"][-1]) / (9.81 * drop)
    assert fall == pytest.approx(9.81 * 0.3**2 / 2, rel=0.15)
    assert_conserved_and_bounded(result)


def test_a_disc_comes_round_a_periodic_mesh(tmp_path):
    errors = {}
    for name in ("Upwind", "HRIC", "CICSAM", "SharpVOF"):
        settings = {**scheme(name), "mesh/periodic": "[x, y]",
                    "initial_conditions/up1/cpp_code": "'-1.0'"}
        result = run(tmp_path / name, STREAM, settings, ranks=2)
        assert_conserved_and_bounded(result)
        first, last, _ = colours(result)
        errors[name] = np.abs(last - first).sum() / first.sum()
    assert errors["SharpVOF"] < 0.02
    assert max(errors["HRIC"], errors["CICSAM"]) < 0.7 * errors["Upwind"]


@pytest.mark.parametrize("name, tolerance", [("HRIC", 0.03), ("SharpVOF", 1e-3)])
def test_a_layer_flows_in_and_out(tmp_path, name, tolerance):
    inlet = ("[{name: inlet, selector: code, inside_code: 'x[0] < 1e-9', "
             "c: {type: CppCodedValue, cpp_code: 'x[1] < 0.4'}}]")
    settings = {**scheme(name), "boundary_conditions": inlet, "time/tmax": 2}
    _, last, centroids = colours(run(tmp_path, STREAM, settings, ranks=2))
    assert last.mean() == pytest.approx(0.4, abs=tolerance)
    assert last[centroids[:, 1] > 0.75].max() < tolerance


@pytest.mark.parametrize("name", ["HRIC", "SharpVOF"])
def test_a_zone_pulls_the_colour_at_its_rate(tmp_path, name):
    settings = {
        **scheme(name), "initial_conditions/up0/cpp_code": "'0.0'", COLOUR: "x[1] < 0.4",
        "fields": "[{name: all, type: ScalarField, variable_name: beta, cpp_code: '1.0'},"
                  " {name: layer, type: WaterBlock, xmin: -1, xmax: 2, ymin: -1, ymax: 0.52}]",
        "forcing_zones": "[{type: ScalarForcing, variable: c, zone: all/beta, target: layer/c,"
                         " penalty: 2}]"}
    _, last, _ = colours(run(tmp_path, STREAM, settings, ranks=2))
    assert last.mean() == pytest.approx(0.52 - 0.12 / 1.2**10, abs=1e-6)


def test_a_sharp_surface_resumes_on_other_ranks(tmp_path):
    settings = {**TIGHT, "output/hdf5_write_interval": 15}
    whole = run(tmp_path, TANK, settings, ranks=2).reports
    resumed = run(tmp_path, TANK, settings, ranks=3,
                  arguments=["--restart", "out_savepoint_00000015.h5"]).reports
    for column in ("Ek", "Ep", "max_u"):
        assert_allclose(resumed[column], whole[column], rtol=1e-7, atol=1e-9)


def test_other_preconditioners_follow_the_surface(tmp_path):
    two = {**TIGHT, "solver/num_inner_iter": 2}
    stock = run(tmp_path / "stock", TANK, two).reports
    direct = run(tmp_path / "lu", TANK, {**two, "solver/p/petsc_pc_type": "lu"}).reports
    assert_allclose(direct["Ek"], stock["Ek"], rtol=1e-7, atol=1e-9)
    assert direct["iters_p"][1:].max() <= 6


def test_a_colour_out_of_bounds_is_refused(tmp_path):
    result = run(tmp_path, TANK, {COLOUR: "2 * x[0]"}, ranks=2, status=2)
    assert "the initial colour must lie between 0 and 1" in result.stderr
