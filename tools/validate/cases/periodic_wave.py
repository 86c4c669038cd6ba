"""The paper's wave, left to itself for ten periods."""
import numpy as np

from ..runs import Gmsh
from ..study import Study
from ..waves import (GAUGES, K, SCHEMES, after_each_period, carried_on, harmonic, wave_errors)

TITLE = "A steep wave in a periodic tank"
# OpenFOAM v1912 on 48 x 48 squares: the Courant number, the first harmonic kept, phase, error
INTERFOAM = [(0.05, 0.985, 27.0, 0.167), (0.1, 0.896, 33.0, 0.200)]


def squares(n: int, steps: int, diagonal: str = "right") -> dict[str, object]:
    return {"user_code/constants/N": n, "user_code/constants/steps": steps,
            "mesh/diagonal": diagonal}


# The name, the label, the settings, and the error that it must stay below.
RUNS: list[tuple[str, str, dict[str, object], float | None]] = [
    ("hric_alternating", "HRIC, 48 cells", SCHEMES["hric"] | squares(48, 200, "right/left"), None),
    ("sharp_n12", "SharpVOF, 12 cells", squares(12, 80), None),
    ("sharp_n16", "SharpVOF, 16 cells", squares(16, 100), 0.03),
    ("sharp_n16_left", "The other diagonal", squares(16, 100, "left"), 0.03),
    ("sharp_n32", "SharpVOF, 32 cells", squares(32, 200), None),
    ("sharp_tetrahedra", "Tetrahedra, 16 cells", {}, 0.05)]


def validate(study: Study) -> None:
    study.text("""The Ocellaris paper's Fenton wave, at two thirds of the breaking height, runs for
        ten periods in a tank one wave long and 1.2 m high. The mesh is of squares cut in two, or
        of unstructured tetrahedra, with so many cells to the wave's length. The error is the root
        mean square of the surface's departure from the exact one at 24 gauges, over the wave's
        height. The air slows the exact wave by 0.1%, or 3.6° in all. interFoam ran on 48 × 48
        uncut squares, and its figures are against the first shape, without that allowance.""")
    shape, growth = study.plot(2)
    rows: list[tuple[object, ...]] = []
    changes = []
    for name, label, settings, limit in RUNS:
        run = (study.run(name, "periodic_wave.inp", settings) if settings else
               study.run(name, "periodic_wave_3d.inp", mesh=Gmsh("periodic_wave.geo", 3)))
        eta = after_each_period(run.probe("height"))
        ratio = np.array([harmonic(row, K * GAUGES) / harmonic(carried_on(eta[0], n), K * GAUGES)
                          for n, row in enumerate(eta)])
        error, phase = wave_errors(eta), np.degrees(np.unwrap(np.angle(ratio)))
        rows.append((label, abs(ratio[-1]), abs(phase[-1]), error[-1], run.seconds))
        if name in ("hric_alternating", "sharp_n16"):
            shape.plot(GAUGES, eta[-1], label=label)
        growth.semilogy(range(1, len(error)), error[1:], marker=".", label=label)
        changes.append(np.ptp(run.reports["mass"]) / run.reports["mass"][0])
        if limit:
            study.at_most(f"{label}: error", error[-1], limit)
    study.at_most("Change of mass, in the worst run", max(changes), 1e-8)
    shape.plot(GAUGES, carried_on(eta[0], 10), "k:", label="exact")
    shape.set(xlabel="x (m)", ylabel="elevation after ten periods (m)")
    growth.set(xlabel="periods", ylabel="error")
    rows += [(f"interFoam, Courant number {co}", *figures, None) for co, *figures in INTERFOAM]
    study.table(["Run", "First harmonic kept", "Phase error (°)", "Error", "CPU s"], rows)
    study.text("""HRIC has alternating diagonals. Where all lean one way, its cell-wise density
        drives a current along the surface, which destroys the wave.""")
