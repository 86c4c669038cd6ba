"""What the impact of MARIN's dam break converges to, in its middle plane."""
from .. import budgets, kleefsman
from ..runs import Gmsh
from ..study import Study

TITLE = "The impact under refinement"
SIZES = (0.1, 0.05, 0.025)
PLOTTED = ("P1", "P2", "P4")


def validate(study: Study) -> None:
    study.text("""The middle plane of the 3D dam break, with SharpVOF, is cheap enough to refine
        well beyond the 3D meshes. Its coarsest run has the cell sizes and the time step of the
        medium one. The water cannot pass beside the container here, so only the first peak compares
        with the measurement, which is black.""")
    runs = [study.run(f"h{h}", "dam_break_slice.inp",
                      {"time/tmax": 0.48, "time/adaptive/dt_max": h / 50},
                      mesh=Gmsh("dam_break_slice.geo", 2, {"h": h})) for h in SIZES]
    measured = study.reference("kleefsman.csv")
    shown = (kleefsman.TIMES > 0.36) & (kleefsman.TIMES < 0.475)
    times = kleefsman.TIMES[shown]
    for axes, gauge in zip(study.plot(3), PLOTTED):
        for run in runs:
            axes.plot(times,
                      kleefsman.resample(run.probe("pressure"), gauge)[shown] / 1000,
                      label=run.name if gauge == PLOTTED[0] else None)
        if measured:
            axes.plot(times, kleefsman.resample(measured, gauge)[shown] / 1000, "k")
        axes.set(xlabel="t (s)", ylabel=f"{gauge} (kPa)")
    peaks = [kleefsman.peak(run.probe("pressure"), "P1") for run in runs]
    rows: list[tuple[object, ...]] = [(run.name, run.cells, peak.value / 1000, f"{peak.time:.3f}")
                                      for run, peak in zip(runs, peaks)]
    if measured:
        peak = kleefsman.peak(measured, "P1")
        rows.append(("measured", None, peak.value / 1000, f"{peak.time:.3f}"))
    study.table(["Run", "Cells", "Peak of P1 (kPa)", "Its time (s)"], rows)
    study.text("""So refinement does not bring the peak down to the measured one, and most of the
        excess belongs to the case as it is set: the water is released at once, with no gate, onto a
        dry and smooth floor. HRIC's lower peaks come from smearing, and rise as its mesh is
        refined.""")
    study.at_most("Change of the peak between the two finest meshes",
                  abs(peaks[-2].value / peaks[-1].value - 1), 0.05)
    budgets.check_budgets(study, runs)
