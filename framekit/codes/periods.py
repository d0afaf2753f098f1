"""Empirical first periods of RC frames, in s. H is the height in m."""

import math
from typing import NamedTuple


class PowerLaw(NamedTuple):
    coefficient: float
    exponent: float
    note: str = ""
    highest_m: float = math.inf

    def period(self, H: float) -> float:
        return self.coefficient * H**self.exponent


BY_HEIGHT = {
    "TBEC 2018": PowerLaw(0.1, 0.75),
    "EN 1998-1": PowerLaw(0.075, 0.75, highest_m=40),
    "TEC 1998": PowerLaw(0.07, 0.75, highest_m=25),
    "UBC 1997": PowerLaw(0.0731, 0.75),
    "Goel and Chopra 1997, lower": PowerLaw(0.0466, 0.9, "Californian frames"),
    "Goel and Chopra 1997, upper": PowerLaw(0.067, 0.9, "Californian frames"),
    "Güler et al. 2008": PowerLaw(
        1.75 * 0.026, 0.9, "infilled frames; 1.75 times the ambient period"
    ),
    "Crowley and Pinho 2004": PowerLaw(0.1, 1.0, "existing bare frames, at yield"),
}
PER_STOREY_1975 = (0.07, 0.10)
TBEC_UPPER_FACTOR = 1.4  # 4.7.3.2


def by_plan_length(H: float, D: float) -> float:
    """The Turkish codes of 1968 and 1975; D is the plan's length along the action."""
    return 0.09 * H / math.sqrt(D)


def kocak(bare_period: float, infill_share: float) -> float:
    """Koçak and Yıldırım (2011); the share is infill over infill plus column area. Unconfirmed."""
    return bare_period * (1 - 0.691 * infill_share**1.08)
