"""What a family file says, and its direct evaluation does not follow, is named."""

import warnings

import pytest

import gridder

BUBBLE = {
    "variables": ["s"],
    "loop_momenta": ["k"],
    "external_momenta": ["p"],
    "kinematics": {"p^2": "s"},
    "propagators": ["1 - k^2", "1 - (k + p)^2"],
}


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"variables": ["s", "m2"]}, ["nothing in the family depends on m2"]),
        ({"thresholds": ["4 - s - i0"], "i0_direction": {"s": 1}}, []),
    ],
)
def test_what_is_ignored_is_named(keys, expected):
    family = gridder.load_family(BUBBLE | keys)
    with warnings.catch_warnings(record=True, action="always") as caught:
        (value,) = family.evaluate(dict.fromkeys(family.variables, 5), 8, orders=[0], workers=1)["F[1,1]"]
    assert abs(value - (1.569591059035996 + 1.404962946208145j)) < 1e-8
    assert len(caught) == len(expected)
    assert all(words in str(warning.message) for words, warning in zip(expected, caught, strict=True))


@pytest.mark.parametrize("keys", [{"thresholds": ["s - 4 - i0"]}, {"i0_direction": {"s": -1}}])
def test_the_opposite_i0_is_refused(keys):
    with pytest.raises(gridder.InputError, match="opposite of Feynman's i0"):
        gridder.load_family(BUBBLE | keys).evaluate({"s": 5})
