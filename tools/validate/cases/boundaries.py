"""Slip length, free slip on a wall of any orientation, and the open boundary."""
import numpy as np

from ..convergence import velocity_error
from ..runs import Array, Run
from ..study import Study

TITLE = "Boundary conditions"


def slip_channel(study: Study) -> None:
    study.text("""**Slip length.** A body force drives a periodic channel from rest to its parabolic
        profile, which P2 holds exactly.""")
    for b in (0.01, 0.1):
        run = study.run(f"slip_{b}", "slip_channel.inp", {"user_code/constants/b": b})
        study.at_most(f"Slip length {b}: relative L2 error", run.probe("error")["relative_L2"][-1],
                      1e-8)


def seen_from_the_box(run: Run, angle: float) -> Array:
    point = run.probe("near_wall")
    velocity = (point["u0"] + 1j * point["u1"]) * np.exp(-1j * angle)
    return np.array([velocity.real, velocity.imag, point["p"], run.reports["Ek"]])


def rotated_box(study: Study) -> None:
    study.text("""**Free slip.** Two vortex modes of unit speed interact for 50 steps in a box, and
        in the same box turned by 0.6 radians. Velocity and pressure at a point near a wall, and the
        kinetic energy, are compared at every step.""")
    straight, turned = (
        seen_from_the_box(study.run(f"box_{angle}", "rotated_box.inp",
                                    {"user_code/constants/angle": angle}), angle)
        for angle in (0.0, 0.6))
    study.at_most("Turned box: greatest difference", abs(turned - straight).max(), 1e-8)


def vortex_outflow(study: Study) -> None:
    study.text("""**Open boundary.** A stream of speed 1 carries a vortex with a swirl of 1.7 out of
        the domain. Its centre is on the outlet at t = 1. The disturbance is the L2 norm of the
        departure from the stream; the exact solution is that of an endless domain. An outlet
        with no traction cannot hold the low pressure of the core, so the vortex is distorted as it
        leaves.""")
    run = study.run("vortex", "vortex_outflow.inp")
    t = run.reports["t"]
    disturbance, error = (np.hypot(*(run.probe(f"{name}_u{i}")["L2"] for i in range(2)))
                          for name in ("disturbance", "error"))
    axes, = study.plot()
    axes.semilogy(t, disturbance / disturbance[0], label="disturbance")
    axes.semilogy(t, error / disturbance[0], label="departure from the exact solution")
    axes.set(xlabel="t", ylabel="relative to the first disturbance")
    study.at_most("Vortex: least u at the outlet (back-flow)", run.probe("outlet")["u0"].min(), 0)
    study.at_most("Vortex: greatest disturbance, of the first", disturbance.max() / disturbance[0],
                  1.01)
    study.at_most("Vortex: what is left at t = 3", velocity_error(run, 2) / disturbance[0], 0.02)


def validate(study: Study) -> None:
    slip_channel(study)
    rotated_box(study)
    vortex_outflow(study)
