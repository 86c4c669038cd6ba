"""formc as a user meets it: the command line, includes, error messages, limits and its output."""
import platform
import re
import shutil
import subprocess

import pytest

from harness import BUILD, ROOT

HEAD = """V = VectorFunctionSpace("DG", degree)
Q = FunctionSpace("DG", degree - 1)
u, v, p, q = TrialFunction(V), TestFunction(V), TrialFunction(Q), TestFunction(Q)
w, density = Coefficient(V), Coefficient(Q)
z = Coefficient(FunctionSpace("Facet", 1))
c, n, x = Constant(), FacetNormal(), SpatialCoordinate()
"""
VARIANT = ["--dim", "2", "--degree", "2"]


def formc(folder, *words, status=0):
    done = subprocess.run([BUILD / "formc", *words], cwd=folder, capture_output=True, text=True,
                          errors="replace", timeout=120)
    assert done.returncode == status, done.stderr
    return done


def compile_text(folder, text, *words, status=0):
    (folder / "a.form").write_text(text)
    return formc(folder, "a.form", *VARIANT, "-o", "a.c", *words, status=status)


def forms_in(folder, *words):
    rows = formc(folder, *words, *VARIANT, "--stats").stdout.splitlines()
    return {row.split()[0] for row in rows if re.match(r"\w+ +d[xsS]\b", row)}


