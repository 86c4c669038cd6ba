"""The README and the manual agree with the tree and with the programs, and the tutorial runs."""
import functools
import os
import re
import shlex
import shutil
import subprocess

import numpy as np
import pytest

from harness import BUILD, ENVIRONMENT, ROOT, gmsh, read_table, run

PAGES = sorted(str(p.relative_to(ROOT)) for p in [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
PROGRAMS = {"tideform": BUILD / "tideform", "formc": BUILD / "formc",
            "tideform-plot": ROOT / "tools" / "tideform-plot"}
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.M | re.S)


def blocks(page, *languages):
    return [text for kind, text in FENCE.findall((ROOT / page).read_text()) if kind in languages]


def prose(page):
    return FENCE.sub("", (ROOT / page).read_text())


def commands(page):
    """The words of each command in a shell block or in backquotes."""
    lines = "".join(blocks(page, "sh", "bash", "")).replace("\\\n", " ").splitlines()
    for line in lines + re.findall(r"`([^`]+)`", prose(page)):
        for part in re.split(r"&&|;|\|", line):
            try:
                yield shlex.split(part, comments=True)
            except ValueError:  # not shell
                continue


def anchors(page):
    titles = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


@functools.cache
def usage(program):
    return subprocess.check_output([PROGRAMS[program], "--help"], env=ENVIRONMENT, text=True)


@pytest.mark.parametrize("page", PAGES)
def test_links_and_paths_lead_somewhere(page):
    text = re.sub(r"`[^`]*`", "", prose(page))
    for file, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", text):
        target = (ROOT / page).parent / file if file else ROOT / page
        assert target.exists(), f"{page} links to {file}"
        assert not anchor or anchor in anchors(target), f"{page} links to {file}#{anchor}"
    words = {word for command in commands(page) for word in command}
    for path in words:
        if re.fullmatch(r"(docs|formc|forms|inputs|mk|runtime|tests|tools)/[a-z0-9_/.*-]+", path):
            assert path.endswith(".msh") or list(ROOT.glob(path)), f"{page} names {path}"


@pytest.mark.parametrize("page", PAGES)
def test_commands_have_their_goals_variables_and_options(page):
    makefiles = "".join(p.read_text() for p in [ROOT / "Makefile", *ROOT.glob("mk/*.mk")])
    for words in commands(page):
        for word in words[1:] if words[:1] == ["make"] else []:
            if "=" in word:
                assert re.search(rf"\b{word.split('=')[0]}\b", makefiles), f"make {word}"
            elif re.fullmatch(r"[a-z][-a-z]*", word):
                assert re.search(rf"^(\S+ )*{word}( \S+)*:", makefiles, re.M), f"make {word}"
        starts = [i for i, word in enumerate(words) if os.path.basename(word) in PROGRAMS]
        for word in words[starts[0]:] if starts else []:
            if re.match("--[a-z]", word):
                assert word.split("=")[0] in usage(os.path.basename(words[starts[0]])), words


SURROUNDINGS = """physical_properties: {%s}
mesh: {%s}
time: {dt: 0.01, tmax: 1}
boundary_conditions:
- {name: %s, selector: code, inside_code: on_boundary, u: {type: FreeSlip}}
"""
TWO_FLUIDS = "g: %s, rho0: 1000, nu0: 1e-6, rho1: 1, nu1: 1e-5"
VOF = "multiphase_solver: {type: SharpVOF}\ninitial_conditions: {cp: {cpp_code: 'x[%d] < 0.5'}}\n"
SQUARE = "type: Rectangle, Nx: 4, Ny: 4"
ONE_FLUID = SURROUNDINGS % ("nu: 1", SQUARE, "walls")
TANK = SURROUNDINGS % (TWO_FLUIDS % [0, -9.81], SQUARE, "walls") + VOF % 1
BASIN = SURROUNDINGS % (TWO_FLUIDS % [0, 0, -9.81], "type: Box, Nx: 2, Ny: 2, Nz: 2, endx: 3",
                        "container") + VOF % 2
DARCY = ROOT / "forms" / "examples" / "darcy"
# The rest of an example's case, by a word that it has. The first that fits counts.
RESTS = {"tmax:": "", "bases:": "", "type: Box": BASIN, "[container]": BASIN,
         "permeability:": f"tideform: {{bases: [{DARCY}/channel.inp]}}\nforms: {DARCY}\n",
         "8 * (1 - x[0])": ONE_FLUID, "": TANK}
PLATE = """Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 1, 0}; Point(4) = {0, 1, 0};
Point(5) = {0.5, 0.3, 0}; Point(6) = {0.5, 0.7, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1}; Line(5) = {5, 6};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1}; Curve{5} In Surface{1};
Physical Curve("plate") = {5}; Physical Surface(1) = {1};
"""


def provide_files(folder, page, example):
    """Those that the example names."""
    for name in re.findall(r"mesh_file: (\w+)\.msh", example):
        (folder / "mesh.geo").write_text("".join(blocks(page, "geo")) if name == "weir" else PLATE)
        gmsh(folder / "mesh.geo", folder / f"{name}.msh", 2)
    for name in re.findall(r"bases: \[(.*)\]", example):
        shutil.copy(ROOT / "inputs" / name, folder)
    for name in re.findall(r"^forms: (\w+)", example, re.M):
        (folder / name).mkdir()
        (folder / name / "area.form").write_text('include "spaces.form"\nform area = 1 * dx\n')


@pytest.mark.parametrize("page, number", [(page, number) for page in PAGES
                                          for number in range(len(blocks(page, "yaml")))])
def test_examples_of_input_are_valid(page, number, tmp_path):
    example = blocks(page, "yaml")[number]
    provide_files(tmp_path, page, example)
    rest = next(rest for word, rest in RESTS.items() if word in example)
    sections = re.findall(r"^(\w+):", example, re.M)
    kept = [part for part in re.split(r"^(?=\w+:)", rest, flags=re.M)
            if part.partition(":")[0] not in sections]
    assert "warning" not in run(tmp_path, "".join(kept) + example, arguments=["--check"]).stderr


def test_the_readme_quotes_real_forms():
    forms = re.sub(r"\s", "", "".join(p.read_text() for p in ROOT.glob("forms/*.form")))
    quoted = "".join(blocks("README.md", "form", "python")).splitlines()
    assert quoted
    for line in quoted:
        assert re.sub(r"#.*|\s|\.\.\.", "", line) in forms, line


def test_the_first_simulation_runs_as_written(tmp_path):
    """But for its cells, which are made three times as large."""
    page = "docs/first-simulation.md"
    (geometry,), (case,) = blocks(page, "geo"), blocks(page, "yaml")
    (tmp_path / "weir.geo").write_text(geometry + "Mesh.MeshSizeFactor = 3;\n")
    (tmp_path / "weir.inp").write_text(case)
    path = f"{BUILD}:{ROOT / 'tools'}:{os.environ['PATH']}"
    done = subprocess.run(["sh", "-ec", "".join(blocks(page, "sh"))], cwd=tmp_path, text=True,
                          env={**ENVIRONMENT, "PATH": path}, stdin=subprocess.DEVNULL,
                          capture_output=True)
    assert done.returncode == 0 and "warning" not in done.stderr, done.stdout + done.stderr
    reports = read_table(tmp_path / "results" / "weir_reports.csv")
    energy = reports["Ek"] + reports["Ep"]
    assert reports["t"][-1] == pytest.approx(0.7) and np.all(np.diff(reports["t"]) > 0)
    assert np.ptp(reports["mass"]) < 1e-7 * reports["mass"][0] and energy[-1] < energy[0]
    assert read_table(tmp_path / "results" / "weir_level.tsv")["beyond"].max() > 0.01
    assert (tmp_path / "compared.html").exists()
