"""Run pytest, as the project configures it, on scratch files: for tests of the tests."""

import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).parents[2]


def run_pytest(scratch, *arguments):
    """Return the exit status, and by file's stem the list of (outcome, message) of its tests."""
    report = scratch / "report.xml"
    options = ["-c", ROOT / "pyproject.toml", "-p", "no:cacheprovider", f"--junitxml={report}"]
    command = [sys.executable, "-m", "pytest", *options, "--rootdir", scratch, *arguments]
    run = subprocess.run(command, cwd=scratch, capture_output=True, check=False, timeout=600)
    results = {}
    for case in ElementTree.parse(report).iter("testcase"):
        result = next(((part.tag, part.text) for part in case), ("passed", ""))
        results.setdefault(case.get("classname").partition(".")[0], []).append(result)
    return run.returncode, results
