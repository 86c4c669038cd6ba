"""The paper's wave, left to itself for ten periods."""
import numpy as np

from ..runs import Array, Run
from ..study import Study
from ..waves import (DEPTH, HEIGHT, K, LABELS, LENGTH, PERIOD, SCHEMES, harmonic, rms, target)

TITLE = "A steep wave in a periodic tank"
GAUGES = 24
X = (np.arange(GAUGES) + 0.25) / GAUGES * LENGTH
# OpenFOAM v1912 on 48 x 48 squares: the Courant number, the first harmonic kept, phase, error
INTERFOAM = [(0.05, 0.985, 27.0, 0.167), (0.1, 0.896, 33.0, 0.200)]
RUNS = [("hric", LABELS["hric"], SCHEMES["hric"]),
        ("hric_alternating", "HRIC, alternating diagonals",
         SCHEMES["hric"] | {"mesh/diagonal": "right/left"}),
        ("sharp", LABELS["sharp"], SCHEMES["sharp"])]


def after_each_period(run: Run) -> Array:
    """elevation[period, gauge]"""
    probe = run.probe("height")
    times = PERIOD * np.arange(round(probe["t"][-1] / PERIOD) + 1)
    return np.array([np.interp(times, probe["t"], probe[f"H{i}"]) - DEPTH
                     for i in range(GAUGES)]).T


def validate(study: Study) -> None:
    study.text("""The Ocellaris paper's Fenton wave, at two thirds of the breaking height, runs for
        ten periods in a tank one wave long and 1.2 m high. The mesh is 48 × 48 squares cut in two,
        4.5 to the wave's height. The error is the root mean square of the surface's departure from
        its first shape at 24 gauges, over the wave's height. interFoam ran on uncut squares.""")
    shape, growth = study.plot(2)
    rows: list[tuple[object, ...]] = []
    for name, label, settings in RUNS:
        run = study.run(name, "periodic_wave.inp", settings)
        eta = after_each_period(run)
        first = np.array([harmonic(row, K * X) for row in eta])
        error = [rms(row - eta[0]) / HEIGHT for row in eta]
        kept, phase = abs(first[-1] / first[0]), np.degrees(np.unwrap(np.angle(first / first[0])))
        rows.append((label, kept, abs(phase[-1]), error[-1], run.seconds))
        shape.plot(X, eta[-1], label=label)
        growth.plot(error, marker="o", label=label)
        mass = run.reports["mass"]
        study.at_most(f"{label}: change of mass", np.ptp(mass) / mass[0], 1e-8)
    study.at_most("SharpVOF: error", error[-1], 0.05)
    study.at_most("SharpVOF: change of the first harmonic", abs(kept - 1), 0.03)
    shape.plot(X, target(run, K * X), "k:", label="exact")
    shape.set(xlabel="x (m)", ylabel="elevation after ten periods (m)")
    growth.set(xlabel="periods", ylabel="error")
    rows += [(f"interFoam, Courant number {co}", *figures, None) for co, *figures in INTERFOAM]
    study.table(["Scheme", "First harmonic kept", "Phase error (°)", "Error", "CPU s"], rows)
    study.text("""Where all diagonals lean one way, HRIC's cell-wise density drives a current along
        the surface, which passes 3 m/s within three periods and destroys the wave.""")
