"""One made-up record, written in each format that framekit reads."""

import numpy as np

DT = 0.01
TIME = np.arange(300) * DT
IN_G = np.round(
    0.3 * np.sin(9 * TIME + 1) * np.exp(-((TIME - 1.2) ** 2)) + 0.02 * np.cos(31 * TIME), 6
)
IN_GAL = IN_G * 980.665
N = len(IN_G)


def rows(values, form, across):
    return "".join(
        "".join(format(v, form) for v in values[k : k + across]) + "\n"
        for k in range(0, len(values), across)
    )


def pairs(separator, values=IN_G):
    return "".join(f"{t:.2f}{separator}{v:.6f}\n" for t, v in zip(TIME, values, strict=True))


def peer(counts, quantity="ACCELERATION TIME SERIES IN UNITS OF G"):
    return (
        "PEER NGA STRONG MOTION DATABASE RECORD\nMade up, 1/1/2000, Nowhere, "
        f"090\n{quantity}\n{counts}\n" + rows(IN_G, "15.7E", 5)
    )


def dyna(kind="ACCELERATION", units="cm/s^2", extra=0):
    header = (
        f"EVENT_NAME: Çay\nSAMPLING_INTERVAL_S: 0.010000\nNDATA: {N}\nSTREAM: HNE\nUNITS: "
        f"{units}\nDATA_TYPE: {kind}\n"
    )
    return header + "".join(f"USER{k}: \n" for k in range(extra)) + rows(IN_GAL, ".6f", 1)


def csmip_channel(name):
    blocks = [("accel", "cm/sec2", 1), ("veloc", "cm/sec", 0.1), ("displ", "cm", 0.01)]
    return (
        f"Corrected accelerogram   Chan  1: {name}\n    1    2    3\n"
        + "".join(
            f"  {N} points of {what} data equally spaced at 0.010 sec, in {unit}. (8f9.5)\n"
            + rows(
                abs(IN_GAL) * k if name == "Up" else IN_GAL * k,
                "9.5f" if name == "Up" else "10.5f",
                8,
            )
            for what, unit, k in blocks
        )
        + "/&  ---  End of data for channel  ---\n"
    )


def cosmos(quantity="acceleration", units="cm/sec2(04)"):
    reals = np.full(100, -999.0)
    reals[[33, 61]] = 0.02, 10.0  # the first is not the step of the data
    return (
        "Corrected acceleration    (Format v01.20 with 1 text lines)\n"
        + " 100 Integer-header values follow on  10 lines, Format= (10I8)\n"
        + rows([90] * 100, "8d", 10)
        + " 100 Real-header values follow on  20 lines, Format= (5F15.6)\n"
        + rows(reals, "15.6f", 5)
        + (
            f'   1 Comment line(s) follow, each starting with a "|":\n| none\n     {N} {quantity} '
            f"pts, approx 3 secs, units={units},Format=(1E15.6)\n"
        )
        + rows(IN_GAL, "15.6e", 1)
        + "End-of-data for Chan 1\n"
    )


def smc(kind="2 CORRECTED ACCELEROGRAM"):
    integers, reals = [-32768] * 48, [1.7e38] * 50
    integers[12:17], reals[1] = (90, 270, 0, 1, N), 100.0
    return (
        f"{kind}\n"
        + "*\n" * 10
        + rows(integers, "10d", 8)
        + rows(reals, "15.7E", 5)
        + "| none\n"
        + rows(IN_GAL, "11.4E", 8)
    )


def knet():
    counts = np.round((IN_GAL - IN_GAL.mean()) / 2000 * 8388608).astype(int) + 4321
    header = (
        "Origin Time       2000/01/01 00:00:00\nSampling Freq(Hz) 100Hz\nDuration Time(s)  "
        "3\nDir.              4\nScale Factor      2000(gal)/8388608\nMemo.\n"
    )
    return header + rows(counts, "9d", 8)


STATED = {  # these give their own step and units
    "peer-nga2": peer(f"NPTS=   {N}, DT=   .0100 SEC,"),
    "peer-nga1": peer(f"{N}    0.0100    NPTS, DT"),
    "peer-d-exponents": peer(f"NPTS={N}, DT=1.0D-02").replace("E-0", "D-0"),
    "prose": f"{N} points at equal spacing of 0.01 sec\nThe units are (g)\n"
    + rows(IN_G, "10.6f", 8)
    + "*** End Data ***\n",
    "esm": dyna(extra=40),
    "afad-asc": dyna("Acceleration"),
    "itaca": (
        f"Orientation : NS\nTime Increment (s) : 0.01\nNumber of Data : {N}\nAccelaration time "
        "series in m/s/s\n"
    )
    + rows(IN_GAL / 100, "14.7E", 5),
    "afad-text": (
        f"KAYIT İSTASYONU\nNUMBER OF DATA : {N}\nSAMPLING INTERVAL (sec) : 0.01\nRAW PGA VALUES "
        "(gal) : (N-S) 1\n   N-S   E-W   U-D\n"
    )
    + rows(np.c_[IN_GAL, IN_GAL / 2, IN_GAL / 3].ravel(), "13.6f", 3),
    "knet": knet(),
    "csmip": csmip_channel("90 Deg") + csmip_channel("Up"),
    "cosmos": cosmos(),
    "smc": smc(),
    "seismosignal": "A made-up earthquake.\nFrequency range: 0.1-30.0 Hz\nTime[s] Accel[g]\n"
    + pairs("\t"),
    "csv": "Time [s],Acceleration [cm/s2],Velocity [cm/s]\n"
    + pairs(",", IN_GAL).replace("\n", ",0.5\n"),
    "csv-with-text": "station,,time,acc,vel\n,,s,g,m/s\n"
    + "".join(f"Bolu,,{row},0.5\n" for row in pairs(",").split()),
    "turkish-csv": "Düzce kaydı;\n\nZaman (s);İvme (g)\n" + pairs(";").replace(".", ",") + ";\n",
}
BARE = {
    "one-column": rows(IN_G, ".6e", 1),
    "one-column-commas": rows(IN_G, ".6f", 1).replace(".", ","),
    "two-columns": pairs(" "),
    "two-columns-commas": pairs(" ").replace(".", ","),
    "across-rows": rows(IN_G, "12.6f", 7) + "end of record\n",
    "full-rows": rows(IN_G, "12.6f", 2),
    "numbered": "".join(f"{k},{v:.6f}\n" for k, v in enumerate(IN_G, 1)),
    "headed": "time,acceleration\n" + pairs(","),
}
OTHER_QUANTITIES = {
    "velocity": [
        peer(f"NPTS={N}, DT=.01", "VELOCITY TIME SERIES IN UNITS OF CM/S"),
        dyna("VELOCITY", "cm/s"),
        cosmos("velocity", "cm/sec(05)"),
        smc("3 VELOCITY"),
        "time,vel\n" + pairs(","),
    ],
    "displacement": [
        peer(f"NPTS={N}, DT=.01", "DISPLACEMENT TIME HISTORY IN UNITS OF CM"),
        dyna("DISPLACEMENT", "cm"),
        "Time[s] Disp[cm]\n" + pairs(" "),
    ],
}
