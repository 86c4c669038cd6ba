"""Rigid bodies on a moving mesh."""
import sys

import h5py
import numpy as np
import pytest

from harness import INPUTS, ROOT, gmsh, run

sys.path.insert(0, str(ROOT / "tools"))
from tideform_plot import pictures, runs  # noqa: E402

BOX = """
physical_properties: {g: [0, -9.81], rho0: 1000, nu0: 1.0e-6, rho1: 1.2, nu1: 1.5e-5}
mesh: {type: meshio, mesh_file: %s}
time: {dt: 0.01, tmax: 0.2}
initial_conditions: {cp: {cpp_code: 'x[1] < 0'}}
boundary_conditions:
- {name: walls, selector: code, inside_code: on_boundary, u: {type: FreeSlip}}
multiphase_solver: {type: SharpVOF}
bodies:
- {name: box, regions: [hull], mass: 30.036, centre_of_mass: [0, -0.03], inertia: 0.33}
"""
SLIDING = """
physical_properties: {g: [0, -9.81], rho0: 1000, nu0: 1.0e-6, rho1: 1.2, nu1: 1.5e-5}
mesh: {type: Rectangle, Nx: 8, Ny: 8, diagonal: right/left}
time: {dt: 0.01, tmax: 0.3}
initial_conditions: {cp: {cpp_code: 'x[1] < 0.47'}}
boundary_conditions:
- {name: walls, selector: code, inside_code: on_boundary, u: {type: FreeSlip}}
- {name: slide, selector: code, inside_code: 'near(x[0], 0) and 0.2 < x[1] < 0.8',
   u: {type: FreeSlip}}
multiphase_solver: {type: SharpVOF}
bodies:
- {name: slide, regions: [slide], motion: {heave: '0.08 * sin(5 * t)'}}
"""
HRIC = {"multiphase_solver/type": "BlendedAlgebraicVOF", "convection/c/convection_scheme": "HRIC"}
TOSSED = {"bodies/0/offset": "{heave: 0.03, pitch: 0.2}", "bodies/0/velocity": "{surge: 0.1}"}


def section(folder, **numbers):
    sizes = {"left": -0.6, "right": 0.6, "h": 0.05, "h_surface": 0.1, **numbers}
    return gmsh(INPUTS / "bodies" / "section.geo", folder / "section.msh", 2, **sizes)


@pytest.fixture(scope="module")
def box(tmp_path_factory):
    return BOX % section(tmp_path_factory.mktemp("box"))


@pytest.fixture(scope="module")
def ball(tmp_path_factory):
    """A disc of radius 0.1 in one fluid, far from the walls."""
    mesh = section(tmp_path_factory.mktemp("ball"), beam=0.2, bilge=0.1, left=-2, right=2, depth=2,
                   air=2, h=0.03, h_surface=0.6)
    return (BOX % mesh).replace("rho0: 1000, nu0", "rho: 1000, nu").replace(
        ", rho1: 1.2, nu1: 1.5e-5", "").replace("SharpVOF", "SinglePhase").replace(
        "initial_conditions: {cp: {cpp_code: 'x[1] < 0'}}", "")


def test_a_box_at_its_draught_stays_there(tmp_path, box):
    result = run(tmp_path, box)
    table = result.probe("box")
    assert list(table)[:4] == ["t", "surge", "heave", "pitch"] and "warning" not in result.stderr
    assert max(abs(table[name]).max() for name in ("surge", "heave", "pitch")) < 1e-8
    assert table["Fy"] == pytest.approx(30.036 * 9.81, rel=1e-7)


def test_a_box_in_3d_stays_there_too(tmp_path):
    (tmp_path / "box.geo").write_text("""SetFactory("OpenCASCADE");
        Box(1) = {-0.5, -0.5, -0.4, 1, 1, 0.8}; Box(2) = {-0.2, -0.15, -0.1, 0.4, 0.3, 0.2};
        BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
        Physical Surface("hull") = Surface In BoundingBox{-0.3, -0.3, -0.3, 0.3, 0.3, 0.3};
        Physical Volume(1) = {3}; Mesh.MeshSizeMin = 0.3;\n""")
    result = run(tmp_path, BOX % gmsh(tmp_path / "box.geo", tmp_path / "box.msh", 3),
                 {"physical_properties/g": [0, 0, -9.81], "time/tmax": 0.05,
                  "initial_conditions/cp/cpp_code": "x[2] < 0", "bodies/0/mass": 12 * 1.0012,
                  "bodies/0/centre_of_mass": [0, 0, -0.03], "bodies/0/inertia": [0.1, 0.2, 0.25]})
    assert max(abs(column).max() for column in list(result.probe("box").values())[1:7]) < 1e-8


