"""The one rule for how precise a numerical answer must be."""

from dataclasses import dataclass
from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP, Context, Decimal
from math import isclose

DEFAULT_DIGITS = 2
_NOISE = 1e-9  # what floating-point arithmetic may add to an exact result
_ON_THE_WAY = 0.01  # what rounding an intermediate result may add, relative to the answer
_SHORT = 4  # an answer that ends within this many digits comes out without any rounding
_WIDE = Context(prec=700)  # holds any float at any number of decimals
_SPELLED = ("no", "one", "two", "three", "four", "five", "six")


@dataclass(frozen=True)
class Precision:
    """The digits that a question asks for: decimals, significant digits, a count, or none."""

    decimals: int | None = None
    digits: int | None = None
    count: bool = False

    def accepts(self, given: float, exact: float) -> bool:
        """Whether a value is right to the digits asked for.

        A correct rounding to those digits, or to more, is right. So is a longer value that agrees
        to those digits. Two significant digits are too coarse to judge a longer value by, so where
        only two are asked for, that value must also be within 1%.

        Examples
        --------
        >>> [Precision(decimals=3).accepts(value, -0.52282) for value in (-0.523, -0.519, -0.52)]
        [True, False, False]
        >>> [Precision().accepts(value, 1.18087) for value in (1.2, 1.177, 1.24, 1)]
        [True, True, False, False]
        """
        if equal(given, exact):
            return True
        if self.count:
            return False
        if self.is_rounding(given, exact):
            return True
        place = self.place(exact)
        if self.decimals is None and self.digits in {None, DEFAULT_DIGITS}:
            return abs(given - exact) <= min(_ON_THE_WAY * abs(exact), 10.0**place / 2)
        return _roundings(given, place) <= _roundings(exact, place)

    def is_rounding(self, given: float, exact: float) -> bool:
        """Whether a value is `exact` rounded to the digits asked for, or to more."""
        place = min(self.place(exact), _last_place(given))
        return equal(given, exact) or _decimal(given) in _roundings(exact, place)

    def rounding_could_explain(self, given: float, exact: float) -> bool:
        """Whether a miss is as small as rounding on the way makes, in a sum that needs rounding."""
        if self.count or len(_decimal(exact).normalize().as_tuple().digits) <= _SHORT:
            return False
        return abs(given - exact) <= min(
            3 * _ON_THE_WAY * abs(exact), 2 * 10.0 ** self.place(exact)
        )

    def place(self, exact: float) -> int:
        """The power of ten of the last digit that is asked for."""
        if self.decimals is not None:
            return -self.decimals
        return _decimal(exact).adjusted() - (self.digits or DEFAULT_DIGITS) + 1

    def __str__(self) -> str:
        if self.count or self.decimals == 0:
            return "a whole number"
        number = self.decimals or self.digits or DEFAULT_DIGITS
        spelled = _SPELLED[number] if 0 < number < len(_SPELLED) else number
        return f"{spelled} {'decimal' if self.decimals else 'significant digit'}" + "s" * (
            number > 1
        )


def equal(given: float, exact: float) -> bool:
    """Whether two values differ only by floating-point noise."""
    return isclose(given, exact, rel_tol=_NOISE, abs_tol=_NOISE if abs(exact) < 1e-13 else 0)


def is_rounded(given: float, exact: float) -> bool:
    """Whether a value is `exact` rounded to any number of digits, however few."""
    return given != 0 and _decimal(given) in _roundings(exact, _last_place(given))


def _last_place(value: float) -> int:
    """The power of ten of a value's last nonzero digit: -2 for 0.43, and 1 for 240."""
    return int(_decimal(value).normalize().as_tuple().exponent)


def _decimal(value: float) -> Decimal:
    return Decimal(f"{value:.12g}")


def _roundings(value: float, place: int) -> set[Decimal]:
    """A value rounded as at school, to even, and by Python's `round`. They differ only in a tie."""
    unit = Decimal(1).scaleb(place)
    ways = [(_decimal(value), ROUND_HALF_UP), (_decimal(value), ROUND_HALF_EVEN)]
    ways.append((Decimal(value), ROUND_HALF_EVEN))
    return {number.quantize(unit, way, _WIDE) for number, way in ways}
