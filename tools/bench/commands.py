"""Runs the programs that the benchmark measures."""
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

ENVIRONMENT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
               "OMPI_MCA_rmaps_base_oversubscribe": "1", **os.environ,
               "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
SESSIONS = TemporaryDirectory(prefix="bench")


class BenchError(Exception):
    """A row cannot be measured."""


@dataclass(frozen=True)
class Output:
    text: str
    peak_bytes: float  # resident, of the largest process

    @property
    def values(self) -> dict[str, float]:
        """The lines that are a name and a number."""
        values = {}
        for line in self.text.splitlines():
            try:
                name, value = line.split()
                values[name] = float(value)
            except ValueError:
                continue
        return values


def execute(words: list[object], log: Path) -> Output:
    """Runs a command in the folder of its log."""
    print(f"  running {log.parent.name}/{log.stem}", flush=True)
    log.parent.mkdir(parents=True, exist_ok=True)
    # Open MPI jobs that share a session folder can delete it under each other.
    environment = {**ENVIRONMENT, "OMPI_MCA_orte_tmpdir_base": SESSIONS.name}
    try:
        with open(log, "w") as out:
            process = subprocess.Popen([str(word) for word in words], cwd=log.parent,
                                       env=environment, stdin=subprocess.DEVNULL, stdout=out,
                                       stderr=subprocess.STDOUT)
    except OSError as error:
        raise BenchError(f"cannot start {words[0]}: {error.strerror}") from error
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    text = log.read_text(errors="replace")
    if process.returncode != 0:
        lines = text.splitlines()
        last = "\n    ".join([line for line in lines if "error:" in line][:2] or lines[-4:])
        raise BenchError(f"{words[0]} ended with status {process.returncode} ({log}):\n    {last}")
    return Output(text, 1024.0 * usage.ru_maxrss)


def cores() -> int:
    return len(os.sched_getaffinity(0))
