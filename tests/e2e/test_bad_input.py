"""Each slip in a good case exits with 2 and one message that gives its file, line and cause."""
import pytest

from harness import run

GOOD = """\
ocellaris: {type: input, version: 1.0}
user_code:
    constants:
        H: 0.5
physical_properties:
    g: [0, -9.81]
    rho: 1000
    nu: 1e-3
mesh:
    type: Rectangle
    Nx: 4
    Ny: 4
boundary_conditions:
-   name: walls
    selector: code
    inside_code: on_boundary
    u:
        type: ConstantValue
        value: [0, 0]
time:
    dt: 0.01
    tmax: 0.01
solver:
    type: IPCS-A
"""
RECTANGLE = "type: Rectangle\n    Nx: 4\n    Ny: 4"
WALL = "type: ConstantValue\n        value: [0, 0]"
LAUGHS = "_a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]\n" + "".join(
    f"_a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 10)}]\n" for i in range(1, 10))


def change(old, new):
    assert old in GOOD
    return GOOD.replace(old, new, 1)


def add(text):
    return f"{GOOD}{text}\n"


def region(text):
    return change("time:", f"-   {text}\ntime:")


def coded_wall(code):
    return change(WALL, f"type: CppCodedValue\n        cpp_code: ['{code}', '0']")


def initial(code):
    return add(f"initial_conditions:\n    up0:\n        cpp_code: {code}")


