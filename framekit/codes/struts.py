"""Equivalent diagonal struts of masonry infills."""

import math

WIDTH_RATIOS = {"paulay-priestley": 0.25, "holmes": 1 / 3}  # width over diagonal


def mainstone_width_ratio(
    *,
    Em: float,
    thickness: float,
    length: float,
    height: float,
    column_EI: float,
    storey_height: float,
) -> float:
    """TBEC 2018 eqs. (15C.1) and (15C.2), for a clear panel `length` by `height`; Em in kN/m2."""
    slope = math.atan2(height, length)
    relative_stiffness = (Em * thickness * math.sin(2 * slope) / (4 * column_EI * height)) ** 0.25
    return 0.175 * (relative_stiffness * storey_height) ** -0.4


def asteris_opening_factor(opening_ratio: float) -> float:
    return max(0.0, 1 - 2 * opening_ratio**0.54 + opening_ratio**1.14)


def al_chaar_opening_factor(opening_ratio: float) -> float:
    """Unconfirmed."""
    return 0.0 if opening_ratio >= 0.6 else 0.6 * opening_ratio**2 - 1.6 * opening_ratio + 1
