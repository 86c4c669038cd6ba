"""Forms and labels that a user has added have their effect, or the run says why not."""
import os
import subprocess

import pytest

from harness import BUILD, ENVIRONMENT, ROOT, run
from test_changed_forms import Tree

needs_a_build = pytest.mark.skipif("TIDEFORM_SANITIZED" in os.environ, reason="makes its own build")

MOMENTUM = """include "momentum.form"
form momentum_rhs = momentum_rhs + v[0] * dx(pushed)
form momentun = momentum + dot(u, v) * dx
form mass_matrix = mass_matrix + 1e-9 * dot(u, v) * dx(heavy)
form pushed_area = 1 * dx(pushed)
"""
RING = """physical_properties: {nu: 1}
mesh: {type: Rectangle, Nx: 4, Ny: 4, periodic: [x, y]}
time: {dt: 0.25, tmax: 1}
fields:
- {name: front, type: ScalarField, cpp_code: 't - x[0]'}
- {name: none, type: ScalarField, cpp_code: '-1'}
form_inputs: {pushed: front/phi, heavy: 0}
"""


@pytest.fixture(scope="module")
def tree(tmp_path_factory):
    """Its `base` holds an absolute path, and its files have the line ends of other systems."""
    tree, forms = Tree(tmp_path_factory.mktemp("tree")), tmp_path_factory.mktemp("forms")
    (forms / "base").write_bytes(f"{ROOT / 'forms'}\r\n".encode())
    (forms / "momentum.form").write_bytes(f"# Old\n{MOMENTUM}".replace("\n", "\r").encode())
    tree.make(forms)
    return tree


@needs_a_build
@pytest.mark.parametrize("ranks", [1, 3])
def test_a_label_follows_its_field_and_an_unused_form_is_named(tree, tmp_path, ranks):
    result = tree.run(tmp_path, RING, ranks=ranks)
    assert result.reports["pushed_area"] == pytest.approx([0, 0.25, 0.5, 0.75, 1])
    warning, = result.stderr.splitlines()
    assert "momentum.form:4: warning: the solver uses no form named 'momentun'" in warning


@needs_a_build
def test_a_label_that_is_empty_or_cannot_move_is_named(tree, tmp_path):
    result = tree.run(tmp_path, RING, {"form_inputs": "{pushed: none/phi, heavy: front/phi}"})
    assert "the terms with the label 'pushed' have no effect" in result.stderr
    assert "the label 'heavy' stays where it is at the start" in result.stderr


@pytest.mark.parametrize("settings", [{}, {"solver/type": "AnalyticalSolution"}])
def test_no_stock_form_is_named(tmp_path, settings):
    assert run(tmp_path, RING, {"form_inputs": "", **settings}, arguments=["--check"]).stderr == ""


def test_a_mistake_is_found_on_its_line_with_any_line_ends(tmp_path):
    for end in ("\n", "\r\n", "\r"):
        (tmp_path / "a.form").write_bytes(end.join(["# one", "a = 1", "form b = c * dx"]).encode())
        done = subprocess.run([BUILD / "formc", "a.form", "--dim", "2", "--degree", "2", "--check"],
                              cwd=tmp_path, env=ENVIRONMENT, text=True, capture_output=True)
        assert done.returncode != 0 and done.stderr.startswith("a.form:3:10: error")
