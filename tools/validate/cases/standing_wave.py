"""The period and the height of a small standing wave, against linear theory."""
import numpy as np

from ..runs import Array, Gmsh, Run
from ..study import Study
from ..waves import SCHEMES

TITLE = "A standing wave"
K, AMPLITUDE = np.pi, 0.005
LEVELS = (0.42, 0.46, 0.5, 0.54, 0.58)


def exact_period(depth: float) -> float:
    inertia = 1000 / np.tanh(K * depth) + 1 / np.tanh(K * (1 - depth))
    return float(2 * np.pi / np.sqrt(9.81 * K * 999 / inertia))


def elevation(run: Run) -> tuple[Array, Array]:
    """Half the difference between the walls, over its first amplitude."""
    height = run.probe("height")
    return height["t"], (height["left"] - height["right"]) / (2 * AMPLITUDE)


def after_five_periods(run: Run, depth: float) -> tuple[float, float]:
    """The period's error in %, and the share of the amplitude that is kept."""
    phase = 2 * np.pi * (5 + np.arange(-100, 100) / 200)
    samples = np.interp(phase / (2 * np.pi) * exact_period(depth), *elevation(run))
    last = 2 * np.mean(samples * np.exp(-1j * phase))
    return float(-100 * np.angle(last) / (2 * np.pi * 5)), float(abs(last))


def slosh(study: Study, scheme: str, cells: int, degree: int, depth: float) -> Run:
    settings = {"mesh": "{type: meshio}", "user_code/constants/depth": depth, "time/tmax": 7,
                "time/dt": 0.005, "solver/polynomial_degree_velocity": degree, **SCHEMES[scheme],
                "output/save_restart_file_at_end": "no"}
    mesh = Gmsh("unit_box.geo", 2, {"dim": 2, "h": round(2 / cells, 5)})
    return study.run(f"{scheme}_n{cells}_p{degree}_{depth}", "standing_wave.inp", settings,
                     mesh=mesh)


def validate(study: Study) -> None:
    study.text(f"""Half a wavelength in a unit square of unstructured triangles, with an amplitude
        of 5 mm. Period and amplitude are those of the elevation at the walls, five periods on.
        Each row gives their range over {len(LEVELS)} levels from {LEVELS[0]} to {LEVELS[-1]} m,
        which cut the cells in different ways.""")
    (axes,) = study.plot()
    rows, worst = [], {}
    for cells, degree in ((12, 1), (12, 2), (12, 3), (6, 2), (6, 3)):
        runs = [slosh(study, "sharp", cells, degree, depth) for depth in LEVELS]
        period, kept = np.array([after_five_periods(*pair) for pair in zip(runs, LEVELS)]).T
        worst[cells, degree] = abs(period).max(), abs(kept - 1).max()
        rows.append([cells, degree, f"{period.min():+.3f} to {period.max():+.3f}",
                     f"{kept.min():.3f} to {kept.max():.3f}"])
        if cells == 12 and degree < 3:
            t, eta = elevation(runs[0])
            axes.plot(t / exact_period(LEVELS[0]), eta, label=f"degree {degree}")
    axes.set(xlabel="periods", ylabel="elevation / amplitude")
    study.table(["Cells to the length", "Degree", "Period error (%)", "Amplitude kept"], rows)
    study.at_most("12 cells, degree 2: the period's error, in %", worst[12, 2][0], 0.3)
    study.at_most("12 cells, degree 2: the amplitude's error, in %", 100 * worst[12, 2][1], 2)
    study.at_most("6 cells: the period's error at degree 3 over that at degree 2",
                  worst[6, 3][0] / worst[6, 2][0], 0.5)
