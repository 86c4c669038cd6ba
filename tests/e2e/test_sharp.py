"""SharpVOF's accuracy, what it shows of its planes, and a test for each of its thresholds."""
import gzip
from pathlib import Path

import h5py
import numpy as np
import pytest
from harness import INPUTS, gmsh, run
from numpy.testing import assert_allclose
from test_surface import BOX, COLOUR, TANK, assert_conserved_and_bounded, colours, jumble

# Lobovsky's tank: a column 0.3 m high runs along a dry bed and hits the far wall.
COLUMN = {"mesh": "{type: Rectangle, Nx: 32, Ny: 12, endx: 1.61, endy: 0.6}",
          COLOUR: "x[0] < 0.6 && x[1] < 0.3", "solver/use_stress_divergence_form": "yes",
          "solver/pressure_reference": "[0.1, 0.6]",
          "time": "{dt: 0.001, tmax: 1.6, adaptive: {Co_max: 0.5, Co_min: 0.2, dt_max: 0.004}}"}
RHO_G_H = 1000 * 9.81 * 0.3


def degree(k):
    return {"solver/polynomial_degree_velocity": k}


def probes(field, points):
    rows = [[field, f"P{i}", *point] for i, point in enumerate(points)]
    return {"probes": f"[{{name: at, type: PointProbe, probe_points: {rows}}}]"}


def energy_rise(result):
    energy = result.reports["Ek"] + result.reports["Ep"]
    return (energy - np.minimum.accumulate(energy)).max() / energy[0]


@pytest.mark.parametrize("diagonal", ["right", "left"])
def test_a_steep_wave_keeps_its_shape_on_sixteen_cells(tmp_path, diagonal):
    settings = {"user_code/constants/N": 16, "user_code/constants/steps": 100,
                "mesh/diagonal": diagonal, "time/tmax": "py$ 4 * period"}
    result = run(tmp_path, INPUTS / "periodic_wave.inp", settings)
    eta = np.array([values for name, values in result.probe("height").items() if name != "t"])
    assert np.sqrt(np.mean((eta[:, -1] - eta[:, 0])**2)) < 0.02 * 0.11187
    assert_conserved_and_bounded(result)


def test_the_period_of_a_standing_wave_gains_with_the_degree(tmp_path):
    """Twelve cells to its length. Ek is then at its steepest, and so gives the phase."""
    k, depth, errors = np.pi, 0.46, {}
    omega = np.sqrt(9.81 * k * 999 / (1000 / np.tanh(k * depth) + 1 / np.tanh(k * (1 - depth))))
    (tmp_path / "box.geo").write_text("dim = 2;\n" + (INPUTS / "unit_box.geo").read_text())
    mesh = gmsh(tmp_path / "box.geo", tmp_path / "box.msh", 2, h=1 / 6)
    for p in (1, 2, 3):
        settings = {**degree(p), "mesh": f"{{type: meshio, mesh_file: {mesh}}}", "time/dt": 0.005,
                    "user_code/constants/depth": depth, "user_code/constants/a": 0.002,
                    "time/tmax": 3.7}
        reports = run(tmp_path / str(p), INPUTS / "standing_wave.inp", settings).reports
        phase = 2 * np.pi * (2.5 + np.arange(-100, 100) / 200)
        Ek = np.interp(phase / omega, reports["t"], reports["Ek"])
        errors[p] = abs(np.angle(-np.mean(Ek * np.exp(-2j * phase)))) / (2 * phase.mean())
    assert errors[2] < min(0.003, errors[1] / 1.5) and errors[3] < errors[2] / 1.5


STRETCHED = {"mesh": "{type: Rectangle, Nx: 4, Ny: 12, endx: 100, diagonal: right/left}"}


@pytest.mark.parametrize("settings", [
    degree(1), degree(3), {**STRETCHED, **degree(1)}, STRETCHED, {**STRETCHED, **degree(3)},
    {**BOX, **jumble(3, 0.05), **degree(1)}, {**BOX, **jumble(3, 0.05), **degree(3)},
    {**BOX, "mesh": "{type: Box, Nx: 3, Ny: 2, Nz: 5, endx: 180, endy: 120}"},
], ids=["1", "3", "300:1 1", "300:1 2", "300:1 3", "3D 1", "3D 3", "3D 300:1"])
def test_still_water_at_any_degree_and_stretch(tmp_path, settings):
    """The stretched cells need the operator in double precision."""
    result = run(tmp_path, TANK, {**settings, COLOUR: "x[ndim - 1] < 0.437", "time/tmax": 0.5}, 2)
    assert result.reports["max_u"].max() < 1e-6


