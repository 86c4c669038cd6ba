"""make bench: Tideform beside its peers, on this machine, in one run."""
import argparse
import sys
from pathlib import Path

from .commands import BenchError
from .rows import FULL, ROWS, SMALL, Bench


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench", description=__doc__)
    parser.add_argument("rows", nargs="*", help="of " + ", ".join(ROWS) + "; by default all")
    parser.add_argument("--build", type=Path, default=Path("build"))
    parser.add_argument("--results", type=Path, default=Path("results/bench"))
    parser.add_argument("--small", action="store_true", help="tiny cases, to try the tools")
    parser.add_argument("--impact", action="store_true", help="time every row at the impact")
    parser.add_argument("--baseline", type=Path, help="another build, for the row of that name")
    arguments = parser.parse_args()
    for name in arguments.rows:
        if name not in ROWS:
            parser.error(f"there is no row {name!r}; choose from {', '.join(ROWS)}")
    return arguments


def measure(bench: Bench, name: str) -> list[str]:
    try:
        lines = ROWS[name](bench)
    except BenchError as error:
        lines = [f"FAILED: {error}"]
    return ["", f"== {name}: {ROWS[name].__doc__}", *lines]


def main() -> int:
    arguments = parse_arguments()
    folder = arguments.results.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    bench = Bench(arguments.build.resolve(), folder, SMALL if arguments.small else FULL,
                  arguments.impact, arguments.baseline and arguments.baseline.resolve())
    report = ["Tiny cases: the targets do not apply to these figures."] if arguments.small else []
    for name in arguments.rows or ROWS:
        report += measure(bench, name)
        (folder / "bench.txt").write_text("\n".join(report) + "\n")
    print("", *report, "", f"This is also in {folder / 'bench.txt'}.", sep="\n")
    return int(any("FAILED" in line or "NOT THE SAME" in line for line in report))


if __name__ == "__main__":
    sys.exit(main())
