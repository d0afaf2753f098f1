"""framekit's own rule: flexure, bar slip and shear as springs in series.

It predicts a cantilever's secant stiffness to 75 % of its strength. scripts/fit_calibrated.py
fits the three coefficients and the band to laboratory columns, and a test keeps them in step.
"""

from __future__ import annotations

import math

from framekit.stiffness.member_end import MemberEnd

COEFFICIENTS = (0.74, 2.84, 4.37)  # flexure, slip, shear
BAND = (0.71, 1.42)  # factors on the prediction at 5 and 95 %

# Of the columns that it was fitted to.
AXIAL_RANGE, SHEAR_RATIO_RANGE = (0.0, 0.8), (1.5, 7.7)
STEEL_RANGE, FC_RANGE = (0.0058, 0.061), (21.0, 118.0)

_LOAD_LEVEL = 0.75
# Even a member with very little steel is cracked at its end by an earthquake.
_MOST_UNCRACKED = 0.8


def flexibilities(end: MemberEnd) -> tuple[float, float, float]:
    """The three springs, each as a contribution to 1 / EI."""
    section, points, span = end.section, end.points, end.shear_span_m
    cracked_EI = points.M_first_yield / points.phi_first_yield
    uncracked_EI = section.modulus * end.transformed.inertia
    if math.isnan(points.M_crack):  # cracked by tension alone, or crushed before it cracks
        uncracked = _MOST_UNCRACKED if end.axial_kN > 0 else 0.0
    else:
        uncracked = min(_MOST_UNCRACKED, max(0.0, points.M_crack / (_LOAD_LEVEL * points.My)))
    # The share `uncracked` of the span, next to the point of zero moment, weighs as its cube.
    flexure = uncracked**3 / uncracked_EI + (1 - uncracked**3) / cracked_EI
    # Bars slip out of their anchorage only under the moment in excess of cracking.
    slip_length = end.profile.bar_diameter * section.steel.fy / (8 * math.sqrt(section.concrete.fc))
    slip = 3 * slip_length / span * (1 - uncracked) / cracked_EI
    shear = 3 / (span**2 * section.shear_modulus * section.area * 5 / 6)
    return flexure, slip, shear


def stiffness_ratio(end: MemberEnd) -> float:
    total = sum(c * spring for c, spring in zip(COEFFICIENTS, flexibilities(end), strict=True))
    return 1 / (total * end.EI_gross_kNm2)
