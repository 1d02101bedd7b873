"""Has a released binary fill a database on each store, and keeps those with its answers. See README.md."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
import urllib.error
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

Json = dict[str, Any]

LINK = Path(__file__).parents[2] / "examples/link.dxf"
HTTP = urllib.request.build_opener(urllib.request.ProxyHandler({}))

PLATE = [[0, 0], [40, 0], [40, 30], [0, 30]]
SQUARE = [[0, 0], [20, 0], [20, 20], [0, 20]]
GRID: Json = {
    "kind": "grid_placement",
    "input": {"outline": PLATE, "cell": {"shape": "square", "side": 10}},
}
STRAY_ARCS = {
    "type": "Polygon",
    "coordinates": [SQUARE],
    "arcs": [[[[0, 0, 0], [70, 0, 1], [70, 70, 0]]]],
}
TRIANGLES = [
    {"id": f"t{n}", "sides": [30 + n % 7 * 3, 41 + n % 5 * 2, 37 + n % 11]}
    for n in range(30)
]

FINISHED: dict[str, Json] = {
    "grid": {**GRID, "label": "Tür 1", "metadata": {"revision": "Ä"}},
    "lattice": {"kind": "lattice_packing", "input": {"part": [[0, 0], [9, 0], [2, 5]]}},
    "circles": {"kind": "circle_covering", "input": {"outline": PLATE, "tolerance": 4}},
    "cover": {
        "kind": "polygon_covering",
        "input": {
            "target": PLATE,
            "pieces": [{"id": "patch", "shape": SQUARE, "quantity": 4}],
        },
    },
    "triangles": {
        "kind": "triangle_packing",
        "input": {"sheet": {"width": 200, "height": 100}, "triangles": TRIANGLES[:3]},
    },
    "drawing": {
        "kind": "lattice_packing",
        "effort": "quick",
        "input": {
            "part": {"file": "link", "tolerance": 0.5},
            "sheet": {"width": 240, "height": 70},
        },
    },
    "stray_arcs": {
        "kind": "lattice_packing",
        "effort": "quick",
        "input": {"part": STRAY_ARCS},
    },
}
STRIP = {
    "kind": "triangle_packing",
    "time_limit_s": 2,
    "input": {"sheet": {"height": 200}, "triangles": TRIANGLES},
}


@contextmanager
def service(binary: str, database: str, workers: int) -> Iterator[str]:
    """Yields its URL, and ends it with SIGTERM."""
    command = [
        binary,
        "serve",
        "--listen",
        "127.0.0.1:0",
        "--database",
        database,
        "--workers",
        str(workers),
    ]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield next(
                url
                for line in process.stderr or []
                for url in re.findall(r"http://\S+", line)
            )
        finally:
            process.terminate()
            process.communicate()


def call(
    url: str, body: bytes | None = None, headers: dict[str, str] | None = None
) -> Any:
    """The answer, or None if the job has no result."""
    try:
        return json.load(HTTP.open(urllib.request.Request(url, body, headers or {})))
    except urllib.error.HTTPError as error:
        if error.code != 409:
            raise
        return None


def submit(url: str, name: str, request: Json, wait: int) -> str:
    parts = {"job": json.dumps(request), "link": LINK.read_text()}
    form = "".join(
        f"--cut\r\nContent-Disposition: form-data; name={part}\r\n\r\n{text}\r\n"
        for part, text in parts.items()
    )
    headers = {
        "Content-Type": "multipart/form-data; boundary=cut",
        "Idempotency-Key": name,
        "Prefer": f"wait={wait}",
    }
    return str(
        call(f"{url}/v1/jobs", f"{form}--cut--\r\n".encode(), headers)["links"]["self"]
    )


def fill(binary: str, database: str) -> str:
    """Returns what the release answers for each job, as JSON."""
    with service(binary, database, workers=1) as url:
        paths = {
            name: submit(url, name, request, wait=60)
            for name, request in FINISHED.items()
        }
        paths["handed_back"] = submit(url, "handed_back", STRIP, wait=0)
        while call(url + paths["handed_back"])["summary"] is None:
            time.sleep(0.01)
    with service(binary, database, workers=0) as url:
        paths |= {
            name: submit(url, name, GRID, wait=0) for name in ("queued", "cancelled")
        }
        call(f"{url}{paths['cancelled']}/cancel", b"")
        tails = {"job": "", "request": "/request", "result": "/result"}
        answers = {
            name: {key: call(url + path + tail) for key, tail in tails.items()}
            for name, path in paths.items()
        }
    return json.dumps(answers) + "\n"


def main(binary: str, version: str) -> None:
    folder = Path(__file__).parent / version
    folder.mkdir()
    with tempfile.TemporaryDirectory() as scratch:
        database = f"sqlite://{scratch}/jobs.db"
        (folder / "sqlite.json").write_text(fill(binary, database))
        subprocess.run(
            [binary, "backup", "--database", database, folder / "sqlite.db"], check=True
        )

    (folder / "postgres.json").write_text(
        fill(binary, os.environ["TILEWRIGHT_TEST_POSTGRES"])
    )
    dump = subprocess.check_output(
        ["pg_dump", "--no-owner", "--no-privileges", "--inserts"], text=True
    )
    # The tests send the dump straight to the server, which does not know psql's own commands.
    (folder / "postgres.sql").write_text(re.sub(r"(?m)^\\(un)?restrict .*\n", "", dump))


if __name__ == "__main__":
    main(*sys.argv[1:])
