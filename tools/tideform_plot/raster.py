"""A small depth-buffer renderer. Matplotlib's own 3D sorts whole triangles, and shades them flat;
OpenGL is not to be had on a cluster."""
from itertools import product

import numpy as np
from numpy.typing import NDArray

from .shapes import Indices, unit
from .tables import Array


class Camera:
    """Sees the whole box from `low` to `high`, in perspective, with z up."""

    def __init__(self, low: Array, high: Array, view: tuple[float, ...], width: int) -> None:
        azimuth, elevation = np.radians(view)
        self.back = np.array([np.cos(azimuth) * np.cos(elevation),
                              np.sin(azimuth) * np.cos(elevation), np.sin(elevation)])
        self.right = np.array([-np.sin(azimuth), np.cos(azimuth), 0])
        self.up = np.cross(self.back, self.right)
        size = max(float(np.linalg.norm(high - low)), 1e-300)
        self.eye = (low + high) / 2 + 2.5 * size * self.back
        self.scale, self.shift = 1.0, np.zeros(2)
        box = self.project(np.array(list(product(*zip(low, high)))))[:, :2]
        span = np.maximum(np.ptp(box, axis=0), 1e-3)
        self.scale = 0.98 * width / max(span[0], span[1] / 0.56)
        self.width, self.height = width, int(span[1] * self.scale + 0.02 * width)
        middle = (box.min(axis=0) + box.max(axis=0)) / 2
        self.shift = np.array([self.width, self.height]) / 2 - middle * self.scale

    def project(self, points: Array) -> Array:
        """Column, row and nearness, which is linear across the picture of a triangle."""
        x = points[..., :3] - self.eye
        near = -1 / (x @ self.back)
        return np.stack([x @ self.right * near * self.scale + self.shift[0],
                         -x @ self.up * near * self.scale + self.shift[1], near], axis=-1)

    def faces_away(self, triangles: Array, normals: Array) -> NDArray[np.bool_]:
        return np.asarray(np.sum((triangles[:, 0, :3] - self.eye) * normals, axis=-1) > 0)

    def shade(self, colours: Array, normals: Array, gloss: float = 0) -> Array:
        """Lights both sides, from above and to the right of the viewer."""
        light = unit(0.6 * self.back + 0.35 * self.right + 0.7 * self.up)
        diffuse = np.abs(normals @ light)[..., None]
        shine = np.abs(normals @ unit(light + self.back))[..., None] ** 40
        return np.asarray(np.clip(colours * (0.62 + 0.44 * diffuse) + gloss * shine, 0, 1))


def ranges(starts: Indices, ends: Indices) -> tuple[Indices, Indices]:
    """For all ranges at once: each member's range, and the member."""
    counts = np.maximum(ends - starts, 0)
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts - starts)[owner]


class Canvas:
    def __init__(self, camera: Camera) -> None:
        self.camera = camera
        self.colour = np.ones((camera.height * camera.width, 3))
        self.near = np.zeros(camera.height * camera.width)

    def image(self) -> Array:
        return self.colour.reshape(self.camera.height, self.camera.width, 3)

    def cover(self, corners: Array) -> tuple[Indices, Indices]:
        """The pixels whose centres the triangles hold, and the triangle of each."""
        def first_pixel(x: Array, limit: int) -> Indices:
            return np.asarray(np.clip(np.ceil(x - 0.5), 0, limit), dtype=np.int64)

        height, width = self.camera.height, self.camera.width
        corners = np.take_along_axis(corners, np.argsort(corners[:, :, 1])[:, :, None], axis=1)
        triangle, row = ranges(first_pixel(corners[:, 0, 1], height),
                               first_pixel(corners[:, 2, 1], height))
        top, middle, bottom = corners[triangle].transpose(1, 0, 2)
        y = row + 0.5

        def along(a: Array, b: Array) -> Array:
            share = (y - a[:, 1]) / np.maximum(b[:, 1] - a[:, 1], 1e-300)
            return np.asarray(a[:, 0] + np.clip(share, 0, 1) * (b[:, 0] - a[:, 0]))

        long = along(top, bottom)
        short = np.where(y < middle[:, 1], along(top, middle), along(middle, bottom))
        span, column = ranges(first_pixel(np.minimum(long, short), width),
                              first_pixel(np.maximum(long, short), width))
        return row[span] * width + column, triangle[span]

    def fill(self, triangles: Array, colours: Array, opacity: float = 1) -> None:
        """Draws the nearest of the triangles, with colours [triangle, corner, rgb]."""
        corners = self.camera.project(triangles)
        basis = np.concatenate([corners[:, :, :2], np.ones_like(corners[:, :, :1])], axis=2)
        seen = np.abs(np.linalg.det(basis)) > 1e-6
        values = np.concatenate([corners[:, :, 2:], colours], axis=2)
        planes = np.linalg.solve(basis[seen], values[seen])  # [triangle, (x, y, 1), value]
        pixel, triangle = self.cover(corners[seen])
        x, y = pixel % self.camera.width + 0.5, pixel // self.camera.width + 0.5
        near = planes[triangle, 0, 0] * x + planes[triangle, 1, 0] * y + planes[triangle, 2, 0]
        order = np.flatnonzero(near >= self.near[pixel] * (1 - 1e-9))
        order = order[np.argsort(near[order])]
        winner = np.full(len(self.near), -1)
        winner[pixel[order]] = order  # of repeated indices the last counts
        won = winner[winner >= 0]
        plane = planes[triangle[won], :, 1:]
        colour = plane[:, 0] * x[won, None] + plane[:, 1] * y[won, None] + plane[:, 2]
        at = pixel[won]
        self.colour[at] += opacity * (np.clip(colour, 0, 1) - self.colour[at])
        self.near[at] = near[won]

    def stroke(self, segments: Array, grey: float, opacity: float) -> None:
        """Draws what is not hidden of the segments, two pixels wide."""
        ends = self.camera.project(segments)
        steps = np.ceil(np.linalg.norm(ends[:, 1, :2] - ends[:, 0, :2], axis=1)).astype(np.int64)
        segment, step = ranges(np.zeros_like(steps), 2 * steps)
        share = (step / (2 * steps[segment]))[:, None]
        points = ends[segment, 0] * (1 - share) + ends[segment, 1] * share
        pixels = []
        for dx, dy in product([-0.5, 0.5], repeat=2):
            column = np.clip(points[:, 0] + dx, 0, self.camera.width - 1).astype(np.int64)
            row = np.clip(points[:, 1] + dy, 0, self.camera.height - 1).astype(np.int64)
            pixel = row * self.camera.width + column
            pixels.append(pixel[points[:, 2] * 1.001 >= self.near[pixel]])
        at = np.unique(np.concatenate(pixels))
        self.colour[at] += opacity * (grey - self.colour[at])
