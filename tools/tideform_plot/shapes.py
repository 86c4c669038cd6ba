"""Geometry on arrays [simplex, corner, column]. The first three columns are the position, and any
others are values that vary linearly."""
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from .tables import Array

Indices = NDArray[np.int64]


def linear_triangles(cells: Indices) -> Indices:
    """Cuts each quadratic triangle in four."""
    if cells.shape[1] == 3:
        return cells
    return cells[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]].reshape(-1, 3)


def number_rows(rows: Indices) -> Indices:
    """Gives equal rows the same number, from 0."""
    order = np.lexsort(rows.T)
    differs = np.any(np.diff(rows[order], axis=0, prepend=rows[order[:1]]) != 0, axis=1)
    numbers = np.empty(len(rows), dtype=np.int64)
    numbers[order] = np.cumsum(differs)
    return numbers


def merge(points: Array) -> Indices:
    """Gives points in the same place the same number."""
    if len(points) == 0:
        return np.zeros(0, dtype=np.int64)
    size = max(float(np.ptp(points)), 1e-300)
    return number_rows(np.floor((points - points.min()) / size * 1e8 + 0.37).astype(np.int64))


def normals(triangles: Array) -> Array:
    """Twice as long as the area."""
    x = triangles[:, :, :3]
    return np.cross(x[:, 1] - x[:, 0], x[:, 2] - x[:, 0])


def unit(vectors: Array) -> Array:
    length = np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)
    return np.asarray(vectors / length)


def smoothed(triangles: Array, values: Array) -> Array:
    """The mean of values[triangle, corner, column] over the triangles that meet at each corner."""
    vertex = merge(triangles[:, :, :3].reshape(-1, 3))
    area = np.repeat(np.linalg.norm(normals(triangles), axis=1), 3) + 1e-300
    sums = np.zeros((len(vertex), values.shape[2]))
    np.add.at(sums, vertex, area[:, None] * values.reshape(sums.shape))
    return np.asarray(sums[vertex] / np.bincount(vertex, area)[vertex, None]).reshape(values.shape)


def facets(points: Array, cells: Indices) -> tuple[Indices, Indices, Indices]:
    """The facets of each cell, the merged numbers of their corners, and their own numbers, which
    two cells may share. Those of positive tetrahedra face outwards."""
    sides = ([[0, 1], [1, 2], [2, 0]] if cells.shape[1] == 3
             else [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]])
    vertex = merge(points[cells.ravel()]).reshape(cells.shape)[:, sides].reshape(-1, len(sides[0]))
    return cells[:, sides].reshape(vertex.shape), vertex, number_rows(np.sort(vertex, axis=1))


def boundary(points: Array, cells: Indices) -> Indices:
    """The facets that only one cell has."""
    corners, _, facet = facets(points, cells)
    return np.asarray(corners[np.bincount(facet)[facet] == 1])


def inner_facets(points: Array, cells: Indices) -> tuple[Indices, Indices]:
    """Each facet that two cells have, once from each, and the same corners in the other cell."""
    corners, vertex, facet = facets(points, cells)
    order = np.argsort(facet, kind="stable")
    first = np.flatnonzero(np.diff(facet[order]) == 0)
    own, other = order[np.append(first, first + 1)], order[np.append(first + 1, first)]
    match = np.argmax(vertex[own][:, :, None] == vertex[other][:, None, :], axis=2)
    return corners[own], np.take_along_axis(corners[other], match, axis=1)


def creases(triangles: Array) -> Array:
    """The edges at which a closed surface bends sharply."""
    pairs = [list(pair) for pair in combinations(range(3), 2)]
    vertex = merge(triangles[:, :, :3].reshape(-1, 3)).reshape(-1, 3)
    edge = number_rows(np.sort(vertex[:, pairs].reshape(-1, 2), axis=1))
    order = np.argsort(edge)
    a, b = order[:-1], order[1:]
    normal = unit(normals(triangles))
    sharp = (edge[a] == edge[b]) & (np.sum(normal[a // 3] * normal[b // 3], axis=1) < 0.7)
    return np.asarray(triangles[:, pairs].reshape(len(edge), 2, -1)[a[sharp]])


class Cut:
    """Simplices that are split where a linear `level` [simplex, corner] is zero."""

    def __init__(self, simplices: Array, level: Array) -> None:
        order = np.argsort(-level, axis=1, kind="stable")  # the corners inside come first
        self.simplices = np.take_along_axis(simplices, order[:, :, None], axis=1)
        self.level = np.take_along_axis(level, order, axis=1)
        self.inside = np.sum(level >= 0, axis=1)

    def pieces(self, table: dict[int, list[str]]) -> Array:
        """`table` lists the pieces for each number of corners inside. A piece is spelt as its
        corners: '02' is where the level crosses edge 0-2, and '11' is corner 1."""
        result = []
        for count, pieces in table.items():
            x, f = self.simplices[self.inside == count], self.level[self.inside == count]
            for piece in pieces:
                corners = []
                for i, j in ((int(word[0]), int(word[1])) for word in piece.split()):
                    share = f[:, i] / (f[:, i] - f[:, j]) if i != j else np.zeros(len(f))
                    corners.append(x[:, i] + share[:, None] * (x[:, j] - x[:, i]))
                result.append(np.stack(corners, axis=1))
        return np.concatenate(result)

    def kept(self) -> Array:
        """Of segments or triangles: the part where the level is positive."""
        if self.simplices.shape[1] == 2:
            return self.pieces({1: ["00 01"], 2: ["00 11"]})
        return self.pieces({1: ["00 01 02"], 2: ["00 11 12", "00 12 02"], 3: ["00 11 22"]})

    def section(self) -> Array:
        """Segments from triangles. From tetrahedra, triangles that face the negative side."""
        if self.simplices.shape[1] == 3:
            return self.pieces({1: ["01 02"], 2: ["02 12"]})
        table = {1: ["01 02 03"], 2: ["02 03 13", "02 13 12"], 3: ["03 13 23"]}
        triangles = self.pieces(table)
        down = self.pieces({count: ["00 33"] * len(pieces) for count, pieces in table.items()})
        turned = np.sum(normals(triangles) * (down[:, 1, :3] - down[:, 0, :3]), axis=1) < 0
        triangles[turned] = triangles[turned, ::-1]
        return triangles
