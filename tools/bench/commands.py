"""Runs the programs that the benchmark measures."""
import os
from dataclasses import dataclass
from pathlib import Path

from launcher import ENVIRONMENT, run_logged

__all__ = ["ENVIRONMENT", "BenchError", "Output", "cores", "execute"]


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
    try:
        status, usage = run_logged(words, log)
    except OSError as error:
        raise BenchError(f"cannot start {words[0]}: {error.strerror}") from error
    text = log.read_text(errors="replace")
    if status != 0:
        lines = text.splitlines()
        last = "\n    ".join([line for line in lines if "error:" in line][:2] or lines[-4:])
        raise BenchError(f"{words[0]} ended with status {status} ({log}):\n    {last}")
    return Output(text, 1024.0 * usage.ru_maxrss)


def cores() -> int:
    return len(os.sched_getaffinity(0))
