"""From a finished study to its section of docs/validation.md and its plot."""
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


def run_details(study: Study) -> list[str]:
    rows = [(run.name, run.cells, len(run.reports["t"]) - 1, run.seconds) for run in study.runs]
    commands = "\n".join(f"# {run.name}\n{run.command}" for run in study.runs)
    total = sum(run.seconds for run in study.runs)
    return [f"<details><summary>Runs and commands: {total:,.0f} CPU seconds on {processor()}"
            "</summary>",
            markdown_table(["Run", "Cells", "Steps", "CPU s"], rows),
            f"```sh\n{commands}\n```", "</details>"]


def section(title: str, study: Study) -> str:
    blocks = [f"## {title}", f"`make validate CASES={study.name}`", *study.blocks]
    if study.criteria:
        rows = [(what, value, "yes" if met else "**no**") for what, value, met in study.criteria]
        blocks.append(markdown_table(["Criterion", "Measured", "Met"], rows))
    if study.missing_data:
        blocks.append(f"Not compared, for want of {', '.join(study.missing_data)}.")
    if study.not_run:
        blocks.append(f"Not run: {', '.join(study.not_run)}.")
    if study.runs:
        blocks += run_details(study)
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


def publish(title: str, study: Study, page: Path) -> None:
    """Replaces the case's marked section of the page, or adds it at the end."""
    if study.figure:
        save_plot(study.figure, page.parent / "plots" / f"{study.name}.png")
    begin, end = f"<!-- begin {study.name} -->\n", f"<!-- end {study.name} -->\n"
    page.parent.mkdir(parents=True, exist_ok=True)
    with open(page, "a+", encoding="utf-8") as file:
        fcntl.flock(file, fcntl.LOCK_EX)  # several cases may run at once
        file.seek(0)
        before, found, rest = file.read().partition(begin)
        file.truncate(0)
        file.write(before + ("" if found else "\n") + begin + section(title, study) + end
                   + rest.partition(end)[2])
