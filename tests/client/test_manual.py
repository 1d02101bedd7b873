"""Runs the manual's curl commands as they stand, with good files and with broken ones."""

import json
import os
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCKS = [
    block
    for page in PAGES
    for block in re.findall(r"```sh\n(.*?)```", page.read_text(), re.DOTALL)
    if "curl " in block
]


@pytest.fixture
def folder(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for path in tmp_path.glob("examples/**/*.json"):
        path.write_text(json.dumps(json.loads(path.read_text()) | {"time_limit_s": 1}))
    return tmp_path


def run(block, folder):
    script = block.replace("http://127.0.0.1:8080", os.environ["TILEWRIGHT_URL"])
    return subprocess.run(
        ["sh", "-c", script], cwd=folder, capture_output=True, check=False
    ).returncode


def test_a_drawing_comes_back_as_a_sheet(folder):
    assert run(next(block for block in BLOCKS if "layout.dxf" in block), folder) == 0
    assert (folder / "layout.dxf").read_text().split()[-1] == "EOF"


def test_an_order_comes_back_as_an_archive(folder):
    assert run(next(block for block in BLOCKS if "layout.zip" in block), folder) == 0
    with zipfile.ZipFile(folder / "layout.zip") as archive:
        assert {"layout.csv", "sheet-0.dxf", "sheet-1.svg"} <= set(archive.namelist())
        assert len(archive.read("layout.csv").splitlines()) == 1 + 116


@pytest.mark.parametrize("block", BLOCKS)
def test_an_error_fails_the_command_and_is_not_saved_as_a_layout(block, folder):
    for path in folder.glob("examples/**/*.*"):
        path.write_text("broken")
    assert run(block, folder) != 0
    assert not list(folder.glob("layout.*"))
