"""A drop on a floor takes its contact angle."""
import numpy as np

from ..runs import Array
from ..study import Study

TITLE = "A drop on a floor"


def angle_of(height: Array) -> Array:
    """Of the circular cap that has this height and the area of half a unit disc, in degrees."""
    theta = np.radians(np.linspace(1, 179, 1000))
    radius = np.sqrt(np.pi / 2 / (theta - np.sin(theta) * np.cos(theta)))
    return np.interp(height, radius * (1 - np.cos(theta)), np.degrees(theta))


def validate(study: Study) -> None:
    study.text("""Half a disc, with 8 cells to its radius, spreads or draws in on a floor that
        slips. The angle is that of the circular cap with the drop's height and area.""")
    (axes,) = study.plot()
    for angle in (60, 120):
        h = study.run(f"angle_{angle}", "capillary/sessile_drop.inp",
                      {"user_code/constants/angle": angle}).probe("height")
        axes.plot(h["t"], angle_of(h["top"]), label=f"{angle}°")
        study.at_most(f"{angle}°: greatest error in the last tenth of the run, in degrees",
                      abs(angle_of(h["top"][h["t"] > 0.9 * h["t"][-1]]) - angle).max(), 3)
    axes.set(xlabel="t", ylabel="angle (°)")
