"""What a run's row says: whether it finished, and which limit states it passed."""

from __future__ import annotations

import math
from collections.abc import Iterable

from framekit._results import Row

FINISHED = ("completed", "collapsed")
STATES = ("DL", "SD", "NC", "collapse")


def exceeds(run: Row, state: str) -> bool | None:
    """None where the run does not tell. One that stuck may have passed a state before it did."""
    passed = run.get(f"{state}_rotation_ratio", 0) > 1
    if run["status"] == "collapsed" or passed:
        return True
    return False if run["status"] == "completed" else None


def bracket(runs: Iterable[Row], state: str) -> tuple[float, float]:
    """The intensities between which runs of one record first pass a state: zero to infinity."""
    told = [(run["intensity_g"], exceeds(run, state)) for run in runs]
    high = min((level for level, passed in told if passed), default=math.inf)
    below = (level for level, passed in told if passed is False and level < high)
    return max(below, default=0.0), high
