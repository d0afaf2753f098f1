"""Columns or rows of numbers under any header: AT2, SeismoSignal, CSV, spreadsheets, bare files."""

from __future__ import annotations

import csv
import re
from typing import NamedTuple

import numpy as np

from framekit._text import fold
from framekit._units import Array
from framekit.errors import InputError
from framekit.motions.readers import common, free_header

_HEADER_LINES = 200
_TIME = re.compile(r"(?:time|zaman|süre|sure|t|dt|sec|seconds?)(?![a-z])")
_INDEX = re.compile(r"(?:|n|no|index|step|sample|#|unnamed.*)\.?")
_OTHER = {
    "velocity": r"vel|hiz|v\b(?=.*m/s)",
    "displacement": r"dis|yer ?de|depl|[du]\b(?=.*m)",
    "spectrum": r"per|freq",
}
_UNIT_IN_HEADING = re.compile(r"[\[(]([^\])]+)[\])]|[_ ](g|gal|[a-z]{1,2}[/_]s\S*)$")


class Heading(NamedTuple):
    name: str
    role: str  # "time", "index", "acceleration", or a key of _OTHER
    unit: str | None  # as typed


def recognises(head: str) -> bool:
    return True


def _separated(lines: list[str]) -> tuple[list[str], str | None]:
    """The lines with blanks between cells and decimal points in numbers; and the old delimiter."""
    sample = [
        line
        for line in lines[:2000] + lines[-200:]
        if re.fullmatch(r'[-+−\d\s.,;|"eEdD]*', line) and re.search(r"\d", line)
    ]
    text = "\n".join(sample)
    delimiter = next((mark for mark in ";|\t" if text.count(mark) >= len(sample) / 2 > 0), None)
    if delimiter is None and "," in text:
        loose_comma = re.search(r"(?<!\d),|,(?!\d)|,\d+,", text)
        leading = [line.partition(",")[0].strip() for line in sample[:50]]
        counts_up = leading[0].isdecimal() and all(
            word == str(int(leading[0]) + k) for k, word in enumerate(leading)
        )
        delimiter = "," if "." in text or loose_comma or counts_up else None
    if delimiter is None:
        return [
            line.replace('"', "").replace(",", ".") for line in lines
        ] if "," in text or '"' in text else lines, None
    return [_blank_separated(_cells(line, delimiter)) for line in lines], delimiter


def _cells(line: str, delimiter: str) -> list[str]:
    if '"' not in line:
        return line.split(delimiter)
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return [line]


def _blank_separated(cells: list[str]) -> str:
    return " ".join(cells).replace(",", ".")


def _headings(line: str, delimiter: str | None) -> list[Heading]:
    line = line.lstrip("#%! ")
    for mark in (delimiter, "\t", ";", ","):
        if mark and mark in line:
            cells = _cells(line.rstrip(mark + " "), mark)
            break
    else:
        cells = re.sub(r"\s+(?=[\[(])", "", line).split()
    found = []
    for cell in cells:
        name = fold(cell)
        unit = _UNIT_IN_HEADING.search(name)
        typed = unit and (unit[1] or unit[2])
        role = next(
            (
                role
                for role, pattern in _OTHER.items()
                if re.match(rf"(?:ground[ _])?(?:{pattern})", name)
            ),
            "acceleration",
        )
        if typed and common.unit_named(typed):
            role = "acceleration"
        elif typed and re.fullmatch(r"(?:mm|cm|m|in|ft)(/s(?:ec|n)?)?", typed):
            role = "velocity" if "/" in typed else "displacement"
        elif _TIME.match(name) or _INDEX.fullmatch(name):
            role = "time" if _TIME.match(name) else "index"
        found.append(Heading(re.sub(r"\s*[\[(].*", "", cell.strip()), role, typed))
    return found


def _find_headings(header: list[str], delimiter: str | None, width: int) -> list[Heading] | None:
    """From the last line of the header, or the last two where the units have a row of their own."""
    candidates = [_headings(line, delimiter) for line in header if line.strip(" \t;,-=")][-2:]
    if not candidates:
        return None
    last = candidates[-1]
    spelt = [heading.unit or fold(heading.name) for heading in last]
    if (
        len(candidates) == 2
        and len(candidates[0]) == len(last) == width
        and any(map(common.unit_named, spelt))
        and all(not heading.name or heading.unit is None for heading in last)
    ):
        return [
            heading._replace(unit=unit) for heading, unit in zip(candidates[0], spelt, strict=True)
        ]
    if (
        len(last) != width and delimiter is None
    ):  # names with blanks in them, each ending in its unit
        names = re.findall(
            r"[^\[\]()]+[\[(][^\])]*[\])]", [line for line in header if line.strip()][-1][:500]
        )
        last = _headings(";".join(names), ";") if len(names) == width else last
    is_prose = any(re.search(r"[=:]", heading.name) and heading.role != "index" for heading in last)
    telling = delimiter or any(heading.role != "acceleration" or heading.unit for heading in last)
    return last if len(last) == width and not is_prose and (telling or width <= 3) else None


