"""Runs the solver as a user would, and reads what it wrote."""
import os
import signal
import subprocess
from pathlib import Path

import launcher
from launcher import ROOT, read_table

BUILD = Path(os.environ.get("TIDEFORM_BUILD", ROOT / "build")).resolve()
INPUTS = ROOT / "inputs"
# Tests are short and share their cores, so MPI must start quickly and not spin.
ENVIRONMENT = {
    **launcher.ENVIRONMENT,
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_ess_singleton_isolated": "1",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
}


def command(case, settings=None, ranks=1, arguments=(), binary=None):
    """The command line. `settings` maps path/to/key to a value, as for --set-input."""
    words = launcher.solver_command(binary or BUILD / "tideform", case, settings or {}, ranks)
    return words + [str(a) for a in arguments]


class Run:
    def __init__(self, prefix, status, stdout, stderr):
        self.prefix, self.status, self.stdout, self.stderr = prefix, status, stdout, stderr

    @property
    def reports(self):
        return read_table(f"{self.prefix}_reports.csv")

    def probe(self, name):
        return read_table(f"{self.prefix}_{name}.tsv")


def run(folder, case, settings=None, ranks=1, arguments=(), status=0, prefix="out", binary=None):
    """Runs `case` (a path, or the text of a case) in `folder`, and checks its exit status."""
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    if isinstance(case, str) and "\n" in case:
        (folder / "case.inp").write_text(case)
        case = "case.inp"
    words = command(case, {"output/prefix": prefix, **(settings or {})}, ranks, arguments, binary)
    with subprocess.Popen(words, cwd=folder, env=ENVIRONMENT, text=True, errors="replace",
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE, start_new_session=True) as process:
        try:
            stdout, stderr = process.communicate(timeout=900)  # a guard against hangs
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGTERM)
            raise
    assert status in (None, process.returncode), f"exit {process.returncode}\n{stdout}\n{stderr}"
    assert "PETSC ERROR" not in stderr, stderr
    return Run(folder / prefix, process.returncode, stdout, stderr)


def gmsh(geometry, mesh, dim, /, **numbers):
    """Meshes a .geo file."""
    subprocess.run(launcher.gmsh_command(geometry, mesh, dim, numbers), check=True,
                   capture_output=True, env=ENVIRONMENT)
    return mesh
