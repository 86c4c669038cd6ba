"""From a frame of the solution to triangles worth drawing, and from those to a figure."""
from dataclasses import dataclass, field

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from . import shapes, style
from .raster import Camera, Canvas
from .tables import Array

VALUE = 3  # the column, after the position, that gives the colour
WIDTH = 10  # inches


def nothing(corners: int) -> Array:
    return np.zeros((0, corners, VALUE + 1))


@dataclass
class Scene:
    dim: int
    body: Array  # triangles: in 2D the water, in 3D its surface or a slice
    walls: Array  # segments or triangles
    shore: Array = field(default_factory=lambda: nothing(2))  # where surface and walls meet
    wetted: Array = field(default_factory=lambda: nothing(3))  # the walls below that
    axes: str = "xy"
    is_water: bool = True


class Domain:
    """The mesh of PREFIX.xdmf."""

    def __init__(self, points: Array, cells: shapes.Indices) -> None:
        self.dim = points.shape[1]
        self.move(points)
        self.cells = shapes.linear_triangles(cells) if self.dim == 2 else cells[:, :4]
        self.walls = shapes.boundary(self.points, self.cells)
        self.inner = shapes.inner_facets(self.points, self.cells)

    def move(self, points: Array) -> None:
        self.points = np.pad(points, [(0, 0), (0, 3 - self.dim)])

    def steps(self, data: Array, depth: Array) -> Array:
        """The parts of inner facets that are wet on one side only, which close the gaps between
        the planes of a sharp surface. They face the dry side."""
        own, other = self.inner
        near = (depth[own].max(axis=1) >= 0) & (depth[other].min(axis=1) < 0)
        near &= np.any(depth[own] != depth[other], axis=1)
        own, other = own[near], other[near]
        outwards = shapes.normals(data[own]) if self.dim == 3 else np.zeros((len(own), 3))
        columns = [data[own], np.repeat(outwards[:, None], self.dim, axis=1), depth[other, None]]
        wet = shapes.Cut(np.concatenate(columns, axis=2), depth[own]).kept()
        parts = shapes.Cut(wet, -wet[:, :, -1]).kept()
        if self.dim == 3:
            turned = np.sum(shapes.normals(parts) * parts[:, 0, -4:-1], axis=1) < 0
            parts[turned] = parts[turned, ::-1]
        return np.asarray(parts[:, :, :VALUE + 1])

    def scene(self, value: Array, level: Array | None) -> Scene:
        """The water, where level >= 1/2. With one fluid, all in 2D and a slice in 3D."""
        data = np.column_stack([self.points, value])
        walls = data[self.walls]
        if level is None and self.dim == 2:
            return Scene(2, data[self.cells], walls, is_water=False)
        y = self.points[:, 1]
        depth = y - (y.min() + y.max()) / 2 if level is None else level - 0.5
        corners = depth[self.cells]
        near = corners.max(axis=1) >= 0
        if self.dim == 3:
            near &= corners.min(axis=1) < 0
        cut = shapes.Cut(data[self.cells[near]], corners[near])
        if level is None:
            return Scene(3, cut.section(), walls, is_water=False)
        surface = np.concatenate([cut.section(), self.steps(data, depth)])
        if self.dim == 2:
            return Scene(2, cut.kept(), walls, surface)
        wet = shapes.Cut(walls, depth[self.walls])
        return Scene(3, surface, walls, wet.section(), wet.kept())


def box_round(triangles: Array) -> Array:
    """Walls for a surface that comes without its mesh."""
    points = triangles.reshape(-1, VALUE + 1)
    margin = 0.02 * max(np.ptp(points[:, :3], axis=0).max(), 1e-9)
    low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
    corners = np.array([np.where([i & 1, i & 2, i & 4, 0], high, low) for i in range(8)])
    cube = np.array([[0, 1, 2, 4], [3, 2, 1, 7], [5, 1, 4, 7], [6, 4, 2, 7], [1, 2, 4, 7]])
    return np.asarray(corners[shapes.boundary(corners[:, :3], cube)])


