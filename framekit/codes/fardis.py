"""Panagiotakos and Fardis (2001) and Biskinis and Fardis (2010)."""

import math
from typing import NamedTuple

STIFFNESS_COEFFICIENTS = {"beam": 0.10, "column": 0.081, "wall": 0.115}  # unconfirmed


class YieldPoint(NamedTuple):
    xi: float  # compression depth over d
    phi_per_m: float
    M_kNm: float


def yield_point(
    *,
    b: float,
    d: float,
    d_prime: float,
    areas: tuple[float, float, float],
    axial_kN: float,
    fc_MPa: float,
    fy_MPa: float,
    Ec_MPa: float,
    Es_MPa: float,
) -> YieldPoint:
    """Of a rectangular compression zone; `areas` are the tension, compression and web steel."""
    rho, rho_prime, rho_web = (area / (b * d) for area in areas)
    delta, n, stress = d_prime / d, Es_MPa / Ec_MPa, axial_kN / 1000 / (b * d)
    A, B = rho + rho_prime + rho_web, rho + rho_prime * delta + 0.5 * rho_web * (1 + delta)

    def depth(A: float, B: float) -> float:
        return math.sqrt(n * n * A * A + 2 * n * max(B, 1e-9)) - n * A

    by_steel = depth(A + stress / fy_MPa, B + stress / fy_MPa)
    by_concrete = depth(A - stress / (1.8 * n * fc_MPa), B)
    phi, xi = min(
        (fy_MPa / (Es_MPa * (1 - by_steel) * d), by_steel),
        (1.8 * fc_MPa / (Ec_MPa * by_concrete * d), by_concrete),
    )
    concrete = Ec_MPa * xi**2 / 2 * (0.5 * (1 + delta) - xi / 3)
    bars = (1 - xi) * rho + (xi - delta) * rho_prime + rho_web * (1 - delta) / 6
    return YieldPoint(xi, phi, 1000 * b * d**3 * phi * (concrete + Es_MPa / 2 * (1 - delta) * bars))


def stiffness_ratio(coefficient: float, shear_ratio: float, axial_stress_MPa: float) -> float:
    """The empirical EIeff / EcIg. Unconfirmed."""
    axial = 1 + 0.048 * min(50.0, max(0.0, axial_stress_MPa))
    return coefficient * (0.8 + math.log(max(shear_ratio, 0.6))) * axial
