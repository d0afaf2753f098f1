"""COSMOS strong-motion format 1.20: text, integer and real headers, comments, then data."""

import re
from itertools import pairwise

from framekit.errors import InputError
from framekit.motions.readers import common

_START = re.compile(r"\(format v\d+\.\d+ with\s+\d+ text lines", re.I)
_VALUES = r"\s*\d+\s+{}-header values follow on\s+(\d+) lines.*\(\s*\d+[a-z](\d+)"
_DATA = re.compile(r"\s*(\d+)\s+(.*?)\s*pts\b.*units\s*=\s*([^\s(,]+)", re.I)
_AZIMUTH, _STEP_MS = 54, 62  # places in the integer and the real header, from 1
_ORIENTATIONS = {400: "Up", 401: "Down", 402: "Vertical"}


def recognises(head: str) -> bool:
    return _START.search(head) is not None


def read(lines: list[str]) -> list[common.Raw]:
    starts = [k for k, line in enumerate(lines) if _START.search(line)]
    components, quantity = [], ""
    for start, stop in pairwise([*starts, len(lines)]):
        at, data = next(
            ((k, m) for k in range(start, stop) if (m := _DATA.match(lines[k]))), (0, None)
        )
        if data is None:
            raise InputError("a channel has a header but no data: the file is cut short.")
        quantity = data[2]
        values = common.counted(common.rows_of_numbers(lines, at + 1, stop), int(data[1]))
        if quantity.lower().startswith(("veloc", "displ")):
            continue
        header = lines[start:at]
        step_ms = _header_value(header, "real", _STEP_MS)
        azimuth = _header_value(header, "integer", _AZIMUTH)
        stream = re.search(r"<SCNL>\s*[^.\s]*\.(\w+)", " ".join(header))
        name = (
            stream[1]
            if stream
            else _ORIENTATIONS.get(int(azimuth), f"{azimuth:g}" if azimuth >= 0 else "")
        )
        components.append(
            common.Raw(
                name, values, step_ms / 1000 if step_ms > 0 else None, common.stated_unit(data[3])
            )
        )
    if not components:
        common.refuse_other_quantities(quantity)
    return components


def _header_value(header: list[str], kind: str, place: int) -> float:
    for k, line in enumerate(header):
        if match := re.match(_VALUES.format(kind), line, re.I):
            values = common.fields(
                header[k + 1 : k + 1 + int(match[1])], int(match[2]), f"a {kind} value"
            )
            if len(values) >= place:
                return values[place - 1]
    raise InputError(f"its {kind} header is incomplete. Is the file damaged?")
