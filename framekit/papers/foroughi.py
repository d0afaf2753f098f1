"""Foroughi and Yüksel on columns and walls (2021) and beams (2023): their stated trends.

Their results are given only as figures, so each trend of their text is tested on their grids.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import pairwise, product
from typing import Any

from framekit.materials.grades import Concrete, Steel
from framekit.papers.comparison import Comparison, Progress
from framekit.sections.base import ConcreteSection
from framekit.sections.shapes import Circle, Rectangle, Wall
from framekit.stiffness.estimate import estimate
from framekit.stiffness.member_end import Kind, MemberEnd, solve_ends
from framekit.stiffness.registry import resolve

Case = tuple[dict[str, Any], MemberEnd]

_STEEL = Steel(fy_MPa=420, fu_MPa=550)
_GRADES = (30, 35, 40, 45, 50)
_ALMOST_CONSTANT = 0.05
_RISES, _FALLS, _STAYS = "rises", "falls", "stays within 5 %"
_TRENDS = {  # by kind, then by the parameter that grows
    "column": {
        "hoop spacing": {"My": _FALLS, "Mu": _FALLS, "ductility": _FALLS, "k_e": _FALLS},
        "hoop diameter": {
            "Mu": _RISES,
            "phi_u": _RISES,
            "ductility": _RISES,
            "My": _STAYS,
            "phi_y": _STAYS,
            "k_e": _RISES,
        },
        "bar diameter": {
            "My": _RISES,
            "phi_y": _RISES,
            "Mu": _RISES,
            "phi_u": _RISES,
            "ductility": _FALLS,
            "k_e": _RISES,
        },
        "axial load": {"phi_y": _FALLS, "phi_u": _FALLS, "ductility": _FALLS, "k_e": _RISES},
        "fc": {"EI": _RISES, "k_e": _RISES},
    },
    "wall": {
        "axial load": {
            "phi_y": _RISES,
            "My": _RISES,
            "Mu": _RISES,
            "phi_u": _FALLS,
            "ductility": _FALLS,
            "k_e": _RISES,
        },
        "hoop spacing": {
            "My": _STAYS,
            "phi_y": _STAYS,
            "Mu": _FALLS,
            "phi_u": _FALLS,
            "ductility": _FALLS,
            "k_e": _FALLS,
        },
        "hoop diameter": {
            "phi_y": _RISES,
            "Mu": _RISES,
            "phi_u": _RISES,
            "ductility": _RISES,
            "My": _STAYS,
            "k_e": _RISES,
        },
        "bar diameter": {
            "My": _RISES,
            "Mu": _RISES,
            "phi_y": _STAYS,
            "phi_u": _STAYS,
            "ductility": _FALLS,
            "k_e": _RISES,
        },
        "fc": {"phi_y": _FALLS, "My": _RISES, "Mu": _RISES},
    },
    "beam": {
        "compression steel": {
            "My": _RISES,
            "Mu": _RISES,
            "phi_u": _RISES,
            "phi_y": _FALLS,
            "ductility": _RISES,
            "k_e": _RISES,
        },
        "fc": {"Mu": _RISES, "k_e": _RISES},
    },
}
_CODE_FACTORS = {
    "column": {"tbec": 0.7, "aci318": 0.7, "ec8": 0.5, "asce41": 0.3},
    "wall": {"tbec": 0.5, "aci318": 0.35, "ec8": 0.5, "asce41": 0.35},
    "beam": {"tbec": 0.35, "aci318": 0.35, "ec8": 0.5, "asce41": 0.3},
}


def _materials(fc: float) -> dict[str, Any]:
    return {
        "concrete": Concrete(fc_MPa=fc, Ec_MPa=3250 * math.sqrt(fc) + 14_000),
        "steel": _STEEL,
        "cover_mm": 25,
    }


def _end(kind: Kind, section: ConcreteSection, nu: float, shear_span: float) -> MemberEnd:
    return MemberEnd(
        kind, kind, section, "major", 1, 1000 * nu * section.area * section.concrete.fc, shear_span
    )


def _columns() -> Iterator[Case]:
    for fc, bar, hoop, spacing in product(_GRADES, range(20, 31, 2), (10, 12), (50, 75, 100)):
        shared: dict[str, Any] = _materials(fc) | {"hoops": f"d{hoop}@{spacing}"}
        square = Rectangle(
            b_mm=500,
            h_mm=500,
            bars_top=f"3d{bar}",
            bars_bottom=f"3d{bar}",
            bars_sides=f"2d{bar}",
            hoop_legs=3,
            **shared,
        )
        for section, nu in product(
            (square, Circle(h_mm=600, bars_ring=f"8d{bar}", **shared)), (0.1, 0.2, 0.3, 0.4)
        ):
            place = {
                "fc": fc,
                "bar diameter": bar,
                "hoop diameter": hoop,
                "hoop spacing": spacing,
                "axial load": nu,
            }
            yield place | {"size": section.h_mm}, _end("column", section, nu, 1.5)


def _walls() -> Iterator[Case]:
    layouts = (
        [(18, hoop, 50) for hoop in (8, 10, 12, 14)]
        + [(18, 10, 100), (18, 10, 150)]
        + [(bar, 10, 50) for bar in (14, 16, 20)]
    )
    for fc, (bar, hoop, spacing), nu in product(_GRADES, layouts, (0.15, 0.25, 0.35)):
        hoops = f"d{hoop}@{spacing}"
        section = Wall(
            b_mm=300,
            h_mm=3000,
            boundary_mm=600,
            bars_boundary=f"10d{bar}",
            bars_web="18d14",
            hoops=hoops,
            hoop_legs_minor=3,
            web_hoops=hoops,
            **_materials(fc),
        )
        yield (
            {
                "fc": fc,
                "bar diameter": bar,
                "hoop diameter": hoop,
                "hoop spacing": spacing,
                "axial load": nu,
            },
            _end("wall", section, nu, 5.0),
        )


def _greatest_steel_ratio(fck: float) -> float:
    """The beam paper's eq. 9, with TS 500's k1 and design strengths."""
    k1, fyd = min(0.85, max(0.70, 0.85 - 0.006 * (fck - 25))), 420 / 1.15
    return 0.85 * 0.85 * k1 * (fck / 1.5) / fyd * 700 / (700 + fyd)


def _beams() -> Iterator[Case]:
    for fc, tenths in product((30, 40, 50), range(11)):
        diameter = math.sqrt(_greatest_steel_ratio(fc) * 300 * 550 / math.pi)  # of four bars
        rows = [(50, diameter)] + [(550, diameter * math.sqrt(tenths / 10))] * (tenths > 0)
        bars = tuple((level, across, d) for level, d in rows for across in (55, 118, 182, 245))
        section = Rectangle(b_mm=300, h_mm=600, bars_mm=bars, hoops="d10@100", **_materials(fc))
        yield {"fc": fc, "compression steel": tenths}, _end("beam", section, 0.0, 2.5)


def _results(end: MemberEnd) -> dict[str, float]:
    points = end.points
    EI = points.My / points.phi_y
    return {
        "My": points.My,
        "phi_y": points.phi_y,
        "Mu": points.M_max,
        "phi_u": points.phi_u,
        "ductility": points.phi_u / points.phi_y,
        "EI": EI,
        "k_e": EI / end.EI_gross_kNm2,
    }


def _share_following(cases: list[Case], parameter: str, quantity: str, trend: str) -> float:
    """Of the pairs of sections that differ by one step in the parameter and in nothing else."""
    series: dict[tuple[Any, ...], list[tuple[float, float]]] = {}
    for place, end in cases:
        others = tuple(value for key, value in place.items() if key != parameter)
        series.setdefault(others, []).append((place[parameter], _results(end)[quantity]))
    changes = [b / a - 1 for one in series.values() for (_, a), (_, b) in pairwise(sorted(one))]
    follows = {
        _RISES: lambda c: c > 0,
        _FALLS: lambda c: c < 0,
        _STAYS: lambda c: abs(c) <= _ALMOST_CONSTANT,
    }[trend]
    return sum(map(follows, changes)) / len(changes)


def compare(quick: bool, progress: Progress) -> Comparison:
    found = Comparison(
        "foroughi",
        "Foroughi and Yüksel (2021, 2023): columns, walls and beams",
        [
            "A trend's value is the share of neighbouring pairs of sections that follow it; the "
            "papers state each without exception. My and phi_y are of the bilinear curve, Mu is "
            "the peak, and k_e is by moment-curvature.",
            "The columns' bar counts, the cover, fu and the beams' hoops are not given: ours are "
            "8 bars, 25 mm, 550 MPa and d10@100.",
            "The wall paper counts 135 walls, which is nine layouts, but its table 2 lists "
            "twelve. Nine that span the table are used.",
            "The papers' yield point is SAP2000's and is not defined. Trends in phi_y and k_e "
            "depend on that definition.",
            "A thicker hoop moves our bars inwards, since the cover is to the hoop. That "
            "outweighs its confinement before yield.",
        ],
    )
    grids = {
        "column": (1440, list(_columns())),
        "wall": (135, list(_walls())),
        "beam": (33, list(_beams())),
    }
    for kind, (count, cases) in grids.items():
        solve_ends((end for _, end in cases), to_ultimate=True)
        found.add(f"{kind}s", "sections", count, len(cases), "input", absolute=0)
        for rule, factor in _CODE_FACTORS[kind].items():
            found.add(
                f"{kind}s",
                f"code factor, {rule}",
                factor,
                estimate([(cases[0][1],)], resolve(rule))[0].k_e,
                "input",
                absolute=1e-9,
            )
        for parameter, trends in _TRENDS[kind].items():
            for quantity, trend in trends.items():
                share = _share_following(cases, parameter, quantity, trend)
                verdict = (
                    "holds"
                    if share >= 0.95
                    else "holds in part"
                    if share >= 0.5
                    else "does not hold"
                )
                found.add(
                    f"{kind}s, as {parameter} grows",
                    f"trend: {quantity} {trend}",
                    1,
                    share,
                    note=verdict,
                )
    for fc, published in ((30, 0.0213), (40, 0.0263), (50, 0.0303)):
        found.add(
            f"beams, C{fc}",
            "greatest steel ratio",
            published,
            _greatest_steel_ratio(fc),
            absolute=6e-5,
        )
    found.tables["k_e over each grid: least to greatest"] = [
        {"rule": rule}
        | {
            f"{kind}s": _range(
                [one.k_e for one in estimate([(end,) for _, end in cases], resolve(rule))]
            )
            for kind, (_, cases) in grids.items()
        }
        for rule in ("moment-curvature", "tbec-hinge", "tbec-hinge-foroughi", "ec8-3")
    ]
    return found


def _range(values: list[float]) -> str:
    return f"{min(values):.2f} to {max(values):.2f}"
