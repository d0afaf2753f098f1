"""Moment-curvature against a bare OpenSeesPy zeroLengthSection of 40 layers, on one core."""

from __future__ import annotations

import csv
import math
import tempfile
from pathlib import Path

import numpy as np
from timing import python, timed

import framekit as fk
from framekit.engine.loader import opensees

ROWS, POINTS = 50_000, 100


def random_rows(count: int) -> list[dict]:
    pick, rows = np.random.default_rng(0), []
    for k in range(count):
        b, h, fc = (
            int(pick.integers(250, 500)),
            int(pick.integers(300, 700)),
            round(pick.uniform(14, 45), 1),
        )
        bar, column = pick.choice([14, 16, 18, 20]), k % 2
        rows.append(
            {
                "id": k,
                "kind": "column" if column else "beam",
                "shape": "rectangle",
                "b_mm": b,
                "h_mm": h,
                "shear_span_mm": 1500,
                "axial_kN": round(column * pick.uniform(0.05, 0.4) * b * h * fc / 1000),
                "fc_MPa": fc,
                "fy_MPa": int(pick.integers(300, 520)),
                "cover_mm": 25,
                "bars_top": f"{3 if column else 4}d{bar}",
                "bars_bottom": f"3d{bar}",
                "bars_sides": f"2d{bar}" * column,
                "hoops": f"d8@{pick.integers(80, 200)}",
            }
        )
    return rows


def section(row: dict) -> fk.Rectangle:
    keys = ("b_mm", "h_mm", "cover_mm", "bars_top", "bars_bottom", "bars_sides", "hoops")
    concrete, steel = fk.Concrete(fc_MPa=row["fc_MPa"]), fk.Steel(fy_MPa=row["fy_MPa"])
    return fk.Rectangle(concrete=concrete, steel=steel, **{key: row[key] for key in keys})


def baseline_curve(row: dict) -> list[float]:
    ops, b, h, fc = opensees(), row["b_mm"], row["h_mm"], row["fc_MPa"]
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.uniaxialMaterial("Concrete01", 1, -fc, -0.002, -0.8 * fc, -0.02)
    ops.uniaxialMaterial("Steel01", 2, float(row["fy_MPa"]), 2e5, 0.01)
    ops.section("Fiber", 1)
    ops.patch("rect", 1, 40, 1, -h / 2, -b / 2, h / 2, b / 2)
    for level in (h / 2 - 41, 41 - h / 2):
        ops.fiber(level, 0.0, 3 * math.pi * 64, 2)
    ops.node(1, 0.0, 0.0)
    ops.node(2, 0.0, 0.0)
    ops.fix(1, 1, 1, 1)
    ops.fix(2, 0, 1, 0)
    ops.element("zeroLengthSection", 1, 1, 2, 1)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(2, -1000.0 * row["axial_kN"], 0.0, 0.0)
    ops.system("BandGeneral")
    ops.numberer("Plain")
    ops.constraints("Plain")
    ops.test("NormUnbalance", 1e-3, 20)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.0)
    ops.analysis("Static")
    ops.analyze(1)
    ops.timeSeries("Linear", 2)
    ops.pattern("Plain", 2, 2)
    ops.load(2, 0.0, 0.0, 1.0)
    ops.integrator("DisplacementControl", 2, 3, 0.025 / h / POINTS)
    return [ops.getLoadFactor(2) for _ in range(POINTS) if ops.analyze(1) == 0]


def main() -> None:
    rows = random_rows(ROWS)
    fk.moment_curvature(section(rows[0]))  # compiles the kernel, once
    some = rows[:5000]
    loads = [row["axial_kN"] for row in some]
    baselines, batches = [], []
    for _ in range(5):  # in turn, so that both meet the same machine
        baselines.append(timed(lambda: [baseline_curve(row) for row in rows[:300]])[0] / 300)
        fresh = [section(row) for row in some]
        batches.append(
            timed(lambda fresh=fresh: fk.moment_curvatures(fresh, loads, points=POINTS))[0]
            / len(some)
        )
    baseline, batch = min(baselines), min(batches)
    print(f"OpenSeesPy: {1e3 * baseline:.2f} ms a curve")
    print(f"Batch: {1e3 * batch:.3f} ms a curve, {baseline / batch:.1f} times as fast (target 20)")
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "members.csv")
        with table.open("w", newline="") as file:
            writer = csv.DictWriter(file, rows[0])
            writer.writeheader()
            writer.writerows(rows)
        seconds, memory = python("-m", "framekit", "stiffness", table, "--rule", "moment-curvature")
    print(
        f"Table of {ROWS:,}: {1e3 * seconds / ROWS:.3f} ms a row, {baseline * ROWS / seconds:.1f} "
        f"times as fast (target 5), {memory:.0f} MB"
    )


if __name__ == "__main__":
    main()
