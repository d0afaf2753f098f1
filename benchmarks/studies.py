"""How a study scales with its workers and with its length."""

from __future__ import annotations

import tempfile
from pathlib import Path

from timing import python

NONLINEAR = 'format = 1\nmodel = "icons"\nanalyses = ["history"]\nscales = {scales}\n'
MODAL = """format = 1
model = "icons"
analyses = ["modal"]
[sample]
count = {count}
vary."concretes.C16.fc_MPa" = {{ distribution = "uniform", low = 12, high = 25 }}
"""


def run(text: str, workers: int) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "study.toml").write_text(text)
        return python(
            "-m",
            "framekit",
            "study",
            Path(folder, "study.toml"),
            "--out",
            folder,
            "--workers",
            workers,
        )


def main() -> None:
    run(MODAL.format(count=2), 1)  # compiles the kernel, once
    nonlinear = NONLINEAR.format(scales=[round(0.4 + 0.005 * k, 3) for k in range(60)])
    # In turn and three times over, since a shared machine's speed drifts within a minute.
    pairs = [(run(nonlinear, 1)[0], run(nonlinear, 2)[0]) for _ in range(3)]
    one, two = map(min, zip(*pairs, strict=True))
    print(
        f"60 time histories: {one:.0f} s on one worker, {two:.0f} s on two, {one / two:.2f} times "
        f"as fast (target 1.8); pair by pair, {', '.join(f'{a / b:.2f}' for a, b in pairs)}",
        flush=True,
    )
    (few, few_mb), (many, many_mb) = (run(MODAL.format(count=count), 2) for count in (500, 5000))
    print(
        f"Modal cases: 500 in {few:.0f} s and {few_mb:.0f} MB, 5,000 in {many:.0f} s and "
        f"{many_mb:.0f} MB"
    )
    print(
        f"{many / few:.1f} times the time (target 11), {many_mb / few_mb:.2f} times the memory "
        "(target 1.2)"
    )


if __name__ == "__main__":
    main()
