"""Measure a deck in a browser: what leaves its slide, and what is too small to read."""

SMALLEST_TYPE = 20  # pixels of a slide 720 high; only an explorer's captions are this small

# Runs on the slide that is showing. An explorer is measured at every position of its slider.
_FAULTS = """(smallest) => {
  const slide = Reveal.getCurrentSlide().querySelector(".hm-slide");
  const scale = Reveal.getScale(), faults = new Map();
  const note = (what, by) => faults.set(what, Math.max(faults.get(what) ?? 0, Math.round(by)));
  const measure = () => {
    const room = (slide.querySelector(".hm-body") ?? slide).getBoundingClientRect();
    const parts = slide.querySelectorAll(".hm-body :is(:not(mjx-container *, style), mjx-math)");
    for (const part of parts) {
      const box = part.getBoundingClientRect();
      if (!box.width) continue;
      const down = Math.max(box.bottom - room.bottom, room.top - box.top) / scale;
      const across = Math.max(box.right - room.right, room.left - box.left) / scale;
      if (down > 4) note("too tall by # px", down);
      if (across > 4) note("too wide by # px", across);
      if (part.matches("pre, dt, dd") && part.scrollWidth > part.clientWidth + 4)
        note("text runs out of its box by # px", part.scrollWidth - part.clientWidth);
      const size = parseFloat(getComputedStyle(part).fontSize);
      const words = [...part.childNodes].some((n) => n.nodeType === 3 && n.data.trim());
      if (words && size < smallest && !part.matches("sub, sup")) note("type of only # px", size);
    }
  };
  measure();
  for (const input of slide.querySelectorAll("input")) {
    const start = input.value;
    for (const value of [...Array(+input.max + 1).keys(), start]) {
      input.value = value;
      input.dispatchEvent(new Event("input"));
      measure();
    }
  }
  const edge = slide.getBoundingClientRect().right;
  for (const maths of slide.querySelectorAll("h2 mjx-math")) {
    const across = (maths.getBoundingClientRect().right - edge) / scale;
    if (across > 4) note("too wide by # px", across);
  }
  if (slide.querySelector("mjx-merror")) note("maths that cannot be typeset", 0);
  if (!slide.querySelector("h1, .hm-body > *")) note("nothing but a title", 0);
  const title = slide.querySelector("h1, h2").innerText;
  return [...faults].map(([what, by]) => `"${title}": ${what.replace("#", by)}`);
}"""


def open_deck(page, path):
    """Load a deck from disk, and return how many slides it has."""
    page.goto(path.as_uri())
    page.wait_for_function("window.Reveal?.isReady()")
    return page.evaluate("Reveal.getTotalSlides()")


def slide_faults(page, index):
    """Show a slide, and say what is wrong with it."""
    page.evaluate(
        "async (i) => { Reveal.slide(i); document.body.offsetTop; await document.fonts.ready }",
        index,
    )
    return [f"slide {index + 1}, {fault}" for fault in page.evaluate(_FAULTS, SMALLEST_TYPE)]
