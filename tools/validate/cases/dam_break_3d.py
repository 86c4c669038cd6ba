"""MARIN's dam break on the Ocellaris paper's three meshes. All its runs are long."""
from typing import Any

from .. import budgets, kleefsman
from ..runs import FINISHED, Gmsh, Run, Table
from ..study import Study

TITLE = "The 3D dam break"
SIZES = {"demo": 0.2, "coarse": 0.134, "medium": 0.102, "fine": 0.069}
TO_THE_IMPACT: dict[str, object] = {"time/tmax": 0.48}
# Its steps shrink as it blows up, so it is not followed to the end.
NO_LIMITER: dict[str, object] = {"slope_limiter/u/method": "None", "time/tmax": 0.53}
RUNS: dict[str, dict[str, object]] = {
    "hric_coarse": {}, "hric_medium": TO_THE_IMPACT, "hric_fine": TO_THE_IMPACT,
    "sharp_demo": {}, "sharp_coarse": {}, "sharp_medium": {}}
SHARP_CASES = {"sharp_demo": "dam_break_3d.inp", "sharp_coarse": "dam_break_3d.inp",
               "sharp_medium": "dam_break_3d_medium.inp"}
# A little above the scatter between meshes. On the finer ones SharpVOF's jet falls on the container
# as a whole, which `top` shows.
BOUNDS = {"front": 0.38, "top": 0.45, "wake": 0.4, "height": 0.15}
WHOLE_JET = {"sharp_coarse": {"top": 0.75}, "sharp_medium": {"top": 0.75}}
PLOTTED = ("P1", "P3", "P5", "P7", "H1", "H2", "H3", "H4")


def obtain(study: Study, name: str, size: str, settings: dict[str, object],
           may_fail: bool = False) -> Run | None:
    case = SHARP_CASES.get(name, "dam_break_3d_paper.inp")
    return study.optional_run(name, case, settings, may_fail=may_fail,
                              mesh=Gmsh("dam_break_3d.geo", 3, {"h": SIZES[size]}))


def gauges(run: Run) -> Table:
    return {**run.probe("pressure"), **run.probe("height")}


def end(run: Run) -> float:
    return float(run.reports["t"][-1])


def peak_text(table: Table, gauge: str) -> str:
    peak = kleefsman.peak(table, gauge)
    return f"{peak.value / 1000:.1f} kPa, {peak.time:.3f} s"


def compare(study: Study, runs: list[Run], measured: Table) -> None:
    whole = [run for run in runs if end(run) > kleefsman.END - 0.01]
    rows: list[list[object]] = [
        [run.name, run.cells,
         *(f"{e:.3f}" if run in whole else None
           for e in kleefsman.scores(gauges(run), measured).values()),
         peak_text(gauges(run), "P1"), peak_text(gauges(run), "P3") if run in whole else None,
         run.seconds if run in whole else None]
        for run in runs]
    rows.append(["measured", *[None] * 6, peak_text(measured, "P1"), peak_text(measured, "P3"),
                 None])
    study.table(["Run", "Cells", *kleefsman.GROUPS, "Score", "Peak of P1", "Peak of P3", "CPU s"],
                rows)
    if not whole:
        return
    study.table(["Run", *kleefsman.GAUGES],
                [[run.name, *(f"{kleefsman.error(gauges(run), measured, gauge):.2f}"
                              for gauge in kleefsman.GAUGES)] for run in whole])
    study.at_most("Error of H4, in the worst run",
                  max(kleefsman.error(gauges(run), measured, "H4") for run in whole), 0.05)
    for run in whole:
        errors = kleefsman.scores(gauges(run), measured)
        for group, bound in (BOUNDS | WHOLE_JET.get(run.name, {})).items():
            study.at_most(f"{run.name}: {group}", errors[group], bound)


