"""What a run of two fluids in a closed tank must conserve."""
from typing import NamedTuple

from .runs import Array, Run
from .study import Study

HEADER = ["Change of mass", "c beyond [0, 1]", "Rise of energy"]


def energy(run: Run) -> Array:
    """Kinetic plus potential, relative to the start."""
    reports = run.reports
    total = reports["Ek"] + reports["Ep"]
    return total / float(total[0])


class Budgets(NamedTuple):
    """The worst over all steps; mass and energy relative to the start."""
    mass: float
    bounds: float
    energy: float

    def row(self) -> list[str]:
        return [f"{value:.0e}" for value in self]


def budgets(run: Run) -> Budgets:
    reports = run.reports
    return Budgets(float(abs(reports["mass"] / reports["mass"][0] - 1).max()),
                   float(max(0, -reports["min_c"].min(), reports["max_c"].max() - 1)),
                   float(energy(run).max() - 1))


def check_budgets(study: Study, runs: list[Run]) -> None:
    for what, values, limit in zip(HEADER, zip(*map(budgets, runs)), (1e-8, 1e-6, 0.01)):
        study.at_most(f"{what}, in the worst run", max(values), limit)
