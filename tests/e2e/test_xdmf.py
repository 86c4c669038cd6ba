"""The fields, read back by meshio and interpolated by VTK's own quadratic cells."""
import meshio
import numpy as np
import pytest
from harness import run
from numpy.testing import assert_allclose, assert_array_equal
from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

CASE = """
tideform: {type: input, version: 1.0}
physical_properties: {rho0: 1000, nu0: 1.0e-6, rho1: 1, nu1: 1.0e-6}
mesh: %s
time: {dt: 0.001, tmax: 0.001}
initial_conditions:
    up0: {cpp_code: 'pow(x[1], k)'}
    up1: {cpp_code: '1 - pow(x[0], k)'}
    cp: {cpp_code: 'x[0] < 0.5 ? 1 : 0'}
boundary_conditions: [{name: all, selector: code, inside_code: on_boundary}]
solver: {type: AnalyticalSolution, polynomial_degree_velocity: py$ k}
multiphase_solver: {type: BlendedAlgebraicVOF}
user_code: {constants: {k: 2}}
output: {xdmf_write_interval: 1}
"""
MESHES = {2: "{type: Rectangle, Nx: 4, Ny: 3, diagonal: crossed}",
          3: "{type: Box, Nx: 2, Ny: 2, Nz: 2}"}


def read(path):
    """Points, cells, and (t, point data, cell data) for each frame."""
    with meshio.xdmf.TimeSeriesReader(path) as reader:
        points, (cells,) = reader.read_points_cells()
        return points, cells, [reader.read_data(k) for k in range(reader.num_steps)]


def velocity(x, k):
    return np.column_stack([x[:, 1]**k, 1 - x[:, 0]**k, np.zeros(len(x))])


def interpolate_in_vtk(path, points, cells, u):
    """A random point in each cell, and the velocity there."""
    meshio.Mesh(np.pad(points, [(0, 0), (0, 3 - points.shape[1])]), [cells], {"u": u}).write(path)
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    grid, chance = reader.GetOutput(), np.random.default_rng(1)
    at_nodes = np.array(memoryview(grid.GetPointData().GetArray("u")))
    where, found = np.zeros((2, grid.GetNumberOfCells(), 3))
    for i, nodes in enumerate(cells.data):
        weights = np.zeros(len(nodes))
        grid.GetCell(i).EvaluateLocation(reference(0), chance.dirichlet(np.ones(4))[:3], where[i],
                                         weights)
        found[i] = weights @ at_nodes[nodes]
    return where, found


@pytest.mark.parametrize("k", [1, 2, 3, 4])
@pytest.mark.parametrize("dim", [2, 3])
def test_values_between_the_nodes(tmp_path, dim, k):
    result = run(tmp_path, CASE % MESHES[dim], {"user_code/constants/k": k})
    points, cells, frames = read(f"{result.prefix}.xdmf")
    assert [t for t, _, _ in frames] == [0, 0.001]
    _, at_points, in_cells = frames[0]
    assert_allclose(at_points["u"], velocity(points, k), atol=1e-12)

    corners = points[cells.data[:, :dim + 1]]
    volumes = np.linalg.det(corners[:, 1:] - corners[:, :1]) / (2 if dim == 2 else 6)
    assert volumes.min() > 0 and volumes.sum() == pytest.approx(1)
    assert_allclose(in_cells["c"][0].ravel(), corners[:, :, 0].mean(axis=1) < 0.5, atol=1e-12)
    assert volumes @ in_cells["rho"][0].ravel() == pytest.approx(result.reports["mass"][0])
    assert_allclose(at_points["level"][points[:, 0] == 0.5], 0.5)

    where, found = interpolate_in_vtk(tmp_path / "frame.vtu", points, cells, at_points["u"])
    # Quadratics on pieces up to h = 1/4 long miss u by about h^3 max|u'''| sqrt(3) / 216.
    bound = 0.25**3 * k * (k - 1) * (k - 2) * 3**0.5 / 216
    assert_allclose(found, velocity(where, k), atol=1e-12 + 2 * bound)


def test_the_partition_does_not_show(tmp_path):
    one, three = (read(f"{run(tmp_path / str(n), CASE % MESHES[3], ranks=n).prefix}.xdmf")
                  for n in (1, 3))
    assert_array_equal(one[0], three[0])
    assert_array_equal(one[1].data, three[1].data)
    for name, values in one[2][-1][1].items():
        assert_allclose(three[2][-1][1][name], values, atol=1e-9)


def test_period_and_awkward_prefix(tmp_path):
    settings = {"time/dt": 0.004, "time/tmax": 0.036, "output/xdmf_write_interval": 0,
                "output/xdmf_write_period": 0.01}
    result = run(tmp_path, CASE % MESHES[2], settings, ranks=2, prefix="new folder/a&b<c>12:30")
    assert_allclose([t for t, _, _ in read(f"{result.prefix}.xdmf")[2]],
                    [0, 0.012, 0.02, 0.032, 0.036])
