"""Every lesson meets the written standard. `pytest tests/lessons -k 05_` checks one."""

import nbformat
import pytest
from support.lesson_standard import EVERY_LESSON, FULL_LESSON, LESSONS, links

FIRST, LAST = 0, 14  # these two are as short as their job


def number(path):
    return int(path.name[:2])


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=[path.stem for path in paths])


@pytest.mark.parametrize(
    ("path", "rule"),
    [
        pytest.param(path, rule, id=f"{path.stem}-{rule.__name__}")
        for path in LESSONS
        for rule in EVERY_LESSON + (FULL_LESSON if number(path) not in (FIRST, LAST) else [])
    ],
)
def test_lesson(path, rule):
    if breaches := list(rule(nbformat.read(path, as_version=4))):
        pytest.fail("\n".join(breaches), pytrace=False)


@each([path for path in LESSONS if number(path) < LAST])
def test_it_links_to_the_next_lesson(path):
    targets = {link.removeprefix("./")[:3] for link in links(nbformat.read(path, as_version=4))}
    assert f"{number(path) + 1:02d}_" in targets


def test_no_lesson_is_missing():
    assert [number(path) for path in LESSONS] == list(range(max(LAST + 1, len(LESSONS))))
