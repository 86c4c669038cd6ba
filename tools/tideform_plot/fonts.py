"""Names in scripts that matplotlib's own font lacks, such as Chinese, Japanese and Korean."""
import functools
import sys
from typing import Any

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

STOCK = "DejaVu Sans"


@functools.cache
def has(path: str, letter: str) -> bool:
    try:
        font: Any = FT2Font(path)
        # Matplotlib can draw neither colour bitmaps nor the boxes of a font of last resort.
        return bool(font.scalable and "last" not in font.family_name.lower()
                    and font.get_char_index(ord(letter)))
    except (OSError, RuntimeError):
        return False


@functools.cache
def installed() -> list[str]:
    """Asks the system, since matplotlib's own list may be older than a font."""
    return sorted(font_manager.findSystemFonts())


@functools.cache
def family_of(path: str) -> str:
    font_manager.fontManager.addfont(path)
    return str(font_manager.fontManager.ttflist[-1].name)


@functools.cache
def family_for(letter: str) -> str | None:
    if letter.isascii() or has(font_manager.findfont(STOCK), letter):
        return STOCK
    return next((family_of(path) for path in installed() if has(path, letter)), None)


@functools.cache
def warn_once() -> None:
    print("tideform-plot: warning: no installed font has all the letters of the names, so some "
          "pictures give their Unicode numbers. On Debian: apt-get install fonts-noto-cjk",
          file=sys.stderr)


def lend_fonts(figure: Figure) -> list[Text]:
    """Gives each text the fonts that it needs. Returns those with a letter that none has."""
    lacking = []
    for text in figure.findobj(Text):
        families = dict.fromkeys([STOCK, *map(family_for, text.get_text())])
        if len(families) > 1:
            text.set_fontfamily([*filter(None, families), "sans-serif"])
        if None in families:
            lacking.append(text)
    return lacking


def spell_out(text: Text) -> None:
    """Empty boxes would make all names look alike."""
    warn_once()
    text.set_text("".join(letter if family_for(letter) else f"[U+{ord(letter):04X}]"
                          for letter in text.get_text()))