# The text, with ¦ where the caret belongs; a part of the message; a part of the hint.
ERRORS = [
    ("form a = ¦densty * q * dx", "unknown name 'densty'", "did you mean 'density'?"),
    ("form a = ¦Div(v) * dx", "unknown name 'Div'", "'div'"),
    ("form a = ¦permeability * q * dx", "unknown name", "permeability = Constant()"),
    ("form a = dot(w ¦+ density, v) * dx", "vector of shape (2) and a scalar", "same shape"),
    ("form a = ¦inner(grad(u), v) * dx", "shapes differ in inner", "dot"),
    ("form a = u ¦* v * dx", "not defined for these shapes", "dot, inner"),
    ("form a = ¦v * dx", "must be a scalar", "dot or inner"),
    ("form a = v[¦2] * dx", "the index cannot be 2", "from 0 to 1"),
    ("form a = v[0, ¦0] * dx", "too many indices", "each axis"),
    ("form a = div(¦q) * dx", "this is a scalar", "grad"),
    ("form a = tr(¦v) * dx", "square matrix", "grad(u)"),
    ("form a = v[i] ¦* dx", "free indices", "repeat"),
    ("form a = (v[i] ¦+ v[j]) * dx", "free indices of the terms differ", "same"),
    ("form a = ¦k * q * dx", "free index", "assigned"),
    ("form a = p ¦* p * q * dx", "not linear in the trial function 'p'", "Coefficient"),
    ("form a = ¦dot(v, v) * dx", "not linear in the test function 'v'", "once"),
    ("form a = ¦sqrt(p) * q * dx", "not linear in the trial function", "Coefficient"),
    ("form a = p¦**2 * q * dx", "not linear in the trial function", "Coefficient"),
    ("form a = q ¦/ p * dx", "divisor", "Coefficient"),
    ("form a = conditional(p ¦> 0, q, 0) * dx", "a condition depends on it", "Coefficient"),
    ("form a = (p + ¦1) * q * dx", "not linear in the trial function", "lhs"),
    ("form a = conditional(c > 0, p, ¦c) * q * dx", "not linear in the trial function", "lhs"),
    ("form a = q * dx + ¦c * dx", "not linear in the test function", "each term"),
    ("form a = lhs(p * q * dx + ¦p * ds)", "not linear in the test function", "each term"),
    ("form a = ¦p * dx", "no test function", "TestFunction"),
    ("form a = q * dx ¦+ v[0] * dx", "different spaces", "two forms"),
    ("form a = ¦density * jump(q) * dS", "'density' needs a restriction on dS", "('+')"),
    ("form a = dot(avg(w), ¦n) * jump(q) * dS", "'n' needs a restriction", "avg or jump"),
    ("form a = ¦CellVolume() * dS", "'CellVolume()' needs a restriction", "('+')"),
    ("s = 2 * density\nform a = ¦s * dS", "'s', which depends on 'density',", "('+')"),
    ("s = avg(q) * ¦density\nform a = s * dS", "'density' needs a restriction", "('+')"),
    ("form a = ¦avg(q) * ds", "only dS has two sides", "dS"),
    ("form a = ¦avg(jump(q)) * dS", "restricted twice", "either"),
    ("form a = ¦q('up') * dS", "cannot be called", "f('+')"),
    ("form a = dot(v, ¦n) * dx", "'n' exists only on facets", "dS"),
    ("form a = grad(¦z)[0] * ds", "cannot be differentiated", "move it"),
    ("form a = facet_avg(¦div(v)) * ds", "cannot average a derivative", "sums"),
    ("form a = p ¦* q", "missing measure", "dx"),
    ("form a = p * q * dx\n    + c ¦* q", "missing measure", "dx"),
    ("form a = c ¦* q - q * dx", "missing measure", "brackets"),
    ("form a = ¦dx * ds", "this is a measure", "integrand * dx"),
    ("form a = q * dx(degree=¦2.5)", "quadrature degree cannot be 2.5", "0 to 30"),
    ("form a = q * dx(¦order=2)", "no parameter 'order'", "dx(label, degree)"),
    ("form a = q * dx(metadata=¦{})", "unexpected '{'", "dx(degree=2)"),
    ("form a = q * dx\nform ¦a = q * ds", "two forms called 'a'", "rename"),
    ("form ¦a = p * q * dx + q * dx\nform a_rhs = q * ds", "'a_rhs' is also defined", "lhs"),
    ("a = 2 * ¦Constant()", "needs a name", "name = Constant()"),
    ("a = Constant(¦1.5)", "when the solver runs", "form_inputs"),
    ("¦density = Coefficient(V)", "already declared", "choose another"),
    ("W = FunctionSpace(¦'CG', 1)", "unknown family 'CG'", "DG"),
    ("W = FunctionSpace('DG', degree ¦- 3)", "cannot be -1", "0 to 12"),
    ("y = TrialFunction(¦FunctionSpace('Facet', 1))", "cannot live on facets", "test"),
    ("a = ¦dot(w)", "lacks its argument 'b'", "dot(a, b)"),
    ("f(a) = a\nb = f(1, ¦2)", "too many arguments", "f(a)"),
    ("a = conditional(¦c, 1, 0)", "expected a condition", "compare"),
    ("a = 2 * (c ¦> 0)", "this is a condition", "conditional"),
    ("a = c ¦/ (dim - 2)", "division by zero", "dim"),
    ("a = ¦ln(0)", "not a finite number", "domain"),
    ("form a = q ¦/ (c - c) * dx", "never a finite number", "division"),
    ("form a = q * dx\n¦+ q * ds\nb = 1", "nothing is done", "indented"),
    ("¦def f(a):\n    return a", "unexpected 'def'", "f(a, b) = value"),
    ("form a = q *¦\ndx", "ends too soon", "indented"),
    ("form a = 2 ¦q * dx", "unexpected 'q'", "operator"),
    ("a = dot¦(w, w\nb = 1", "never closed", "brackets"),
    ("a = c¦)", "closes nothing", "brackets"),
    ("a = c¦^2", "unexpected '^'", "**"),
    ("a = 0 < c ¦< 1", "unexpected '<'", "And"),
    ("a = ¦'open", "not closed", "one line"),
    ("¦ρ = 1", "unexpected character", "ASCII"),
    ("a = 'é' ¦$", "unexpected character", "#"),
    ("a = ¦1e999", "too large", "1e308"),
    ("include ¦'absent.form'", "cannot find 'absent.form'", "-I"),
    ("include ¦'a.form'", "include cycle", "share"),
]


@pytest.mark.parametrize("text, message, hint", ERRORS, ids=[e[0] for e in ERRORS])
def test_an_error_shows_its_place_and_leaves_no_output(tmp_path, text, message, hint):
    before = (HEAD + text).split("¦")[0].split("\n")
    source = (HEAD + text).replace("¦", "")
    for stale in ("a.c", "a.d"):
        (tmp_path / stale).write_text("from an earlier run")
    lines = compile_text(tmp_path, source, "--depfile", "a.d", status=2).stderr.splitlines()
    assert lines[0].startswith(f"a.form:{len(before)}:{len(before[-1]) + 1}: error: "), lines
    assert message in lines[0]
    assert lines[1].endswith("| " + source.split("\n")[len(before) - 1])
    assert lines[2].index("^") == lines[1].index("|") + 2 + len(before[-1])
    assert lines[3].startswith("hint: ") and hint in lines[3]
    assert [path.name for path in tmp_path.iterdir()] == ["a.form"]


