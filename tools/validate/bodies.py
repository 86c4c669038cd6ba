"""What the cases with bodies share."""
import numpy as np

from .runs import Array, Gmsh


def section(**numbers: float) -> Gmsh:
    return Gmsh("bodies/section.geo", 2, numbers)


def extremes(t: Array, z: Array, count: int) -> Array:
    """[time, value] of each of the first few after the start, by a parabola through three
    points."""
    turns = np.flatnonzero(np.diff(np.sign(z)))
    found = []
    for start, end in list(zip(turns, [*turns[1:], len(z) - 1]))[:count]:
        i = start + int(np.argmax(abs(z[start:end])))
        fit = np.polynomial.Polynomial.fit(t[i - 1:i + 2], z[i - 1:i + 2], 2)
        time = fit.deriv().roots()[0]
        found.append((time, fit(time)))
    return np.array(found)
