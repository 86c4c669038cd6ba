"""What the solvers do to talk less changes neither the answer nor, by much, the iterations."""
import re

import pytest
from numpy.testing import assert_allclose

from harness import run

CASE = """
tideform: {type: input, version: 1.0}
physical_properties: {g: [0, 0, -9.81], rho0: 1000, nu0: 1.0e-6, rho1: 1, nu1: 1.5e-5}
mesh: {type: Box, Nx: 6, Ny: 5, Nz: 5}
time: {dt: 0.002, tmax: 0.004}
initial_conditions: {cp: {cpp_code: 'x[2] < 0.3 + 0.4 * x[0]'}}
boundary_conditions: [{name: walls, selector: code, inside_code: on_boundary, u: {type: FreeSlip}}]
solver: {num_inner_iter: 2, u: {inner_iter_rtol: 1.0e-11}, p: {inner_iter_rtol: 1.0e-11}}
multiphase_solver: {type: BlendedAlgebraicVOF}
"""


def reductions(result):
    return float(re.search(r"MPI Reductions: +(\S+)", result.stdout)[1])


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    return run(tmp_path_factory.mktemp("alone"), CASE, arguments=["-p_coarse_pc_type", "hypre"])


def test_the_estimated_norm_saves_reductions_and_ends_with_the_measured(tmp_path):
    plain, spare = (run(tmp_path, CASE, ranks=2, prefix=name, arguments=["-log_view", *options])
                    for name, options in [("plain", ["-p_ksp_norm_type", "preconditioned"]),
                                          ("spare", [])])
    iterations = plain.reports["iters_p"].sum()
    assert iterations <= spare.reports["iters_p"].sum() <= 1.03 * iterations
    assert reductions(plain) - reductions(spare) > 0.7 * iterations
    assert_allclose(spare.reports["Ek"], plain.reports["Ek"], rtol=1e-8)


def test_eight_ranks_agree_with_one(tmp_path, alone):
    result = run(tmp_path, CASE, ranks=8)
    assert_allclose(result.reports["Ek"], alone.reports["Ek"], rtol=1e-8)
    assert result.reports["iters_p"].sum() < 1.25 * alone.reports["iters_p"].sum()
