"""Boundaries that make and absorb waves, records, the shaken tank, and what is read off them."""
import re
import subprocess

import numpy as np
import pytest

from harness import ENVIRONMENT, INPUTS, ROOT, run

FLUME = INPUTS / "waves" / "absorption.inp"
SLOSHING = INPUTS / "waves" / "sloshing.inp"
COARSE = {"user_code/constants/N": 10, "mesh/Ny": 4, "user_code/constants/periods": 14}
HEIGHT = 0.01 * 2 * np.pi * np.tanh(1)**2
TABULATE = """
physical_properties: {g: [0, -9.81]}
mesh: {type: Rectangle, Nx: 2, Ny: 2, endx: 4}
time: {dt: 0.1, tmax: 8, tstart: 4}
solver: {type: AnalyticalSolution}
fields:
- {name: waves, type: WaveSeries, depth: 0.5, file: gauge.csv, position: 1}
probes:
- {name: at, type: PointProbe,
   probe_points: [[waves/elevation, A, 1, 0], [waves/elevation, B, 3, 0]]}
"""


def figures(result, *options):
    """The rows that tideform-plot prints, by their names."""
    text = subprocess.check_output([ROOT / "tools" / "tideform-plot", result.prefix,
                                    "--frames", "0", *options], env=ENVIRONMENT, text=True)
    return {name: [float(word) for word in row.split()]
            for name, row in re.findall(r"out: ([A-Z ]*[A-Z]) +(.*)", text)}


@pytest.mark.parametrize("far_end, reflected", [("WaveBoundary", 0), ("FreeSlip", 1)])
def test_a_boundary_makes_its_wave_whatever_comes_back(tmp_path, far_end, reflected):
    result = run(tmp_path, FLUME, {**COARSE, "boundary_conditions/2/u/type": far_end})
    rows = figures(result, "--window", "22", "32")
    incident, _, coefficient = rows["A B C D E"]
    assert "warning" not in result.stderr
    assert incident == pytest.approx(HEIGHT, rel=0.03) and abs(coefficient - reflected) < 0.03
    assert rows["C"][0] == pytest.approx(1, abs=0.05 * HEIGHT)
    assert rows["C"][6] == pytest.approx(2 * np.pi / np.sqrt(9.81 * np.tanh(1)), rel=0.01)


def test_a_flume_is_the_same_on_other_ranks_and_after_a_restart(tmp_path):
    gate = "{name: gate, type: Discharge, plane_point: [2, 0], plane_normal: [1, 0]}"
    settings = {**COARSE, "probes/1": gate, "time": "{dt: 0.05, tmax: 3}",
                "solver/u/inner_iter_rtol": 1e-10}
    whole = run(tmp_path / "whole", FLUME, settings)
    run(tmp_path / "parts", FLUME, {**settings, "time/tmax": 2}, ranks=2)
    parts = run(tmp_path / "parts", FLUME, settings, ranks=3, arguments=["--restart"])
    for probe, column in ("gauges", "A"), ("gate", "volume"):
        assert np.ptp(whole.probe(probe)[column]) > 1e-4
        assert parts.probe(probe)[column] == pytest.approx(whole.probe(probe)[column], abs=1e-7)


def test_a_solitary_wave_passes_with_its_volume_and_leaves(tmp_path):
    result = run(tmp_path, FLUME, {
        "mesh": "{type: Rectangle, Nx: 60, Ny: 12, endx: 13.19468914507713, endy: 2.2}",
        "fields/0": "{name: waves, type: SolitaryWave, depth: 1, wave_height: 0.2, direction: 180}",
        "boundary_conditions/1/u": "{type: WaveBoundary}", "time/tmax": 12,
        "boundary_conditions/2/u/field": "waves",
        "probes/1": "{name: gate, type: Discharge, plane_point: [7, 0], plane_normal: [-1, 0]}"})
    eta = result.probe("gauges")["C"] - 1
    assert eta.max() == pytest.approx(0.2, rel=0.02) and abs(eta[-1]) < 0.005
    volume = np.sqrt(16 * 0.2 / 3) * (1 + 3 * 0.2 / 8 - 251 * 0.2**2 / 640)  # Fenton, 1972
    gate = result.probe("gate")  # at t = 8 the wave has passed, and nothing has come back
    assert np.interp(8, gate["t"], gate["volume"]) == pytest.approx(volume, rel=0.01)


