"""The report of a file full of markup, opened from disk on a laptop and on a phone."""

import pytest

import helpers as hp
from helpers.cli import main

SCRIPT = "<script>document.title='ran'</script>"
IMAGE = '"><img src=x onerror=alert(1)> $\\frac{$'
LONG = "a_name_with_no_space_in_it_" * 6 + "价格"


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    table = hp.load("delivery").set_axis([SCRIPT, IMAGE, LONG], axis=1)
    table = table.assign(who=[f"<b>${i}$</b> & co" for i in range(25)], kind=["<i>"] * 25)
    table.loc[3, IMAGE] = None
    table.to_csv(folder / "a&b.csv", index=False)
    words = [str(folder / "a&b.csv"), "--response", SCRIPT, "-o", str(folder / "out.html")]
    assert main(["report", *words]) == 0
    return (folder / "out.html").as_uri()


@pytest.mark.parametrize("width", [1280, 360])
def test_it_stands_alone_fits_the_screen_and_keeps_text_as_text(page, address, width):
    requests, complaints = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: complaints.append(message.text))
    page.set_viewport_size({"width": width, "height": 800})
    page.goto(address)
    assert [url for url in requests if not url.startswith("data:")] == [address]
    assert complaints == []
    assert page.locator("#verdict").is_visible()
    assert not page.locator("#fit table").is_visible()
    for summary in page.locator("summary").all():
        summary.click()
    overflow = "[...document.querySelectorAll('.scroll')].map(x => x.scrollWidth - x.clientWidth)"
    assert not any(page.evaluate(overflow))
    assert page.evaluate("document.documentElement.scrollWidth") <= width

    assert page.title() == f"Checking the model of {SCRIPT} in a&b.csv"
    assert page.locator("script, b, i").count() == 0
    assert IMAGE in page.locator("#fit").inner_text()
    assert "row 9 (<b>$8$</b> & co) is on line 10" in page.locator("#findings").inner_text()

    images = page.evaluate("[...document.images].map(i => [i.alt, i.naturalWidth, i.width])")
    assert len(images) >= 9
    assert all(alt and natural and shown >= 300 for alt, natural, shown in images)
    for link in page.locator("a").all():
        assert page.locator(link.get_attribute("href")).count() == 1


def test_the_folded_sections_are_printed(page, address):
    page.goto(address)
    shown = "document.querySelector('#fit table').checkVisibility()"
    assert not page.evaluate(shown)
    page.emulate_media(media="print")
    assert page.evaluate(shown)
