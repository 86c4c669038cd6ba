"""Turbulence and surface tension."""
import numpy as np
import pytest

from harness import INPUTS, gmsh, run

CHANNEL = INPUTS / "turbulence" / "channel.inp"
DROP, SESSILE, WAVE = (INPUTS / "capillary" / f"{name}.inp"
                       for name in ("drop", "sessile_drop", "wave"))
TIGHT = {"solver/u/inner_iter_rtol": 1e-10}


def test_a_channel_has_the_speed_of_the_dns_and_bears_its_pressure_drop(tmp_path):
    result = run(tmp_path, CHANNEL, {"user_code/constants/N": 6, "time": "{dt: 0.1, tmax: 100}"})
    u = np.array([column[-1] for column in list(result.probe("profile").values())[1:]])
    assert u.mean() == pytest.approx(17.54, rel=0.04)
    assert result.probe("friction")["Fx"][-1] == pytest.approx(1, rel=0.01)


def test_k_and_omega_stay_positive_in_a_splash(tmp_path):
    line = "type: LineProbe, startpos: [0.001, 0.002], endpos: [0.28, 0.05], Npoints: 99"
    result = run(tmp_path, INPUTS / "dam_break_2d.inp", {
        "turbulence/type": "KOmega", "multiphase_solver": "{type: SharpVOF}", "mesh/Nx": 15,
        "mesh/Ny": 9, "time": "{dt: 0.002, tmax: 0.3, adaptive: {}}",
        "boundary_conditions": "[{name: all, selector: code, inside_code: on_boundary, "
                               "u: {type: WallFunction, roughness: 0.001}}]",
        "probes": f"[{{name: k, field: k, {line}}}, {{name: omega, field: omega, {line}}}]"})
    k, omega = (np.array(list(result.probe(name).values())[1:]) for name in ("k", "omega"))
    assert k.min() > 0 and omega.min() > 0 and 1e-4 < k.max() < 1


@pytest.mark.parametrize("case, settings, probe", [
    (CHANNEL, {"time/tmax": 1}, "friction"),
    (CHANNEL, {"time/tmax": 1, "turbulence/type": "Smagorinsky"}, "friction"),
    (SESSILE, {"time": "{dt: 0.02, tmax: 0.4}", "user_code/constants/N": 4}, "height")])
def test_ranks_and_restarts_agree(tmp_path, case, settings, probe):
    whole = run(tmp_path / "whole", case, {**settings, **TIGHT}).probe(probe)
    run(tmp_path / "parts", case, {**settings, **TIGHT, "time/tmax": 0.2}, ranks=2)
    parts = run(tmp_path / "parts", case, {**settings, **TIGHT}, 3, ["--restart"]).probe(probe)
    column = list(whole)[1]
    assert np.ptp(whole[column]) > 1e-3 and parts[column] == pytest.approx(whole[column], rel=1e-5)


@pytest.mark.parametrize("ratio", [1, 1000])
def test_a_viscous_drop_rests_under_laplaces_pressure(tmp_path, ratio):
    gmsh(INPUTS / "unit_box.geo", tmp_path / "drop.msh", 2, dim=2, h=1 / 32)
    beside = ("{name: cut, type: PointProbe, "
              "probe_points: [[p, in, 0.7495, 0.5], [p, out, 0.7505, 0.5]]}")
    result = run(tmp_path, DROP, {"user_code/constants/ratio": ratio, "time/tmax": 0.02,
                                  "probes/1": beside})
    far, cut = result.probe("pressure"), result.probe("cut")
    assert far["inside"] - far["outside"] == pytest.approx(4, rel=0.01)
    assert cut["in"] - cut["out"] == pytest.approx(4, rel=0.02)
    assert result.reports["max_u"].max() * 0.0065 < 1e-4


def test_a_drop_takes_its_contact_angle(tmp_path):
    top = run(tmp_path, SESSILE, {"user_code/constants/N": 5, "output/xdmf_write_period": 0}
              ).probe("height")["top"][-1]
    theta = np.radians([57, 63])
    low, high = np.sqrt(np.pi / 2 / (theta - np.sin(2 * theta) / 2)) * (1 - np.cos(theta))
    assert low < top < high


def test_the_capillary_limit_is_heeded_or_warned_of(tmp_path):
    settings = {"user_code/constants/N": 16, "time": "{dt: 0.05, tmax: 0.05}"}
    assert "use at most 0.0099" in run(tmp_path, WAVE, settings, status=None).stderr
    result = run(tmp_path, WAVE, {**settings, "time/adaptive": "{}"})
    assert result.reports["dt"][1:].max() < 0.01 and "warning" not in result.stderr


def test_tension_needs_a_sharp_surface(tmp_path):
    result = run(tmp_path, WAVE, {"multiphase_solver/type": "BlendedAlgebraicVOF"}, status=2)
    assert "surface_tension needs multiphase_solver/type: SharpVOF" in result.stderr
