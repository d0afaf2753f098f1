"""The DYNA ASCII format of ESM, ITACA and AFAD: 'KEY: value' lines, then one sample a line."""

from framekit.motions.readers import common


def recognises(head: str) -> bool:
    return "sampling_interval_s" in head or "event_date_yyyymmdd" in head


def read(lines: list[str]) -> list[common.Raw]:
    header, start = common.keyed_header(lines)
    common.refuse_other_quantities(header.get("data_type", ""))
    unit = common.stated_unit(header["units"]) if header.get("units") else None
    count = common.optional_number(header.get("ndata"), "NDATA")
    peak = common.optional_number(header.get("pga_cm/s^2"), "PGA") if unit == "cm/s2" else None
    return [
        common.Raw(
            header.get("stream", ""),
            common.counted(common.rows_of_numbers(lines, start), count),
            common.optional_number(header.get("sampling_interval_s"), "SAMPLING_INTERVAL_S"),
            unit,
            stated_peak=peak,
        )
    ]
