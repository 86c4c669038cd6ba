"""KOmega with wall functions, in a channel."""
import numpy as np

from ..runs import Array, Run
from ..study import Study

TITLE = "A turbulent channel"
RE_TAU, KARMAN = 392.24, 0.41
Y = np.linspace(0, 1, 201)
ROUGHNESS = 0.01


def profile(run: Run) -> Array:
    return np.array([column[-1] for column in list(run.probe("profile").values())[1:]])


def bulk(y: Array, u: Array) -> float:
    return float(np.sum(np.diff(y) * (u[1:] + u[:-1]) / 2))


def validate(study: Study) -> None:
    study.text("""Half a channel at a friction Reynolds number of 392 is driven from rest until it
        is steady, with `KOmega` and a `WallFunction`. Speeds are in wall units, against the DNS of
        Moser, Kim and Mansour (Phys. Fluids 11, 1999). The wall's offset of half a cell was chosen
        on this case. The rough wall has sand of a hundredth of the half-width at a Reynolds number
        of 100,000, and is held to the mean of Nikuradse's law, ln(30 y / k) / 0.41.""")
    (axes,) = study.plot()
    runs = {n: study.run(f"n{n}", "turbulence/channel.inp", {"user_code/constants/N": n})
            for n in (4, 6, 10, 20)}
    rough = study.run("rough", "turbulence/channel.inp",
                      {"user_code/constants/Re_tau": 1e5,
                       "user_code/constants/roughness": ROUGHNESS})
    law = (np.log(30 / ROUGHNESS) - 1) / KARMAN
    study.at_most("Rough wall: error of the bulk speed", abs(bulk(Y, profile(rough)) / law - 1),
                  0.04)
    dns = study.reference("mkm_channel_retau395.csv")
    if dns is None:
        return
    axes.plot(dns["y_over_h"], dns["U_plus"], "k", label="DNS")
    rows = []
    for n, run in runs.items():
        u, height = profile(run), round(RE_TAU / n)
        axes.plot(Y, u, linewidth=1, label=f"first cell {height}")
        errors = (bulk(Y, u) / bulk(dns["y_over_h"], dns["U_plus"]) - 1,
                  u[-1] / dns["U_plus"][-1] - 1)
        rows.append([height, *(f"{error:+.1%}" for error in errors)])
        study.at_most(f"First cell {height}: greater error", np.abs(errors).max(), 0.04)
    axes.set(xlabel="y / h", ylabel="u+")
    study.table(["First cell's y+", "Error of the bulk speed", "Of the centre's"], rows)
