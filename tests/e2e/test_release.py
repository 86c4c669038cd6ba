"""What was written against release 0.1 keeps working. The archives are that release's folders:
never pack them anew. test_sharp.py and test_restart.py resume its checkpoints, and
test_changed_forms.py builds with a whole copy of its forms."""
import re
import tarfile
from pathlib import Path

import numpy as np
import pytest

from harness import ENVIRONMENT, gmsh, run

HERE = Path(__file__).parent
with tarfile.open(HERE / "inputs_v0.1.tgz") as packed:
    CASES = sorted(Path(name).stem for name in packed.getnames() if name.endswith(".inp"))
# Cases that are too large to step here, or that differ from another only in their mesh.
ONLY_CHECKED = re.compile("cylinder|dam_break_3d|wave_tank|periodic_wave|manufactured_3d")
# The mesh of each case that has a file: the start of its name, a geometry, and coarse sizes.
MESHES = [("cylinder", "cylinder", 3, {"h": 0.2, "near": 0.05}),
          ("wave_tank", "cylinder", 3, {"h": 0.2, "cylinder": 0}),
          ("dam_break_3d", "dam_break_3d", 3, {"h": 0.5}),
          ("dam_break_slice", "dam_break_slice", 2, {"h": 0.15}),
          ("deformed_sphere", "unit_box", 3, {"h": 0.25}),
          ("still_water", "unit_box", 3, {"h": 0.5}),
          ("reversed_vortex", "unit_box", 2, {"dim": 2, "h": 0.1})]


def unpack(name, folder):
    with tarfile.open(HERE / f"{name}_v0.1.tgz") as archive:
        archive.extractall(folder)
    return folder / name


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    return unpack("inputs", tmp_path_factory.mktemp("release"))


def coarse_mesh(inputs, name):
    for start, geometry, dim, numbers in MESHES:
        if name.startswith(start):
            mesh = inputs / f"coarse_{start}.msh"
            if not mesh.exists():
                gmsh(inputs / f"{geometry}.geo", mesh, dim, **numbers)
            return {"mesh/mesh_file": mesh}
    return {}


@pytest.mark.parametrize("name", CASES)
def test_its_cases_run(tmp_path, inputs, name):
    case, settings = inputs / f"{name}.inp", coarse_mesh(inputs, name)
    if ONLY_CHECKED.match(name):
        result = run(tmp_path, case, settings, arguments=["--check"])
    else:
        result = run(tmp_path, case, {**settings, "time/dt": 0.0005, "time/tmax": 0.001})
        assert result.reports["t"][-1] == pytest.approx(0.001)
        assert np.isfinite(list(result.reports.values())).all()
    assert "warning" not in result.stderr


@pytest.fixture
def forms(tmp_path, monkeypatch):
    """Compiling them takes most of the time, so that is done with no optimisation."""
    compiler = tmp_path / "quick-cc"
    compiler.write_text('#!/bin/sh\nexec cc "$@" -O0\n')
    compiler.chmod(0o755)
    monkeypatch.setitem(ENVIRONMENT, "TIDEFORM_CC", str(compiler))
    monkeypatch.setitem(ENVIRONMENT, "TIDEFORM_CACHE", str(tmp_path / "cache"))
    return unpack("forms", tmp_path)


@pytest.mark.parametrize("case, settings, error", [
    ("darcy/channel.inp", {}, 1e-3), ("smagorinsky/channel.inp", {}, 1e-3),
    ("lax_friedrichs/vortices.inp", {"time/tmax": 0.05}, 2e-3)])
def test_its_overlays_lie_on_the_stock_forms(tmp_path, forms, case, settings, error):
    overlay = (forms / "examples" / case).parent
    (overlay / "base").unlink()
    result = run(tmp_path, forms / "examples" / case, {"forms": overlay, **settings})
    assert "Compiling" in result.stdout and "warning" not in result.stderr
    assert result.probe("error")["relative_L2"][-1] < error


def test_an_overlay_lies_on_a_whole_copy_of_its_forms(tmp_path, forms):
    overlay = forms / "examples" / "darcy"
    result = run(tmp_path, overlay / "channel.inp", {"forms": overlay})
    assert result.probe("error")["relative_L2"][-1] < 1e-3 and "warning" not in result.stderr
