"""Shapes that a given flow deforms and brings back."""
import math

import h5py
import numpy as np

from ..runs import Array, Gmsh, Run
from ..study import Study
from ..waves import LABELS, SCHEMES

TITLE = "The reversed vortex and LeVeque's sphere"
# Scheufler and Roenby, J. Comput. Phys. 383 (2019): isoAdvector with plicRDF, on simplices.
CASES = [  # name, input, dimension, cell size, and their cells and L1
    ("vortex", "reversed_vortex.inp", 2, 0.012, 16_400, 3.58e-3),
    ("sphere_coarse", "deformed_sphere.inp", 3, 0.053, 33_300, 1.32e-2),
    ("sphere", "deformed_sphere.inp", 3, 0.0265, 259_000, 6.34e-3),
]


def read(run: Run, dim: int) -> tuple[Array, list[Array]]:
    """The cells' vertices, and c in each frame."""
    with h5py.File(run.file(".h5")) as file:
        frames = [file[name] for name in sorted(file) if name.startswith("step")]
        vertices = frames[0]["points"][:][frames[0]["cells"][:, :dim + 1], :dim]
        return vertices.astype(float), [frame["c"][:, 0].astype(float) for frame in frames]


def error(run: Run, dim: int) -> float:
    vertices, c = read(run, dim)
    volumes = np.abs(np.linalg.det(vertices[:, 1:] - vertices[:, :1])) / math.factorial(dim)
    return float(volumes @ np.abs(c[-1] - c[0]))


def draw(study: Study, runs: dict[str, Run]) -> None:
    panels = iter(study.plot(columns=4))
    for name, run in runs.items():
        vertices, c = read(run, 2)
        x, y = vertices.reshape(-1, 2).T
        for colour, when in zip(c[1:], ("t = 4", "t = 8")):
            axes = next(panels)
            axes.tripcolor(x, y, np.arange(len(x)).reshape(-1, 3), facecolors=colour, cmap="Blues",
                           vmin=0, vmax=1)
            axes.set(aspect=1, xticks=[], yticks=[], title=f"{LABELS[name]}, {when}")


def validate(study: Study) -> None:
    study.text("""L1 is the sum of V |c − c₀| when the flow has undone itself, on unstructured cells
        in the unit square or cube. The peer is isoAdvector with plicRDF, as published by Scheufler
        and Roenby (2019).""")
    rows, pictured = [], {}
    for case, file, dim, h, peer_cells, peer_error in CASES:
        mesh = Gmsh("unit_box.geo", dim, {"dim": dim, "h": h})
        runs = {name: study.optional_run(f"{name}_{case}", file, scheme, mesh=mesh,
                                         long=case == "sphere")
                for name, scheme in SCHEMES.items() if name == "sharp" or case != "sphere"}
        done = {name: run for name, run in runs.items() if run}
        if "sharp" not in done:
            continue
        errors = {name: error(run, dim) for name, run in done.items()}
        rows.append([case.replace("_", ", "), done["sharp"].cells, errors["sharp"],
                     errors.get("hric"), peer_cells, peer_error])
        reports = done["sharp"].reports
        study.at_most(f"L1 of the {rows[-1][0]}", errors["sharp"], peer_error)
        study.at_most("Its relative change of mass",
                      float(np.abs(reports["mass"] / reports["mass"][0] - 1).max()), 1e-9)
        if dim == 2:
            pictured = done
    study.table(["Case", "Cells", "SharpVOF", "HRIC", "Peer's cells", "Peer"], rows)
    draw(study, pictured)
