"""What is read off wave gauges: heights and periods, spectra, harmonics, and reflection."""
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .tables import Array

Complex = NDArray[np.complex128]
# Gauges that are nearly a multiple of half a length apart cannot tell the two ways apart. This is
# the least spread that two have at Goda's bound of a twentieth of a length.
LEAST_SPREAD = np.sin(0.1 * np.pi)**2


def evenly(t: Array, values: Array, start: float, end: float) -> tuple[Array, Array]:
    """values[gauge, time] at even times, without the end."""
    times = np.linspace(start, end, max(int(np.sum((t >= start) & (t <= end))), 2), endpoint=False)
    return times, np.array([np.interp(times, t, row) for row in values])


def crossings(t: Array, eta: Array) -> Array:
    """When the surface rises through 0. A ripple below a tenth of the rms is no wave."""
    clear = np.flatnonzero(abs(eta) > 0.1 * np.std(eta))
    rises = clear[:-1][(eta[clear[:-1]] < 0) & (eta[clear[1:]] > 0)]
    i = np.array([j + np.argmax(eta[j + 1:] > 0) for j in rises], dtype=int)
    return np.asarray(t[i] - eta[i] * (t[i + 1] - t[i]) / (eta[i + 1] - eta[i]))


def heights(t: Array, eta: Array) -> Array:
    """Of each whole wave."""
    return np.array([np.ptp(wave)
                     for wave in np.split(eta, np.searchsorted(t, crossings(t, eta)))[1:-1]])


def transform(t: Array, eta: Array) -> tuple[Array, Complex]:
    """Frequencies in Hz and amplitudes, whose squares over 2 sum to the variance."""
    window = np.hanning(len(t) + 1)[:-1]
    amplitudes = 2 * np.fft.rfft((eta - eta.mean(axis=-1, keepdims=True)) * window)
    return (np.fft.rfftfreq(len(t), t[1] - t[0])[1:],
            amplitudes[..., 1:] / np.sqrt(len(t) * np.sum(window**2)))


def true_frequencies(t: Array, eta: Array) -> Array:
    """In rad/s, of what is in each line of the transform, from how its phase turns in a step. A
    regular wave leaks into its neighbours, but keeps its own length."""
    f, amplitudes = transform(t, eta)
    turned = transform(t, np.roll(eta, -1, axis=-1))[1] * amplitudes.conj()
    found = np.angle(turned.sum(axis=0)) / (2 * np.pi * (t[1] - t[0]))
    return np.asarray(2 * np.pi * np.clip(found, np.maximum(f - 2 * f[0], f / 2), f + 2 * f[0]))


def density(f: Array, amplitudes: Complex) -> Array:
    """In m²/Hz, smoothed over a tenth of the peak frequency."""
    raw = abs(amplitudes)**2 / (2 * f[0])
    width = 1 + 2 * int(np.argmax(raw) / 20)
    return np.convolve(raw, np.ones(width) / width, "same")


def harmonics(t: Array, eta: Array, period: float, count: int = 3) -> Complex:
    """c[j - 1] in the best fit of a constant and Re c exp(2 pi i j t / period)."""
    waves = np.exp(2j * np.pi * np.outer(t, np.arange(1, count + 1)) / period)
    fit = np.linalg.lstsq(np.column_stack([t**0, waves.real, -waves.imag]), eta, rcond=None)[0]
    return np.asarray(fit[1:count + 1] + 1j * fit[count + 1:])


def wave_number(omega: Any, depth: float, g: float = 9.81) -> Any:
    k = omega**2 / g / np.sqrt(np.tanh(omega**2 * depth / g))
    for _ in range(6):
        tanh = np.tanh(k * depth)
        k = k - (g * k * tanh - omega**2) / (g * tanh + g * k * depth * (1 - tanh**2))
    return k


def separate(x: Array, k: Array, amplitudes: Complex) -> tuple[Complex, Complex]:
    """The waves along +x and against it that fit amplitudes[gauge, frequency] best (Mansard and
    Funke, 1980). They are 0 where the gauges cannot tell."""
    forward = np.exp(-1j * np.outer(x, k))
    overlap = np.mean(forward**2, axis=0)
    with_it, against = (np.mean(amplitudes * way, axis=0) for way in (forward.conj(), forward))
    spread = 1 - abs(overlap)**2
    scale = (spread >= LEAST_SPREAD) / np.maximum(spread, LEAST_SPREAD)
    return scale * (with_it - overlap.conj() * against), scale * (against - overlap * with_it)


def misfit(x: Array, k: Array, amplitudes: Complex) -> float:
    forward = np.exp(-1j * np.outer(x, k))
    with_it, against = separate(x, k, amplitudes)
    return float(np.linalg.norm(amplitudes - with_it * forward - against / forward))


@dataclass
class Reflection:
    f: Array
    incident: Complex
    reflected: Complex
    told: float  # the share of the gauges' variance at frequencies where they can tell

    @property
    def coefficient(self) -> float:
        return float(np.linalg.norm(self.reflected) / np.linalg.norm(self.incident))


def reflection(t: Array, eta: Array, x: Array, depth: float, g: float = 9.81) -> Reflection:
    """Within half and 1.7 times the peak frequency: beyond that, bound waves would pass for
    reflected ones. So would a steep wave, which is up to a fifth longer than a linear one; the
    wave numbers therefore get the common factor that fits best."""
    f, amplitudes = transform(t, eta)
    peak = f[np.argmax(density(f, np.linalg.norm(amplitudes, axis=0)))]
    band = (f >= 0.5 * peak) & (f <= 1.7 * peak)
    k = min(np.outer(np.linspace(0.8, 1.05, 251),
                     wave_number(true_frequencies(t, eta)[band], depth, g)),
            key=lambda trial: misfit(x, trial, amplitudes[:, band]))
    ways = separate(x, k, amplitudes[:, band])
    energy = np.sum(abs(amplitudes[:, band])**2, axis=0)
    incident, reflected = sorted(ways, key=lambda a: -float(np.linalg.norm(a)))
    return Reflection(f[band], incident, reflected, float(energy @ (ways[0] != 0) / energy.sum()))
