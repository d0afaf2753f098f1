"""EN 1992-1-1:2004."""

import math


def shear_resistance_kN(
    *,
    fc_MPa: float,
    b: float,
    d: float,
    tension_area: float,
    axial_kN: float,
    area: float,
    gamma_c: float = 1.5,
) -> float:
    """V_Rd,c of a member without shear reinforcement, 6.2.2(1)."""
    k = min(2.0, 1 + math.sqrt(0.2 / d))
    rho = min(0.02, tension_area / (b * d))
    concrete = 0.18 / gamma_c * k * (100 * rho * fc_MPa) ** (1 / 3)
    floor = 0.035 * k**1.5 * math.sqrt(fc_MPa)
    sigma_cp = min(axial_kN / area / 1000, 0.2 * fc_MPa / gamma_c)
    return max(0.0, max(concrete, floor) + 0.15 * sigma_cp) * b * d * 1000


def concrete_stiffness_factor(fck_MPa: float, n: float, slenderness: float) -> float:
    """Kc of eq. (5.22) without creep; n is N / (Ac fcd)."""
    return math.sqrt(fck_MPa / 20) * min(0.20, max(0.0, n) * slenderness / 170)


def flange_overhang(clear_half_distance: float, l0: float) -> float:
    """beff,i of 5.3.2.1(3); l0 is the distance between points of zero moment."""
    return min(0.2 * clear_half_distance + 0.1 * l0, 0.2 * l0, clear_half_distance)
