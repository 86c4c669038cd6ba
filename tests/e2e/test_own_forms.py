"""`forms: folder`: compiling when a run starts, the cache, and checkpoints with their forms."""
import shutil
from concurrent.futures import ThreadPoolExecutor

import h5py
import pytest
from harness import BUILD, ENVIRONMENT, INPUTS, ROOT, run
from numpy.testing import assert_allclose
from test_surface import TANK

CASE = TANK + "forms: mine\n"
SHORT = {"time/tmax": 0.02}
AREA = 'include "spaces.form"\nform area = {} * dx\n'


def write_forms(folder, name="mine", **files):
    (folder / name).mkdir(parents=True, exist_ok=True)
    for stem, text in files.items():
        (folder / name / f"{stem}.form").write_text(text)


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setitem(ENVIRONMENT, "TIDEFORM_CACHE", str(tmp_path / "cache"))
    write_forms(tmp_path, extra=AREA.format(2))
    return tmp_path / "cache"


def without_compiler(monkeypatch):
    monkeypatch.setitem(ENVIRONMENT, "TIDEFORM_CC", "no-such-compiler")


def test_forms_are_compiled_once_and_again_when_they_change(tmp_path, cache):
    first, second = run(tmp_path, CASE, SHORT, 3), run(tmp_path, CASE, SHORT, 2, prefix="second")
    assert first.stdout.count("Compiling") == 1 and "Compiling" not in second.stdout
    assert_allclose([first.reports["area"], second.reports["area"]], 2)
    write_forms(tmp_path, extra=AREA.format(3))
    assert_allclose(run(tmp_path, CASE, SHORT).reports["area"], 3)
    assert len(list(cache.iterdir())) == 2


def test_check_prepares_the_cache_for_a_node_with_no_compiler(tmp_path, cache, monkeypatch):
    run(tmp_path, CASE, arguments=["--check"])
    without_compiler(monkeypatch)
    run(tmp_path, CASE, SHORT, 2)
    run(tmp_path, TANK, SHORT)
    write_forms(tmp_path, extra=AREA.format(3))
    error = run(tmp_path, CASE, SHORT, 2, status=2).stderr
    assert error.count("error:") == 1 and "no-such-compiler" in error and "--check" in error


def test_jobs_that_start_together(tmp_path, cache):
    def job(i):
        return run(tmp_path / str(i), TANK, {**SHORT, "forms": tmp_path / "mine"})
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(job, range(3)))
    assert_allclose([result.reports["area"] for result in results], 2)
    assert len(list(cache.iterdir())) == 1


@pytest.mark.parametrize("harm", ["open folder", "open file", "damage"])
def test_a_cache_that_cannot_be_trusted_is_not_loaded(tmp_path, cache, harm):
    run(tmp_path, CASE, arguments=["--check"])
    (entry,) = cache.iterdir()
    if harm == "damage":
        entry.write_bytes(entry.read_bytes()[:-100] + bytes(100))
    else:
        (cache if harm == "open folder" else entry).chmod(0o777)
    result = run(tmp_path, CASE, SHORT)
    assert "Compiling" in result.stdout
    assert ("others may write" in result.stderr) == (harm != "damage")
    assert_allclose(result.reports["area"], 2)


@pytest.mark.parametrize("text, message", [
    ("form a = nothing * dx\n", "mine/extra.form:1:10: error: unknown name 'nothing'"),
    ('include "../outside.form"\n', "mine/extra.form:1:9: error: '../outside.form' lies outside"),
    ("form absent += 1 * dx\n", "mine/extra.form:1: error: there is no form 'absent'"),
    ('include "spaces.form"\nform momentum += TestFunction(V)[0] * dx\n', "NAME_rhs"),
    ('include "unknowns.form"\np = Unknown(Q)\nform p = transport(p, 0)\n', "has the name 'p'"),
    ('include "spaces.form"\nform a = Coefficient(P0, key="time/dt") * dx\n', "cannot give"),
    ("a = 1\0\n", "is not plain text")])
def test_a_mistake_gets_one_message(tmp_path, cache, text, message):
    write_forms(tmp_path, extra=text)
    error = run(tmp_path, CASE, SHORT, 2, status=2).stderr
    assert error.count("error:") == 1 and message in error
    assert ("^" in error) == (":1:" in message and ":1: " not in message)


