"""Runs the manual's commands as they stand, with good files and with broken ones, and follows its links."""

import contextlib
import json
import os
import re
import shutil
import signal
import socket
import subprocess
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = [
    str(path.relative_to(ROOT))
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
]
SCHEMAS = json.loads((ROOT / "openapi/openapi.json").read_text())["components"][
    "schemas"
]
KIND_PAGES = [
    f"docs/{schema['properties']['kind']['enum'][0].replace('_', '-')}.md"
    for name, schema in SCHEMAS.items()
    if name.endswith("Request")
    and "enum" in schema.get("properties", {}).get("kind", {})
]
# This guide starts a service of its own, and its blocks share one shell.
INTEGRATION = "docs/guides/integration.md"


def blocks(page, language="sh"):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def block_with(page, text):
    return next(block for block in blocks(page) if text in block)


CURL_BLOCKS = [
    pytest.param(block, id=f"{page}-{index}")
    for page in PAGES
    for index, block in enumerate(blocks(page))
    if "curl " in block and page != INTEGRATION
]


@pytest.fixture
def folder(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for path in tmp_path.glob("examples/**/*.json"):
        path.write_text(json.dumps(json.loads(path.read_text()) | {"time_limit_s": 1}))
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/tilewright").symlink_to(os.environ["TILEWRIGHT_BINARY"])
    return tmp_path


def run(block, folder, options="-c"):
    """Runs a block with searches of one second, and ends whatever it leaves running."""
    script = block.replace("http://127.0.0.1:8080", os.environ["TILEWRIGHT_URL"])
    environment = os.environ | {
        "PATH": f"{folder / 'bin'}:{os.environ['PATH']}",
        "TILEWRIGHT_MAX_TIME_LIMIT_S": "1",
    }
    shell = subprocess.Popen(
        ["sh", options, script], cwd=folder, env=environment, start_new_session=True
    )
    try:
        return shell.wait(timeout=120)
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(shell.pid, signal.SIGKILL)


def is_svg(path):
    return ElementTree.parse(path).getroot().tag.endswith("svg")


def is_dxf(path):
    return path.read_text().split()[-1] == "EOF"


def assert_holds_the_sample_order(path):
    with zipfile.ZipFile(path) as archive:
        assert {"layout.csv", "sheet-0.dxf", "sheet-1.svg"} <= set(archive.namelist())
        assert len(archive.read("layout.csv").splitlines()) == 1 + 116


def test_the_readme_nests_an_order_and_fetches_a_picture(folder):
    nest = block_with("README.md", "tilewright nest")
    assert run(re.sub(r"cargo install .*", "", nest), folder) == 0
    assert is_dxf(folder / "layout.sheet-1.dxf")
    assert run(block_with("README.md", "curl "), folder) == 0
    assert is_svg(folder / "layout.svg")


def test_every_kind_has_a_page():
    assert len(KIND_PAGES) >= 7 and set(KIND_PAGES) <= set(PAGES)


@pytest.mark.parametrize("page", KIND_PAGES)
def test_a_kind_opens_with_a_request_that_runs(page, folder):
    command = blocks(page)[0]
    example = re.search(r"examples/\w+\.json", command)[0]
    assert blocks(page, "json")[0] == (ROOT / example).read_text()
    assert run(command, folder) == 0
    assert is_svg(folder / "layout.svg")


@pytest.mark.parametrize("command", ["curl ", "tilewright solve"])
def test_a_drawing_comes_back_as_a_sheet(command, folder):
    assert run(block_with("docs/formats.md", command), folder) == 0
    assert is_dxf(folder / "layout.dxf")


def test_an_order_comes_back_as_an_archive(folder):
    assert run(block_with("docs/orders.md", "layout.zip"), folder) == 0
    assert_holds_the_sample_order(folder / "layout.zip")


def test_a_shell_comes_back_as_a_skin(folder):
    assert run(block_with("docs/skin-design.md", "layout.glb"), folder) == 0
    assert (folder / "layout.glb").read_bytes().startswith(b"glTF")


@pytest.mark.parametrize("page", ["docs/formats.md", "docs/skin-design.md"])
def test_a_file_is_read_without_a_job(page, folder):
    assert run(block_with(page, "/v1/outlines"), folder) == 0


def test_a_check_answers_as_shown_and_a_job_goes_on_from_another(folder, capfd):
    page = "docs/checks.md"
    request, answer = blocks(page, "json")
    assert request == (ROOT / "examples/check.json").read_text()
    assert run(block_with(page, "/v1/checks"), folder) == 0
    assert json.loads(capfd.readouterr().out) == json.loads(answer)

    assert run(block_with(page, "start_from"), folder) == 0
    assert "job" in json.loads((folder / "request.json").read_text())["start_from"]
    assert is_svg(folder / "layout.svg")


def test_the_shop_guide_runs_from_top_to_bottom(folder, capfd):
    guide = "docs/guides/shop.md"
    assert blocks(guide, "csv") == [(ROOT / "examples/order/parts.csv").read_text()]
    assert run("".join(blocks(guide)), folder, "-ec") == 0
    assert blocks(guide, "text")[0] in capfd.readouterr().out
    assert is_dxf(folder / "layout.sheet-1.dxf")
    assert_holds_the_sample_order(folder / "layout.zip")


def test_the_integration_guide_runs_from_top_to_bottom(folder, capfd):
    # CI has the generator installed already.
    script = "".join(
        block for block in blocks(INTEGRATION) if "pip install" not in block
    )
    with socket.socket() as service, socket.socket() as receiver:
        for port, free in [("8080", service), ("9000", receiver)]:
            free.bind(("127.0.0.1", 0))
            script = re.sub(rf"\b{port}\b", str(free.getsockname()[1]), script)

    assert run(script, folder, "-ec") == 0
    job = json.loads((folder / "job.json").read_text())
    assert (folder / "callbacks.log").read_text().startswith(f"{job['id']} succeeded")
    result = json.loads((folder / "result.json").read_text())
    assert result["solution"]["verdict"] == "all_placed"
    assert zipfile.is_zipfile(folder / "layout.zip")
    assert capfd.readouterr().out.count("\ngusset 0 ") == 4


@pytest.mark.parametrize("block", CURL_BLOCKS)
def test_an_error_fails_the_command_and_is_not_saved_as_a_layout(block, folder):
    for path in folder.glob("examples/**/*.*"):
        path.write_text("broken")
    assert run(block, folder) != 0
    assert not list(folder.glob("layout.*"))


def prose(path):
    return re.sub(r"```.*?```", "", path.read_text(), flags=re.DOTALL)


def anchors(path):
    headings = re.findall(r"^#+ (.*)", prose(path), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings}


@pytest.mark.parametrize("page", PAGES)
def test_every_relative_link_resolves(page):
    path = ROOT / page
    broken = []
    for link in re.findall(r'(?:\]\(|src=")([^)"\s]+)', prose(path)):
        if "://" in link:
            continue
        file, _, anchor = link.partition("#")
        target = path.parent / file if file else path
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert not broken