@pytest.mark.parametrize("density", [0.001, 0.5, 3])
def test_a_disc_of_any_mass_has_its_added_mass(tmp_path, ball, density):
    mass = 1000 * np.pi * 0.01
    table = run(tmp_path, ball, {"bodies/0/mass": density * mass, "bodies/0/free": "[heave]",
                                 "time/tmax": 0.08}).probe("box")
    wanted = 9.81 * (1 - density) / (density + 1)
    assert table["heave_velocity"] == pytest.approx(wanted * table["t"], rel=0.02)
    assert table["heave"] == pytest.approx(wanted * table["t"]**2 / 2, rel=0.02)


@pytest.mark.parametrize("density", [0.02, 0.9])
def test_a_light_or_a_heavy_box_gains_no_energy(tmp_path, density):
    draught = 0.2 * density
    mesh = section(tmp_path, draught=draught, freeboard=0.2 - draught)
    mass = 60 * density + 0.072 * (1 - density)
    result = run(tmp_path, BOX % mesh,
                 {"bodies/0/mass": mass, "bodies/0/inertia": 0.01 * mass, "time/tmax": 1.5,
                  "bodies/0/centre_of_mass": [0, -0.7 * draught],
                  "bodies/0/offset": "{heave: -0.002, pitch: 0.01}"})
    table = result.probe("box")
    assert 0 < table["heave"].max() < 0.002 and abs(table["pitch"][10:]).max() < 0.011
    assert "warning" not in result.stderr


@pytest.mark.parametrize("scheme", [{}, HRIC])
def test_water_is_kept_and_ranks_and_restarts_agree(tmp_path, box, scheme):
    settings = {**TOSSED, **scheme, "solver/u/inner_iter_rtol": 1e-10}
    whole = run(tmp_path / "whole", box, settings)
    assert np.ptp(whole.reports["mass"]) < 1e-12 * whole.reports["mass"][0]
    run(tmp_path / "parts", box, {**settings, "time/tmax": 0.1}, ranks=2)
    parts = run(tmp_path / "parts", box, settings, ranks=3, arguments=["--restart"])
    assert whole.probe("box")["heave"][-1] < 0.02
    for name in ("surge", "heave", "pitch"):
        assert parts.probe("box")[name] == pytest.approx(whole.probe("box")[name], abs=1e-6)


def test_still_water_stays_still_as_the_mesh_moves(tmp_path):
    gauge = "{name: h, type: SurfaceHeight, probe_points: [[H, 0.1]]}"
    result = run(tmp_path, SLIDING, {"probes/0": gauge, "output/xdmf_write_interval": 30})
    assert result.reports["max_u"].max() < 1e-6
    assert result.probe("h")["H"] == pytest.approx(0.47, abs=1e-8)
    with h5py.File(tmp_path / "out.h5") as file:
        meshes = []
        file.visititems(lambda name, item: meshes.append(item[:]) if "point" in name else None)
    assert abs(meshes[-1] - meshes[0]).max() == pytest.approx(0.08 * np.sin(1.5))


def test_a_uniform_flow_and_its_dye_stay_uniform(tmp_path):
    (tmp_path / "own").mkdir()
    (tmp_path / "own" / "dye.form").write_text(
        'include "unknowns.form"\nT = Unknown(FunctionSpace("DG", 1), start=1)\n'
        'form T = transport(T, 0)\n')
    points = "[[u0, u0, 0.3, 0.4], [u1, u1, 0.3, 0.4], [T, T, 0.3, 0.4]]"
    table = run(tmp_path, SLIDING,
                {"physical_properties": "{nu: 0.01}", "multiphase_solver/type": "SinglePhase",
                 "mesh/periodic": "[y]", "initial_conditions": "{up1: {cpp_code: '1'}}",
                 "forms": "own",
                 "probes/0": f"{{name: at, type: PointProbe, probe_points: {points}}}"},
                ).probe("at")
    assert max(abs(table["u0"]).max(), abs(table["u1"] - 1).max(), abs(table["T"] - 1).max()) < 1e-8


