"""In the real JupyterLab: the first screen, and an update while a lesson is open."""

import pytest
from playwright.sync_api import expect
from support.lab_driver import PATIENCE, Lesson, jupyterlab
from support.small_course import LESSON, code, exercise, read, release, text

from helpers.cli import main
from helpers.course.files import install
from helpers.course.files.first_cell import ADVICE

NOTIFICATIONS = "@jupyterlab/apputils-extension:notification"
OPENING = [code("import helpers as hp"), *exercise("00.1")]


@pytest.fixture
def served(browser, tmp_path, monkeypatch):
    """A copy of a one-lesson course, served with no settings of the user's about news."""
    course, folder, home = (tmp_path / name for name in ("course", "mine", "home"))
    home.mkdir()
    monkeypatch.setattr(install, "bundled", course.joinpath)
    release(course, code("given = 3"), *OPENING, text("An old remark."))
    main(["init", str(folder)])
    with jupyterlab(folder, home, {"apputils-extension/notification": {}}) as address:
        yield course, folder, address


def test_a_lesson_is_updated_while_it_is_open(page, served):
    course, folder, address = served
    lesson = Lesson(page, address, LESSON)
    news = "async id => (await jupyterapp.serviceManager.settings.fetch(id)).schema.properties"
    assert page.evaluate(news, NOTIFICATIONS)["fetchNews"]["default"] == "false"
    expect(page.get_by_text("official Jupyter news")).to_have_count(0)

    def answer(source):
        page.evaluate(
            """source => {
                const notebook = jupyterapp.shell.currentWidget.content;
                notebook.activeCellIndex = 3;
                notebook.activeCell.model.sharedModel.setSource(source);
            }""",
            source,
        )

    answer('answer = 1\nhp.exercise("00.1").check(answer)')
    lesson.command("notebook:run-cell")
    expect(lesson.notebook).to_contain_text(ADVICE.splitlines()[0], timeout=PATIENCE)
    lesson.command("docmanager:save")

    release(course, *OPENING, text("A corrected remark."), code("6 * 7"))
    assert main(["update", str(folder)]) == 0
    unsaved = 'answer = given\nhp.exercise("00.1").check(answer)'
    answer(unsaved)
    page.evaluate("() => { jupyterapp.commands.execute('docmanager:save') }")
    with page.expect_response(lambda reply: reply.request.method == "PUT" and LESSON in reply.url):
        page.get_by_role("button", name="Overwrite").click()
    assert "An old remark." in read(folder / LESSON).sources()

    assert main(["update", str(folder)]) == 0
    page.evaluate("() => jupyterapp.shell.currentWidget.context.revert()")
    expect(lesson.notebook).to_contain_text("A corrected remark.")
    expect(lesson.notebook).to_contain_text("uses given, which the lesson no longer defines")
    lesson.run_all()
    (error,) = lesson.errors()
    assert "'given' is not defined" in error
    last = "() => jupyterapp.shell.currentWidget.model.toJSON().cells.at(-1).outputs"
    page.wait_for_function(f"() => JSON.stringify(({last})()).includes('\"42\"')")

    lesson.command("docmanager:save")
    saved = (folder / LESSON).read_bytes()
    assert main(["update", str(folder)]) == 0
    assert (folder / LESSON).read_bytes() == saved
    assert unsaved in read(folder / LESSON).sources()
