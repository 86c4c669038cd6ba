"""The order of a steady flow with inflow and outflow."""
from ..convergence import Convergence
from ..study import Study

TITLE = "Kovasznay flow"


def validate(study: Study) -> None:
    study.text("""The steady wake of a grid at Re = 40, with the exact velocity on the boundary, on
        3N × 2N squares of two triangles.""")
    convergence = Convergence(study, 2)
    runs = {n: study.run(f"n{n}", "kovasznay.inp", {"user_code/constants/N": n}) for n in (2, 4, 8)}
    convergence.add("P2/P1", runs, (3, 2))
    convergence.table()
