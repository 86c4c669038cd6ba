"""The stream function waves against Raschii, the library that Ocellaris uses."""
import numpy as np

from ..runs import Table
from ..study import Study

TITLE = "Wave theory"
KEYS = {"wave_height": "height_m", "depth": "depth_m", "wave_length": "length_m",
        "model_order": "order", "depth_above": "depth_above_m",
        "blending_height": "blending_height_m"}
COLUMNS = {"elevation": "surface_z_m", "uhoriz": "u_m_s", "uvert": "w_m_s"}


def differences(study: Study, name: str, wave: dict[str, float], rows: Table) -> list[float]:
    """The greatest in each of COLUMNS. The rows are at t = 0 and at one later time."""
    points = ", ".join(f"[waves/{function}, {function}{i}, {x}, {z}]" for function in COLUMNS
                       for i, (x, z) in enumerate(zip(rows["x_m"], rows["z_m"])))
    settings: dict[str, object] = {f"fields/0/{key}": f"{wave[column]:g}"
                                   for key, column in KEYS.items()}
    settings |= {"time/dt": rows["t_s"].max(), "time/tmax": rows["t_s"].max(),
                 "probes/0/probe_points": f"[{points}]"}
    probe = study.run(name, "wave_field.inp", settings).probe("wave")
    study.runs.pop()  # its command is too long to print, and holds part of the data
    return [max(abs(probe[f"{function}{i}"][int(t > 0)] - rows[column][i])
                for i, t in enumerate(rows["t_s"])) for function, column in COLUMNS.items()]


def validate(study: Study) -> None:
    waves, fields = study.reference("fenton_waves.csv"), study.reference("fenton_fields.csv")
    if waves is None or fields is None:
        return
    study.text("""Fenton's waves with their air and its blend, against values from Raschii 1.0.2 at
        points in the water, the blend and the air, at two times. The table gives the greatest
        differences.""")
    table = []
    for i, rows in enumerate(np.split(np.arange(len(fields["t_s"])), len(waves["order"]))):
        wave = {key: float(values[i]) for key, values in waves.items()}
        found = differences(study, f"wave_{i}", wave, {k: v[rows] for k, v in fields.items()})
        table.append([*(wave[key] for key in ("height_m", "length_m", "depth_m", "order")), *found])
    study.table(["Height (m)", "Length (m)", "Depth (m)", "Order", "Surface (m)", "u (m/s)",
                 "w (m/s)"], table)
    study.at_most("Greatest difference", np.array(table)[:, -len(COLUMNS):].max(), 1e-5)
