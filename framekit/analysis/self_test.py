"""Whether this installation works. It imports little, so that it can report on the rest."""

from __future__ import annotations

import importlib
import math
from collections.abc import Callable
from functools import partial
from typing import Any

_LIBRARIES = ("numpy", "numba", "pandas", "pydantic", "matplotlib", "jinja2", "openpyxl")


def _library(name: str) -> str:
    return importlib.import_module(name).__version__


def _engine() -> str:
    from framekit.engine import loader, worker

    return (
        f"OpenSeesPy {loader.installed_version()}, with OpenSees "
        f"{worker.run(loader.engine_version)}"
    )


def _cantilever() -> str:
    from framekit.analysis.modal import modal
    from framekit.model.building import Building, Member, Node
    from framekit.sections.base import ElasticSection

    mass_t, height, EI = 10.0, 3.0, 3e4
    nodes = (
        Node(name="base", x_m=0, z_m=0, support="fixed"),
        Node(name="top", x_m=0, z_m=height, load_kN=0, mass_t=mass_t),
    )
    column = Member(
        name="column",
        i="base",
        j="top",
        section=ElasticSection(E_MPa=EI, A_m2=0.1, I_major_m4=1e-3),
    )
    period = float(modal(Building(nodes=nodes, members=(column,))).period_s[0])
    exact = 2 * math.pi * math.sqrt(mass_t * height**3 / (3 * EI))
    if abs(period / exact - 1) > 1e-6:
        raise ArithmeticError(
            f"a cantilever's period came out as {period:.6f} s, not {exact:.6f} s"
        )
    return f"a cantilever's period is {period:.4f} s, as it should be"


def self_test() -> list[dict[str, Any]]:
    from framekit.errors import FramekitError

    checks: dict[str, Callable[[], str]] = {name: partial(_library, name) for name in _LIBRARIES}
    rows: list[dict[str, Any]] = []
    for name, check in (checks | {"OpenSees": _engine, "Analysis": _cantilever}).items():
        if name == "Analysis" and not all(row["ok"] for row in rows):
            break
        try:
            rows.append({"check": name, "ok": True, "detail": check()})
        except Exception as error:  # a broken library can raise anything
            fix = (
                ""
                if isinstance(error, FramekitError)
                else ". Install framekit again in a fresh virtual environment."
            )
            rows.append({"check": name, "ok": False, "detail": f"{error}{fix}"})
    return rows