@pytest.mark.parametrize("shape", [{}, BOX], ids=["2D", "3D"])
def test_pressure_is_hydrostatic_on_both_sides_of_a_plane(tmp_path, shape):
    heights = np.array([0.38, 0.42, 0.436, 0.438, 0.46, 0.49])
    across = [0.41, 0.52][:1 + bool(shape)]
    settings = {**shape, COLOUR: "x[ndim - 1] < 0.437", "time/tmax": 0.03,
                "solver/pressure_reference": [*across, 1],
                **probes("p", [[*across, float(z)] for z in heights])}
    read = run(tmp_path, TANK, settings, ranks=2).probe("at")
    exact = 9.81 * (1 - heights + 999 * np.maximum(0.437 - heights, 0))
    assert_allclose([read[f"P{i}"][-1] for i in range(len(heights))], exact, atol=0.02)


def test_sensors_in_one_cell_tell_a_thin_front_from_the_air(tmp_path):
    settings = {**COLUMN, "time/tmax": 0.65,
                **probes("p", [[1.61, z] for z in (0.003, 0.015, 0.03, 0.08)])}
    meshes = [{}, {"mesh/diagonal": "left"}, {"mesh/Nx": 40, "mesh/Ny": 15},
              {"mesh/Nx": 54, "mesh/Ny": 20}]
    reads = [run(tmp_path, TANK, {**settings, **mesh}).probe("at") for mesh in meshes]
    # By then the air that the front has trapped in the corner is gone.
    wet = [np.interp(0.62, reads[0]["t"], reads[0][f"P{i}"]) / RHO_G_H for i in range(4)]
    assert 1 < wet[0] < 2 and wet[1] < wet[0] - 0.04 and wet[3] < wet[1] / 2
    # What the tip of the jet does to the top sensor depends on how it meets that cell.
    assert np.mean([read["P3"].min() for read in reads]) > -0.15 * RHO_G_H


def test_a_film_in_a_stream_of_air_has_the_air_s_pressure(tmp_path):
    """The air accelerates at 100 m/s^2, which along 5 cm of water would be 5 kPa."""
    ends = "u: {type: CppCodedValue, cpp_code: ['100 * t', '0']}"
    settings = {COLOUR: "x[1] < 1e-6", "time": "{dt: 0.001, tmax: 0.005}",
                "boundary_conditions": "[{name: walls, selector: code, inside_code: on_boundary, "
                "u: {type: FreeSlip}}, {name: ends, selector: code, inside_code: "
                f"'near(x[0], 0) or near(x[0], 1)', {ends}}}]",
                **probes("p", [[0.51, 0], [0.51, 0.2], [0.61, 0], [0.61, 0.2]])}
    read = run(tmp_path, TANK, settings).probe("at")
    assert abs(read["P0"] - read["P1"]).max() < 10 and abs(read["P2"] - read["P3"]).max() < 10


def test_frames_hold_each_cell_s_own_plane(tmp_path):
    result = run(tmp_path, TANK, {**jumble(2, 0.03), COLOUR: "3 * x[0] + 4 * x[1] < 3.1"}, 2)
    with h5py.File(f"{result.prefix}.h5") as file:
        first = file[min(name for name in file if name.startswith("step"))]
        c, x = first["c"][:, 0], first["points"][:]
        depth = first["depth"][:, 0].reshape(len(c), -1)
    exact = ((3.1 - 3 * x[:, 0] - 4 * x[:, 1]) / 5).reshape(depth.shape)
    cut = (c > 0) & (c < 1)
    assert cut.sum() > 10 and (np.sign(depth[~cut]).T == 2 * c[~cut] - 1).all()
    assert_allclose(depth[cut], exact[cut], atol=1e-3)


