"""The USGS SMC format: 11 text lines, 48 integers, 50 reals, comments, then cm/s2."""

import re

from framekit.errors import InputError
from framekit.motions.readers import common

_KIND = re.compile(
    r"\s*[0-9] (?:(?:un)?corrected accelerogram|velocity|displacement|response spectra|fourier)"
)
_INTEGERS_AT, _REALS_AT, _COMMENTS_AT = 11, 17, 27
_UNDEFINED_REAL = 1e38


def recognises(head: str) -> bool:
    return _KIND.match(head) is not None


def read(lines: list[str]) -> list[common.Raw]:
    first = next(k for k, line in enumerate(lines) if line.strip())
    header = lines[first : first + _COMMENTS_AT]
    common.refuse_other_quantities(header[0])
    integers = common.fields(header[_INTEGERS_AT:_REALS_AT], 10, "an integer value")
    reals = common.fields(header[_REALS_AT:], 15, "a real value")
    if len(integers) != 48 or len(reals) != 50:
        raise InputError("its SMC header is incomplete. Is the file damaged or cut short?")
    from_vertical, azimuth, _, comments, count = integers[12:17]
    rows = common.rows_of_numbers(lines, first + _COMMENTS_AT + max(0, int(comments)))
    name = "Up" if from_vertical in (0, 180) else f"{azimuth:g}" if azimuth >= 0 else ""
    rate = reals[1]
    if 0 < rate < _UNDEFINED_REAL:
        return [common.Raw(name, common.counted(rows, count), 1 / rate, "cm/s2")]
    # With no sampling rate the data are pairs of time and acceleration.
    pairs = common.counted(rows, None)
    common.check_count(len(pairs) // 2 if len(pairs) != count else len(pairs) // 2 * 2, count)
    pairs = pairs[: len(pairs) // 2 * 2]
    return [common.Raw(name, pairs[1::2], None, "cm/s2", times=pairs[::2])]
