"""The convecting velocity is solenoidal, and still water stays still."""
import itertools
from pathlib import Path

import h5py
import numpy as np

from ..runs import Array, Gmsh
from ..study import Study

TITLE = "Divergence and still water"
TIGHT = {"solver/p/inner_iter_rtol": 1e-14, "solver/p/inner_iter_atol": 1e-30}


def normal_jump(checkpoint: Path) -> float:
    """The greatest jump of w.n at a node of an interior facet, for a velocity of degree 2."""
    with h5py.File(checkpoint) as file:
        x, cells, w = (file[name][:] for name in ("mesh/nodes", "mesh/cells", "functions/w"))
    dim = x.shape[1]
    nodes = [*itertools.combinations(range(dim + 1), 1), *itertools.combinations(range(dim + 1), 2)]
    w = w.reshape(len(cells), dim, len(nodes))
    first_side: dict[tuple[int, ...], Array] = {}
    greatest = 0.0
    for (cell, vertices), f in itertools.product(enumerate(cells), range(dim + 1)):
        facet = tuple(np.delete(vertices, f))
        values = w[cell][:, [i for i, node in enumerate(nodes) if f not in node]]
        if facet in first_side:
            normal = np.linalg.svd(x[list(facet[1:])] - x[facet[0]])[2][-1]
            greatest = max(greatest, abs(normal @ (values - first_side[facet])).max())
        first_side[facet] = values
    return greatest


def validate(study: Study) -> None:
    study.text("""The pressure is solved to a relative 1e-14. The divergence is the greatest cell
        mean of |div w| in any step, times the time step; the jump of w·n is the greatest at a node
        of the last step, over the greatest speed. Still water is run for 1 s with the default
        tolerances, on meshes that have facets along its surface.""")
    mesh = Gmsh("dam_break_3d.geo", 3, {"h": 0.3})
    short = {**TIGHT, "time/tmax": 0.05, "output/xdmf_write_period": 0}
    runs = {"2D": study.run("dam_break_2d", "dam_break_2d_paper.inp", short),
            "3D": study.run("dam_break_3d", "dam_break_3d_paper.inp", short, mesh=mesh)}
    for name, run in runs.items():
        reports = run.reports
        jump = normal_jump(max(run.folder.glob("out*_0*.h5"))) / reports["max_u"][-1]
        study.at_most(f"{name} dam break: divergence", max(reports["div_conv"] * reports["dt"]),
                      1e-12)
        study.at_most(f"{name} dam break: jump of w·n", jump, 1e-13)
    for name, case in {"2D": "hydrostatic_2d.inp", "3D": "hydrostatic_3d.inp"}.items():
        speed = study.run(Path(case).stem, case).reports["max_u"].max()
        study.at_most(f"{name} still water: greatest speed in m/s", speed, 1e-8)
