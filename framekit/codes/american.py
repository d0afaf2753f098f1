"""ACI 318 and ASCE 41-17: flexural stiffness over Ec Ig."""

ACI318_FACTORS = {"beam": 0.35, "column": 0.70, "wall": 0.35}  # table 6.6.3.1.1(a), cracked walls
ASCE41_FACTORS = {"beam": 0.30, "wall": 0.35}  # table 10-5, cracked walls


def aci318_compression_member(rho: float, eccentricity_ratio: float, load_ratio: float) -> float:
    """Table 6.6.3.1.1(b); the ratios are Mu / (Pu h) and Pu / P0."""
    return min(0.875, max(0.35, (0.80 + 25 * rho) * (1 - eccentricity_ratio - 0.5 * load_ratio)))


def aci318_beam(rho: float, width_over_depth: float) -> float:
    """Table 6.6.3.1.1(b); rho is the tension steel over bw d."""
    return min(0.5, max(0.25, (0.10 + 25 * rho) * (1.2 - 0.2 * width_over_depth)))


def asce41_column(nu: float) -> float:
    """Table 10-5."""
    return min(0.7, max(0.3, 0.2 + nu))
