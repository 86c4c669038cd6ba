"""Meshes from Gmsh itself, from meshio and from the input, as --check reports them."""
import gzip
import re
import subprocess

import h5py
import meshio
import pytest

from harness import BUILD, ENVIRONMENT, ROOT, run

MESHES = ROOT / "tests" / "meshes"
CASE = """tideform: {type: input, version: 1.0}
physical_properties: {rho: 1, nu: 1}
time: {dt: 0.1, tmax: 0.1}
mesh:
    %s
boundary_conditions:
-   {name: all, selector: code, inside_code: on_boundary, u: {type: FreeSlip}}
"""


def check(folder, *keys, arguments=("--check",), **options):
    result = run(folder, CASE % "\n    ".join(keys), arguments=arguments, **options)
    return result.stdout + result.stderr


def check_file(folder, *keys, **options):
    return check(folder, "type: meshio", "mesh_file: block.msh", *keys, **options)


def make_block(folder, dim, options="", **numbers):
    words = ["gmsh", f"-{dim}", MESHES / "block.geo", "-o", "block.msh", *options.split()]
    for name, value in {"dim": dim, **numbers}.items():
        words += ["-setnumber", name, str(value)]
    subprocess.run(words, cwd=folder, env=ENVIRONMENT, check=True, capture_output=True)


def number(pattern, text):
    return pytest.approx(float(re.search(pattern + r" ([-+.e\d]+)", text)[1]), rel=1e-9)


def size(text):
    return number(r"\), (?:area|volume)", text)


def group_size(text, group):
    return number(rf"group {re.escape(group)}: \d+ boundary facets, (?:length|area)", text)


@pytest.mark.parametrize("dim, options, ranks", [
    (3, "-format msh22", 1), (3, "-format msh22 -bin", 2), (3, "-format msh40", 1),
    (3, "-format msh41", 3), (3, "-format msh41 -bin -save_parametric", 1),
    (3, "-format msh41 -order 2 -save_all", 1), (3, "-format msh41 -part 3", 1),
    (2, "-format msh22 -save_parametric", 1), (2, "-format msh40 -save_parametric", 1),
    (2, "-format msh41 -bin -order 3", 2), (2, "-format msh22 -bin -part 2", 1),
    (2, "-format msh22 -save_topology", 1)])
def test_gmsh_formats(tmp_path, dim, options, ranks):
    make_block(tmp_path, dim, options)
    text = check_file(tmp_path, ranks=ranks)
    assert size(text) == {2: 2, 3: 1}[dim]
    assert group_size(text, "1 (outer walls)") == {2: 6, 3: 7}[dim]
    assert group_size(text, "2 (floor)") == 2
    assert "group 3 (no name): no facets on the boundary" in text
    assert ("only their corners" in text) == ("-order" in options) and "loses" not in text


@pytest.mark.parametrize("options", [
    "-save_all", "-part 2 -setnumber Mesh.PartitionOldStyleMsh2 0"])
def test_groups_that_format_2_loses_are_named(tmp_path, options):
    make_block(tmp_path, 2, "-format msh22 " + options)
    assert check_file(tmp_path).count("no facet is in the group 'outer walls'") == 1


def test_binary_4_0_without_groups(tmp_path):
    """Gmsh no longer writes this format, but meshio does."""
    make_block(tmp_path, 3, groups=0)
    mesh = meshio.read(tmp_path / "block.msh")
    cells = mesh.cells_dict["tetra"]
    meshio.gmsh.write(tmp_path / "block.msh", meshio.Mesh(mesh.points, [("tetra", cells)]), "4.0")
    text = check_file(tmp_path)
    assert f"{len(cells)} tetrahedra" in text and size(text) == 1 and "group " not in text


