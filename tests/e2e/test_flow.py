"""The time loop and its solvers: partitions, the adaptive step, failures, and PETSc's options."""
import re

import numpy as np
import pytest

from harness import INPUTS, gmsh, run

COLUMN = INPUTS / "dam_break_2d_paper.inp"
VORTEX = INPUTS / "taylor_green.inp"
TIGHT = {"solver/u/inner_iter_rtol": 1e-12, "solver/p/inner_iter_rtol": 1e-12}
SMALL_VORTEX = {"user_code/constants/N": 6, "time/tmax": 0.03}
SMALL_COLUMN = {"user_code/constants/N": 3, "time/tmax": 0.02}


def assert_same(a, b, tolerance):
    for column in ("t", "mass", "Ek", "Ep", "Co", "Cof_max", "max_u"):
        scale = np.abs(a.reports[column]).max()
        np.testing.assert_allclose(b.reports[column], a.reports[column], rtol=0,
                                   atol=tolerance * scale, err_msg=column)


def test_the_3d_dam_break_is_the_same_on_any_partition(tmp_path):
    mesh = gmsh(INPUTS / "dam_break_3d.geo", tmp_path / "tank.msh", 3, h=0.45)
    settings = {"mesh/mesh_file": mesh, "time/tmax": 0.06, **TIGHT}
    case = INPUTS / "dam_break_3d_paper.inp"
    one, *others = [run(tmp_path, case, settings, n, prefix=f"on{n}") for n in (1, 2, 3)]
    assert one.reports["Ek"][-1] > 1
    assert np.ptp(one.reports["mass"]) < 1e-12 * one.reports["mass"][0]
    for other in others:
        assert_same(one, other, 1e-8)
        np.testing.assert_allclose(other.probe("height")["H4"], one.probe("height")["H4"], 1e-9)


def test_the_step_halves_and_doubles_by_the_courant_number(tmp_path):
    settings = {**SMALL_COLUMN, "time/tmax": 0.15, "time/dt": 1e-4, "time/adaptive/dt_max": 1,
                "time/adaptive/Co_max": 0.1, "time/adaptive/Co_min": 0.02}
    r = run(tmp_path, COLUMN, settings).reports
    courant = np.maximum(r["Co"], r["Cof_max"])[1:-3]
    ratio = r["dt"][2:-2] / r["dt"][1:-3]
    assert np.all(ratio[courant < 0.02] == 2) and np.any(courant < 0.02)
    assert np.all(ratio[courant > 0.1] <= 0.5) and np.any(courant > 0.1)
    assert np.all(ratio[(0.02 <= courant) & (courant <= 0.1)] == 1)
    assert r["t"][-1] == pytest.approx(0.15, abs=1e-12)


def test_the_facet_courant_number_is_that_of_a_sub_cycle(tmp_path):
    one, five = [run(tmp_path, COLUMN, {**SMALL_COLUMN, "time/tmax": 0.0005,
                                        "multiphase_solver/num_subcycles": n}, prefix=f"by{n}")
                 for n in (1, 5)]
    assert one.reports["Cof_max"][1] == pytest.approx(5 * five.reports["Cof_max"][1], rel=1e-6)


def test_a_failed_step_is_taken_back_and_tried_shorter(tmp_path):
    settings = {**SMALL_COLUMN, **TIGHT, "time/tmax": 0.04, "time/adaptive/Co_min": 1e-6,
                "time/adaptive/dt_max": 1}
    direct = run(tmp_path, COLUMN, {**settings, "time/dt": 0.01}, prefix="direct")
    retried = run(tmp_path, COLUMN, {**settings, "time/dt": 0.02, "time/tmax": 0.04,
                                     "output/Co_lim": f"py$ {2 * direct.reports['Co'][1]} "
                                                      "if it < 2 else 100"})
    assert "step 1 failed with dt = 0.02" in retried.stderr
    assert_same(direct, retried, 1e-9)


FAILURES = {
    "Co_lim": ({"output/Co_lim": 1e-3}, "above Co_lim"),
    "solver": ({"solver/p/petsc_ksp_type": "richardson", "solver/p/petsc_ksp_richardson_scale": 50,
                "initial_conditions/p/cpp_code": "x[0]"}, "the pressure solver diverged"),
    "NaN": ({"momentum_sources": "[{cpp_code: ['t > 0.015 ? 1e308 : 0.0', '0']}]"}, "near ("),
}


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("cause", FAILURES)
def test_a_blow_up_says_when_and_where(tmp_path, cause, ranks):
    settings, message = FAILURES[cause]
    failed = run(tmp_path, VORTEX, {**SMALL_VORTEX, **settings}, ranks, status=3)
    assert failed.stderr.count("error:") == 1
    assert message in failed.stderr and "at t = " in failed.stderr and "near (" in failed.stderr
    assert failed.reports["Ek"][0] == pytest.approx(1, rel=0.02)


@pytest.mark.parametrize("ranks, options", [
    (1, "-u_ksp_type preonly -u_pc_type lu -p_ksp_type preonly -p_pc_type lu"),
    (2, "-u_ksp_type gmres -u_pc_type asm -p_pc_type gamg"),
    (2, "-p_coarse_pc_type gamg -u_ksp_type fgmres"),
])
def test_other_solvers_give_the_same_flow(tmp_path, ranks, options):
    settings = {**SMALL_COLUMN, **TIGHT}
    assert_same(run(tmp_path, COLUMN, settings),
                run(tmp_path, COLUMN, settings, ranks, options.split(), prefix="other"), 1e-7)


