"""Changing the method with no C written: edit forms, run make, run the solver."""
import os
import re
import shutil
import subprocess
import tarfile

import numpy as np
import pytest

from harness import BUILD, ENVIRONMENT, INPUTS, ROOT, run
from test_surface import COLOUR, TANK, TIGHT, jumble, scheme

pytestmark = pytest.mark.skipif("TIDEFORM_SANITIZED" in os.environ, reason="makes its own builds")

EXAMPLES = ROOT / "forms" / "examples"
SHORT_VORTEX = {"user_code/constants/N": 8, "time/tmax": 0.1}


class Tree:
    """A copy of the source and of its objects, so that make has only kernels left to compile."""

    def __init__(self, path):
        self.path = path
        shutil.copy2(ROOT / "Makefile", path)
        shutil.copy2(BUILD / "settings.mk", path / "local.mk")
        for folder in ("mk", "formc", "runtime", "forms"):
            shutil.copytree(ROOT / folder, path / folder)
        for folder in ("objects/formc", "objects/runtime"):
            shutil.copytree(BUILD / folder, path / "build" / folder)
        for flags in ("formc.flags", "runtime.flags"):
            shutil.copy2(BUILD / flags, path / "build")

    def make(self, forms):
        """Returns the stems of the form files that were compiled."""
        words = ["make", f"FORMS={forms}", "DIMS=2", "DEGREES=2", "KERNEL_CFLAGS=-O0"]
        done = subprocess.run(words, cwd=self.path, env=ENVIRONMENT, text=True, capture_output=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return set(re.findall(r"FORMC +generated/(\w+)_2d_p2\.c", done.stdout))

    def run(self, folder, case, settings=None, **options):
        return run(folder, case, settings, binary=self.path / "build" / "tideform", **options)


@pytest.fixture(scope="module")
def tree(tmp_path_factory):
    return Tree(tmp_path_factory.mktemp("tree"))


@pytest.fixture
def forms(tmp_path):
    return shutil.copytree(ROOT / "forms", tmp_path / "forms")


def append(path, text):
    with path.open("a") as file:
        file.write(text)


def final_error(result, probe="error"):
    return result.probe(probe)["relative_L2"][-1]


def test_darcy_drag_converges_to_the_exact_solution(tree, tmp_path):
    tree.make("forms/examples/darcy")
    case = EXAMPLES / "darcy" / "channel.inp"
    coarse, fine = (tree.run(tmp_path / str(n), case, {"user_code/constants/N": n})
                    for n in (8, 16))
    assert final_error(fine) < 1e-3
    assert final_error(coarse) / final_error(fine) > 2**2.7

    # The drag is the integral of u / K over the bed, which is 3 / 16 long.
    K, b = 0.01, 10
    S, C = np.sinh(b / 2), np.cosh(b / 2)
    A = (1 / 8 + K * (b * S / 2 + C - 1)) / (S + b * C / 2)
    exact = 3 / 16 * (K * (1 / 2 - S / b) + A * (C - 1) / b) / K
    assert fine.reports["drag"][-1] == pytest.approx(exact, rel=1e-3)


def test_smagorinsky_viscosity_gives_the_exact_profile(tree, tmp_path):
    tree.make("forms/examples/smagorinsky")
    case = EXAMPLES / "smagorinsky" / "channel.inp"
    assert final_error(tree.run(tmp_path / "on", case)) < 1e-3
    assert final_error(tree.run(tmp_path / "off", case, {"form_inputs/C_s": 0})) > 0.3


def test_lax_friedrichs_flux_converges_and_dissipates_what_it_says(tree, tmp_path):
    # With a solenoidal w, convection tested with u itself leaves only the flux's dissipation.
    (tree.path / "forms/examples/lax_friedrichs/balance.form").write_text("""
include "convection.form"
form imbalance = rho * dot(grad(u) * w_star, u) * dx
    + (convective_flux(u, u) - avg(rho) * speed / 2 * jump(u)**2) * dS(degree=3 * k)
""")
    tree.make("forms/examples/lax_friedrichs")
    case = EXAMPLES / "lax_friedrichs" / "vortices.inp"
    coarse, fine = (tree.run(tmp_path / str(n), case, {"user_code/constants/N": n})
                    for n in (8, 16))
    assert final_error(coarse) / final_error(fine) > 2**2.7
    assert 0 < fine.reports["dissipation"][-1] < coarse.reports["dissipation"][-1] / 8
    assert abs(coarse.reports["imbalance"][-1]) < 1e-4 * coarse.reports["dissipation"][-1]
    upwind = run(tmp_path / "upwind", case, {"user_code/constants/N": 8})
    assert 1e-3 < abs(final_error(coarse) / final_error(upwind) - 1) < 0.3


def test_the_tutorial_shows_the_examples_as_they_are():
    tutorial = (ROOT / "docs" / "tutorial.md").read_text()
    files = list(EXAMPLES.glob("*/*.form"))
    assert len(files) >= 3
    for path in files:
        assert path.read_text() in tutorial, path


def test_edits_rebuild_what_they_touch_and_change_the_result(tree, forms, tmp_path):
    case = INPUTS / "taylor_green.inp"
    assert {"momentum", "continuity", "reports"} <= tree.make(forms)
    assert tree.make(forms) == set()
    stock = tree.run(tmp_path / "stock", case, SHORT_VORTEX)

    # The central flux in place of the upwind one.
    append(forms / "convection.form",
           "convective_flux(u, v) = -dot(w_star('+'), n('+')) * dot(jump(u), avg(rho * v))\n")
    rebuilt = tree.make(forms)
    assert "momentum" in rebuilt and not {"continuity", "viscosity", "reports"} & rebuilt
    central = tree.run(tmp_path / "central", case, SHORT_VORTEX)
    assert 1e-3 < abs(final_error(central, "error_u0") / final_error(stock, "error_u0") - 1) < 0.3
    assert "not symmetric" not in central.stdout

    # Continuity leans to one side of each facet, and the pressure gradient does not.
    append(forms / "flux.form", """central = flux
flux(u, a, b) = central(u, a, b) + (n[0] + 2 * n[1])('+') / 20 * jump(u, n) * a * dS
""")
    rebuilt = tree.make(forms)
    assert {"continuity", "projection"} <= rebuilt and not {"momentum", "reports"} & rebuilt
    for ranks in (1, 2):
        skewed = tree.run(tmp_path / f"skewed{ranks}", case, SHORT_VORTEX, ranks=ranks)
        assert "not symmetric" in skewed.stdout
        assert skewed.reports["div_conv"][1:].max() < 1e-8
        for probe in ("error_u0", "error_p"):
            ratio = final_error(skewed, probe) / final_error(central, probe)
            assert 1e-4 < abs(ratio - 1) < 0.3


AT_REST = """
tideform: {type: input, version: 1.0}
physical_properties: {rho: 2.0, nu: 0.1}
mesh: {type: Rectangle, Nx: 3, Ny: 4, periodic: [x]}
time: {dt: 0.1, tmax: 0.3}
fields:
- {name: heat, type: ScalarField, cpp_code: 't * x[1] * x[1]'}
boundary_conditions:
- {name: walls, selector: code, inside_code: on_boundary, u: {type: FreeSlip}}
solver: {u: {inner_iter_rtol: 1.0e-12}}
form_inputs:
    push: [3, 0]
    temperature: heat/phi
"""


def test_new_names_are_bound_from_the_input(tree, forms, tmp_path):
    (forms / "mine.form").write_text("""include "spaces.form"
temperature = Coefficient(FunctionSpace("DG", 2))
u = Coefficient(V)
form warmth = temperature * dx
form wall_speed = u[0] * ds(walls) / 2
""")
    momentum = forms / "momentum.form"
    momentum.write_text(momentum.read_text().replace(
        "form momentum =", """push = VectorConstant()
equation -= dot(push, v) * dx
form momentum ="""))
    tree.make(forms)
    reports = tree.run(tmp_path, AT_REST).reports
    assert reports["warmth"] == pytest.approx(reports["t"] / 3, abs=1e-12)
    assert reports["wall_speed"] == pytest.approx(3 / 2 * reports["t"], abs=1e-8)

    error = tree.run(tmp_path, AT_REST.replace("    push: [3, 0]\n", ""), status=2).stderr
    assert re.search(r"momentum\.form:\d+.*'push'.*form_inputs", error), error

    momentum.write_text(momentum.read_text().replace("form momentum_rhs", "unused"))
    assert tree.make(forms) == {"momentum"}
    assert "'momentum_rhs' is missing" in tree.run(tmp_path, AT_REST, status=2).stderr


def test_integrals_over_each_fluid_and_the_surface_are_exact(tree, forms, tmp_path):
    (forms / "mine.form").write_text("""include "fluid.form"
in_fluid0 = Coefficient(P0)
plane = Coefficient(VectorFunctionSpace("DG", 0, dim=dim + 1))
form moment = in_fluid0 * x[0]**2 * x[1] * dx
form room = 1 / rho * dx
form wetted = in_fluid0 * x[1] * ds
form torn = jump(in_fluid0)**2 * dS
form along = x[0]**3 * dI
form upwards = plane[1] * dI
""")
    tree.make(forms)
    settings = {**jumble(2, 0.03), COLOUR: "x[1] < 0.3 + 0.4 * x[0]", "time/tmax": 0.01}
    reports = tree.run(tmp_path, TANK, settings, ranks=2).reports
    exact = {"moment": (0.09 / 3 + 0.24 / 4 + 0.16 / 5) / 2, "room": 0.5 / 1000 + 0.5,
             "wetted": (0.3**2 + 0.7**2) / 2, "torn": 0, "along": np.sqrt(1.16) / 4, "upwards": 1}
    assert {name: reports[name][0] for name in exact} == pytest.approx(exact, abs=1e-5)


@pytest.mark.parametrize("name, tolerance", [("HRIC", 1e-7), ("SharpVOF", 0.05)])
def test_a_whole_copy_of_the_first_release_s_forms_still_runs(tree, tmp_path, name, tolerance):
    """Never pack the file anew. Its convection takes the lesser density at a facet, which on
    this coarse mesh is another scheme by some per cent."""
    with tarfile.open(ROOT / "tests/e2e/forms_v0.1.tgz") as archive:
        archive.extractall(tmp_path)
    tree.make(tmp_path / "forms")
    settings = {**scheme(name), **TIGHT}
    old, stock = tree.run(tmp_path / "old", TANK, settings), run(tmp_path / "new", TANK, settings)
    assert old.reports["Ek"] == pytest.approx(stock.reports["Ek"], rel=tolerance)
    assert "warning" not in old.stderr
    still = tree.run(tmp_path / "still", TANK, {COLOUR: "x[1] < 0.437"})
    assert still.reports["max_u"].max() < 1e-6
