"""The whole site, built once for all the tests that look at it."""

import json
import os
import subprocess
import sys
import time
from typing import NamedTuple

import pytest
from support.live_driver import find_pyodide

LONGEST_BUILD = 1800  # seconds


class Build(NamedTuple):
    folder: object
    stdout: str
    stderr: str


@pytest.fixture(scope="session")
def build(tmp_path_factory):
    """The command, run as a user runs it. The folder's name needs quoting in an address."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    folder, outcome = shared / "published" / "the course é", shared / "published.json"
    try:
        folder.parent.mkdir()
    except FileExistsError:  # another of pytest's workers is building it
        deadline = time.monotonic() + LONGEST_BUILD
        while not outcome.exists() and time.monotonic() < deadline:
            time.sleep(0.5)
    else:
        options = ["--pyodide", find_pyodide()] if find_pyodide() else []
        run = subprocess.run(
            [sys.executable, "-X", "utf8", "-m", "helpers.cli", "publish", folder, *options],
            capture_output=True,
            encoding="utf-8",
            check=False,
        )
        draft = outcome.with_suffix(".draft")
        draft.write_text(json.dumps([run.returncode, run.stdout, run.stderr]), encoding="utf-8")
        draft.rename(outcome)
    status, stdout, stderr = json.loads(outcome.read_bytes())
    assert status == 0, stderr
    return Build(folder, stdout, stderr)


@pytest.fixture(scope="session")
def site(build):
    return build.folder


@pytest.fixture
def reader(page, site):
    """A tab that fails its test if a script breaks, or anything is asked for outside the site."""
    faults = []

    def refuse(route):
        faults.append(f"asked the network for {route.request.url}")
        route.abort()

    def watch(request):
        if not request.url.startswith((site.as_uri(), "data:", "about:")):
            faults.append(f"loaded {request.url}")

    def missing(request):
        if "ABORTED" not in request.failure:  # as is a frame when the next one is asked for
            faults.append(f"could not load {request.url}")

    page.context.route(lambda url: url.startswith(("http:", "https:")), refuse)
    page.context.on("request", watch)
    page.context.on("requestfailed", missing)
    page.on("pageerror", lambda error: faults.append(f"script error: {error}"))
    yield page
    assert not faults
