// Typeset first and start the deck after, so that slides are laid out with their maths in place.
MathJax.startup.elements = [".hm-slide .math"];
MathJax.startup.pageReady = async () => {
  await MathJax.startup.defaultPageReady();
  // The speaker's window has none of MathJax's styles, but a browser sets MathML by itself.
  for (const maths of document.querySelectorAll(".notes .math")) {
    const text = maths.textContent;
    maths.innerHTML = MathJax.tex2mml(text.slice(2, -2), { display: text[1] === "[" });
  }
  // A derivation is revealed one step at a time: each equation, or each line of an aligned one.
  for (const body of document.querySelectorAll(".hm-body")) {
    const steps = [...body.querySelectorAll(":scope > .hm-equation")].flatMap((equation) =>
      equation.matches(".hm-steps") ? [...equation.querySelector("mjx-itable").children] : equation,
    );
    for (const step of steps.slice(1)) step.classList.add("fragment");
  }
  await Reveal.initialize({
    width: 1280,
    height: 720,
    margin: 0.01,
    maxScale: 4,
    center: false,
    hash: true, // counted from 0, as the speaker's window expects
    slideNumber: "c/t",
    transition: "none",
    controlsTutorial: false,
    scrollActivationWidth: null,
    pdfMaxPagesPerSlide: 1,
    pdfSeparateFragments: false,
    plugins: [RevealNotes],
  });
  Reveal.on("slidechanged", () => document.activeElement.blur());
};

// A slider with the focus keeps the arrow keys. A presenter's clicker must still turn the page.
document.addEventListener("keydown", (event) => {
  if (!event.target.matches?.(".hm-slider input")) return;
  const action = {
    " ": Reveal.next,
    PageDown: Reveal.next,
    PageUp: Reveal.prev,
    Escape: () => event.target.blur(),
  }[event.key];
  if (!action) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  action();
});
