"""Prosperetti's viscous capillary wave."""
import numpy as np

from ..study import Study
from ..waves import rms

TITLE = "A capillary wave"
AMPLITUDE, OMEGA, GAUGE = 0.01, 11.136656, 0.007


def validate(study: Study) -> None:
    study.text("""A wave of a hundredth of its length decays between two like fluids, at a Laplace
        number of 3,000. Prosperetti (Phys. Fluids 24, 1981) solved it exactly. The error is the
        root mean square over the run, in first amplitudes.""")
    runs = {n: study.run(f"n{n}", "capillary/wave.inp", {"user_code/constants/N": n})
            for n in (16, 32)}
    exact = study.reference("prosperetti_capillary_wave.csv")
    if exact is None:
        return
    (axes,) = study.plot()
    phase, wanted = exact["omega0_t"], exact["abs_amplitude_over_wavelength"] / AMPLITUDE
    axes.plot(phase, wanted, "k", label="exact")
    errors = {}
    for n, run in runs.items():
        h = run.probe("height")
        amplitude = abs(h["crest"] - h["trough"]) / (2 * AMPLITUDE * np.cos(2 * np.pi * GAUGE))
        axes.plot(OMEGA * h["t"], amplitude, linewidth=1, label=f"{n} cells")
        errors[n] = rms(np.interp(phase, OMEGA * h["t"], amplitude) - wanted)
    axes.set(xlabel="ω t", ylabel="amplitude, relative")
    study.table(["Cells to the length", "Error", "CPU s"],
                [(n, errors[n], run.seconds) for n, run in runs.items()])
    study.at_most("Error with 32 cells", errors[32], 0.02)
