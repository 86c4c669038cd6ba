"""What a case works with: it asks for runs and reference data, and adds text, tables, a plot and
criteria to its page in docs/validation/, in the order of the calls."""
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .runs import FINISHED, CaseError, Gmsh, Job, Options, Run, Table, obtain, read_table


def cell(value: object) -> str:
    if isinstance(value, (int, np.integer)):
        return f"{value:,}"
    if isinstance(value, float):
        return f"{value:,.0f}" if 1000 <= abs(value) < 1e6 else f"{value:.3g}"
    return "" if value is None else str(value).replace("|", r"\|")


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = ["| " + " | ".join(map(cell, row)) + " |" for row in [header, *rows]]
    return "\n".join([lines[0], "|" + "---|" * len(header), *lines[1:]])


def orders(sizes: Sequence[float], errors: Sequence[float]) -> list[float]:
    """The order of convergence from each mesh size or time step to the next."""
    return [float(order) for order in np.diff(np.log(errors)) / np.diff(np.log(sizes))]


class Study:
    def __init__(self, name: str, options: Options) -> None:
        self.name, self.options = name, options
        self.folder = options.results / name
        self.blocks: list[str] = []
        self.criteria: list[tuple[str, object, bool]] = []
        self.runs: list[Run] = []
        self.not_run: list[str] = []
        self.missing_data: list[str] = []
        self.figure: Figure | None = None

    def optional_run(self, name: str, case: str, settings: Mapping[str, object] | None = None,
                     *, mesh: Gmsh | None = None, ranks: int | None = None, long: bool = True,
                     may_fail: bool = False) -> Run | None:
        """Runs inputs/`case` with --set-input for each setting. A long run is started only if RUNS
        names it; the result is None if it was neither started nor found."""
        run = obtain(self.folder / name, Job(case, settings or {}, mesh), self.options,
                     ranks or self.options.ranks, long)
        if run is None:
            self.not_run.append(name)
        elif run.status != FINISHED and not may_fail:
            raise CaseError(f"the run failed: see {run.file('.log')}")
        else:
            self.runs.append(run)
        return run

    def run(self, name: str, case: str, settings: Mapping[str, object] | None = None, *,
            mesh: Gmsh | None = None, ranks: int | None = None, may_fail: bool = False) -> Run:
        """The same for a short run that the case cannot do without."""
        run = self.optional_run(name, case, settings, mesh=mesh, ranks=ranks, long=False,
                                may_fail=may_fail)
        if run is None:
            raise CaseError(f"it needs the run {name}, which RUNS leaves out")
        return run

    def reference(self, file: str) -> Table | None:
        """A table of the folder of reference data; None, and a notice, if it is not there."""
        if self.options.data and (self.options.data / file).is_file():
            return read_table(self.options.data / file, gaps=True)
        self.missing_data.append(file)
        return None

    def text(self, paragraph: str) -> None:
        self.blocks.append(textwrap.fill(" ".join(paragraph.split()), 100, break_on_hyphens=False,
                                         break_long_words=False))

    def table(self, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        """Floats get three digits; pass a string for another format."""
        self.blocks.append(markdown_table(header, rows))

    def plot(self, columns: int = 1, rows: int = 1) -> list[Any]:
        """The Matplotlib axes of the case's one figure, row by row. Labelled lines get a legend."""
        width = min(4.5 * columns, 10)
        self.figure = Figure(figsize=(width, min(3, 0.75 * width / columns) * rows),
                             constrained_layout=True)
        self.blocks.append(f"![Plots of {self.name}](../plots/{self.name}.png)")
        return list(self.figure.subplots(rows, columns, squeeze=False).flat)

    def check(self, criterion: str, measured: object, met: bool) -> None:
        """A criterion that is not met is shown as such, and fails `make validate`."""
        self.criteria.append((criterion, measured, bool(met)))

    def at_most(self, what: str, measured: float, limit: float) -> None:
        self.check(f"{what} ≤ {limit:g}", float(measured), measured <= limit)

    def at_least(self, what: str, measured: float, limit: float) -> None:
        self.check(f"{what} ≥ {limit:g}", float(measured), measured >= limit)
