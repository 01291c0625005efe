"""Printed numbers and errors never claim more than is known."""

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gridder.cli.output import double_error
from gridder.display.digits import Coefficients, printed_integral


def printed(values, error, digits):
    def dyadic(x):
        return int(mpmath.sign(x)) * int(x.man), int(x.exp)

    return printed_integral(
        Coefficients([(dyadic(z.real), dyadic(z.imag)) for z in values], dyadic(error)), digits
    )


def test_digits_stop_at_the_error():
    pairs, error = printed([mpmath.mpc(1), mpmath.mpc("0.123456789", "-12.3456789")], mpmath.mpf("2e-5"), 16)
    assert pairs == [("1.0", "0"), ("0.12346", "-12.34568")]
    assert error == "3e-5"


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.integers(-(10**60), 10**60), st.integers(-200, 200), st.integers(5, 70), st.integers(1, 50))
def test_the_printed_error_covers_the_rounding(mantissa, exponent, good, digits):
    with mpmath.workdps(120):
        value = mpmath.mpc(mantissa, mantissa // 7) * mpmath.mpf(10) ** exponent / 3
        known = abs(value) / 10**good
        (pair,), error = printed([value], known, digits)
        assert abs(mpmath.mpc(*pair) - value) + known <= mpmath.mpf(error) * (1 + 1e-8)
        assert mpmath.mpf(error) <= abs(value) * max(10.0**-digits, 3 * 10.0**-good)


@pytest.mark.parametrize(
    ("error", "text"), [(1.01e-12, "2e-12"), (9.4e-5, "1e-04"), (3e-9, "3e-09"), (0.0, "0")]
)
def test_errors_round_up(error, text):
    assert double_error(error) == text
