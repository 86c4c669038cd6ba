"""Lamb's period of a drop in 3D."""
import numpy as np

from ..runs import Array
from ..study import Study

TITLE = "A swinging drop"
R = 0.001
LAMB = 2 * np.pi / np.sqrt(24 * 0.072 / (R**3 * (3 * 1000 + 2 * 1.2)))


def fitted_period(t: Array, y: Array) -> float:
    """That of the sine, with a linear change of amplitude, which fits best."""
    def misfit(period: float) -> float:
        c, s = np.cos(2 * np.pi * t / period), np.sin(2 * np.pi * t / period)
        return float(np.linalg.lstsq(np.array([t**0, c, s, t / LAMB * c]).T, y, rcond=None)[1][0])
    return float(min(LAMB * np.linspace(0.8, 1.25, 901), key=misfit))


def validate(study: Study) -> None:
    study.text("""A drop of water in air, 2 mm across, is drawn out by 4% and let go. The mesh is of
        tetrahedra, and holds an eighth of it.""")
    (axes,) = study.plot()
    rows = []
    for n in (4, 6):
        run = study.run(f"n{n}", "capillary/swinging_drop.inp", {"user_code/constants/N": n})
        h = run.probe("height")
        axes.plot(h["t"] / LAMB, h["pole"] / R, label=f"{n} cells to the radius")
        rows.append((n, fitted_period(h["t"], h["pole"]) / LAMB - 1, run.seconds))
    axes.set(xlabel="t over Lamb's period", ylabel="height of the pole over R")
    study.table(["Cells to the radius", "Error of the period", "CPU s"], rows)
    study.at_most("Error of the period, on the finer mesh", abs(rows[-1][1]), 0.03)
