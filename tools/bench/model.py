"""A model of a step on many ranks, from the traffic measured on a few."""
import math
import re
from dataclasses import dataclass

from .commands import BenchError
from .dam_break import Run

# Assumed, not measured: an InfiniBand network that the ranks of a node share.
LATENCY = 2e-6
BYTES_PER_SECOND = 0.5e9
# Parts that share a vertex with one in the interior of a 3D partition.
NEIGHBOURS = 16


@dataclass(frozen=True)
class Traffic:
    """Of the mean rank, in one step."""
    ranks: int
    cells: float  # on each rank
    messages: float
    bytes: float
    reductions: float
    neighbours: float


def totals(run: Run, ranks: int) -> list[float]:
    lines = re.findall(r"traffic \d+ (\d+) (\d+) (\d+) (\d+)", run.output.text)
    if len(lines) != ranks:
        raise BenchError(f"{len(lines)} of {ranks} ranks reported their traffic")
    return [sum(map(float, column)) / ranks for column in zip(*lines)]


def per_step(short: Run, long: Run, ranks: int) -> Traffic:
    """Two runs with the same start differ by whole steps."""
    before, after = totals(short, ranks), totals(long, ranks)
    steps = len(long.rows) - len(short.rows)
    messages, size, reductions = ((b - a) / steps for a, b in zip(before[:3], after))
    return Traffic(ranks, long.cells / ranks, messages, size, reductions, after[3])


def communication_seconds(measured: Traffic, ranks: int, cells: float) -> float:
    """With no overlap. Bytes follow a part's surface, of which a small partition has much on the
    walls; messages follow its neighbours; and multigrid's levels the logarithm of the problem."""
    inner_surface = (1 - ranks ** (-1 / 3)) / (1 - measured.ranks ** (-1 / 3))
    size = measured.bytes * (cells / measured.cells) ** (2 / 3) * inner_surface
    levels = max(1.0, math.log(cells * ranks) / math.log(measured.cells * measured.ranks))
    neighbours = measured.neighbours if ranks <= measured.ranks else min(ranks - 1, NEIGHBOURS)
    messages = measured.messages * levels * neighbours / measured.neighbours
    hops = 2 * math.ceil(math.log2(ranks))
    return (messages + measured.reductions * levels * hops) * LATENCY + size / BYTES_PER_SECOND


def table(measured: Traffic, seconds_per_cell: float) -> list[str]:
    counts = (8, 64, 256, 1000)
    lines = [f"MODEL, not measured: latency {LATENCY * 1e6:g} us, {BYTES_PER_SECOND / 1e9:g} GB/s "
             f"for each rank, up to {NEIGHBOURS} neighbours,",
             "even load, no overlap, and the iterations and time for each cell of one core.",
             "Milliseconds for a step, and parallel efficiency:",
             f"{'cells per rank':>15}" + "".join(f"{f'{n} ranks':>16}" for n in counts)]
    for cells in (1000, 5000, 20000):
        work = cells * seconds_per_cell
        times = [work + communication_seconds(measured, n, cells) for n in counts]
        lines.append(f"{cells:15,}" + "".join(f"{1e3 * t:10.0f} {work / t:5.0%}" for t in times))
    return lines
