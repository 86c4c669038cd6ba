"""Sundsdal's section, in the waves that the record of the flap makes."""
import numpy as np

from tideform_plot.waves import evenly, harmonics

from ..bodies import section
from ..runs import Array, Run
from ..study import Study

TITLE = "A ship's section behind a flap"
MESH = section(beam=0.4, draught=0.2, freeboard=0.056, bilge=0.0512, left=-7, right=3, depth=1,
               air=0.25, hinge=-0.9, h_surface=0.1)
PERIOD, START, ARM = 1.158, 28, 1.5
GAUGES = ("3.00m", "4.95m", "5.50m", "8.50m")
MOTIONS = {"surge": "sway_m", "heave": "heave_m", "pitch": "roll_rad"}


def amplitude(t: Array, y: Array) -> float:
    times, (values,) = evenly(t, y[None], START, START + 4 * PERIOD)
    return float(abs(harmonics(times, values, PERIOD)[0]))


def amplitudes(run: Run) -> list[float]:
    body, gauges = run.probe("section"), run.probe("gauges")
    return [*(amplitude(gauges["t"], gauges[x]) for x in GAUGES),
            *(amplitude(body["t"], body[name]) for name in MOTIONS)]


def driven(study: Study, name: str, t: Array, angle: Array) -> Run:
    record = (study.folder / f"{name}.csv").resolve()
    np.savetxt(record, np.column_stack([t, angle]), delimiter=",", header="t,pitch", comments="")
    return study.run(name, "bodies/ship_section.inp",
                     {"bodies/0/motion": f"{{file: {record}}}", "output/xdmf_write_period": 0},
                     mesh=MESH)


def validate(study: Study) -> None:
    study.text("""A section 0.4 m wide lies in waves near its resonance in heave, on a soft spring
        (Sundsdal, Greco, Hanssen and Lugni, NTNU, 2025; black). The only input is the record of the
        flap, 7 m away. Amplitudes are in mm and mrad, over four periods from 28 s. The rig's static
        friction and the gaps at the flume's walls are left out.""")
    study.text("""As it is described, the record is the flap's travel 1.5 m above its hinge. Then
        wave-maker theory gives a wave of 6.6 mm, as we do, where the flume had 12. So the second
        run scales the record by the ratio at the first gauge. Nothing else is fitted.""")
    seen = study.reference("sundsdal_section_free_3061_1.csv")
    if seen is None:
        return
    columns = [*(f"eta_{x}_m" for x in GAUGES), *MOTIONS.values()]
    measured = np.array([amplitude(seen["t_s"], seen[column]) for column in columns])
    stated = amplitudes(driven(study, "record", seen["t_s"], seen["flap_m"] / ARM))
    factor = measured[0] / stated[0]
    run = driven(study, "scaled", seen["t_s"], factor * seen["flap_m"] / ARM)
    body, scaled = run.probe("section"), amplitudes(run)
    for axes, (name, column) in zip(study.plot(3), MOTIONS.items()):
        axes.plot(seen["t_s"], seen[column], "k", body["t"], body[name], linewidth=0.8)
        axes.set(xlabel="t (s)", ylabel=column.replace("_", " (") + ")", xlim=(20, body["t"][-1]))
    rows = {"Measured": measured, "As described": stated, f"Times {factor:.2f}": scaled}
    study.table(["", *(f"Wave at {x}" for x in GAUGES), "Sway", "Heave", "Roll"],
                [[name, *(1000 * np.array(row))] for name, row in rows.items()])
    *reflected, passed, sway, heave, roll = (np.array(scaled) / measured - 1)[1:]
    study.text(f"""So the roll is off by {roll:+.0%}, and the wave that passes the section by
        {passed:+.0%}. The bounds on those two guard against a change, and claim no agreement.""")
    for what, error, limit in (("the waves before the section", np.abs(reflected).max(), 0.05),
                               ("the wave behind it", passed, 0.4), ("the sway", sway, 0.2),
                               ("the heave", heave, 0.2), ("the roll", roll, 0.35)):
        study.at_most(f"Scaled: error of {what}", abs(error), limit)
