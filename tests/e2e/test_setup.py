"""What make does on a machine that lacks something, against stand-ins for apt-get, sudo and id."""
import os
import platform
import shutil
import subprocess
from pathlib import Path

import pytest

from harness import ROOT


class Machine:
    """The build files alone, with one more need: a program that apt-get here brings."""

    def __init__(self, folder):
        self.folder, self.log = folder, folder / "log"
        shutil.copy(ROOT / "Makefile", folder)
        shutil.copytree(ROOT / "mk", folder / "mk")
        for name in ("formc", "runtime", "forms"):
            (folder / name).symlink_to(ROOT / name)
        (folder / "bin").mkdir()
        self.log.touch()
        self.program("apt-get", f'echo "apt-get $*" | tee -a "{self.log}"\n'
                     f'case $* in *install*) cp /bin/true "{folder}/bin/tide-table";; esac')
        self.program("sudo", f'echo sudo >> "{self.log}"; exec "$@"')
        self.program("id", "echo 0")

    def program(self, name, script):
        path = self.folder / "bin" / name
        path.write_text(f"#!/bin/sh\n{script}\n")
        path.chmod(0o755)

    def needs(self, need):
        with open(self.folder / "mk" / "packages", "a") as table:
            table.write(f"{need} tide-tables program tide-table\n")

    def make(self, *words):
        path = f"{self.folder / 'bin'}:{os.environ['PATH']}"
        done = subprocess.run(["make", *words], cwd=self.folder, env={**os.environ, "PATH": path},
                              text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        return done.returncode, done.stdout


@pytest.fixture
def machine(tmp_path):
    if "PETSC_DIR" in os.environ or not Path("/usr/lib/petscdir").exists():
        pytest.skip("needs Debian's PETSc")
    return Machine(tmp_path)


def test_nothing_is_installed_when_all_is_found(machine):
    machine.needs("bench")
    assert machine.make("setup")[0] == 0
    assert machine.log.read_text() == ""


@pytest.mark.parametrize("user", [0, 1000])
def test_only_what_is_missing_is_announced_and_installed(machine, user):
    machine.needs("run")
    machine.program("id", f"echo {user}")
    status, text = machine.make("setup")
    assert status == 0 and text.index("tide-tables") < text.index("apt-get -q")
    log = machine.log.read_text()
    assert log.endswith("--no-install-recommends tide-tables\n") and ("sudo" in log) == (user != 0)


@pytest.mark.parametrize("words", [[], ["install"], ["-n", "test"]])
def test_other_goals_only_say_what_is_missing(machine, words):
    machine.needs("build")
    status, text = machine.make(*words)
    assert status != 0 and "tide-tables" in text and "make setup" in text
    assert machine.log.read_text() == ""


def test_a_refusal_gives_the_command_for_root(machine):
    machine.needs("run")
    machine.program("id", "echo 1000")
    machine.program("sudo", "exit 1")
    status, text = machine.make("demo")
    assert status != 0 and "apt-get install --no-install-recommends tide-tables" in text


def test_a_sites_petsc_is_used_and_nothing_installed_beside_it(machine):
    site = ["PETSC_DIR=" + str(machine.folder / "petsc"), "PETSC_ARCH=opt"]
    status, text = machine.make("setup", *site)
    assert status != 0 and "Check PETSC_DIR" in text

    modules = machine.folder / "petsc" / "opt" / "lib" / "pkgconfig"
    modules.mkdir(parents=True)
    (modules / "PETSc.pc").write_text(
        "ccompiler=mpicc\nName: PETSc\nDescription:\nVersion: 3.18\nLibs: -L/site/lib -lsite\n")
    status, text = machine.make("-n", "build/tideform", "DEGREES=1", *site)
    assert status == 0 and "-lsite" in text and "-Wl,-rpath,/site/lib" in text

    machine.needs("run")
    status, text = machine.make("setup", *site)
    assert status != 0 and "tide-tables" in text and machine.log.read_text() == ""


def test_a_static_petsc_and_intels_quotes(machine):
    lib = machine.folder / "petsc" / "lib"
    (lib / "pkgconfig").mkdir(parents=True)
    (lib / "libpetsc.a").touch()
    (lib / "pkgconfig" / "PETSc.pc").write_text(
        f"ccompiler=mpiicc\nlibdir={lib}\nName: PETSc\nDescription:\nVersion: 3.18\n"
        "Libs: -lpetsc\nLibs.private: -lsiteblas\n")
    machine.program("mpiicc", r"""mpicc -show | sed 's/ -\([IL]\)\([^ ]*\)/ -\1"\2"/g'""")
    status, text = machine.make("-n", "build/tideform", "DEGREES=1", "EXTRA_LIBS=-lextra",
                                f"PETSC_DIR={lib.parent}")
    assert status == 0 and '-L"' not in text
    assert text.index("-lpetsc") < text.index("-lsiteblas") < text.rindex("-lextra")


@pytest.mark.skipif(platform.machine() != "x86_64", reason="only x86-64 CPUs are checked")
def test_a_cpu_without_the_instructions_is_named(tmp_path):
    """No CPU has both XOP, which only AMD's Bulldozers had, and AVX-512."""
    (tmp_path / "main.c").write_text("int main(void) { return 0; }\n")
    results = {}
    for arch in ("x86-64", "native", "bdver2", "skylake-avx512"):
        check = tmp_path / arch / "objects" / "runtime" / "app" / "cpu.o"
        subprocess.run(["make", f"ARCH={arch}", f"BUILD={tmp_path / arch}", check], cwd=ROOT,
                       check=True, capture_output=True)
        subprocess.run(["cc", "main.c", check], cwd=tmp_path, check=True)
        results[arch] = subprocess.run([tmp_path / "a.out"], text=True, capture_output=True)
    assert results["x86-64"].returncode == results["native"].returncode == 0
    flags = Path("/proc/cpuinfo").read_text().split()
    for arch, flag in (("bdver2", "xop"), ("skylake-avx512", "avx512f")):
        assert (flag.upper() in results[arch].stderr) == (flag not in flags)
        if flag not in flags:
            assert results[arch].returncode == 2 and f"ARCH={arch}" in results[arch].stderr
