"""FFCx's side. A form file is nearly Python, so after a few changes of spelling UFL itself reads
it, and nothing of formc but its quadrature points has a part in the result."""
import logging
import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI
from ufl.algorithms import extract_coefficients
from ufl.corealg.map_dag import map_expr_dag

from ..runs import ROOT, Array
from .kernels import Tables
from .sample import Sample, Space

# By default FFCx merges tables, and rounds their entries, at 1e-6.
FFCX = {"table_rtol": 1e-14, "table_atol": 1e-14}
# UFL warns each time it hashes the points of a quadrature rule, and cffi logs each command.
logging.disable(logging.WARNING)


def statements(file: Path, seen: set[Path]) -> list[str]:
    """One line for each statement, with includes in their place."""
    if file in seen:
        return []
    seen.add(file)
    result = []
    for statement in re.split(r"\n(?=\w)", re.sub(r"#.*", "", file.read_text())):
        if included := re.match(r'include "(.*)"', statement):
            beside = file.parent / included[1]
            result += statements(beside if beside.exists() else ROOT / "forms" / included[1], seen)
        elif statement.strip():
            result.append(" ".join(statement.split()))
    return result


def as_python(statement: str) -> str:
    statement = re.sub(r"(?<![.\w])(dx|dS|ds)\((\w+)(?=[,)])", r'\1("\2"', statement)
    statement = re.sub(r'Coefficient\((\w+), key=(".*?")\)', r"Coefficient(\2, \1)", statement)
    statement = re.sub(r"^(\w+) = (Coefficient|\w*Constant)\(", r'\1 = \2("\1", ', statement)
    statement = re.sub(r"^form (\w+) =", r'\1 = forms["\1"] =', statement)
    return re.sub(r"^(\w+)\(([\w, ]*)\) =", r"\1 = lambda \2:", statement)


@dataclass(frozen=True)
class Measure:
    """Keeps the label and the degree in an integral's metadata."""
    kind: str
    domain: Any
    label: str = ""
    degree: int | None = None

    def __call__(self, label: str = "", degree: int | None = None) -> "Measure":
        return replace(self, label=label, degree=degree)

    def __rmul__(self, integrand: Any) -> Any:
        notes = {"label": self.label, "degree": -1 if self.degree is None else int(self.degree)}
        return integrand * ufl.Measure(self.kind, self.domain, metadata=notes)


def extremum(of_numbers: Callable[..., Any], of_expressions: Any) -> Callable[[Any, Any], Any]:
    """Degrees are computed with max_value, and must stay plain numbers."""
    return lambda a, b: (of_numbers if isinstance(a + b, (int, float)) else of_expressions)(a, b)


