"""A shaken tank against linear theory."""
import numpy as np

from ..runs import Array
from ..study import Study
from ..waves import rms

TITLE = "A shaken tank"
G, DEPTH, OMEGA, GAUGE = 9.81, 0.4, 4.0, 0.425
ATWOOD = 1 - 2 * 1.2 / 1000


def elevation(t: Array, sway: float, roll: float) -> Array:
    """At the gauge, summed over the odd modes (Faltinsen and Timokha, Sloshing, 2009). Each obeys
    b'' + sigma^2 b = -P (sway'' - S roll'' + g roll), where S is a height above the floor."""
    total = np.zeros(len(t))
    for m in range(1, 200, 2):
        k = m * np.pi
        sigma = np.sqrt(ATWOOD * G * k * np.tanh(k * DEPTH))
        P = sigma**2 / G * 4 * np.sin(k / 2) / k**2
        S = DEPTH - 2 * np.tanh(k * DEPTH / 2) / k
        steady, swinging = -P * G * roll, -P * (OMEGA**2 * (sway - S * roll) - G * roll)
        total += np.sin(k * GAUGE) * (
            steady / sigma**2 * (1 - np.cos(sigma * t))
            + swinging / (sigma**2 - OMEGA**2) * (np.cos(OMEGA * t) - np.cos(sigma * t)))
    return total


def validate(study: Study) -> None:
    study.text("""A tank 1 m long with 0.4 m of water starts from rest, and sways or rolls at 0.78
        of its first resonance. There are 20 cells along it. The error is the root mean square over
        ten seconds, relative to that of linear theory (black).""")
    for axes, name, amounts in zip(study.plot(2), ("sway", "roll"), ((0.001, 0.0), (0.0, 0.002))):
        h = study.run(name, "waves/sloshing.inp", {"user_code/constants/sway": amounts[0],
                                                   "user_code/constants/roll": amounts[1],
                                                   "time/dt": 0.0125}).probe("gauges")
        ours, exact = (h["right"] - h["left"]) / 2, elevation(h["t"], *amounts)
        axes.plot(h["t"], exact, "k", h["t"], ours, linewidth=1)
        axes.set(xlabel="t (s)", ylabel=f"{name}: elevation (m)")
        study.at_most(f"Error in {name}", rms(ours - exact) / rms(exact), 0.05)
    run = study.run("steady", "waves/sloshing.inp",
                    {"tank_motion/translation": "['t * t', '0']", "time/tmax": 2,
                     "initial_conditions/cp/cpp_code": "x[1] < 0.4 - 2 / 9.81 * x[0]"})
    study.at_most("Greatest speed under a tilted surface, at a steady 2 m/s², in m/s",
                  run.reports["max_u"].max(), 1e-5)
