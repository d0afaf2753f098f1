"""Nonlinear static analysis."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from framekit._data import choose, number
from framekit._results import Tabular, announces, presenter, unique
from framekit._units import Array
from framekit.analysis import endings
from framekit.analysis.setup import Model, Setup
from framekit.engine import pushover as job
from framekit.engine import worker
from framekit.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PATTERNS = ("uniform", "modal", "triangular", "roof")
DEFAULT_ROOF_DRIFT = 0.04


@dataclass(frozen=True, eq=False)
class PushoverResult(Tabular):
    """Step 0 is gravity alone. Displacements and forces are positive in the sense of the push.

    `storey_drift` is step by storey: the largest drift ratio of any column line.
    """

    status: str
    reason: str
    direction: str
    pattern: str
    roof_displacement_m: Array = field(repr=False)
    base_shear_kN: Array = field(repr=False)
    floor_displacement_m: Array = field(repr=False)
    storey_drift: Array = field(repr=False)
    recoveries: dict[str, int]
    equilibrium_error: float
    assumptions: tuple[str, ...] = field(repr=False)
    warnings: tuple[str, ...]
    _pushed: job.Pushed = field(repr=False)
    _shape: Array = field(repr=False)  # the displacements that the pattern assumes, 1 at the roof

    @property
    def peak_base_shear_kN(self) -> float:
        return float(self.base_shear_kN.max())

    def _columns(self) -> dict[str, Any]:
        drifts = {f"drift_storey_{k}": column for k, column in enumerate(self.storey_drift.T, 1)}
        return {
            "roof_displacement_m": self.roof_displacement_m,
            "base_shear_kN": self.base_shear_kN,
        } | drifts

    def _document(self) -> dict[str, Any]:
        keys = (
            "status",
            "reason",
            "direction",
            "pattern",
            "peak_base_shear_kN",
            "roof_displacement_m",
            "base_shear_kN",
        )
        return {key: getattr(self, key) for key in (*keys, *endings.ACCOUNT)}

    def plot(self, ax: Axes | None = None) -> Axes:
        return presenter("response_plots.pushover")(self, ax)


def _pattern(setup: Setup, pattern: str, axis: str) -> tuple[Array, Array]:
    """Forces that add to one, and the shape behind them."""
    lateral = setup.lateral
    along, roof = lateral.influence(axis), lateral.floor_dofs(axis)[-1]
    if pattern == "roof":
        forces = np.eye(1, len(along), roof)[0]
        return forces, forces
    setup.structure.require_mass(setup.source)
    shape = along * lateral.heights if pattern == "triangular" else along
    if pattern == "modal":
        shape = along * setup.modes.shapes[:, setup.dominant_mode(setup.modes, axis)]
    forces = lateral.masses * shape
    if shape[roof] * forces.sum() <= 0:
        raise InputError(
            f"{setup.source}: the roof moves against its main mode. Use another pattern."
        )
    return forces / forces.sum(), shape / shape[roof]


def make_push(
    setup: Setup,
    direction: str,
    pattern: str,
    to_m: float | None,
    steps: int,
    watch: job.Watch | None = None,
) -> tuple[job.Push, Array]:
    """A watched push has short steps at first, where members yield, and long ones later."""
    shares = np.linspace(0, 1, int(number("steps", steps, 1, 20_000)) + 1)
    axis, sign = setup.direction(direction)
    height = float(setup.lateral.level_heights[-1])
    target = (
        DEFAULT_ROOF_DRIFT * height
        if to_m is None
        else number("The roof displacement in metres", to_m, 1e-6, height / 2)
    )
    forces, shape = _pattern(setup, choose("pattern", pattern, PATTERNS), axis)
    push = job.Push(
        forces=sign * forces,
        direction=axis,
        sign=sign,
        control=setup.lateral.floor_dofs(axis)[-1],
        stations=target * (shares * (0.2 + 0.8 * shares) if watch else shares),
        drifts=setup.every_drift(),
        collapse_drift=setup.modelling.collapse_drift,
        watch=watch,
    )
    return push, shape


def run_pushover(
    setup: Setup,
    direction: str,
    pattern: str,
    to_m: float | None,
    steps: int,
    progress: worker.Progress | None = None,
    watch: job.Watch | None = None,
) -> PushoverResult:
    push, shape = make_push(setup, direction, pattern, to_m, steps, watch)
    if setup.lateral.total_mass > 0:
        setup.modes  # noqa: B018 - refuses a building that buckles under gravity
    pushed = worker.run(job.pushover, setup.plan, push, progress=progress)
    lateral, moved = setup.lateral, push.sign * pushed.lateral + 0.0
    name, pattern = ("-" if push.sign < 0 else "") + push.direction, pattern.strip().lower()
    why = endings.reason(
        pushed.ending,
        f"a roof displacement of {moved[-1, push.control]:.4g} m",
        push.collapse_drift,
    )
    return PushoverResult(
        status=endings.STATUS[pushed.ending],
        reason=why,
        direction=name,
        pattern=pattern,
        roof_displacement_m=moved[:, push.control],
        base_shear_kN=pushed.base_shear,
        floor_displacement_m=moved[:, lateral.floor_dofs(push.direction)],
        storey_drift=lateral.per_storey(
            np.maximum, abs(moved @ lateral.drift_matrix(push.direction).T)
        ),
        recoveries=pushed.recoveries,
        equilibrium_error=pushed.imbalance,
        assumptions=setup.assumptions(nonlinear=True),
        warnings=unique(
            setup.warnings(nonlinear=True),
            endings.cautions(f"Pushover {name}, {pattern}", pushed.ending, why, pushed.recoveries),
        ),
        _pushed=pushed,
        _shape=shape,
    )


@announces
def pushover(
    model: Model,
    direction: str = "x",
    *,
    pattern: str = "modal",
    to_m: float | None = None,
    steps: int = 200,
    stiffness: Any = None,
    elements: str | None = None,
    progress: worker.Progress | None = None,
) -> PushoverResult:
    """Push the roof to `to_m`, by default 4 % of the height, in "x", "-x", "y" or "-y"."""
    return run_pushover(
        Setup(model, stiffness, elements), direction, pattern, to_m, steps, progress
    )
