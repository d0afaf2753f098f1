"""A member's stiffness about one axis: its rule, averaged over its ends and signs."""

from __future__ import annotations

import math
import numbers
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from framekit.errors import InputError
from framekit.stiffness.member_end import Kind, MemberEnd, solve_ends
from framekit.stiffness.registry import LARGEST_FACTOR, SMALLEST_FACTOR, Estimate, Rule

Ends = Sequence[MemberEnd]  # positive then negative bending, for each end in turn


class Stiffness(NamedTuple):
    EI_kNm2: float
    k_e: float
    My_kNm: tuple[float, ...]  # one per entry of its Ends; empty unless strength was asked for
    rule: Rule  # the one that was used
    doubts: tuple[str, ...]
    band: tuple[float, float] | None


def estimate(
    members: Sequence[Ends], rules: Mapping[Kind, Rule], *, with_strength: bool = False
) -> list[Stiffness]:
    used = [_rule_for(ends, rules[ends[0].kind]) for ends in members]
    solve_ends_of = [
        end
        for ends, rule in zip(members, used, strict=True)
        if with_strength or rule.uses_section_analysis
        for end in ends
    ]
    if solve_ends_of:
        solve_ends(solve_ends_of)
    return [
        _averaged(ends, rule, rules[ends[0].kind], with_strength)
        for ends, rule in zip(members, used, strict=True)
    ]


def _rule_for(ends: Ends, asked: Rule) -> Rule:
    for end in ends:
        asked = asked.for_end(end)
    return asked


def _one(end: MemberEnd, rule: Rule) -> Estimate:
    if end._points is None:
        low, high = end.section.axial_range_kN
        if not low < end.axial_kN < high:
            raise InputError(f"{end.id} {end.section.overload(end.axial_kN)}")
    result = rule.function(end)
    found = result if isinstance(result, Estimate) else Estimate(result)
    if not rule.built_in and not (
        isinstance(found.k_e, numbers.Real) and SMALLEST_FACTOR <= found.k_e <= LARGEST_FACTOR
    ):
        raise InputError(
            f"The stiffness rule {rule.name!r} gave {found.k_e!r} for {end.id}. A rule must return "
            f"k_e, the effective EI over the gross EI, from {SMALLEST_FACTOR} to {LARGEST_FACTOR}."
        )
    return found


def _averaged(ends: Ends, rule: Rule, asked: Rule, with_strength: bool) -> Stiffness:
    distinct = {end: _one(end, rule) for end in dict.fromkeys(ends)}
    found = [distinct[end] for end in ends]
    first, count = ends[0], len(ends)
    gross = {end: end.EI_gross_kNm2 for end in distinct}
    if found[0].theta_y is None:
        EI = sum([one.k_e * gross[end] for one, end in zip(found, ends, strict=True)]) / count
    else:
        moments = sum([one.My_kNm or math.nan for one in found])
        EI = moments * first.shear_span_m / (3 * sum([one.theta_y or math.nan for one in found]))
    doubts = [text for end, one in distinct.items() for text in one.doubts + end.section.cautions]
    if rule is not asked:
        doubts.append(
            f"The rule {asked.name} does not cover some members, so {rule.name} stands in"
        )
    strengths = (
        tuple([one.My_kNm or end.My_kNm for one, end in zip(found, ends, strict=True)])
        if with_strength
        else ()
    )
    k_e = EI * count / sum([gross[end] for end in ends])
    return Stiffness(EI, k_e, strengths, rule, tuple(dict.fromkeys(doubts)), found[0].band)
