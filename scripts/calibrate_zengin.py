"""Fit the floor load and the strut of Zengin's models to the 3-storey bare and full periods.

    python scripts/calibrate_zengin.py

No other period of the paper is used. The values belong in models/parts/zengin/shared.toml.
"""

from __future__ import annotations

import numpy as np
from scipy.optimize import least_squares

import framekit as fk
from framekit.model.documents import locate, read_model
from framekit.model.files import building_from
from framekit.papers.zengin import PERIODS


def errors(values: np.ndarray) -> list[float]:
    found = []
    for k, case in enumerate(("bare", "full")):
        document = read_model(locate(f"zengin-3-{case}"))
        document["overrides"][0]["floor_load_kN_m2"], document["infills"]["wall"]["alpha"] = values
        modes = fk.modal(building_from(document, case))
        found += [np.log(modes.dominant_period_s(axis) / PERIODS[axis, 3][k]) for axis in "xy"]
    return found


def calibrate() -> tuple[float, float]:
    """The floor load in kN/m2, and alpha."""
    return tuple(least_squares(errors, [5.0, 0.1], diff_step=1e-3, xtol=1e-4).x)


if __name__ == "__main__":
    load, alpha = calibrate()
    print(f"floor_load_kN_m2 = {load:.2f}\nalpha = {alpha:.3f}")
    print("errors of the four periods:", np.round(errors(np.array([load, alpha])), 4))
