"""The nonlinear time-history job."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from framekit._units import Array, G
from framekit.engine.driver import KRYLOV, Driver
from framekit.engine.plan import Plan
from framekit.engine.restarts import persisting
from framekit.engine.serve import report_progress
from framekit.engine.session import Session
from framekit.errors import AnalysisError

MOST_DAMPED_MODES = 30
_MEMBER_READINGS_PER_PERIOD = 20
# A step that balances may still be a false root of the equations. It shows as a floor acceleration
# this many times any that the ground has, or that the floors had.
_FALSE_JUMP = 20
_BALANCE_EVERY, _BALANCE_STEPS, _DYNAMIC_EQUILIBRIUM = 100, 6, 0.02


@dataclass(frozen=True, eq=False)
class Shaking:
    ground: dict[str, Array]  # m/s2 by direction, at steps of dt from time zero
    dt: float
    period: float  # the longest
    rayleigh: tuple[float, float] | None  # on mass and on committed stiffness; None for modal
    damping: float
    drifts: Array
    collapse_drift: float
    with_members: bool = False
    with_nodes: bool = False
    with_energy: bool = False


class Shaken(NamedTuple):
    """The first axis is the time step. Displacements are from the gravity state."""

    ending: str  # "target", "drift", "crushing" or "convergence"
    lateral: Array
    accelerations: Array  # relative to the ground
    base_shear: Array  # by direction, as in Shaking.ground
    extremes: Array  # least and greatest end curvatures of each member; forces in a linear model
    nodes: Array
    energy: Array  # input, kinetic, damped, absorbed
    recoveries: dict[str, int]
    imbalance: float


def _modal_damping(session: Session, damping: float) -> Array:
    """Returns the damping matrix on the plan's freedoms.

    The modes are those with elastic struts: at rest a compression-only pair has no one slope.
    """
    ops, plan = session.ops, session.plan
    session.run(plan.linear_struts)
    session.restart_analysis()
    count = min(int(np.count_nonzero(plan.masses)), MOST_DAMPED_MODES)
    nodes = ops.getNodeTags()
    masses = {node: ops.nodeMass(node) for node in nodes}
    # The sparse solver finds only half as many modes as there are masses, so every freedom
    # borrows a speck. The specks differ, which also parts equal periods.
    speck, generator = 1e-9 * float(plan.masses.max()), np.random.default_rng(0)
    for node in nodes:
        ops.mass(node, *(masses[node] + speck * generator.uniform(1, 2, plan.freedoms)).tolist())
    ops.system("BandGeneral")
    small = plan.nodes * plan.freedoms < 6 * count + 30
    squares = ops.eigen("-fullGenLapack" if small else "-genBandArpack", count)
    for node in nodes:
        ops.mass(node, *masses[node])
    shapes = np.array(
        [[ops.nodeEigenvector(node, k + 1, dof) for node, dof in plan.dofs] for k in range(count)]
    )
    products = shapes * plan.masses @ shapes.T
    sizes = np.sqrt(np.diag(products))
    if not abs(products / sizes / sizes[:, None] - np.eye(count)).max() < 0.01:
        raise AnalysisError("OpenSees's mode shapes are not orthogonal. Use Rayleigh damping.")
    for command in plan.linear_struts:
        ops.remove("element", command[2])
    ops.modalDampingQ(damping)
    momenta = shapes * plan.masses / sizes[:, None]
    return momenta.T * (2 * damping * np.sqrt(np.abs(squares))) @ momenta


class _Energy:
    """Work sums by the trapezoidal rule, in the frame that moves with the ground."""

    def __init__(self, session: Session, ground_forces: Array, modal_damping: Array) -> None:
        self._session, self._ground_forces, self._modal = session, ground_forces, modal_damping
        self._elements, self._nodes = session.ops.getEleTags(), session.ops.getNodeTags()
        self._ends = [node for tag in self._elements for node in session.ops.eleNodes(tag)]
        self._last = self._read(0)
        self._at_rest = self._last[1][1]
        self._totals = np.zeros(3)

    def _read(self, step: int) -> list[tuple[Array, Array]]:
        """Displacements and forces: of the ground's push, of the members, and of damping."""
        session, ops = self._session, self._session.ops

        def each(read: Callable[[int], list[float]], tags: list[int]) -> Array:
            return np.array([read(tag) for tag in tags]).ravel()

        ops.reactions("-rayleigh")
        sway = session.lateral()
        return [
            (sway, self._ground_forces[step]),
            (each(ops.nodeDisp, self._ends), each(ops.eleForce, self._elements)),
            (
                np.r_[each(ops.nodeDisp, self._nodes), sway],
                np.r_[
                    each(ops.nodeReaction, self._nodes), self._modal @ session.lateral("nodeVel")
                ],
            ),
        ]

    def after(self, step: int) -> tuple[float, float, float, float]:
        new = self._read(step)
        for k, ((u0, f0), (u1, f1)) in enumerate(zip(self._last, new, strict=True)):
            # The members' forces at rest balance gravity; leaving them out nets off its work.
            self._totals[k] += ((f0 + f1) / 2 - (self._at_rest if k == 1 else 0)) @ (u1 - u0)
        self._last = new
        kinetic = self._session.plan.masses @ self._session.lateral("nodeVel") ** 2 / 2
        put_in, absorbed, damped = self._totals
        return put_in, float(kinetic), damped, absorbed


