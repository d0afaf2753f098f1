"""What every analysis starts from: the building, its members' stiffness, and the plan to run."""

from __future__ import annotations

import os
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from framekit._data import choose
from framekit._results import grouped, unique
from framekit._units import Array
from framekit.engine import linear, worker
from framekit.engine.commands import make_plan
from framekit.engine.elements import asked_hinge_length, hinge_length
from framekit.engine.plan import Plan
from framekit.errors import InputError
from framekit.model import hinges
from framekit.model.building import Building
from framekit.model.files import as_building
from framekit.model.properties import MemberProperties, doubts, gross_properties, member_properties
from framekit.model.settings import ELEMENTS
from framekit.model.structure import Structure
from framekit.stiffness.member_end import solve_ends
from framekit.stiffness.registry import describe, resolve

Model = Building | str | os.PathLike[str]

_AXIAL_LOADS: WeakKeyDictionary[Structure, list[float]] = WeakKeyDictionary()
_SAME_PERIOD = 1e-6
_SQUEEZED = (
    "With release_beams = false the rigid floors squeeze the fibre beams as they crack, "
    "which overstates the building's strength."
)


def gravity_axial_loads(building: Building) -> list[float]:
    """At mid-length, compression positive, from the uncracked linear model."""
    structure = building._structure
    if structure not in _AXIAL_LOADS:
        modelling = building.modelling.replace(elements="elastic", p_delta=False)
        plan = make_plan(building, gross_properties(building), modelling)
        _AXIAL_LOADS[structure] = (-worker.run(linear.gravity, plan).forces[0, :, 0]).tolist()
    return _AXIAL_LOADS[structure]


