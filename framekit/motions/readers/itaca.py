"""ITACA's format from before DYNA: ten header lines, then fields of 14 characters."""

from framekit.motions.readers import common


def recognises(head: str) -> bool:
    return "time increment (s)" in head and "number of data" in head


def read(lines: list[str]) -> list[common.Raw]:
    header, start = common.keyed_header(lines)
    caption = next((line for line in reversed(lines[:start]) if " series in " in line.lower()), "")
    common.refuse_other_quantities(caption)
    count = common.header_number(header.get("number of data"), "the number of data")
    unit = common.stated_unit(caption.lower().rpartition(" in ")[2]) if caption else None
    peak = common.optional_number(header.get("pga (m/s/s)"), "PGA") if unit == "m/s2" else None
    return [
        common.Raw(
            header.get("orientation", ""),
            common.counted(common.rows_of_numbers(lines, start), count),
            common.header_number(header.get("time increment (s)"), "the time increment"),
            unit,
            stated_peak=peak,
        )
    ]
