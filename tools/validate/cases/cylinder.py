"""The paper's cylinder in steep waves."""
from typing import Any

import numpy as np
from matplotlib.tri import Triangulation

from ..runs import Array, Gmsh, Run
from ..study import Study
from ..waves import DEPTH, LABELS, PERIOD, SCHEMES, by_period, field_share, harmonic, surfaces

TITLE = "A cylinder in steep waves"
SIZES = {"everyday": 0.05, "fine": 0.025}
MORISON_PEAK, MORISON_HARMONICS = 3.05, (3.02, 0.50, 0.13)  # in N


def last_periods(run: Run) -> Array:
    """The force on the whole cylinder along the tank, [period, sample], in the last two."""
    probe = run.probe("force")
    return by_period(probe["t"], 2 * probe["Fx"])[-2:]


def harmonics(force: Array, count: int) -> list[complex]:
    phase = 2 * np.pi * np.arange(force.shape[1]) / force.shape[1]
    return [harmonic(force, phase, j) for j in range(1, count + 1)]


def secondary_cycle(force: Array) -> float:
    """The most that the force rises on its way from its greatest to its least, and that it falls
    in the next quarter period. Twelve harmonics are kept, which leaves out the cells' noise."""
    phase = 2 * np.pi * np.arange(400) / 400
    terms = [a * np.exp(-1j * j * phase) for j, a in enumerate(harmonics(force, 12), 1)]
    smooth = np.sum(terms, axis=0).real
    smooth = np.roll(smooth, -smooth.argmax())
    falling = smooth[:smooth.argmin() + 1]
    rising = smooth[smooth.argmin():][:len(phase) // 4]
    return float(max((falling - np.minimum.accumulate(falling)).max(),
                     (np.maximum.accumulate(rising) - rising).max()))


def draw_surface(axes: Any, run: Run, label: str, eighths: int) -> None:
    """From above, mirrored in the plane of symmetry, so many eighths into the last period."""
    frames = surfaces(run)
    half = frames[min(frames, key=lambda t: abs(t - max(frames) + PERIOD * (1 - eighths / 8)))]
    half = half[np.argsort(half[:, :, 2].mean(axis=1))]
    x, y, z = np.concatenate([half, half * [1, -1, 1]]).reshape(-1, 3).T
    mesh = Triangulation(x, y, np.arange(len(x)).reshape(-1, 3))
    colours = axes.tricontourf(mesh, z - DEPTH, np.linspace(-0.04, 0.09, 14), cmap="YlGnBu_r",
                               extend="both")
    axes.figure.colorbar(colours, ax=axes, label="elevation (m)")
    axes.set(xlim=(-0.25, 0.35), ylim=(-0.2, 0.2), aspect="equal", xlabel="x (m)")
    axes.set_title(f"{label}, {eighths}/8 of a period after a crest", fontsize="small")


def validate(study: Study) -> None:
    study.text("""The paper's second case: a cylinder of 3 cm radius in its Fenton wave, for four
        periods. The force is twice that on the half model, over the last two periods. The
        secondary load cycle is measured as the greatest reversal of the force between its peak and
        a quarter period after its trough. Morison's inertia term, with C_m = 2 and integrated to
        the surface, is an estimate. We have no record of Grue and Huseby's experiment, and claim no
        agreement with it. The `fine` mesh is the paper's; the `everyday` one has cells twice as
        large, on which HRIC smears the wave.""")
    history, cycle, *views = study.plot(2, 2)
    rows: list[tuple[object, ...]] = []
    for size, h in SIZES.items():
        for scheme, settings in SCHEMES.items():
            run = study.optional_run(f"{scheme}_{size}", "cylinder.inp", settings,
                                     mesh=Gmsh("cylinder.geo", 3, {"h": h}))
            if run is None:
                continue
            label, probe, force = f"{LABELS[scheme]}, {size}", run.probe("force"), last_periods(run)
            amplitudes = np.abs(harmonics(force, 3))
            rows.append((label, run.cells, force.max(), *amplitudes, secondary_cycle(force)))
            history.plot(probe["t"] / PERIOD, 2 * probe["Fx"], linewidth=1)
            cycle.plot(np.arange(force.shape[1]) / force.shape[1], force[-1], label=label)
            study.at_most(f"{label}: first harmonic's departure from the estimate",
                          abs(amplitudes[0] / MORISON_HARMONICS[0] - 1), 0.12)
            study.at_most(f"{label}: share of a step in waves and zones", field_share(run), 0.1)
    if not rows:
        return
    for eighths, axes in enumerate(views, 1):
        draw_surface(axes, study.runs[-1], label, eighths)
    history.set(xlabel="periods", ylabel="force along the tank (N)")
    cycle.set(xlabel="the last period, from a crest")
    study.table(["Run", "Cells", "Peak (N)", "First harmonic", "Second", "Third",
                 "Secondary cycle (N)"],
                [*rows, ("Morison", None, MORISON_PEAK, *MORISON_HARMONICS, None)])
    shows = secondary_cycle(force) > 0.01 * force.max()
    study.text(f"""The secondary load cycle {"shows" if shows else "does not show"} as a reversal
        in the last of these runs ({label}). A weaker one is only a shoulder in the plot, on the way
        down to the trough.""")
    study.text("""A limit: on the everyday mesh HRIC's first harmonic is 15% below the estimate, and
        fails the criterion. Use SharpVOF for wave loads.""")
