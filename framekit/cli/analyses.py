"""Commands that analyse a model."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

import framekit as fk
from framekit.cli.app import (
    Component,
    Direction,
    Elements,
    Json,
    Model,
    Out,
    Rule,
    Step,
    Units,
    app,
)
from framekit.cli.printing import finish, progress_bars, save, table, writable

_SHOWN_STEPS = 20


def _verdict(result: Any, report: Path) -> str:
    from framekit.assessment.result import governed_by

    rows = [row | {"governed_by": governed_by(row)} for row in result.limit_states]
    columns = (
        "limit_state",
        "verdict",
        "target_m",
        "capacity_m",
        "ag_demand_g",
        "ag_capacity_g",
        "direction",
        "governed_by",
    )
    parts = (
        f"{result.building.name}\nVerdict: {result.verdict}",
        table(rows, columns),
        "\n".join(result.findings),
        f"Report: {report}",
    )
    return "\n\n".join(parts)


@app.command()
def assess(
    model: Model,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write. [default: MODEL-assessment]")
    ] = None,
    motion: Annotated[str | None, typer.Option(help="A record, in place of the model's.")] = None,
    dt: Step = None,
    units: Units = None,
    component: Component = None,
    rule: Rule = None,
    elements: Elements = None,
    as_json: Json = False,
) -> None:
    """Assess a building, and write a report, results.json and CSV tables."""
    fk.load_model(model)  # a bad file is refused before a folder is made
    if motion is None and (dt, units, component) != (None, None, None):
        raise fk.InputError(
            "--dt, --units and --component describe a record. Name it with --motion."
        )
    record = (
        None
        if motion is None
        else fk.load_motion(motion, dt_s=dt, units=units, component=component)
    )
    folder = writable(out or Path(f"{Path(model).stem}-assessment"))
    with progress_bars(as_json) as progress:
        result = fk.assess(
            model, motion=record, stiffness=rule, elements=elements, progress=progress
        )
    report = result.write(folder or ".")
    from framekit.report.assessment_files import document

    finish(as_json, document(result), lambda: _verdict(result, report))


@app.command()
def modal(
    model: Model,
    rule: Rule = None,
    modes: Annotated[
        int | None, typer.Option(help="How many. [default: 12, or three a floor]")
    ] = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Periods and mass ratios."""
    result = fk.modal(model, stiffness=rule, modes=modes)
    rows = result._rows()
    save(out, "modes", rows, result.plot)
    document = {
        "modes": rows,
        "mass_t": result.mass_t,
        "assumptions": result.assumptions,
        "warnings": result.warnings,
    }
    rounded = [{key: round(value, 4) for key, value in row.items()} for row in rows]
    finish(as_json, document, lambda: f"{table(rounded)}\n\nMass: {result.mass_t:.5g} t")


@app.command()
def pushover(
    model: Model,
    direction: Direction = "x",
    pattern: Annotated[str, typer.Option(help="uniform, modal, triangular or roof.")] = "modal",
    to_m: Annotated[
        float | None,
        typer.Option(metavar="D", help="Roof displacement. [default: 4 % of the height]"),
    ] = None,
    steps: int = 200,
    rule: Rule = None,
    elements: Elements = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Base shear against roof displacement."""
    out = writable(out)
    with progress_bars(as_json) as progress:
        result = fk.pushover(
            model,
            direction,
            pattern=pattern,
            to_m=to_m,
            steps=steps,
            stiffness=rule,
            elements=elements,
            progress=progress and partial(progress, "Pushover"),
        )
    rows = result._rows()
    save(out, "pushover", rows, result.plot)
    some = table(
        [*rows[: -1 : max(1, len(rows) // _SHOWN_STEPS)], rows[-1]],
        ("roof_displacement_m", "base_shear_kN"),
    )
    summary = (
        f"Peak base shear: {result.peak_base_shear_kN:.5g} kN\nStatus: {result.status}. "
        f"{result.reason}"
    )
    finish(as_json, result._document(), lambda: f"{some}\n\n{summary}")


@app.command()
def history(
    model: Model,
    motion: Annotated[str, typer.Option(help="A record's file, or elcentro.")] = "elcentro",
    direction: Direction = "x",
    scale: Annotated[float, typer.Option(metavar="S", help="A factor on the records.")] = 1.0,
    second_motion: Annotated[
        str | None, typer.Option(help="A record to apply across the first.")
    ] = None,
    damping: Annotated[
        float | None, typer.Option(help="A fraction of critical, in place of the model's.")
    ] = None,
    dt: Step = None,
    units: Units = None,
    component: Component = None,
    second_component: Component = None,
    rule: Rule = None,
    elements: Elements = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """The response to a record."""
    out = writable(out)
    read = partial(fk.load_motion, dt_s=dt, units=units)
    first = read(motion, component=component)
    across = second_motion or (motion if second_component else None)
    second = None if across is None else read(across, component=second_component)
    with progress_bars(as_json) as progress:
        result = fk.history(
            model,
            first,
            direction,
            scale=scale,
            second_motion=second,
            damping=damping,
            stiffness=rule,
            elements=elements,
            progress=progress and partial(progress, "Time history"),
        )
    save(out, "history", result._rows(), result.plot)
    document = result._document()
    keys = ("peak_storey_drift", "residual_storey_drift", "peak_floor_acceleration_g")
    storeys = [
        {"storey": k} | dict(zip(keys, values, strict=True))
        for k, values in enumerate(zip(*(document[key] for key in keys), strict=True), 1)
    ]
    summary = (
        f"Peak roof displacement: {result.peak_roof_displacement_m:.4g} m\n"
        f"Peak base shear: {result.peak_base_shear_kN:.5g} kN\nStatus: {result.status}. "
        f"{result.reason}"
    )
    finish(as_json, document, lambda: f"{table(storeys)}\n\n{summary}")
