"""The pushover job."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from framekit._units import Array
from framekit.engine.driver import NEWTON, Driver
from framekit.engine.plan import Plan
from framekit.engine.restarts import persisting
from framekit.engine.serve import report_progress
from framekit.engine.session import Session

RESIDUAL_STRENGTH = 0.2  # a building with less than this share of its peak has collapsed
# A step that balances may still be a false root of the equations. It shows as a rise past the peak
# at this many times the first slope.
_FALSE_JUMP = 20
_SLOW_STEPS_BEFORE = 3


class Watch(NamedTuple):
    """Asks for the members' response. The push ends early once it has passed both limits."""

    roof: float
    curvatures: Array  # laid out like the members' own; passing any one of them is enough


@dataclass(frozen=True, eq=False)
class Push:
    forces: Array  # on the plan's freedoms; they add to one in the sense of the push
    direction: str
    sign: int
    control: int  # index of the freedom that is driven
    stations: Array  # the displacements at which it is read, from zero up
    drifts: Array  # from the freedoms to the drift ratios that collapse is judged by
    collapse_drift: float
    watch: Watch | None = None


class Pushed(NamedTuple):
    """The first axis is the step; step 0 is gravity alone. Displacements are from there."""

    ending: str  # "target", "strength", "drift", "crushing" or "convergence"
    lateral: Array
    base_shear: Array
    forces: Array
    curvatures: Array
    recoveries: dict[str, int]
    imbalance: float


def pushover(plan: Plan, push: Push) -> Pushed:
    steps = len(push.stations)
    return persisting(partial(_attempt, plan, push), steps, _SLOW_STEPS_BEFORE, steps)


def _attempt(plan: Plan, push: Push, largest_parts: Array) -> Pushed:
    session = Session(plan)
    ops = session.ops
    session.run(plan.struts)
    session.lateral_pattern(push.forces * plan.force_scale, "Linear")
    session.restart_analysis()
    node, dof = plan.dofs[push.control]

    def step(size: float) -> int:
        ops.integrator("DisplacementControl", node, dof, size)
        return ops.analyze(1)

    driver = Driver(ops, 0.01 * plan.force_scale, step, NEWTON)
    ops.integrator("LoadControl", 0.0)
    ops.analysis("Static")
    at_rest, nothing, watch = session.lateral(), np.empty(0), push.watch
    states: list[tuple[Array, float, Array, Array]] = []
    ending, peak, imbalance = "target", 0.0, 0.0
    for k, station in enumerate(push.stations):
        goal = at_rest[push.control] + push.sign * station
        converged = k == 0 or driver.advance(
            float(goal - ops.nodeDisp(node, dof)), float(largest_parts[k])
        )
        if (crushed := k > 0 and session.has_crushed()) or not converged:
            ending = "crushing" if crushed else "convergence"
            break
        ops.reactions()
        shear = -push.sign * session.reaction(push.direction) if k else 0.0
        imbalance = max(
            imbalance, session.check_balance("the push", shear, ops.getTime() * plan.force_scale)
        )
        if k > 1 and shear > peak + _FALSE_JUMP * states[1][1] / push.stations[1] * (
            station - push.stations[k - 1]
        ):
            ending = "convergence"
            break
        moved = session.lateral() - at_rest
        forces, curvatures = (
            (session.member_forces(), session.end_curvatures()) if watch else (nothing, nothing)
        )
        states.append((moved, shear, forces, curvatures))
        report_progress(k / len(push.stations))
        peak = max(peak, shear)
        # The tolerance grows with the load, so that the first steps are as exact as the rest.
        driver.force_scale = float(np.clip(10 * peak, 0.01 * plan.force_scale, plan.force_scale))
        if not plan.linear and k and shear <= RESIDUAL_STRENGTH * peak:
            ending = "strength"
        elif not plan.linear and abs(push.drifts @ moved).max() >= push.collapse_drift:
            ending = "drift"
        if ending != "target" or (
            watch and station > watch.roof and (abs(curvatures) > watch.curvatures).any()
        ):
            break
    lateral, shears, forces, curvatures = map(np.array, zip(*states, strict=True))
    return Pushed(ending, lateral, shears, forces, curvatures, dict(driver.recoveries), imbalance)