def test_an_error_in_a_function_names_the_call_and_the_include(tmp_path):
    (tmp_path / "b.form").write_text("f(a) = tr(a)\ng = f(1)\n")
    error = compile_text(tmp_path, '\ninclude "b.form"\n', status=2).stderr
    assert re.findall(r"(?m)^(\S+): (?:error|note)", error) == \
        ["b.form:1:11", "b.form:2:5", "a.form:2:9"]


DOUBLING = "f0(a) = a + a\n" + "".join(f"f{i + 1}(a) = f{i}(f{i}(a))\n" for i in range(40))
TOO_MUCH = {
    "brackets": ("a = " + "(" * 100000 + "c" + ")" * 100000, "100 brackets"),
    "signs": ("a = " + "-" * 100000 + "c", "1000 deep"),
    "sum": ("a = c" + " + c" * 100000, "1000 deep"),
    "chain": ("a = c\n" + "a = sin(a)\n" * 5000, "1000 deep"),
    "recursion": ("f(a) = f(a)\nb = f(1)", "1000 deep"),
    "calls": (DOUBLING + "a = f40(0)", "200000 operations"),
    "terms": ("F = q * dx\n" + "F += F\n" * 60, "200000 operations"),
    "derivatives": ("form a = exp(sin(w[0]) * x[1])" + ".dx(0).dx(1)" * 100 + " * dx",
                    "200000 scalar operations"),
    "rank": ("a = grad(grad(grad(grad(w))))", "4 axes"),
    "unknowns": ("y = TestFunction(TensorFunctionSpace('DG', 2, (16, 16)))", "512 unknowns"),
    "name": ("a" * 1000 + " = 1", "200 characters"),
    "file": ("#" * 2**20, "1048576 bytes"),
}


@pytest.mark.parametrize("name", TOO_MUCH)
def test_a_limit_is_stated(tmp_path, name):
    text, message = TOO_MUCH[name]
    error = compile_text(tmp_path, HEAD + text, status=2).stderr
    assert message in error and len(error) < 4000


@pytest.mark.parametrize("text", [
    "form a = c * x[0] * z * FacetArea() * jump(q) * dS",
    "form a = conditional(dot(w, n) > 0, dot(u, v), 0) * ds",
    "form a = dot(conditional(c > 0, 0, u), v) * ds(open) + 0 * dx",
    "form a = conditional(dim == 3, x[2], x[1]) * dx",
    "form a = q * ds(density) + q * ds('left wall', degree=2 * degree) + q * ds(3)",
    "form a =  # why\n\n# a comment\n\tdot(u,\nv) \\\n* dx",
    "form a = q * dx\nform b = lhs(a)\nform d = rhs(p * q * dx)",
])
def test_accepted(tmp_path, text):
    assert compile_text(tmp_path, HEAD + text).stderr == ""
    assert "a" in forms_in(tmp_path, "a.form")


def test_a_file_saved_on_windows(tmp_path):
    text = "\ufeff# ρ\n" + HEAD + "\nform a =\n\n    q * dx\nform b = q * ds"
    (tmp_path / "a.form").write_bytes(text.replace("\n", "\r\n").encode())
    assert forms_in(tmp_path, "a.form") == {"a", "b"}


def test_the_examples_of_the_reference_compile(tmp_path):
    blocks = re.findall(r"(?s)```form\n(.*?)```", (ROOT / "docs/forms.md").read_text())
    assert len(blocks) >= 4
    for block in blocks:
        (tmp_path / "a.form").write_text(block)
        assert formc(tmp_path, "a.form", "--check", "-I", ROOT / "forms").stderr == ""


def test_the_reference_lists_every_builtin():
    reference = (ROOT / "docs/forms.md").read_text()
    tables = "".join(path.read_text() for path in (ROOT / "formc/check").glob("*.c"))
    names = re.findall(r'(?:\{|ARY\()"(\w+)", (?:"|OP_|math|swapped|power)', tables)
    assert len(names) > 90
    assert [name for name in names if not re.search(rf"`[^`\n]*\b{name}\b", reference)] == []


