"""Has pytest run the cmocka programs of tests/unit too, and end with one count of all tests."""
import os
import re
import subprocess
import tempfile
from collections import Counter

import pytest

# Tests that call make must not take the settings and the job server of `make test`.
for name in ("MAKEFLAGS", "MFLAGS", "MAKELEVEL"):
    os.environ.pop(name, None)

# Forms that the tests compile stay out of the user's cache.
CACHE = tempfile.TemporaryDirectory(prefix="tideform-cache-")
os.environ["TIDEFORM_CACHE"] = os.path.join(CACHE.name, "kernels")

from harness import BUILD, ENVIRONMENT, ROOT  # noqa: E402
from launcher import on_ranks  # noqa: E402

totals = Counter()


class ProgramFailed(Exception):
    pass


class Program(pytest.Item):
    def __init__(self, *, ranks, **keywords):
        super().__init__(**keywords)
        self.ranks = ranks

    def runtest(self):
        words = on_ranks(self.ranks, [BUILD / "tests" / self.path.stem])
        done = subprocess.run(words, cwd=ROOT, text=True,
                              errors="replace", env=ENVIRONMENT, stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=900)
        passed = set(re.findall(r"\[       OK \] (\S+)", done.stdout))
        if done.returncode != 0 or not passed or "[  FAILED  ]" in done.stdout:
            raise ProgramFailed(f"exit {done.returncode}\n{done.stdout}")
        self.user_properties.append(("tests", len(passed)))

    def repr_failure(self, excinfo):
        if isinstance(excinfo.value, ProgramFailed):
            return str(excinfo.value)
        return super().repr_failure(excinfo)

    def reportinfo(self):
        return self.path, None, f"{self.path.stem} {self.name}"


class UnitFile(pytest.File):
    """A program runs on one rank, or on each number in a comment such as `Ranks: 1 2 3`."""

    def collect(self):
        listed = re.search(r"Ranks:((?: \d+)+)", self.path.read_text())
        for ranks in map(int, listed[1].split() if listed else [1]):
            yield Program.from_parent(self, name=f"ranks={ranks}", ranks=ranks)


def pytest_collect_file(file_path, parent):
    if file_path.parent.name == "unit" and file_path.match("test_*.c"):
        return UnitFile.from_parent(parent, path=file_path)
    return None


def pytest_terminal_summary(terminalreporter):
    stats = terminalreporter.stats
    for report in stats.get("passed", []):
        totals["passed"] += dict(report.user_properties).get("tests", 1)
    totals["failed"] = len(stats.get("failed", []) + stats.get("error", []))
    totals["skipped"] = len(stats.get("skipped", []) + stats.get("xfailed", []))


def pytest_unconfigure():
    CACHE.cleanup()
    if totals and "PYTEST_XDIST_WORKER" not in os.environ:
        skipped = f", {totals['skipped']} skipped" if totals["skipped"] else ""
        print(f"{totals['passed']} passed, {totals['failed']} failed{skipped}")