def _gap(reaction_and_load: tuple[float, float]) -> float:
    return abs(reaction_and_load[0] - reaction_and_load[1])


def history(plan: Plan, shaking: Shaking) -> Shaken:
    steps = len(next(iter(shaking.ground.values())))
    reach = 1 + int(shaking.period / shaking.dt / 2)
    return persisting(partial(_attempt, plan, shaking), steps, reach, reach)


def _attempt(plan: Plan, shaking: Shaking, largest_parts: Array) -> Shaken:
    session = Session(plan)
    ops, dt, directions = session.ops, shaking.dt, list(shaking.ground)
    modal = np.zeros((len(plan.dofs),) * 2)
    if shaking.rayleigh is None and shaking.damping > 0:
        modal = _modal_damping(session, shaking.damping)
    session.run(plan.struts)
    on_mass, on_stiffness = shaking.rayleigh or (0.0, 0.0)
    ops.rayleigh(on_mass, 0.0, 0.0, on_stiffness)
    for direction, record in shaking.ground.items():
        tag = session.new_tag()
        ops.timeSeries("Path", tag, "-dt", dt, "-values", *record.tolist(), "-useLast")
        ops.pattern("UniformExcitation", tag, plan.translations[direction], "-accel", tag)
    ground = np.array(list(shaking.ground.values())).T
    along = np.array(
        [[dof == plan.translations[way] for _, dof in plan.dofs] for way in directions]
    )
    for (node, dof), start in zip(plan.dofs, -ground[0] @ along, strict=True):
        ops.setNodeAccel(node, dof, float(start), "-commit")
    session.restart_analysis()

    def step(size: float) -> int:
        code = ops.analyze(1, size)
        if code != 0:
            # After a failed step OpenSees leaves a rigid floor's nodes out of step with its centre.
            ops.domainChange()
        return code

    # Modal damping is not in the matrix, and feeds energy in unless each step is iterated. So the
    # tolerance follows the shaking, however weak, and is tighter with that damping.
    inertia_scale = float(abs(ground).max() * (along[0] @ plan.masses)) * (
        3.0 if shaking.rayleigh else 0.3
    )
    driver = Driver(
        ops, float(np.clip(inertia_scale, 1e-5 * plan.force_scale, plan.force_scale)), step, KRYLOV
    )
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")

    steps = len(ground)
    lateral, accelerations = np.zeros((2, steps, len(plan.dofs)))
    accelerations[0] = -ground[0] @ along
    shears, energies = (
        np.zeros((steps, len(directions))),
        np.zeros((steps * shaking.with_energy, 4)),
    )
    nodes = np.zeros((steps * shaking.with_nodes, plan.nodes, 3), dtype=np.float32)
    at_rest, nodes_at_rest = session.lateral(), session.node_translations()
    extremes = np.array([session.end_curvatures()] * 2) if shaking.with_members else np.empty(0)
    every = max(1, int(shaking.period / _MEMBER_READINGS_PER_PERIOD / dt))
    energy = (
        _Energy(session, -ground @ (along * plan.masses), modal) if shaking.with_energy else None
    )
    balances: list[tuple[float, float]] = []
    translating = along.any(axis=0) & (plan.masses > 0)
    strongest = max(float(abs(ground).max()), 0.1 * G)
    ending, done, imbalance = "target", steps, 0.0
    for k in range(1, steps):
        converged = driver.advance(k * dt - ops.getTime(), float(largest_parts[k]))
        # A column crushes within one step, whose accelerations mean nothing and are left out.
        if (crushed := session.has_crushed()) or not converged:
            ending, done = "crushing" if crushed else "convergence", k
            break
        lateral[k], accelerations[k] = session.lateral() - at_rest, session.lateral("nodeAccel")
        felt = float(abs((accelerations[k] + ground[k] @ along)[translating]).max())
        if felt > _FALSE_JUMP * strongest:
            ending, done = "convergence", k
            break
        strongest = max(strongest, felt)
        ops.reactions()
        shears[k] = [-session.reaction(direction) for direction in directions]
        if k % _BALANCE_EVERY < _BALANCE_STEPS:
            ops.reactions("-dynamic")
            velocity = session.lateral("nodeVel")
            inertia = plan.masses * (accelerations[k] + ground[k] @ along + on_mass * velocity)
            pairs = zip(
                map(session.reaction, directions), along @ (inertia + modal @ velocity), strict=True
            )
            balances.append(max(pairs, key=_gap))
        elif balances:
            # A member that yields changes its damping force as the step is committed. A lost load
            # or mass shows at every step, so the best of a few steps is judged.
            imbalance = max(
                imbalance,
                session.check_balance("shaking", *min(balances, key=_gap), _DYNAMIC_EQUILIBRIUM),
            )
            balances.clear()
        if shaking.with_members and k % every == 0:
            now = session.end_curvatures()
            extremes = np.array([np.minimum(extremes[0], now), np.maximum(extremes[1], now)])
        if shaking.with_nodes:
            nodes[k] = session.node_translations() - nodes_at_rest
        if energy:
            energies[k] = energy.after(k)
        report_progress(k / steps)
        if abs(shaking.drifts @ lateral[k]).max() >= shaking.collapse_drift:
            ending, done = "drift", k + 1
            break
    return Shaken(
        ending,
        lateral[:done],
        accelerations[:done],
        shears[:done],
        extremes,
        nodes[:done],
        energies[:done],
        dict(driver.recoveries),
        imbalance,
    )
