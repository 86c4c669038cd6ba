"""Orders in space and time on tetrahedra."""
from ..convergence import Convergence, with_degree
from ..study import Study

TITLE = "A manufactured solution on tetrahedra"
CASE = "manufactured_3d.inp"
MESHES = {1: (2, 4, 8), 2: (2, 4, 6), 3: (2, 3, 4)}


def validate(study: Study) -> None:
    study.text("""A smooth, unsteady flow in the unit cube, driven by a momentum source and by its
        values on the walls. The cube has N³ bricks of six tetrahedra. For the order in time the
        solution is linear in space, which P2/P1 holds exactly, and N is the number of
        steps to t = 1.""")
    convergence = Convergence(study, 3)
    for k, meshes in MESHES.items():
        runs = {n: study.run(f"p{k}_n{n}", CASE, {**with_degree(k), "user_code/constants/N": n})
                for n in meshes}
        convergence.add(f"P{k}/P{k - 1}", runs, (k + 1, k))
    linear = {"user_code/constants/k": 0, "user_code/constants/N": 2, "time/tmax": 1}
    runs = {n: study.run(f"steps{n}", CASE, {**linear, "time/dt": 1 / n}) for n in (20, 40, 80)}
    convergence.add("Time", runs, (2, 2))
    convergence.table()