class Oracle:
    def __init__(self, file: Path, degree: int, sample: Sample, tables: Tables,
                 cache: Path) -> None:
        self.sample, self.tables, self.cache = sample, tables, cache
        shape = ufl.Cell(("triangle", "tetrahedron")[sample.dim - 2])
        self.mesh = mesh.create_mesh(MPI.COMM_SELF, sample.shuffled_cells, sample.x,
                                     ufl.Mesh(ufl.VectorElement("Lagrange", shape, 1)))
        sample.choose_sides(list(self.mesh.topology.original_cell_index))  # as DOLFINx does
        self.functions: list[tuple[str, Space, Any]] = []
        self.constants: list[tuple[str, Any]] = []
        self.stand_ins: dict[Any, Any] = {}  # the random function for each argument
        self.means: dict[Any, Any] = {}  # for a function, its means over each cell's facets
        self.normals = self.cellwise(sample.normals)
        self.forms: dict[str, Any] = {}
        names = {**vars(ufl), **self.declarations(), **self.geometry(), "forms": self.forms,
                 "dim": sample.dim, "degree": degree, "pi": math.pi,
                 "max_value": extremum(max, ufl.max_value),
                 "min_value": extremum(min, ufl.min_value)}
        for statement in statements(file.resolve(), set()):
            exec(as_python(statement), names)

    def declarations(self) -> dict[str, Any]:
        dim = self.sample.dim
        return {
            "FunctionSpace": lambda family, k: Space(family == "Facet", k, 1),
            "VectorFunctionSpace": lambda family, k, dim=dim: Space(family == "Facet", k, dim),
            "Coefficient": lambda name, space: self.on_support(space, self.function(name, space)),
            "TestFunction": lambda space: self.argument(0, "<test>", space),
            "TrialFunction": lambda space: self.argument(1, "<trial>", space),
            "Constant": lambda name: self.constant(name, ()),
            "VectorConstant": lambda name, dim=dim: self.constant(name, (dim,)),
        }

    def cellwise(self, values: Callable[[int], Array], function: Any = None) -> Any:
        """Makes, or fills again, a vector function with the entries of values(cell)."""
        size = values(0).size
        if function is None:
            function = fem.Function(fem.VectorFunctionSpace(self.mesh, ("DG", 0), size))
        for cell, original in enumerate(self.mesh.topology.original_cell_index):
            dof = function.function_space.dofmap.cell_dofs(cell)[0]
            function.x.array.reshape(-1, size)[dof] = values(original).ravel()
        return function

    def geometry(self) -> dict[str, Any]:
        surface = self.cellwise(self.sample.areas)
        names = ("SpatialCoordinate", "FacetNormal", "CellVolume", "CellDiameter", "FacetArea")
        return {"CellSurface": lambda: sum(surface),
                **{name: lambda name=name: getattr(ufl, name)(self.mesh) for name in names},
                **{name: Measure(name, self.mesh.ufl_domain()) for name in ("dx", "dS", "ds")}}

    def function(self, name: str, space: Space) -> Any:
        """UFL has no polynomials on facets: they are a polynomial of the whole mesh, which
        `on_support` multiplies by the facet's area to make them differ from facet to facet."""
        element = ("Lagrange", max(space.degree, 1)) if space.on_facets else ("DG", space.degree)
        function = fem.Function(
            fem.FunctionSpace(self.mesh, element) if space.components == 1 else
            fem.VectorFunctionSpace(self.mesh, element, space.components))
        self.functions.append((name, space, function))
        return function

    def on_support(self, space: Space, function: Any) -> Any:
        return ufl.FacetArea(self.mesh) * function if space.on_facets else function

    def argument(self, number: int, name: str, space: Space) -> Any:
        function = self.function(name, space)
        argument = ufl.Argument(function.function_space, number)
        self.stand_ins[argument] = function
        return self.on_support(space, argument)

    def constant(self, name: str, shape: tuple[int, ...]) -> Any:
        self.constants.append((name, fem.Constant(self.mesh, np.zeros(shape))))
        return self.constants[-1][1]

    def facet_means(self, name: str, draw: int, space: Space, cell: int) -> Array:
        points, weights = self.tables.rule(self.sample.dim - 1, space.degree)
        owner = None if space.on_facets else cell
        return np.array([weights @ self.sample.polynomial(name, draw, space, owner, points @ x)
                         for x in self.sample.facets_of(cell)])

    def facet_mean(self, function: Any) -> Any:
        """FFCx lacks facet_avg. Each cell holds the means over its facets, and the normal tells
        which of them is being integrated over."""
        name, space = next((name, space) for name, space, f in self.functions if f is function)
        if function not in self.means:
            self.means[function] = self.cellwise(partial(self.facet_means, name, 0, space))
        dim, size, n = self.sample.dim, space.components, ufl.FacetNormal(self.mesh)
        here = [ufl.conditional(sum(n[i] * self.normals[f * dim + i] for i in range(dim)) > 0.9999,
                                1, 0) for f in range(dim + 1)]
        parts = [sum(here[f] * self.means[function][f * size + c] for f in range(dim + 1))
                 for c in range(size)]
        mean = ufl.as_vector(parts) if size > 1 else parts[0]
        return mean("+") if space.on_facets else mean

    def without_facet_avg(self, node: Any, *operands: Any) -> Any:
        if isinstance(node, ufl.classes.FacetAvg):
            functions = extract_coefficients(operands[0])
            return ufl.replace(operands[0], {f: self.facet_mean(f) for f in functions})
        return node._ufl_expr_reconstruct_(*operands) if operands else node

    def fill(self, draw: int) -> None:
        for name, constant in self.constants:
            constant.value = self.sample.constant(name, draw, constant.value.size).reshape(
                constant.value.shape)
        for name, space, function in self.functions:
            if function in self.means:
                self.cellwise(partial(self.facet_means, name, draw, space), self.means[function])
            x = function.function_space.tabulate_dof_coordinates()[:, :self.sample.dim]
            values = function.x.array.reshape(-1, space.components)
            for cell, original in enumerate(self.mesh.topology.original_cell_index):
                dofs = function.function_space.dofmap.cell_dofs(cell)
                owner = None if space.on_facets else original
                values[dofs] = self.sample.polynomial(name, draw, space, owner, x[dofs])

    def quadrature(self, integral: Any) -> dict[str, Any]:
        """A stated degree need not be exact, so it gets formc's rule; being symmetric, that has the
        same points however the vertices are numbered. Otherwise FFCx chooses its own."""
        degree = integral.metadata()["degree"]
        if degree < 0:
            return {}
        dim = self.sample.dim - (integral.integral_type() != "cell")
        points, weights = self.tables.rule(dim, degree)
        return {"quadrature_rule": "custom", "quadrature_degree": degree,
                "quadrature_points": np.ascontiguousarray(points[:, 1:]),
                "quadrature_weights": weights / math.factorial(dim)}

    def compile(self, name: str) -> dict[tuple[str, str], Any]:
        """A functional for each measure and label, over the whole mesh."""
        parts: dict[tuple[str, str], list[Any]] = {}
        for integral in ufl.replace(self.forms[name], self.stand_ins).integrals():
            key = (integral.integral_type(), integral.metadata()["label"])
            parts.setdefault(key, []).append(
                integral.reconstruct(map_expr_dag(self.without_facet_avg, integral.integrand()),
                                     metadata=self.quadrature(integral)))
        jit = {"cffi_extra_compile_args": ["-O0"], "cache_dir": self.cache}
        return {key: fem.form(ufl.Form(integrals), form_compiler_params=FFCX, jit_params=jit)
                for key, integrals in parts.items()}

    def values(self, name: str, draws: range) -> dict[tuple[str, str], list[float]]:
        functionals = self.compile(name)
        result: dict[tuple[str, str], list[float]] = {key: [] for key in functionals}
        for draw in draws:
            self.fill(draw)
            for key, functional in functionals.items():
                result[key].append(float(fem.assemble_scalar(functional)))
        return result
