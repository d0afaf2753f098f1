"""The building under its gravity load."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from framekit._results import Tabular, announces
from framekit._units import Array
from framekit.analysis.setup import Model, Setup
from framekit.engine import linear, worker


def member_force_rows(setup: Setup, forces: Array, *, signed: bool) -> list[dict[str, Any]]:
    """At the faces of rigid joints. A positive moment compresses the top of the section."""
    rows = []
    for span, (axial, *moments) in zip(setup.structure.layout.spans, forces.tolist(), strict=True):
        row = {"id": span.name, "kind": span.kind, "axial_kN": -axial if signed else axial}
        for k, (_, sign) in enumerate(span.bendings):
            for end, turn, moment in zip("ij", (-sign, sign), moments[2 * k :], strict=False):
                row[f"M{'_minor' if k else ''}_{end}_kNm"] = turn * moment if signed else moment
        rows.append(row)
    return rows


@dataclass(frozen=True, eq=False)
class GravityResult(Tabular):
    weight_kN: float
    mass_t: float
    members: list[dict[str, Any]] = field(repr=False)
    assumptions: tuple[str, ...] = field(repr=False)
    warnings: tuple[str, ...]

    def _rows(self) -> list[dict[str, Any]]:
        return self.members


@announces
def gravity(model: Model, *, stiffness: Any = None) -> GravityResult:
    """Linear member forces, compression positive. The reactions are checked against the loads."""
    setup = Setup(model, stiffness)
    response = worker.run(linear.gravity, setup.linear_plan)
    return GravityResult(
        setup.building.weight_kN,
        setup.building.mass_t,
        member_force_rows(setup, response.forces[0], signed=True),
        setup.assumptions(nonlinear=False),
        setup.warnings(nonlinear=False),
    )