def test_probes_stay_or_ride(tmp_path, box):
    place = "type: PointProbe, probe_points: [[p, p, 0, -0.15]]"
    result = run(tmp_path, box, {
        "bodies/0/motion": "{heave: '-0.002 * t * t'}", "time/tmax": 6, "time/dt": 0.025,
        "probes": f"[{{name: stays, {place}}}, {{name: rides, body: box, {place}}}, "
                  "{name: a, type: Force, regions: [hull]}, "
                  "{name: b, type: Force, regions: [hull]}]"})
    t, heave = result.probe("box")["t"], result.probe("box")["heave"]
    stays, rides = result.probe("stays")["p"], result.probe("rides")["p"]
    assert np.array_equal(np.isnan(stays), heave < -0.05 - 1e-7)
    assert (rides - stays)[t < 4.9] == pytest.approx(-9810 * heave[t < 4.9], abs=1)
    assert result.probe("b")["Fy"][0] == pytest.approx(30.036 * 9.81, rel=1e-3)


def test_a_piston_makes_biesels_wave(tmp_path):
    t = np.arange(0, 12.01, 0.02)
    stroke = 0.005 * np.sin(np.pi * t) * (1 - np.exp(-(t / 2)**2))
    np.savetxt(tmp_path / "piston.csv", np.column_stack([t, 1000 * stroke]), delimiter=";",
               header="t (s);surge (mm)", comments="")
    gauge = run(tmp_path, SLIDING, {
        "mesh": "{type: Rectangle, Nx: 24, Ny: 3, endx: 6, endy: 0.7}",
        "time": "{dt: 0.04, tmax: 12}", "boundary_conditions/1/inside_code": "near(x[0], 0)",
        "bodies/0/motion": "{file: piston.csv}",
        "boundary_conditions/2": "{name: out, selector: code, inside_code: 'near(x[0], 6)', "
                                 "u: {type: WaveBoundary, period: 2}}",
        "probes/0": "{name: h, type: SurfaceHeight, probe_points: [[H, 3.1]]}"}).probe("h")
    kd = 0.7466  # at this period in 0.47 m
    wanted = 0.01 * 4 * np.sinh(kd)**2 / (np.sinh(2 * kd) + 2 * kd)
    assert np.ptp(gauge["H"][-50:]) == pytest.approx(wanted, rel=0.03)


PADDLE = "{name: %s, regions: [%s], motion: {surge: '0.03 * (1 - cos(10 * t))'}}"
OPEN_TOP = {"boundary_conditions/1/inside_code": "near(x[0], 0)", "time/tmax": 0.1,
            "bodies/0": PADDLE % ("slide", "slide"),
            "boundary_conditions/2": "{name: top, selector: code, inside_code: 'near(x[1], 1)', "
                                     "u: {type: OpenOutletBoundary}}"}


def test_two_paddles_side_by_side_move_as_one_piston(tmp_path):
    one = run(tmp_path / "one", SLIDING, OPEN_TOP)
    two = run(tmp_path / "two", SLIDING, {
        **OPEN_TOP, "bodies/1": PADDLE % ("low", "low"),
        "boundary_conditions/3": "{name: low, selector: code, u: {type: FreeSlip}, "
                                 "inside_code: 'near(x[0], 0) and x[1] < 0.26'}"}, ranks=2)
    assert "warning" not in one.stderr + two.stderr
    assert two.reports["mass"] == pytest.approx(one.reports["mass"], rel=1e-9)
    assert abs(two.probe("low")["Fy"]).max() < 1e-6
    assert two.probe("low")["Fx"] + two.probe("slide")["Fx"] == pytest.approx(
        one.probe("slide")["Fx"], rel=1e-3)


def test_pictures_show_the_mesh_as_it_moves(tmp_path):
    result = run(tmp_path, SLIDING, {**OPEN_TOP, "output/xdmf_write_interval": 5})
    (entry,) = runs.Run(str(result.prefix), "out").files("Fields")
    shots = pictures.field_shots(entry, pictures.Look("speed", (), 3, None))
    lefts = [scene.walls[:, :, 0].min() for *_, scene in shots]
    assert lefts == pytest.approx(result.probe("slide")["surge"][::5])


