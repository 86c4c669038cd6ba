"""Making waves and absorbing them, in 2D."""
from itertools import zip_longest
from typing import Any

import numpy as np

from ..runs import Run
from ..study import Study
from ..waves import (DEPTH, HEIGHT, LABELS, LENGTH, PERIOD, SCHEMES, by_period, field_share)

TITLE = "The flume"
LENGTHS = 5          # of the flume, in waves
RHO_JUMP = 1000 - 1  # from the mass to the volume of water
FINER = "HRIC, 48 squares"
MEASURES = {"Error of the height two lengths in, worst of the last ten periods": 0.1,
            "Mean level over the height, worst period": 0.01,
            "Share of a step in waves and zones": 0.1,
            "Amplitude back from the zone": 0.05,
            "Amplitude back from a wall": None}


def make_waves(run: Run, label: str, gauge: Any, level: Any) -> list[float]:
    """The values of the first three of MEASURES."""
    probe, reports = run.probe("height"), run.reports
    heights = np.ptp(by_period(probe["t"], probe["H2"]), axis=1) / HEIGHT
    rise = (reports["mass"] - reports["mass"][0]) / (RHO_JUMP * LENGTHS * LENGTH * HEIGHT)
    rise = by_period(reports["t"], rise).mean(axis=1)
    gauge.plot(probe["t"] / PERIOD, probe["H2"] - DEPTH, label=label, linewidth=1)
    level.plot(np.arange(len(rise)) + 0.5, rise, marker=".", label=label)
    return [abs(heights[-10:] - 1).max(), abs(rise).max(), field_share(run)]


def absorb_waves(study: Study, scheme: str, axes: Any) -> list[float]:
    """A flume twice as long, from which nothing returns in time, shows what is no reflection."""
    changes: dict[str, dict[str, object]] = {
        "zone": {}, "wall": {"user_code/constants/penalty": 0},
        "long": {"user_code/constants/L": 2 * LENGTHS}}
    zone, wall, long = (
        study.run(f"{scheme}_{name}", "wave_packet.inp", SCHEMES[scheme] | change).probe("height")
        for name, change in changes.items())
    amplitude = abs(long["H"] - DEPTH).max()
    from_zone, from_wall = ((other["H"] - long["H"]) / amplitude for other in (zone, wall))
    axes.plot(long["t"], (long["H"] - DEPTH) / amplitude, color="0.7", label="going in")
    axes.plot(long["t"], from_wall, label="back from a wall")
    axes.plot(long["t"], from_zone, label="back from the zone")
    axes.set(xlabel="t (s)", ylabel=f"{LABELS[scheme]}: elevation, relative")
    return [abs(from_zone).max(), abs(from_wall).max()]


def without_zones(study: Study, zoned: Run) -> None:
    study.text("""`inputs/waves/flume.inp` has the same wave between two `WaveBoundary` ends, with
        12 squares to a length and the default step. It is three waves long, where the zones leave
        two and a half.""")
    bare = study.run("boundaries", "waves/flume.inp", {"output/xdmf_write_period": PERIOD})
    records = {"Zones": (zoned, zoned.probe("height"), "H2"),
               "Boundaries": (bare, bare.probe("gauges"), "D")}
    study.table(["", "Cells", "Steps", "Error of the height, as above", "CPU s"],
                [[name, run.cells, len(probe["t"]) - 1,
                  abs(np.ptp(by_period(probe["t"], probe[gauge]), axis=1)[-10:] / HEIGHT - 1).max(),
                  run.seconds]
                 for name, (run, probe, gauge) in records.items()])


def validate(study: Study) -> None:
    study.text("""The paper's wave grows from still water in a flume five waves long, with a forcing
        zone at each end, and runs for 20 periods. There are 24 squares to a wave length.""")
    study.text("""Then a group of linear waves, with lengths from 2/3 to 2 times that one, runs into
        a zone 1.5 lengths long that pulls towards still water, on 16 squares to a length. What
        comes back to a gauge is the difference from the same run in a flume twice as long. The
        same with a bare wall shows how much the journey alone takes.""")
    gauge, level, *packets = study.plot(2, 2)
    found = {LABELS[scheme]: make_waves(study.run(scheme, "flume.inp", SCHEMES[scheme]),
                                        LABELS[scheme], gauge, level)
             + absorb_waves(study, scheme, axes) for scheme, axes in zip(SCHEMES, packets)}
    if run := study.optional_run("hric_n48", "flume.inp",
                                 SCHEMES["hric"] | {"user_code/constants/N": 48}):
        found[FINER] = make_waves(run, FINER, gauge, level)
    gauge.set(xlabel="periods", ylabel="elevation two lengths in (m)")
    level.set(xlabel="periods", ylabel="mean level over the height")
    study.table(["Measure", *found], zip_longest(MEASURES, *found.values()))
    study.text("""The criteria are applied to SharpVOF, which the inputs use. HRIC loses too much
        height on 24 squares to meet the first.""")
    without_zones(study, next(run for run in study.runs if run.name == "sharp"))
    for (measure, limit), value in zip(MEASURES.items(), found[LABELS["sharp"]]):
        if limit:
            study.at_most(measure, value, limit)
