"""Readers of text: the solver's tables, line probes and contours, and users' measurements."""
import codecs
import csv
import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from . import Problem

Array = NDArray[np.float64]
Table = dict[str, Array]


def whole_lines(path: Path) -> list[str]:
    """Leaves out a last line that is still being written."""
    return path.read_text(encoding="utf-8", errors="replace").split("\n")[:-1]


def numbers(lines: list[str], separator: str | None, width: int) -> Array:
    """The rows up to the first that a crash has damaged."""
    rows = []
    for line in lines:
        try:
            row = [float(word) for word in line.split(separator)]
        except ValueError:
            break
        if len(row) != width:
            break
        rows.append(row)
    return np.array(rows, dtype=float).reshape(-1, width)


def read_table(path: Path, separator: str) -> Table:
    lines = whole_lines(path)
    if not lines or not lines[0]:
        return {}
    # The solver puts an apostrophe before a name that a spreadsheet would take for a formula.
    names = [re.sub(r"^'(?= *[-=+@])", "", name)
             for name in next(csv.reader(lines[:1], delimiter=separator))]
    return dict(zip(names, numbers(lines[1:], separator, len(names)).T))


@dataclass
class Profiles:
    """A field along a line, over time."""
    field: str
    points: Array  # [point, axis]
    times: Array
    values: Array  # [time, point]


def read_profiles(path: Path) -> Profiles:
    lines = whole_lines(path)
    if lines[0].startswith("#"):
        field = lines[0].split()[-2]
        points = np.array([line.split()[3:] for line in lines[1:4]], dtype=float).T
        rows = numbers(lines[5:], None, len(points) + 1)
    else:
        columns = [name.rstrip(")").split("(") for name in lines[0].split("\t")[1:]]
        field = columns[0][0]
        points = np.array([place.split(";") for _, place in columns], dtype=float)
        rows = numbers(lines[1:], "\t", len(points) + 1)
    return Profiles(field, points, rows[:, 0], rows[:, 1:])


class Contours:
    """The text file of an IsoSurface."""

    def __init__(self, path: Path) -> None:
        self.lines = whole_lines(path)
        self.dim = int(self.lines[2].split()[-1])
        self.starts = [i for i, line in enumerate(self.lines) if line.startswith("Time ")
                       and i + 3 * int(line.split()[-1]) < len(self.lines)]
        self.times = [float(self.lines[i].split()[1]) for i in self.starts]

    def pieces(self, frame: int) -> list[Array]:
        """Each is an array [point, axis]."""
        start = self.starts[frame]
        end = start + 1 + 3 * int(self.lines[start].split()[-1])
        return [np.array([line.split() for line in self.lines[i:i + 3]], dtype=float).T
                for i in range(start + 1, end, 3)]


@dataclass
class Measurements:
    label: str
    abscissa: str  # the name of the first column
    x: Array
    columns: Table


def decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("latin-1")


def split(line: str, separator: str) -> list[str]:
    line = line.strip() if separator == " " else line
    words = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [word.strip() for word in words]


def measured_value(word: str, place: str) -> float:
    """A gap is NaN. A comma that is left after splitting is a decimal one."""
    if word.lower() in ("", "na", "n/a", "#n/a", "-"):
        return math.nan
    try:
        return float(word.replace(",", ".").replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        raise Problem(f"{place}: '{word[:40]}' is not a number") from None


def read_measurements(path: Path) -> Measurements:
    """A table as a person or a spreadsheet saves it."""
    text = decode(path.read_bytes())
    lines = [(n, line) for n, line in enumerate(text.splitlines(), 1)
             if line.strip(" \t,;") and not line.lower().startswith("sep=")]
    body = [(n, line) for n, line in lines if not line.lstrip().startswith("#")]
    if len(body) < 2 or "\0" in text:
        raise Problem(f"{path}: expected text with a header row, and rows of numbers")
    separator = next((s for s in "\t;," if s in body[0][1]), " ")
    # A unit in brackets is no part of the name.
    names = [re.sub(r"\s*[\[(].*[\])]$", "", name) for name in split(body[0][1], separator)]
    if re.fullmatch(r"[-+]?[\d.,]+(e[-+]?\d+)?", names[0], re.IGNORECASE):
        raise Problem(f"{path}:{body[0][0]}: expected a header row with the names of the columns")
    values = np.full((len(body) - 1, len(names)), math.nan)
    for row, (number, line) in zip(values, body[1:]):
        words = split(line, separator)
        if any(words[len(names):]):
            raise Problem(f"{path}:{number}: {len(words)} values under {len(names)} names; "
                          "with decimal commas, separate the columns by semicolons or tabs")
        words = words[:len(names)]
        row[:len(words)] = [measured_value(word, f"{path}:{number}") for word in words]
    return Measurements(path.stem, names[0], values[:, 0], dict(zip(names[1:], values.T[1:])))
