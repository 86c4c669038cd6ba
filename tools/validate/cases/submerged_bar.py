"""Regular waves over Dingemans' bar, against the flume's gauges."""
import numpy as np

from ..runs import Array, Table
from ..study import Study
from ..waves import harmonic, rms

TITLE = "Waves over a submerged bar"
PERIOD, DEPTH = 2.857, 0.8
GAUGES = (3.04, 9.44, 20.04, 26.04, 30.44, 37.04)
PERIODS = 4
PHASE = 2 * np.pi * np.arange(100 * PERIODS) / 100


def last_periods(t: Array, eta: Array, earlier: float = 0) -> Array:
    """In mm, at the points of PHASE."""
    return 1000 * np.interp(t[-1] - earlier + (PHASE / (2 * np.pi) - PERIODS) * PERIOD, t, eta)


def amplitudes(records: list[Array]) -> Array:
    """[gauge, harmonic]"""
    return np.abs([[harmonic(eta, PHASE, j) for j in (1, 2, 3)] for eta in records])


def in_step(table: Table, first: Array) -> list[Array]:
    """The measured records, with the one shift in time that suits the first gauge."""
    t, columns = table["t_s"], [table[f"eta_x{x}_m"] for x in GAUGES]
    lag = float(np.angle(harmonic(first, PHASE) / harmonic(last_periods(t, columns[0]), PHASE)))
    return [last_periods(t, eta, lag % (2 * np.pi) / (2 * np.pi) * PERIOD) for eta in columns]


def from_record(study: Study, table: Table) -> None:
    study.text("""Then a `WaveBoundary` at the first gauge replays that gauge's record, start-up and
        all, and another absorbs at x = 41 m. That takes 4,480 triangles, and nothing is shifted in
        time. The error is the root mean square over the whole record, relative to the measured.""")
    assert study.options.data
    file = (study.options.data / "dingemans_bar_gauges.csv").resolve()
    probe = study.run("record", "waves/bar_from_record.inp",
                      {"fields/0/file": file}).probe("height")
    t, seen = table["t_s"], [table[f"eta_x{x}_m"] for x in GAUGES]
    ours = [np.interp(t, probe["t"], probe[f"G{i + 1}"] - DEPTH) for i in range(len(GAUGES))]
    study.table(["x (m)", *map(str, GAUGES)],
                [["Error", *(rms(a - b) / rms(b) for a, b in zip(ours, seen))]])
    a, b = (amplitudes([last_periods(t, eta) for eta in records[3:]]) for records in (ours, seen))
    study.at_most("From the record: relative L2 error of the last three gauges' harmonics",
                  float(np.linalg.norm(a - b) / np.linalg.norm(b)), 0.12)


def validate(study: Study) -> None:
    study.text("""Waves of 2 cm amplitude and 2.857 s pass from 0.8 m of water over a bar with
        0.2 m, and leave it as free harmonics (Dingemans, Delft Hydraulics report H1684.12, 1994).
        The 9,600 triangles are 0.12 m long, 12 to the third harmonic's length.
        Amplitudes are in mm,
        over the last four periods, with the measured ones in brackets. The measured first two
        gauges differ by a tenth, which suggests a reflection that we do not have.""")
    probe = study.run("sharp", "submerged_bar.inp").probe("height")
    ours = [last_periods(probe["t"], probe[f"G{i + 1}"] - DEPTH) for i in range(len(GAUGES))]
    table = study.reference("dingemans_bar_gauges.csv")
    if table is None:
        return
    measured = in_step(table, ours[0])
    a, b = amplitudes(ours), amplitudes(measured)
    study.table(["x (m)", "First harmonic", "Second", "Third"],
                [[str(x), *(f"{p:.1f} ({q:.1f})" for p, q in zip(a[i], b[i]))]
                 for i, x in enumerate(GAUGES)])
    for axes, x, eta, seen in zip(study.plot(3), GAUGES[3:], ours[3:], measured[3:]):
        axes.plot(PHASE[-200:] / (2 * np.pi) - 2, seen[-200:], "k", linewidth=1)
        axes.plot(PHASE[-200:] / (2 * np.pi) - 2, eta[-200:])
        axes.set(xlabel="periods", ylabel=f"elevation at {x} m (mm)")
    study.at_most("Relative L2 error of the last three gauges' harmonics",
                  float(np.linalg.norm(a[3:] - b[3:]) / np.linalg.norm(b[3:])), 0.12)
    from_record(study, table)
