"""One OpenSees element per member: elastic, with hinges, or of fibres."""

from __future__ import annotations

import math
from typing import NamedTuple

from framekit.engine.fibres import fibre_section
from framekit.engine.plan import Script
from framekit.model import hinges
from framekit.model.building import Building
from framekit.model.layout import Span
from framekit.model.properties import MemberProperties
from framekit.model.settings import Modelling
from framekit.sections.base import ConcreteSection
from framekit.sections.geometry import Axis

_RIGID = 1e3  # an arm's stiffness over that of the stiffest member
_RELEASED = 1e-5  # a released beam's axial stiffness over its real one
_SPECK = 1e-3  # weight of the integration point that does the releasing
_UNLOADING_EXPONENT = 0.4  # Takeda's
_ITERATION = ("-iter", 20, 1e-6)


class Elastic(NamedTuple):
    E: float
    A: float
    inertias: tuple[float, ...]  # one for each of the span's bendings
    G: float
    J: float
    GAv: float | None


def hinge_length(member: MemberProperties, modelling: Modelling) -> float:
    """The length that an end section stands for."""
    length = member.span.flexible_length
    if modelling.elements == "hinge":
        return hinges.END_WEIGHT * length
    return min(asked_hinge_length(member, modelling), hinges.END_WEIGHT * length)


def asked_hinge_length(member: MemberProperties, modelling: Modelling) -> float:
    end = member.ends[member.yielding_axes[0]][0]
    if modelling.hinge_length == "tbec":
        return 0.5 * end.depth_m
    return 0.08 * end.shear_span_m + 0.022 * end.section.steel.fy * end.profile.bar_diameter


def hinge_backbones(
    member: MemberProperties, axis: Axis, modelling: Modelling
) -> list[hinges.Backbone]:
    """In the order of the member's ends."""
    ends, EI = member.ends[axis], member.EI(axis)
    trilinear = modelling.backbone == "sugano" and hinges.has_cracking_branch(ends, EI)
    return [
        hinges.backbone(end, EI, member.span.flexible_length, trilinear=trilinear) for end in ends
    ]


