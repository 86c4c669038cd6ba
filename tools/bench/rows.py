"""What is measured. Each row returns lines of text, and shares its runs with the others."""
import re
import shutil
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from launcher import read_table, solver_command
from validate.waves import after_each_period, wave_errors

from . import model
from .commands import BenchError, cores, execute
from .dam_break import CASES, ROOT, DamBreak, Stretch

HERE = Path(__file__).resolve().parent


@dataclass(frozen=True)
class Sizes:
    impact: Stretch
    splash: Stretch
    tenfold_h: float  # gives ten times the cells
    fine_h: float
    interfoam: tuple[float, float]  # cell size and end time
    wave_periods: int


FULL = Sizes(Stretch(h=0.134, dt=0.002, start=0.4, steps=50),
             Stretch(h=0.134, dt=0.004, start=1.0, steps=50), 0.0598, 0.069, (0.04, 2.0), 10)
SMALL = Sizes(Stretch(h=0.5, dt=0.004, start=0.02, steps=4),
              Stretch(h=0.5, dt=0.004, start=0.04, steps=4), 0.2, 0.3, (0.16, 0.1), 1)


class Bench:
    def __init__(self, build: Path, folder: Path, sizes: Sizes, all_at_impact: bool,
                 baseline: Path | None) -> None:
        self.build, self.folder, self.sizes = build, folder, sizes
        self.all_at_impact = all_at_impact
        self.dam_break = DamBreak(build, folder)
        self.baseline = DamBreak(baseline, folder / "baseline") if baseline else None

    @cached_property
    def machine(self) -> dict[str, float]:
        return execute([self.build / "tools/machine"], self.folder / "machine.txt").values

    @cached_property
    def interfoam_seconds(self) -> float:
        case = self.folder / "interfoam"
        shutil.rmtree(case, ignore_errors=True)
        output = execute([sys.executable, HERE / "interfoam_dam_break.py", case,
                          *self.sizes.interfoam], self.folder / "interfoam.txt")
        return float(re.findall(r"(\S+) s per step", output.text)[-1])

    def brief(self, h: float, steps: int, degree: int = 2, ranks: int = 1) -> Stretch:
        """A few steps at the Courant number of the impact's mesh. Bringing a large case as far as
        the impact takes long, so by default they start from rest."""
        impact = self.sizes.impact
        return Stretch(h, impact.dt * h / impact.h, impact.start * self.all_at_impact,
                       min(steps, 2 * impact.steps), degree, ranks)

    @property
    def when(self) -> str:
        return "at the impact" if self.all_at_impact else "from rest"


def figure(what: str, value: float, unit: str, at_most: float = 0, at_least: float = 0) -> str:
    line = f"{what:<56}{value:9.4g} {unit:<18}"
    if at_most or at_least:
        met = value <= at_most if at_most else value >= at_least
        line += f"{'<=' if at_most else '>='} {at_most or at_least:<5g}{'met' if met else 'MISSED'}"
    return line.rstrip()


def machine(bench: Bench) -> list[str]:
    """One core's arithmetic peak and memory bandwidth"""
    found = bench.machine
    return [figure(f"Fused multiply-adds, {found['lanes']:g} lanes",
                   found["flops_per_second"] / 1e9, "GFLOP/s"),
            figure("Reads from memory", found["bytes_per_second"] / 1e9, "GB/s")]


