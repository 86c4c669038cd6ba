"""Seas of second order in the flume, against theory."""
import numpy as np

from tideform_plot import waves

from ..runs import Run
from ..study import Study
from ..waves import rms

TITLE = "Groups of waves"
G, DEPTH, AMPLITUDE = 9.81, 0.5, 0.015
OMEGAS = np.array([4.2, 3.6])
X = np.arange(1.0, 20.0)


def set_down() -> float:
    """The long wave under the two, by Dalzell's kernel (Appl. Ocean Res. 21, 1999)."""
    (a, b), k = OMEGAS, waves.wave_number(OMEGAS, DEPTH)
    resonant = G * (k[0] - k[1]) * np.tanh((k[0] - k[1]) * DEPTH)
    beat, (sinh_a, sinh_b) = a - b, np.sinh(k * DEPTH)
    kernel = (a * a + b * b
              + a * b * (1 + 1 / np.prod(np.tanh(k * DEPTH))) * (beat**2 + resonant)
              / (beat**2 - resonant)
              + beat * (a**3 / sinh_a**2 - b**3 / sinh_b**2) / (beat**2 - resonant))
    return float(abs(kernel) / (2 * G) * AMPLITUDE**2)


def long_waves(run: Run) -> list[float]:
    """The amplitudes of the bound one, and of the free one that goes the same way."""
    beat = float(-np.diff(OMEGAS)[0])
    t, *levels = run.probe("gauges").values()
    t, rows = waves.evenly(t, np.array(levels), t[-1] - 4 * np.pi / beat, t[-1])
    slow = np.array([waves.harmonics(t, row, 2 * np.pi / beat, 1)[0] for row in rows])
    free = waves.wave_number(beat, DEPTH)
    numbers = [-np.diff(waves.wave_number(OMEGAS, DEPTH))[0], free, -free]
    return list(abs(np.linalg.lstsq(np.exp(-1j * np.outer(X, numbers)), slow, rcond=None)[0][:2]))


def validate(study: Study) -> None:
    study.text("""Two waves of 15 mm beat in 0.5 m of water. Nineteen gauges part the wave at the
        beat's frequency into a bound one and free ones. Amplitudes are over that of the bound one
        by Dalzell's formula (Appl. Ocean Res. 21, 1999).""")
    gauges = [[f"G{x:g}", x] for x in X]
    found = {order: np.array(long_waves(study.run(
        f"order{order}", "waves/group.inp",
        {"fields/0/order": order, "probes/0/probe_points": gauges}))) / set_down()
        for order in (1, 2)}
    study.table(["`order`", "Bound long wave", "Free long wave"],
                [[order, *values] for order, values in found.items()])
    study.at_most("Order 2: error of the bound wave", abs(found[2][0] - 1), 0.1)
    study.at_most("Order 2: the free wave over that at order 1", found[2][1] / found[1][1], 0.2)
    study.text("""A NewWave group of 30 mm is then brought to a focus, and held to its own theory.
        The rms error stays near 3% on a finer mesh and with half the step.""")
    run = study.run("focused", "waves/focused.inp")
    t = run.probe("gauges")["t"]
    ours, theory = (run.probe(name)["focus"][t > 7] - DEPTH for name in ("gauges", "theory"))
    (axes,) = study.plot()
    axes.plot(t[t > 7], theory, "k", label="second order")
    axes.plot(t[t > 7], ours, label="flume")
    axes.set(xlabel="t (s)", ylabel="elevation at the focus (m)")
    study.at_most("Focus: error of the crest", abs(ours.max() / theory.max() - 1), 0.03)
    study.at_most("Focus: rms error over the crest", rms(ours - theory) / theory.max(), 0.03)
