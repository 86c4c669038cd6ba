"""The look that charts and pictures share."""
import io
import re
import warnings

import matplotlib
from matplotlib.figure import Figure

from . import fonts

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"]
INK, FAINT = "#24292f", "#e3e7eb"

matplotlib.rcParams.update({
    "font.size": 9.5, "text.color": INK, "axes.labelcolor": INK, "axes.edgecolor": "#8c959f",
    "xtick.color": "#57606a", "ytick.color": "#57606a", "grid.color": FAINT,
    "axes.spines.top": False, "axes.spines.right": False, "axes.titlelocation": "left",
    "axes.titleweight": "bold", "axes.titlesize": 10.5, "axes.formatter.limits": (-3, 5),
    "legend.fontsize": 8.5, "legend.framealpha": 0.8, "legend.edgecolor": "none",
    "lines.linewidth": 1.4, "svg.hashsalt": "tideform", "path.simplify_threshold": 0.3,
})


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def plain(text: str) -> str:
    """A user's text, which matplotlib would otherwise set as mathematics. XML has no controls."""
    return re.sub("[\x00-\x09\x0b-\x1f\ud800-\udfff\ufffe\uffff]", " ", text).replace("$", r"\$")


def encode(figure: Figure, kind: str, dpi: int = 150) -> bytes:
    """As a file of the kind svg, png or jpeg."""
    extra = {"svg": {"metadata": {"Date": None}},
             "jpeg": {"pil_kwargs": {"quality": 88, "subsampling": 0}}}
    stream = io.BytesIO()
    lacking = fonts.lend_fonts(figure)
    for text in lacking if kind != "svg" else []:
        fonts.spell_out(text)
    # As text, and not as outlines, the letters are left to the fonts of whoever opens the page.
    with matplotlib.rc_context({"svg.fonttype": "none" if lacking else "path"}), \
            warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(stream, format=kind, dpi=dpi, **extra.get(kind, {}))
    return stream.getvalue()