def action_of_degree(bench: Bench, k: int) -> list[str]:
    mesh, folder = bench.dam_break.mesh(bench.sizes.impact.h), bench.folder / "action"
    ours = execute([bench.build / "tools/kernels", mesh, k], folder / f"formc_p{k}.txt").values
    peer = execute([sys.executable, HERE / "ffcx_action.py", mesh, k, folder / "jit"],
                   folder / f"ffcx_p{k}.txt").values
    seconds, targets = ours["action_seconds"], k == 2
    share = 100 * ours["flops"] / seconds / bench.machine["flops_per_second"]
    lines = [figure(f"P{k} momentum action, {ours['unknowns']:,.0f} unknowns", 1e3 * seconds, "ms"),
             figure("  rate", ours["unknowns"] / seconds / 1e6, "million a second"),
             figure(f"  against FFCx's {1e3 * peer['action_seconds']:.1f} ms",
                    peer["action_seconds"] / seconds, "times", at_least=5 * targets),
             figure(f"  {ours['flops'] / ours['unknowns']:.0f} flops for each unknown", share,
                    "% of peak", at_least=55 * targets)]
    if abs(ours["energy"] / peer["energy"] - 1) > 1e-9:
        lines.append(f"  NOT THE SAME OPERATOR: u.Au is {ours['energy']}, and {peer['energy']} in "
                     "FFCx. Bring ffcx_action.py in line with the forms.")
    others = ("prepare", "block", "rhs", "gradient", "divergence")
    return lines + ["  " + ", ".join(f"{name} {1e3 * ours[name + '_seconds']:.2f} ms"
                                     for name in others)]


def action(bench: Bench) -> list[str]:
    """The momentum action, against FFCx and the peak"""
    return for_degrees(lambda k: action_of_degree(bench, k))


def for_degrees(measure: Callable[[int], list[str]]) -> list[str]:
    """A degree that fails, as one that was not built does, leaves the others standing."""
    lines = []
    for k in (1, 2, 3):
        try:
            lines += measure(k)
        except BenchError as error:
            lines.append(f"P{k} FAILED: {error}")
    return lines


def step(bench: Bench) -> list[str]:
    """A whole step at the impact on one core, against interFoam"""
    run = bench.dam_break.run(bench.sizes.impact)
    return [figure("An interFoam step", 1e3 * bench.interfoam_seconds, "ms"),
            figure(f"A step on {run.cells:,} cells, Co = {run.mean('Co'):.2f}",
                   1e3 * run.step_seconds, "ms"),
            figure(f"  with {run.mean('iters_u'):.1f} momentum and {run.mean('iters_p'):.1f} "
                   "pressure iterations", run.step_seconds / bench.interfoam_seconds,
                   "interFoam steps", at_most=1.6), "", *run.phases]


def sharp(bench: Bench) -> list[str]:
    """A step with SharpVOF against one with HRIC, each in its own flow"""
    lines = []
    for when, stretch in (("impact", bench.sizes.impact), ("splash", bench.sizes.splash)):
        smeared, planes = (bench.dam_break.run(replace(stretch, scheme=name)) for name in CASES)
        lines.append(figure(f"The {when}: {1e3 * planes.step_seconds:.0f} and "
                            f"{1e3 * smeared.step_seconds:.0f} ms",
                            planes.step_seconds / smeared.step_seconds, "times"))
        lines.append(figure(f"  pressure iterations: {planes.mean('iters_p'):.0f} and "
                            f"{smeared.mean('iters_p'):.0f}",
                            planes.mean("iters_p") / smeared.mean("iters_p"), "times"))
    return lines


def baseline(bench: Bench) -> list[str]:
    """Those steps against another build's, each in its own flow"""
    if not bench.baseline:
        return ["Name the other build's folder in BASELINE."]
    lines = []
    for when, stretch in (("impact", bench.sizes.impact), ("splash", bench.sizes.splash)):
        ours, theirs = (build.run(replace(stretch, scheme="SharpVOF"))
                        for build in (bench.dam_break, bench.baseline))
        a, b = ours.output.peak_bytes / 1e6, theirs.output.peak_bytes / 1e6
        lines += [figure(f"The {when}: {1e3 * ours.step_seconds:.0f} and "
                         f"{1e3 * theirs.step_seconds:.0f} ms",
                         ours.step_seconds / theirs.step_seconds, "times", at_most=1.7),
                  figure(f"  memory: {a:.0f} and {b:.0f} MB", a / b, "times", at_most=1.4)]
    ours, theirs = (build.run(bench.sizes.impact) for build in (bench.dam_break, bench.baseline))
    return [*lines, figure(f"HRIC at the impact: {1e3 * ours.step_seconds:.0f} and "
                           f"{1e3 * theirs.step_seconds:.0f} ms",
                           ours.step_seconds / theirs.step_seconds, "times", at_most=1.02)]


