"""From a finished study to its page of the manual, its plot and its row of the index."""
import fcntl
import io
import platform
import re
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

from .study import Study, markdown_table


def processor() -> str:
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return found[1] if found else platform.machine()


def page(title: str, study: Study) -> str:
    blocks = [f"# {title}", f"`make validate CASES={study.name}`", *study.blocks]
    if study.criteria:
        rows = [(what, value, "yes" if met else "**no**") for what, value, met in study.criteria]
        blocks.append(markdown_table(["Criterion", "Measured", "Met"], rows))
    if study.missing_data:
        blocks.append(f"Not compared, for want of {', '.join(study.missing_data)}.")
    if study.not_run:
        blocks.append(f"Not run: {', '.join(study.not_run)}.")
    if study.runs:
        total = sum(run.seconds for run in study.runs)
        blocks.append(f"The runs take {total:,.0f} CPU seconds on {processor()}.")
    return "\n\n".join(blocks) + "\n"


def save_plot(figure: Figure, path: Path) -> None:
    """A PNG with a small palette, which is a third of the size."""
    for axes in figure.axes:
        axes.grid(alpha=0.3)
        if axes.get_legend_handles_labels()[0] and not axes.get_legend():
            axes.legend(fontsize="small")
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=90)
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.open(buffer).convert("RGB").quantize(64, Image.FASTOCTREE).save(path, optimize=True)


def write_report(title: str, study: Study) -> None:
    """The page with the runs and their commands, beside the results."""
    if study.figure:
        save_plot(study.figure, study.folder / "plots" / f"{study.name}.png")
    rows = [(run.name, run.cells, len(run.reports["t"]) - 1, run.seconds) for run in study.runs]
    commands = "\n".join(f"# {run.name}\n{run.command}" for run in study.runs)
    (study.folder / "report.md").write_text(
        "\n".join([page(title, study).replace("](../plots/", "](plots/"),
                   markdown_table(["Run", "Cells", "Steps", "CPU s"], rows),
                   f"\n```sh\n{commands}\n```\n"]), encoding="utf-8")


def enter_in_index(title: str, study: Study, index: Path) -> None:
    """Replaces the case's row, or adds it after the last."""
    count, total = sum(met for _, _, met in study.criteria), len(study.criteria)
    score = f"{count} of {total}" if count == total else f"**{count} of {total}**"
    link = f"](validation/{study.name}.md)"
    with open(index, "a+", encoding="utf-8") as file:
        fcntl.flock(file, fcntl.LOCK_EX)  # several cases may run at once
        file.seek(0)
        lines = file.read().splitlines()
        rows = [i for i, line in enumerate(lines) if line.startswith("| [")] or [len(lines)]
        own = next((slice(i, i + 1) for i, line in enumerate(lines) if link in line),
                   slice(rows[-1] + 1, rows[-1] + 1))
        lines[own] = [f"| [{title}{link} | `{study.name}` | {score} |"]
        file.truncate(0)
        file.write("\n".join(lines) + "\n")


def publish(title: str, study: Study, docs: Path) -> None:
    if study.figure:
        save_plot(study.figure, docs / "plots" / f"{study.name}.png")
    (docs / "validation").mkdir(exist_ok=True)
    (docs / "validation" / f"{study.name}.md").write_text(page(title, study), encoding="utf-8")
    enter_in_index(title, study, docs / "validation.md")
