"""Runs of the solver in the results folder. One that has finished is kept, with a record of what
made it, so that it can be reported again."""
import hashlib
import json
import re
import shlex
import shutil
from collections.abc import Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatch
from pathlib import Path

from launcher import ROOT, Array, Table, gmsh_command, read_table, run_logged, solver_command

__all__ = ["FINISHED", "ROOT", "Array", "CaseError", "Gmsh", "Job", "Options", "Run", "Table",
           "obtain", "read_table"]

PREFIX = "out"
RECORD_VERSION = 1
FINISHED, FAILED = 0, 3


class CaseError(Exception):
    """A case cannot be completed."""


@dataclass(frozen=True)
class Options:
    build: Path
    results: Path
    data: Path | None
    ranks: int
    runs: list[str]  # patterns of the runs that may be started; empty for all but the long ones
    reuse: bool  # keep runs that another build or another input made


@dataclass(frozen=True)
class Gmsh:
    """A mesh from a .geo file of inputs/, with values for its constants."""
    geometry: str
    dim: int
    numbers: dict[str, float] = field(default_factory=dict)

    def command(self, inputs: Path) -> list[str]:
        return gmsh_command(inputs / self.geometry, "mesh.msh", self.dim, self.numbers)


@dataclass(frozen=True)
class Job:
    case: str
    settings: Mapping[str, object]
    mesh: Gmsh | None

    def command(self, solver: Path, inputs: Path, ranks: int) -> list[str]:
        mesh = {"mesh/mesh_file": "mesh.msh"} if self.mesh else {}
        return solver_command(solver, inputs / self.case,
                              {**mesh, **self.settings, "output/prefix": PREFIX}, ranks)

    def text(self, ranks: int) -> str:
        """What to type in the project's top folder."""
        commands = [self.mesh.command(Path("inputs"))] if self.mesh else []
        commands.append(self.command(Path("build/tideform"), Path("inputs"), ranks))
        return "\n".join(shlex.join(words) for words in commands)

    def digest(self, solver: Path) -> str:
        """Changes with the solver, the settings and any input file, since a case may have bases."""
        digest = hashlib.sha256(self.text(1).encode())
        for path in [solver, *sorted((ROOT / "inputs").rglob("*"))]:
            if path == solver or path.suffix in (".inp", ".geo"):
                digest.update(path.read_bytes())
        return digest.hexdigest()


@dataclass(frozen=True)
class Run:
    name: str
    folder: Path
    command: str
    status: int
    seconds: float  # of CPU, over all ranks
    digest: str

    @property
    def reports(self) -> Table:
        return read_table(self.file("_reports.csv"))

    def probe(self, name: str) -> Table:
        return read_table(self.file(f"_{name}.tsv"))

    def file(self, suffix: str) -> Path:
        return self.folder / (PREFIX + suffix)

    @property
    def cells(self) -> int:
        log = self.file(".log").read_text(errors="replace")
        found = re.search(r"(\d[\d,]*) (?:triangles|tetrahedra|cells)", log)
        return int(found[1].replace(",", "")) if found else 0


def find_finished(folder: Path, job: Job) -> Run | None:
    record = folder / "record.json"
    if record.exists():
        fields = json.loads(record.read_text())
        if fields.pop("version", None) == RECORD_VERSION:
            return Run(folder.name, folder, **fields)
        return None
    # One that was started by hand has only its log, and its steps' wall time, to tell of it.
    log = folder / f"{PREFIX}.log"
    if log.exists() and re.search(r"^Finished", log.read_text(errors="replace"), re.MULTILINE):
        seconds = float(read_table(folder / f"{PREFIX}_reports.csv")["tstime"].sum())
        return Run(folder.name, folder, job.text(1), FINISHED, seconds, "")
    return None


def start(folder: Path, job: Job, solver: Path, ranks: int) -> Run:
    digest = job.digest(solver)
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    if job.mesh and run_logged(job.mesh.command(ROOT / "inputs"), folder / "gmsh.txt")[0] != 0:
        raise CaseError(f"Gmsh failed: see {folder / 'gmsh.txt'}")
    status, usage = run_logged(job.command(solver, ROOT / "inputs", ranks), folder / "terminal.txt")
    seconds = usage.ru_utime + usage.ru_stime
    if status not in (FINISHED, FAILED):
        tail = (folder / "terminal.txt").read_text(errors="replace").splitlines()[-3:]
        raise CaseError("\n".join([f"the run in {folder} ended with status {status}:", *tail]))
    record = {"version": RECORD_VERSION, "command": job.text(ranks), "status": status,
              "seconds": seconds, "digest": digest}
    (folder / "record.json").write_text(json.dumps(record, indent=1) + "\n")
    return Run(folder.name, folder, job.text(ranks), status, seconds, digest)


def obtain(folder: Path, job: Job, options: Options, ranks: int, long: bool) -> Run | None:
    """The finished run if it will do, else a new one if that is allowed."""
    solver = options.build / "tideform"
    allowed = any(fnmatch(folder.name, p) or p == "all" for p in options.runs or [])
    allowed = allowed or not (options.runs or long)
    run = find_finished(folder, job)
    current = run is not None and run.digest == job.digest(solver)
    if run and (current or options.reuse or not allowed):
        print(f"  {folder.name}: kept" + ("" if current else ", from another build or input"))
        return run
    if not allowed:
        return None
    print(f"  {folder.name}: running", flush=True)
    return start(folder, job, solver, ranks)
