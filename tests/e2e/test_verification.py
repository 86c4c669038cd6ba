"""The flow solver against exact solutions and measurements, on meshes that take a second each.
`make validate` has the same cases at full size."""
import math

import numpy as np
import pytest

from harness import INPUTS, run

QUIET = {"output/xdmf_write_period": 0, "output/save_restart_file_at_end": "no"}


def solve(folder, case, settings=None, ranks=1, **constants):
    settings = {**QUIET, **(settings or {}),
                **{f"user_code/constants/{name}": value for name, value in constants.items()}}
    return run(folder, INPUTS / f"{case}.inp", settings, ranks)


def degree(k):
    return {"solver/polynomial_degree_velocity": k}


def errors(result, dim):
    """Of the velocity and of the pressure, in L2 at the end."""
    velocity = math.hypot(*(result.probe(f"error_u{i}")["L2"][-1] for i in range(dim)))
    return np.array([velocity, result.probe("error_p")["L2"][-1]])


def assert_orders(coarse, fine, refinement, expected):
    orders = np.log(coarse / fine) / math.log(refinement)
    assert all(orders > np.array(expected) - 0.25), orders


@pytest.mark.parametrize("k", [1, 2, 3])
def test_taylor_green_has_the_orders_of_its_degree(tmp_path, k):
    settings = {**degree(k), "time/tmax": 0.3}
    coarse, fine = (errors(solve(tmp_path / str(n), "taylor_green", settings, N=n), 2)
                    for n in (8, 16))
    assert_orders(coarse, fine, 2, [k + 1, k])


def test_taylor_green_is_as_accurate_as_in_ocellaris(tmp_path):
    result = solve(tmp_path, "taylor_green", N=16)
    assert result.probe("error_u0")["relative_L2"][-1] < 8.2e-3
    assert result.probe("error_p")["relative_L2"][-1] < 2.4e-2


def test_tetrahedra_have_third_order_in_space(tmp_path):
    settings = {"time/dt": 0.01, "time/tmax": 0.1}
    coarse, fine = (errors(solve(tmp_path / str(n), "manufactured_3d", settings, N=n), 3)
                    for n in (2, 4))
    assert_orders(coarse, fine, 2, [3, 2])


def test_tetrahedra_have_second_order_in_time(tmp_path):
    coarse, fine = (
        errors(solve(tmp_path / str(dt), "manufactured_3d", {"time/dt": dt, "time/tmax": 1}, N=2,
                     k=0), 3) for dt in (0.05, 0.025))
    assert_orders(coarse, fine, 2, [2, 2])


def test_kovasznay_flow_has_third_order(tmp_path):
    coarse, fine = (errors(solve(tmp_path / str(n), "kovasznay", N=n), 2) for n in (2, 4))
    assert_orders(coarse, fine, 2, [3, 2])


def test_the_cavity_has_ghias_extrema(tmp_path):
    """Ghia, Ghia and Shin, J. Comput. Phys. 48 (1982), Re = 100; points are counted from 0."""
    result = solve(tmp_path, "cavity", N=8)
    for probe, point, value in [("u", 58, -0.2109), ("v", 30, 0.17527), ("v", 103, -0.24533)]:
        _, *columns = result.probe(probe).values()
        assert columns[point][-1] == pytest.approx(value, abs=0.02)


def test_a_slip_length_gives_the_exact_profile(tmp_path):
    assert solve(tmp_path, "slip_channel").probe("error")["relative_L2"][-1] < 1e-8


def test_free_slip_does_not_depend_on_the_walls_direction(tmp_path):
    straight, turned = (solve(tmp_path / str(a), "rotated_box", angle=a).probe("near_wall")
                        for a in (0.0, 0.6))
    velocity = straight["u0"] + 1j * straight["u1"]
    assert abs(velocity).min() > 0.5
    assert abs(turned["u0"] + 1j * turned["u1"] - velocity * np.exp(0.6j)).max() < 1e-8
    assert abs(turned["p"] - straight["p"]).max() < 1e-8


def test_a_vortex_leaves_through_an_open_boundary(tmp_path):
    result = solve(tmp_path, "vortex_outflow", N=6)
    disturbance = np.hypot(*(result.probe(f"disturbance_u{i}")["L2"] for i in range(2)))
    assert result.probe("outlet")["u0"].min() < 0
    assert disturbance.max() < 1.01 * disturbance[0]
    assert disturbance[-1] < 0.02 * disturbance[0]


@pytest.mark.parametrize("case", ["hydrostatic_2d", "hydrostatic_3d"])
def test_still_water_stays_still(tmp_path, case):
    assert solve(tmp_path, case).reports["max_u"].max() < 1e-8


def test_the_convecting_velocity_is_solenoidal(tmp_path):
    tight = {"solver/p/inner_iter_rtol": 1e-14, "solver/p/inner_iter_atol": 1e-30}
    reports = solve(tmp_path, "dam_break_2d", {**tight, "time/tmax": 0.03}, ranks=2, N=4).reports
    assert reports["max_u"][-1] > 0.1
    assert max(reports["div_conv"] * reports["dt"]) < 1e-12


@pytest.mark.parametrize("k", [1, 2, 3])
def test_the_column_collapses_as_measured(tmp_path, k):
    """Martin and Moyce, Phil. Trans. R. Soc. A 244 (1952): half the height at t = 0.153 s."""
    result = solve(tmp_path, "dam_break_2d_paper", {**degree(k), "time/tmax": 0.25}, N=5)
    height, reports = result.probe("height"), result.reports
    assert np.interp(0.153, height["t"], height["left"]) == pytest.approx(0.05715, rel=0.1)
    assert abs(reports["mass"] / reports["mass"][0] - 1).max() < 1e-8
    assert reports["min_c"].min() > -1e-6 and reports["max_c"].max() < 1 + 1e-6
    energy = reports["Ek"] + reports["Ep"]
    assert energy[-1] < energy[0]


def test_the_limiter_spares_smooth_flow_along_slip_walls(tmp_path):
    limited = {"slope_limiter/u/method": "Componentwise", "mesh/Nx": 16, "mesh/Ny": 16}
    with_it, without = (solve(tmp_path / str(i), "rotated_box", settings).reports["Ek"]
                        for i, settings in enumerate([limited, {"mesh/Nx": 16, "mesh/Ny": 16}]))
    assert 0 < abs(with_it[-1] / without[-1] - 1) < 0.005


def test_skipped_boundaries_are_not_limited(tmp_path):
    """Every cell of this mesh has a facet on a wall."""
    def energy(name, limiter):
        settings = {"mesh/Ny": 1, "time/tmax": 0.05, "slope_limiter/u": limiter}
        return solve(tmp_path / name, "rotated_box", settings).reports["Ek"][-1]

    unlimited = energy("none", "{method: None}")
    assert energy("skip", "{method: Componentwise, skip_boundaries: [walls]}") == unlimited
    assert energy("all", "{method: Componentwise}") != pytest.approx(unlimited, rel=1e-6)