def test_a_piston_on_a_sloping_bed_is_warned_of(tmp_path):
    result = run(tmp_path, SLIDING, {**OPEN_TOP, "mesh/move": "['0', '0.1 * x[0] * (1 - x[1])']"},
                 ranks=2, arguments=["--check"])
    assert result.stderr.count("lies across its surge") == 1


def test_a_spring_and_a_damper_swing_a_body_in_air(tmp_path, ball):
    table = run(tmp_path, ball, {
        "physical_properties": "{rho: 1.0e-3, nu: 1.0e-5}", "time/tmax": 0.6, "time/dt": 0.005,
        "bodies/0/mass": 2, "bodies/0/offset": "{surge: 0.05}", "bodies/0/free": "[surge]",
        "bodies/0/springs": "[{motion: surge, damping: 4}, {anchor: [-1, -0.03], stiffness: 202}]",
    }).probe("box")
    t = table["t"]
    assert table["surge"] == pytest.approx(
        0.05 * np.exp(-t) * (np.cos(10 * t) + 0.1 * np.sin(10 * t)), abs=2e-4)
    assert table["spring2_tension"] == pytest.approx(202 * table["surge"])


def test_a_spring_too_stiff_for_the_step_is_stable(tmp_path, box):
    table = run(tmp_path, box, {"bodies/0/offset": "{heave: 1.0e-5}",
                                "bodies/0/springs": "{motion: heave, stiffness: 1.0e9}"}
                ).probe("box")
    assert abs(table["heave"]).max() < 2e-5


def test_a_light_disc_spins_down_smoothly_in_a_viscous_fluid(tmp_path, ball):
    spin = run(tmp_path, ball, {
        "physical_properties": "{rho: 1000, nu: 1.0e-3}", "bodies/0/inertia": 0.003,
        "bodies/0/centre_of_mass": [0, 0], "bodies/0/free": "[pitch]", "time/tmax": 0.5,
        "bodies/0/velocity": "{pitch: 0.1}",
        "boundary_conditions/0/u": "{type: ConstantValue, value: [0, 0]}"}).probe("box")
    assert abs(spin["pitch_velocity"]).max() <= 0.1 and abs(spin["pitch_velocity"][-1]) < 0.01


def test_a_run_stops_at_a_checkpoint_before_a_cell_folds(tmp_path, box):
    result = run(tmp_path, box, {"bodies/0/motion": "{heave: '-0.25 * t * t'}", "time/tmax": 2,
                                 "time/adaptive": "{}"}, ranks=2, status=3)
    assert "is about to fold" in result.stderr and list(tmp_path.glob("out_savepoint_*.h5"))
    assert result.probe("box")["heave"][-1] < -0.2


@pytest.mark.parametrize("offset", ["heave: 0.1, pitch: 0.524", "heave: -0.1, pitch: -0.524"])
def test_the_mesh_takes_a_draught_of_heave_with_30_degrees(tmp_path, offset):
    gmsh(INPUTS / "bodies" / "section.geo", tmp_path / "section.msh", 2)
    result = run(tmp_path, INPUTS / "bodies" / "box.inp", {"bodies/0/offset": f"{{{offset}}}"},
                 arguments=["--check"])
    assert "out of balance" in result.stdout


LINES = """Title
--- LINE TYPES ---
name d m EA BA EI Cd Ca CdAx CaAx
(-) (m) (kg/m) (N) (-) (-) (-) (-) (-) (-)
chain 0 1 1e9 0 0 1.2 0 0 0
--- POINTS ---
ID kind x y z m v CdA Ca
(#) (-) (m) (m) (m) (kg) (m3) (m2) (-)
1 Fixed -2 0 -0.4 0 0 0 0
2 Coupled -0.15 0 -0.1 0 0 0 0
--- LINES ---
ID type A B length segments outputs
(#) (-) (#) (#) (m) (-) (-)
7 chain 1 2 %.12g 20 -
--- OPTIONS ---
0.3 FrictionCoefficient
---
"""


