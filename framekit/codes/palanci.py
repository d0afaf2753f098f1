"""Palanci (2020): the yield point of unsymmetrically reinforced beams."""

import math

# Table 1, the range of the sections that eq. 1 was fitted to.
RHO_RANGE, FC_RANGE, FY_RANGE = (0.01, 0.04), (10, 35), (220, 420)
B_RANGE, H_RANGE = (0.25, 0.35), (0.25, 1.0)


def yield_moment_kNm(*, b: float, h: float, rho: float, steel_ratio: float, fy_MPa: float) -> float:
    """Eq. 1; rho is all longitudinal steel over b h, and `steel_ratio` is As' / As."""
    alpha = -0.3 if steel_ratio > 1 else -0.1
    return 60_000 * fy_MPa / 220 * b * h**2 * rho**0.9 * steel_ratio**alpha


def lever_arm_moment_kNm(*, tension_area: float, fy_MPa: float, d: float, d_prime: float) -> float:
    """Eq. 2."""
    return 1000 * tension_area * fy_MPa * (d - d_prime)


def yield_curvature(*, eps_y: float, h: float, nu: float, rho: float) -> float:
    """Eq. 3."""
    return 2 * eps_y / h * (-2.75 * nu**2 + 1.30 * nu + 0.90) * (5.5 * rho + 0.90)


def yield_rotation(
    *, phi_y: float, shear_span: float, h: float, d_b: float, fy_MPa: float, fc_MPa: float
) -> float:
    """Eq. 5."""
    slip = 0.13 * phi_y * d_b * fy_MPa / math.sqrt(fc_MPa)
    return phi_y * shear_span / 3 + 0.0013 * (1 + 1.5 * h / shear_span) + slip
