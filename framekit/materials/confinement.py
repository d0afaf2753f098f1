"""How well a cage of hoops confines its core."""

from __future__ import annotations

import math
from typing import NamedTuple


class Cage(NamedTuple):
    """Hoops round a core. Lengths in m, to the hoops' centre lines; h is the major direction."""

    core_b: float
    core_h: float
    spacing: float
    hoop_diameter: float
    legs_along_h: float
    legs_along_b: float
    gaps_squared: float  # sum over the gaps between restrained bars, centre to centre
    clear_gaps_squared: float
    bar_area: float
    effective_share: float  # of the hoops: less than 1 where their hooks can open
    circular: bool = False
    spiral: bool = False

    @property
    def ratios(self) -> tuple[float, float]:
        """Effective hoop steel ratio of the legs along h, and of those along b."""
        leg = self.effective_share * math.pi * self.hoop_diameter**2 / 4 / self.spacing
        return self.legs_along_h * leg / self.core_b, self.legs_along_b * leg / self.core_h

    def arching(self, *, clear: bool) -> float:
        """Confined share of the core: alpha of EN 1998-3 (A.2), or Mander's with clear gaps."""
        spacing = self.spacing - self.hoop_diameter if clear else self.spacing
        # Each factor is clamped: two negative ones would multiply to a false positive.
        along_b = max(0.0, 1 - spacing / (2 * self.core_b))
        if self.circular:
            return along_b if self.spiral else along_b**2
        gaps = self.clear_gaps_squared if clear else self.gaps_squared
        in_plan = max(0.0, 1 - gaps / (6 * self.core_b * self.core_h))
        return in_plan * along_b * max(0.0, 1 - spacing / (2 * self.core_h))

    def pressure_MPa(self, fyw_MPa: float, *, clear: bool) -> float:
        """Effective lateral pressure, the mean of the two directions."""
        core = self.core_b * self.core_h * (math.pi / 4 if self.circular else 1)
        effectiveness = min(1.0, self.arching(clear=clear) / max(0.5, 1 - self.bar_area / core))
        return effectiveness * sum(self.ratios) / 2 * fyw_MPa
