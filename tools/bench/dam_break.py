"""Stretches of the 3D dam break at a fixed time step, with the solver's defaults otherwise."""
import csv
import hashlib
import re
import shutil
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import fmean

from launcher import on_ranks, solver_command

from .commands import BenchError, Output, cores, execute

ROOT = Path(__file__).resolve().parents[2]
CASES = {"HRIC": ROOT / "inputs/dam_break_3d_paper.inp",
         "SharpVOF": ROOT / "inputs/dam_break_3d.inp"}
GEOMETRY = ROOT / "inputs/dam_break_3d.geo"


@dataclass(frozen=True)
class Stretch:
    h: float  # the mesh size
    dt: float
    start: float  # a time that is reached by an untimed run
    steps: int
    degree: int = 2
    ranks: int = 1
    density_ratio: float = 1000
    scheme: str = "HRIC"

    @property
    def name(self) -> str:
        return (f"h{self.h:g}_dt{self.dt:.3g}_t{self.start:g}+{self.steps}_p{self.degree}"
                f"_n{self.ranks}_r{self.density_ratio:g}_{self.scheme}")

    def settings(self) -> dict[str, object]:
        return {"time/dt": self.dt, "time/adaptive/dt_min": self.dt,
                "time/adaptive/dt_max": self.dt,
                "time/tmax": (round(self.start / self.dt) + self.steps) * self.dt,
                "solver/polynomial_degree_velocity": self.degree,
                "solver/num_inner_iter": 2, "solver/allowable_error_inner": 0,
                "solver/u/inner_iter_rtol": 1e-6, "solver/p/inner_iter_rtol": 1e-8,
                "physical_properties/rho1": 1000 / self.density_ratio,
                "output/prefix": "out", "output/xdmf_write_period": 0,
                "output/xdmf_write_interval": 0, "output/save_restart_file_at_end": "no"}


@dataclass(frozen=True)
class Run:
    output: Output
    rows: list[dict[str, str]]  # of the reports, one for each step

    def find(self, pattern: str) -> float:
        found = re.search(pattern, self.output.text)
        if not found:
            raise BenchError(f"the solver's log has no line like {pattern!r}")
        return float(found[1].replace(",", ""))

    def mean(self, column: str, last: int = 0) -> float:
        return fmean(float(row[column]) for row in self.rows[-last:])

    @property
    def cells(self) -> int:
        return int(self.find(r"(\d[\d,]*) (?:tetrahedra|cells)"))

    @property
    def setup_seconds(self) -> float:
        return self.find(r"Set-up took ([\d.]+) s")

    @property
    def step_seconds(self) -> float:
        """Wall time, with the probes and reports."""
        return self.find(r"steps ([\d.]+) s\.") / len(self.rows)

    @property
    def phases(self) -> list[str]:
        """The log's table of where the time went."""
        text = self.output.text[self.output.text.rfind("Where the time went"):]
        return [line for line in text.splitlines() if "%" in line or "share" in line]


class DamBreak:
    """Makes each mesh, checkpoint and run once."""

    def __init__(self, build: Path, folder: Path) -> None:
        self.build, self.folder = build, folder
        self.runs: dict[tuple[Stretch, bool], Run] = {}

    def mesh(self, h: float) -> Path:
        path = self.folder / "meshes" / f"h{h:g}_{digest(GEOMETRY)}.msh"
        if not path.exists():
            part = path.with_name("part.msh")
            execute(["gmsh", "-3", GEOMETRY, "-setnumber", "h", h, "-o", part],
                    path.with_suffix(".txt"))
            part.rename(path)
        return path

    def checkpoint(self, stretch: Stretch) -> Path:
        """The state at the stretch's start. It is kept until the solver or the case changes."""
        before = replace(stretch, start=0, steps=round(stretch.start / stretch.dt),
                         ranks=min(cores(), 4), density_ratio=1000)
        key = digest(self.build / "tideform", *CASES.values(), GEOMETRY, Path(__file__))
        folder = self.folder / f"start_{before.name}"
        path = folder / f"{key}.h5"
        if not path.exists():
            self.launch(before, folder, [], ["--set-input", "output/save_restart_file_at_end=yes"])
            max(folder.glob("out*.h5"), key=lambda file: file.stat().st_size).rename(path)
        return path

    def launch(self, stretch: Stretch, folder: Path, wrapper: list[object],
               options: list[object]) -> Output:
        settings = stretch.settings() | {"mesh/mesh_file": self.mesh(stretch.h)}
        solver = solver_command(self.build / "tideform", CASES[stretch.scheme], settings)
        shutil.rmtree(folder, ignore_errors=True)
        return execute([*on_ranks(stretch.ranks, [*wrapper, *solver]), *options],
                       folder / "tideform.txt")

    def run(self, stretch: Stretch, counted: bool = False) -> Run:
        """With `counted`, the ranks also print their traffic."""
        if (stretch, counted) not in self.runs:
            folder = self.folder / (stretch.name + "_counted" * counted)
            preload = f"LD_PRELOAD={self.build / 'tools/traffic.so'}"
            output = self.launch(stretch, folder, ["env", preload] if counted else [],
                                 ["--restart", self.checkpoint(stretch)] if stretch.start else [])
            with open(folder / "out_reports.csv") as reports:
                rows = list(csv.DictReader(reports))[-stretch.steps:]
            self.runs[stretch, counted] = Run(output, rows)
        return self.runs[stretch, counted]


def digest(*paths: Path) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()[:12]
