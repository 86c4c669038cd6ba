"""Synolakis' solitary wave that does not break."""
from ..beach import run_up
from ..runs import Gmsh
from ..study import Study

TITLE = "A solitary wave on a beach"


def validate(study: Study) -> None:
    study.text("""A wave of 0.0185 depths runs up a slope of 1 in 19.85 (Synolakis, J. Fluid Mech.
        185, 1987). The dots are measured. So is a run-up of 0.076 depths, where inviscid theory has
        0.086. The bed has a `WallFunction`, and the flow is laminar.""")
    height = run_up(study, "waves/beach.inp", Gmsh("waves/beach.geo", 2), 0.3,
                    "synolakis_profiles_H00185.csv")
    study.check("Run-up between 0.076 and 0.086", height, 0.076 <= height <= 0.086)
