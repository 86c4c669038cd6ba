"""The paper's phase and diffusive errors, on tetrahedra in the tank without the cylinder."""
import numpy as np

from ..runs import Gmsh
from ..study import Study
from ..waves import (K, LABELS, LENGTH, PERIOD, SCHEMES, errors, field_share, profile, surfaces,
                     target)

TITLE = "Waves on tetrahedra"
# The constants of the mesh, and the steps in a period
SIZES = {"narrow": ({"B": 0.04, "near": 0.025}, 125), "fine": ({"B": 0.5}, 200)}
# Of the phase error and the diffusive one: a little above what the narrow tank has
BOUNDS = {"hric": (10, 0.02), "sharp": (1, 0.002)}
X = (np.arange(300) / 300 - 2 / 3) * LENGTH


def validate(study: Study) -> None:
    study.text("""The paper's tank without the cylinder, at its resolution of 4.5 cells to the
        wave's height, for four periods. A `narrow` tank is 0.04 m broad, with no finer cells at the
        cylinder's place, and a `fine` one is the paper's.
        As there, the c = ½ surface is compared with the Fenton wave at 300 points
        of the middle plane, from ⅔ of a length before the cylinder's place to ⅓ behind it. The
        diffusive error is the root mean square departure, with the phase corrected, over the
        height. The table has means over the last period.""")
    phase_axes, error_axes, shape = study.plot(3)
    rows, diffusive = [], {}
    for size, (numbers, steps) in SIZES.items():
        for scheme, settings in SCHEMES.items():
            mesh = Gmsh("cylinder.geo", 3, {"h": 0.025, "cylinder": 0, **numbers})
            run = study.optional_run(f"{scheme}_{size}", "wave_tank.inp",
                                     settings | {"time/dt": PERIOD / steps}, mesh=mesh)
            if run is None:
                continue
            label = f"{LABELS[scheme]}, {size}"
            eta = {t: profile(frame, X, numbers["B"] / 2) for t, frame in surfaces(run).items()}
            periods = np.array(list(eta)) / PERIOD
            found = np.array([list(vars(errors(run, t, X, eta[t])).values()) for t in eta])
            last = found[periods > periods[-1] - 0.999].mean(axis=0)
            rows.append((label, run.cells, *last, found[0, 1], field_share(run)))
            diffusive[scheme, size] = last[1]
            study.at_most(f"{label}: phase error in degrees", abs(last[0]), BOUNDS[scheme][0])
            study.at_most(f"{label}: diffusive error", last[1], BOUNDS[scheme][1])
            phase_axes.plot(periods, found[:, 0], label=label)
            error_axes.plot(periods, found[:, 1])
            shape.plot(X, eta[max(eta)])
            if len(rows) == 1:
                shape.plot(X, target(run, K * X - 2 * np.pi * periods[-1]), "k:", label="exact")
        if all((scheme, size) in diffusive for scheme in SCHEMES):
            study.at_most(f"Diffusive error of SharpVOF over that of HRIC, {size}",
                          diffusive["sharp", size] / diffusive["hric", size], 1 / 3)
    phase_axes.set(xlabel="periods", ylabel="phase error (°)")
    error_axes.set(xlabel="periods", ylabel="diffusive error", ylim=0)
    shape.set(xlabel="x (m)", ylabel="last elevation (m)")
    study.table(["Run", "Cells", "Phase error (°)", "Diffusive error", "First harmonic kept",
                 "Diffusive error at t = 0", "Share of a step in waves and zones"], rows)
