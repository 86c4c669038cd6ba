"""Curves from the reports and the probes. Curves of the same name share a chart."""
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from matplotlib.figure import Figure

from . import style
from .runs import Entry, Run
from .tables import Array, Contours, Measurements, read_profiles, read_table

TIME = "t (s)"
BUILT_IN = ("timestep t dt Co Cof_max mass Ek Ep div_conv min_c max_c max_u iters_u iters_p "
            "tstime").split()
UNITS = {"p": "Pa", "u": "m/s", "w": "m/s", "up": "m/s", "rho": "kg/m³", "mu": "Pa s"}
Tables = dict[str, dict[str, dict[str, float]]]  # by title, row and column


@dataclass
class Curve:
    x: Array
    y: Array
    run: int  # -1, -2, ... for tables of measurements
    source: str
    part: str = ""  # which of a run's curves in the chart
    until: float = np.inf  # what comes later may leave the chart


@dataclass
class Chart:
    title: str
    unit: str = ""
    abscissa: str = TIME
    names: tuple[str, ...] = ()  # of the measured columns that belong here
    logarithmic: bool = False
    true_shape: bool = False
    curves: list[Curve] = field(default_factory=list)

    def figure(self) -> Figure:
        figure = Figure(figsize=(4.8, 3))
        axes = figure.add_axes((0.145, 0.155, 0.825, 0.715))
        computed = [curve for curve in self.curves if curve.run >= 0]
        lines = [axes.plot(*thinned(curve), **self.look(curve))[0] for curve in computed]
        if self.abscissa == TIME:
            axes.margins(x=0)
            axes.set_xlim(axes.get_xlim())
        low, high = axes.get_xlim()
        for curve in self.curves[len(computed):]:
            seen = (curve.x >= low) & (curve.x <= high) & np.isfinite(curve.y)
            lines += axes.plot(curve.x[seen], curve.y[seen], **self.look(curve))
        if self.logarithmic and any(np.any(curve.y > 0) for curve in computed):
            axes.set_yscale("log", nonpositive="mask")
        elif self.abscissa == TIME and any(np.any(c.x > c.until) for c in computed):
            axes.set_ylim(*self.limits(high))
        if self.true_shape and np.ptp(axes.get_xlim()) < 4 * np.ptp(axes.get_ylim()):
            axes.set_aspect("equal", "datalim")
        axes.set(xlabel=self.abscissa, ylabel=style.plain(self.unit))
        figure.text(0.02, 0.94, style.plain(self.title), weight="bold", size=10.5)
        axes.grid(True)
        if len(lines) > 1 or self.curves[0].part:
            axes.legend(lines, [style.plain(self.legend(curve)) for curve in self.curves])
        return figure

    def limits(self, end: float) -> tuple[float | None, float | None]:
        """Of the values before any blow-up, which would flatten all else."""
        y = np.concatenate([c.y[c.x <= min(c.until, end)] for c in self.curves])
        y = y[np.isfinite(y)]
        if len(y) == 0 or np.ptp(y) == 0:
            return None, None
        return y.min() - 0.05 * np.ptp(y), y.max() + 0.25 * np.ptp(y)

    def several_runs(self) -> bool:
        return len({curve.run for curve in self.curves if curve.run >= 0}) > 1

    def legend(self, curve: Curve) -> str:
        if curve.part and curve.run >= 0 and not self.several_runs():
            return curve.part
        return ", ".join(filter(None, [curve.source, curve.part]))

    def look(self, curve: Curve) -> dict[str, object]:
        if curve.run < 0:
            dots = {"linestyle": "", "marker": "os^D"[(-curve.run - 1) % 4], "markersize": 3.5,
                    "markerfacecolor": "none"}
            line = {"linewidth": 0.9, "linestyle": ["-", "--", ":"][(-curve.run - 1) % 3]}
            return {"color": "#444444", "zorder": 1.9, **(dots if len(curve.x) < 80 else line)}
        part = [c.part for c in self.curves if c.run == curve.run].index(curve.part)
        marker = "o" if len(curve.x) == 1 else ""
        if self.several_runs() or not curve.part:
            return {"color": style.colour(curve.run), "marker": marker,
                    "linestyle": ["-", "--", ":", "-."][part % 4]}
        return {"color": style.colour(part), "marker": marker}