def test_includes(tmp_path):
    for name, text in {
        "stock/a.form": 'include "b.form"\ninclude "../stock/b.form"\nform a = level * dx',
        "stock/b.form": "level = 1\nform hidden = 1 * dx",
        "mine/b.form": 'include "b.form"\nlevel = 2 * level',
        "more/a.form": 'include "a.form"\nform a = 2 * a\nform extra = 1 * ds',
        "loop/b.form": 'include "a.form"',
    }.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    assert forms_in(tmp_path, "stock/a.form") == {"a"}
    assert forms_in(tmp_path, "more/a.form", "-I", "more", "-Istock") == {"a", "extra"}
    formc(tmp_path, "stock/a.form", *VARIANT, "-I", "mine", "-o", "a $.c", "--depfile", "a.d")
    assert (tmp_path / "a.d").read_text().startswith("a\\ $$.c: stock/a.form mine/b.form ")
    assert "\nmine/b.form:\n" in (tmp_path / "a.d").read_text()
    error = formc(tmp_path, "stock/a.form", "--check", "-I", "loop", status=2).stderr
    assert "include cycle: stock/a.form -> loop/b.form -> a.form" in error


@pytest.mark.parametrize("words, message", [
    ("", "no form file"),
    ("a.form", "nothing to do"),
    ("a.form -o a.c", "--dim and --degree"),
    ("a.form --check --dim 4", "from 2 to 3"),
    ("a.form --check --degree=two", "not 'two'"),
    ("a.form --check --dim", "needs a value"),
    ("a.form --fast", "unknown option"),
    ("absent.form --check", "cannot read absent.form"),
    (". --check", "cannot read ."),
    ("a.form --dim 2 --degree 1 -o absent/a.c", "cannot write absent/a.c"),
    ("a.form --dim 2 --degree 1 -o a.form", "overwrite"),
])
def test_bad_usage(tmp_path, words, message):
    (tmp_path / "a.form").write_text(HEAD)
    assert message in formc(tmp_path, *words.split(), status=2).stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == [HEAD]


def test_help_version_and_check(tmp_path):
    assert "--stats" in formc(tmp_path, "--help").stdout
    assert re.fullmatch(r"formc \d+\.\d+\.\d+\n", formc(tmp_path, "--version").stdout)
    (tmp_path / "a.form").write_text(HEAD + "form a = perp(v)[0] * dx")
    assert formc(tmp_path, "a.form", "--check", "--dim", "2").stdout == ""
    assert "dim = 3" in formc(tmp_path, "a.form", "--check", status=2).stderr


def test_a_capped_degree_is_a_notice(tmp_path):
    assert "capped" in compile_text(tmp_path, HEAD + "form a = w[0]**9 * q * dx").stderr
    assert compile_text(tmp_path, HEAD + "form a = w[0]**9 * q * dx(degree=19)").stderr == ""


def test_output_is_repeatable_and_quotes_the_source():
    words = ["forms/momentum.form", "--dim", "3", "--degree", "2", "-o", "-"]
    code = formc(ROOT, *words).stdout
    assert code == formc(ROOT, *words).stdout
    assert "inner(stress(u), grad(v)) * dx" in code


@pytest.mark.parametrize("compiler", ["gcc", "clang"])
@pytest.mark.parametrize("target", ["x86-64", "haswell", "skylake-avx512"])
def test_output_has_no_warnings(tmp_path, compiler, target):
    if platform.machine() != "x86_64" or not shutil.which(compiler):
        pytest.skip(f"needs {compiler} for x86-64")
    odd = HEAD + """form int = q * ds("*/ ??/ %s é")  # */ /* \\
        + q * ds('a "b"') + q * ds(a_b) + q * ds("a b")
double = Constant()
form main = double * dx
form empty = rhs(p * q * dx)"""
    (tmp_path / "odd name.form").write_text(odd)
    sources = [tmp_path / "odd name.form", ROOT / "tests/fuzz/language.form",
               ROOT / "forms/momentum.form", ROOT / "forms/spaces.form"]
    for i, source in enumerate(sources):
        formc(tmp_path, source, "--dim", "2" if i < 2 else "3", "--degree", "1", "-o", f"{i}.c")
    subprocess.run([compiler, f"-march={target}", "-std=c11", "-Wall", "-Wextra", "-Werror", "-c",
                    *(f"{i}.c" for i in range(len(sources)))], cwd=tmp_path, check=True)
