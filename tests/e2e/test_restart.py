"""Checkpoints: other rank counts, signals, kills, a full disk, and files that must be refused."""
import gzip
import os
import random
import re
import resource
import shutil
import signal
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import h5py
import meshio
import numpy as np
import pytest
from harness import BUILD, ENVIRONMENT, ROOT, Run, command, gmsh, run
from numpy.testing import assert_allclose, assert_array_equal

CASE = """
tideform: {type: input, version: 1.0}
physical_properties: {g: [0, -9.81], rho0: 1000, nu0: 1.0e-6, rho1: 1, nu1: 1.5e-5}
mesh: {type: Rectangle, Nx: 8, Ny: 5, endx: 1.6}
time: {dt: 0.002, tmax: 0.2, adaptive: {Co_max: 0.2, Co_min: 0.03, dt_max: 0.016}}
fields: [{name: column, type: WaterBlock, xmin: -1, xmax: 0.47, ymin: -1, ymax: 0.63}]
initial_conditions: {cp: {function: column/c}}
boundary_conditions: [{name: walls, selector: code, inside_code: on_boundary, u: {type: FreeSlip}}]
solver:
    type: IPCS-A
    num_inner_iter: 2
    u: {inner_iter_rtol: 1.0e-12}
    p: {inner_iter_rtol: 1.0e-12}
multiphase_solver: {type: BlendedAlgebraicVOF, num_subcycles: 3}
convection: {c: {convection_scheme: HRIC}}
slope_limiter: {u: {method: Componentwise, comp_method: HierarchicalTaylor}}
probes:
- {name: p, type: PointProbe, probe_points: [[p, P, 0.1, 0.1], [u0, U, 0.5, 0.1]]}
- {name: s, type: IsoSurface, field: c, value: 0.5}
output: {prefix: out, xdmf_write_interval: 1, hdf5_write_interval: 5}
"""
ENDLESS = {"time/tmax": 1e6, "time/adaptive/dt_max": 0.002}
FIFTH = "out_savepoint_00000005.h5"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    return run(tmp_path_factory.mktemp("finished"), CASE, ranks=2)


@pytest.fixture
def folder(finished, tmp_path):
    """A copy of the finished run."""
    return Path(shutil.copytree(finished.prefix.parent, tmp_path / "copy"))


def frames(result):
    with meshio.xdmf.TimeSeriesReader(f"{result.prefix}.xdmf") as reader:
        reader.read_points_cells()
        return [reader.read_data(k) for k in range(reader.num_steps)]


def assert_whole(result):
    """Every file has every step, once."""
    t = result.reports["t"]
    assert_array_equal(result.reports["timestep"], np.arange(len(t)))
    assert_array_equal(result.probe("p")["t"], t)
    assert_array_equal([frame[0] for frame in frames(result)], t)
    contours = Path(f"{result.prefix}_s.txt").read_text().splitlines()
    assert_array_equal([float(line.split()[1]) for line in contours if line[0] == "T"], t)


def assert_same(result, reference, first=0):
    for name in "t", "dt", "Co", "mass", "Ek", "Ep", "max_u":
        assert_allclose(result.reports[name], reference.reports[name][first:], rtol=1e-7)
    for name, values in reference.probe("p").items():
        assert_allclose(result.probe("p")[name], values[first:], atol=1e-7 * np.abs(values).max())


def steps_done(folder):
    table = folder / "out_reports.csv"
    return table.read_text().count("\n") - 2 if table.exists() else -1


def ranks_of(process):
    children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
    return [int(pid) for pid in children] if process.args[0] == "mpiexec" else [process.pid]


def wait_until(condition, process):
    deadline = time.monotonic() + 300  # a guard against hangs
    while not condition():
        assert process.poll() is None, process.communicate()
        assert time.monotonic() < deadline
        time.sleep(0.0005)


