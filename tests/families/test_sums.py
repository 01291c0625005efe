"""Sums of integrals, which are reduced as a whole."""

import mpmath
import pytest
from derive_support import derived, read, two_point
from support import assert_digits

from gridder.families.finite_fields.sampler import Sampler
from gridder.families.rational import record_equations

POWERS = [(a, b) for a in range(1, 4) for b in range(1, 4) if a + b > 2]
LINES = "1 - k^2;2 - (k + p)^2"
# The identity of the operator ∂/∂k·k on F[1,1].
VANISHING = "(1 - 2 eps) F[1,1] + 2 F[2,1] + (3 - s) F[1,2] - F[0,2]"
INTEGRALS = {
    "amp": " + ".join(f"(Sqrt[3 - s] + {a} I + s^{b})/(s - {7 * a} + eps) F[{a},{b}]" for a, b in POWERS),
    "zero": VANISHING,
}


def bubble(a, b, s):
    """The finite integral F[a,b] at ε = 0, from its Feynman parameter."""

    def integrand(x):
        return x ** (a - 1) * (1 - x) ** (b - 1) * (2 - x - s * x * (1 - x)) ** (2 - a - b)

    return mpmath.gamma(a + b - 2) / mpmath.gamma(a) / mpmath.gamma(b) * mpmath.quad(integrand, [0, 1])


@pytest.mark.parametrize("basis", [{}, {"basis": {"a": "F[2,0]", "b": "F[0,2]", "c": "s F[2,1] + F[2,0]"}}])
def test_a_sum_with_roots_and_one_that_vanishes(tmp_path, basis):
    system = derived(tmp_path, two_point("k", LINES, integrals=INTEGRALS, **basis))
    result = system.evaluate({"s": -2}, orders=[0], digits=20)
    with mpmath.workdps(30):
        terms = ((mpmath.sqrt(5) + a * 1j + (-2) ** b) / (-2 - 7 * a) * bubble(a, b, -2) for a, b in POWERS)
        assert_digits(result, {"amp": [mpmath.fsum(terms)]}, 20, known=28)
    assert system._model.outputs["zero"] == {} and complex(result["zero"][0]) == 0


def test_a_sum_takes_no_table_of_its_integrals():
    request = read(two_point("k", LINES, integrals=INTEGRALS)).request
    # The parts of amp with 1, i and the root, and zero.
    assert len(record_equations(request, Sampler()).sums.targets) == 4