def wave(bench: Bench) -> list[str]:
    """The cost of ten periods of the steep wave, on the first mesh that has an error below 0.03"""
    lines = []
    for cells in (10, 12, 14, 16, 24, 32):
        folder = bench.folder / f"wave_n{cells}"
        shutil.rmtree(folder, ignore_errors=True)
        words = solver_command(bench.build / "tideform", ROOT / "inputs/periodic_wave.inp", {
            "user_code/constants/N": cells, "user_code/constants/steps": 6 * cells,
            "time/tmax": f"py$ {bench.sizes.wave_periods} * period", "output/prefix": "out",
            "output/xdmf_write_period": 0})
        text = execute([*words], folder / "tideform.txt").text
        seconds = sum(map(float, re.findall(r"took ([\d.]+) s, and \d+ steps ([\d.]+) s", text)[0]))
        error = wave_errors(after_each_period(read_table(folder / "out_height.tsv")))[-1]
        lines.append(figure(f"{cells} cells to its length: error {error:.3f} in {seconds:.1f} s",
                            seconds / bench.interfoam_seconds, "interFoam steps",
                            at_most=40 * (error <= 0.03)))
        if error <= 0.03:
            return lines
    return [*lines, "FAILED: no mesh reaches 0.03"]


def memory(bench: Bench) -> list[str]:
    """Peak resident memory of those steps, set-up included"""
    run = bench.dam_break.run(bench.sizes.impact)
    return [figure(f"{run.cells:,} cells", run.output.peak_bytes / 1e6, "MB", at_most=260)]


def degrees(bench: Bench) -> list[str]:
    """A step at degrees 1 to 3"""
    def measure(k: int) -> list[str]:
        run = bench.dam_break.run(bench.brief(bench.sizes.impact.h, 10, degree=k))
        megabytes = run.output.peak_bytes / 1e6
        return [figure(f"P{k}/P{k - 1} {bench.when}, {run.mean('iters_u'):.0f} + "
                       f"{run.mean('iters_p'):.0f} iterations, {megabytes:.0f} MB",
                       run.step_seconds / bench.interfoam_seconds, "interFoam steps")]
    return for_degrees(measure)


def speedup(bench: Bench) -> list[str]:
    """Two ranks against one, on the fine mesh"""
    if cores() < 2:
        raise BenchError("it needs two cores")
    one, two = (bench.dam_break.run(bench.brief(bench.sizes.fine_h, 10, ranks=n)) for n in (1, 2))
    return [figure(f"{one.cells:,} cells {bench.when}: {one.step_seconds:.2f} s, then "
                   f"{two.step_seconds:.2f} s", one.step_seconds / two.step_seconds, "times",
                   at_least=1.7)]


def setup(bench: Bench) -> list[str]:
    """Set-up on the fine mesh, on one core"""
    run = bench.dam_break.run(replace(bench.brief(bench.sizes.fine_h, 10), start=0))
    return [figure(f"{run.cells:,} cells", run.setup_seconds, "s", at_most=10)]


def size(bench: Bench) -> list[str]:
    """Ten times the cells, over the same time, with the time step in proportion to the cell size"""
    h, tenfold_h = bench.sizes.impact.h, bench.sizes.tenfold_h
    few, many = (bench.dam_break.run(bench.brief(s, round(10 * h / s))) for s in (h, tenfold_h))
    factor = many.cells / few.cells
    return [f"{few.cells:,} and {many.cells:,} cells {bench.when}, with Co = {few.mean('Co'):.3f} "
            f"and {many.mean('Co'):.3f}",
            figure("Time for each cell", many.step_seconds / few.step_seconds / factor, "times",
                   at_most=1.4),
            figure(f"Memory for each cell: {few.output.peak_bytes / 1e6:.0f} and "
                   f"{many.output.peak_bytes / 1e6:.0f} MB in all",
                   many.output.peak_bytes / few.output.peak_bytes / factor, "times", at_most=1.4)]