# name: (the case, a piece of the line that the message must name, the message)
TABLE = {
    # The file
    "empty": ("# nothing\n", None, "the file is empty"),
    "not a case": ("$MeshFormat\n4.1 0 8\n", "$Mesh", "this is not a case file"),
    "binary": (change("Nx", "\x01x"), "\x01", "this is not a text file"),
    "too large": (add("#" * 5_000_000), None, "the limit for its kind is 4 MB"),
    "too deep": (add("metadata: " + "[" * 9999), "metadata", "nested too deeply: the limit is 32"),
    "alias bomb": (add(LAUGHS), "_a5:", "too large with its aliases expanded"),
    "tab": (change("    Nx", "\tNx"), "Nx", "indented with a tab"),
    "indentation": (change("    Ny", "      Ny"), "Ny", "check the indentation"),
    "open bracket": (change("-9.81]", "-9.81"), "rho", "that starts on line 6"),
    "unquoted code": (initial("x[1] < H ? 1 : 0"), "cpp_code", "needs quotes"),
    "missing base": (change("1.0}", "1.0, bases: [gone.inp]}"), "bases",
                     "cannot find the base file 'gone.inp'"),
    "base cycle": (change("1.0}", "1.0, bases: [case.inp]}"), "bases", "the bases form a cycle"),
    # Keys and values
    "unknown section": (change("solver:", "solvre:"), "solvre", "nearest known key is 'solver'"),
    "unknown key": (change("tmax", "t_max"), "t_max",
                    "unknown key 't_max' in time; the nearest known key is 'tmax'"),
    "misplaced key": (add("    dt: 1"), "dt: 1", "there is a key of that name under time"),
    "missing key": (change("    Ny: 4\n", ""), "mesh:", "mesh lacks the required key 'Ny'"),
    "unknown type": (change("ConstantValue", "ConstValue"), "ConstValue",
                     "cannot be 'ConstValue'; the nearest is ConstantValue"),
    "decimal comma": (change("0.01", "0,01"), "dt:", "a decimal comma must be a point"),
    "decimal comma in a list": (change("9.81", "9,81"), "g:", "a decimal comma must be a point"),
    "unit": (change("0.01", "10 ms"), "dt:", "time/dt must be a number, not '10 ms'"),
    "no py$": (change("Nx: 4", "Nx: 8*H"), "Nx", "start it with py$"),
    "fraction of a cell": (change("Nx: 4", "Nx: 4.5"), "Nx", "mesh/Nx must be a whole number"),
    "vector length": (change("[0, 0]", "[0, 0, 0]"), "value:", "a list of 2 values on this 2D"),
    "third component": (add("initial_conditions: {up2: {cpp_code: 0}}"), "up2", "the mesh is 2D"),
    # Impossible values
    "no time step": (change("dt: 0.01", "dt: 0"), "dt:", "time/dt must be positive, not 0"),
    "negative viscosity": (change("1e-3", "-1e-3"), "nu:", "nu must be zero or positive"),
    "infinite density": (change("1000", ".inf"), "rho:", "rho must be finite"),
    "end before start": (change("tmax: 0.01", "tmax: -1"), "tmax", "must be at least tstart"),
    "inverted box": (change("Nx: 4", "Nx: 4\n    endx: -1"), "endx", "must be above startx"),
    "one fluid of two": (add("multiphase_solver: {type: SharpVOF}"), "physical_properties",
                         "lacks the key 'rho0', which two fluids need"),
    # Expressions
    "unknown name": (change("Nx: 4", "Nx: py$ int(8*h)"), "Nx",
                     "unknown name 'h'; the nearest is 'H'"),
    "division by zero": (change("0.01", "py$ 1/(H - 0.5)"), "dt:", "division by zero"),
    "shell": (change("Nx: 4", "Nx: py$ __import__('os')"), "Nx", "cannot reach"),
    "caret": (initial("x[0]^2"), "cpp_code", "in C++ a power is pow(a, b)"),
    "line in a block": (initial("|\n            [&]() {\n            double a = 1;\n"
                                "            return a * x[2];\n            }()"), "x[2]",
                        "there is no x[2] on a 2D mesh"),
    "C++ for Python": (change("on_boundary", "on_boundary && true"), "&&", "has and, or and not"),
    # What only Ocellaris can do
    "hook": (add("hooks: {pre_timestep: [{code: print(t)}]}"), "hooks",
             "hooks is not supported: Tideform runs no Python"),
    "other solver": (change("IPCS-A", "SIMPLE"), "SIMPLE",
                     "solver/type SIMPLE is not supported: use IPCS-A"),
    "continuous space": (add("    function_space_velocity: CG"), "CG", "CG is not supported"),
    # The mesh, and what is checked against it before the first step
    "missing mesh": (change(RECTANGLE, "type: meshio\n    mesh_file: gone.msh"), "gone",
                     "cannot find the file 'gone.msh'"),
    "huge mesh": (change("Nx: 4\n    Ny: 4", "Nx: 900000\n    Ny: 900000"), "mesh:",
                  "too large for the index type"),
    "degree too high": (add("    polynomial_degree_velocity: 9"), "velocity: 9", "8"),
    "pressure degree": (add("    polynomial_degree_pressure: 2"), "pressure: 2", "must be 1"),
    "bare facets": (change("on_boundary", "x[1] < 1"), "boundary_conditions",
                    "6 boundary facets have no condition on the velocity; their midpoints lie "
                    "between (0, 0.875"),
    "bare component": (change(f"u:\n        {WALL}", "u1: {type: ConstantValue, value: 0}"),
                       "walls", "region 'walls' has no condition for u0"),
    "empty region": (region("{name: lid, selector: code, inside_code: 'x[1] > 2', "
                            "u: {type: FreeSlip}}"), "lid", "'lid' selects no boundary facet"),
    "no such group": (region("{name: lid, selector: mesh_facet_region, mesh_facet_regions: [7], "
                             "u: {type: FreeSlip}}"), "lid", "the mesh has no facet region '7'"),
    "net inflow": (coded_wall("1 - x[0]"), "boundary_conditions", "a net inflow of 1 m^2/s"),
    "boundary value is NaN": (coded_wall("sqrt(x[1] - 0.9)"), "sqrt", "is not finite at"),
    "initial value is NaN": (initial("log(1.9 - x[0] - x[1])"), "log", "is not finite at"),
    "unknown field": (add("fields: [{name: jet, type: ScalarField, cpp_code: 1}]\n"
                          "initial_conditions: {up0: {function: jets/phi}}"), "jets",
                      "the nearest is 'jet/phi'"),
    "probe outside": (add("probes: [{type: PointProbe, probe_points: [[p, P1, 2, 0.5]]}]"),
                      "P1", "P1 at (2, 0.5) is outside the mesh"),
    "unknown probe field": (add("probes: [{type: PointProbe, probe_points: [[pp, P1, 0, 0]]}]"),
                            "P1", "there is no field 'pp'"),
    "force on no region": (add("probes: [{type: Force, regions: [wall]}]"), "Force",
                           "the nearest is 'walls'"),
    "reference outside": (add("    pressure_reference: [3, 3]"), "reference", "outside the mesh"),
    "breaking wave": (add("fields:\n- {name: w, type: RaschiiWaves, depth: 0.5, wave_length: 1,\n"
                          "   wave_height: 0.4}"), "wave_height", "breaking limit"),
}


def only_error(result):
    errors = [line for line in result.stderr.splitlines() if ": error: " in line]
    assert len(errors) == 1, result.stderr
    return errors[0]


def test_the_case_itself_is_good(tmp_path):
    assert run(tmp_path, GOOD).stderr == ""


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("name", TABLE)
def test_bad_case(tmp_path, name, ranks):
    case, piece, message = TABLE[name]
    error = only_error(run(tmp_path, case, ranks=ranks, status=2))
    lines = [i for i, line in enumerate(case.split("\n"), 1) if piece and piece in line]
    assert error.startswith(f"case.inp:{lines[0]}: error: " if piece else "case.inp: error: ")
    assert message in error
    assert [path.name for path in tmp_path.iterdir()] == ["case.inp"]


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("override, message", [
    ("time/dt", "--set-input time/dt: error: expected path/to/key=value"),
    ("time/dtt=1", "--set-input time/dtt: error: unknown key 'dtt' in time"),
    ("boundary_conditions/3/name=a", "'3' must be a position in a list of 1"),
])
def test_bad_override(tmp_path, override, message, ranks):
    result = run(tmp_path, GOOD, arguments=["--set-input", override], ranks=ranks, status=2)
    assert message in only_error(result)
