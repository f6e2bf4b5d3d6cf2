"""The one rule for how precise a numerical answer must be."""

from dataclasses import dataclass
from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP, Context, Decimal
from math import isclose, isfinite

DEFAULT_DIGITS = 2
_NOISE = 1e-9  # what floating-point arithmetic may add to an exact result
_ON_THE_WAY = 0.01  # what rounding an intermediate result may add, relative to the answer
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
        the question names none, that value must also be within 1%.

        Examples
        --------
        >>> [Precision(decimals=3).accepts(value, -0.52282) for value in (-0.523, -0.519, -0.52)]
        [True, False, False]
        >>> [Precision().accepts(value, 1.18087) for value in (1.2, 1.177, 1.24, 1)]
        [True, True, False, False]
        """
        if not (isfinite(given) and isfinite(exact)):
            return given == exact
        if equal(given, exact):
            return True
        if self.count:
            return False
        place = self.place(exact)
        if is_rounding(given, exact, min(place, last_place(given))):
            return True
        if self.decimals is None and self.digits is None:
            return abs(given - exact) <= min(_ON_THE_WAY * abs(exact), 10.0**place / 2)
        return _roundings(given, place) <= _roundings(exact, place)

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


def last_place(value: float) -> int:
    """The power of ten of a value's last nonzero digit: -2 for 0.43, and 1 for 240."""
    return int(_decimal(value).normalize().as_tuple().exponent)


def is_rounding(given: float, exact: float, place: int) -> bool:
    """Whether `given` is `exact` rounded to this power of ten."""
    return _decimal(given) in _roundings(exact, place)


def _decimal(value: float) -> Decimal:
    return Decimal(f"{value:.12g}")


def _roundings(value: float, place: int) -> set[Decimal]:
    """A value rounded as at school, and to even as in Python. The two differ only in a tie."""
    unit = Decimal(1).scaleb(place)
    return {_decimal(value).quantize(unit, way, _WIDE) for way in (ROUND_HALF_UP, ROUND_HALF_EVEN)}
