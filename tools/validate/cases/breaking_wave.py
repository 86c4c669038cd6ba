"""Synolakis' solitary wave that breaks."""
from ..beach import run_up
from ..runs import Gmsh
from ..study import Study

TITLE = "A solitary wave that breaks"
MESH = Gmsh("waves/beach.geo", 2,
            {"h": 0.05, "stretch": 2, "shore": -13, "surf": 6, "top": 1, "sea": 32})
MEASURED = 0.5465


def validate(study: Study) -> None:
    study.text("""A wave of 0.3 depths breaks on a slope of 1 in 19.85 (Synolakis, J. Fluid Mech.
        185, 1987), with `KOmega` and a smooth `WallFunction`. The dots are measured, and so are
        run-ups of 0.542 and 0.551 depths. A gauge gives the depth of water on its line, so it does
        not show an overhang.""")
    height = run_up(study, "turbulence/breaking_wave.inp", MESH, 0.15,
                    "synolakis_profiles_H03.csv")
    study.text(f"The run-up is {height:.3f} depths.")
    study.at_most("Error of the run-up", abs(height / MEASURED - 1), 0.12)
