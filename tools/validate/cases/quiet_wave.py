"""A model of turbulence must leave alone a wave that does not break."""
import numpy as np

from ..study import Study
from ..waves import GAUGES, HEIGHT, K, PERIOD, after_each_period, harmonic

TITLE = "Turbulence under a wave that does not break"
MODELS: dict[str, dict[str, str]] = {
    "laminar": {}, "KOmega": {"turbulence/type": "KOmega"},
    "Smagorinsky": {"turbulence/type": "Smagorinsky"}}


def validate(study: Study) -> None:
    study.text("""The steep wave of the periodic tank runs for twenty periods on 16 cells to its
        length. The height is twice the first harmonic. Smagorinsky's model cannot tell a wave's
        strain from turbulence, and damps it.""")
    (axes,) = study.plot()
    heights, costs = {}, {}
    for name, model in MODELS.items():
        run = study.run(name, "periodic_wave.inp",
                        {"user_code/constants/N": 16, "user_code/constants/steps": 100,
                         "time/tmax": 20 * PERIOD, "output/xdmf_write_period": 0, **model})
        eta = after_each_period(run.probe("height"))
        history = [2 * abs(harmonic(row, K * GAUGES)) / HEIGHT for row in eta]
        heights[name], costs[name] = history[-1], float(np.median(run.reports["tstime"][1:]))
        axes.plot(history, marker=".", label=name)
    axes.set(xlabel="periods", ylabel="first harmonic over H / 2")
    study.table(["Model", "Height over the laminar run's", "A step, in laminar steps"],
                [(name, f"{heights[name] / heights['laminar']:.4f}", costs[name] / costs["laminar"])
                 for name in list(MODELS)[1:]])
    study.at_most("KOmega: change of the height", abs(heights["KOmega"] / heights["laminar"] - 1),
                  0.02)
