"""The 2D dam break against Martin and Moyce, on two meshes and for three degrees."""
import math
from typing import Any

import numpy as np

from .. import budgets
from ..convergence import with_degree
from ..runs import Array, Run
from ..study import Study

TITLE = "The collapse of a water column"
WIDTH = 0.05715
TIME_SCALE = math.sqrt(WIDTH / 9.81)
# The gate takes time to lift. The code Lethe allows for that with this delay, in units of
# sqrt(a / 2g).
GATE_DELAY = 0.175
RUNS = {"p1_n8": (1, 8), "p2_n8": (2, 8), "p3_n8": (3, 8), "p2_n12": (2, 12)}


def front(run: Run) -> tuple[Array, Array]:
    """The greatest x / a of the contour c = 1/2 against t sqrt(2g / a), the delay added."""
    times, fronts = [], []
    for record in run.file("_surface.txt").read_text().split("Time")[1:]:
        head, *lines = record.splitlines()
        times.append(float(head.split()[0]))
        fronts.append(max(float(x) for line in lines[::3] for x in line.split()))
    return np.array(times) * math.sqrt(2) / TIME_SCALE + GATE_DELAY, np.array(fronts) / WIDTH


def height(run: Run) -> tuple[Array, Array]:
    """The depth at the back wall over 2a, against t sqrt(g / a)."""
    probe = run.probe("height")
    return probe["t"] / TIME_SCALE, probe["left"] / (2 * WIDTH)


def compare(axes: Any, curves: dict[str, tuple[Array, Array]],
            measured: tuple[Array, Array] | None) -> list[float]:
    """Plots the curves, and returns the root mean square of each one's difference from the
    measurements, over their root mean square."""
    for name, curve in curves.items():
        axes.plot(*curve, linewidth=1, label=name)
    if measured is None:
        return [math.nan] * len(curves)
    t, wanted = measured
    axes.plot(t, wanted, "k.")
    return [float(np.linalg.norm(np.interp(t, *curve) - wanted) / np.linalg.norm(wanted))
            for curve in curves.values()]


def measurements(study: Study, what: str, end: float) -> tuple[Array, Array] | None:
    table = study.reference(f"martin_moyce_{what}.csv")
    if table is None:
        return None
    t, value, *_ = table.values()
    return t[t <= end], value[t <= end]


def validate(study: Study) -> None:
    study.text(f"""A column a = 57 mm wide and 2a high collapses in a tank 5a long, with HRIC, for
        0.4 s. Run `pK_nN` has velocity degree K and N squares across the column. The dots are the
        measurements of Martin and Moyce (Phil. Trans. R. Soc. A 244, 1952), whose tank had no far
        wall; the height is compared until t √(g/a) = 4.2, before the wave from ours returns. Their
        gate took time to lift, so {GATE_DELAY} is added to our time for the front, as Lethe does.
        Errors are relative, in the root mean square.""")
    runs = {name: study.run(name, "dam_break_2d_paper.inp",
                            {**with_degree(k), "user_code/constants/N": n,
                             "output/xdmf_write_period": 0}) for name, (k, n) in RUNS.items()}
    left, right = study.plot(2)
    left.set(xlabel="t √(2g/a)", ylabel="front / a", xlim=(0, 4))
    right.set(xlabel="t √(g/a)", ylabel="height / 2a")
    fronts = compare(left, {name: front(run) for name, run in runs.items()},
                     measurements(study, "front", math.inf))
    heights = compare(right, {name: height(run) for name, run in runs.items()},
                      measurements(study, "height", 4.2))
    study.table(["Run", "Error of the front", "Error of the height", *budgets.HEADER],
                [[name, *errors, *budgets.budgets(run).row()]
                 for (name, run), *errors in zip(runs.items(), fronts, heights)])
    if not study.missing_data:
        study.at_most("Error of the front, in the worst run", max(fronts), 0.1)
        study.at_most("Error of the height, in the worst run", max(heights), 0.05)
    budgets.check_budgets(study, list(runs.values()))
