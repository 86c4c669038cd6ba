"""A floating box in small waves by potential theory, which shares nothing with the solver. Green's
identity is solved on flat panels round the whole water, with waves leaving at its ends."""
import numpy as np
from numpy.typing import NDArray

from tideform_plot.waves import wave_number

from .runs import Array

G, RHO = 9.81, 1000
Complex = NDArray[np.complex128]


def outline(beam: float, draught: float, depth: float) -> tuple[Complex, NDArray[np.str_]]:
    """The panels' first points, counter-clockwise as x + i y, and what each is part of."""
    far, side, bed, keel = 5 * depth, beam / 2, -1j * depth, -1j * draught
    corners = [bed - far, bed + far, far, side, keel + side, keel - side, -side, -far, bed - far]
    parts = [("bed", 200), ("end", 20), ("surface", 150), ("hull", 40), ("hull", 120), ("hull", 40),
             ("surface", 150), ("end", 20)]
    return (np.concatenate([np.linspace(a, b, n, endpoint=False)
                            for a, b, (_, n) in zip(corners, corners[1:], parts)]),
            np.concatenate([[name] * n for name, n in parts]))


def responses(beam: float, draught: float, depth: float, inertia: float, period: float) -> Array:
    """Surge, heave and pitch over the wave's amplitude, with the centre of mass on the still
    level."""
    omega, (a, kind) = 2 * np.pi / period, outline(beam, draught, depth)
    k, b = wave_number(omega, depth), np.roll(a, -1)
    middle, length = (a + b) / 2, abs(b - a)
    n = -1j * (b - a) / length
    near, far = ((end - middle[:, None]) * length / (b - a) for end in (a, b))
    angle = np.angle(far / near) * (1 - np.eye(len(a)))
    single = (far.real * np.log(abs(far)) - near.real * np.log(abs(near))
              - length - near.imag * angle)
    robin = (kind == "surface") * omega**2 / G + (kind == "end") * 1j * k
    modes = np.array([n.real, n.imag, (middle.conj() * n).imag]) * (kind == "hull")
    height = k * (middle.imag + depth)
    incident = -1j * G / omega * np.cosh(height) / np.cosh(k * depth) * np.exp(1j * k * middle.real)
    blocked = incident * k * (1j * modes[0] + np.tanh(height) * modes[1])
    phi = np.linalg.solve(np.pi * np.eye(len(a)) - angle + single * robin,
                          -single @ np.vstack([modes, -blocked]).T)
    load, mass = RHO * modes * length, RHO * beam * draught
    stiffness = RHO * G * beam * np.diag([0, 1, beam**2 / 12 - draught**2 / 2])
    impedance = stiffness - omega**2 * (np.diag([mass, mass, inertia]) + load @ phi[:, :3])
    return np.asarray(abs(np.linalg.solve(impedance, 1j * omega * load @ (incident + phi[:, 3]))))
