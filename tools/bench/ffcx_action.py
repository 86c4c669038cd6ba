"""The momentum action in FFCx and DOLFINx: the terms, quadrature degrees and fields of kernels.c.

usage: ffcx_action.py MESH DEGREE CACHE_FOLDER
"""
import sys
import time
from typing import Any

import meshio
import numpy as np
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI
from ufl import avg, dot, grad, inner, jump

REPETITIONS = 8
FLAGS = ["-O3", "-march=native", "-ffast-math"]


def roughness(x: Any) -> Any:
    return 2 + np.sin(17 * x[0] + 29 * x[1] + 41 * x[2])


def surface_over_volume(corners: Any) -> Any:
    """For corners[cell][vertex][axis]. FFCx has no CellSurface, so it gets this ready made."""
    gradients = np.linalg.inv(corners[:, 1:] - corners[:, :1])
    lengths = np.linalg.norm(gradients, axis=1).sum(axis=1)
    return 3 * (lengths + np.linalg.norm(gradients.sum(axis=2), axis=1))


def fields(domain: Any, k: int) -> tuple[Any, Any, Any, Any, Any]:
    """u, w, rho, mu and the penalty."""
    P0, V = fem.FunctionSpace(domain, ("DG", 0)), fem.VectorFunctionSpace(domain, ("DG", k))
    u, w = fem.Function(V), fem.Function(V)
    rho, mu, s = fem.Function(P0), fem.Function(P0), fem.Function(P0)
    corners = domain.geometry.x[domain.geometry.dofmap.array.reshape(-1, 4)]
    rough = roughness(corners.mean(axis=1).T)
    cells, nodes = P0.dofmap.list.array, V.dofmap.list.array.reshape(len(rough), -1)
    rho.x.array[cells] = rough
    mu.x.array[cells] = 0.01 * rough
    s.x.array[cells] = (k + 1) * (k + 3) * surface_over_volume(corners) * 0.01 * rough
    w.interpolate(lambda x: np.outer([1, 2, 3], 1 + x[0]))
    u.interpolate(lambda x: 1 + x[[1, 2, 0]])
    u.x.array.reshape(-1, 3)[nodes] *= rough[:, None, None]
    return u, w, rho, mu, s


def momentum(domain: Any, k: int) -> tuple[Any, Any]:
    """The action as a linear form, and the function that it acts on."""
    u, w, rho, mu, s = fields(domain, k)
    v, n = ufl.TestFunction(u.function_space), ufl.FacetNormal(domain)
    rate, transposed = fem.Constant(domain, 1.5 / 0.1), fem.Constant(domain, 1.0)
    q = max(3 * k - 1, 2 * k + 1)

    def stress(a: Any) -> Any:
        return mu * (grad(a) + transposed * grad(a).T)

    def normal_part(a: Any) -> Any:
        return dot(a, n) * n

    flux = dot(w("+"), n("+"))
    upwind = (rho("+") * ufl.max_value(-flux, 0) * dot(jump(u), v("+"))
              - rho("-") * ufl.max_value(flux, 0) * dot(jump(u), v("-")))
    penalty = (ufl.max_value(s("+"), s("-")) * dot(jump(u), jump(v))
               - dot(avg(stress(u)) * n("+"), jump(v)) - dot(avg(stress(v)) * n("+"), jump(u)))
    slip = dot(2 * s * v - stress(v) * n, normal_part(u)) - dot(stress(u) * n, normal_part(v))
    return (rho * dot(rate * u + grad(u) * w, v) * ufl.dx(degree=q)
            + inner(stress(u), grad(v)) * ufl.dx(degree=2 * k - 2)
            + upwind * ufl.dS(degree=q) + penalty * ufl.dS(degree=2 * k)
            + slip * ufl.ds(degree=2 * k)), u


def main(path: str, degree: str, cache: str) -> None:
    source = meshio.read(path, file_format="gmsh")
    geometry = ufl.Mesh(ufl.VectorElement("Lagrange", ufl.tetrahedron, 1))
    domain = mesh.create_mesh(MPI.COMM_SELF, source.cells_dict["tetra"], source.points, geometry)
    action, u = momentum(domain, int(degree))
    form = fem.form(action, jit_params={"cffi_extra_compile_args": FLAGS, "cache_dir": cache})
    y = np.zeros_like(u.x.array)
    best = np.inf
    for _ in range(REPETITIONS):
        start = time.thread_time()
        y[:] = 0
        fem.assemble_vector(y, form)
        best = min(best, time.thread_time() - start)
    print(f"action_seconds {best}\nenergy {u.x.array @ y}")


if __name__ == "__main__":
    main(*sys.argv[1:])
