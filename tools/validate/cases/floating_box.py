"""Ren's free box in waves."""
import csv

import numpy as np

from tideform_plot.waves import evenly, harmonics

from ..bodies import section
from ..panels import responses
from ..runs import Array
from ..study import Study

TITLE = "A free box in waves"
FILE, PERIOD, PERIODS = "ren_floating_box_H010.csv", 1.2, 4
MOTIONS = {"surge": "m", "heave": "m", "pitch": "rad"}


def measure(records: dict[str, tuple[Array, ...]]) -> list[float]:
    """Over the last periods: the drift in one, and the mean ranges of heave and pitch."""
    by_period = {name: np.interp(t[-1] - PERIOD * np.arange(100 * PERIODS) / 100, t,
                                 y).reshape(PERIODS, -1)
                 for name, (t, y) in records.items()}
    return [float(-np.diff(by_period["surge"].mean(axis=1)).mean()),
            *(float(np.ptp(by_period[name], axis=1).mean()) for name in ("heave", "pitch"))]


def small_waves(study: Study) -> None:
    study.text("""First the waves are 2 mm high, and the motions over their amplitude are set
        against a panel method. The pitch is a small difference of large moments, and needs cells of
        8 mm at the hull; with the 20 mm of the other runs it is 11% too low. The last column is
        against the same case with the box as a fixed wall.""")
    small = {"fields/0/wave_height": 0.002, "output/xdmf_write_period": 0, "time/tmax": 14.4}
    run = study.run("small", "bodies/box.inp", small, mesh=section(h=0.008))
    fixed = study.run("fixed", "bodies/box.inp", {**small, "bodies": "[]", "time/tmax": 6},
                      mesh=section(h=0.008))
    table = run.probe("box")
    t, rows = evenly(table["t"], np.array([table[name] for name in MOTIONS]), 4.8, 14.4)
    ours = np.array([abs(harmonics(t, row - np.polyval(np.polyfit(t, row, 1), t), PERIOD)[0])
                     for row in rows]) / 0.001
    theory = responses(0.3, 0.1, 0.4, 0.3777, PERIOD)
    cost = np.median(run.reports["tstime"]) / np.median(fixed.reports["tstime"])
    study.table(["", "Surge", "Heave", "Pitch (rad/m)", "A step, in those with no body"],
                [["Tideform", *ours, cost], ["Panels", *theory, None]])
    study.at_most("Small waves: greatest relative error", abs(ours / theory - 1).max(), 0.05)


def validate(study: Study) -> None:
    study.text("""A box 0.3 m by 0.2 m, half as dense as water, drifts in waves 0.1 m high (Ren, He,
        Dong and Wen, Appl. Ocean Res. 50, 2015). Its inertia is in doubt: a published model has
        0.378 kg m² for each metre, and a uniform box 0.325.""")
    small_waves(study)
    study.text("""The measured pitch is 2.7 times what potential theory gives with the first
        inertia, and twice that with the second. So the box in the flume was probably not as it is
        described.""")
    tables = {inertia: study.run(f"inertia_{inertia}", "bodies/box.inp",
                                 {"bodies/0/inertia": inertia, "output/xdmf_write_period": 0},
                                 mesh=section()).probe("box") for inertia in (0.3777, 0.325)}
    if study.reference(FILE) is None or not study.options.data:
        return
    rows = list(csv.reader((study.options.data / FILE).read_text().splitlines()))
    seen = measure({name: tuple(np.array([row[1:] for row in rows if row[0].startswith(name)],
                                         dtype=float).T)
                    for name in MOTIONS})
    seen[2] = np.radians(seen[2])
    ours = {inertia: measure({name: (table["t"], table[name]) for name in MOTIONS})
            for inertia, table in tables.items()}
    for axes, (name, unit) in zip(study.plot(3), MOTIONS.items()):
        for inertia, table in tables.items():
            axes.plot(table["t"], table[name], linewidth=1, label=str(inertia))
        axes.set(xlabel="t (s)", ylabel=f"{name} ({unit})")
    names = ["Drift in a period (m)", "Range of heave (m)", "Range of pitch (rad)"]
    study.table(["", *names],
                [["Measured", *seen], *([f"Inertia {i}", *v] for i, v in ours.items())])
    for name, a, b, limit in zip(names, ours[0.3777], seen, (0.2, 0.1, 0.1)):
        study.at_most(f"{name}, with the published inertia: relative error", abs(a / b - 1), limit)