def draw_flat(axes: Axes, scene: Scene, colours: ScalarMappable) -> None:
    corners = scene.body.reshape(-1, VALUE + 1)
    if len(corners):
        mesh = Triangulation(corners[:, 0], corners[:, 1], np.arange(len(corners)).reshape(-1, 3))
        axes.tripcolor(mesh, corners[:, VALUE], shading="gouraud", cmap=colours.get_cmap(),
                       norm=colours.norm)
    axes.add_collection(LineCollection(scene.shore[:, :, :2], colors="#0a3069", linewidths=0.8))
    axes.add_collection(LineCollection(scene.walls[:, :, :2], colors=style.INK, linewidths=1,
                                       capstyle="round", clip_on=False))
    low, high = extent(scene)
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), xlabel=f"{scene.axes[0]} (m)",
             ylabel=f"{scene.axes[1]} (m)", frame_on=False)


def render(scene: Scene, camera: Camera, colours: ScalarMappable) -> Array:
    """The walls that face the viewer are left out, and the water lets a little through."""
    def tint(triangles: Array) -> Array:
        rgba = colours.to_rgba(triangles[:, :, VALUE].ravel())
        return np.asarray(rgba[:, :3].reshape(-1, 3, 3))

    def flat(triangles: Array) -> Array:
        return np.repeat(shapes.unit(shapes.normals(triangles))[:, None], 3, axis=1)

    canvas = Canvas(camera)
    far = scene.walls[camera.faces_away(scene.walls, shapes.normals(scene.walls))]
    canvas.fill(far, 0.5 + 0.5 * camera.shade(np.array([0.92, 0.92, 0.91]), flat(far)))
    edges = shapes.creases(scene.walls) if len(scene.walls) else nothing(2)
    canvas.stroke(edges, 0.3, 0.6)
    surface = camera.shade(shapes.smoothed(scene.body, tint(scene.body)),
                           shapes.unit(shapes.smoothed(scene.body, flat(scene.body))), gloss=0.2)
    sides = camera.shade(tint(scene.wetted), flat(scene.wetted))
    canvas.fill(np.concatenate([scene.body, scene.wetted]),
                np.concatenate([surface, sides]) if scene.is_water else tint(scene.body),
                0.88 if scene.is_water else 1)
    canvas.stroke(scene.shore, 0.15, 0.45)
    canvas.stroke(edges, 0.35, 0.35)
    return canvas.image()


def extent(scene: Scene) -> tuple[Array, Array]:
    points = (scene.walls if len(scene.walls) else scene.body)[:, :, :3].reshape(-1, 3)
    return (points.min(axis=0), points.max(axis=0)) if len(points) else (np.zeros(3), np.ones(3))


def draw(scene: Scene, title: str, colours: ScalarMappable, legend: str,
         view: tuple[float, ...]) -> Figure:
    low, high = extent(scene)
    left, bottom, top, room = (0.75, 0.55, 0.45, 8.0) if scene.dim == 2 else (0.1, 0.1, 0.4, 8.7)
    if scene.dim == 2:
        shape = (high[1] - low[1]) / (high[0] - low[0])
        height = min(max(room * shape, 1.3), 4.6)  # a long flume is stretched upwards
        width = min(room, height / shape)
    else:
        camera = Camera(low, high, view, 1500)
        width, height = room, room * camera.height / camera.width
    total = bottom + height + top
    left += (room - width) / 2
    figure = Figure(figsize=(WIDTH, total))
    axes = figure.add_axes((left / WIDTH, bottom / total, width / WIDTH, height / total))
    if scene.dim == 2:
        draw_flat(axes, scene, colours)
    else:
        axes.imshow(render(scene, camera, colours), aspect="auto", interpolation="hanning")
        axes.set_axis_off()
    length = min(height, 3)
    bar = figure.add_axes(((left + width + 0.25) / WIDTH, (bottom + (height - length) / 2) / total,
                           0.012, length / total))
    figure.colorbar(colours, cax=bar, label=style.plain(legend)).outline.set_visible(False)
    figure.text(0.015, 1 - 0.25 / total, style.plain(title), weight="bold", size=10.5)
    return figure
