"""The manual's job script under a real Slurm. `make test-slurm` runs this in its own namespaces."""
import os
import re
import socket
import subprocess
import time

import numpy as np
import pytest

from harness import BUILD, ENVIRONMENT, ROOT, Run

# Only this test can reach the daemons, so they ask for no credentials. KillOnBadExit is the harder
# setting for the script, and cred_expire sets how long a requeued job waits.
CONFIGURATION = """
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
AuthType=auth/none
CredType=cred/none
AuthInfo=cred_expire=5
StateSaveLocation={folder}
SlurmdSpoolDir={folder}
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
SlurmctldLogFile={folder}/slurmctld.log
SlurmdLogFile={folder}/slurmd.log
TmpFS={folder}
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=pmix
KillOnBadExit=1
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=usual Nodes=localhost Default=YES
PartitionName=chosen Nodes=localhost
"""
CASE = """
tideform: {type: input, version: 1.0}
physical_properties: {rho: 1, nu: 1.0e-6}
mesh: {type: Rectangle, Nx: 24, Ny: 24, periodic: [x, y]}
time: {dt: 0.001, tmax: %g}
initial_conditions: {up0: {cpp_code: 'sin(2 * pi * x[1])'}, up1: {cpp_code: '0'}}
output: {prefix: out}
"""


def wait_until(condition, folder):
    deadline = time.monotonic() + 600  # a guard against hangs
    while not condition():
        assert time.monotonic() < deadline, "".join(p.read_text() for p in folder.glob("*.log"))
        time.sleep(0.5)


@pytest.fixture
def slurm(tmp_path):
    """Starts the daemons, and gives a function that runs one of Slurm's commands."""
    assert [name for _, name in socket.if_nameindex()] == ["lo"], "run this by make test-slurm"
    environment = {**ENVIRONMENT, "PATH": f"{BUILD}:{os.environ['PATH']}:/usr/sbin",
                   "SLURM_CONF": str(tmp_path / "slurm.conf")}

    def call(*words):
        return subprocess.check_output(words, cwd=tmp_path, env=environment, text=True)

    (tmp_path / "slurm.conf").write_text(CONFIGURATION.format(folder=tmp_path))
    socket.sethostname("localhost")
    call("ip", "link", "set", "lo", "up")
    # Slurm's resolver finds no address at all on a machine that has only 127.0.0.1.
    call("ip", "address", "add", "127.0.0.2/8", "dev", "lo")
    call("slurmctld")
    call("slurmd")
    wait_until(lambda: "idle" in call("sinfo"), tmp_path)
    return call


def test_time_limit_requeue_and_resume(slurm, tmp_path):
    page = (ROOT / "docs/clusters.md").read_text()
    (tmp_path / "job.sh").write_text(page[page.index("#!/bin/bash"):].split("```")[0])
    (tmp_path / "case.inp").write_text(CASE % 1e6)
    job = slurm("sbatch", "--parsable", "--ntasks=2", "--partition=chosen", "--time=2",
                "--signal=USR1@60", "--output=job.log", "job.sh", "case.inp").strip()

    def state(key):
        return re.search(rf"\b{key}=(\S+)", slurm("scontrol", "show", "job", job))[1]

    def has_ended():
        return state("JobState") in ("COMPLETED", "FAILED", "TIMEOUT", "CANCELLED")

    wait_until(lambda: state("Restarts") == "2" or has_ended(), tmp_path)
    assert not has_ended(), (tmp_path / "job.log").read_text()
    result = Run(tmp_path / "out", 0, "", "")
    end = result.reports["t"][-1] + 0.01
    (tmp_path / "case.inp").write_text(CASE % end)
    wait_until(has_ended, tmp_path)

    log = (tmp_path / "job.log").read_text()
    assert [state(key) for key in ("JobState", "Restarts", "Partition")] == [
        "COMPLETED", "2", "chosen"], log
    assert log.count(" on 2 ranks") == 3
    assert log.count("Stopping on SIGUSR1") == log.count("Resuming from") == 2
    assert np.array_equal(result.reports["timestep"], np.arange(len(result.reports["t"])))
    assert result.reports["t"][-1] == pytest.approx(end)