def test_a_line_has_the_catenarys_tension(tmp_path, box):
    a, rise = 0.5, 0.3
    length = 1.85 - a * np.arccosh(1 + rise / a) + np.sqrt(rise * (rise + 2 * a))
    (tmp_path / "lines.txt").write_text(LINES % length, newline="\r\n")
    result = run(tmp_path, box, {"bodies/0/moorings": "lines.txt", "time/tmax": 0.1})
    table = result.probe("box")
    assert table["line7_tension"][0] == pytest.approx(9.81 * (a + rise), rel=1e-5)
    assert table["surge"][-1] < 0 and table["heave"][-1] < 0
    assert "lines.txt:5: warning: no use is made of Cd" in result.stderr
    assert "FrictionCoefficient is not modelled" in result.stderr
    assert "from the hull" not in result.stderr


def test_a_line_that_misses_the_hull_is_warned_of(tmp_path, box):
    (tmp_path / "lines.txt").write_text((LINES % 2).replace("-0.15 0", "-0.55 0"))
    result = run(tmp_path, box, {"bodies/0/moorings": "lines.txt"}, 2, ["--check"])
    assert "lines.txt:14: warning: this line ends 0.4 m from the hull" in result.stderr


@pytest.mark.parametrize("old, new, message", [
    ("2 Coupled", "2 Free", "lines.txt:10: error: a point that is 'Free' is not modelled"),
    ("7 chain", "7 rope", "lines.txt:14: error: there is no line type 'rope'"),
    ("1e9", "1e9|2e9", "lines.txt:5: error: column 4 must be the stiffness EA"),
    ("--- OPTIONS", "--- RODS", "lines.txt:16: error: the section RODS is not modelled"),
    ("type A B length", "type UnstrLen NumSegs", "lines.txt:12: error: these are the columns of "),
    ("7 chain", "0.5 chain", "lines.txt:14: error: the line's ID must be a whole number"),
    ("-2 0 -0.4", "-2e300 0 -0.4", "lines.txt:9: error: column 3 must be the coordinate"),
    ("--- LINES", "--- NOTES", "there is no line under a heading")])
def test_what_a_mooring_file_asks_in_vain_is_named(tmp_path, box, old, new, message):
    (tmp_path / "lines.txt").write_text((LINES % 2).replace(old, new))
    assert message in run(tmp_path, box, {"bodies/0/moorings": "lines.txt"}, status=2).stderr


@pytest.mark.parametrize("settings, message", [
    ({"bodies/0/free": "[roll]"}, "there is no roll"),
    ({"bodies/0/inertia": [1, 2, 3]}, "the inertia is one number"),
    ({"bodies/0/inertia": "null"}, "lacks the key 'inertia'"),
    ({"bodies/0/free": "[heave]", "bodies/0/motion": "{heave: t}"}, "both free and prescribed"),
    ({"bodies/0/motion": "{heave: 'x[0] * t'}"}, "a function of t alone"),
    ({"bodies/0": "{name: box, regions: [hull], mass: 30, free: [surge], "
                  "springs: {anchor: [1, 0], stiffness: 1}}"}, "for a spring with no `point`"),
    ({"bodies/0/offset": "{heave: 0.5}"}, "where the bodies start"),
    ({"bodies/1": "{name: twin, regions: [hull], free: []}"}, "the facets of an earlier one"),
    ({"probes/0": "{type: Force, regions: [hull], body: boat}"}, "there is no body 'boat'")])
def test_a_wrong_body_is_refused(tmp_path, box, settings, message):
    result = run(tmp_path, box, settings, ranks=2, status=2)
    assert result.stderr.count(message) == 1 and result.stderr.count("error") == 1


def test_check_does_not_blame_a_probe_for_its_body(tmp_path, box):
    settings = {"bodies/0/free": "[roll]", "probes/0": "{type: Force, regions: [hull], body: box}"}
    errors = run(tmp_path, box, settings, arguments=["--check"], status=2).stderr
    assert "there is no roll" in errors and "there is no body" not in errors


def test_a_piston_in_a_closed_tank_is_refused(tmp_path):
    free = "{name: piston, regions: [slide], mass: 1, free: [surge]}"
    assert "closed tank" in run(tmp_path, SLIDING, {"bodies/0": free}, status=2).stderr
    assert "is closed" in run(tmp_path, SLIDING, {"bodies/0/motion": "{surge: 0.1 * t}"},
                              status=2).stderr
