"""The Turkish earthquake code of 2007. Only the spectrum's shape is confirmed."""

CORNER_PERIODS = {"Z1": (0.10, 0.30), "Z2": (0.15, 0.40), "Z3": (0.15, 0.60), "Z4": (0.20, 0.90)}


def spectrum_coefficient(T: float, TA: float, TB: float) -> float:
    """S(T) of eq. (2.2)."""
    return min(2.5, 1 + 1.5 * T / TA) if T <= TB else 2.5 * (TB / T) ** 0.8


def load_reduction(T: float, TA: float, R: float) -> float:
    """Ra of eq. (2.3)."""
    return 1.5 + (R - 1.5) * min(1.0, T / TA)


def stiffness_factor(nu: float) -> float:
    """Of columns and walls, 7.4.13; a beam takes the value at nu = 0."""
    return min(0.8, max(0.4, 0.4 + (nu - 0.1) * 4 / 3))
