"""formc's side: compiles a form file and calls its kernels through the interface of kernel.h."""
import os
import shlex
import subprocess
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import cffi
import numpy as np

from ..runs import ROOT, Array, CaseError
from .sample import Sample, Space, measure

MEASURES = ("cell", "interior_facet", "exterior_facet")
COMPILER = [*shlex.split(os.environ.get("CC", "cc")), "-march=native"]


def call(words: list[Any], text: str | None = None) -> str:
    done = subprocess.run(list(map(str, words)), input=text, capture_output=True, text=True)
    if done.returncode != 0:
        raise CaseError(f"{words[0]} failed:\n{done.stderr}")
    return done.stdout


@cache
def interface() -> cffi.FFI:
    ffi = cffi.FFI()
    headers = [(ROOT / "formc" / name).read_text()
               for name in ("abi/kernel.h", "tabulate/tabulate.h")]
    lines = [line for line in "".join(headers).splitlines() if not line.startswith("#include")]
    ffi.cdef(call([*COMPILER, "-E", "-P", "-"], "\n".join(lines)))
    return ffi


def pointer(array: Array) -> Any:
    return interface().from_buffer("double[]", array)


def aligned_zeros(count: int) -> Array:
    room = np.zeros(count + 8)
    return room[-room.ctypes.data % 64 // 8:][:count]


class Tables:
    """formc's nodes and quadrature rules."""

    def __init__(self, folder: Path) -> None:
        sources = [s for s in (ROOT / "formc/tabulate").glob("*.c") if s.stem != "elements"]
        call([*COMPILER, "-I", ROOT / "formc", "-shared", "-fPIC", *sources, "-lm",
              "-o", folder / "tabulate.so"])
        self.library = interface().dlopen(str(folder / "tabulate.so"))

    def nodes(self, dim: int, degree: int) -> Array:
        points = np.zeros((self.library.lagrange_count(dim, degree), dim + 1))
        self.library.lagrange_points(dim, degree, pointer(points))
        return points

    def rule(self, dim: int, degree: int) -> tuple[Array, Array]:
        rule = self.library.quadrature_create(dim, degree)
        points = np.array(list(rule.points[0:rule.count * (dim + 1)])).reshape(-1, dim + 1)
        weights = np.array(list(rule.weights[0:rule.count]))
        self.library.quadrature_free(interface().addressof(rule))
        return points, weights


def text(name: Any) -> str:
    return str(interface().string(name).decode())


def space_of(space: Any) -> Space:
    return Space(bool(space.on_facets), space.degree, space.components)


class Kernels:
    """The forms of one file, for the sample's dimension and one degree."""

    def __init__(self, formc: Path, file: Path, degree: int, sample: Sample, tables: Tables,
                 folder: Path) -> None:
        self.sample, self.tables = sample, tables
        name = f"{file.stem}_{sample.dim}d_p{degree}"
        source, library = folder / f"{name}.c", folder / f"{name}.so"
        call([formc, file, "--dim", sample.dim, "--degree", degree, "-I", ROOT / "forms",
              "-o", source])
        call([*COMPILER, "-O1", "-shared", "-fPIC", source, "-lm", "-o", library])
        interface().cdef(f"extern TfFormFile tf_forms_{name};")
        self.library = interface().dlopen(str(library))
        compiled = getattr(self.library, f"tf_forms_{name}")
        self.forms = {text(compiled.forms[i].name): compiled.forms[i]
                      for i in range(compiled.form_count)}

    def function(self, name: str, draw: int, space: Space) -> Array:
        """[cell or facet][component, node]. See `Oracle.function` for the functions on facets."""
        sample = self.sample
        nodes = self.tables.nodes(sample.dim - space.on_facets, space.degree)
        values = []
        entities = np.array(list(sample.facets)) if space.on_facets else sample.cells
        for i, x in enumerate(sample.x[entities]):
            scale = measure(x) if space.on_facets else 1
            cell = None if space.on_facets else i
            values.append(scale * sample.polynomial(name, draw, space, cell, nodes @ x).T.ravel())
        return np.array(values)

    def batches(self, kind: str) -> Iterator[Any]:
        groups: dict[tuple[int, ...], list[tuple[int, list[int]]]] = {}
        if kind == "cell":
            groups[(0,)] = [(0, [cell]) for cell in range(len(self.sample.cells))]
        for facet, sides in enumerate(self.sample.facets.values()):
            if kind == ("exterior_facet", "interior_facet")[len(sides) - 1]:
                cells, local = zip(*sides)
                groups.setdefault(local, []).append((facet, list(cells)))
        lanes = len(interface().new("TfBatch *").facet)
        for local, members in groups.items():
            for first in range(0, len(members), lanes):
                used = members[first:first + lanes]
                padded = used + used[-1:] * (lanes - len(used))
                yield interface().new("TfBatch *", {
                    "cell": list(zip(*(cells for _, cells in padded))), "local": local,
                    "facet": [facet for facet, _ in padded], "count": len(used)})

    def values(self, name: str, draw: int) -> dict[tuple[str, str], list[float]]:
        """For each measure and label, the number that the form gives for the random functions:
        from the one kernel, or from both the action and the element matrices."""
        ffi, form = interface(), self.forms[name]
        functions = [pointer(self.function(text(c.name), draw, space_of(c.space)))
                     for c in (form.coefficients[i] for i in range(form.coefficient_count))]
        constants = [pointer(self.sample.constant(text(c.name), draw, c.size))
                     for c in (form.constants[i] for i in range(form.constant_count))]
        test = self.function("<test>", draw, space_of(form.test)) if form.rank else np.ones(1)
        trial = self.function("<trial>", draw, space_of(form.trial)) if form.rank > 1 else test
        inputs = {"vertices": pointer(self.sample.x[self.sample.cells]), "x": pointer(trial),
                  "coefficients": ffi.new("double *[]", functions),
                  "constants": ffi.new("double *[]", constants)}
        integrals = [form.integrals[i] for i in range(form.integral_count)]
        return {(MEASURES[integral.measure], text(integral.label)):
                self.integrate(form, integral, inputs, test, trial) for integral in integrals}

    def integrate(self, form: Any, integral: Any, inputs: dict[str, Any], test: Array,
                  trial: Array) -> list[float]:
        y, cache = np.zeros_like(test), aligned_zeros(8 * integral.cache_size + 1)
        arguments = interface().new("TfArguments *", {**inputs, "cache": pointer(cache)})
        by_matrices = 0.0
        for batch in self.batches(MEASURES[integral.measure]):
            arguments.y = pointer(y)
            if form.rank < 2:
                integral.evaluate(arguments, batch, 1)
                continue
            integral.prepare(arguments, batch, 1)
            integral.action(arguments, batch, 1)
            sides = 2 if MEASURES[integral.measure] == "interior_facet" else 1
            v = gather(test, form.test, batch, sides)
            u = gather(trial, form.trial, batch, sides)
            matrices = np.zeros((len(v), v.shape[1], u.shape[1]))
            arguments.y = pointer(matrices)
            integral.matrix(arguments, batch, 1)
            by_matrices += np.einsum("li,lij,lj->l", v, matrices, u)[:batch.count].sum()
        return [float(np.vdot(test, y))] + ([by_matrices] if form.rank == 2 else [])


def gather(function: Array, space: Any, batch: Any, sides: int) -> Array:
    """[lane][side, dof]"""
    if space.on_facets:
        return function[list(batch.facet)]
    return np.hstack([function[list(batch.cell[side])] for side in range(sides)])
