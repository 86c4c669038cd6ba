"""Lin's dam break through crushed rock."""
import numpy as np

from ..runs import Array, Run, Table
from ..study import Study
from ..waves import SCHEMES

TITLE = "A dam break through rock"
GAUGES = np.linspace(0.002, 0.89, 149)
GATE = 0.3  # s, after which its opening no longer shows


def profile(run: Run, t: float) -> Array:
    height = run.probe("height")
    return np.array([np.interp(t, height["t"], height[f"G{i}"]) for i in range(len(GAUGES))])


def misses(run: Run, measured: Table) -> dict[float, Array]:
    """The computed less the measured height, in each profile after the gate's time."""
    result = {}
    for t in np.unique(measured["t_s"][measured["t_s"] > GATE]):
        rows = measured["t_s"] == t
        result[t] = (np.interp(measured["x_m"][rows], GAUGES, profile(run, t))
                     - measured["surface_height_m"][rows])
    return result


def rms_in_mm(values: Array) -> float:
    return float(1000 * np.sqrt(np.mean(values**2)))


def validate(study: Study) -> None:
    study.text("""Water 0.24 m deep seeps through a block of rock, of porosity 0.49 and with stones
        of 15.9 mm (Liu, Lin, Chang and Sakakiyama, J. Waterway, Port, Coastal and Ocean Eng. 125,
        1999). The factors of the drag are those that waves2Foam has fitted to this experiment; we
        fitted none. The dots are the measurements. Errors are over the profiles after 0.3 s, since
        the gate took time to open.""")
    gauges = [[f"G{i}", round(x, 4)] for i, x in enumerate(GAUGES)]
    runs = [study.run(f"{scheme}_n{n}", "porous_dam_break.inp",
                      {**SCHEMES[scheme], "user_code/constants/N": n,
                       "probes/0/probe_points": gauges})
            for scheme, n in (("sharp", 27), ("sharp", 45), ("hric", 45))]
    measured = study.reference("liu_porous_dambreak_h024.csv")
    for axes, t in zip(study.plot(3, 2), (0.2, 0.4, 0.8, 1.2, 1.6, 2.2)):
        for run in runs:
            axes.plot(GAUGES, profile(run, t), linewidth=1, label=run.name if t == 2.2 else None)
        if measured:
            rows = measured["t_s"] == t
            axes.plot(measured["x_m"][rows], measured["surface_height_m"][rows], "k.")
        axes.fill_between([0.3, 0.59], 0, 0.27, color="0.9")
        axes.set(xlabel="x (m)", ylabel=f"surface at {t} s (m)", ylim=(0, 0.27))
    study.at_most("Change of mass, in the worst run",
                  max(np.ptp(r.reports["mass"]) / r.reports["mass"][0] for r in runs), 1e-10)
    if not measured:
        return
    table = []
    for run in runs:
        profiles = list(misses(run, measured).values())
        table.append([run.name, run.cells, rms_in_mm(np.concatenate(profiles)),
                      max(map(rms_in_mm, profiles)), run.seconds])
        study.at_most(f"{run.name}: rms error in mm", rms_in_mm(np.concatenate(profiles)), 10)
    study.table(["Run", "Cells", "Rms error (mm)", "In the worst profile", "CPU s"], table)
