"""Kramer's sphere."""
import numpy as np

from ..bodies import extremes
from ..runs import Gmsh
from ..study import Study

TITLE = "A sphere that is dropped"


def validate(study: Study) -> None:
    study.text("""A sphere of 0.3 m, half as dense as water, is let go 30 or 150 mm above where it
        floats (Kramer et al., Energies 14, 2021; black). The mesh is of tetrahedra in a sector of
        30°, with 6 cells to the radius. The period is the time from the first extreme to the third.
        Measurements are in brackets.""")
    rows = []
    for axes, (name, drop) in zip(study.plot(2), {"030": 0.02916, "150": 0.15006}.items()):
        run = study.run(f"drop_{name}", "bodies/sphere.inp",
                        {"user_code/constants/drop": drop, "output/xdmf_write_period": 0},
                        mesh=Gmsh("bodies/sphere.geo", 3))
        t, z = run.probe("sphere")["t"], run.probe("sphere")["heave"] / drop
        measured = study.reference(f"kramer_sphere_decay_{name}mm.csv")
        if measured is None:
            continue
        axes.plot(measured["t_s"], measured["z_over_H0_mean"], "k", t, z, linewidth=1)
        axes.set(xlabel="t (s)", ylabel=f"heave over {int(name)} mm", xlim=(0, t[-1]))
        ours, seen = extremes(t, z, 3), extremes(measured["t_s"], measured["z_over_H0_mean"], 3)
        periods = np.ptp(ours[:, 0]), np.ptp(seen[:, 0])
        rows.append([int(name),
                     *(f"{a:.3f} ({b:.3f})" for a, b in [*zip(ours[:, 1], seen[:, 1]), periods]),
                     run.cells, run.seconds])
        study.at_most(f"{int(name)} mm: error of the extremes", abs(ours - seen)[:, 1].max(), 0.04)
        study.at_most(f"{int(name)} mm: error of the period", abs(periods[0] / periods[1] - 1),
                      0.02)
    study.table(["Drop (mm)", "First extreme", "Second", "Third", "Period (s)", "Cells", "CPU s"],
                rows)
