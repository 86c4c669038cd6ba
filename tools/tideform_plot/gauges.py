"""The charts and the table of a SurfaceHeight probe that has seen waves."""
from dataclasses import dataclass

import numpy as np

from . import waves
from .charts import Book, Chart
from .runs import Entry
from .tables import Array, read_table

LEAST_WAVES = 3
REGULAR = 0.05  # the greatest scatter of the periods, over their mean
FREQUENCY = "frequency (Hz)"


@dataclass
class Choice:
    window: list[float] | None  # by default the second half of the run
    gauges: list[str]  # that tell reflection; by default the most that have one depth


def describe(book: Book, section: str, name: str, t: Array, level: Array) -> Array | None:
    """Adds a gauge's row and curves. Returns its harmonics, if its waves are regular."""
    eta = level - level.mean()
    periods, heights = np.diff(waves.crossings(t, eta)), waves.heights(t, eta)
    f, amplitudes = waves.transform(t, eta)
    spectrum = waves.density(f, amplitudes)
    peak = f[np.argmax(spectrum)]
    row = {"Mean level (m)": level.mean(), "Waves": len(heights), "H mean (m)": heights.mean(),
           "H 1/3": np.sort(heights)[-max(len(heights) // 3, 1):].mean(), "H max": heights.max(),
           "Hm0": 4 * eta.std(), "Tz (s)": periods.mean(), "Tp": 1 / peak}
    book.add(section, Chart("Spectrum", "m²/Hz", FREQUENCY, logarithmic=True), f[f < 5 * peak],
             {name: spectrum[f < 5 * peak]})
    book.add(section, Chart("Height of each wave", "m"), waves.crossings(t, eta)[1:],
             {name: heights})
    # Behind a bar a regular wave crosses 0 more than once in a period.
    period = next((float(np.mean(sums)) for n in (1, 2, 3) if len(periods) >= 3 * n
                   for sums in [np.convolve(periods, np.ones(n), "valid")]
                   if np.std(sums) < REGULAR * np.mean(sums) / n), None)
    found: Array | None = None
    if period:
        found = np.abs(waves.harmonics(t, eta, period))
        row |= {f"Harmonic {j + 1} (m)": found[j] for j in range(len(found))}
    book.tabulate(f"{section}: waves from t = {t[0]:.4g} to {t[-1]:.4g} s", name, row)
    return found


def add_reflection(book: Book, section: str, t: Array, levels: dict[str, Array],
                   places: dict[str, Array], choice: Choice) -> str | None:
    """Returns why it cannot, if it should have."""
    depths = {name: levels[name].mean() - places[name][1] for name in places}
    alike = [[other for other in places if abs(depths[other] / depths[name] - 1) < 0.02]
             for name in places]
    names = [name for name in choice.gauges or max(alike, key=len, default=[]) if name in places]
    if len(names) < 3:
        return "three of --gauges must have waves" if set(choice.gauges) & set(levels) else None
    if not any(set(names) <= set(group) for group in alike):
        return "the gauges stand in different depths"
    x, _, g = np.array([places[name] for name in names]).T
    found = waves.reflection(t, np.array([levels[name] for name in names]), x,
                             depths[names[0]], g[0])
    if found.told < 0.8:
        return "the gauges are too near a multiple of half a wave length apart"
    ways = {"incident": found.incident, "reflected": found.reflected}
    book.add(section, Chart("Incident and reflected", "m²/Hz", FREQUENCY), found.f,
             {way: abs(a)**2 * (t[-1] - t[0]) / 2 for way, a in ways.items()})
    book.tabulate(f"{section}: reflection", " ".join(names),
                  {**{f"H rms, {way} (m)": 2 * float(np.linalg.norm(a)) for way, a in ways.items()},
                   "Coefficient": found.coefficient})
    return None


def add_waves(book: Book, entry: Entry, choice: Choice, notes: list[str]) -> None:
    table = read_table(entry.path, "\t")
    time = table.pop("t")
    start, end = choice.window or ((time[0] + book.until) / 2, book.until)
    start, end = max(start, time[0]), min(end, time[-1])
    if not start < end:
        return
    t, rows = waves.evenly(time, np.array(list(table.values())), start, end)
    levels = {name: row for name, row in zip(table, rows) if np.std(row) > 1e-9
              and len(waves.crossings(t, row - row.mean())) > LEAST_WAVES}
    places = {name: np.array(words.split(";"), dtype=float)
              for name, words in zip(table, entry.fields) if name in levels}
    section = f"{entry.name} (waves)"
    regular = {name: found for name, level in levels.items()
               if (found := describe(book, section, name, t, level)) is not None and name in places}
    if len(regular) > 1:
        order = sorted(regular, key=lambda name: places[name][0])
        book.add(section, Chart("Harmonics", "amplitude (m)", "place (m)"),
                 np.array([places[name][0] for name in order]),
                 {f"harmonic {j + 1}": np.array([regular[n][j] for n in order]) for j in range(3)})
    if reason := add_reflection(book, section, t, levels, places, choice):
        notes.append(f"{entry.name}: no reflection is given, since {reason}")