@contextmanager
def running(folder, settings, ranks=1):
    """A run in the background, once it has got further than any before it."""
    (folder / "case.inp").write_text(CASE)
    before = max(steps_done(folder), 0)
    with subprocess.Popen(command("case.inp", settings, ranks, ["--restart"]), cwd=folder,
                          env=ENVIRONMENT, text=True, stdin=subprocess.DEVNULL,
                          stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        try:
            wait_until(lambda: steps_done(folder) > before + 1, process)
            yield process
        finally:
            if process.poll() is None:
                for pid in ranks_of(process):
                    os.kill(pid, signal.SIGKILL)


def finish(folder, ranks=1):
    """Resumes for a few steps more."""
    end = Run(folder / "out", 0, "", "").reports["t"][-1] + 0.006
    result = run(folder, CASE, {**ENDLESS, "time/tmax": end}, ranks, ["--restart"])
    assert "Resuming from" in result.stdout and "aside" not in result.stdout
    assert_whole(result)
    return result


@pytest.mark.parametrize("ranks", [1, 3])
def test_resume_on_other_ranks(finished, folder, ranks):
    assert len(set(finished.reports["dt"][5:])) > 1, "the step should change after the checkpoint"
    result = run(folder, CASE, ranks=ranks, arguments=["--restart", FIFTH])
    assert_whole(result)
    assert_same(result, finished)
    # Node by node only at first: the breaking column amplifies what the solvers leave.
    for ours, theirs in zip(frames(result)[:10], frames(finished)):
        assert_allclose(ours[1]["u"], theirs[1]["u"], atol=1e-8)
    assert (folder / "out.old1/out_savepoint_00000010.h5").exists()


def test_sharp_periodic_run_resumes(tmp_path):
    settings = {"multiphase_solver/type": "SharpVOF", "mesh/periodic": "[x]", "time/tmax": 0.1}
    whole = run(tmp_path / "whole", CASE, settings)
    shutil.copy(tmp_path / "whole" / FIFTH, tmp_path)
    assert_same(run(tmp_path, Path(FIFTH), ranks=2), whole, first=6)


def test_a_restart_shares_out_the_cut_cells(tmp_path):
    """All of them are in a corner, so a rank that has them gets fewer cells."""
    settings = {"multiphase_solver/type": "SharpVOF", "mesh/refine": 1, "time/tmax": 0}
    run(tmp_path, CASE, settings)
    (saved,) = tmp_path.glob("out_endpoint*")
    for words in (saved, {}, 3, ["--check"]), (CASE, settings, 3, ["--check", "--restart"]):
        text = run(tmp_path, *words).stdout
        least, most = map(int, re.search(r"ranks has (\d+) to (\d+) cells", text).groups())
        assert most > 1.1 * least


def test_checkpoint_holds_its_input_and_mesh(tmp_path):
    (tmp_path / "tank.geo").write_text(
        'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1.6, 1}; Mesh.MeshSizeMin = 0.3;\n'
        'Physical Surface(1) = {1}; Physical Curve("sides") = {2:4}; Physical Curve(7) = {1};\n')
    gmsh(tmp_path / "tank.geo", tmp_path / "tank.msh", 2)
    case = CASE.replace("Rectangle, Nx: 8, Ny: 5, endx: 1.6", "meshio, mesh_file: ../tank.msh")
    case = case.replace("code, inside_code: on_boundary",
                        "mesh_facet_region, mesh_facet_regions: [sides, 7]")
    whole = run(tmp_path / "whole", case, {"time/tmax": 0.1}, ranks=2)
    (tmp_path / "tank.msh").unlink()
    shutil.copy(tmp_path / "whole" / FIFTH, tmp_path / "renamed")
    assert_same(run(tmp_path, Path("renamed")), whole, first=6)


def test_resuming_a_finished_run_changes_nothing(finished, folder):
    result = run(folder, CASE, arguments=["--restart"])
    assert_whole(result)
    assert_same(result, finished)


def test_new_run_moves_the_earlier_aside(finished, folder):
    (folder / "out_fine_reports.csv").write_text("another run")
    result = run(folder, CASE, {"time/tmax": 0.004, "probes": "[]"})
    assert "aside, to out.old1/" in result.stdout
    earlier = Run(folder / "out.old1/out", 0, "", "")
    assert_whole(earlier)
    assert_same(earlier, finished)
    assert not list(folder.glob("out_savepoint*")) and not (folder / "out_p.tsv").exists()
    assert (folder / "out_fine_reports.csv").exists()


def test_results_of_two_runs_are_not_spliced(finished, tmp_path):
    run(tmp_path, CASE, {"fields/0/ymax": 0.64, "time/tmax": 0.05})
    result = run(tmp_path, CASE, arguments=["--restart", finished.prefix.parent / FIFTH])
    assert "an earlier run aside" in result.stdout
    assert_same(result, finished, first=6)


def test_torn_and_changed_files_do_not_stop_a_restart(finished, folder):
    with open(folder / "out_reports.csv", "r+") as table:
        table.truncate(len("".join(table.readlines()[:7])) + 4)
    os.truncate(folder / "out.h5", 3000)
    result = run(folder, CASE, {"probes/0/probe_points/0/1": "Q"}, arguments=["--restart", FIFTH])
    assert "out.h5 is damaged" in result.stderr and "out_p.tsv has other columns" in result.stdout
    assert_allclose(result.reports["Ek"], finished.reports["Ek"], rtol=1e-7)
    assert len(frames(result)) == len(result.probe("p")["Q"]) == len(result.reports["t"]) - 6


@pytest.mark.parametrize("number, ranks, whom", [
    (signal.SIGTERM, 1, "launcher"), (signal.SIGUSR1, 2, "launcher"),
    (signal.SIGTERM, 2, "one rank")])
def test_signal_stops_at_a_checkpoint(tmp_path, number, ranks, whom):
    with running(tmp_path, {**ENDLESS, "output/hdf5_write_interval": 0}, ranks) as process:
        os.kill(process.pid if whom == "launcher" else ranks_of(process)[-1], number)
        assert process.wait(300) == 4
    assert [path.name for path in tmp_path.glob("out_*point*")] == [
        f"out_savepoint_{steps_done(tmp_path):08d}.h5"]
    finish(tmp_path)


def test_wall_time_stops_at_a_checkpoint(finished, tmp_path):
    for _ in range(2):
        run(tmp_path, CASE, {"time/max_wall_time": 1e-6}, arguments=["--restart"], status=4)
    assert steps_done(tmp_path) == 2
    assert_same(run(tmp_path, CASE, arguments=["--restart"]), finished)


def test_the_slurm_script_requeues_itself(tmp_path):
    """With stand-ins for Slurm that run each job at once, for one step."""
    page = (ROOT / "docs/clusters.md").read_text()
    scripts = {"job.sh": page[page.index("#!/bin/bash"):].split("```")[0],
               "srun": '#!/bin/sh\nshift 2\nexec "$@" --set-input time/max_wall_time=1e-6\n',
               "scontrol": '#!/bin/sh\necho "$*"\nexec ./job.sh case.inp\n'}
    for name, text in {**scripts, "case.inp": CASE.replace("tmax: 0.2", "tmax: 0.01")}.items():
        (tmp_path / name).write_text(text)
        (tmp_path / name).chmod(0o755)
    path = f"{tmp_path}:{BUILD}:{os.environ['PATH']}"
    output = subprocess.run(["./job.sh", "case.inp"], cwd=tmp_path, text=True, capture_output=True,
                            env={**ENVIRONMENT, "PATH": path, "SLURM_JOB_ID": "7"}).stdout
    result = Run(tmp_path / "out", 0, output, "")
    assert_whole(result)
    assert output.count("requeue 7") == steps_done(tmp_path) - 1 > 0
    assert result.reports["t"][-1] == pytest.approx(0.01)


def test_one_run_at_a_time_holds_a_prefix(tmp_path):
    with running(tmp_path, ENDLESS) as process:
        process.send_signal(signal.SIGSTOP)
        assert "another run is still writing" in run(tmp_path, CASE, status=2).stderr
    assert not (tmp_path / "out.old1").exists()


def test_repeated_kills_while_writing(tmp_path):
    settings = {**ENDLESS, "output/hdf5_write_interval": 1, "output/hdf5_only_store_latest": "yes"}
    chance = random.Random(1)
    for ranks in 1, 2, 1, 1, 2, 1:
        with running(tmp_path, settings, ranks) as process:
            wait_until(lambda: list(tmp_path.glob("*.part")), process)
            time.sleep(chance.uniform(0, 0.002))
        assert 1 <= len(list(tmp_path.glob("out_savepoint*.h5"))) <= 2
    finish(tmp_path)
    assert not list(tmp_path.glob("*.part"))


def test_file_size_limit(tmp_path):
    with running(tmp_path, {**ENDLESS, "output/hdf5_write_interval": 2}, ranks=2) as process:
        for pid in ranks_of(process):
            resource.prlimit(pid, resource.RLIMIT_FSIZE, (500_000, 500_000))
        message = process.communicate(timeout=300)[1]
    assert process.returncode == 3 and "cannot write out.h5: File too large" in message
    finish(tmp_path)


@pytest.mark.parametrize("io, frames_every, culprit", [
    ("ompio", 0, "out_savepoint_"), ("romio321", 1, "out.h5")])
def test_a_write_that_fails_on_one_rank_ends_the_job(tmp_path, monkeypatch, io, frames_every,
                                                     culprit):
    """Rank 0 claims the room, so only the write itself meets the other rank's limit."""
    monkeypatch.setitem(ENVIRONMENT, "OMPI_MCA_io", io)
    settings = {**ENDLESS, "output/hdf5_write_interval": 1 - frames_every,
                "output/xdmf_write_interval": frames_every}
    with running(tmp_path, settings, ranks=2) as process:
        for pid in ranks_of(process):
            if b"OMPI_COMM_WORLD_RANK=1" in Path(f"/proc/{pid}/environ").read_bytes():
                resource.prlimit(pid, resource.RLIMIT_FSIZE, (100, 100))
        message = process.communicate(timeout=300)[1]
    assert process.returncode == 3 and f"error: cannot write {culprit}" in message
    assert "File too large" in message
    if not frames_every:
        result = run(tmp_path, CASE, {"time/tmax": 0}, arguments=["--restart"])
        assert "Resuming from" in result.stdout


@pytest.mark.parametrize("io, status", [("ompio", 0), ("romio321", 2)])
def test_a_colon_is_refused_where_mpi_cannot_open_it(tmp_path, monkeypatch, io, status):
    monkeypatch.setitem(ENVIRONMENT, "OMPI_MCA_io", io)
    result = run(tmp_path, CASE, {"time/tmax": 0}, ranks=2, prefix="10:30/out", status=status)
    assert result.stderr.count("because of its colon") == status // 2
    assert len(list(tmp_path.glob("10:30/*endpoint*"))) == (status == 0)
    assert not list(tmp_path.glob("10:30/*.part"))


@pytest.mark.parametrize("ranks, xdmf_interval, culprit", [
    (1, 0, "the checkpoint"), (2, 0, "the checkpoint"), (2, 1, "")])
def test_full_disk(tmp_path, ranks, xdmf_interval, culprit):
    private = ["unshare", "--map-root-user", "--mount", "sh", "-c"]
    mount = "mkdir -p disk && mount -t tmpfs -o size=600k none disk"
    if not shutil.which("unshare") or subprocess.run([*private, mount], cwd=tmp_path).returncode:
        pytest.skip("cannot mount a small file system here")
    (tmp_path / "case.inp").write_text(CASE)
    settings = {**ENDLESS, "output/prefix": "disk/out", "output/hdf5_write_interval": 2,
                "output/xdmf_write_interval": xdmf_interval}
    script = mount + ' && "$@"; status=$?; cp disk/* .; exit $status'
    done = subprocess.run([*private, script, "sh", *command("case.inp", settings, ranks)],
                          cwd=tmp_path, env=ENVIRONMENT, capture_output=True, text=True,
                          timeout=300)
    assert done.returncode == 3, done.stderr
    assert f"cannot write {culprit}" in done.stderr and "No space left" in done.stderr
    assert "HDF5" not in done.stderr and not list(tmp_path.glob("*.part"))
    if xdmf_interval:
        assert len(frames(Run(tmp_path / "out", 0, "", ""))) >= steps_done(tmp_path)
        finish(tmp_path)
    else:
        result = run(tmp_path, CASE, {"time/tmax": 0.1}, arguments=["--restart"])
        assert "Resuming from" in result.stdout
        assert_array_equal(np.diff(result.reports["timestep"]), 1)


def test_blow_up_leaves_readable_output(tmp_path):
    result = run(tmp_path, CASE.replace(", adaptive", ", _adaptive"), {"output/Co_lim": 0.008},
                 ranks=2, status=3)
    assert len(frames(result)) == len(result.reports["t"]) > 2
    assert result.reports["Co"][-1] > 0.008 and not list(tmp_path.glob("*endpoint*"))


def flip_bit(path, offset):
    data = bytearray(path.read_bytes())
    data[offset] ^= 1
    path.write_bytes(data)


def flip_in(name):
    def damage(path):
        with h5py.File(path) as file:
            offset = file[name].id.get_offset()
        flip_bit(path, offset + 40)
    return damage


def edit(action):
    def damage(path):
        with h5py.File(path, "r+") as file:
            action(file)
    return damage


@pytest.mark.parametrize("damage, ranks, message", [
    (lambda path: os.truncate(path, path.stat().st_size - 100), 2, "is damaged (truncated file"),
    (lambda path: os.truncate(path, 0), 1, "damaged"),
    (lambda path: flip_bit(path, 100), 1, "is damaged"),
    (flip_in("functions/u_n"), 2, "'functions/u_n' does not match its checksum"),
    (flip_in("mesh/cells"), 1, "'mesh/cells' does not match its checksum"),
    (flip_in("input"), 1, "'input' does not match its checksum"),
    (edit(lambda file: file.attrs.modify("tideform_checkpoint", 2)), 1, "format version 2"),
    (edit(lambda file: file.attrs.modify("degree", 3)), 1, "has velocity degree 3"),
    (edit(lambda file: file.pop("functions/c")), 1, "it lacks 'c'"),
    (lambda path: shutil.copy(path.with_name("out.h5"), path), 1, "not a checkpoint"),
])
def test_refused(folder, damage, ranks, message):
    damage(folder / FIFTH)
    before = (folder / "out_reports.csv").read_text()
    result = run(folder, Path(FIFTH), ranks=ranks, status=2)
    assert result.stderr.count(f"{FIFTH}: error:") == 1 and message in result.stderr
    assert "HDF5-DIAG" not in result.stderr
    assert (folder / "out_reports.csv").read_text() == before


@pytest.mark.parametrize("change", [{"mesh/Nx": 9}, {"mesh/endx": 1.61}])
def test_another_mesh_is_refused(folder, change):
    assert "another mesh" in run(folder, CASE, change, arguments=["--restart"], status=2).stderr


def test_no_padding_hides_a_cut(tmp_path):
    """On one rank the room that was claimed for the file has to be given back."""
    run(tmp_path, CASE, {"time/tmax": 0})
    (path,) = tmp_path.glob("out_endpoint*")
    os.truncate(path, path.stat().st_size - 1)
    assert "truncated" in run(tmp_path, CASE, arguments=["--restart"], status=2).stderr


def test_a_first_guess_may_be_missing(finished, folder):
    edit(lambda file: file.pop("functions/p_n"))(folder / FIFTH)
    result = run(folder, Path(FIFTH))
    assert "lacks 'p_n'" in result.stderr
    assert_allclose(result.reports["Ek"], finished.reports["Ek"], rtol=1e-3)


def test_format_version_1_still_opens(tmp_path):
    """The file is step 3 of a periodic channel with u = y (1 - y) + t; never write it anew."""
    packed = Path(__file__).with_name("checkpoint_v1.h5.gz").read_bytes()
    (tmp_path / "old.h5").write_bytes(gzip.decompress(packed))
    result = run(tmp_path, Path("old.h5"), {"time/tmax": 0.04})
    assert_array_equal(result.reports["timestep"], [4])
    assert result.probe("e")["L2"][0] < 1e-8


def test_checksums_are_as_documented(finished):
    with h5py.File(finished.prefix.parent / FIFTH) as file:
        for name in "functions/u", "mesh/cells", "input":
            data = file[name][()].ravel()
            z = data.astype(np.uint64) if data.itemsize == 1 else data.view(np.uint64)
            z = z + np.arange(1, len(z) + 1, dtype=np.uint64) * np.uint64(0x9e3779b97f4a7c15)
            for shift, factor in (30, 0xbf58476d1ce4e5b9), (27, 0x94d049bb133111eb), (31, 1):
                z = (z ^ (z >> np.uint64(shift))) * np.uint64(factor)
            assert z.view(np.int64).sum() == file[name].attrs["checksum"]


@pytest.mark.skipif("TIDEFORM_SANITIZED" in os.environ, reason="the sanitizer holds freed memory")
def test_memory_is_flat_over_2000_steps(tmp_path):
    settings = {**ENDLESS, "output/xdmf_write_interval": 20, "output/hdf5_write_interval": 50,
                "output/hdf5_only_store_latest": "yes", "mesh/Nx": 4, "mesh/Ny": 3,
                "solver/u/inner_iter_rtol": 1e-6, "solver/p/inner_iter_rtol": 1e-8}
    with running(tmp_path, settings) as process:
        def kilobytes_after(step):
            wait_until(lambda: time.sleep(0.05) or steps_done(tmp_path) >= step, process)
            status = Path(f"/proc/{process.pid}/status").read_text()
            return int(status.split("RssAnon:")[1].split()[0])

        growth = np.diff([kilobytes_after(steps_done(tmp_path) + 400) for _ in range(6)])
    # HDF5 may enlarge a pool once; a leak of 50 bytes a step would show in every stretch.
    assert np.median(growth) <= 16 and growth.sum() < 1000
