"""Each rule of the standard catches its fault, and lets sound writing through."""

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output
from support import lesson_standard as standard
from support.lesson_numbers import unsupported_numbers
from support.scratch_notebooks import notebook_of


def breaches(rule, *cells):
    return list(rule(notebook_of(*cells)))


def prose(text, **metadata):
    return new_markdown_cell(text, metadata=metadata)


def printing(text, name="stdout"):
    return new_code_cell("run()", outputs=[new_output("stream", name=name, text=text)])


def figure(alt="A line", source="draw()", **metadata):
    output = new_output("display_data", {"image/png": ""}, metadata={"image/png": {"alt": alt}})
    return new_code_cell(source, outputs=[output], metadata=metadata)


RESULTS = printing("h 0.49829  b -1.6159  sse 5784.54  p 4.687e-16  share 12.5%")


@pytest.mark.parametrize(
    "text",
    [
        "It is 0.498, about 0.50, or 49.8%, or $49.83\\%$.",
        "A slope of 1.62; a sum of 5,784.5 or $5{,}784.5$; a share of 0.125.",
        "$4.7 \\times 10^{-16}$, 4.69e-16 or 4.7 × 10⁻¹⁶",
        "Exercises 10.1 and 10.2, Table 4.1, equation (3.7), §6.2, 02.3, `hp.exercise('11.4')`",
        "[A paper](https://doi.org/10.2307/2683469), version 3.11.7, 1978, row 22.",
    ],
)
def test_supported_numbers_pass(text):
    assert breaches(unsupported_numbers, RESULTS, prose(text)) == []


@pytest.mark.parametrize(
    "text", ["0.499", "0.4980", "49.8", "49.9%", "`1.61`", "$h_9=0.51$.", "4.7e-15", "4.7", ".51"]
)
def test_a_stale_number_is_caught_in_prose_and_on_a_slide(text):
    assert len(breaches(unsupported_numbers, RESULTS, prose(text))) == 1
    assert len(breaches(unsupported_numbers, RESULTS, prose("", slide={"points": [text]}))) == 1
    assert breaches(unsupported_numbers, RESULTS, prose(text, tags=["solution"])) == []


def test_a_given_number_is_excused_in_its_own_cell_only():
    assert len(breaches(unsupported_numbers, prose("1.96", given=["1.96"]), prose("1.96"))) == 1


@pytest.mark.parametrize(
    "text",
    [
        "$$x$$",
        "$$\nx",
        "It costs $5.",
        "$a\n\nb$",
        r"\(x\)",
        r"\begin{align}x\end{align}",
        r"$\newcommand{\e}{e}$",
        "$a<b$",
        r"$\hat{y$",
        "| size | $|t|$ |",
    ],
)
def test_unsafe_maths_is_caught(text):
    assert breaches(standard.unsafe_maths, prose(text))


def test_safe_maths_passes():
    text = (
        "$|t| < a$, \\$5, `$`.\n\n$$\n\\begin{aligned} a \\\\[2pt] \\{ b \\end{aligned}\n$$\n\n"
        "| $a$ | $\\lvert t \\rvert$ |"
    )
    assert breaches(standard.unsafe_maths, prose(text)) == []


@pytest.mark.parametrize(
    "text",
    ["/home/ada/x.csv", "<Fit at 0x7f3a2c1d>", "np.float64(1.5)", "0.123456789", "[ 1. -0.]"],
)
def test_untidy_output_is_caught(text):
    assert len(breaches(standard.untidy_outputs, printing(text))) == 1


def test_tidy_output_passes_unless_it_is_on_stderr():
    text = "0.00012345678 -0.05 1700000000 1000000.000"
    assert breaches(standard.untidy_outputs, printing(text)) == []
    assert breaches(standard.untidy_outputs, printing(text, name="stderr"))


@pytest.mark.parametrize(
    "cell",
    [
        figure(alt=" "),
        figure(source="hp.explore.leverage()"),
        new_code_cell("box", metadata={"tags": ["explorer"]}),
        prose("![](a.png)"),
    ],
)
def test_a_picture_that_a_reader_would_miss_is_caught(cell):
    assert len(breaches(standard.undescribed_pictures, figure(), cell)) == 1


def test_links_must_resolve_within_the_course():
    text = "[a](../docs/install.md#b) [b](https://example.org) [c](#Recap) $[a](b)$"
    assert breaches(standard.broken_links, prose(text)) == []
    assert len(breaches(standard.broken_links, prose("[a](99_no.ipynb) [b](../LICENSE)"))) == 2


def test_a_full_lesson_passes_and_nothing_less():
    exercise = new_code_cell("check()", metadata={"tags": ["exercise"]})
    solution = prose("<details>Because.</details>", tags=["solution"])
    parts = [
        [prose("word " * 1497)],
        [prose("## Recap\n## Terms\n## Sources")],
        [figure()] * 4,
        [figure(tags=["explorer"])],
        [exercise, solution] * 4,
        [prose("", slide={})] * 15,
    ]

    def count(parts):
        notebook = notebook_of()
        notebook.cells = [cell for part in parts for cell in part]
        return sum(len(list(rule(notebook))) for rule in standard.FULL_LESSON)

    assert count(parts) == 0
    for i, part in enumerate(parts):
        assert count([*parts[:i], part[1:], *parts[i + 1 :]])
    assert count([*parts, [exercise]]) == 1
    assert count([*parts, parts[-1], parts[-1]]) == 1
