"""Tables and criteria for errors on a sequence of meshes or time steps."""
import math
from collections.abc import Sequence
from typing import Any

from .runs import Run
from .study import Study, orders

# How far below its asymptotic value an order may be on these coarse meshes.
MARGIN = 0.2


def velocity_error(run: Run, dim: int) -> float:
    """In L2 at the end, from the probes error_u0, error_u1 and so on."""
    return math.hypot(*(run.probe(f"error_u{i}")["L2"][-1] for i in range(dim)))


def pressure_error(run: Run) -> float:
    return float(run.probe("error_p")["L2"][-1])


def with_degree(degree: int) -> dict[str, object]:
    return {"solver/polynomial_degree_velocity": degree,
            "solver/polynomial_degree_pressure": degree - 1}


class Convergence:
    """Sequences of runs in one table, with the order between the last two of each as criterion."""

    def __init__(self, study: Study, dim: int, axes: Any = None) -> None:
        self.study, self.dim, self.axes = study, dim, axes
        self.rows: list[tuple[object, ...]] = []

    def add(self, label: str, runs: dict[int, Run], expected: Sequence[int]) -> None:
        """`runs` by the number of cells or steps; the orders expected of velocity and pressure."""
        sizes = [1 / count for count in runs]
        u = [velocity_error(run, self.dim) for run in runs.values()]
        p = [pressure_error(run) for run in runs.values()]
        rates = [[None, *(f"{order:.2f}" for order in orders(sizes, e))] for e in (u, p)]
        self.rows += zip([label] * len(runs), runs, (f"{e:.2e}" for e in u), rates[0],
                         (f"{e:.2e}" for e in p), rates[1])
        for name, errors, order in zip(("velocity", "pressure"), (u, p), expected):
            self.study.at_least(f"{label}: order of the {name}", orders(sizes, errors)[-1],
                                order - MARGIN)
        if self.axes:
            self.axes.loglog(list(runs), u, "o-", label=label)
            self.axes.set(xlabel="N", ylabel="L2 error of the velocity")

    def table(self) -> None:
        self.study.table(["", "N", "L2 error of u", "Order", "L2 error of p", "Order"], self.rows)