def thinned(curve: Curve, buckets: int = 1500) -> tuple[Array, Array]:
    """A long record by the least and greatest value of each stretch, so that peaks stay."""
    y = np.where(np.abs(curve.y) < 1e150, curve.y, np.nan)  # a blow-up would overflow the axes
    size = len(y) // buckets
    if size < 3 or not np.all(np.diff(curve.x) > 0):
        return curve.x, y
    count = len(y) // size
    blocks, starts = y[:count * size].reshape(count, size), np.arange(count) * size
    keep = np.unique(np.concatenate([starts + blocks.argmin(1), starts + blocks.argmax(1), [0],
                                     np.arange(count * size - 1, len(y))]))
    return curve.x[keep], y[keep]


class Book:
    """Charts by section and title, in the order in which they are first asked for."""

    def __init__(self) -> None:
        self.sections: dict[str, dict[str, Chart]] = {}
        self.tables: Tables = {}
        self.run, self.source, self.until = 0, "", np.inf

    def turn_to(self, index: int, run: Run) -> None:
        self.run, self.source, self.until = index, run.label, run.sound_until()

    def add(self, section: str, chart: Chart, x: Array, parts: dict[str, Array]) -> None:
        chart = self.sections.setdefault(section, {}).setdefault(chart.title, chart)
        chart.curves += [Curve(x, y, self.run, self.source, part, self.until)
                         for part, y in parts.items()]

    def tabulate(self, title: str, name: str, row: dict[str, float]) -> None:
        self.tables.setdefault(title, {})[f"{self.source}: {name}"] = row


def add_reports(book: Book, run: Run) -> None:
    r = run.reports
    t, steps = r["t"], r["timestep"] > 0

    def each(section: str, chart: Chart, **parts: str) -> None:
        rows = steps if section == "Solver" else np.full(len(t), True)
        chart.names = tuple(parts)
        book.add(section, chart, t[rows], {part: r[name][rows] for name, part in parts.items()})

    energies = {"kinetic": r["Ek"], "potential": r["Ep"], "total": r["Ek"] + r["Ep"]}
    book.add("Conservation", Chart("Energy", "J (in 2D, J/m)", names=("Ek", "Ep")), t,
             energies if np.any(r["Ep"]) else {"kinetic": r["Ek"]})
    book.add("Conservation", Chart("Mass", "change, as a share of the start"), t,
             {"": r["mass"] / r["mass"][0] - 1})
    if np.any(r["min_c"] != r["max_c"]):
        book.add("Conservation", Chart("Colour outside [0, 1]"), t,
                 {"above 1": np.maximum(r["max_c"] - 1, 0), "below 0": np.minimum(r["min_c"], 0)})
    each("Conservation", Chart("Divergence", "1/s", logarithmic=True), div_conv="")
    each("Conservation", Chart("Greatest speed", "m/s"), max_u="")
    each("Solver", Chart("Time step", "s"), dt="")
    each("Solver", Chart("Courant number"), Co="cell", Cof_max="facet")
    each("Solver", Chart("Krylov iterations", "in a step"), iters_u="momentum", iters_p="pressure")
    each("Solver", Chart("Wall time", "s for a step"), tstime="")
    for name in r:
        if name not in BUILT_IN:
            each("Functionals", Chart(name), **{name: ""})


def with_unit(name: str) -> str:
    unit = UNITS.get(name.rstrip("012"))
    return f"{name} ({unit})" if unit else name


def unit_of(entry: Entry, column: str) -> str:
    if entry.kind == "Body" and column[0] not in "FM":
        unit = "rad" if column.startswith(("roll", "pitch", "yaw")) else "m"
        return "N" if "tension" in column else f"{unit}/s" if "velocity" in column else unit
    if entry.kind in ("Force", "Body"):
        return "N" if column.startswith("F") else "N m"
    if entry.kind == "Discharge":
        return "m³/s (in 2D, m²/s)" if column == "discharge" else "m³ (in 2D, m²)"
    return "m" if entry.kind in ("SurfaceHeight", "RunUp") else ""


def add_table(book: Book, entry: Entry) -> None:
    table = read_table(entry.path, "\t")
    t = table.pop("t")
    fields = dict(zip(table, entry.fields)) if entry.kind != "SurfaceHeight" else {}
    for name, values in table.items():
        if entry.kind in ("Force", "Body") and not np.any(values):
            continue
        unit = with_unit(fields.get(name, "")) or unit_of(entry, name)
        chart = Chart(name, unit, names=(name,), logarithmic=entry.kind == "ErrorNorm")
        book.add(f"{entry.name} ({entry.kind})", chart, t, {"": values})


