"""The archive builds and installs, and the programs then work with the source tree gone."""
import os
import re
import shutil
import subprocess
import tarfile

import pytest

from harness import BUILD, ENVIRONMENT, ROOT, run

# One variant, unoptimised: this is about where files go.
FRUGAL = ["DEGREES=1", "DIMS=2", "CFLAGS=-O0", "KERNEL_CFLAGS=-O0", "LDFLAGS="]


def output(*words, cwd):
    done = subprocess.run(words, cwd=cwd, env=ENVIRONMENT, text=True, capture_output=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def archive_of(tree, path):
    output("make", "dist", f"ARCHIVE={path}", cwd=tree)
    with tarfile.open(path) as archive:
        return {member.name for member in archive if not member.isdir()}


def unpack(folder):
    names = archive_of(ROOT, folder / "source.tar.gz")
    output("tar", "-xf", "source.tar.gz", cwd=folder)
    (tree,) = folder.glob("tideform-*")
    return tree, names


def test_the_archive_is_the_source_tree(tmp_path):
    tree, names = unpack(tmp_path)
    assert tree.name == output(BUILD / "tideform", "--version", cwd=tree).strip().replace(" ", "-")
    assert f"{tree.name}/Makefile" in names
    assert not [name for name in names if re.search(r"\.(o|msh|h5|pyc)$|generated/.*\.c", name)]
    assert archive_of(tree, tmp_path / "again.tar.gz") == names


@pytest.mark.skipif("TIDEFORM_SANITIZED" in os.environ, reason="makes a build of its own")
def test_the_installed_programs_need_no_source_tree(tmp_path):
    tree, _ = unpack(tmp_path)
    prefix, stage = tmp_path / "my programs", tmp_path / "stage"
    output("make", *FRUGAL, cwd=tree)
    text = output("make", "install", f"PREFIX={prefix}", f"DESTDIR={stage}", cwd=tree)
    assert "  CC " not in text and not prefix.exists()
    shutil.move(f"{stage}{prefix}", prefix)
    shutil.rmtree(tree)

    shared = prefix / "share" / "tideform"
    result = run(tmp_path, shared / "inputs" / "dam_break_2d.inp",
                 {"user_code/constants/N": 3, "time/tmax": 0.03,
                  "solver/polynomial_degree_velocity": 1}, binary=prefix / "bin" / "tideform")
    reports = result.reports
    assert reports["Ek"][-1] > 0 and reports["Ep"][-1] < reports["Ep"][0]
    assert reports["mass"][-1] == pytest.approx(reports["mass"][0], rel=1e-7)
    output(prefix / "bin" / "tideform-plot", "out", "--frames", "1", cwd=tmp_path)
    assert "<img" in (tmp_path / "out.html").read_text()
    output(prefix / "bin" / "formc", shared / "forms" / "momentum.form", "--check", cwd=tmp_path)

    for program in ("tideform", "formc", "tideform-plot"):
        version = output(prefix / "bin" / program, "--version", cwd=tmp_path).split()[-1]
        page = (prefix / "share" / "man" / "man1" / f"{program}.1").read_text().replace("\\-", "-")
        assert version in page and "@PREFIX@" not in page
        options = re.findall(r"--[a-z][-a-z]+", output(prefix / "bin" / program, "--help", cwd="/"))
        assert options and not [option for option in options if option not in page]


def test_the_demo_runs_and_says_what_to_open(tmp_path):
    """On a few cells and steps, with the programs as they are built."""
    text = output("make", "demo", "--assume-old=all", f"BUILD={BUILD}", f"DEMO={tmp_path}",
                  "DEMO_CELL_SIZE=0.6", "DEMO_END=0.004", "RANKS=2", cwd=ROOT)
    page = re.search(r"Open (.*) in a browser", text)[1]
    assert "P8" in open(page).read()
