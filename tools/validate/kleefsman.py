"""The score of a run of MARIN's dam break against the measurements, from 0 to 2 s."""
from typing import NamedTuple

import numpy as np

from .runs import Array, Table

END = 2.0
TIMES = np.arange(int(END * 1000)) / 1000
GROUPS = {
    "front": ["P1", "P2", "P3", "P4"],
    "top": ["P5", "P6", "P7", "P8"],
    "wake": ["H1"],
    "height": ["H2", "H3", "H4"],
}
GAUGES = [gauge for gauges in GROUPS.values() for gauge in gauges]


def resample(table: Table, gauge: str) -> Array:
    """Values at TIMES, averaged over 11 ms to take out sensor noise."""
    raw, window = np.interp(TIMES, table["t"], table[gauge]), np.ones(11)
    return np.convolve(raw, window, "same") / np.convolve(np.ones_like(raw), window, "same")


class Peak(NamedTuple):
    value: float
    time: float


def peak(table: Table, gauge: str) -> Peak:
    values = resample(table, gauge)
    return Peak(float(values.max()), float(TIMES[values.argmax()]))


def error(run: Table, measured: Table, gauge: str) -> float:
    """Relative, in L2."""
    wanted = resample(measured, gauge)
    return float(np.linalg.norm(resample(run, gauge) - wanted) / np.linalg.norm(wanted))


def scores(run: Table, measured: Table) -> dict[str, float]:
    """The mean error of each group of gauges, and their mean as "score". Lower is better."""
    groups = {group: float(np.mean([error(run, measured, gauge) for gauge in gauges]))
              for group, gauges in GROUPS.items()}
    return {**groups, "score": float(np.mean(list(groups.values())))}
