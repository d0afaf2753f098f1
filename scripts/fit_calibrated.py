"""Fit the `calibrated` stiffness rule, and judge every rule, on a table of column tests.

    python scripts/fit_calibrated.py lab_columns.csv

The table is a member table with the further columns specimen, failure, slender_flexural,
measured_EI_kNm2 and measured_M_max_kNm.
"""

from __future__ import annotations

import math
import sys
import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

import framekit as fk
from framekit.stiffness import calibrated

NORMAL_95 = 1.645
SAME_SERIES = {"Mugumura": "Muguruma"}


class Fit(NamedTuple):
    coefficients: np.ndarray
    left_out_errors: np.ndarray  # ln(predicted / measured) of the slender flexural columns


def rms(errors: np.ndarray) -> float:
    return math.sqrt(np.mean(errors**2))


def fit(path: str) -> Fit:
    tests = pd.read_csv(path)
    springs = np.array([calibrated.flexibilities(row.ends[0]) for row in fk.load_members(path)])
    measured = tests.measured_EI_kNm2.to_numpy()
    series = tests.specimen.str.extract(r"^(\w+)")[0].replace(SAME_SERIES)
    # Columns of one series are alike, so a large series counts for less than its size.
    weights = series.map(series.value_counts()).to_numpy() ** -0.25
    flexural = (tests.failure == "flexure").to_numpy()

    def errors(coefficients: np.ndarray) -> np.ndarray:
        return -np.log(springs @ coefficients * measured)

    def best(rows: np.ndarray) -> np.ndarray:
        return least_squares(lambda c: (weights * errors(c))[rows], np.ones(3), bounds=(0, 50)).x

    left_out = np.empty(len(tests))
    for name in series.unique():
        own = (series == name).to_numpy()
        left_out[own] = errors(best(flexural & ~own))[own]
    return Fit(best(flexural), left_out[tests.slender_flexural.to_numpy()])


def main(path: str) -> None:
    warnings.simplefilter("ignore", fk.FramekitWarning)
    found = fit(path)
    spread = math.exp(NORMAL_95 * rms(found.left_out_errors))
    print(f"COEFFICIENTS = {tuple(found.coefficients.round(2).tolist())}")
    print(f"BAND = ({1 / spread:.2f}, {spread:.2f})")
    inside = np.mean(np.abs(found.left_out_errors) < math.log(spread))
    print(
        f"Series left out: median ratio {math.exp(np.median(found.left_out_errors)):.2f}, "
        f"rms log error {rms(found.left_out_errors):.3f}, {inside:.0%} inside the band\n"
    )
    tests = pd.read_csv(path)
    slender = tests.slender_flexural.to_numpy()
    print("| Rule | Median ratio | Scatter | RMS log error | The other columns: median, RMS |")
    print("|---|---|---|---|---|")
    for rule in fk.stiffness_rules():
        predicted = fk.member_stiffness(path, rule).to_frame().EI_eff_kNm2
        error = np.log(predicted / tests.measured_EI_kNm2).to_numpy()
        ours, rest = error[slender], error[~slender]
        print(
            f"| `{rule}` | {math.exp(np.median(ours)):.2f} | {ours.std():.2f} | {rms(ours):.2f} "
            f"| {math.exp(np.median(rest)):.2f}, {rms(rest):.2f} |"
        )
    strength = fk.member_sections(path).to_frame().M_max_kNm / tests.measured_M_max_kNm
    scatter = np.log(strength[slender]).std()
    print(f"\nM_max: median ratio {strength[slender].median():.3f}, scatter {scatter:.2f}")


if __name__ == "__main__":
    main(sys.argv[1])
