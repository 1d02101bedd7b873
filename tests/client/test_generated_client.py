"""Submits each kind's example through a client generated from openapi/, and reads its typed result."""

import json
import os
from pathlib import Path

import pytest
from generated import Client, models
from generated.api.jobs import get_result, submit_job

EXAMPLES = Path(__file__).parents[2] / "examples"
CHECKS = {
    "grid_placement": lambda solution: (
        solution.count == sum(len(patch.cells) for patch in solution.patches)
    ),
    "lattice_packing": lambda solution: (
        solution.sheet.count == len(solution.sheet.placements) > 0
    ),
    "circle_covering": lambda solution: (
        min(circle.radius for circle in solution.circles) > 0
    ),
    "polygon_covering": lambda solution: (
        solution.placements[0].id in {"square", "wedge", "angle", "strip"}
    ),
    "skin_design": lambda solution: (
        len(solution.modules) == sum(len(bus.links) + 1 for bus in solution.buses) > 0
    ),
    "nesting": lambda solution: solution.width == solution.layouts[0].used_width,
    "triangle_packing": lambda solution: (
        solution.verdict is models.PackingVerdict.ALL_PLACED
    ),
}


@pytest.mark.parametrize("kind", CHECKS)
def test_a_job_goes_in_and_comes_out_typed(kind):
    client = Client(os.environ["TILEWRIGHT_URL"])
    name = kind.title().replace("_", "")
    example = json.loads((EXAMPLES / f"{kind}.json").read_text())
    request = getattr(models, f"{name}Request").from_dict(
        example | {"effort": "quick", "time_limit_s": 1}
    )
    job = submit_job.sync(client=client, body=request, prefer="wait=60")
    assert isinstance(job.result, getattr(models, f"{name}Result"))
    assert CHECKS[kind](job.result.solution)
    assert get_result.sync(job.id, client=client) == job.result
