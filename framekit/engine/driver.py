"""The one stepping driver, for static and dynamic runs.

A step that fails is tried in smaller parts and with other algorithms; after a few easy parts the
driver is back at full steps. Every departure from plain stepping is counted.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple


class Attempt(NamedTuple):
    label: str
    algorithm: tuple[str, ...]
    iterations: int
    tolerance: float | None = None  # on the norm of the unbalanced forces, over the weight


STATIC = Attempt("Newton", ("Newton",), 12, 1e-5)
# Mass dominates a dynamic step's matrix, so one factorisation serves all its iterations; and
# what a step leaves unbalanced is taken up by the next.
DYNAMIC = Attempt("Krylov-Newton", ("KrylovNewton",), 20, 1e-4)

_LOOSE = 1e-3
_LOOSENED = f"tolerance loosened to {_LOOSE:.1%} of the weight"
_KRYLOV = Attempt("Krylov-Newton", ("KrylovNewton",), 30)
_NEWTON = Attempt("Newton", ("Newton",), 12)
_INITIAL = ("KrylovNewton", "-iterate", "initial", "-increment", "initial")
_LAST_RESORTS = (
    Attempt("line search", ("NewtonLineSearch",), 30),
    Attempt("initial stiffness", _INITIAL, 200),
    Attempt(_LOOSENED, ("KrylovNewton",), 60, _LOOSE),
    Attempt(_LOOSENED, ("ModifiedNewton", "-initial"), 1000, _LOOSE),
)
_SHORT_PART, _SMALLEST_PART = 1 / 8, 1 / 64


class Driver:
    def __init__(
        self, ops: Any, force_scale: float, step: Callable[[float], int], usual: Attempt
    ) -> None:
        """`step` analyses one increment of the size it is given and returns OpenSees's code."""
        self._ops, self._force_scale, self._step, self._usual = ops, force_scale, step, usual
        self._part = 1.0
        self._easy_parts = 0
        self._current: Attempt | None = None
        self.recoveries: Counter[str] = Counter()
        self._use(usual)

    def _use(self, attempt: Attempt) -> None:
        if attempt is not self._current:
            tolerance = attempt.tolerance or self._usual.tolerance or _LOOSE
            self._ops.test("NormUnbalance", tolerance * self._force_scale, attempt.iterations)
            self._ops.algorithm(*attempt.algorithm)
            self._current = attempt

    def _try(self, attempts: tuple[Attempt, ...], size: float) -> bool:
        for attempt in attempts:
            self._use(attempt)
            if self._step(size) == 0:
                if attempt is not self._usual:
                    self.recoveries[attempt.label] += 1
                return True
        return False

    def advance(self, size: float, largest_part: float = 1.0) -> bool:
        """Move on by `size`. On failure the model stays at the last part that converged."""
        left = 1.0
        while left > 1e-9:
            self._part = min(self._part, largest_part)
            part = min(self._part, left)
            if self._try(self._attempts(), part * size):
                left -= part
                self.recoveries.update(["smaller steps"] * (self._part < 1))
                self._easy_parts += 1
                if self._easy_parts >= 2:
                    self._part, self._easy_parts = min(1.0, 2 * self._part), 0
            elif self._part <= _SMALLEST_PART:
                return False
            else:
                self._part, self._easy_parts = max(_SMALLEST_PART, self._part / 4), 0
        return True

    def _attempts(self) -> tuple[Attempt, ...]:
        # Over a long step a persistent algorithm can wander off and settle on a false solution.
        if self._part > _SHORT_PART:
            return (self._usual,)
        both = (self._usual, _KRYLOV if self._usual.label == "Newton" else _NEWTON)
        return both + _LAST_RESORTS if self._part <= _SMALLEST_PART else both
