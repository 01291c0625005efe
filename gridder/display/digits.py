"""High-precision numbers as text, with no digit that is not known."""

from collections.abc import Sequence
from decimal import ROUND_CEILING, Context, Decimal
from typing import NamedTuple

from gridder.display.tables import Pair

Dyadic = tuple[int, int]
"""The number m·2^e, as its mantissa and exponent."""

_SPARE_DIGITS = 2
"""The further digits that are printed if known, so that rounding costs none that was asked for."""


class Coefficients(NamedTuple):
    """The coefficients in ε of one integral, with all their bits."""

    values: Sequence[tuple[Dyadic, Dyadic]]
    """The real and the imaginary part of each."""
    error: Dyadic


def printed_integral(integral: Coefficients, digits: int) -> tuple[list[Pair], str]:
    """The coefficients, rounded at one common decimal place, and an error that includes that rounding."""
    (values, error), context = integral, Context(prec=digits + 20)
    parts = [_decimal(part, context.prec) for value in values for part in value]
    largest, bound = max(part.copy_abs() for part in parts), _decimal(error, 10)
    if not largest:
        return [("0", "0")] * len(values), printed_error(error)
    place = largest.adjusted() - digits - _SPARE_DIGITS
    place = max(place, bound.adjusted()) if bound else place
    rounded = [part.quantize(Decimal((0, (1,), place)), context=context) for part in parts]
    moved = max(context.subtract(a, b).copy_abs() for a, b in zip(parts, rounded, strict=True))
    texts = [_text(part, context) for part in rounded]
    return list(zip(texts[::2], texts[1::2], strict=True)), _rounded_up(bound + moved * Decimal("1.42"))


def printed_error(error: Dyadic) -> str:
    return _rounded_up(_decimal(error, 10))


def _rounded_up(error: Decimal) -> str:
    return f"{Context(prec=1, rounding=ROUND_CEILING).plus(error):e}" if error else "0"


def _decimal(number: Dyadic, digits: int) -> Decimal:
    mantissa, exponent = map(int, number)
    return Context(prec=digits).multiply(mantissa, Context(prec=2 * digits).power(2, exponent))


def _text(number: Decimal, context: Context) -> str:
    if not number:
        return "0"
    short = number.normalize(context)
    if not -5 <= short.adjusted() < 16:
        return f"{short:e}"
    return f"{short:f}" if short != short.to_integral_value() else f"{short:f}.0"
