"""The command line."""
import argparse
import os
import sys
from functools import partial
from pathlib import Path

from . import VERSION, Problem


def parser() -> argparse.ArgumentParser:
    result = argparse.ArgumentParser(
        prog="tideform-plot",
        description="Makes one self-contained HTML page, or PNG files, from finished or running "
                    "cases: pictures of the surface, every probe, energy, mass, time step and "
                    "iterations. Several runs are laid over each other.")
    add = result.add_argument
    add("prefixes", nargs="+", metavar="PREFIX",
        help="a run's output/prefix, one of its files, or a folder of runs")
    add("-o", "--output", type=Path, metavar="FILE",
        help="the page (default: the first PREFIX, with .html)")
    add("--png", type=Path, metavar="FOLDER",
        help="write PNG files there, and a page only if -o is given too")
    add("-m", "--measurements", type=Path, action="append", default=[], metavar="TABLE",
        help="a CSV or TSV file with a header row and time in the first column; each other column "
             "is drawn in the chart of the same name. May be repeated")
    add("--label", action="append", default=[], metavar="TEXT",
        help="the name of a run in the legends; give one for each run, in order")
    add("--frames", type=int, default=16, metavar="N",
        help="the most pictures of each run (default: %(default)s)")
    add("--times", type=float, nargs="+", metavar="T",
        help="draw the frames nearest to these times instead")
    add("--colour", "--color", choices=["speed", "pressure", "height"], default="speed",
        help="what colours the pictures (default: %(default)s)")
    add("--view", type=float, nargs=2, default=[-115, 24], metavar=("AZIMUTH", "ELEVATION"),
        help="where a 3D case is seen from, in degrees from the x axis and above the horizon "
             "(default: -115 24)")
    add("--window", type=float, nargs=2, metavar=("FROM", "TO"),
        help="the times between which waves are analysed (default: the second half of the run)")
    add("--gauges", nargs="+", default=[], metavar="NAME",
        help="three or more that tell incident from reflected waves (default: the most in one "
             "probe that stand in the same depth)")
    add("--version", action="version", version=f"%(prog)s {VERSION}")
    return result


def warn(text: str) -> None:
    print(f"tideform-plot: warning: {text}", file=sys.stderr)


def plot(options: argparse.Namespace) -> None:
    # Imported here, so that --help works and a missing package gets a plain message.
    from . import charts, gauges, page, pictures, runs, tables

    found = runs.find_runs(options.prefixes, options.label)
    measurements = [tables.read_measurements(path) for path in options.measurements]
    notes: list[str] = []
    look = pictures.Look(options.colour, tuple(options.view), options.frames, options.times)
    choice = gauges.Choice(options.window, options.gauges)
    add_waves = partial(gauges.add_waves, choice=choice, notes=notes)
    sections, figures = charts.sections(found, measurements, notes, add_waves)
    if (options.window or options.gauges) and not figures:
        notes.append("no gauge has three whole waves within the window")
    for name in options.gauges:
        if not any(row.endswith(f": {name}") for rows in figures.values() for row in rows):
            notes.append(f"there is no gauge {name} with waves")
    print(page.as_text(figures), end="")
    films = pictures.films(found, look, notes)
    for note in notes:
        warn(note)
    if options.png:
        count = page.write_pngs(options.png, films, sections)
        print(f"Wrote {count} PNG files in {options.png}")
    if options.output or not options.png:
        path = options.output or Path(f"{found[0].prefix}.html")
        page.write_page(path, found, films, sections, figures, notes)
        print(f"Wrote {path}")


def main() -> int:
    command = parser()
    options = command.parse_args()
    if options.frames < 0:
        command.error("--frames cannot be negative")
    if options.window and not options.window[0] < options.window[1]:
        command.error("--window must end after it starts")
    os.environ["HDF5_USE_FILE_LOCKING"] = "FALSE"  # the solver may be writing
    try:
        plot(options)
    except ImportError as error:
        message = (f"Python cannot import {error.name}. On Debian: "
                   "apt-get install python3-matplotlib python3-h5py")
    except Problem as error:
        message = str(error)
    except OSError as error:
        message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    else:
        return 0
    print(f"tideform-plot: error: {message}", file=sys.stderr)
    return 2
