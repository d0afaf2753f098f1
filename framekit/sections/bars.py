"""Bars and hoops as engineers type them: 3d16, 2Ø14+2Ø16, 3 x 16, d8@150."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Annotated

from pydantic import AfterValidator

_NUMBER = r"(\d{1,4}(?:[.,]\d+)?)"
_MARK = r"(?:phi|fi|[døφϕ∅⌀фq])"
_GROUP = re.compile(rf"(\d{{1,4}})\s*(?:[x×*]\s*{_MARK}?|{_MARK})\s*{_NUMBER}\s*(?:mm)?")
_HOOPS = re.compile(rf"{_MARK}?\s*{_NUMBER}\s*(?:mm)?\s*[@/]\s*{_NUMBER}\s*(?:mm)?")
_MOST_BARS = 400


@lru_cache(maxsize=8192)
def diameters_mm(typed: str) -> tuple[float, ...]:
    """One diameter per bar, largest first."""
    text = typed.strip().lower()
    if text in ("", "-", "0", "none"):
        return ()
    found: list[float] = []
    for group in text.split("+"):
        match = _GROUP.fullmatch(group.strip())
        if match is None:
            raise ValueError(f"is {typed!r}, which is not a set of bars. Write 3d16 or 2d14+2d16.")
        diameter = float(match[2].replace(",", "."))
        if not 2 <= diameter <= 80:
            raise ValueError(f"is {typed!r}, but a bar's diameter must be 2 to 80 millimetres.")
        found += [diameter] * int(match[1])
        if len(found) > _MOST_BARS:
            raise ValueError(f"is {typed!r}, which is more than {_MOST_BARS} bars.")
    return tuple(sorted(found, reverse=True))


@lru_cache(maxsize=8192)
def hoop_mm(typed: str) -> tuple[float, float]:
    """Diameter and spacing."""
    match = _HOOPS.fullmatch(typed.strip().lower())
    if match is None:
        raise ValueError(f"is {typed!r}, which is not a hoop. Write d8@150, both in millimetres.")
    diameter, spacing = (float(part.replace(",", ".")) for part in match.groups())
    if not 1 <= diameter <= 40:
        raise ValueError(f"is {typed!r}, but a hoop's diameter must be 1 to 40 millimetres.")
    # Drawings give the spacing in centimetres (Ø8/15), which would pass for dense hoops.
    in_centimetres = "/" in typed and "mm" not in typed and spacing <= 40
    if spacing < 2 * diameter or in_centimetres:
        scale = 1000 if spacing < 1 else 10
        raise ValueError(
            f"is {typed!r}, but the spacing is in millimetres. "
            f"Did you mean d{diameter:g}@{spacing * scale:g}?"
        )
    if spacing > 2000:
        raise ValueError(f"is {typed!r}, but the spacing must be at most 2000 millimetres.")
    return diameter, spacing


@lru_cache(maxsize=8192)
def in_a_row(typed: str) -> tuple[float, ...]:
    """The diameters in the order of a row: symmetric where it can be, the largest outermost."""
    bars = diameters_mm(typed)
    single = [d for d in dict.fromkeys(bars) if bars.count(d) % 2]
    half = [d for d in dict.fromkeys(bars) for _ in range(bars.count(d) // 2)]
    return (*half, *single, *reversed(half))


def _valid_bars(typed: str) -> str:
    diameters_mm(typed)
    return typed


def _valid_hoops(typed: str) -> str:
    hoop_mm(typed)
    return typed


Bars = Annotated[str, AfterValidator(_valid_bars)]
Hoops = Annotated[str, AfterValidator(_valid_hoops)]
