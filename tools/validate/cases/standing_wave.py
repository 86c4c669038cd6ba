"""The period and the height of a small standing wave, against linear theory."""
import numpy as np

from ..runs import Array, Run
from ..study import Study
from ..waves import LABELS, SCHEMES

TITLE = "A standing wave"
K, DEPTH, LID, AMPLITUDE = np.pi, 0.51, 0.75, 0.005
PERIOD = 2 * np.pi / np.sqrt(
    9.81 * K * 999 / (1000 / np.tanh(K * DEPTH) + 1 / np.tanh(K * (LID - DEPTH))))


def elevation(run: Run) -> tuple[Array, Array]:
    """Half the difference between the walls, over its first amplitude."""
    height = run.probe("height")
    return height["t"], (height["left"] - height["right"]) / (2 * AMPLITUDE)


def harmonic(run: Run, middle: float) -> complex:
    """The complex amplitude in the period around a time, which is given in periods."""
    t, eta = elevation(run)
    phase = 2 * np.pi * (middle + np.arange(-100, 100) / 200)
    samples = np.interp(phase / (2 * np.pi) * PERIOD, t, eta)
    return complex(2 * np.mean(samples * np.exp(-1j * phase)))


def validate(study: Study) -> None:
    study.text("""Half a wavelength in a tank of 1 m, with 0.51 m of water, on N × 3N/4 squares of
        two triangles. The amplitude is 5 mm, a sixth of a cell at N = 32. Period and amplitude are
        those of the elevation at the walls, five periods on.""")
    (axes,) = study.plot()
    rows = []
    for name, n in (("sharp", 16), ("sharp", 32), ("hric", 32)):
        settings: dict[str, object] = {"user_code/constants/N": n, "time/tmax": 6.6}
        settings.update(SCHEMES[name])
        run = study.run(f"{name}_n{n}", "standing_wave.inp", settings)
        last = harmonic(run, 5)
        period_error = float(-100 * np.angle(last) / (2 * np.pi * 5))
        rows.append([LABELS[name], n, period_error, f"{abs(last):.3f}"])
        if n == 32:
            t, eta = elevation(run)
            axes.plot(t / PERIOD, eta, label=LABELS[name])
        if (name, n) == ("sharp", 32):
            study.at_most("The period's error, in %", abs(period_error), 0.5)
            study.at_most("The amplitude's error, in %", 100 * abs(abs(last) - 1), 3)
    axes.set(xlabel="periods", ylabel="elevation / amplitude")
    study.table(["Scheme", "N", "Period error (%)", "Amplitude kept"], rows)
