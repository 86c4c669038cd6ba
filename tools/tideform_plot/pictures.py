"""Chooses the frames of the fields, slices and iso-surfaces to draw, and their colours."""
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import ParseError

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure

from . import scenes, shapes
from .runs import Entry, Run
from .scenes import VALUE, Scene
from .series import Series
from .tables import Array, Contours

WATER = LinearSegmentedColormap.from_list(
    "water", ["#134a94", "#1f7cc1", "#41b6d9", "#a5e3dd", "#fff6c2"])


@dataclass
class Look:
    colour: str
    view: tuple[float, ...]
    frames: int
    times: list[float] | None

    def choose(self, times: list[float], most: int) -> list[int]:
        if not times:
            return []
        if not self.times and len(times) <= most:
            return list(range(len(times)))
        wanted = self.times or np.linspace(times[-1], times[0], most)
        return sorted({int(np.argmin(np.abs(np.array(times) - t))) for t in wanted})


@dataclass
class Film:
    """Pictures of one thing over time, for each run, on one scale of colours."""
    title: str
    legend: str
    view: tuple[float, ...]
    reels: list[tuple[str, dict[float, Scene]]] = field(default_factory=list)

    def colours(self) -> ScalarMappable:
        """Neither a few fast drops nor the frame in which a run blew up may use up the scale."""
        every = [scene for _, reel in self.reels for scene in reel.values()]
        values = [np.concatenate([s.body, s.wetted])[:, :, VALUE].ravel() for s in every]
        limits = np.array([np.percentile(v, [0.5, 99.5]) for v in values if len(v)] or [[0, 1]])
        sizes = np.abs(limits).max(axis=1)
        if len(sizes) > 2:
            limits = limits[sizes <= 50 * np.sort(sizes)[-2]]
        low = 0 if self.legend.startswith("speed") else limits.min()
        high = limits.max() if limits.max() > low else low + 1
        return ScalarMappable(Normalize(low, high), WATER if every[0].is_water else "viridis")

    def figures(self) -> Iterator[tuple[int, float, Figure]]:
        """With the number of the reel, and the time."""
        colours = self.colours()
        for number, (label, reel) in enumerate(self.reels):
            for t, scene in reel.items():
                title = f"{label}, t = {t:.4g} s"
                yield number, t, scenes.draw(scene, title, colours, self.legend, self.view)


Shot = tuple[str, str, float, Scene]  # the film's title and legend, the time, the scene


def finite(values: Array) -> Array:
    return np.clip(np.nan_to_num(values), -1e100, 1e100)


def scalar(values: Array) -> Array:
    values = finite(values)
    return np.asarray(values[:, 0] if values.shape[1] == 1 else np.linalg.norm(values, axis=1))


def field_shots(entry: Entry, look: Look) -> Iterator[Shot]:
    series = Series(entry.path)
    frames = look.choose(series.times, look.frames)
    if not frames:
        return
    domain = scenes.Domain(*series.mesh(frames[0]))
    for frame in frames:
        domain.move(series.mesh(frame)[0])
        fields = {name: scalar(values) for name, values in series.fields(frame).items()}
        fields["height"] = domain.points[:, domain.dim - 1]
        name, unit = {"speed": ("u", "m/s"), "pressure": ("p", "Pa"),
                      "height": ("height", "m")}[look.colour]
        level = fields["depth"] + 0.5 if "depth" in fields else fields.get("level")
        scene = domain.scene(fields[name], level)
        title = "Surface" if scene.is_water else "Flow"
        yield title, f"{look.colour} ({unit})", series.times[frame], scene


def slice_shots(entry: Entry, look: Look) -> Iterator[Shot]:
    """A slice is seen along the axis that is nearest to its normal."""
    series = Series(entry.path)
    for frame in look.choose(series.times, min(look.frames, 6)):
        points, cells = series.mesh(frame)
        cells = shapes.linear_triangles(cells)
        across = int(np.argmax(np.abs(shapes.normals(points[cells])).sum(axis=0)))
        order = [axis for axis in range(3) if axis != across] + [across]
        outline = shapes.boundary(points, cells)
        for name, values in series.fields(frame).items():
            data = np.column_stack([points[:, order], scalar(values)])
            scene = Scene(2, data[cells], data[outline], axes="".join("xyz"[a] for a in order),
                          is_water=False)
            legend = name if values.shape[1] == 1 else f"|{name}|"
            yield f"{entry.name} (PlaneProbe): {name}", legend, series.times[frame], scene


def iso_shots(entry: Entry, look: Look) -> Iterator[Shot]:
    most = min(look.frames, 6)
    if entry.path.suffix == ".xdmf":
        series = Series(entry.path)
        frames = {series.times[i]: series.mesh(i)[0] for i in look.choose(series.times, most)}
    elif (text := Contours(entry.path)).dim == 3:
        frames = {text.times[i]: np.array(text.pieces(i)) for i in look.choose(text.times, most)}
    else:
        return
    bodies = {t: points.reshape(-1, 3, 3)[:, :, [0, 1, 2, 2]] for t, points in frames.items()}
    if not any(len(body) for body in bodies.values()):
        return
    box = scenes.box_round(np.concatenate(list(bodies.values())))
    for t, body in bodies.items():
        yield f"{entry.name} (IsoSurface)", "z (m)", t, Scene(3, body, box)


def films(runs: list[Run], look: Look, notes: list[str]) -> list[Film]:
    readers = {"Fields": field_shots, "PlaneProbe": slice_shots, "IsoSurface": iso_shots}
    found: dict[str, Film] = {}
    for run in runs if look.frames else []:
        if not run.files("Fields"):
            notes.append(f"{run.label} has no fields to draw; set output/xdmf_write_period or "
                         "output/xdmf_write_interval")
        for entry in run.files(*readers):
            reels: dict[str, dict[float, Scene]] = {}
            try:
                for title, legend, t, scene in readers[entry.kind](entry, look):
                    found.setdefault(title, Film(title, legend, look.view))
                    reels.setdefault(title, {})[t] = scene
            except (OSError, ParseError, KeyError, ValueError, IndexError) as error:
                notes.append(f"cannot draw {entry.path}: {error}")
            for title, reel in reels.items():
                found[title].reels.append((run.label, reel))
    return list(found.values())
