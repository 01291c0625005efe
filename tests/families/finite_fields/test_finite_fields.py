import random
from itertools import islice, product

import numpy as np
import pytest
from flint import fmpq, nmod_mat

from gridder.algebra.functions import Field, rational_value
from gridder.errors import GridderError
from gridder.families.finite_fields import reconstruction
from gridder.families.finite_fields.modular import (
    inverse_of,
    invert,
    minus_product,
    multiply,
    primes,
    residue,
    sum_by_index,
    times,
)
from gridder.families.finite_fields.reconstruction import reconstruct
from gridder.families.finite_fields.slices import LineScan
from gridder.families.reduction.elimination import Echelon
from gridder.systems.expressions.convert import to_algebraic

PRIME = next(primes())


@pytest.mark.parametrize("prime", list(islice(primes(), 0, 40, 13)))
def test_products_agree_with_long_integers(prime):
    generator = random.Random(prime)
    edges = [0, 1, 2, prime // 2, prime // 2 + 1, prime - 2, prime - 1]
    pairs = [(a, b) for a in edges for b in edges]
    pairs += [(a := generator.randrange(1, prime), r * pow(a, -1, prime) % prime) for r in edges * 300]
    expected = [a * b % prime for a, b in pairs]
    assert [multiply(a, b, prime, 1 / prime) for a, b in pairs] == expected
    assert times(*np.array(pairs).T, prime).tolist() == expected
    assert all(invert(a, prime) == pow(a, -1, prime) for a, _ in pairs if a)
    assert prime % 4 == 1
    for (a, b), sign, start in product(pairs[:400], (1, -1), (0, prime - 1, 1 - prime)):
        result = minus_product(float(start), float(sign * a), float(b), float(prime), 1 / prime)
        assert abs(result) < prime and (start - sign * a * b - int(result)) % prime == 0
        assert int(inverse_of(float(sign * a), float(prime))) * sign * a % prime == (a > 0)


def test_long_sums_do_not_overflow():
    sums = sum_by_index(np.zeros(10**5, np.int64), np.full(10**5, PRIME - 1), 1, PRIME)
    assert sums.tolist() == [PRIME - 10**5]


def test_echelon_has_the_rank_and_solves():
    generator = np.random.default_rng(0)
    dense = generator.integers(1, PRIME, (150, 140)) * (generator.random((150, 140)) < 0.02)
    rows, columns = np.ascontiguousarray(np.nonzero(dense))
    echelon = Echelon(np.searchsorted(rows, np.arange(151)), columns, dense[rows, columns], 140, PRIME)
    assert len(echelon.independent) == nmod_mat(dense.tolist(), PRIME).rank() < 140
    vector = generator.integers(0, PRIME, 140)
    weights, rest = echelon.solve(vector)
    assert not rest[echelon.pivot_rows >= 0].any()
    assert ((weights.astype(object) @ dense[echelon.independent] + rest) % PRIME).tolist() == vector.tolist()


def sampled(functions):
    def sample(points, prime):
        exact = ([fmpq(x) for x in point] for point in points.tolist())
        return np.array([[residue(rational_value(f, point), prime) for f in functions] for point in exact])

    return sample


FUNCTIONS = {
    "repeated and mixed factors": [
        "(x^3 y - 7/3 eps^2 + y^4) / ((x - y)^2 (x y + 4) (1 - 2 eps) eps)",
        "(x - y) x^3 / ((x + eps y - 1) (x y + 4))",
        "5/7",
    ],
    "factors that always come together": ["1 / ((x^2 + y^2 + 1) (x - 3) (y + 2))", "x + eps"],
    "coefficients beyond one prime": ["(3^50 x + y/7^20 + eps) / (29998.24 x - 6464.1637 y^2 + 10^15 + 1)"],
    "fifty primes": ["(3^1500 x + y/7^20 - eps) / (x - 5^300 y)", "x/(y - 2)", "(2^900 + x)/3^700"],
    "homogeneous with a mass": ["(x^2 - eps y^4) / ((x - 4 y^2) y)", "y^3 / (x^2 + x y^2 + y^4)"],
}


@pytest.mark.parametrize("texts", FUNCTIONS.values(), ids=FUNCTIONS)
def test_functions_come_back_exactly(texts):
    field = Field(["x", "y"])
    functions = [to_algebraic(field, text, "test") for text in texts]
    assert reconstruct(field, LineScan(sampled(functions), 3, PRIME)) == functions


def test_a_result_that_fails_under_another_prime_is_refused(monkeypatch):
    """A coefficient that is a multiple of the first prime cannot be seen in the first samples."""
    monkeypatch.setattr(reconstruction, "MAX_PRIMES", 3)
    field = Field(["x"])
    hidden = to_algebraic(field, f"x + 1 + {PRIME} x^2", "test")
    with pytest.raises(GridderError, match="not confirmed"):
        reconstruct(field, LineScan(sampled([hidden]), 2, PRIME))
