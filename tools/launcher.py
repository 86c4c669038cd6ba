"""How the tests, the validation and the benchmark start programs and read their tables."""
import os
import resource
import subprocess
from collections.abc import Iterable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Table = dict[str, Array]

ROOT = Path(__file__).resolve().parents[1]
# An Open MPI job that ends may delete the session folder under another, so each caller has its own.
SESSIONS = TemporaryDirectory(prefix="tideform-mpi-")
ENVIRONMENT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
               "OMPI_MCA_rmaps_base_oversubscribe": "1", **os.environ,
               "OMPI_MCA_orte_tmpdir_base": SESSIONS.name,
               "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


def on_ranks(ranks: int, words: Iterable[object]) -> list[str]:
    return [*(["mpiexec", "-n", str(ranks)] if ranks > 1 else []), *map(str, words)]


def solver_command(solver: Path, case: Path | str, settings: Mapping[str, object],
                   ranks: int = 1) -> list[str]:
    """`settings` maps path/to/key to a value, as for --set-input."""
    words = on_ranks(ranks, [solver, case])
    for key, value in settings.items():
        words += ["--set-input", f"{key}={value}"]
    return words


def gmsh_command(geometry: Path | str, mesh: Path | str, dim: int,
                 numbers: Mapping[str, object]) -> list[str]:
    """`numbers` are values for the constants of the .geo file."""
    words = ["gmsh", f"-{dim}", str(geometry), "-o", str(mesh)]
    for name, value in numbers.items():
        words += ["-setnumber", name, str(value)]
    return words


def run_logged(words: Iterable[object], log: Path) -> tuple[int, resource.struct_rusage]:
    """Runs a command in the folder of its log. Gives its exit status, and what it and its children
    have used."""
    with open(log, "w") as out:
        process = subprocess.Popen([str(word) for word in words], cwd=log.parent, env=ENVIRONMENT,
                                   stdin=subprocess.DEVNULL, stdout=out, stderr=subprocess.STDOUT)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    return process.returncode, usage


def read_table(path: Path | str, gaps: bool = False) -> Table:
    """The columns of a CSV or TSV file with a header row. What is no number is an error, or with
    `gaps` a NaN."""
    header, *rows = [line for line in Path(path).read_text().splitlines()
                     if line and line[0] != "#"]
    separator = "\t" if "\t" in header else ","
    if gaps:
        values = np.genfromtxt(rows, delimiter=separator).reshape(len(rows), -1)
    else:
        values = np.array([[float(word) for word in row.split(separator)] for row in rows])
    return dict(zip(header.split(separator), values.T))
