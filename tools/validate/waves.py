"""What the wave cases share: the paper's wave, the two schemes, and measures of a surface."""
import re
from dataclasses import dataclass

import numpy as np

from .runs import Array, Run, Table

HEIGHT, LENGTH, PERIOD, DEPTH = 0.11187, 1.20444, 0.8430168422, 0.6
K = 2 * np.pi / LENGTH
GAUGES = (np.arange(24) + 0.25) / 24 * LENGTH  # of periodic_wave.inp

SCHEMES: dict[str, dict[str, object]] = {
    "hric": {"multiphase_solver": "{type: BlendedAlgebraicVOF, num_subcycles: 5}",
             "convection/c/convection_scheme": "HRIC"},
    "sharp": {"multiphase_solver": "{type: SharpVOF}"}}
LABELS = {"hric": "HRIC", "sharp": "SharpVOF"}


def target(run: Run, phase: Array) -> Array:
    """The elevation of the run's regular wave, from the harmonics in its log."""
    found = re.findall(r"harmonic (\d+) of its surface: (\S+)", run.file(".log").read_text())
    return np.asarray(sum(float(a) * np.cos(int(j) * phase) for j, a in dict(found).items()))


def harmonic(values: Array, phase: Array, j: int = 1) -> complex:
    """a exp(i b) for a cos(j phase - b), from samples spread evenly over whole periods."""
    return complex(2 * np.mean(values * np.exp(1j * j * phase)))


def rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))


def after_each_period(probe: Table) -> Array:
    """elevation[period, gauge], from the probe of periodic_wave.inp."""
    times = PERIOD * np.arange(round(probe["t"][-1] / PERIOD) + 1)
    return np.array([np.interp(times, probe["t"], probe[f"H{i}"]) - DEPTH
                     for i in range(len(GAUGES))]).T


def carried_on(first: Array, periods: int) -> Array:
    """The exact surface at those gauges. Fenton's period is that of a wave with no air above it,
    and air of a thousandth of the density slows the wave by a thousandth."""
    spectrum = np.fft.rfft(first)
    return np.fft.irfft(spectrum * np.exp(2j * np.pi * np.arange(len(spectrum)) * periods / 1000))


def wave_errors(eta: Array) -> list[float]:
    """After each period: the root mean square departure from the exact surface, over the height."""
    return [rms(row - carried_on(eta[0], n)) / HEIGHT for n, row in enumerate(eta)]


def by_period(t: Array, values: Array, samples: int = 200) -> Array:
    """values[period, sample], for the whole periods that the series holds."""
    periods = int(t[-1] / PERIOD + 1e-6)
    times = np.arange(periods * samples) * PERIOD / samples
    return np.asarray(np.interp(times, t, values).reshape(periods, samples))


def field_share(run: Run) -> float:
    """The share of the steps' time that went to boundaries, waves and zones."""
    found = re.search(r"boundaries, waves, zones\s+\S+\s+(\S+)%", run.file(".log").read_text())
    return float(found[1]) / 100 if found else float("nan")


def surfaces(run: Run) -> dict[float, Array]:
    """The records of the 3D IsoSurface probe `surface`, by time, as [triangle, corner, axis]."""
    frames = {}
    for record in run.file("_surface.txt").read_text().split("Time ")[1:]:
        head, _, numbers = record.partition("\n")
        triangles = np.array(numbers.split(), dtype=float).reshape(-1, 3, 3)
        frames[float(head.split()[0])] = triangles.transpose(0, 2, 1)
    return frames


def profile(triangles: Array, x: Array, y: float) -> Array:
    """The elevation of the topmost triangle over each of the points (x, y)."""
    near = triangles[(triangles[:, :, 1].min(axis=1) <= y) & (triangles[:, :, 1].max(axis=1) >= y)]
    corners = np.stack([near[:, :, 0], near[:, :, 1], np.ones(near.shape[:2])], axis=1)
    seen = abs(np.linalg.det(corners)) > 1e-14
    weights = np.linalg.inv(corners[seen]) @ np.stack([x, 0 * x + y, 0 * x + 1])
    z = np.einsum("tc,tcp->tp", near[seen, :, 2], weights)
    return np.asarray(np.where(weights.min(axis=1) >= -1e-9, z, -np.inf).max(axis=0) - DEPTH)


@dataclass(frozen=True)
class Errors:
    """Of a surface against the regular wave, as Landet and Mortensen define them."""
    phase: float      # in degrees; positive if the surface is ahead
    diffusive: float  # the root mean square departure with the phase corrected, over the height
    kept: float       # the share of the first harmonic


def errors(run: Run, t: float, x: Array, eta: Array) -> Errors:
    """x must cover one wave length evenly."""
    phase = K * x - 2 * np.pi * t / PERIOD
    ratio = harmonic(eta, phase) / harmonic(target(run, phase), phase)
    shift = float(np.angle(ratio))
    return Errors(float(np.degrees(shift)), rms(eta - target(run, phase - shift)) / HEIGHT,
                  abs(ratio))
