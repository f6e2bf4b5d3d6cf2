"""Markdown, maths and templates as HTML, for the parts of the site that Sphinx does not write."""

import re
from functools import cache
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup, escape
from mdit_py_plugins.dollarmath import dollarmath_plugin

from helpers.report.html import render as render_page

_TEX = re.compile(r"\\[A-Za-z]+|\\.|[{}]")
_DEPTH = {"{": 1, r"\left": 1, r"\begin": 1, "}": -1, r"\right": -1, r"\end": -1}


def render(template: str, **context: object) -> Markup:
    """Fill a template from ``templates/``. Every value is escaped."""
    return Markup(render_page(template, inline=inline, **context))


def tokens(text: str) -> list[Token]:
    return _parser().parse(text)


def html(source: str | list[Token]) -> Markup:
    """Markdown as HTML, with its maths marked for MathJax and its links reduced to their words."""
    parsed = tokens(source) if isinstance(source, str) else source
    return Markup(_parser().renderer.render(parsed, _parser().options, {}))


def inline(text: str) -> Markup:
    """One line of Markdown as HTML, outside any paragraph."""
    return Markup(_parser().renderInline(text))


def clauses(tex: str) -> list[str]:
    r"""Cut a displayed formula at its wide spaces, so that a narrow page can wrap it there.

    >>> clauses(r"a = b, \qquad c = \frac{d \qquad e}{f}")
    ['a = b,', 'c = \\frac{d \\qquad e}{f}']
    """
    parts, depth, start = [], 0, 0
    for word in _TEX.finditer(tex):
        depth += _DEPTH.get(word[0], 0)
        if depth == 0 and word[0] in (r"\\", r"\tag"):
            return [tex.strip()]
        if depth == 0 and word[0] == r"\qquad":
            parts.append(tex[start : word.start()])
            start = word.end()
    return [part.strip() for part in [*parts, tex[start:]] if part.strip()]


def _inline_maths(_: Any, found: list[Token], index: int, *__: Any) -> str:
    return rf'<span class="math">\({escape(found[index].content)}\)</span>'


def _displayed_maths(_: Any, found: list[Token], index: int, *__: Any) -> str:
    parts = (
        rf'<span class="math">\[{escape(tex)}\]</span>' for tex in clauses(found[index].content)
    )
    steps = " hm-steps" if found[index].content.lstrip().startswith(r"\begin{aligned}") else ""
    return f'<div class="hm-equation{steps}">{" ".join(parts)}</div>\n'


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    parser.use(dollarmath_plugin, double_inline=True, allow_labels=False)
    parser.add_render_rule("math_inline", _inline_maths)
    parser.add_render_rule("math_inline_double", _displayed_maths)
    parser.add_render_rule("math_block", _displayed_maths)
    for rule in ("link_open", "link_close", "image"):
        parser.add_render_rule(rule, lambda *_: "")
    return parser
