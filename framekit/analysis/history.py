"""Time-history analysis: stepped in OpenSees if nonlinear, summed exactly over the modes if not."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from framekit._data import choose, number
from framekit._results import Tabular, announces, presenter, unique
from framekit._units import Array, G
from framekit.analysis import endings
from framekit.analysis.setup import Model, Setup
from framekit.engine import history as job
from framekit.engine import linear, worker
from framekit.errors import InputError
from framekit.motions.loading import Source, as_motion
from framekit.motions.motion import MOST_SAMPLES, Motion

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Steps in the longest period. Fibres start uncracked, and their period soon doubles.
_STEPS_PER_PERIOD = {"elastic": 100, "hinge": 50, "fibre": 20}
_MOST_VALUES = 100_000_000


@dataclass(frozen=True, eq=False)
class Response:
    """Along one axis. Tables are time by floor, or by storey; displacements start from gravity.

    `storey_drift` is the mean drift ratio, and `peak_storey_drift` the peak on any column line.
    `base_shear_kN` is what the members pass to the supports, without damping forces.
    """

    ground_acceleration_g: Array
    floor_displacement_m: Array
    absolute_floor_acceleration_g: Array
    storey_drift: Array
    base_shear_kN: Array
    peak_storey_drift: Array
    residual_storey_drift: Array

    @property
    def roof_displacement_m(self) -> Array:
        return self.floor_displacement_m[:, -1]


@dataclass(frozen=True, eq=False)
class HistoryResult(Tabular):
    """`along` has the response in x and, for a 3D model, in y; the rest is along `direction`."""

    status: str
    reason: str
    direction: str
    motion: str
    time_s: Array = field(repr=False)
    along: dict[str, Response] = field(repr=False)
    energy_kNm: dict[str, Array] = field(repr=False)
    recoveries: dict[str, int]
    equilibrium_error: float
    assumptions: tuple[str, ...] = field(repr=False)
    warnings: tuple[str, ...]
    _setup: Setup = field(repr=False)
    _shaken: job.Shaken = field(repr=False)

    @property
    def roof_displacement_m(self) -> Array:
        return self.along[self.direction].roof_displacement_m

    @property
    def base_shear_kN(self) -> Array:
        return self.along[self.direction].base_shear_kN

    @property
    def peak_roof_displacement_m(self) -> float:
        return float(abs(self.roof_displacement_m).max())

    @property
    def peak_base_shear_kN(self) -> float:
        return float(abs(self.base_shear_kN).max())

    @property
    def peak_storey_drift(self) -> Array:
        return self.along[self.direction].peak_storey_drift

    @property
    def residual_storey_drift(self) -> Array:
        return self.along[self.direction].residual_storey_drift

    @property
    def peak_floor_acceleration_g(self) -> Array:
        """Absolute, for each floor."""
        return abs(self.along[self.direction].absolute_floor_acceleration_g).max(axis=0)

    def _columns(self) -> dict[str, Any]:
        columns = {"time_s": self.time_s}
        for axis, response in sorted(
            self.along.items(), key=lambda item: item[0] != self.direction
        ):
            tag = "" if axis == self.direction else f"_{axis}"
            columns[f"ground_acceleration{tag}_g"] = response.ground_acceleration_g
            columns[f"roof_displacement{tag}_m"] = response.roof_displacement_m
            columns[f"base_shear{tag}_kN"] = response.base_shear_kN
        return columns

    def _document(self) -> dict[str, Any]:
        peaks = ("roof_displacement_m", "base_shear_kN", "storey_drift", "floor_acceleration_g")
        keys = (
            "status",
            "reason",
            "direction",
            "motion",
            *(f"peak_{key}" for key in peaks),
            "residual_storey_drift",
        )
        return {key: getattr(self, key) for key in (*keys, *endings.ACCOUNT)}

    def plot(self, ax: Axes | None = None, *, kind: str = "roof") -> Axes:
        """`kind` is "roof", "base_shear", "hysteresis" or "drift"."""
        return presenter("response_plots.history")(self, ax, kind=kind)


def rayleigh_damping(
    setup: Setup, axes: list[str], damping: float
) -> tuple[tuple[float, float], str]:
    """Anchored at the main period, and at the shorter one that brings in 90 % of the mass."""
    modes = setup.initial_modes
    low = min(modes.omegas[setup.dominant_mode(modes, axis)] for axis in axes)
    high = 3 * low
    for axis in axes:
        shares = np.cumsum(setup.participation(modes, axis) ** 2) / setup.lateral.total_mass
        high = max(high, min(10 * low, modes.omegas[int((shares >= 0.9).argmax())]))
    text = (
        f"Rayleigh damping of {damping:.1%} at {2 * math.pi / low:.3f} s and "
        f"{2 * math.pi / high:.3f} s, on the mass and on the last committed stiffness of members, "
        "hinges and struts."
    )
    return (float(2 * damping * low * high / (low + high)), float(2 * damping / (low + high))), text


def _superposed(setup: Setup, shaking: job.Shaking) -> job.Shaken:
    """Both kinds of damping leave the modes uncoupled, so a linear response is their exact sum."""
    from framekit.motions.oscillator import responses

    modes, masses = setup.modes, setup.lateral.masses
    omegas, ratios = modes.omegas, np.full(len(modes.omegas), shaking.damping)
    if shaking.rayleigh is not None:
        ratios = (shaking.rayleigh[0] / omegas + shaking.rayleigh[1] * omegas) / 2
    factors = {axis: setup.participation(modes, axis)[:, None] for axis in shaking.ground}
    forcing = sum(factors[axis] * record for axis, record in shaking.ground.items())
    q, rate = np.zeros((2, *np.shape(forcing)))
    for axis, record in shaking.ground.items():
        if record.any():
            moved, speed = responses(record, shaking.dt, omegas, ratios)
            q, rate = q + factors[axis] * moved, rate + factors[axis] * speed
    elastic, viscous = omegas[:, None] ** 2 * q, 2 * (ratios * omegas)[:, None] * rate
    extremes = nodes = energy = np.empty(0)
    if shaking.with_members or shaking.with_nodes:
        unit = worker.run(
            linear.load_cases, setup.linear_plan, (modes.shapes * omegas**2).T * masses
        )
        nodes = np.tensordot(q.T, unit.nodes, 1) if shaking.with_nodes else nodes
        at_rest = worker.run(linear.gravity, setup.linear_plan).forces[0]
        series = (q.T @ member for member in unit.forces.swapaxes(0, 1))
        extremes = (
            np.array([(one.min(axis=0), one.max(axis=0)) for one in series]).swapaxes(0, 1)
            + at_rest
        )
    if shaking.with_energy:
        power = np.array([-(forcing * rate).sum(axis=0), (viscous * rate).sum(axis=0)])
        work = (np.cumsum(power, axis=1) - power / 2) * shaking.dt
        energy = np.array(
            [work[0], (rate**2).sum(axis=0) / 2, work[1], (elastic * q).sum(axis=0) / 2]
        ).T
    shears = np.hstack([elastic.T @ factor for factor in factors.values()])
    accelerations = -(modes.shapes @ (elastic + viscous + forcing)).T
    return job.Shaken(
        "target", (modes.shapes @ q).T, accelerations, shears, extremes, nodes, energy, {}, 0.0
    )


def _ground(
    setup: Setup, motions: dict[str, Motion], dt_s: float | None, rest_s: float
) -> tuple[dict[str, Array], float]:
    modes = setup.initial_modes
    period = min(setup.dominant_period(modes, axis) for axis in motions)
    recorded = min(motion.dt_s for motion in motions.values())
    if dt_s is None:
        kind = "elastic" if setup.plan.linear else setup.modelling.elements
        dt = recorded / min(20, math.ceil(recorded * _STEPS_PER_PERIOD[kind] / period - 1e-9))
    else:
        dt = number(
            "dt_s, which may not exceed the record's step,", dt_s, 1e-5, recorded * (1 + 1e-9)
        )
    steps = round((max(motion.time_s[-1] for motion in motions.values()) + rest_s) / dt) + 1
    if steps > MOST_SAMPLES or steps * len(setup.lateral.dofs) > _MOST_VALUES:
        raise InputError(
            f"{steps:,} steps of this model pass the limit on stored results. Shorten the record, "
            "or use rigid floors."
        )
    ground = {axis: np.zeros(steps) for axis in setup.lateral.directions}
    for axis, motion in motions.items():
        ground[axis] = G * np.interp(
            np.arange(steps) * dt - 1e-12, motion.time_s, motion.acceleration_g, right=0.0
        )
    return ground, dt


def _response(setup: Setup, shaking: job.Shaking, shaken: job.Shaken, axis: str) -> Response:
    lateral = setup.lateral
    floors, matrix = lateral.floor_dofs(axis), lateral.drift_matrix(axis)
    ground = shaking.ground[axis][: len(shaken.lateral)] / G
    counts = np.bincount(lateral.lines.storey)
    mean_drift = shaken.lateral @ (lateral.per_storey(np.add, matrix.T) / counts)
    peaks = np.array([abs(shaken.lateral @ line).max() for line in matrix])
    # The building is still swinging when the record ends; a tapered mean finds the centre.
    window = np.hanning(min(len(ground), round(4 * shaking.period / shaking.dt)) + 2)[1:-1]
    return Response(
        ground_acceleration_g=ground,
        floor_displacement_m=shaken.lateral[:, floors],
        absolute_floor_acceleration_g=shaken.accelerations[:, floors] / G + ground[:, None],
        storey_drift=mean_drift,
        base_shear_kN=shaken.base_shear[:, list(shaking.ground).index(axis)],
        peak_storey_drift=lateral.per_storey(np.maximum, peaks),
        residual_storey_drift=abs(window @ mean_drift[-len(window) :]) / window.sum(),
    )


def run_history(
    setup: Setup,
    motions: dict[str, Motion],
    *,
    dt_s: float | None = None,
    rest_s: float = 0.0,
    progress: worker.Progress | None = None,
    **options: bool,
) -> HistoryResult:
    modelling, (direction, motion) = setup.modelling, next(iter(motions.items()))
    ground, dt = _ground(setup, motions, dt_s, rest_s)
    rayleigh, damping_note = None, f"Modal damping of {modelling.damping:.1%}."
    if modelling.damping_model == "rayleigh":
        rayleigh, damping_note = rayleigh_damping(setup, list(motions), modelling.damping)
    period = 2 * math.pi / float(setup.initial_modes.omegas[0])
    shaking = job.Shaking(
        ground,
        dt,
        period,
        rayleigh,
        modelling.damping,
        setup.every_drift(),
        modelling.collapse_drift,
        **options,
    )
    if setup.plan.linear:
        shaken, method = _superposed(setup, shaking), "Exact superposition of all modes"
    else:
        shaken = worker.run(job.history, setup.plan, shaking, progress=progress)
        method = "Newmark's average acceleration"
    time = np.arange(len(shaken.lateral)) * dt
    why = endings.reason(shaken.ending, f"{time[-1]:.2f} s", modelling.collapse_drift)
    notes = [note for one in motions.values() for note in one.warnings]
    notes += [
        f"{one.name} is a vertical component, but is applied horizontally."
        for one in motions.values()
        if one.vertical
    ]
    return HistoryResult(
        status=endings.STATUS[shaken.ending],
        reason=why,
        direction=direction,
        motion=motion.name,
        time_s=time,
        along={axis: _response(setup, shaking, shaken, axis) for axis in ground},
        energy_kNm=dict(
            zip(("input", "kinetic", "damped", "absorbed"), shaken.energy.T, strict=True)
        )
        if shaken.energy.size
        else {},
        recoveries=shaken.recoveries,
        equilibrium_error=shaken.imbalance,
        assumptions=(
            *setup.assumptions(nonlinear=True),
            damping_note,
            f"{method}, at steps of {dt:.4g} s.",
        ),
        warnings=unique(
            setup.warnings(nonlinear=True),
            notes,
            endings.cautions("Time history", shaken.ending, why, shaken.recoveries),
        ),
        _setup=setup,
        _shaken=shaken,
    )


@announces
def history(
    model: Model,
    motion: Motion | Source = "elcentro",
    direction: str = "x",
    *,
    scale: float = 1.0,
    second_motion: Motion | Source | None = None,
    damping: float | None = None,
    damping_model: str | None = None,
    dt_s: float | None = None,
    rest_s: float = 0.0,
    stiffness: Any = None,
    elements: str | None = None,
    energy: bool = False,
    nodes: bool = False,
    progress: worker.Progress | None = None,
) -> HistoryResult:
    """Shake the base along `direction`, and with `second_motion` across it as well.

    `rest_s` adds free vibration after the record. `energy` keeps the energy balance, and `nodes`
    keeps every node's motion for export.
    """
    setup = Setup(model, stiffness, elements)
    if damping is not None:
        setup.modelling = setup.modelling.replace(damping=damping)
    if damping_model is not None:
        setup.modelling = setup.modelling.replace(
            damping_model=choose("damping_model", damping_model, ("rayleigh", "modal"))
        )
    axis, sign = setup.direction(direction)
    scale = number("scale", scale, -1e4, 1e4)
    motions = {axis: as_motion(motion).scaled(sign * scale)}
    if second_motion is not None:
        motions[setup.direction("y" if axis == "x" else "x")[0]] = as_motion(second_motion).scaled(
            scale
        )
    rest_s = number("rest_s", rest_s, 0, 1000)
    return run_history(
        setup,
        motions,
        dt_s=dt_s,
        rest_s=rest_s,
        progress=progress,
        with_energy=energy,
        with_nodes=nodes,
    )
