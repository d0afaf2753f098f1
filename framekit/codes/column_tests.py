"""Regressions on column tests by Elwood and Eberhard (2009) and Haselton et al. (2008)."""


def elwood_eberhard(nu: float, d_b: float, shear_span: float) -> float:
    """EIeff / EIg, their eq. 18."""
    return min(1.0, max(0.2, (0.45 + 2.5 * nu) / (1 + 110 * d_b / shear_span)))


def haselton(nu: float, shear_ratio: float) -> float:
    """Secant stiffness to yield over EIg, the full form."""
    return min(0.6, max(0.2, -0.07 + 0.59 * nu + 0.07 * shear_ratio))


def haselton_post_capping_rotation(nu: float, rho_sh: float) -> float:
    """Plastic rotation from peak strength to none, under monotonic load."""
    return min(0.10, 0.76 * 0.031**nu * (0.02 + 40 * rho_sh) ** 1.02)
