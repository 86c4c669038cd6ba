"""Writes the page, or the PNG files."""
import base64
import re
from html import escape
from pathlib import Path
from string import Template

from matplotlib.figure import Figure

from . import VERSION, style
from .charts import Chart, Tables
from .pictures import Film
from .runs import Run

Sections = dict[str, list[Chart]]


def image(figure: Figure, kind: str, description: str, attributes: str = "") -> str:
    data = base64.b64encode(style.encode(figure, kind)).decode()
    media = "svg+xml" if kind == "svg" else kind
    return f'<img alt="{escape(description)}"{attributes} src="data:image/{media};base64,{data}">'


def summary(runs: list[Run], notes: list[str]) -> str:
    head = "".join(f"<th>{name}</th>" for name in ["Run", "Status", *runs[0].facts()])
    rows, remarks = [], []
    for index, run in enumerate(runs):
        status, reason = run.status()
        cells = "".join(f"<td>{escape(fact)}</td>" for fact in run.facts().values())
        rows.append(f'<tr><th><i style="background:{style.colour(index)}"></i>{escape(run.label)}'
                    f'</th><td><span class="{status}">{status}</span></td>{cells}</tr>')
        if reason:
            remarks.append(f'<p class="note failed">{escape(run.label)}: {escape(reason)}</p>')
    remarks += [f'<p class="note">{escape(note)}</p>' for note in notes]
    return (f'<div class="summary"><table><tr>{head}</tr>{"".join(rows)}</table></div>'
            + "".join(remarks))


def film_html(film: Film) -> str:
    reels: list[list[str]] = [[] for _ in film.reels]
    for number, t, figure in film.figures():
        description = f"{film.title} of {film.reels[number][0]} at t = {t:.4g} s"
        reels[number].append(image(figure, "jpeg", description, f' data-t="{t!r}"'))
    body = "".join(f'<div class="reel">{"".join(reel)}</div>' for reel in reels)
    return (f'<div class="film"><div class="reels">{body}</div><div class="controls" hidden>'
            '<button type="button">Play</button><input type="range" min="0" aria-label="Time">'
            "<output></output></div></div>")


def charts_html(charts: list[Chart]) -> str:
    images = "\n".join(image(chart.figure(), "svg", chart.title) for chart in charts)
    return f'<div class="charts">{images}</div>'


def cells(rows: dict[str, dict[str, float]]) -> list[list[str]]:
    """The header, and then each row."""
    columns = list(dict.fromkeys(column for row in rows.values() for column in row))
    return [["", *columns], *([name, *(f"{row[c]:.4g}" if c in row else "" for c in columns)]
                              for name, row in rows.items())]


def as_text(tables: Tables) -> str:
    lines = []
    for title, rows in tables.items():
        widths = [max(map(len, column)) for column in zip(*cells(rows))]
        lines += [title, *("  ".join(map(str.rjust, row, widths)) for row in cells(rows))]
    return "".join(f"{line}\n" for line in lines)


def table_html(rows: dict[str, dict[str, float]]) -> str:
    lines = ["".join(f"<th>{escape(text)}</th>" if i * j == 0 else f"<td>{text}</td>"
                     for j, text in enumerate(row)) for i, row in enumerate(cells(rows))]
    return f'<div class="summary"><table><tr>{"</tr><tr>".join(lines)}</tr></table></div>'


def write_page(path: Path, runs: list[Run], films: list[Film], sections: Sections, tables: Tables,
               notes: list[str]) -> None:
    parts = [(film.title, film_html(film), "wide") for film in films]
    parts += [(title, table_html(rows), "wide") for title, rows in tables.items()]
    parts += [(title, charts_html(charts), "wide" if len(charts) > 1 else "narrow")
              for title, charts in sections.items()]
    template = Template(Path(__file__).with_name("page.html").read_text(encoding="utf-8"))
    text = template.substitute(
        title=escape(", ".join(run.label for run in runs)), version=VERSION,
        summary=summary(runs, notes),
        links="".join(f'<a href="#s{i}">{escape(part[0])}</a>' for i, part in enumerate(parts)),
        sections="\n".join(f'<section id="s{i}" class="{size}"><h2>{escape(title)}</h2>{body}'
                           "</section>" for i, (title, body, size) in enumerate(parts)))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", errors="replace")


def write_pngs(folder: Path, films: list[Film], sections: Sections) -> int:
    """Returns how many. Frames are numbered, for ffmpeg and the like."""
    folder.mkdir(parents=True, exist_ok=True)
    taken: set[str] = set()

    def save(figure: Figure, words: str) -> None:
        name = stem = re.sub(r"\W+", "_", words).strip("_")[-150:]
        while name.lower() in taken:
            name = f"{stem}_{len(taken)}" if name == stem else name + "_"
        taken.add(name.lower())
        (folder / f"{name}.png").write_bytes(style.encode(figure, "png"))

    for film in films:
        for number, t, figure in film.figures():
            label, reel = film.reels[number]
            save(figure, f"{film.title} {label} {list(reel).index(t):04d}")
    for title, charts in sections.items():
        for chart in charts:
            save(chart.figure(), f"{title} {chart.title}")
    return len(taken)
