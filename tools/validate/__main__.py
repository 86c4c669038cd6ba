"""Runs the validation cases, and writes their pages in docs/validation/."""
import argparse
import importlib
import pkgutil
import sys
from pathlib import Path

from . import cases
from .report import publish, write_report
from .runs import ROOT, CaseError, Options
from .study import Study, cell

NAMES = [module.name for module in pkgutil.iter_modules(cases.__path__)]


def parse_arguments() -> tuple[list[str], Options]:
    parser = argparse.ArgumentParser(prog="validate", description=__doc__)
    parser.add_argument("cases", nargs="*", help=f"default: all of {', '.join(NAMES)}")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--results", type=Path, default=ROOT / "results" / "validate")
    parser.add_argument("--data", type=Path, help="the folder of reference data")
    parser.add_argument("--ranks", type=int, default=1)
    parser.add_argument("--runs", default="", help="patterns of the runs to start, all or none")
    parser.add_argument("--reuse", action="store_true", help="keep runs of other builds")
    given = parser.parse_args()
    for name in given.cases:
        if name not in NAMES:
            parser.error(f"no case '{name}'; there are {', '.join(NAMES)}")
    if given.data and not given.data.is_dir():
        parser.error(f"{given.data} is not a folder")
    return given.cases or NAMES, Options(given.build.resolve(), given.results.resolve(), given.data,
                                         given.ranks, given.runs.split(), given.reuse)


def validate(name: str, options: Options) -> tuple[bool, str]:
    """Whether nothing failed, and a line for the summary."""
    module = importlib.import_module(f"{cases.__name__}.{name}")
    print(f"{name}: {module.TITLE}", flush=True)
    study = Study(name, options)
    study.folder.mkdir(parents=True, exist_ok=True)
    try:
        module.validate(study)
    except CaseError as error:
        return False, f"FAILED: {error}"
    for criterion, measured, met in study.criteria:
        print(f"  {'ok  ' if met else 'FAIL'} {criterion}: {cell(measured)}")

    # The manual keeps what it has, rather than take a page with no comparison in it.
    write_report(module.TITLE, study)
    if not study.missing_data and (study.runs or not study.not_run):
        publish(module.TITLE, study, ROOT / "docs")

    count = sum(met for _, _, met in study.criteria)
    notes = [f"{count} of {len(study.criteria)} criteria met"]
    if study.missing_data:
        notes.append(f"NOT COMPARED with {', '.join(study.missing_data)} (set DATA=folder)")
    if study.not_run:
        notes.append(f"not run: {' '.join(study.not_run)} (name them in RUNS)")
    return count == len(study.criteria), "; ".join(notes)


def main() -> int:
    names, options = parse_arguments()
    outcomes = {name: validate(name, options) for name in names}
    print()
    for name, (_, summary) in outcomes.items():
        print(f"{name}: {summary}")
    return 0 if all(passed for passed, _ in outcomes.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
