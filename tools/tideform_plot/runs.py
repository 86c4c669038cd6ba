"""Finds a run's files through its index, and tells how it is doing."""
import fcntl
import glob
import os
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from . import Problem
from .tables import read_table, whole_lines

REPORTS = "_reports.csv"
SUFFIXES = re.compile(r"(_reports\.csv|_(save|end)point_\d+\.h5|\.(files|log|xdmf|h5|html))$")


@dataclass
class Entry:
    kind: str
    name: str
    path: Path
    fields: tuple[str, ...] = ()


def is_run(prefix: str) -> bool:
    return os.path.isfile(prefix + REPORTS) or os.path.isfile(prefix + ".files")


def read_index(prefix: str) -> list[Entry]:
    index = Path(prefix + ".files")
    rows = [line.split("\t") for line in whole_lines(index)] if index.is_file() else []
    entries = [Entry(row[0], row[1], index.parent / row[3], tuple(row[2].split()))
               for row in rows if len(row) == 4]
    if entries:
        return entries
    # Someone has copied the results without their index.
    tables = sorted(glob.glob(glob.escape(prefix) + "_*.tsv"))
    return [Entry("Log", "log", Path(prefix + ".log")),
            Entry("Fields", "fields", Path(prefix + ".xdmf")),
            *(Entry("Table", name[len(prefix) + 1:-len(".tsv")], Path(name)) for name in tables)]


class Run:
    def __init__(self, prefix: str, label: str) -> None:
        self.prefix, self.label = prefix, label
        self.entries = [entry for entry in read_index(prefix) if entry.path.is_file()
                        and entry.path.suffix != ".h5" and entry.path.stat().st_size > 0]
        table = Path(prefix + REPORTS)
        self.reports = read_table(table, ",") if table.is_file() else {}
        if len(self.reports.get("tstime", [])) == 0:
            raise Problem(f"{table} has no rows yet; try again once the run has taken a step")
        self.log = [line for entry in self.files("Log") for line in whole_lines(entry.path)]

    def files(self, *kinds: str) -> list[Entry]:
        return [entry for entry in self.entries if entry.kind in kinds]

    def is_running(self) -> bool:
        """The solver holds a lock on the index."""
        try:
            with open(self.prefix + ".files", "rb") as index:
                fcntl.flock(index, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except OSError as error:
            return isinstance(error, BlockingIOError)
        return False

    def status(self) -> tuple[str, str]:
        """A word, and for a failure the solver's message."""
        last = self.log[-1] if self.log else ""
        if last.startswith(("Finished", "Stopped")):
            return last.split()[0].lower(), ""
        if "error: " in last:
            return "failed", last.split("error: ", 1)[1]
        if self.is_running():
            return "running", ""
        return "unfinished" if self.log else "unknown", ""

    def sound_until(self) -> float:
        """When a failed run began to blow up: its speed passed five times what it had been."""
        t, speed = self.reports["t"], self.reports["max_u"]
        if self.status()[0] != "failed" or len(t) < 10:
            return float(t[-1])
        usual = np.percentile(speed[:-1], 75)
        wild = np.flatnonzero(~(speed <= 5 * usual))
        return float(t[wild[0] - 1] if len(wild) and wild[0] > 0 else t[-1])

    def facts(self) -> dict[str, str]:
        r = self.reports
        seconds = float(np.sum(r["tstime"]))
        cells = re.search(r"^Mesh\b.*?([\d,]+) (triangles|tetrahedra)", "\n".join(self.log), re.M)
        with np.errstate(all="ignore"):
            drift = np.max(np.abs(r["mass"] / r["mass"][0] - 1))
        return {
            "Mesh": f"{int(cells[1].replace(',', '')):,} {cells[2]}" if cells else "",
            "Time reached": f"{r['t'][-1]:.6g} s",
            "Steps": f"{int(r['timestep'][-1]):,}",
            "Wall time": f"{seconds:.3g} s" if seconds < 600 else f"{seconds / 60:,.0f} min",
            "Mass change": f"{drift:.1e}",
            "Greatest speed": f"{np.max(r['max_u']):.3g} m/s",
        }


def prefixes_of(word: str) -> list[str]:
    for prefix in word, SUFFIXES.sub("", word):
        if is_run(prefix):
            return [prefix]
    inside = sorted(glob.glob(os.path.join(glob.escape(word), "*" + REPORTS)))
    if inside:
        return [name.removesuffix(REPORTS) for name in inside]
    near = sorted(glob.glob(os.path.join(glob.escape(os.path.dirname(word)), "*" + REPORTS)))
    hint = ", ".join(name.removesuffix(REPORTS) for name in near[:8])
    raise Problem(f"there is no {word}{REPORTS}; PREFIX is the output/prefix of a case"
                  + (f". Runs in that folder: {hint}" if hint else ""))


def find_runs(words: list[str], labels: list[str]) -> list[Run]:
    prefixes = list(dict.fromkeys(prefix for word in words for prefix in prefixes_of(word)))
    if labels and len(labels) != len(prefixes):
        raise Problem(f"{len(labels)} labels for {len(prefixes)} runs; give one --label for each")
    names = [Path(prefix).name for prefix in prefixes]
    labels = labels or (names if len(set(names)) == len(names) else prefixes)
    return [Run(prefix, label) for prefix, label in zip(prefixes, labels)]
