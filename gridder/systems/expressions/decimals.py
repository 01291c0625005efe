"""The accuracy that a written decimal of a boundary is trusted to have (docs/systems.md, "Digits")."""

from flint import acb, arb

from gridder.algebra.exact import rational
from gridder.reading.syntax import Real

SHORT = 5
"""A decimal of at most this many digits may be one whose trailing zeros were dropped."""


def decimal_ball(number: Real, stated_digits: int | None = None) -> acb:
    """The number with its uncertainty. ``stated_digits`` acts as the mark of numbers that have none."""
    value, written = arb(rational(number.value)), len(number.digits)
    precision = stated_digits if number.precision is None else number.precision
    if number.accuracy is not None:
        marked = arb(10) ** -number.accuracy
    else:
        marked = arb(0) if precision is None else abs(value) * arb(10) ** -precision
    is_marked = number.accuracy is not None or precision is not None
    if not written:
        is_rounded = number.last_place < -1 and not is_marked and not set(number.text) & set("eE^")
        by_digits = arb(10) ** number.last_place if is_rounded else arb(0)
    elif written <= SHORT and (is_marked or _is_round(number)):
        by_digits = arb(0)
    else:
        # The 16 or 17 digits of a printed double are good to 15.
        by_digits = arb(10) ** (number.last_place + (written - 15 if written in (16, 17) else 0))
    return acb(value + arb(0, marked.max(by_digits).upper()))


def _is_round(number: Real) -> bool:
    """Whether a decimal is a binary fraction such as 1.0, 0.25 or 1.5, without zeros that show rounding."""
    denominator = number.value.denominator
    is_padded = number.digits.endswith("0") and number.last_place < -1
    return denominator & (denominator - 1) == 0 and not is_padded and number.last_place <= 1
