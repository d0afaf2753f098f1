"""A building as a stand-alone OpenSeesPy script, from the very commands that framekit runs."""

from __future__ import annotations

import inspect
import os
import textwrap
from collections.abc import Sequence
from pathlib import Path
from string import Template
from typing import Any

from framekit._output import folder_for_output, write_file
from framekit._version import __version__
from framekit.analysis.pushover import make_push
from framekit.analysis.setup import Model, Setup
from framekit.engine import driver, loader
from framekit.engine.plan import SOLVER, Command
from framekit.engine.pushover import RESIDUAL_STRENGTH
from framekit.engine.session import GRAVITY_STEPS


def _calls(commands: Sequence[Command], names: dict[tuple[str, int], str]) -> str:
    lines = []
    for name, *arguments in commands:
        label = (
            names.get((name, arguments[name == "element"]))
            if arguments and name in ("node", "element")
            else None
        )
        # repr() escapes line breaks, so that a user's name cannot leave its comment.
        lines.append(
            f"    ops.{name}({', '.join(map(repr, arguments))})"
            + (f"  # {label!r}" if label else "")
        )
    return "\n".join(lines) or "    pass"


def _listed(values: Sequence[Any]) -> str:
    items = textwrap.fill(
        " ".join(repr(value).replace(" ", "") + "," for value in values), 96, break_long_words=False
    )
    return f"[\n{textwrap.indent(items, '    ')}\n]"


def export_script(
    model: Model,
    path: str | os.PathLike[str],
    *,
    direction: str = "x",
    pattern: str = "modal",
    to_m: float | None = None,
    steps: int = 200,
    stiffness: Any = None,
    elements: str | None = None,
) -> Path:
    """Write a script that needs only OpenSeesPy, and prints the periods and a pushover curve."""
    setup = Setup(model, stiffness, elements)
    push, plan, linear = (
        make_push(setup, direction, pattern, to_m, steps)[0],
        setup.plan,
        setup.linear_plan,
    )
    structure = setup.structure
    names = {("node", tag): name for tag, name in enumerate(structure.layout.names, 1)}
    names |= {
        ("node", level.point + 1): f"centre of floor {k}"
        for k, level in enumerate(setup.lateral.levels, 1)
        if level.rigid
    }
    members = [span.name for span in structure.layout.spans] + [
        strut.name for strut in structure.diagonals
    ]
    names |= {("element", tag): name for tag, name in enumerate(members, 1)}
    shared = next(k for k, command in enumerate(plan.commands) if command[0] == "geomTransf")
    template = Template(
        (Path(__file__).parent / "templates" / "script.py.txt").read_text(encoding="utf-8")
    )
    text = template.substitute(
        version=__version__,
        name=repr(setup.building.name),
        libraries=repr(loader.SHIPPED_LIBRARIES),
        driver=inspect.getsource(driver).partition("NamedTuple\n")[2].strip(),
        nodes=_calls(plan.commands[:shared], names),
        linear_members=_calls(linear.commands[shared:], names),
        linear_struts=_calls(linear.struts, names),
        members=_calls(plan.commands[shared:], names),
        struts=_calls(plan.struts, names),
        solver=_calls(SOLVER, {}),
        nonlinear=not plan.linear,
        force_scale=repr(plan.force_scale),
        gravity_steps=GRAVITY_STEPS,
        modes=int((plan.masses > 0).sum()),
        freedoms=plan.freedoms,
        forces=_listed(
            [(*plan.dofs[k], force) for k, force in enumerate(push.forces.tolist()) if force]
        ),
        drifts=_listed(
            [
                [(*plan.dofs[k], weight) for k, weight in enumerate(line) if weight]
                for line in push.drifts.tolist()
            ]
        ),
        crushing=_listed(plan.crushing),
        control=repr(plan.dofs[push.control]),
        sense=push.sign,
        target=repr(float(push.stations[-1])),
        steps=len(push.stations) - 1,
        residual=RESIDUAL_STRENGTH,
        collapse_drift=push.collapse_drift,
    )
    return write_file(folder_for_output(Path(path).parent) / Path(path).name, text)
