"""Making a doubtful run again from the start, more slowly near the step where it ended.

A state that no step can leave, or a crushed column, is often reached by too long a step, and
OpenSees cannot go back past a converged one.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from framekit._units import Array

if TYPE_CHECKING:
    from framekit.engine.history import Shaken
    from framekit.engine.pushover import Pushed

Run = TypeVar("Run", "Shaken", "Pushed")
_PARTS = (1 / 3, 1 / 5, 1 / 7)


def persisting(attempt: Callable[[Array], Run], steps: int, before: int, after: int) -> Run:
    """`attempt` is given the largest part of each step that it may take at once."""
    parts = np.ones(steps)
    best = attempt(parts)
    for restarts, part in enumerate(_PARTS, 1):
        end = min(len(best.lateral), steps - 1)
        if best.ending != "convergence" and (best.ending != "crushing" or parts[end] < 1):
            break
        parts[max(0, end - before) : end + after] = part
        again = attempt(parts)
        if again.ending != "convergence" or len(again.lateral) > end:
            best = again._replace(recoveries=again.recoveries | {"restarts": restarts})
    return best