def signal(t):
    return 0.02 * np.sin(np.pi * t) * np.sin(np.pi * t / 12)**2


def rows(separator=",", mark=".", scale=1):
    return "".join(f"{t:.2f}{separator}{scale * signal(t):.7f}\n".replace(".", mark)
                   for t in np.arange(0, 12.01, 0.05))


@pytest.mark.parametrize("text, encoding", [
    ("t,eta\n" + rows(), "utf-8"),
    ("Run 7;;\n\nZeit;Höhe\n[s];[mm]\n" + rows(";", ",", 1000).replace("\n", ";\r\n"), "latin-1"),
    ("time (s)\tgauge (cm)\n" + rows("\t", scale=100), "utf-16"),
    ("# t eta_mm\n" + rows("   ", scale=1000), "utf-8-sig"),
    ("t,eta\n-0.1,NaN\n,0\n" + rows(), "utf-8"), ("t,eta\n-,(-)\n" + rows(), "utf-8"),
    ("seconds,eta\n" + rows(), "utf-8")],
    ids=["plain", "German", "tabs", "blanks", "gaps first", "no units", "seconds"])
def test_a_record_is_replayed_however_it_was_saved(tmp_path, text, encoding):
    (tmp_path / "gauge.csv").write_bytes(text.encode(encoding))
    table = run(tmp_path, TABULATE).probe("at")
    assert table["A"] - 0.5 == pytest.approx(signal(table["t"]), abs=1e-4)
    t, k, group_speed = table["t"], 1.5489, 1.715  # the crests and the group at 2 m further on
    wanted = 0.02 * np.sin(np.pi * t - 2 * k) * np.sin(np.pi * (t - 2 / group_speed) / 12)**2
    assert table["B"] - 0.5 == pytest.approx(wanted, abs=5e-4)


@pytest.mark.parametrize("text, message", [
    ("t,eta\n" + rows(",", ","), "gauge.csv:2: error: this row has 4 values"),
    ("t,a,b\n0,1,2\n1,2,3\n", "column must pick one of the columns"),
    ("t;eta\n0;0.1\n1;1,234\n", "gauge.csv:3: error: a number here has a comma"),
    ("t,eta\n0,0\n1,0\n1,0\n", "gauge.csv:4: error: the time 1 does not follow 1"),
    ("t,eta (V)\n" + rows(), "gauge.csv:1: error: column 2 is in 'V'"),
    ("t,eta\n" + rows(scale=1000), "if the record is not in metres"),
    ("t,eta\n0,oops\n1,0\n2,0\n", "gauge.csv:2: error: 'oops'"),
    ("t,eta\n0 s,0\n1,0\n2,0\n", "gauge.csv:2: error: '0 s'"),
    ("t,eta\n0,0\n#REF!,0\n2,0\n", "gauge.csv:3: error: '#REF!'"),
    (",t,eta\n0,0,0\n1,0.1,0\n", "gauge.csv:1: error: the time must be the first column"),
    ("t,eta\n0,0\n1,9.9e37\n2,0\n", "gauge.csv:1: error: column 2 is too large"),
    ("t,eta\n0,0\n1e-7,0.01\n2e-7,0\n", "gauge.csv:1: error: the record spans only 2e-07 s"),
    ("t,eta\n0,0\n1,oops\n", "gauge.csv:3: error: 'oops'"), ("", "no row of numbers")],
    ids=range(14))
def test_a_record_in_doubt_is_refused(tmp_path, text, message):
    (tmp_path / "gauge.csv").write_text(text)
    assert run(tmp_path, TABULATE, ranks=2, status=2).stderr.count(message) == 1


@pytest.mark.parametrize("settings, message", [
    ({"boundary_conditions/1/u/field": "wives"}, "there is no field 'wives' of waves"),
    ({"fields/0/direction": 30}, "direction is 0 or 180"),
    ({"multiphase_solver/type": "SinglePhase", "physical_properties/nu": 1}, "needs two fluids"),
    ({"fields": "[]", "boundary_conditions/1/u": "{type: FreeSlip}"}, "lacks the key 'dt'"),
    ({"fields/0": "{name: waves, type: JONSWAP, depth: 1, Hs: 0.3, Tp: 30, order: 2}"},
     "too shallow")])