@pytest.mark.parametrize("dim, ranks", [(2, 1), (3, 3)])
def test_matching_sides_are_joined_only_if_the_input_asks(tmp_path, dim, ranks):
    make_block(tmp_path, dim, periodic=1)
    walls = group_size(check_file(tmp_path), "1 (outer walls)")
    text = check_file(tmp_path, "periodic: [x]", ranks=ranks)
    assert (walls, group_size(text, "1 (outer walls)")) == {2: (6, 4), 3: (7, 6)}[dim]


@pytest.mark.parametrize("dim, options, numbers, keys, ranks, message", [
    (3, "", {"fluid": 0}, [], 2, r"block.msh: error: .*only surfaces.*Physical Volume"),
    (2, "", {"fluid": 0}, [], 1, r"block.msh: error: .*only lines.*Physical Surface"),
    (3, "-setnumber Mesh.SubdivisionAlgorithm 2", {}, [], 1, r"block.msh:\d+: error: .*hexahedra"),
    (3, "", {}, ["periodic: [x]"], 2, r"case.inp:7: error: .*not periodic in x.*Periodic Surface")])
def test_unusable_gmsh_meshes(tmp_path, dim, options, numbers, keys, ranks, message):
    make_block(tmp_path, dim, options, **numbers)
    assert len(re.findall(message, check_file(tmp_path, *keys, ranks=ranks, status=2))) == 1


@pytest.mark.parametrize("regions", [
    '<mesh_value_collection dim="1"><value cell_index="1" local_entity="0" value="7"/>'
    '<value cell_index="0" local_entity="0" value="0"/></mesh_value_collection>',
    '<mesh_function type="uint" dim="1"><entity index="4" value="7"/></mesh_function>'])
def test_dolfin_xml(tmp_path, regions):
    (tmp_path / "mesh.xml.gz").write_bytes(gzip.compress((MESHES / "square.xml").read_bytes()))
    (tmp_path / "regions.xml").write_text(f"<dolfin>{regions}</dolfin>")
    text = check(tmp_path, "type: XML", "mesh_file: mesh.xml.gz", "facet_region_file: regions.xml")
    assert size(text) == 2 and group_size(text, "7 (no name)") == 2 and "group 0" not in text


def test_move_displaces_from_the_old_position(tmp_path):
    text = check(tmp_path, "type: Rectangle", "Nx: 3", "Ny: 2", "move: ['x[1]', '-2 * x[0]']")
    assert "from (0, -2) to (2, 1)" in text and size(text) == 3


@pytest.mark.parametrize("keys, ranks, message", [
    (["Nx: 1", "Ny: 1"], 3, "only 2 cells, too few for 3 ranks"),
    (["Nx: 100000", "Ny: 100000"], 2, "too large for the index type"),
    (["Nx: 100", "Ny: 100", "refine: 10"], 1, "too large for the index type"),
    (["Nx: 4", "Ny: 1", "periodic: [y]"], 1, "case.inp:8: error: .*at least two cells across"),
    (["Nx: 4", "Ny: 4", "periodic: [z]"], 1, "case.inp:8: error: .*periodic in z"),
    (["Nx: 8", "Ny: 2", "move: ['sin(6 * x[0])', '0']"], 2, "case.inp:8: error: .*folded"),
    (["Nx: 2", "Ny: 2", "move: ['log(x[0])', '0']"], 1, "case.inp:8: error: .*not finite")])
def test_unusable_rectangles(tmp_path, keys, ranks, message):
    text = check(tmp_path, "type: Rectangle", *keys, ranks=ranks, status=2)
    assert len(re.findall(message, text)) == 1


def summary(text):
    """What is said of the mesh, but for what depends on the ranks."""
    return re.findall(r"^(?:Mesh:|  from|  periodic|  in \d|  group).*", text, re.M)


