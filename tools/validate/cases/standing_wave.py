"""The period and the height of a small standing wave, against linear theory."""
import numpy as np

from ..runs import Array, Gmsh, Run
from ..study import Study
from ..waves import SCHEMES

TITLE = "A standing wave"
K, AMPLITUDE = np.pi, 0.005
LEVELS = (0.42, 0.46, 0.5, 0.54, 0.58)
GAUGES = (np.arange(24) + 0.5) / 24


def exact_period(depth: float) -> float:
    inertia = 1000 / np.tanh(K * depth) + 1 / np.tanh(K * (1 - depth))
    return float(2 * np.pi / np.sqrt(9.81 * K * 999 / inertia))


def mode(run: Run) -> tuple[Array, Array]:
    """The elevation's part in cos(K x), over its first amplitude."""
    height = run.probe("height")
    parts = [height[f"G{i}"] * np.cos(K * x) for i, x in enumerate(GAUGES)]
    return height["t"], 2 * np.mean(parts, axis=0) / AMPLITUDE


def at_walls(run: Run) -> tuple[Array, Array]:
    height = run.probe("height")
    return height["t"], (height["left"] - height["right"]) / (2 * AMPLITUDE)


def after_five_periods(record: tuple[Array, Array], depth: float) -> tuple[float, float]:
    """The period's error in %, and the share of the amplitude that is kept."""
    phase = 2 * np.pi * (5 + np.arange(-100, 100) / 200)
    samples = np.interp(phase / (2 * np.pi) * exact_period(depth), *record)
    last = 2 * np.mean(samples * np.exp(-1j * phase))
    return float(-100 * np.angle(last) / (2 * np.pi * 5)), float(abs(last))


def slosh(study: Study, scheme: str, cells: int, degree: int, depth: float) -> Run:
    gauges = [["left", 0], ["right", 1], *([f"G{i}", round(x, 6)] for i, x in enumerate(GAUGES))]
    settings = {"mesh": "{type: meshio, mesh_file: mesh.msh}", "time/tmax": 7,
                "user_code/constants/depth": depth, "probes/0/probe_points": gauges,
                "time/dt": 0.005, "solver/polynomial_degree_velocity": degree, **SCHEMES[scheme],
                "output/save_restart_file_at_end": "no"}
    mesh = Gmsh("unit_box.geo", 2, {"dim": 2, "h": round(2 / cells, 5)})
    return study.run(f"{scheme}_n{cells}_p{degree}_{depth}", "standing_wave.inp", settings,
                     mesh=mesh)


def validate(study: Study) -> None:
    study.text(f"""Half a wavelength in a unit square of unstructured triangles, with an amplitude
        of 5 mm. Period and amplitude are those of the wave's mode, from 24 gauges, five periods on.
        Each row gives their range over {len(LEVELS)} levels from {LEVELS[0]} to {LEVELS[-1]} m,
        which cut the cells in different ways. At 0.5 m the surface passes through a vertex on each
        wall. The small pieces there distort a gauge on the wall, and at such levels a higher degree
        gains nothing.""")
    (axes,) = study.plot()
    rows, errors = [], {}
    for cells, degree in ((12, 1), (12, 2), (12, 3), (6, 2)):
        runs = {depth: slosh(study, "sharp", cells, degree, depth) for depth in LEVELS}
        period, kept = np.array([after_five_periods(mode(r), d) for d, r in runs.items()]).T
        walls = np.array([after_five_periods(at_walls(r), d) for d, r in runs.items()])
        errors[cells, degree] = abs(period), abs(kept - 1)
        rows.append([cells, degree, f"{period.min():+.3f} to {period.max():+.3f}",
                     f"{np.median(abs(period)):.3f}", f"{kept.min():.3f} to {kept.max():.3f}",
                     f"{abs(walls[:, 0]).max():.2f}, {100 * abs(walls[:, 1] - 1).max():.1f}"])
        if cells == 12 and degree < 3:
            t, eta = mode(runs[LEVELS[0]])
            axes.plot(t / exact_period(LEVELS[0]), eta, label=f"degree {degree}")
    axes.set(xlabel="periods", ylabel="elevation / amplitude")
    study.table(["Cells to the length", "Degree", "Period error (%)", "Its median size",
                 "Amplitude kept", "Worst errors of both at the walls (%)"], rows)
    study.at_most("12 cells, degree 2: the period's error, in %", errors[12, 2][0].max(), 0.3)
    study.at_most("12 cells, degree 2: the amplitude's error, in %",
                  100 * errors[12, 2][1].max(), 2)
    study.at_most("12 cells: the period's median error at degree 3 over that at degree 2",
                  np.median(errors[12, 3][0]) / np.median(errors[12, 2][0]), 0.7)
