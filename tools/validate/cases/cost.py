"""Error against cost, beside interFoam's, for the steep wave and the 3D dam break."""
from typing import Any, NamedTuple

from .. import kleefsman
from ..runs import Gmsh
from ..study import Study
from ..waves import HEIGHT, LABELS, after_each_period, rms, wave_errors
from .dam_break_3d import gauges
from .periodic_wave import squares


class Point(NamedTuple):
    solver: str
    cells: int
    seconds: float  # of CPU
    error: float


TITLE = "Error against cost"
# Cells to the wave's length, and steps in its period
WAVES = [(6, 40), (8, 50), (10, 64), (12, 80), (16, 100)]
# The first three meshes are nearly alike, and so show the scatter.
DAM_BREAKS = [*(("sharp", h) for h in (0.42, 0.4, 0.38, 0.3, 0.25, 0.2)), ("hric", 0.2)]
CASES = {"sharp": "dam_break_3d.inp", "hric": "dam_break_3d_paper.inp"}

PEER, PEER_STEP = "interFoam", 0.135
PEER_WAVES = [Point(PEER, 48**2, 28, 0.337), Point(PEER, 48**2, 30, 0.2),
              Point(PEER, 48**2, 57, 0.167)]
PEER_DAM_BREAKS = [Point(PEER, 6740, 12, 0.258), Point(PEER, 48440, 99, 0.247),
                   Point(PEER, 162371, 1000, 0.441)]
# The run sharp_medium of dam_break_3d, which took 3,553 s where interFoam's step took 0.239 s
FINER = Point(LABELS["sharp"], 40530, 3553 * PEER_STEP / 0.239, 0.346)
STYLES = {LABELS["sharp"]: "C0o-", LABELS["hric"]: "C2^", PEER: "C1s--"}


def draw(axes: Any, points: list[Point], **labels: object) -> None:
    for solver, style in STYLES.items():
        own = sorted((point.seconds, point.error) for point in points if point.solver == solver)
        if own:
            axes.semilogx(*zip(*own), style, label=solver if solver == PEER else
                          f"Tideform, {solver}")
    axes.set(xlabel="CPU seconds", **labels)


def wave(study: Study, axes: Any) -> None:
    points, unallowed = [], []
    for n, steps in WAVES:
        run = study.run(f"wave_n{n}", "periodic_wave.inp", squares(n, steps))
        eta = after_each_period(run.probe("height"))
        points.append(Point(LABELS["sharp"], run.cells, run.seconds, wave_errors(eta)[-1]))
        unallowed.append(rms(eta[-1] - eta[0]) / HEIGHT)
    draw(axes, points + PEER_WAVES, title="A steep wave, after ten periods", yscale="log",
         ylabel="error over the height")
    study.text("""**[The steep wave](periodic_wave.md).** We have 6 to 16 cells to its length, and
        interFoam has 48, at Courant numbers of 0.25, 0.1 and 0.05. Its error is against the first
        shape, with no allowance for the air, so the last column gives ours in that way too.""")
    study.table(["Solver", "Cells", "CPU s", "Error", "Against the first shape"],
                [*((*point, error) for point, error in zip(points, unallowed)),
                 *((*point[:3], None, point.error) for point in PEER_WAVES)])
    best = PEER_WAVES[-1]
    seconds = min((point.seconds for point, error in zip(points, unallowed) if error <= best.error),
                  default=float("inf"))
    study.at_most(f"Wave: time to reach an error of {best.error}, over interFoam's",
                  seconds / best.seconds, 0.1)


def dam_break(study: Study, axes: Any) -> None:
    runs = [(scheme, study.run(f"{scheme}_h{h}", CASES[scheme],
                               mesh=Gmsh("dam_break_3d.geo", 3, {"h": h})))
            for scheme, h in DAM_BREAKS]
    measured = study.reference("kleefsman.csv")
    if measured is None:
        return
    scores = [kleefsman.scores(gauges(run), measured) for _, run in runs]
    points = [Point(LABELS[scheme], run.cells, run.seconds, errors["score"])
              for (scheme, run), errors in zip(runs, scores)]
    draw(axes, [*points, FINER, *PEER_DAM_BREAKS], title="MARIN's dam break, to 2 s",
         ylabel="score (less is better)", ylim=(0, 0.5))
    study.text("""**[The 3D dam break](dam_break_3d.md).** The flow after the splash is chaotic, so
        for neither solver does the score fall steadily with the cost: which mesh scores best is
        partly luck. Our run on 40,530 cells is that page's. It took 3,553 s on a machine where
        interFoam's step took 0.239 s, and its time here is scaled by that. That page's run on
        6,130 cells scored 0.245, with another build on that machine.""")
    study.table(["Solver", "Cells", "CPU s", "Score", *kleefsman.GROUPS],
                [*((*point, *(errors[group] for group in kleefsman.GROUPS))
                   for point, errors in zip(points, scores)),
                 *((*point, *[None] * len(kleefsman.GROUPS))
                   for point in [FINER, *PEER_DAM_BREAKS])])
    best = PEER_DAM_BREAKS[1]
    seconds = min((point.seconds for point in points if point.error <= best.error),
                  default=float("inf"))
    study.at_most(f"Dam break: time to reach a score of {best.error}, over interFoam's",
                  seconds / best.seconds, 3)
    study.at_most("Dam break: score of the worst run up to 6,130 cells",
                  max(point.error for point in points), 0.32)
    alike = [point.error for point in points[:3]]
    study.text(f"""The first three meshes are nearly alike, and score from {min(alike):.3f} to
        {max(alike):.3f}. So a difference of that size from interFoam's best is no win or loss, and
        the time to reach that score may differ widely from one build to the next.""")


def validate(study: Study) -> None:
    study.text(f"""All runs are on one core. interFoam's (OpenFOAM v1912) are recorded, from an AMD
        EPYC with AVX-512 where its step on 48,440 hexahedra takes {PEER_STEP} s. So the times
        compare only on such a machine. [The benchmark](../benchmark.md) measures that step.""")
    wave_axes, dam_break_axes = study.plot(2)
    wave(study, wave_axes)
    dam_break(study, dam_break_axes)
