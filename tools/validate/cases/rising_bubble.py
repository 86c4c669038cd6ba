"""Hysing's first bubble."""
import numpy as np

from tideform_plot.tables import Contours

from ..runs import Array
from ..study import Study

TITLE = "A rising bubble"


def circularity(pieces: list[Array]) -> float:
    x, y = max(pieces, key=len)[:, :2].T
    area = abs(np.sum(x * np.roll(y, -1) - y * np.roll(x, -1))) / 2
    return float(2 * np.sqrt(np.pi * area) / np.hypot(x - np.roll(x, 1), y - np.roll(y, 1)).sum())


def validate(study: Study) -> None:
    study.text("""The first case of Hysing et al. (Int. J. Numer. Meth. Fluids 60, 2009), with 40
        cells across the box, against that benchmark's finest moving mesh (black). The circularity
        is that of the `IsoSurface` probe's contour.""")
    run = study.run("n40", "capillary/bubble.inp")
    history = study.reference("hysing_bubble_case1_history.csv")
    outline = study.reference("hysing_bubble_case1_shape_t3.csv")
    if history is None or outline is None:
        return
    r, contours = run.reports, Contours(run.file("_surface.txt"))
    speed, centroid = (r[name] / r["bubble_volume"] for name in ("bubble_flux", "bubble_moment"))
    roundness = [circularity(contours.pieces(i)) for i in range(len(contours.times))]
    rise, form, shape = study.plot(3)
    rise.plot(history["t_s"], history["rise_velocity_m_per_s"], "k", r["t"], speed)
    rise.set(xlabel="t (s)", ylabel="speed (m/s)")
    form.plot(history["t_s"], history["circularity"], "k", contours.times, roundness)
    form.set(xlabel="t (s)", ylabel="circularity")
    shape.plot(outline["x_m"], outline["y_m"], "k.", markersize=1)
    shape.plot(*max(contours.pieces(-1), key=len)[:, :2].T)
    shape.set(xlabel="x (m)", ylabel="y (m), at 3 s", aspect="equal")
    rows = [("Top speed", speed.max(), history["rise_velocity_m_per_s"].max()),
            ("Least circularity", min(roundness), history["circularity"].min()),
            ("Last centroid", centroid[-1], history["centroid_height_m"][-1])]
    study.table(["", "Tideform", "Benchmark"], [(a, f"{b:.4f}", f"{c:.4f}") for a, b, c in rows])
    for name, ours, theirs in rows:
        study.at_most(f"{name}: error", abs(ours / theirs - 1), 0.01)
