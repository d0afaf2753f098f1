"""Fit the floor load and the strut of Zengin's models to the 3-storey bare and full periods.

    python scripts/calibrate_zengin.py

No other period of the paper is used. The values belong in models/parts/zengin/shared.toml.
"""

from __future__ import annotations

import numpy as np
from scipy.optimize import least_squares

import framekit as fk
from framekit.papers.zengin import PERIODS, variant


def errors(values: np.ndarray, rigid_joints: bool) -> list[float]:
    found = []
    for k, case in enumerate(("bare", "full")):
        modes = fk.modal(variant(f"3-{case}", *values, rigid_joints))
        found += [np.log(modes.dominant_period_s(axis) / PERIODS[axis, 3][k]) for axis in "xy"]
    return found


def calibrate(rigid_joints: bool) -> np.ndarray:
    """The floor load in kN/m2, and alpha."""
    return least_squares(errors, [5.0, 0.1], diff_step=1e-3, xtol=1e-4, args=(rigid_joints,)).x


if __name__ == "__main__":
    for rigid in (True, False):
        load, alpha = best = calibrate(rigid)
        print(f"rigid_joints = {rigid}: floor_load_kN_m2 = {load:.2f}, alpha = {alpha:.3f}")
        print("  errors of the four periods:", np.round(errors(best, rigid), 4))