def _looks_like_time(column: Array) -> bool:
    steps = np.diff(column)
    if len(steps) < 2 or np.median(steps) <= 0:
        return False
    return bool((steps > 0).mean() >= 0.95 or (len(steps) >= 8 and (steps <= 0).sum() <= 2))


def _reads_across(table: Array) -> bool:
    """Whether a table with no time column is one record, row by row, or several side by side."""
    table = table / max(abs(table).max(), 1e-300)
    across, down = np.mean(np.diff(table.ravel()) ** 2), np.mean(np.diff(table, axis=0) ** 2)
    if down < 0.5 * across:
        return False
    if across < 0.75 * down or table.shape[1] > 3:
        return True
    raise InputError(
        "it is unclear whether its columns are components or one record written across rows. "
        "Give the file a time column or a row of headings, or write one sample a line."
    )


def read(lines: list[str]) -> list[common.Raw]:
    plain, delimiter = _separated(lines)
    start = next(
        (k for k, line in enumerate(plain[:_HEADER_LINES]) if common.numbers_in(line, k)), None
    )
    if start is None:
        raise InputError("no rows of numbers were found, so it is not a record in a known format.")
    header = lines[:start]
    for k, line in enumerate(plain[:start]):
        if re.fullmatch(r"(\s*[-+]?\d*\.\d+\S*){2,}\s*", line[:300]):
            raise InputError(f"line {k + 1}, {line.strip()[:40]!r}, is not a row of numbers.")
    stated = free_header.read(header)
    rows = common.rows_of_numbers(plain, start)
    width = len(rows[0])
    for k, row in enumerate(rows):
        if len(row) != width and (k < len(rows) - 1 or len(row) > width):
            if stated.samples is not None and stated.dt is not None:  # the count vouches for it
                return [
                    common.Raw(
                        stated.name, common.counted(rows, stated.samples), stated.dt, stated.unit
                    )
                ]
            raise InputError(
                f"row {k + 1} of its data has {len(row)} numbers, but the first has {width}. Is a "
                "cell empty?"
            )
    whole = np.array(rows if len(rows[-1]) == width else rows[:-1])
    if not np.isfinite(whole).all() or abs(whole).max() > 1e30:
        raise InputError("a sample is too large to be a number. Is the file damaged?")
    headings = _find_headings(header, delimiter, width)
    counts_all = width > 1 and stated.samples == sum(map(len, rows))
    timed = width > 1 and not counts_all and _looks_like_time(whole[:, 0])
    if counts_all or (
        headings is None
        and not timed
        and (width == 1 or len(whole) < max(2, len(rows)) or _reads_across(whole))
    ):
        return [
            common.Raw(stated.name, common.counted(rows, stated.samples), stated.dt, stated.unit)
        ]
    if len(whole) < len(rows):
        raise InputError("its last row is incomplete: the file is cut short.")
    common.check_count(len(whole), stated.samples)
    headings = headings or [Heading("", "acceleration", None)] * width
    if timed and not any(heading.role == "time" for heading in headings):
        numbered = np.array_equal(np.diff(whole[:, 0]), np.ones(len(whole) - 1))
        if headings[0].role != "spectrum":
            headings = [headings[0]._replace(role="index" if numbered else "time"), *headings[1:]]
    return _components(whole, headings, stated)


def _components(
    table: Array, headings: list[Heading], stated: free_header.Stated
) -> list[common.Raw]:
    roles = [heading.role for heading in headings]
    if roles[0] == "spectrum" or "acceleration" not in roles:
        common.refuse_other_quantities(" ".join(roles))
        raise InputError("it has no column of acceleration.")
    times = None
    if "time" in roles:
        column = roles.index("time")
        times = table[:, column] / (1000 if headings[column].unit in ("ms", "msec") else 1)
    components = []
    for heading, values in zip(headings, table.T, strict=True):
        if heading.role == "acceleration":
            name = heading.name if roles.count("acceleration") > 1 else stated.name
            components.append(
                common.Raw(
                    name,
                    values,
                    stated.dt,
                    common.unit_named(heading.unit or "") or stated.unit,
                    times,
                )
            )
    return components