class Setup:
    def __init__(
        self,
        model: Model,
        stiffness: Any = None,
        elements: str | None = None,
        *,
        with_strength: bool = False,
    ) -> None:
        self.building = building = as_building(model)
        self.source = building.name if model is building else str(model)  # what errors start with
        self.structure, self.lateral = building._structure, building._structure.lateral
        self.modelling = building.modelling
        if elements is not None:
            self.modelling = self.modelling.replace(elements=choose("elements", elements, ELEMENTS))
        self.rules = resolve(self.modelling.stiffness if stiffness is None else stiffness)
        self.members = self._members(self.rules, with_strength)

    def _members(self, rules: Any, with_strength: bool = False) -> list[MemberProperties]:
        try:
            return member_properties(
                self.building,
                gravity_axial_loads(self.building),
                rules,
                with_strength=with_strength,
            )
        except InputError as error:
            raise InputError(f"{self.source}: {error}") from None

    def direction(self, typed: object) -> tuple[str, int]:
        """The axis and the sense of "x", "-x", "+y" and the like."""
        text = choose(
            "direction", typed, ("x", "y", "+x", "+y", "-x", "-y", "x+", "y+", "x-", "y-")
        )
        axis = text.strip("+-")
        if axis not in self.lateral.directions:
            raise InputError(f"{self.source} is a plane frame, so its only direction is x.")
        return axis, -1 if "-" in text else 1

    @cached_property
    def linear_plan(self) -> Plan:
        return make_plan(self.building, self.members, self.modelling.replace(elements="elastic"))

    @cached_property
    def plan(self) -> Plan:
        """With the elements that were asked for."""
        if self.modelling.elements == "elastic":
            return self.linear_plan
        try:
            solve_ends(
                end
                for member in self.members
                for axis in member.yielding_axes
                for end in member.ends[axis]
            )
            return make_plan(self.building, self.members, self.modelling)
        except InputError as error:
            raise InputError(f"{self.source}: {error}") from None

    def modes_of(self, plan: Plan) -> linear.Modes:
        self.structure.require_mass(self.source)
        try:
            modes = worker.run(linear.modes, plan)
        except InputError as error:
            raise InputError(f"{self.source}: {error}") from None
        return modes._replace(shapes=self._aligned(modes))

    @cached_property
    def modes(self) -> linear.Modes:
        return self.modes_of(self.linear_plan)

    @cached_property
    def initial_modes(self) -> linear.Modes:
        """Of the nonlinear model at rest. Fibres and Sugano's hinges start uncracked."""
        kind, backbone = self.modelling.elements, self.modelling.backbone
        if self.plan.linear or (kind == "hinge" and backbone == "ec8-3"):
            return self.modes
        members = self._members(resolve("transformed" if kind == "fibre" else "gross"))
        return self.modes_of(
            make_plan(self.building, members, self.modelling.replace(elements="elastic"))
        )

    def _aligned(self, modes: linear.Modes) -> Array:
        """Any mix of modes with one period is a mode: choose the mixes along x and along y."""
        shapes, lateral = modes.shapes.copy(), self.lateral
        pushes = np.array([lateral.masses * lateral.influence(way) for way in lateral.directions]).T
        breaks = np.flatnonzero(np.diff(np.log(modes.omegas)) > _SAME_PERIOD) + 1
        for group in np.split(np.arange(len(modes.omegas)), breaks):
            if len(group) > 1:
                turn = np.linalg.qr(shapes[:, group].T @ pushes, mode="complete")[0]
                shapes[:, group] = shapes[:, group] @ turn
        weighted = shapes * np.sqrt(lateral.masses)[:, None]
        return shapes * np.sign(
            weighted[abs(weighted).round(9).argmax(axis=0), range(shapes.shape[1])]
        )

    def participation(self, modes: linear.Modes, direction: str) -> Array:
        return (self.lateral.masses * self.lateral.influence(direction)) @ modes.shapes

    def dominant_mode(self, modes: linear.Modes, direction: str) -> int:
        return int(abs(self.participation(modes, direction)).argmax())

    def dominant_period(self, modes: linear.Modes, direction: str) -> float:
        return 2 * np.pi / float(modes.omegas[self.dominant_mode(modes, direction)])

    def every_drift(self) -> Array:
        return np.vstack([self.lateral.drift_matrix(way) for way in self.lateral.directions])

    def warnings(self, *, nonlinear: bool) -> tuple[str, ...]:
        if not nonlinear or self.plan.linear:
            return unique(doubts(self.members), self.structure.cautions)
        squeezed = (
            self.modelling.elements == "fibre"
            and not self.modelling.release_beams
            and self.lateral.rigid_level_of
        )
        return unique(
            doubts(self.members),
            self.structure.cautions,
            grouped(self._element_doubts()),
            [_SQUEEZED] if squeezed else [],
        )

    def _element_doubts(self) -> list[tuple[str, str]]:
        modelling, found = self.modelling, []
        for member in self.members:
            if not member.ends:
                continue
            name, axis = member.span.name, member.yielding_axes[0]
            if modelling.elements == "fibre":
                if asked_hinge_length(member, modelling) > 1.25 * hinge_length(member, modelling):
                    found.append(
                        (
                            name,
                            "The hinge length is cut to a sixth of the member, which overstates "
                            "its strains",
                        )
                    )
            elif modelling.backbone == "sugano" and not hinges.has_cracking_branch(
                member.ends[axis], member.EI(axis)
            ):
                found.append(
                    (name, "Sugano's skeleton does not apply, so the EN 1998-3 backbone stands in")
                )
            if member.span.kind == "beam":
                span, ends = member.span, member.ends[axis]
                free_moment = (
                    self.structure.loads.along[span] * (span.length - sum(span.faces)) ** 2 / 8
                )
                if free_moment > sum(end.My_kNm for end in ends) / 2:
                    found.append(
                        (
                            name,
                            "Gravity alone exceeds a beam's strength with its end bars; no hinge "
                            "is modelled in the span",
                        )
                    )
        return found

    def assumptions(self, *, nonlinear: bool) -> tuple[str, ...]:
        modelling = self.modelling
        rigid = [level.rigid for level in self.lateral.levels]
        floors = "rigid" if all(rigid) else "partly rigid" if any(rigid) else "not rigid"
        lines = [
            f"Floors are {floors} in their plane; joints are "
            f"{'rigid' if modelling.rigid_joints else 'on centre lines'}; P-delta is "
            f"{'included' if modelling.p_delta else 'left out'}.",
            f"Mass is {self.lateral.total_mass:.5g} t and gravity load "
            f"{self.structure.loads.total:.5g} kN, "
            f"{'with' if modelling.self_weight else 'without'} the weight of members and infills.",
        ]
        kind = modelling.elements if nonlinear and not self.plan.linear else "elastic"
        if kind != "fibre":
            lines.insert(
                0,
                f"Member stiffness is by the rule {describe(self.rules)}, at each member's "
                "gravity axial load.",
            )
        if nonlinear:
            lines.append(
                _ELEMENT_NOTES[kind].format(
                    backbone=modelling.backbone, hinge_length=modelling.hinge_length
                )
            )
        if self.structure.panels:
            lines.append(
                "Each infill is a pair of diagonal struts that carry no gravity load; their push "
                "on the columns' shear is left out."
            )
        return tuple(lines)


_ELEMENT_NOTES = {
    "elastic": "Members stay elastic.",
    "hinge": (
        "Members have a hinge at each end, with the {backbone} backbone. A hinge keeps the "
        "strength "
        "that it has under gravity: axial and biaxial interaction are left out, as are failure in "
        "shear, in joints and at laps."
    ),
    "fibre": (
        "Members are force-based fibre elements with the {hinge_length} hinge length, and crack by "
        "themselves. Bar slip, buckling and rupture are left out, as are failure in shear, in "
        "joints and at laps."
    ),
}
