"""A distorted mesh with shuffled vertex numbers, and random functions on it that are defined by
their values in space, so that both compilers can hold them in their own bases."""
import itertools
import math
import zlib
from typing import NamedTuple

import numpy as np

from ..runs import Array


class Space(NamedTuple):
    on_facets: bool
    degree: int
    components: int


def measure(x: Array) -> float:
    """Of the simplex with the vertices x."""
    edges = x[1:] - x[0]
    return math.sqrt(np.linalg.det(edges @ edges.T)) / math.factorial(len(edges))


class Sample:
    def __init__(self, dim: int) -> None:
        self.dim = dim
        random = np.random.default_rng(dim)
        n = 3 if dim == 2 else 2
        grid = np.array(list(itertools.product(range(n + 1), repeat=dim)))
        strides = (n + 1) ** np.arange(dim)[::-1]
        cells = [corner @ strides + np.cumsum([0, *strides[list(axes)]])
                 for corner in grid[grid.max(axis=1) < n]
                 for axes in itertools.permutations(range(dim))]
        number = random.permutation(len(grid))
        self.x = ((grid + random.uniform(-0.2, 0.2, grid.shape)) / n)[np.argsort(number)]
        self.shuffled_cells = random.permuted(number[random.permutation(cells)], axis=1)
        self.cells = np.sort(self.shuffled_cells, axis=1)

        # For each facet's vertices, its (cell, local number) on each side.
        self.facets: dict[tuple[int, ...], list[tuple[int, int]]] = {}
        for cell, vertices in enumerate(self.cells):
            for local in range(dim + 1):
                self.facets.setdefault(tuple(np.delete(vertices, local)), []).append((cell, local))

    def choose_sides(self, order: list[int]) -> None:
        """Makes the cell that comes first in `order` the + side of each facet."""
        for sides in self.facets.values():
            sides.sort(key=lambda side: order.index(side[0]))

    def facets_of(self, cell: int) -> list[Array]:
        return [np.delete(self.x[self.cells[cell]], f, axis=0) for f in range(self.dim + 1)]

    def areas(self, cell: int) -> Array:
        return np.array([measure(x) for x in self.facets_of(cell)])

    def normals(self, cell: int) -> Array:
        """They point against the gradients of the barycentric coordinates."""
        gradients = np.linalg.inv(np.c_[np.ones(self.dim + 1), self.x[self.cells[cell]]])[1:].T
        return np.asarray(-gradients / np.linalg.norm(gradients, axis=1, keepdims=True))

    @staticmethod
    def constant(name: str, draw: int, size: int) -> Array:
        return np.random.default_rng([zlib.crc32(name.encode()), draw]).uniform(0.5, 1.5, size)

    def polynomial(self, name: str, draw: int, space: Space, cell: int | None, x: Array) -> Array:
        """Values [point][component] of a polynomial of one cell, or of the whole mesh. Vectors and
        fluxes change sign, so that upwinding goes both ways; scalars in cells are positive."""
        powers = np.array([a for a in itertools.product(range(space.degree + 1), repeat=self.dim)
                           if sum(a) <= space.degree])
        random = np.random.default_rng([zlib.crc32(name.encode()), draw, cell or 0])
        weights = random.uniform(-1, 1, (len(powers), space.components))
        if space.components == 1 and not space.on_facets:
            weights[0] = 2 + abs(weights).sum() / 2
        if space.on_facets:  # times a facet's area, it can then be above or below those
            weights *= 40
        centre = 0.5 if cell is None else self.x[self.cells[cell]].mean(axis=0)
        return np.asarray(((x - centre)[:, None, :] ** powers).prod(axis=2) @ weights)
