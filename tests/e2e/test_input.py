"""Case files as people write and save them."""
import math
import random
import re

import pytest

from harness import ROOT, run

MANUAL = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs" / "input.md").read_text(), re.S)
CAVITY = MANUAL[0].replace("tmax: 0.5", "tmax: 0.1").replace("N: 8", "N: 4")
COMMENTED = "# viscosité à 20 °C\n" + CAVITY


def energy(result):
    return list(result.reports["Ek"])


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    result = run(tmp_path_factory.mktemp("plain"), CAVITY)
    assert energy(result)[-1] > 0 and result.stderr == ""
    return energy(result)


@pytest.mark.parametrize("saved", [
    COMMENTED.encode("utf-8-sig"),
    COMMENTED.replace("\n", "\r\n").encode("utf-16"),
    COMMENTED.encode("utf-16-be"),
    COMMENTED.replace("\n", "\r").encode("latin-1"),
    CAVITY.replace("\n", " \t\n\t# note\n").replace("dt: ", "dt:\t").encode(),
    CAVITY.replace("Rectangle", "RECTANGLE").replace("CppCodedValue", "cppcodedvalue").encode(),
    CAVITY.replace("  ", "\u00a0\u00a0").encode(),
], ids=["BOM", "UTF-16 CRLF", "UTF-16BE", "Latin-1 CR", "tabs", "letter case", "no-break spaces"])
def test_any_editor_gives_the_same_result(tmp_path, plain, saved):
    (tmp_path / "my case.inp").write_bytes(saved)
    assert energy(run(tmp_path, "my case.inp")) == plain


def test_bases_are_found_beside_their_heir_and_kept_in_checkpoints(tmp_path, plain):
    folder = tmp_path / "my cases"
    (folder / "common").mkdir(parents=True)
    (folder / "common" / "cavity.inp").write_text(CAVITY.replace("Re: 100", "Re: 1"))
    (folder / "common" / "fast.inp").write_text(MANUAL[1])
    (folder / "case.inp").write_text("ocellaris: {bases: [common/fast.inp]}\n"
                                     "user_code: {constants: {Re: 100}}\ntime: {tmax: 0.05}\n")
    run(tmp_path, folder / "case.inp")
    (folder / "common" / "cavity.inp").unlink()
    checkpoint, = set(tmp_path.glob("out_*.h5"))
    resumed = run(tmp_path, checkpoint, {"time/tmax": 0.1}, ranks=2)
    assert energy(resumed) == pytest.approx(plain, rel=1e-4)


def test_the_examples_of_the_manual_run(tmp_path):
    settings = {"user_code/constants/N": 4, "boundary_conditions/1/u/cpp_code/0": "2*t"}
    result = run(tmp_path, CAVITY + MANUAL[2], settings)
    assert list(result.probe("line")) == ["t", "U0", "U1", "U2", "U3", "U4"]
    assert result.probe("line")["U4"][-1] == pytest.approx(0.2, abs=0.05)


def test_a_value_that_cannot_follow_the_time_says_so(tmp_path):
    result = run(tmp_path, CAVITY, {"physical_properties/nu": "py$ 0.01 + t",
                                    "user_code/constants/ramp": "py$ 10 * dt",
                                    "solver/num_inner_iter": "py$ 1 + it", "time/tmax": "py$ dt"})
    ramp, nu = result.stderr.splitlines()
    assert "ramp is worked out once, before time/dt" in ramp
    assert "nu is worked out once, with the t and it of the start" in nu


def test_a_checkpoint_keeps_its_mesh_and_says_so(tmp_path):
    run(tmp_path, CAVITY, {"time/tmax": 0})
    resumed = run(tmp_path, "out_endpoint_00000000.h5", {"mesh/Nx": 3})
    assert "mesh/Nx=3 has no effect" in resumed.stderr


def test_what_has_no_effect_is_said(tmp_path):
    result = run(tmp_path, CAVITY + "console_on_error: yes\nconvection: {c: {convection_scheme: "
                 "HRIC}}\nhooks: {pre_timestep: [{enabled: no, code: plot(u)}]}\n",
                 {"output/dolfin_log_level": "warning", "mesh/Nz": 2})
    said = [line for line in result.stdout.splitlines() if "dolfin_log_level" in line]
    assert len(said) == 1 and "console_on_error" in said[0]
    assert "mesh/Nz has no effect with type Rectangle" in result.stderr
    assert "convection has no effect in this case" in result.stderr


