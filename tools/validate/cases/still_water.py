"""Water at rest under a surface that cuts the cells."""
from ..runs import Gmsh
from ..study import Study
from ..waves import SCHEMES

TITLE = "Still water"


def validate(study: Study) -> None:
    study.text("""The greatest speed, in m/s, during 2 s in a unit square or cube with unstructured
        cells. At the level 0.5 the surface passes through vertices on the walls.""")
    rows, worst = [], 0.0
    for dim, h, g in ((2, 0.0625, "[0, -9.81]"), (3, 0.125, "[0, 0, -9.81]")):
        mesh = Gmsh("unit_box.geo", dim, {"dim": dim, "h": h})
        for level in (0.437, 0.5):
            settings = {"physical_properties/g": g, "user_code/constants/level": level}
            runs = [study.run(f"{name}_{dim}d_{level}", "still_water.inp", {**settings, **scheme},
                              mesh=mesh) for name, scheme in SCHEMES.items()]
            hric, sharp = (float(run.reports["max_u"].max()) for run in runs)
            rows.append([f"{dim}D", runs[0].cells, level, sharp, hric])
            worst = max(worst, sharp)
    study.table(["Mesh", "Cells", "Level", "SharpVOF", "HRIC"], rows)
    study.at_most("SharpVOF's greatest speed", worst, 1e-4)