def test_a_wrong_tank_is_refused(tmp_path, settings, message):
    assert message in run(tmp_path, FLUME, settings, status=2).stderr


TOP = "{name: top, selector: code, inside_code: 'x[1] > 1.469', u: {type: OpenOutletBoundary}%s}"


@pytest.mark.parametrize("settings", [
    {"boundary_conditions/3": TOP % ""},
    {"boundary_conditions/3": TOP % ", p: {type: ConstantValue, value: 100}"},
    {"mesh/move": "['0', '0.09 * x[0] * (1 - x[1] / 1.47)']"}], ids=["top", "top's p", "dry end"])
def test_no_air_blows_between_the_openings(tmp_path, settings):
    still = {"fields/0": "{name: waves, type: AiryWaves, depth: 1}", "probes": "[]",
             "time": "{dt: 0.02, tmax: 0.2}"}
    result = run(tmp_path, FLUME, {**COARSE, **still, **settings}, ranks=2)
    assert result.reports["max_u"].max() < 1e-5


def test_check_does_not_blame_the_forms_for_a_region(tmp_path):
    settings = {"boundary_conditions/1/u": "{type: FreeSlip}",
                "boundary_conditions/2/inside_code": "x[0] > 99"}
    errors = run(tmp_path, FLUME, settings, arguments=["--check"], status=2).stderr
    assert "selects no boundary facet" in errors and errors.count("error") == 1


def test_a_wave_that_heads_out_of_its_maker_is_warned_of(tmp_path):
    result = run(tmp_path, FLUME, {"fields/0/direction": 180}, 2, ["--check"])
    assert result.stderr.count("head out of the tank at region 'in'") == 1


def test_a_column_with_no_name_is_no_motion(tmp_path):
    (tmp_path / "motion.csv").write_text("t,,surge\n0,0,0\n1,1,0\n2,4,0\n")
    result = run(tmp_path, SLOSHING, {"tank_motion": "{file: motion.csv}", "time/tmax": 0.05})
    assert "column 2, '', is no motion" in result.stderr and result.reports["max_u"].max() < 1e-5


@pytest.mark.parametrize("degree", [1, 2])
def test_a_tilted_tank_in_steady_acceleration_holds_its_surface(tmp_path, degree):
    t = np.linspace(0, 1, 21)
    np.savetxt(tmp_path / "motion.csv", np.column_stack([t, t * t]), header="t surge")
    slope = -np.tan(np.arctan(2 / 9.81) + 0.1)
    result = run(tmp_path, SLOSHING, {
        "tank_motion": "{file: motion.csv, rotation: '0.1'}", "time/tmax": 0.3,
        "solver/polynomial_degree_velocity": degree, "probes/1/film": 0,
        "initial_conditions/cp/cpp_code": f"x[1] < 0.4 + {slope} * x[0]"}, ranks=degree)
    assert result.reports["max_u"].max() < 1e-5
    assert result.probe("walls")["level"] == pytest.approx(0.4 - slope / 2, abs=1e-6)
    assert result.probe("walls")["x"] == pytest.approx(-0.5)


def test_an_inviscid_fluid_stays_behind_in_a_disc_that_spins_up(tmp_path):
    """So all of the frame's forces must cancel, but for the pressure of none."""
    points = "[[u1, v, 0.5, 0], [p, near, 0.1, 0], [p, far, 0.6, 0]]"
    table = run(tmp_path, SLOSHING, {
        "physical_properties": "{nu: 0}", "multiphase_solver/type": "SinglePhase",
        "mesh": "{type: UnitDisc, N: 10}", "tank_motion": "{rotation: t * t}",
        "initial_conditions": "{}", "time": "{dt: 0.01, tmax: 0.5}",
        "probes": f"[{{name: at, type: PointProbe, probe_points: {points}}}]"}).probe("at")
    assert table["v"] == pytest.approx(-table["t"], abs=2e-3)
    assert abs(table["far"] - table["near"])[-1] < 0.02 * 0.35 / 2


def test_gravity_that_changes_points_to_tank_motion(tmp_path):
    result = run(tmp_path, SLOSHING, {"physical_properties/g": "py$ [sin(t), -9.81]"},
                 arguments=["--check"])
    assert "to shake a tank, tank_motion" in result.stderr