def spread(bench: Bench, what: str, stretches: dict[int, Stretch], counted: bool) -> list[str]:
    """The first steps are left out: they have no history to guess from."""
    runs = [bench.dam_break.run(stretch, counted) for stretch in stretches.values()]
    lines = [f"{what} " + ", ".join(map(str, stretches))]
    for column, name in (("iters_u", "momentum"), ("iters_p", "pressure")):
        counts = [run.mean(column, last=len(run.rows) // 2) for run in runs]
        lines.append(figure(f"  {name}: " + ", ".join(f"{n:.1f}" for n in counts),
                            max(counts) / max(min(counts), 1), "most / least", at_most=1.3))
    return lines


def on_ranks(bench: Bench, ranks: int) -> Stretch:
    return replace(bench.sizes.impact, steps=min(10, bench.sizes.impact.steps), ranks=ranks)


def density(bench: Bench) -> list[str]:
    """Krylov iterations in a step at the impact, with the air's density changed"""
    return spread(bench, "Density ratio", {ratio: replace(on_ranks(bench, 1), density_ratio=ratio)
                                           for ratio in (1, 10, 100, 1000, 10000)}, False)


def splash(bench: Bench) -> list[str]:
    """Pressure iterations in the splash, over those at the impact"""
    lines = []
    for name in CASES:
        before, after = (bench.dam_break.run(replace(stretch, scheme=name)).mean("iters_p")
                         for stretch in (bench.sizes.impact, bench.sizes.splash))
        lines.append(figure(f"{name}: {before:.0f}, then {after:.0f}", after / before, "times",
                            at_most=1.3))
    return lines


def column_iterations(bench: Bench, case: str, stretch: int) -> float:
    """The 2D column, in a tank that is drawn out by `stretch`."""
    folder = bench.folder / f"{case}_x{stretch}"
    shutil.rmtree(folder, ignore_errors=True)
    words = solver_command(bench.build / "tideform", ROOT / f"inputs/{case}.inp", {
        "mesh/endx": f"py$ {5 * stretch} * a", "fields/0/xmax": f"py$ {1.07 * stretch} * a",
        "time/tmax": 0.01, "solver/num_inner_iter": 2, "output/prefix": "out"})
    execute([*words], folder / "tideform.txt")
    return float(read_table(folder / "out_reports.csv")["iters_p"][-5:].mean())


def stretch(bench: Bench) -> list[str]:
    """Pressure iterations on cells of 100:1, over those on even cells"""
    lines = []
    for name, case in ("HRIC", "dam_break_2d_paper"), ("SharpVOF", "dam_break_2d"):
        even, flat = (column_iterations(bench, case, ratio) for ratio in (1, 100))
        lines.append(figure(f"{name}: {even:.0f}, then {flat:.0f}", flat / even, "times",
                            at_most=2))
    return lines


def ranks(bench: Bench) -> list[str]:
    """Krylov iterations in a step at the impact, on more ranks"""
    return spread(bench, "Ranks", {n: on_ranks(bench, n) for n in (1, 2, 4, 8)}, True)


def traffic(bench: Bench) -> list[str]:
    """What the mean rank asks of MPI in a step at the impact, and a model out to 1,000 ranks"""
    lines = [" ranks    cells  neighbours  messages      MB  reductions"]
    for n in (2, 8):
        long = on_ranks(bench, n)
        short = replace(long, steps=long.steps // 2)
        t = model.per_step(bench.dam_break.run(short, True), bench.dam_break.run(long, True), n)
        lines.append(f"{n:6}{t.cells:9.0f}{t.neighbours:12.1f}{t.messages:10.0f}"
                     f"{t.bytes / 1e6:8.2f}{t.reductions:12.0f}")
    alone = bench.dam_break.run(bench.sizes.impact)
    return [*lines, "", *model.table(t, alone.step_seconds / alone.cells)]


ROWS: dict[str, Callable[[Bench], list[str]]] = {row.__name__: row for row in (
    machine, action, step, memory, sharp, baseline, wave, degrees, speedup, setup, size, density,
    splash, stretch, ranks, traffic)}
