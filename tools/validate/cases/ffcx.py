"""formc's kernels against those of FFCx, FEniCS' form compiler."""
import re
from pathlib import Path

import numpy as np

from ..ffcx.kernels import Kernels, Tables
from ..ffcx.sample import Sample
from ..runs import ROOT, CaseError
from ..study import Study

TITLE = "The form compiler against FFCx"
VARIANTS = ((2, 3), (3, 2))
DRAWS = range(3)
NOT_IN_UFL = ("material_means", "porous_media")  # they have unknowns, or add to other forms
EMPTY = ("plain_weight", "surface_pressure")  # but at degree 1, or for other files to add to
Integrals = dict[tuple[str, str], list[float]]


def form_files() -> list[Path]:
    files = [*sorted((ROOT / "forms").glob("*.form")), ROOT / "tools/validate/ffcx/vocabulary.form"]
    return [file for file in files if re.search(r"^form ", file.read_text(), re.MULTILINE)
            and not re.search(r"^when |^form \w+ \+=", file.read_text(), re.MULTILINE)
            and file.stem not in NOT_IN_UFL]


def difference(ours: list[Integrals], theirs: Integrals) -> float:
    """The worst integral's, relative to the greatest of its values. An integral that only one side
    has must vanish."""
    worst = 0.0
    for key in {*ours[0], *theirs}:
        exact = np.array(theirs.get(key, [0.0] * len(DRAWS)))[:, None]
        computed = np.array([draw.get(key, [0.0]) for draw in ours])
        scale = abs(exact).max() if key in ours[0] and abs(exact).max() > 0 else 1
        worst = np.maximum(worst, abs(computed - exact).max() / scale)
    return float(worst)


def validate(study: Study) -> None:
    try:
        import ffcx

        from ..ffcx.oracle import Oracle
    except ImportError as error:
        raise CaseError(f"{error}: install python3-dolfinx") from error
    tables = Tables(study.folder)
    rows: dict[tuple[str, str], list[float]] = {}
    vanishing = set()
    for dim, degree in VARIANTS:
        sample = Sample(dim)
        for file in form_files():
            print(f"  {file.name}, {dim}D, degree {degree}", flush=True)
            ours = Kernels(study.options.build / "formc", file, degree, sample, tables,
                           study.folder)
            theirs = Oracle(file, degree, sample, tables, study.folder / "jit")
            for name in ours.forms:
                values = [ours.values(name, draw) for draw in DRAWS]
                exact = theirs.values(name, DRAWS)
                rows.setdefault((file.stem, name), []).append(difference(values, exact))
                if name not in EMPTY and not any(map(np.any, exact.values())):
                    vanishing.add(name)

    study.text(f"""UFL reads the text of each file of `forms/` that is no model of its own,
        and of `tools/validate/ffcx/vocabulary.form`; FFCx {ffcx.__version__} compiles it.
        The meshes are 18 triangles and 48 tetrahedra, distorted, with shuffled vertex numbers.
        Coefficients, test and trial functions are random discontinuous polynomials, so each
        integral is a number that does not depend on the basis. A bilinear form gives it twice,
        from its action and from its element matrices. Where a form states a quadrature degree,
        FFCx is given formc's points. The table has the greatest relative difference over a file's
        integrals and {len(DRAWS)} draws.""")
    files = {file: [name for f, name in rows if f == file] for file, _ in rows}
    study.table(["File", "Forms", *(f"{dim}D, P{degree}" for dim, degree in VARIANTS)],
                [(file, ", ".join(names),
                  *(f"{worst:.0e}" for worst in np.max([rows[file, n] for n in names], axis=0)))
                 for file, names in files.items()])
    for (stem, name), differences in rows.items():
        if not np.max(differences) <= 1e-11:
            print(f"  {name} of {stem}.form differs by {differences}")
    study.at_least("Forms compared", len(rows), 15)
    study.check("No form is 0 in all draws", ", ".join(sorted(vanishing)) or "none", not vanishing)
    study.at_most("Relative difference", np.max(list(rows.values())), 1e-11)
