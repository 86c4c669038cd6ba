"""The lid-driven cavity against Ghia, Ghia and Shin."""
import numpy as np

from ..runs import Array, Run
from ..study import Study

TITLE = "The lid-driven cavity"
MESHES = {100: 16, 1000: 24}
GRID = np.linspace(0, 1, 129)
POSITIONS = {"u": "y_over_L", "v": "x_over_L"}


def centre_line(run: Run, component: str) -> Array:
    _, *columns = run.probe(component).values()
    return np.array([column[-1] for column in columns])


def validate(study: Study) -> None:
    study.text("""From rest until steady, on 16² (Re = 100) and 24² (Re = 1000) squares of two
        triangles that are finer at the walls. The velocities across the two centre lines are
        compared at all points of the tables of Ghia, Ghia and Shin (J. Comput. Phys. 48, 1982),
        which are the dots.""")
    runs = {Re: study.run(f"re{Re}", "cavity.inp",
                          {"user_code/constants/Re": Re, "user_code/constants/N": n,
                           "output/xdmf_write_period": 0}) for Re, n in MESHES.items()}
    for axes, (component, position) in zip(study.plot(2), POSITIONS.items()):
        ghia = study.reference(f"ghia_{component}.csv")
        axes.set(xlabel=position[0], ylabel=component)
        for Re, run in runs.items():
            ours = centre_line(run, component)
            line, = axes.plot(GRID, ours, label=f"Re = {Re}")
            if ghia:
                theirs = ghia[f"{component}_over_U_Re{Re}"]
                axes.plot(ghia[position], theirs, ".", color=line.get_color())
                study.at_most(f"Re = {Re}: greatest difference in {component}",
                              abs(np.interp(ghia[position], GRID, ours) - theirs).max(), 0.02)
