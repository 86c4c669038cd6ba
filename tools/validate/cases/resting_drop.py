"""Laplace's pressure, and the currents that a drop at rest should not have."""
import numpy as np

from ..runs import Gmsh
from ..study import Study

TITLE = "A drop at rest"
R, LAPLACE = 0.25, 12000
VISCOSITY = np.sqrt(2 * R / LAPLACE)


def validate(study: Study) -> None:
    study.text("""A drop has 8 unstructured triangles to its radius, and a Laplace number of 12,000.
        It is watched for six periods of its slowest mode. The capillary number is that of the
        greatest speed at any node, with the drop's viscosity. The first currents die away. But the
        errors of the curvature leave a net force of about 1e-3 σ, so the whole drop then
        drifts.""")
    (axes,) = study.plot()
    for ratio in (1, 1000):
        run = study.run(f"ratio_{ratio}", "capillary/drop.inp",
                        {"user_code/constants/ratio": ratio},
                        mesh=Gmsh("unit_box.geo", 2, {"dim": 2, "h": R / 8}))
        p, t, number = run.probe("pressure"), run.reports["t"], run.reports["max_u"] * VISCOSITY
        axes.semilogy(t[1:], number[1:], linewidth=1, label=f"density ratio {ratio}")
        _, second, _, last = np.array_split(number, 4)
        study.at_most(f"Ratio {ratio}: error of the pressure's jump",
                      abs((p["inside"][-1] - p["outside"][-1]) * R - 1), 0.01)
        study.at_most(f"Ratio {ratio}: capillary number, in the last quarter", last.max(), 1e-4)
        study.at_most(f"Ratio {ratio}: its mean there over that in the second",
                      last.mean() / second.mean(), 1)
    axes.set(xlabel="t", ylabel="capillary number")
