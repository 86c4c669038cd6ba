"""Orders in 2D, and the errors beside Ocellaris'."""
import numpy as np

from ..convergence import MARGIN, Convergence, with_degree
from ..runs import Run
from ..study import Study

TITLE = "The Taylor-Green vortex"
MESHES = {1: (8, 16, 32), 2: (8, 16, 32), 3: (4, 8, 16), 4: (4, 8, 16)}
# Relative L2 errors of u0 and p with P2/P1, measured with Ocellaris' commit 6b4b251.
OCELLARIS = {16: {"u0": 8.2e-3, "p": 2.4e-2}, 32: {"u0": 7.5e-4, "p": 5.0e-3}}


def solve(study: Study, k: int, n: int) -> Run:
    settings = with_degree(k)
    settings.update({"user_code/constants/N": n, "output/xdmf_write_period": 0})
    if k > 2:
        settings.update({"time/dt": 0.004, "time/tmax": 0.5})
    return study.run(f"p{k}_n{n}", "taylor_green.inp", settings)


def compare_with_ocellaris(study: Study, runs: dict[int, Run]) -> None:
    rows = [(n, field, runs[n].probe(f"error_{field}")["relative_L2"][-1], theirs)
            for n, errors in OCELLARIS.items() for field, theirs in errors.items()]
    study.text("Ocellaris (commit 6b4b251) was run on the same case with P2/P1.")
    study.table(["N", "Field", "Relative L2 error", "Ocellaris"],
                [(n, field, f"{ours:.1e}", f"{theirs:.1e}") for n, field, ours, theirs in rows])
    study.at_most("Error over Ocellaris'", max(ours / theirs for *_, ours, theirs in rows), 1.3)


def order_in_time(study: Study) -> None:
    """The error in space hides that in time, so solutions are compared with each other."""
    points = ", ".join(f"[u{i}, u{i}_{n}, {0.13 + 0.19 * n:.2f}, {(0.21 + 0.83 * n) % 2:.2f}]"
                       for n in range(4) for i in range(2))
    ends = []
    for steps in (100, 200, 400):
        run = study.run(f"steps{steps}", "taylor_green.inp", {
            "user_code/constants/N": 8, "time/dt": 1 / steps, "solver/num_inner_iter": 10,
            "initial_conditions/upp0": "null", "initial_conditions/upp1": "null",
            "probes": f"[{{name: points, type: PointProbe, probe_points: [{points}]}}]"})
        ends.append([column[-1] for column in run.probe("points").values()])
    coarse, fine = np.linalg.norm(np.diff(ends, axis=0), axis=1)
    study.text("""The order in time is that of the differences between runs of 100, 200 and 400
        steps on one mesh, in the velocity at four points. They start with backward Euler: the exact
        solution is not the discrete one's past, and as history it would add an error of order
        Δt times that in space.""")
    study.at_least("Order in time", np.log2(coarse / fine), 2 - MARGIN)


def validate(study: Study) -> None:
    study.text("""Decaying vortices on N × N squares of two triangles, with the exact velocity on
        the boundary and ν = 0.005. Errors are at t = 1, or at t = 0.5 for P3 and P4.""")
    runs = {k: {n: solve(study, k, n) for n in meshes} for k, meshes in MESHES.items()}
    convergence = Convergence(study, 2, study.plot()[0])
    for k in MESHES:
        convergence.add(f"P{k}/P{k - 1}", runs[k], (k + 1, k))
    convergence.table()
    compare_with_ocellaris(study, runs[2])
    order_in_time(study)