def test_refining_keeps_groups_plates_and_periods(tmp_path):
    make_block(tmp_path, 3, periodic=1)
    plate = {"boundary_conditions/0/selector": "mesh_facet_region",
             "boundary_conditions/0/mesh_facet_regions": "[1, 3]"}
    coarse = check_file(tmp_path, "periodic: [x]", settings=plate)
    fine = [check_file(tmp_path, "periodic: [x]", "refine: 1", settings=plate, ranks=ranks)
            for ranks in (1, 3)]
    assert summary(fine[0]) == summary(fine[1]) and size(fine[0]) == 1
    assert number("Mesh:", fine[0]) == 8 * number("Mesh:", coarse).expected
    for group, area in ("1 (outer walls)", 6), ("2 (floor)", 2), ("3 (no name)", 1):
        assert group_size(fine[0], group) == area
        count = re.escape(f"group {group}:")
        assert number(count, fine[0]) == 4 * number(count, coarse).expected
    thinnest = "height / length ="
    assert number(thinnest, fine[0]).expected > 0.7 * number(thinnest, coarse).expected


def test_move_acts_on_the_refined_nodes(tmp_path):
    text = check(tmp_path, "type: Rectangle", "Nx: 1", "Ny: 1", "refine: 1", ranks=2,
                 settings={"mesh/move": "['0', '4 * x[0] * (1 - x[0]) * x[1]']"})
    assert size(text) == 1.5


def test_a_saved_mesh_is_the_files_own(tmp_path):
    make_block(tmp_path, 2, periodic=1)
    keys, save = ["periodic: [x]", "refine: 1"], ["--save-mesh", "block.h5"]
    check_file(tmp_path, *keys, arguments=save, ranks=2)
    assert "would write over" in check_file(tmp_path, arguments=save, status=2)
    first = check_file(tmp_path, *keys, arguments=[])
    saved = ["type: meshio", "mesh_file: block.h5", *keys]
    second = check(tmp_path, *saved, arguments=["--restart"], ranks=3)
    assert summary(first) == summary(second) and "Resuming from" in second

    for damage, message in (
            (lambda file: file["mesh/cells"].attrs.modify("checksum", 1), "damaged"),
            (lambda file: file.attrs.modify("tideform_mesh", 2), "version 2"),
            (lambda file: (file.pop("mesh"), file.attrs.clear()), "is neither")):
        with h5py.File(tmp_path / "block.h5", "r+") as file:
            damage(file)
        assert check(tmp_path, *saved, status=2).count(message) == 1


@pytest.fixture
def login_node(tmp_path):
    """The solver with 2 GB of memory."""
    if "TIDEFORM_SANITIZED" in ENVIRONMENT:
        pytest.skip("the sanitizer needs more address space")
    path = tmp_path / "limited"
    path.write_text(f'#!/bin/sh\nulimit -v 2000000\nexec "{BUILD}/tideform" "$@"\n')
    path.chmod(0o755)
    return path


def test_a_large_case_is_checked_on_a_coarser_mesh(tmp_path, login_node):
    keys = ["type: Box", "Nx: 75", "Ny: 75", "Nz: 75", "refine: 1"]
    text = check(tmp_path, *keys, binary=login_node)
    assert "20250000 cells, too many" in text and "It suits 1013 ranks" in text
    assert "needs 364.5 to 486.0 GB" in text and "valid on the coarser mesh" in text
    outside = {"probes": "[{name: p, type: PointProbe, probe_points: [[p, P, 2, 0, 0]]}]"}
    assert "outside" in check(tmp_path, *keys, binary=login_node, settings=outside, status=2)
    assert "too large for the memory" in check(tmp_path, *keys, binary=login_node, arguments=[],
                                               status=2)


def test_of_a_large_file_only_the_mesh_is_checked(tmp_path, login_node):
    make_block(tmp_path, 3, "-setnumber Mesh.Optimize 0", h=0.042)
    text = check_file(tmp_path, binary=login_node,
                      settings={"solver/polynomial_degree_velocity": 3})
    assert "The run needs" in text and "probes were not checked" in text and size(text) == 1
