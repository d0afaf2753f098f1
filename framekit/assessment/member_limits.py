"""Every member end's demand and capacity, at every step of a pushover.

A chord rotation is that of the shear span: the yield rotation in proportion to the end's curvature
until it yields, plus the plastic rotation after. The angle between an end and the line to the other
end will not do: in a loaded beam it can pass the yield rotation with no moment at that end.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from framekit._units import MPA, Array
from framekit.analysis.setup import Setup
from framekit.codes import en1998_3, tbec2018
from framekit.engine.elements import hinge_backbones, hinge_length
from framekit.engine.pushover import Pushed
from framekit.model.properties import MemberProperties
from framekit.sections.base import ConcreteSection
from framekit.sections.geometry import Axis
from framekit.stiffness import capacity
from framekit.stiffness.member_end import MemberEnd, solve_ends

LIMIT_STATES = {  # with their return periods in years
    "ec8": en1998_3.RETURN_PERIODS,
    "tbec2018": {"SH": 72.0, "KH": 475.0, "GÖ": 2475.0},
}
_GAMMA_CONCRETE, _GAMMA_STEEL = 1.5, 1.15


class Place(NamedTuple):
    """One end of a member, about one axis."""

    member: MemberProperties
    row: int  # in the engine's tables
    column: int  # of its moment; that of its curvature is one less
    axis: Axis
    end: int
    sign: int  # of the section's bending under a positive curvature

    @property
    def both_signs(self) -> Sequence[MemberEnd]:
        return self.member.ends[self.axis][2 * self.end : 2 * self.end + 2]


class Comparison(NamedTuple):
    """Demand and capacity are step by place."""

    name: str
    clause: str
    unit: str
    demand: Array
    capacity: Array


def _weakened(section: ConcreteSection, factor: float) -> ConcreteSection:
    """With its strengths over a confidence factor, which may take them below what one may type."""

    def changed(data: Any, **changes: Any) -> Any:
        return type(data).model_construct(
            **{key: getattr(data, key) for key in type(data).model_fields} | changes
        )

    concrete, steel = section.concrete, section.steel
    return changed(
        section,
        fyw_MPa=section.fyw / factor,
        concrete=changed(concrete, fc_MPa=concrete.fc / factor, Ec_MPa=concrete.Ec),
        steel=changed(
            steel,
            fy_MPa=steel.fy / factor,
            fu_MPa=steel.fu / factor,
            hardening_strain=steel.eps_sh,
            ultimate_strain=steel.eps_su,
        ),
    )


class MemberLimits:
    """Capacities are tables of place by sign of bending, worked out once for all pushovers."""

    def __init__(self, setup: Setup, code: str) -> None:
        self._setup, self.code = setup, code
        self.places = [
            Place(member, row, 1 + 2 * k + end, axis, end, sign)
            for row, member in enumerate(setup.members)
            for k, (axis, sign) in enumerate(member.span.bendings)
            if axis in member.yielding_axes
            for end in (0, 1)
        ]
        level = setup.building.assessment.knowledge_level
        self._confidence = en1998_3.CONFIDENCE_FACTORS[level]
        self._knowledge = tbec2018.KNOWLEDGE_FACTORS[
            "comprehensive" if level == "KL3" else "limited"
        ]
        own = dict.fromkeys(end for place in self.places for end in place.both_signs)
        self._judged = {end: end for end in own}
        if self._confidence > 1:
            sections = {id(end.section): end.section for end in own}
            weak = {key: _weakened(section, self._confidence) for key, section in sections.items()}
            self._judged = {end: end.with_section(weak[id(end.section)]) for end in own}
        solve_ends([*own, *self._judged.values()])
        self._theta_y = self._table(lambda end: capacity.ec8_yield_rotation(self._judged[end]))
        self._own_theta_y = self._table(capacity.ec8_yield_rotation)  # demands are not weakened
        self._theta_u = self._table(lambda end: capacity.ec8_ultimate_rotation(self._judged[end]))
        self._shear = self._table(self._shear_resistance)
        self._phi_y = np.array([self._yield_curvatures(place) for place in self.places])
        self._lengths = self._each(lambda place: hinge_length(place.member, setup.modelling))
        if code == "tbec2018":
            self._theta_collapse = self._tbec_collapse_rotations()

    def last_curvatures(self) -> Array:
        """About the curvature at the last limit state, laid out like the engine's table."""
        found = np.full(
            (len(self._setup.members), 2 if self._setup.building.is_plane else 4), np.inf
        )
        plastic = (
            self._theta_u / en1998_3.GAMMA_ROTATION - self._theta_y
            if self.code == "ec8"
            else self._theta_collapse
        )
        for k, place in enumerate(self.places):
            found[place.row, place.column - 1] = (
                self._phi_y[k] + np.maximum(plastic[k], 0) / self._lengths[k]
            ).max()
        return found

    def _table(self, value: Callable[[MemberEnd], Any]) -> Array:
        found = {end: value(end) for end in self._judged}
        return np.array([[found[end] for end in place.both_signs] for place in self.places])

    def _each(self, value: Callable[[Place], float]) -> Array:
        return np.array([value(place) for place in self.places])

    def _shear_resistance(self, end: MemberEnd) -> capacity.ShearResistance:
        section = self._judged[end].section
        return capacity.ec8_shear_resistance(
            self._judged[end], section.concrete.fc / _GAMMA_CONCRETE, section.fyw / _GAMMA_STEEL
        )

    def _curvatures(self, table: Array) -> Array:
        """Step by place, signed like the section's bending. Elastic members give forces."""
        rows, columns = [p.row for p in self.places], np.array([p.column for p in self.places])
        if self._setup.modelling.elements != "elastic":
            return table[:, rows, columns - 1] * self._each(lambda p: p.sign)
        return table[:, rows, columns] * self._each(
            lambda p: p.sign * (1 if p.end else -1) / p.member.EI(p.axis)
        )

    def _by_sign(self, table: Array, bending: Array) -> Array:
        return table[np.arange(len(self.places)), (bending < 0).astype(int)]

    def _plastic_rotations(self, curvatures: Array) -> Array:
        return (
            np.maximum(0.0, abs(curvatures) - self._by_sign(self._phi_y, curvatures))
            * self._lengths
        )

    def _rotations(self, curvatures: Array) -> Array:
        yielded = np.minimum(1.0, abs(curvatures) / self._by_sign(self._phi_y, curvatures))
        elastic = yielded * self._by_sign(self._own_theta_y, curvatures)
        return np.sign(curvatures) * (elastic + self._plastic_rotations(curvatures))

    def _shear_forces(self, pushed: Pushed) -> Array:
        loads, plane = self._setup.structure.loads.along, self._setup.building.is_plane

        def from_gravity(place: Place) -> float:
            span = place.member.span
            across = (span.x[0] if plane else span.y[2]) if place.column < 3 else -span.z[2]
            return loads[span] * across * (span.length - sum(span.faces)) / 2 * (1 - 2 * place.end)

        rows, firsts = (
            [p.row for p in self.places],
            np.array([p.column - p.end for p in self.places]),
        )
        sway = pushed.forces[:, rows, firsts] + pushed.forces[:, rows, firsts + 1]
        return abs(
            sway / self._each(lambda p: p.member.span.flexible_length) + self._each(from_gravity)
        )

    def _shear_comparison(self, pushed: Pushed, rotations: Array) -> Comparison:
        slope, cap, rest, crushing, decay = np.moveaxis(
            self._by_sign(self._shear, rotations), -1, 0
        )
        plastic = np.clip(
            abs(rotations) / self._by_sign(self._theta_y, rotations) - 1,
            0,
            en1998_3.MOST_PLASTIC_DUCTILITY,
        )
        axial = np.clip(-pushed.forces[:, [p.row for p in self.places], 0], 0, cap)
        tension = slope * axial + (1 - en1998_3.TENSION_DECAY * plastic) * rest
        resistance = np.minimum(tension, (1 - decay * plastic) * crushing) / en1998_3.GAMMA_SHEAR
        return Comparison(
            "shear", "EN 1998-3, A.3.3.1", "kN", self._shear_forces(pushed), resistance
        )

    def _rotation_comparisons(self, rotations: Array) -> dict[str, Comparison]:
        ultimate = self._by_sign(self._theta_u, rotations) / en1998_3.GAMMA_ROTATION
        limits = {
            "DL": ("A.3.2.4", self._by_sign(self._theta_y, rotations)),
            "SD": ("A.3.2.3", en1998_3.SD_SHARE * ultimate),
            "NC": ("A.3.2.2", ultimate),
        }
        return {
            state: Comparison(
                "chord rotation", f"EN 1998-3, {clause}", "rad", abs(rotations), limit
            )
            for state, (clause, limit) in limits.items()
        }

    def worst_rotation_ratios(self, extremes: Array) -> dict[str, float]:
        """Of a time history."""
        found = self._rotation_comparisons(self._rotations(self._curvatures(extremes)))
        return {state: float((one.demand / one.capacity).max()) for state, one in found.items()}

    def compare(self, pushed: Pushed) -> dict[str, list[Comparison]]:
        """For each limit state, its deformation check and the shear check."""
        curvatures = self._curvatures(
            pushed.forces if self._setup.modelling.elements == "elastic" else pushed.curvatures
        )
        rotations = self._rotations(curvatures)
        shear = self._shear_comparison(pushed, rotations)
        ductile = (
            self._rotation_comparisons(rotations)
            if self.code == "ec8"
            else self._tbec_comparisons(curvatures, shear.demand)
        )
        return {state: [comparison, shear] for state, comparison in ductile.items()}

    def _yield_curvatures(self, place: Place) -> list[float]:
        """As the elements have them: a hinge yields at My over its member's EI."""
        modelling = self._setup.modelling
        if modelling.elements == "fibre":
            return [end.phi_y_per_m for end in place.both_signs]
        backbones = hinge_backbones(place.member, place.axis, modelling)
        return [backbone.yielding[0] for backbone in backbones[2 * place.end :][:2]]

    def _tbec_collapse_rotations(self) -> Array:
        from framekit.sections import batch, kernel

        ends = list(self._judged)
        cases = [
            batch.Case(
                e.section, e.axial_kN, e.axis, e.sign, e.id, capacity.tbec_collapse_strains(e)
            )
            for e in ends
        ]
        phi_u = dict(zip(ends, batch.solve(cases).keys[:, kernel.ULTIMATE, 0], strict=True))
        return self._table(
            lambda end: tbec2018.collapse_rotation(
                phi_u=phi_u[end],
                phi_y=end.phi_y_per_m,
                h=end.depth_m,
                shear_span=end.shear_span_m,
                d_b=end.profile.bar_diameter,
            )
        )

    def _tbec_comparisons(self, curvature: Array, shear_kN: Array) -> dict[str, Comparison]:
        at_yield, plastic = (
            self._by_sign(self._phi_y, curvature),
            self._plastic_rotations(curvature),
        )
        plain = self._each(lambda p: p.both_signs[0].section.steel.is_plain)
        plastic *= np.where(plain, tbec2018.PLAIN_BAR_DEMAND_FACTOR, 1.0)
        web = self._table(
            lambda e: (
                e.profile.b
                * e.profile.d
                * tbec2018.tensile_strength_MPa(e.section.concrete.fc)
                * MPA
            )
        )
        penalty = tbec2018.shear_penalty(
            np.maximum.accumulate(shear_kN) / self._by_sign(web, curvature)
        )
        collapse = self._knowledge * penalty * self._by_sign(self._theta_collapse, curvature)
        return {
            "SH": Comparison(
                "yield curvature", "TBEC 2018, 5.8.1.4", "1/m", abs(curvature), at_yield
            ),
            "KH": Comparison(
                "plastic rotation",
                "TBEC 2018, 5.8.1.3",
                "rad",
                plastic,
                tbec2018.CONTROLLED_DAMAGE_SHARE * collapse,
            ),
            "GÖ": Comparison("plastic rotation", "TBEC 2018, 5.8.1.2", "rad", plastic, collapse),
        }