@pytest.mark.parametrize("name, ranks", [("sharp", 1), ("sharp", 3), ("hric", 2)])
def test_checkpoints_of_the_first_release_resume(tmp_path, name, ranks):
    """Step 10 of TANK on 4 x 4 squares; never write the files anew. That release ends with these
    energies: the paper's scheme must too, and the sharp one has only the same start."""
    packed = Path(__file__).with_name(f"checkpoint_v1_{name}.h5.gz").read_bytes()
    (tmp_path / "old.h5").write_bytes(gzip.decompress(packed))
    exact = {"solver/u/inner_iter_rtol": 1e-10, "solver/p/inner_iter_rtol": 1e-10}  # every solve
    result = run(tmp_path, Path("old.h5"), {"time/tmax": 0.2, **exact}, ranks)
    expected, tolerance = {"hric": (171.18663, 1e-5), "sharp": (204.36465, 0.1)}[name]
    assert result.reports["timestep"][0] == 11 and "warning" not in result.stderr
    assert result.reports["Ek"][-1] == pytest.approx(expected, rel=tolerance)
    assert_conserved_and_bounded(result)


def test_still_water_just_above_a_layer_of_vertices(tmp_path):
    """It fills corners of 1e-9 of their cells."""
    result = run(tmp_path, TANK, {**BOX, COLOUR: "x[2] < 0.50025"})
    assert result.reports["max_u"].max() < 1e-6


def test_a_tip_of_water_does_not_start_to_rock(tmp_path):
    cube = "{type: Box, Nx: 2, Ny: 2, Nz: 2, endx: 0.25, endy: 0.25, endz: 0.25}"
    settings = {**BOX, "mesh": cube, COLOUR: "x[2] < 0.13", "time": "{dt: 0.004, tmax: 4}"}
    assert run(tmp_path, TANK, settings).reports["max_u"].max() < 1e-8


def test_noise_makes_no_cut_cells(tmp_path):
    _, last, _ = colours(run(tmp_path, TANK, {COLOUR: "x[1] < 0.5", "time/tmax": 1}))
    assert ((last == 0) | (last == 1)).all()


SPLASHES = [{"mesh/diagonal": "left"}, {"mesh/Nx": 24, "mesh/Ny": 9, "mesh/diagonal": "right/left"},
            {"time/adaptive/dt_max": 0.008}, {"mesh/Nx": 26, "mesh/Ny": 10}]


def test_splashes_gain_no_energy_and_leave_no_mist(tmp_path):
    """Each run is chaotic, so the test is on their mean."""
    results = [run(tmp_path / str(i), TANK, {**COLUMN, **change})
               for i, change in enumerate(SPLASHES)]
    assert np.mean([energy_rise(result) for result in results]) < 0.005
    last = np.concatenate([colours(result)[1] for result in results])
    assert ((last > 0) & (last < 1e-3)).sum() < 0.2 * ((last > 0) & (last < 1)).sum()


def test_a_stray_drop_rejoins_the_surface(tmp_path):
    settings = {COLOUR: "x[1] < 0.3 ? 1 : x[1] > 0.75 && x[0] < 0.125 ? 5e-3 : 0",
                "time/tmax": 0.02}
    result = run(tmp_path, TANK, settings)
    first, last, x = colours(result)
    assert first[x[:, 1] > 0.5].max() > 0 and last[x[:, 1] > 0.5].max() == 0
    assert_conserved_and_bounded(result)


def test_a_viscous_gas_does_not_make_the_cut_cells_stiffer_than_both_fluids(tmp_path):
    """With nu linear in c they would have 250 times the gas' mu, and the run would blow up."""
    result = run(tmp_path, TANK, {"physical_properties/nu1": 0.1})
    assert energy_rise(result) < 0.005


def test_a_steep_wave_takes_long_steps_on_tetrahedra(tmp_path):
    """With cut cells in single precision the air jumps to many times the wave's speed. If they
    forget a wave's acceleration, it lags and loses 3% in a period."""
    mesh = gmsh(INPUTS / "cylinder.geo", tmp_path / "tank.msh", 3, cylinder=0, B=0.08, near=0.05)
    result = run(tmp_path, INPUTS / "wave_tank.inp", {
        "mesh/mesh_file": mesh, "time/dt": "py$ period / 56", "time/tmax": "py$ period",
        "output/xdmf_write_period": 0}, arguments=["-p_ksp_converged_reason"])
    assert "INDEFINITE" not in result.stdout and result.reports["max_u"].max() < 2.5
    ours, exact = (np.fft.rfft(result.probe(name)["origin"][1:])[1]
                   for name in ("height", "target"))
    assert abs(ours / exact - 1) < 0.015
