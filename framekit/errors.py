"""What framekit raises and warns with."""

from __future__ import annotations

import difflib
from collections.abc import Iterable


class FramekitError(Exception):
    """Base of every error that framekit raises on purpose."""


class InputError(FramekitError, ValueError):
    """A model, table, record or argument that cannot be used. The message says why."""


class EngineError(FramekitError, RuntimeError):
    """OpenSees could not be loaded, refused a command, or its process ended."""


class AnalysisError(FramekitError, RuntimeError):
    """An analysis that has no partial result did not finish, or failed its own checks."""


class FramekitWarning(UserWarning):
    """A result was computed, but there is a reason to trust it less."""


def hint(name: str, known: Iterable[str]) -> str:
    """The sentence that helps someone who typed `name` where one of `known` was needed."""
    by_lower = {option.lower(): option for option in known}
    close = difflib.get_close_matches(name.lower(), by_lower, n=1)
    if close:
        return f"Did you mean {by_lower[close[0]]!r}?"
    if not by_lower:
        return "None is defined."
    return f"Choose from {listing(by_lower.values(), 24)}."


def listing(names: Iterable[str], most: int = 3) -> str:
    """A few names, and how many more there are."""
    every = list(names)
    shown = ", ".join(every[:most])
    return shown if len(every) <= most else f"{shown} and {len(every) - most} more"
