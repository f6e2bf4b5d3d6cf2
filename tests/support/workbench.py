"""Work the workbench by sending what its browser side would send."""

import re
from datetime import UTC, datetime
from html import unescape


def upload(bench, name, content):
    facts = {"name": name, "type": "", "size": len(content), "last_modified": datetime.now(UTC)}
    bench._form.upload.value = [{**facts, "content": memoryview(content)}]


def buttons(bench):
    """The key of each button among the findings, by its label."""
    found = re.findall(r'data-action="(\d+)">([^<]*)<', bench._form.findings.value)
    return {unescape(label): key for key, label in found}


def send(bench, key):
    bench._form.findings._handle_custom_msg({"action": key}, [])


def press(bench, words):
    """Press the first button that has these words."""
    offered = buttons(bench)
    keys = [key for label, key in offered.items() if words in label]
    assert keys, f"No button says {words!r}: {list(offered)}"
    send(bench, keys[0])


def coefficients(bench):
    return bench.report._study.fit.coef.tolist()
