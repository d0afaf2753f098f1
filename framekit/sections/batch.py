"""Many sections through the kernel in one call."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from framekit._units import MPA, Array
from framekit.errors import InputError
from framekit.materials.laws import tensile_strength_MPa
from framekit.sections import kernel
from framekit.sections.base import ConcreteSection
from framekit.sections.geometry import Axis, bar_area

_CHUNK = 2000  # sections packed at a time, to bound the memory of Python's lists


class Case(NamedTuple):
    """One curve to compute. `limits` replaces the ultimate strains of the core and the bars."""

    section: ConcreteSection
    axial_kN: float = 0.0
    axis: Axis = "major"
    sign: int = 1
    label: str = "the section"
    limits: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False)
class Solved:
    """Key points as (curvature 1/m, moment kNm, strain at the centroid); moments are positive."""

    keys: Array
    causes: np.ndarray
    curves: Array

    @property
    def My(self) -> Array:
        """Of the bilinear idealisation: the nominal moment."""
        return np.maximum(self.keys[:, kernel.NOMINAL, 1], self.keys[:, kernel.FIRST_YIELD, 1])

    @property
    def phi_y(self) -> Array:
        """Of the bilinear idealisation, whose first line passes through first yield."""
        first = self.keys[:, kernel.FIRST_YIELD]
        return first[:, 0] * self.My / first[:, 1]


class Packed:
    """The kernel's flat input."""

    def __init__(self, cases: Sequence[Case], tension: bool) -> None:
        self._rows: list[float] = []
        self._edges: list[float] = []
        self._bars: list[float] = []
        edge_ends, bar_ends = [0], [0]
        for case in cases:
            self._add(case, tension)
            edge_ends.append(len(self._edges) // 3)
            bar_ends.append(len(self._bars) // 2)
        self.parameters = np.array(self._rows, dtype=float).reshape(-1, kernel.PARAMETERS)
        self.edges = np.array(self._edges, dtype=float).reshape(-1, 3)
        self.bars = np.array(self._bars, dtype=float).reshape(-1, 2)
        self.edge_ends, self.bar_ends = np.array(edge_ends), np.array(bar_ends)

    def _add(self, case: Case, tension: bool) -> None:
        section, axial_kN, axis, sign, _, limits = case
        geometry, steel = section.geometry, section.steel
        edges, levels, core_levels = self._edges, [], []
        for patch in geometry.outline:
            for level, width in patch.edges(axis):
                edges += (sign * level, sign * width, 0.0)
                levels.append(sign * level)
        for patch in geometry.cores:
            for level, width in patch.edges(axis):
                edges += (sign * level, -sign * width, 0.0, sign * level, sign * width, 1.0)
                core_levels.append(sign * level)
        column = 0 if axis == "major" else 1
        layers: dict[float, float] = {}
        for bar in geometry.bars:
            level = sign * bar[column]
            layers[level] = layers.get(level, 0.0) + bar_area(bar[2])
        for layer in layers.items():
            self._bars += layer
        cover, core = section.laws
        fc, Ec, eps_su = cover.peak_MPa, section.concrete.Ec, steel.eps_su
        self._rows += (
            *cover[:6],
            *core[:6],
            *(steel.Es_MPa, steel.fy, steel.fu, steel.eps_sh, eps_su),
            *(Ec, tensile_strength_MPa(fc) / Ec, float(tension)),
            *(max(levels), min(levels), max(core_levels or levels), min(layers)),
            axial_kN / MPA,
            min(1.8 * fc / Ec, kernel.NOMINAL_CONCRETE_STRAIN),
            *(limits or (core.ultimate_strain, eps_su)),
        )


def solve(
    cases: Sequence[Case], *, to_ultimate: bool = True, points: int = 0, tension: bool = False
) -> Solved:
    """Raises InputError for the first case whose axial load leaves it no bending strength."""
    keys = np.full((len(cases), kernel.KEY_POINTS, 3), np.nan)
    causes = np.zeros(len(cases), dtype=np.int64)
    curves = np.full((len(cases), points, 2), np.nan)
    last = kernel.ULTIMATE if to_ultimate else kernel.NOMINAL
    for start in range(0, len(cases), _CHUNK):
        part = slice(start, start + _CHUNK)
        packed = Packed(cases[part], tension)
        kernel.analyse(
            packed.parameters,
            packed.edges,
            packed.edge_ends,
            packed.bars,
            packed.bar_ends,
            last,
            keys[part],
            causes[part],
            curves[part],
        )
    for index in np.flatnonzero(causes == kernel.REFUSED)[:1]:
        case = cases[index]
        raise InputError(f"{case.label} {case.section.overload(case.axial_kN)}")
    keys[:, :, 1] *= MPA
    curves[:, :, 1] *= MPA
    return Solved(keys, causes, curves)