class Elements:
    def __init__(self, script: Script, building: Building, modelling: Modelling) -> None:
        self._script, self._modelling = script, modelling
        self._structure = building._structure
        self._plane = building.is_plane
        self._sections = {id(m.section): m.section for m in building.members if m.section}.values()
        self._fibre_sections: dict[tuple[object, ...], int] = {}

    def add(self, tag: int, member: MemberProperties) -> int:
        """Returns the number of the section at end j, or 0 for an elastic element."""
        span, script = member.span, self._script
        nodes = [node + 1 for node in span.nodes]
        elastic = self._rigid_arm(span) if span.kind == "rigid" else self._elastic(member)
        transformation = self._transformation(span)
        yields = bool(member.ends) and self._modelling.elements != "elastic"
        if not yields and elastic.GAv is None:
            E, A, inertias, G, J, _ = elastic
            values = (A, E, *inertias) if self._plane else (A, E, G, J, *reversed(inertias))
            script.add("element", "elasticBeamColumn", tag, *nodes, *values, transformation)
            return 0
        if not yields:
            points = _lobatto(*[self._elastic_section(elastic)] * 3)
        elif self._modelling.elements == "hinge":
            points = self._hinge_points(member, elastic)
        else:
            points = self._fibre_points(member, elastic)
        columns = (value for column in zip(*points, strict=True) for value in column)
        integration = script.define("beamIntegration", "UserDefined", len(points), *columns)
        script.add(
            "element", "forceBeamColumn", tag, *nodes, transformation, integration, *_ITERATION
        )
        return len(points) if yields else 0

    def _transformation(self, span: Span) -> int:
        kind = "PDelta" if self._modelling.p_delta and span.kind in ("column", "wall") else "Linear"
        along = span.x[::2] if self._plane else span.x
        values: list[float | str] = [] if self._plane else list(span.z)
        if any(span.offsets):
            values += [
                "-jntOffset",
                *(span.offsets[0] * v for v in along),
                *(-span.offsets[1] * v for v in along),
            ]
        return self._script.define("geomTransf", kind, *values)

    def _elastic(self, member: MemberProperties) -> Elastic:
        section = member.section
        inertias = tuple(member.EI(axis) / section.modulus for axis, _ in member.span.bendings)
        # No torsional stiffness at all can leave a node free to spin.
        J = max(self._modelling.torsion_factor * section.torsion_constant, 1e-8 * min(inertias))
        return Elastic(
            section.modulus, section.area, inertias, section.shear_modulus, J, member.GAv
        )

    def _rigid_arm(self, span: Span) -> Elastic:
        E = max((section.modulus for section in self._sections), default=3e7)
        area = _RIGID * max((section.area for section in self._sections), default=1.0)
        inertia = _RIGID * max(
            (section.inertia("major") for section in self._sections), default=1.0
        )
        return Elastic(E, area, (inertia,) * len(span.bendings), E, inertia, None)

    def _elastic_section(self, elastic: Elastic) -> int:
        E, A, inertias, G, J, GAv = elastic
        shear = () if GAv is None else (GAv / (G * A),) * len(inertias)
        rest = (G, J, *shear) if not self._plane else (G, *shear) if shear else ()
        return self._script.define("section", "Elastic", E, A, *inertias, *rest)

    def _spring(self, stiffness: float) -> int:
        return self._script.define("uniaxialMaterial", "Elastic", stiffness)

    def _shear_springs(self, elastic: Elastic) -> list[int | str]:
        if elastic.GAv is None:
            return []
        spring = self._spring(elastic.GAv)
        return [spring, "Vy"] if self._plane else [spring, "Vy", spring, "Vz"]

    def _hinge_points(
        self, member: MemberProperties, elastic: Elastic
    ) -> list[tuple[int, float, float]]:
        ends: list[list[int | str]] = [[self._spring(elastic.E * elastic.A), "P"] for _ in "ij"]
        inertias = list(elastic.inertias)
        for k, ((axis, sign), code) in enumerate(
            zip(member.span.bendings, ("Mz", "My"), strict=False)
        ):
            if axis not in member.yielding_axes:
                for end in ends:
                    end += [self._spring(member.EI(axis)), code]
                continue
            backbones = hinge_backbones(member, axis, self._modelling)
            for end, pair in zip(ends, (backbones[:2], backbones[2:]), strict=True):
                end += [self._hysteretic(*pair[::sign]), code]
            if backbones[0].cracking:
                inertias[k] = member.section.inertia(axis)
        torsion = [] if self._plane else [self._spring(elastic.G * elastic.J), "T"]
        at_i, at_j = (
            self._script.define(
                "section", "Aggregator", *end, *torsion, *self._shear_springs(elastic)
            )
            for end in ends
        )
        return _lobatto(
            at_i, self._elastic_section(elastic._replace(inertias=tuple(inertias))), at_j
        )

    def _hysteretic(self, positive: hinges.Backbone, negative: hinges.Backbone) -> int:
        up, down = (
            [sign * value for point in backbone if point for value in reversed(point)]
            for sign, backbone in ((1, positive), (-1, negative))
        )
        if positive.cracking is None:
            rules = (1.0, 1.0, 0.0, 0.0, _UNLOADING_EXPONENT)
            return self._script.define("uniaxialMaterial", "Hysteretic", *up, *down, *rules)
        envelopes = ("-posEnv", *up, "-negEnv", *down, "-beta", _UNLOADING_EXPONENT)
        return self._script.define("uniaxialMaterial", "HystereticSM", *envelopes)

    def _fibre_points(
        self, member: MemberProperties, elastic: Elastic
    ) -> list[tuple[int, float, float]]:
        span = member.span
        at_i, _, at_j, _ = (end.section for end in member.ends[span.bendings[0][0]])
        end = hinge_length(member, self._modelling) / span.flexible_length
        # The inner points are placed so that an elastic member is integrated exactly.
        away = math.sqrt(max(0.0, 1 / 3 - 2 * end) / (1 - 2 * end)) / 2
        inner = [(0.5 - away, 0.5 - end), (0.5 + away, 0.5 - end)]
        if away < 0.05 and at_i is at_j:
            inner = [(0.5, 1 - 2 * end)]
        points = [(self._fibre_section(member, at_i, elastic, True), 0.0, end)]
        points += [
            (
                self._fibre_section(member, at_i if place <= 0.5 else at_j, elastic, False),
                place,
                weight,
            )
            for place, weight in inner
        ]
        floors = [self._structure.lateral.rigid_level_of.get(node) for node in span.nodes]
        if self._modelling.release_beams and floors[0] is not None and floors[0] is floors[1]:
            # A cracked beam lengthens. Held by a rigid floor it would be squeezed, and gain
            # strength.
            stiff = tuple(1e3 * inertia for inertia in elastic.inertias)
            slack = Elastic(
                elastic.E, elastic.A * _RELEASED * _SPECK, stiff, elastic.G, 1e3 * elastic.J, None
            )
            points.append((self._elastic_section(slack), 0.5, _SPECK))
        return [*points, (self._fibre_section(member, at_j, elastic, True), 1.0, end)]

    def _fibre_section(
        self, member: MemberProperties, section: ConcreteSection, elastic: Elastic, at_end: bool
    ) -> int:
        span = member.span
        one_way = span.bendings[0] if len(member.yielding_axes) == 1 else None
        sideways = (
            section.modulus * section.inertia("minor") if one_way and not self._plane else 0.0
        )
        GJ = None if self._plane else elastic.G * elastic.J
        key = (id(section), at_end, one_way, GJ, sideways)
        if key not in self._fibre_sections:
            self._fibre_sections[key] = fibre_section(
                self._script, section, at_end=at_end, one_way=one_way, GJ=GJ, sideways_EI=sideways
            )
        tag, shear = self._fibre_sections[key], self._shear_springs(elastic)
        return (
            self._script.define("section", "Aggregator", *shear, "-section", tag) if shear else tag
        )


def _lobatto(at_i: int, middle: int, at_j: int) -> list[tuple[int, float, float]]:
    end = hinges.END_WEIGHT
    return [(at_i, 0.0, end), (middle, 0.5, 1 - 2 * end), (at_j, 1.0, end)]