def some_frames(times: Array, common: float | None) -> list[int]:
    """The last frame up to the time at which runs are compared. A lone run shows its history."""
    if common is not None:
        return [int(i) for i in np.flatnonzero(times <= common)[-1:]]
    return sorted({round(i) for i in np.linspace(len(times) - 1, 0, min(len(times), 5))})


def add_profiles(book: Book, entry: Entry, common: float | None) -> None:
    line = read_profiles(entry.path)
    axis = int(np.argmax(np.ptp(line.points, axis=0)))
    chart = Chart(entry.name, with_unit(line.field), f"{'xyz'[axis]} (m)",
                  (entry.name, line.field))
    frames = some_frames(line.times, common)
    # The curve is broken where the probe has skipped a body.
    spacing = np.abs(np.diff(line.points[:, axis]))
    gaps = np.flatnonzero(spacing > 1.5 * spacing.min(initial=np.inf)) + 1
    book.add("Line probes", chart, np.insert(line.points[:, axis], gaps, np.nan),
             {f"t = {line.times[i]:.4g} s": np.insert(line.values[i], gaps, np.nan)
              for i in frames})


def add_contours(book: Book, entry: Entry, common: float | None) -> None:
    contours = Contours(entry.path)
    if contours.dim == 3:
        return
    gap = np.full((1, 3), np.nan)
    for i in some_frames(np.array(contours.times), common):
        points = np.vstack([gap, *(np.vstack([piece, gap]) for piece in contours.pieces(i))])
        chart = Chart(entry.name, "y (m)", "x (m)", (entry.name,), true_shape=True)
        book.add("Contours", chart, points[:, 0], {f"t = {contours.times[i]:.4g} s": points[:, 1]})


def add_probe(book: Book, entry: Entry, common: float | None) -> None:
    if entry.kind == "LineProbe":
        add_profiles(book, entry, common)
    elif entry.kind == "IsoSurface" and entry.path.suffix != ".xdmf":
        add_contours(book, entry, common)
    elif entry.kind in ("PointProbe", "SurfaceHeight", "Force", "ErrorNorm", "RunUp", "Discharge",
                        "Body", "Table"):
        add_table(book, entry)


def add_measurements(book: Book, table: Measurements, index: int) -> list[str]:
    """Returns the columns that belong in no chart."""
    charts = [chart for section in book.sections.values() for chart in section.values()]
    axis = table.abscissa.lower()
    if axis in ("x", "y", "z"):
        charts = [chart for chart in charts if chart.abscissa[0] == axis]
    left = []
    for name, values in table.columns.items():
        homes = ([chart for chart in charts if name in chart.names]
                 or [chart for chart in charts if name.lower() in map(str.lower, chart.names)])
        for chart in homes:
            part = name if len(chart.names) > 1 and chart.abscissa == TIME else ""
            chart.curves.append(Curve(table.x, values, -1 - index, table.label, part))
        if not homes:
            left.append(name)
    return left


def sections(runs: list[Run], measurements: list[Measurements], notes: list[str],
             add_waves: Callable[[Book, Entry], None]) -> tuple[dict[str, list[Chart]], Tables]:
    book = Book()
    ends = [run.sound_until() for run in runs]
    # Runs that have reached a steady state end at unrelated times, and are compared at their ends.
    common = np.inf if all(run.status()[0] == "finished" for run in runs) else min(ends)
    for index, run in enumerate(runs):
        book.turn_to(index, run)
        for entry in run.entries:
            try:
                add_probe(book, entry, common if len(runs) > 1 else None)
                if entry.kind == "SurfaceHeight":
                    add_waves(book, entry)
            except (ValueError, IndexError, KeyError):
                notes.append(f"{entry.path} is not laid out as the file of a probe")
    for index, run in enumerate(runs):
        book.turn_to(index, run)
        with np.errstate(all="ignore"):
            add_reports(book, run)
    for index, table in enumerate(measurements):
        if left := add_measurements(book, table, index):
            notes.append(f"{table.label}: no chart has the name {', '.join(left)}")
    return {title: [chart for chart in section.values() if chart.curves]
            for title, section in book.sections.items()}, book.tables
