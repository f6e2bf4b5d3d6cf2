"""Read numbers as people type them."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import chain, pairwise, product
from math import isfinite
from typing import Any, ClassVar

import numpy as np

from helpers.course.exercises.reading import (
    NEGATIONS,
    Form,
    UnreadableError,
    counted,
    leaves,
    plain,
    words,
)

_NUMBER = re.compile(
    r"""(?P<sign>-\ *)?(?<![\w.])
    (?: (?:(?P<whole>\d+)\ +(?=\d+/\d))? (?P<top>\d*\.?\d+)\ */\ *(?P<bottom>-?\d*\.?\d+)
      | (?P<digits>\.?\d+(?:[.,]\d+)*\.?)
        (?:(?:e|\ *[x×*]\ *10\ *(?:\^|\*\*)\ *)(?P<power>[-+]?\d+))?
    ) (?P<percent>\ *(?:%|per\ ?cent\b))?""",
    re.VERBOSE,
)
_SPELLED = (  # noqa: SIM905
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen "
    "sixteen seventeen eighteen nineteen twenty"
).split()
_FILLER = re.compile(
    r"\b(?:and|to|from|between|then|about|approx|approximately|roughly|around|the|answer|is|are|"
    r"it's|it|respectively)\b|\.\.+|\.(?!\S)|[,;+&\[\](){}'\"≈~$`]"
)
_NAME = re.compile(r"[\w\s:=]*(?:(?<=\w)-(?=\w)[\w\s:=]*)*")
_EQUALS = re.compile(r"(?:[:=≈]|\bis\b)[\s\[(]*(?:about\s*)?$")
_MOST_COMMAS = 8  # each one doubles the ways to read a text
_POINT = "Write a decimal point, not a comma."


@dataclass(frozen=True)
class NumberForm(Form):
    """One or more numbers. `unit` holds the words that may follow one, as in ``"feet|ft"``.

    Examples
    --------
    >>> [NumberForm().read(typed) for typed in ("1/5", "20%", "0,2", "h = 0.2")]
    [[0.2], [0.2], [0.2], [0.2]]
    >>> NumberForm(2, names=["AIC", "BIC"]).read("BIC: 2.43, AIC: −4.16")
    [-4.16, 2.43]
    """

    unit: str = ""
    percent: bool = False
    item: ClassVar[str] = "number"

    def expected(self) -> str:
        if self.size == 1:
            return "Give one number alone, as in answer = 1.23."
        example = ", ".join(f"{i + 1}.{(i + 2) % 10}{(i + 3) % 10}" for i in range(self.size or 2))
        wanted = counted(self.size or 2, "number")
        return f"Give a list of {wanted}, as in answer = [{example}]{self._order()}."

    def items(self, given: Any) -> list[float]:
        given = self.unpacked(given)
        if isinstance(given, Mapping):
            if len(given) == 1:
                return self.items(leaves(given.values()))
            one = NumberForm(unit=self.unit, percent=self.percent)
            return self.in_order([(name, one.read(value)[0]) for name, value in given.items()])
        found = leaves(given)
        if any(isinstance(leaf, str) for leaf in found):
            texts = (leaf if isinstance(leaf, str) else repr(_number(leaf)) for leaf in found)
            return self._from_text("; ".join(texts))
        return [_number(leaf) for leaf in found]

    def read(self, given: Any) -> list[float]:
        pair = isinstance(given, tuple) and [type(part) for part in given] == [int, int]
        if pair and self.size == 1:  # answer = 0,43
            raise UnreadableError(f"Python reads that as two numbers. {_POINT}")
        return super().read(given)

    def _from_text(self, text: str) -> list[float]:
        text = self._tidy(text)
        found = list(_NUMBER.finditer(text))
        if not found or text.count(",") > _MOST_COMMAS + (self.size or 0):
            raise UnreadableError
        ways = [list(chain(*way)) for way in product(*map(self._readings, found))]
        fitting = {tuple(way) for way in ways if len(way) == self.size}
        if len(fitting) > 1 or not ways:
            raise UnreadableError(f"That can be read in more than one way. {_POINT}")
        values = list(fitting.pop()) if fitting else ways[0]

        gaps = [text[: found[0].start()]]
        for first, second in pairwise(found):
            gaps.append(text[first.end() : second.start()])
            sign = second["sign"]
            if sign and (not gaps[-1] or (" " in sign and gaps[-1].isspace())):
                if len(values) != 2 or not 0 <= values[0] < -values[1]:
                    raise UnreadableError("That dash may or may not be a minus sign.")
                values[1] = -values[1]  # an interval, such as 0.07-0.61
        return self._named(values, [*gaps, text[found[-1].end() :]])

    def _tidy(self, text: str) -> str:
        text = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", plain(text).casefold())
        text = plain(re.sub(r"[¼-¾⅐-⅞]", lambda m: unicodedata.normalize("NFKC", m[0]), text))
        text = re.sub(r"\b(?:minus|negative) ", "-", text)
        if self.size == 1:
            first, _, rest = text.partition(" ")
            if first in _SPELLED:
                return f"{_SPELLED.index(first)} {rest}"
            if re.fullmatch(r"-?[1-9]\d{0,2}( \d{3})+([.,]\d+)?", text):
                return text.replace(" ", "")
        return text

    def _readings(self, match: re.Match[str]) -> list[list[float]]:
        """Each list of numbers that one run of digits, points and commas may stand for."""
        if match["top"]:
            if not float(match["bottom"]):
                raise UnreadableError("That divides by zero.")
            fraction, whole = float(match["top"]) / float(match["bottom"]), match["whole"]
            ways = [[float(whole or 0) + fraction]] if not whole or fraction < 1 else []
            ways += [[float(whole), fraction]] if whole else []  # 12 1/2 may be one number or two
        else:
            power = f"e{match['power'] or 0}"
            ways = [
                [*map(float, way[:-1]), float(way[-1] + power)]
                for way in _comma_readings(match["digits"].rstrip("."))
            ]
        for way in ways:
            way[0] *= -1 if match["sign"] else 1
            way[-1] /= 100 if match["percent"] and not self.percent else 1
        return [[_number(value) for value in way] for way in ways]

    def _named(self, values: list[float], gaps: list[str]) -> list[float]:
        """Account for every word around the numbers: it is a unit, a name, or joins a list."""
        units = sorted(filter(None, self.unit.casefold().split("|")), key=len, reverse=True)
        said = gaps
        for unit in units:
            said = [re.sub(rf"(?<!\w){re.escape(unit)}s?(?!\w)", " ", gap) for gap in said]
        said = [_FILLER.sub(" ", gap).strip().strip(":=").strip() for gap in said]
        if not any(said):
            return values
        if not all(map(_NAME.fullmatch, said)) or NEGATIONS & set(words(" ".join(said))):
            raise UnreadableError
        if len(values) == 1 and not said[1] and _EQUALS.search(gaps[0]):
            return values
        if len(values) == 1 or len(said) != len(values) + 1 or (said[0] and said[-1]):
            raise UnreadableError
        return self.in_order(list(zip(said[:-1] if said[0] else said[1:], values, strict=True)))


def _comma_readings(digits: str) -> list[list[str]]:
    """A comma may mark decimals, group thousands, or separate numbers.

    >>> _comma_readings("1,260")
    [['1.260'], ['1260'], ['1', '260']]
    """
    ways = []
    if re.fullmatch(r"(?:\d+|[1-9]\d{0,2}(?:\.\d{3})+),\d+", digits):
        ways.append([digits.replace(".", "").replace(",", ".")])
    if re.fullmatch(r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?", digits):
        ways.append([digits.replace(",", "")])
    if all(part.count(".") <= 1 for part in digits.split(",")):
        ways.append(digits.split(","))
    return ways


def _number(value: Any) -> float:
    if isinstance(value, bool | np.bool_):
        raise UnreadableError("That is True or False.")
    try:
        number = float(np.real_if_close(value).item() if isinstance(value, complex) else value)
    except (TypeError, ValueError, OverflowError):
        raise UnreadableError from None
    if not isfinite(number):
        raise UnreadableError("That holds NaN or infinity, so a step on the way was undefined.")
    return number
