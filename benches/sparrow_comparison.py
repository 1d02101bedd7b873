"""Packs the same triangles on a strip with Tilewright and with sparrow, one after the other.

Needs `pip install spyrrow==0.10.0` and `cargo build --release`.
"""

import json
import math
import random
import subprocess
from pathlib import Path

import spyrrow  # type: ignore[import-not-found, unused-ignore]

BINARY = Path(__file__).parent.parent / "target/release/tilewright"
COUNTS = [25, 100, 400]
SECONDS = [1, 10]

Triangle = list[tuple[float, float]]


def random_triangles(count: int) -> list[Triangle]:
    dice = random.Random(count)
    return [
        [(0, 0), (dice.uniform(30, 90), 0), (dice.uniform(0, 70), dice.uniform(20, 70))]
        for _ in range(count)
    ]


def tilewright_width(triangles: list[Triangle], height: float, seconds: int) -> float:
    listed = [
        {"id": str(number), "vertices": corners}
        for number, corners in enumerate(triangles)
    ]
    problem = {"sheet": {"height": height}, "triangles": listed, "allow_mirror": False}
    request = json.dumps(
        {"kind": "triangle_packing", "input": problem, "time_limit_s": seconds}
    )
    answer = subprocess.run(
        [str(BINARY), "solve", "-"],
        input=request,
        capture_output=True,
        text=True,
        check=True,
    )
    return float(json.loads(answer.stdout)["solution"]["width"])


def sparrow_width(triangles: list[Triangle], height: float, seconds: int) -> float:
    items = [
        spyrrow.Item(str(number), corners, 1, None)
        for number, corners in enumerate(triangles)
    ]
    settings = spyrrow.StripPackingConfig(
        early_termination=False, total_computation_time=seconds, num_workers=2, seed=0
    )
    return float(
        spyrrow.StripPackingInstance("triangles", height, items).solve(settings).width
    )


def main() -> None:
    print("| Triangles | Time | sparrow | Tilewright |")
    print("|---|---|---|---|")
    for count in COUNTS:
        triangles = random_triangles(count)
        area = sum(corners[1][0] * corners[2][1] / 2 for corners in triangles)
        height = round(0.8 * math.sqrt(area))
        for seconds in SECONDS:
            widths = [
                solve(triangles, height, seconds)
                for solve in (sparrow_width, tilewright_width)
            ]
            print(
                f"| {count} | {seconds} s | {' | '.join(f'{area / (height * width):.3f}' for width in widths)} |"
            )


if __name__ == "__main__":
    main()