def plot_gauge(axes: Any, gauge: str, runs: list[Run], measured: Table | None) -> None:
    scale, unit = (1e-3, "kPa") if gauge[0] == "P" else (1, "m")
    if measured:
        axes.plot(kleefsman.TIMES, scale * kleefsman.resample(measured, gauge), "k", linewidth=1)
    for run in runs:
        shown = kleefsman.TIMES <= end(run)
        axes.plot(kleefsman.TIMES[shown], scale * kleefsman.resample(gauges(run), gauge)[shown],
                  linewidth=1)
    axes.set(xlabel="t (s)", ylabel=f"{gauge} ({unit})")


def plot_energy(axes: Any, runs: list[Run]) -> None:
    for run in runs:
        axes.plot(run.reports["t"], budgets.energy(run), linewidth=1, label=run.name)
    axes.set(xlabel="t (s)", ylabel="total energy, of the first", ylim=(0.4, 1.2))


def describe_unlimited(study: Study, run: Run) -> None:
    reports = run.reports
    outcome = "is followed to" if run.status == FINISHED else "blows up, and is stopped at"
    study.text(f"""Without the slope limiter the run on the coarse mesh {outcome}
        t = {reports["t"][-1]:.3f} s, after {len(reports["t"]) - 1:,} steps. Its greatest speed is
        {reports["max_u"].max():.3g} m/s, and its greatest energy {budgets.energy(run).max():.3g}
        times the first.""")


def hold_to_aims(study: Study, run: Run, measured: Table) -> None:
    errors = kleefsman.scores(gauges(run), measured)
    P1 = kleefsman.peak(gauges(run), "P1").value / kleefsman.peak(measured, "P1").value - 1
    study.text("""interFoam (OpenFOAM v1912), on 6,740 to 162,371 hexahedra, has at best 0.332 for
        `front`, 0.240 for `top`, 0.183 for `wake`, 0.106 for `height`, and a score of 0.247, which
        takes it 99 CPU seconds.""")
    study.text("""Each scored run has a bound on each group, which guards against a change for the
        worse. The `aim` criteria ask a finer mesh to beat interFoam clearly. It does not, and that
        is a limit of the solver. [Error against cost](cost.md) has coarser meshes.""")
    for measure, aim in (("front", 0.25), ("height", 0.095), ("score", 0.22)):
        study.at_most(f"{run.name}, aim: {measure}", errors[measure], aim)
    study.at_most(f"{run.name}, aim: error of P1's peak", abs(P1), 0.15)


def validate(study: Study) -> None:
    runs = [run for name, settings in RUNS.items()
            if (run := obtain(study, name, name.split("_")[1], settings))]
    unlimited = obtain(study, "no_limiter", "coarse", NO_LIMITER, True)
    measured = study.reference("kleefsman.csv")
    study.text("""Water 0.55 m deep runs against a container, as measured at MARIN (Kleefsman et
        al., J. Comput. Phys. 206, 2005), with HRIC or SharpVOF. A gauge's error is relative, in L2
        over 2 s, after both records are averaged over 11 ms. `front` is the mean error of the
        pressures P1 to P4, `top` of P5 to P8, `wake` of the height H1, and `height` of H2 to H4;
        the score is the mean of the four. The flow after the splash is chaotic, so `top` and
        `wake` need not improve with the mesh. Runs without a score end at 0.48 s, just after the
        impact. In the plots the measurement is black.""")
    if runs:
        if measured:
            compare(study, runs, measured)
            for run in runs:
                if run.name == "sharp_medium":
                    hold_to_aims(study, run, measured)
        study.table(["Run", *budgets.HEADER], [[r.name, *budgets.budgets(r).row()] for r in runs])
        *gauge_axes, energy_axes = study.plot(3, 3)
        for axes, gauge in zip(gauge_axes, PLOTTED):
            plot_gauge(axes, gauge, runs, measured)
        plot_energy(energy_axes, runs + ([unlimited] if unlimited else []))
        budgets.check_budgets(study, runs)
        for run in runs:
            peak = kleefsman.peak(gauges(run), "P1")
            study.check(f"{run.name}: P1 peaks above 5 kPa between 0.40 and 0.50 s",
                        peak_text(gauges(run), "P1"), peak.value > 5000 and 0.4 <= peak.time <= 0.5)
    if unlimited:
        describe_unlimited(study, unlimited)
