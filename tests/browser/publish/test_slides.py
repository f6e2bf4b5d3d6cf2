"""The decks, opened from disk."""

import re

import nbformat
import pytest
from playwright.sync_api import expect
from support.lesson_standard import LESSONS
from support.slide_checks import open_deck, slide_faults

TAUGHT = [path for path in LESSONS if path.stem[:2] not in ("00", "14")]
PLACE = "Reveal.getIndices().h"


@pytest.fixture
def deck(reader, site):
    """Lesson 02's."""
    open_deck(reader, site / "slides" / "02_hat_matrix.html")
    return reader


def go_to(deck, selector):
    """Show the first slide that has such an element, and return its position."""
    deck.locator(selector).first.evaluate(
        "(part) => Reveal.slide(Reveal.getIndices(part.closest('section')).h)"
    )
    return deck.evaluate(PLACE)


@pytest.mark.parametrize("path", TAUGHT, ids=lambda path: path.stem)
def test_every_slide_is_typeset_legible_and_within_its_edges(reader, site, path):
    count = open_deck(reader, site / "slides" / f"{path.stem}.html")
    assert count == 1 + sum("slide" in cell.metadata for cell in nbformat.read(path, 4).cells)
    assert reader.locator(".hm-slide .math:not(:has(mjx-math)), merror").count() == 0
    faults = [fault for index in range(count) for fault in slide_faults(reader, index)]
    assert not faults, "\n".join(f"{path.stem}, {fault}" for fault in faults)


@pytest.mark.parametrize(
    ("addition", "fault"),
    [
        ("<ul>" + "<li>One more point</li>" * 20 + "</ul>", "too tall"),
        ("<table><tr>" + "<td>1234.5678</td>" * 12 + "</tr></table>", "too wide"),
        ("<p style='font-size: 12px'>Small print</p>", "type of only 12 px"),
    ],
    ids=["tall", "wide", "small"],
)
def test_a_slide_that_asks_too_much_is_caught(deck, addition, fault):
    index = go_to(deck, ".hm-equation")
    deck.locator(".present .hm-body").evaluate("(body, more) => body.innerHTML += more", addition)
    (found,) = slide_faults(deck, index)
    assert found.startswith(f"slide {index + 1}, ")
    assert fault in found


def test_maths_in_a_title_is_not_taken_for_part_of_the_body(deck):
    index = go_to(deck, ".hm-equation")
    deck.locator(".present h2").evaluate(
        "(title) => title.append(MathJax.tex2chtml('H', {display: false}))"
    )
    assert deck.locator(".present h2 mjx-math").count() > 0
    assert slide_faults(deck, index) == []


def test_arrow_keys_move_a_focused_slider_and_not_the_deck(deck):
    index = go_to(deck, ".hm-slider")
    picture, numbers = deck.locator(".present img"), deck.locator(".present .hm-readout")
    before, read = picture.screenshot(), numbers.inner_text()
    deck.keyboard.press("Tab")
    expect(deck.locator(".present input")).to_be_focused()
    for _ in range(5):
        deck.keyboard.press("ArrowRight")
    picture.evaluate("(picture) => picture.decode()")
    assert deck.evaluate(PLACE) == index
    assert picture.screenshot() != before
    assert numbers.inner_text() != read

    deck.keyboard.press("PageDown")  # what a clicker sends
    assert deck.evaluate(PLACE) == index + 1
    deck.keyboard.press("ArrowRight")
    assert deck.evaluate(PLACE) == index + 2


def test_the_speaker_sees_the_prose_with_its_maths(deck):
    index = go_to(deck, ".hm-equation")
    expect(deck.get_by_text("Changing the responses would not")).to_be_hidden()
    with deck.expect_popup() as opened:
        deck.keyboard.press("s")
    notes = opened.value.locator(".speaker-controls-notes")
    expect(notes).to_contain_text("Changing the responses would not", timeout=60_000)
    expect(notes.locator("math").first).to_be_visible()
    assert deck.evaluate(PLACE) == index


def test_a_derivation_is_revealed_a_line_at_a_time(deck):
    index = go_to(deck, ".hm-steps")
    lines = deck.locator(".present .hm-steps mjx-itable").first.locator("> mjx-mtr")
    expect(lines.last).to_be_hidden()
    while deck.evaluate("Reveal.availableFragments().next"):
        deck.keyboard.press("Space")
    expect(lines.last).to_be_visible()
    assert deck.evaluate(PLACE) == index


def test_a_deck_prints_a_slide_to_a_page(deck):
    count = deck.evaluate("Reveal.getTotalSlides()")
    deck.goto(deck.url.partition("#")[0] + "?print-pdf")
    expect(deck.locator(".pdf-page")).to_have_count(count, timeout=60_000)
    assert len(re.findall(rb"/Type /Page\b", deck.pdf(prefer_css_page_size=True))) == count
