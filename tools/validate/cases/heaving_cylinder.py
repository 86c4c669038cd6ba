"""Ursell's cylinder, forced and free."""
import numpy as np

from tideform_plot.waves import evenly, harmonics

from ..bodies import section
from ..study import Study

TITLE = "A heaving cylinder"
MESH = section(half=1, beam=2, bilge=1, draught=1, freeboard=1, right=24, depth=12, air=3, h=0.1,
               h_surface=0.3)
G, RHO, DROP, AREA = 9.81, 1000, 0.05, np.pi / 4  # of the half that is meshed


def coefficients(study: Study, frequency: float) -> list[float]:
    table = study.run(f"forced_{frequency}", "bodies/forced.inp",
                      {"user_code/constants/frequency": frequency}, mesh=MESH).probe("cylinder")
    omega, end = frequency * np.sqrt(G), table["t"][-1]
    t, rows = evenly(table["t"], np.array([table["heave"], table["Fy"]]), end / 2, end)
    z, force = (harmonics(t, row, 2 * np.pi / omega)[0] for row in rows)
    radiation = (force / z + (RHO - 1.2) * G) / (RHO * AREA)
    return [radiation.real / omega**2, -radiation.imag / omega / np.sqrt(G)]


def validate(study: Study) -> None:
    study.text("""A circular cylinder floats with its axis on the surface of deep water. Ursell
        (Q. J. Mech. Appl. Math. 2, 1949) gives its added mass and damping by linear theory, and so
        its free decay. Half of it is meshed, with 10 cells to the radius R, and it moves by R / 20.
        Frequencies are in √(g / R). Theory is in brackets.""")
    ours = {w: coefficients(study, w) for w in (0.6, 0.8, 1.0, 1.2)}
    decay = study.run("decay", "bodies/decay.inp", mesh=MESH).probe("cylinder")
    theory = study.reference("ursell_cylinder_heave_coefficients.csv")
    exact = study.reference("ursell_cylinder_free_decay.csv")
    if theory is None or exact is None:
        return
    w, *columns = theory.values()
    wanted = {f: [float(np.interp(f, w, column)) for column in columns[:2]] for f in ours}
    study.table(["Frequency", "Added mass", "Damping"],
                [[f, *(f"{a:.3f} ({b:.3f})" for a, b in zip(ours[f], wanted[f]))] for f in ours])
    for i, name in enumerate(("added mass", "damping")):
        study.at_most(f"Error of the {name}", max(abs(ours[f][i] / wanted[f][i] - 1) for f in ours),
                      0.04)
    t, z = decay["t"] * np.sqrt(G), decay["heave"] / DROP
    linear = np.interp(t, *np.array(list(exact.values())))
    (axes,) = study.plot()
    axes.plot(t, linear, "k", t, z, linewidth=1)
    axes.set(xlabel="t √(g / R)", ylabel="heave over the drop")
    study.at_most("Free decay: greatest error over the drop", abs(z - linear).max(), 0.04)
