"""Families past the limits are refused before the work, and the unit of their scales does not matter."""

import mpmath
import pytest
import yaml
from derive_support import laurent, loaded, two_point
from mpmath import euler, exp, gamma, hyp2f1, mpf
from support import ROOT, assert_digits

import gridder
from gridder.errors import InputError

FOLDER = ROOT / "tests" / "data" / "faults" / "oversized"
BUBBLE = two_point("k", "m - k^2;m - (k + p)^2", "s m")


@pytest.mark.parametrize(
    ("name", "message"), [("expn", "200000 terms"), ("e1000", "beyond the limit of 100")]
)
def test_oversized_files(name, message):
    with pytest.raises(InputError, match=message):
        gridder.load_family(FOLDER / f"{name}.yaml")


def test_a_long_numerator_that_is_independent(tmp_path):
    data = yaml.safe_load((FOLDER / "expn.yaml").read_text())
    data |= {"numerators": data["numerators"][-1:], "integrals": ["F[1,1,1,-20]"]}
    with pytest.raises(InputError, match="200000 terms"):
        loaded(tmp_path, data).evaluate("s=1")


@pytest.mark.parametrize("text", ["eps^101 F[1,1]", "F[1,0] + F[1,1]/(eps^60 (eps + eps^2)^60)"])
def test_high_powers_of_eps(tmp_path, text):
    with pytest.raises(InputError, match="beyond the limit of 100"):
        loaded(tmp_path, BUBBLE | {"integrals": {"A": text}})


def test_tiny_units():
    result = gridder.load_family(FOLDER / "tinyunits.yaml").evaluate(orders=[0])
    with mpmath.workdps(40):
        expected = 400 * mpmath.log(10) - mpmath.quad(lambda x: mpmath.log(1 + x - 3 * x * (1 - x)), [0, 1])
        assert_digits(result, {"F[1,1]": [expected]}, 16, known=35)


@pytest.mark.parametrize("dimension", [3, 4])
@pytest.mark.parametrize(("s", "m"), [("-3e400", "1e400"), ("2e-5001", "7e-5001"), ("-1e250", "1")])
def test_any_unit_and_a_wide_range(tmp_path, dimension, s, m):
    data = BUBBLE | {"dimension": f"{dimension} - 2 eps"}
    result = loaded(tmp_path, data).evaluate(
        f"s={s},m={m}", orders=[-1, 0, 1], integrals=["F[1,1]", "F[1,0]"]
    )

    def tadpole(power, eps):
        return exp(eps * euler) * gamma(power - dimension / 2 + eps) * mpf(m) ** (dimension / 2 - power - eps)

    def bubble(eps):
        return tadpole(2, eps) * hyp2f1(1, 2 - dimension / 2 + eps, 1.5, mpf(s) / (4 * mpf(m)))

    with mpmath.workdps(120):
        small = mpf(10) ** -6
        expected = {
            name: [c / small**k for k, c in enumerate(laurent(lambda x, f=f: f(small * x), -1, 3), -1)]
            for name, f in (("F[1,1]", bubble), ("F[1,0]", lambda eps: tadpole(1, eps)))
        }
        assert_digits(result, expected, 16, known=40)


@pytest.mark.parametrize("point", ["s=1e400,m=1", "s=1,m=1e-400", f"s=4.{'0' * 400}1,m=1"], ids=range(3))
def test_a_range_that_is_too_wide_is_named(tmp_path, point):
    with pytest.raises(InputError, match="300 powers of ten"):
        loaded(tmp_path, BUBBLE).evaluate(point)