def random_python(rng, depth):
    if depth == 0:
        return rng.choice(["N", "Re", "pi", "0", "1", "2", "3", "7", "0.5", "2.5", "1e-2", "True"])
    shape = rng.choice([
        "A + A", "A - A", "A * A", "A / A", "A // A", "A % A", "-A", "(A)", "(A) ** 2", "2 ** -1",
        "-2 ** 2", "(A < A <= A)", "(A == A)", "(not A)", "(A and A)", "(A or A and A)",
        "(A if A > A else A)", "int(A)", "float(A)", "abs(A)", "min(A, A)", "max([A, A, A])",
        "round(A)", "round(float(A), 1)", "floor(A)", "ceil(A)", "sqrt(abs(A))", "atan2(A, 1)",
        "[A, A][-1]", "sum(i * A for i in range(1, 6, 2))", "len('%d %.2f' % (A, A))",
        "(A in (0, 1))"])
    return re.sub("A", lambda _: random_python(rng, rng.randrange(depth)), shape)


def test_python_values_agree_with_python(tmp_path):
    """Both the type and the digits, through str()."""
    rng, names = random.Random(1), {**vars(math), "N": 4, "Re": 100}
    texts = ["'%5.1f|%-4d|%03d|%s|%r|%%|%e' % (pi, 2.9, -7, [1, 'a'], 'b', 1e22)",
             "'{} {:.3f} {{}}'.format(1e-5, e) + '-'.join(['a'] * 2).upper()",
             "'sin(a*t)'.replace('*t)', '*(t - dt))'), 1e16, 0.1 + 0.2, (1,), None"]
    expected = {}
    while len(expected) < 900:
        text = texts.pop() if texts else random_python(rng, 4)
        try:
            expected[text] = str(eval(text, dict(names)))
        except ZeroDivisionError:
            pass
    constants = "".join(f"    c{i}: py$ '=' + str(({text}))\n" for i, text in enumerate(expected))
    case = re.sub(r" \{Re.*\n", f"\n    Re: 100\n    N: 4\n{constants}", CAVITY)
    run(tmp_path, case, {"time/tmax": 0})
    found = re.findall(r"c\d+: =(.*)", (tmp_path / "out.log").read_text())
    assert dict(zip(expected, found)) == expected


def test_a_case_in_ocellaris_manner_runs_without_a_warning(tmp_path):
    """Still water under air, with the keys and habits that Ocellaris' users have."""
    result = run(tmp_path, """\
ocellaris: {type: input, version: 1.0}
metadata: {date: 2019-01-01, description: 'py$ is not evaluated here'}
user_code:
    constants: {h: 0.5, water: 'x[1] < LEVEL ? 1.0 : 0.0'}
    code: '# nothing to run'
still: '0 * t'
physical_properties: {rho0: 1000.0, nu0: 1.0e-6, rho1: 1.0, nu1: 1.5e-5, g: [0, -10]}
mesh: {type: Rectangle, Nx: py$ int(8 * h), Ny: 4, diagonal: left/right, mpi_comm: WORLD}
boundary_conditions:
-   name: walls
    selector: code
    inside_code: |
        side = near(x[0], 0) or near(x[0], 1)
        inside = bool(on_boundary and (side or x[1] < 1e-5 or x[1] > 1 - 1e-5))
    u0: {type: CppCodedValue, cpp_code: py$ simulation.input.get_value("still")}
    u1: {type: CodedValue, code: 'value[0] = min(0, t)'}
    p: {type: WallPressure}
initial_conditions:
    cp:
        cpp_code: py$ water.replace('LEVEL', '%g' % h)
    cpp:
        cpp_code: py$ water.replace('LEVEL', 'h')
time: {dt: 1e-3, tmax: 0.003}
solver:
    type: IPCS-A
    num_inner_iter: py$ 3 if it < 2 else 1
    function_space_velocity: DG
    use_grad_q_form: yes
    force_steady: no
    steady_velocity_stopping_criterion: -1
    c: {use_ksp: yes, petsc_ksp_type: gmres}
multiphase_solver: {type: BlendedAlgebraicVOF, polynomial_degree_colour: 0, plot_fields: yes}
convection: {c: {convection_scheme: HRIC}, u: {convection_scheme: Upwind}}
slope_limiter:
    c: {enforce_bounds: yes}
    u: {method: Componentwise, comp_method: HierarchicalTaylor, limit_conv: no, skip_boundaries: []}
probes:
-   {name: unused, enabled: no, type: PlaneProbe, plane_point: [0, 0, 0]}
-   name: column
    type: PointProbe
    probe_points:
    -   py$ ['p', 'floor', 0.1, 0]
    -   py$ ['p', 'roof', 0.1, 2 * h]
""")
    column = result.probe("column")
    assert result.stderr == "" and len(column["t"]) == 4
    assert column["floor"][-1] - column["roof"][-1] == pytest.approx(5005, rel=1e-6)
