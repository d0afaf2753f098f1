"""K-NET and KiK-net ASCII: seventeen header lines, then integer counts."""

import re

from framekit.errors import InputError
from framekit.motions.readers import common

_KIK_NET = {"1": "NS1", "2": "EW1", "3": "UD1", "4": "NS2", "5": "EW2", "6": "UD2"}


def recognises(head: str) -> bool:
    return "scale factor" in head and "sampling freq" in head and "origin time" in head


def read(lines: list[str]) -> list[common.Raw]:
    def value(label: str) -> str:
        found = (
            line.strip()[len(label) :]
            for line in lines[:60]
            if line.strip().lower().startswith(label)
        )
        return next(found, "").strip()

    memo = next(
        (k for k, line in enumerate(lines[:60]) if line.strip().lower().startswith("memo")), None
    )
    scale = re.fullmatch(r"(.+?)\((.+)\)\s*/(.+)", value("scale factor"))
    if memo is None or scale is None:
        raise InputError("its K-NET header is incomplete. Is the file damaged or cut short?")
    rate = common.header_number(value("sampling freq(hz)"), "the sampling frequency")
    full_scale, counts_at_full_scale = (
        common.header_number(scale[k], "the scale factor") for k in (1, 3)
    )
    if rate <= 0 or counts_at_full_scale <= 0:
        raise InputError("its sampling frequency or its scale factor is not positive.")
    duration = common.header_number(value("duration time(s)"), "the duration")
    counts = common.counted(
        common.rows_of_numbers(lines, memo + 1), round(min(duration * rate, 1e12))
    )
    direction = value("dir.")
    return [
        common.Raw(
            _KIK_NET.get(direction, direction),
            # The counts keep the sensor's offset, and the header's peak is stated without it.
            (counts - counts.sum() / max(1, len(counts))) * (full_scale / counts_at_full_scale),
            1 / rate,
            common.stated_unit(scale[2]),
            stated_peak=common.optional_number(value("max. acc. (gal)"), "the peak"),
        )
    ]