def test_a_folder_that_is_missing_or_empty_is_refused(tmp_path):
    assert "cannot find" in run(tmp_path, CASE, status=2).stderr
    write_forms(tmp_path)
    assert "has no .form file" in run(tmp_path, CASE, ranks=2, status=2).stderr


def test_names_stay_text(tmp_path, cache):
    odd = "-o $(touch x); `touch x` \"'*/"
    write_forms(tmp_path, odd[:-1], **{odd[:-1]: "# */ #error\n" + AREA.format(5)})
    quoted = "'" + odd[:-1].replace("'", "''") + "'"
    assert_allclose(run(tmp_path, TANK, {**SHORT, "forms": quoted}).reports["area"], 5)
    assert not list(tmp_path.rglob("x"))


def test_a_base_and_a_subfolder(tmp_path, cache):
    write_forms(tmp_path, "shared", more=AREA.format(7).replace("area", "seven"))
    write_forms(tmp_path, "mine/parts", factor="factor = 4\n")
    write_forms(tmp_path, extra='include "parts/factor.form"\n' + AREA.format("factor"))
    (tmp_path / "mine" / "base").write_text("../shared\r\n")
    reports = run(tmp_path, CASE, SHORT).reports
    assert_allclose([reports["area"][0], reports["seven"][0]], [4, 7])


def test_a_checkpoint_resumes_alone_with_its_forms(tmp_path, cache):
    example = shutil.copytree(ROOT / "forms/examples/dye", tmp_path / "dye")
    settings = {"user_code/constants/N": 6, "time/tmax": 0.4}
    whole = run(tmp_path / "whole", example / "puff.inp", settings)
    run(tmp_path, example / "puff.inp", {**settings, "time/tmax": 0.2}, 2)
    shutil.rmtree(example)
    shutil.rmtree(cache)
    (saved,) = tmp_path.glob("out_endpoint_*.h5")
    rest = run(tmp_path, saved, {"time/tmax": 0.4}, 3)
    assert "changed" not in rest.stdout and "warning" not in rest.stderr
    assert_allclose(rest.reports["amount"], whole.reports["amount"], rtol=1e-7)
    assert_allclose(rest.probe("error")["L2"], whole.probe("error")["L2"], rtol=1e-5)

    with h5py.File(saved, "r+") as file:
        text = file["forms"][:].tobytes().replace(b"dye/dye.form", b"d/../aa.form")
        file["forms"][:] = memoryview(text).cast(file["forms"].dtype.char, file["forms"].shape)
    assert "damaged" in run(tmp_path, saved, status=2).stderr


def test_a_degree_that_was_not_built(tmp_path):
    settings = {"user_code/constants/N": 4, "time/tmax": 0.05}
    errors = [run(tmp_path / str(k), INPUTS / "taylor_green.inp",
                  {**settings, "solver/polynomial_degree_velocity": k,
                   "solver/polynomial_degree_pressure": k - 1}).probe("error_u0")["L2"][-1]
              for k in (2, 5)]
    assert errors[1] < errors[0] / 30


def test_a_name_of_the_first_release_s_users_stays_theirs(tmp_path):
    write_forms(tmp_path, extra='include "spaces.form"\nrho_mean, turnover = Constant(), '
                "Coefficient(Q)\nform both = rho_mean * turnover * dx(cut_cells)\n")
    inputs = {**SHORT, "form_inputs": "{rho_mean: 2, turnover: 3, cut_cells: 1}"}
    mine, stock = run(tmp_path, CASE, inputs), run(tmp_path / "stock", TANK, SHORT)
    assert_allclose(mine.reports["both"], 6)
    assert_allclose(mine.reports["Ek"], stock.reports["Ek"], rtol=1e-12)


def test_the_solver_and_formc_are_all_that_it_takes(tmp_path, cache):
    for program in ("tideform", "formc"):
        shutil.copy2(BUILD / program, tmp_path)
    assert_allclose(run(tmp_path, CASE, SHORT, binary=tmp_path / "tideform").reports["area"], 2)
