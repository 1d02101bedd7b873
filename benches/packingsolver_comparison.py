"""Fills the same sheets with Tilewright and with PackingSolver, one after the other.

Needs Python 3.12 or later, `pip install packingsolver==0.1.1412`, and `cargo build --release`.
"""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path

import packingsolver.irregular as peer  # type: ignore[import-not-found, unused-ignore]

HERE = Path(__file__).parent
PARTS: dict[str, list[list[float]]] = json.loads((HERE / "parts.json").read_text())
SECONDS = 10.0


@dataclass
class Order:
    part: str
    width: float
    height: float
    turns_freely: bool


ORDERS = [
    Order("sleeve", 4000, 1500, False),
    Order("yoke", 3000, 1500, False),
    Order("hook", 1000, 500, True),
    Order("gusset", 2000, 1000, True),
    Order("tee", 1000, 500, True),
    Order("blade", 2500, 1250, False),
]


def tilewright_count(order: Order, seconds: float) -> int:
    problem = {
        "part": PARTS[order.part],
        "sheet": {"width": order.width, "height": order.height},
        "rotations_deg": None if order.turns_freely else [0, 180],
    }
    request = json.dumps(
        {"kind": "lattice_packing", "input": problem, "time_limit_s": seconds}
    )
    command = [str(HERE.parent / "target/release/tilewright"), "solve", "-"]
    answer = subprocess.run(
        command, input=request, capture_output=True, text=True, check=True
    )
    return int(json.loads(answer.stdout)["solution"]["sheet"]["count"])


def peer_count(order: Order, seconds: float) -> int:
    ring = PARTS[order.part]
    area = (
        sum(x0 * y1 - x1 * y0 for (x0, y0), (x1, y1) in zip(ring, ring[1:] + ring[:1]))
        / 2
    )
    sheet: list[list[float]] = [
        [0, 0],
        [order.width, 0],
        [order.width, order.height],
        [0, order.height],
    ]
    sheet_shape, part_shape = (
        peer.build_shape([peer.BuildShapeElement(x, y) for x, y in r])
        for r in (sheet, ring)
    )
    angles = (
        [(0, 360, False)] if order.turns_freely else [(0, 0, False), (180, 180, False)]
    )

    builder = peer.InstanceBuilder()
    builder.set_objective(peer.Objective.Knapsack)
    builder.add_bin_type(sheet_shape)
    builder.add_item_type(
        part_shape,
        copies=int(order.width * order.height / area),
        allowed_rotations=angles,
    )
    parameters = peer.OptimizeParameters()
    parameters.time_limit = seconds
    parameters.verbosity_level = 0
    return len(peer.optimize(builder.build(), parameters).solution.bin(0).items)


def main() -> None:
    print(
        "| Part | Sheet | Angles | PackingSolver, 10 s | Tilewright, 1 s | Tilewright, 10 s |"
    )
    print("|---|---|---|---|---|---|")
    for order in ORDERS:
        counts = [
            peer_count(order, SECONDS),
            tilewright_count(order, SECONDS / 10),
            tilewright_count(order, SECONDS),
        ]
        angles = "any" if order.turns_freely else "0°, 180°"
        print(
            f"| {order.part} | {order.width} × {order.height} | {angles} | {' | '.join(map(str, counts))} |"
        )


if __name__ == "__main__":
    main()