def test_a_misspelt_solver_option_is_named(tmp_path):
    options = "-p_ksp_rtoll 1e-3 -ksp_monitor -u_ksp_rtol 1e-7 -p_ksp_converged_reason -memory_view"
    stderr = run(tmp_path, COLUMN, SMALL_COLUMN, 2, options.split()).stderr
    assert re.findall(r"no solver has used the option (\S+)", stderr) == ["-p_ksp_rtoll",
                                                                          "-ksp_monitor"]


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("case", [COLUMN, INPUTS / "dam_break_2d.inp"], ids=["HRIC", "SharpVOF"])
def test_pressure_iterations_do_not_grow_with_the_stretch(tmp_path, case, ranks):
    def reports(length):
        result = run(tmp_path / str(length), case, {
            "mesh/Nx": 20, "mesh/Ny": 12, "mesh/endx": length, "fields/0/xmax": 0.23 * length,
            "time/tmax": 0.002, "solver/num_inner_iter": 2}, ranks)
        assert "warning" not in result.stderr
        return result.reports

    even, stretched = reports(0.286), reports(28.6)
    assert stretched["div_conv"].max() < 1e-4
    assert stretched["iters_p"][-1] <= 2 * even["iters_p"][-1]


def test_early_solves_stop_sooner_at_no_cost_to_the_answer(tmp_path):
    """Their error must be small beside that of the splitting, which more iterations show."""
    usual, exact, converged = (
        run(tmp_path / str(i), COLUMN, {**SMALL_COLUMN, "solver/num_inner_iter": count, **tight})
        for i, (count, tight) in enumerate([(2, {}), (2, TIGHT), (10, TIGHT)]))
    error = [abs(other.reports["Ek"][-1] - converged.reports["Ek"][-1]) for other in (usual, exact)]
    assert error[0] < 2 * error[1]


CHANNEL = """
physical_properties: {nu: 0.5, rho: 4}
mesh: {type: Rectangle, Nx: 4, Ny: 3, endx: 2}
time: {dt: 0.1, tmax: 30}
boundary_conditions:
- {name: walls, selector: code, inside_code: on_boundary,
   u: {type: CodedValue, code: ['2 * x[1] * (1 - x[1])', '0']}}
- {name: outlet, selector: code, inside_code: 'near(x[0], 2)', u: {type: OpenOutletBoundary}}
probes: [{name: p, type: PointProbe, probe_points: [[p, inlet, 0, 0.5]]}]
"""


def test_a_steady_criterion_may_be_tighter_than_the_solver(tmp_path):
    steady = run(tmp_path, CHANNEL, {"solver/steady_velocity_stopping_criterion": 1e-10})
    assert "The flow is steady" in steady.stdout
    assert steady.probe("p")["inlet"][-1] == pytest.approx(16, abs=1e-6)  # Poiseuille's


def test_a_step_must_fit_the_time_span(tmp_path):
    assert "no step is taken" in run(tmp_path, CHANNEL, {"time/dt": 100}).stderr
    tiny = {"time/tstart": 1e9, "time/tmax": 2e9, "time/dt": 1e-9}
    assert "lost in the rounding" in run(tmp_path, CHANNEL, tiny, status=2).stderr


@pytest.mark.parametrize("key, value, message", [
    ("initial_conditions/up0/cpp_code", "sqrt(x[0] - 1)", "not finite"),
    ("boundary_conditions/0/u/code/1", "sqrt(x[0] - 1)", "not finite"),
    ("solver/p/petsc_ksp_type", "nonsense", "PETSc refuses a solver option"),
])
def test_a_check_refuses_what_the_start_would(tmp_path, key, value, message):
    assert message in run(tmp_path, CHANNEL, {key: value}, arguments=["--check"], status=2).stderr


def test_the_pressure_is_zero_where_asked_or_on_average(tmp_path):
    probes = "[{name: p, type: PointProbe, probe_points: [[p, A, 0.1, 0.2], [p, B, 0.5, 0.5]]}]"
    settings = {"time/tmax": 0.01, "probes": probes}
    mean = run(tmp_path, VORTEX, settings).probe("p")
    point = run(tmp_path, VORTEX, {**settings, "solver/pressure_reference": "[0.1, 0.2, 0]"}, 2,
                prefix="point").probe("p")
    assert mean["B"][-1] == pytest.approx(0.5, abs=0.05)
    assert point["A"][-1] == pytest.approx(0, abs=1e-12)
    assert point["B"][-1] == pytest.approx(mean["B"][-1] - mean["A"][-1], abs=1e-7)


@pytest.mark.parametrize("arguments, message", [
    (["--frobnicate"], "unknown option --frobnicate"),
    (["--set-input", "solver/pressure_reference=[0, 0, 1]"], "must be [x, y] or [x, y, 0]"),
    (["-restart"], "two dashes are needed: --restart"),
    (["second.inp"], "more than one case file"),
    (["-p_pc_type", "ilu"], "run on one rank only; for the pressure on more, use bjacobi"),
    (["-p_ksp_type", "nonsense"], "PETSc refuses a solver option"),
    (["--set-input", "solver/polynomial_degree_pressure=2"], "one less than the velocity's"),
])
def test_bad_usage_is_refused_once(tmp_path, arguments, message):
    refused = run(tmp_path, VORTEX, SMALL_VORTEX, 2, arguments, status=2)
    assert refused.stderr.count(message) == 1
    assert not list(tmp_path.glob("out*"))
