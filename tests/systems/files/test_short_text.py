"""Long coefficients are written in partial fractions, and read back exactly."""

import pytest

from gridder.algebra.functions import Field
from gridder.systems.expressions.convert import to_algebraic
from gridder.systems.files.short_text import short_text

POLES = (
    "(23 s - t + 5)^3/(eps^2 (23 s - 12)^4) + (s + 7 t)^4/((2 eps - 1)^2 (t^2 - s)^3) + eps^2 s/(s + t + 3)^5"
)


@pytest.mark.parametrize(
    "text",
    [
        POLES,
        f"-r ({POLES})/(3 - eps)",
        f"{POLES} + (I + r)/(s - eps) - 1/(eps^2 + 1)",
        "(1 - s/3 + t/7 - eps)^10",
    ],
)
def test_the_text_is_shorter_and_equal(text):
    field = Field(["s", "t"], ["r"])
    field.define_root("r", field.generators[0] - 4)
    function = to_algebraic(field, text, "test")
    short = short_text(function)
    assert to_algebraic(field, short, "test") == function
    assert len(short) < len(str(function)) / (4 if text == POLES else 1)
