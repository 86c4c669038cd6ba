"""What a WaveBoundary reflects, and how truly it makes a wave."""
import numpy as np

from tideform_plot import waves

from ..runs import Array, Run
from ..study import Study

TITLE = "Boundaries that make and absorb waves"
CASE = "waves/absorption.inp"
GAUGES = np.array([0.8, 0.89, 1.03, 1.21, 1.34])  # in wave lengths
WALL = {"boundary_conditions/2/u/type": "FreeSlip"}


def late(run: Run, share: float = 0.4) -> tuple[Array, Array]:
    t, *levels = run.probe("gauges").values()
    return waves.evenly(t, np.array(levels), (1 - share) * t[-1], t[-1])


def split(run: Run, kd: float, share: float = 0.4) -> waves.Reflection:
    return waves.reflection(*late(run, share), GAUGES * 2 * np.pi / kd, 1)


def height(kd: float) -> float:
    return float(0.01 * 2 * np.pi / kd * np.tanh(kd)**2)


def period(kd: float) -> float:
    return float(2 * np.pi / np.sqrt(9.81 * kd * np.tanh(kd)))


def regular(study: Study) -> None:
    rows = []
    for kd in (0.5, 1.0, 2.0, 3.0):
        constants = {"user_code/constants/kd": kd}
        free = split(study.run(f"kd{kd}", CASE, constants), kd)
        walled = split(study.run(f"kd{kd}_wall", CASE,
                                 {**constants, **WALL, "user_code/constants/periods": 30}), kd)
        rows.append([kd, free.coefficient, *(2 * float(np.linalg.norm(r.incident)) / height(kd) - 1
                                             for r in (free, walled))])
    study.table(["kd", "Reflected", "Error of the height", "The same with a wall at the far end"],
                [[row[0], *(f"{value:.1%}" for value in row[1:])] for row in rows])
    study.at_most("Regular waves: reflected", max(row[1] for row in rows), 0.05)
    study.at_most("Regular waves: error of the height", float(abs(np.array(rows)[:, 2:]).max()),
                  0.03)


def irregular(study: Study) -> waves.Reflection:
    sea = f"{{name: waves, type: JONSWAP, depth: 1, Hs: {height(1.5)}, Tp: {period(1.5)}}}"
    run = study.run("jonswap", CASE, {"user_code/constants/kd": 1.5, "fields/0": sea,
                                      "user_code/constants/N": 24,
                                      "user_code/constants/periods": 60})
    return split(run, 1.5, 0.85)


def mean_level(run: Run, kd: float) -> Array:
    """Over the height, in each period."""
    r = run.reports
    rise = (r["mass"] - r["mass"][0]) / (998.8 * 2.1 * 2 * np.pi / kd * height(kd))
    times = np.arange(100 * 50) / 50 * period(kd)
    return np.asarray(np.interp(times, r["t"], rise).reshape(100, 50).mean(axis=1))


def oblique(study: Study, angle: int) -> float:
    t, levels = late(study.run(f"angle{angle}", "waves/oblique.inp",
                               {"user_code/constants/angle": angle}), 0.3)
    first = np.array([waves.harmonics(t, level, period(1), 1) for level in levels])
    ways = waves.separate(np.arange(0.33, 0.74, 0.1), np.array([2 * np.pi]), first)
    return float(abs(ways[1][0] / ways[0][0]))


def validate(study: Study) -> None:
    study.text("""A flume is 2.1 waves long, with 14 cells to a length and the default step. The
        waves are a hundredth of their length high in deep water, and lower in shallow. Five gauges
        tell the incident from the reflected wave. With a wall at the far end, all of the wave comes
        back to the boundary that makes it.""")
    regular(study)
    spectrum, level = study.plot(2)
    sea = irregular(study)
    for name, amplitudes in ("incident", sea.incident), ("reflected", sea.reflected):
        spectrum.semilogy(sea.f * period(1.5), waves.density(sea.f, amplitudes), label=name)
    spectrum.set(xlabel="frequency over the peak's", ylabel="JONSWAP, kd = 1.5")
    study.at_most("JONSWAP: reflected", sea.coefficient, 0.1)
    for name in "absorbed", "wall":
        end = WALL if name == "wall" else {}
        rise = mean_level(study.run(f"long_{name}", CASE,
                                    {**end, "user_code/constants/periods": 100}), 1)
        level.plot(rise, label=name)
        study.at_most(f"Far end {name}: mean level over the height, worst of periods 10 to 100",
                      abs(rise[10:]).max(), 0.02)
    level.set(xlabel="periods", ylabel="mean level over the height")
    study.text("""At an angle θ to the wall's normal the rule reflects (1 − cos θ) / (1 + cos θ).
        These runs are on tetrahedra, at kd = 1.""")
    study.table(["Angle", "Reflected", "By that formula"],
                [[f"{a}°", f"{oblique(study, a):.1%}", f"{np.tan(np.radians(a) / 2)**2:.1%}"]
                 for a in (30, 45)])
