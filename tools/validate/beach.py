"""What the two cases on Synolakis' beach share. Lengths are in depths, and times in sqrt(d / g)."""
import numpy as np

from .runs import Gmsh
from .study import Study
from .waves import rms

X = np.round(np.arange(-2.9, 21, 0.1), 2)


def run_up(study: Study, case: str, mesh: Gmsh, depth: float, data: str) -> float:
    """Draws and tabulates the profiles. Returns the run-up."""
    gauges = [[f"G{i}", round(x * depth, 5)] for i, x in enumerate(X)]
    probe = {"name": "height", "type": "SurfaceHeight", "probe_points": gauges}
    run = study.run("sharp", case, {"probes/1": probe, "output/xdmf_write_period": 0}, mesh=mesh)
    t, *levels = run.probe("height").values()
    highest = float(np.nanmax(run.probe("shore")["level"])) / depth
    measured = study.reference(data)
    if measured is None:
        return highest
    times, errors = np.unique(measured["t_sqrt_g_over_d"]), []
    for axes, time in zip(study.plot(len(times)), times):
        eta = np.array([np.interp(time * np.sqrt(depth / 9.81), t, h) for h in levels]) / depth
        rows = (measured["t_sqrt_g_over_d"] == time) & (measured["x_over_d"] > X[0])
        x, seen = measured["x_over_d"][rows], measured["eta_over_d"][rows]
        errors.append(rms(np.interp(x, X, eta) - seen))
        axes.plot(x, seen, "k.", X, eta, markersize=2)
        axes.set(xlabel="x / d", ylabel=f"η / d at {time:g}",
                 ylim=(None, 1.4 * measured["eta_over_d"].max()))
    study.table(["Time", *(f"{time:g}" for time in times)], [["Rms error over d", *errors]])
    return highest
