import random
from contextlib import ExitStack
from itertools import combinations, combinations_with_replacement, islice, permutations
from math import prod

import pytest
from flint import fmpq

from gridder.algebra.functions import Algebraic, Field
from gridder.cluster.client import own_scheduler
from gridder.cluster.workers import Workers
from gridder.errors import GridderError
from gridder.families.finite_fields import (
    images,
    interpolation,
    numerators,
    reconstruction,
    sampler,
    vandermonde,
)
from gridder.families.finite_fields.dense import Functions
from gridder.families.finite_fields.modular import primes
from gridder.families.finite_fields.reconstruction import reconstruct_all
from gridder.systems.expressions.convert import to_algebraic

PRIME, SECOND_PRIME = islice(primes(), 2)


class Box:
    """Known functions as a black box, which counts its samples under each prime."""

    def __init__(self, functions):
        self.functions, self.samples = Functions(functions), {}

    def __call__(self, points, prime):
        self.samples[prime] = self.samples.get(prime, 0) + len(points)
        return self.functions.at(points, prime).T


def field_of(count):
    return Field([f"x{k}" for k in range(count)])


def come_back(functions):
    """Reconstruct in a field that knows none of the factors, and return the numbers of samples."""
    field, box = functions[0].field, Box(functions)
    found = reconstruct_all(Field(field.variables), box)
    assert list(map(str, found)) == list(map(str, functions))
    return box.samples


def polynomial(field, generator, terms, degree, bits=8):
    coefficients = {
        (*(generator.randint(0, degree) for _ in range(field.eps_index + 1)), 0): fmpq(
            generator.choice((1, -1)) * generator.randint(1, 2**bits), generator.randint(1, 12)
        )
        for _ in range(terms)
    }
    return Algebraic(field, field.ring.from_dict(coefficients))


def random_functions(variables, count, terms, degree, seed=0):
    field, generator = field_of(variables), random.Random(seed)
    factors = [polynomial(field, generator, 3, 1, bits=3) for _ in range(4)]
    functions = []
    for _ in range(count):
        size, bits = generator.randint(1, terms), generator.choice((4, 60, 200))
        function = polynomial(field, generator, size, generator.randint(1, degree), bits)
        for factor in filter(None, factors):
            function *= factor ** generator.choice((1, 0, 0, -1, -2))
        functions.append(function)
    return functions


@pytest.mark.parametrize("variables", range(8))
@pytest.mark.parametrize(("terms", "degree"), [(6, 7), (400, 2)], ids=["sparse", "dense"])
def test_random_functions_come_back(variables, terms, degree):
    come_back(random_functions(variables, 12, terms, degree, seed=variables))


def test_many_functions_of_unlike_sizes_come_back():
    come_back(random_functions(2, 1500, 30, 9))


def test_long_numerators_are_solved_in_halves(monkeypatch):
    monkeypatch.setattr(vandermonde, "QUADRATIC_UP_TO", 50)
    come_back(random_functions(6, 3, 400, 2))


def test_a_gram_determinant_in_ten_variables_is_found():
    """It shares its powers with a second factor, and has the negative of those of a third."""
    field = field_of(10)
    entry = dict(zip(combinations_with_replacement(range(4), 2), field.generators, strict=False))
    gram = sum(
        (-1) ** sum(a > b for a, b in combinations(columns, 2))
        * prod(entry[min(pair), max(pair)] for pair in enumerate(columns))
        for columns in permutations(range(4))
    )
    gram, twin, other = Algebraic(field, gram), *(to_algebraic(field, t, "") for t in ("x0 - 1", "x3 + eps"))
    come_back([other / (gram * twin), (other / (gram * twin)) ** 2, gram * twin / other])


def test_a_known_factor_with_the_powers_of_a_new_one_is_set_apart():
    field = field_of(2)
    function = to_algebraic(field, "(x0 + eps)/((x0^2 + x1 + 3) (x1 - x0 eps))^2", "test")
    other = field_of(2)
    other.factorise(to_algebraic(other, "x0^2 + x1 + 3", "test").numerator)
    assert str(*reconstruct_all(other, Box([function]))) == str(function)


def test_the_samples_follow_the_terms_and_not_the_degrees():
    """There are 10⁸ monomials within these degrees."""
    field = field_of(7)
    function = polynomial(field, random.Random(1), 50, 9, bits=80) / to_algebraic(
        field, "x0 - x6 + 1", "test"
    )
    samples = come_back([function])
    assert samples[PRIME] < 15_000 and samples[SECOND_PRIME] <= 50 * 10


CASES = {
    "zeros and twins": ["0", "x0/(x1 - 1)", "0", "x0/(x1 - 1)", "-x0/(x1 - 1)", "1"],
    "nothing but zero": ["0"],
    "nothing but constants": ["3/7", "2^200"],
    "coefficients that sum to zero": ["(x0 - x1)/3 + (x2 x3 - x4 x5 eps)/5^40"],
    "slices that vanish at small integers": ["(x4 - 1) (x5 - 2) (eps - 3) x0 + x4 (x5 + 1) eps x1 x2 x3"],
    "a multiple of the second prime": [f"x0 x5 + {SECOND_PRIME} x1 x2 x3 x4 eps + 1"],
    "no variable in common": ["x0^5 + 1", "1/(x1 + 2)", "x2^3 - x3", "x4^2/(x5 - 1)", "eps^4 - 2"],
    "homogeneous": ["(x0^3 x1 - 7^30 eps x2 x3 x4 x5 + x5^4)/(x0 x3 - x4^2)", "(x1 + x2 eps)/x5^3"],
    "homogeneous with a mass": ["(x0^2 + x1 x2 eps + x3 x5^2 - x4^2)/(x0 - 4 x5^2)"],
}


@pytest.mark.parametrize("texts", CASES.values(), ids=CASES)
def test_special_functions_come_back(texts):
    field = field_of(6)
    come_back([to_algebraic(field, text, "test") for text in texts])


def test_equal_functions_are_one_object():
    field = field_of(1)
    first, other, second = reconstruct_all(
        field, Box([to_algebraic(field, t, "") for t in ("x0", "eps", "x0")])
    )
    assert first is second and first != other


@pytest.mark.parametrize("texts", [["{} x0"], ["x0 + 1", "x0 + 1 + {} eps"], ["x0 x1 x2 x3 + {} x4 + eps"]])
def test_what_the_first_prime_hides_is_never_returned(texts, monkeypatch):
    monkeypatch.setattr(reconstruction, "MAX_PRIMES", 4)
    field = field_of(5)
    once, twice = (
        [to_algebraic(field, text.format(hidden), "test") for text in texts]
        for hidden in (PRIME, PRIME * SECOND_PRIME)
    )
    assert reconstruct_all(field, Box(once)) == once
    with pytest.raises(GridderError, match="not confirmed"):
        reconstruct_all(field, Box(twice))


def test_too_many_samples_are_refused(monkeypatch):
    monkeypatch.setattr(interpolation, "MAX_SAMPLES", 500)
    with pytest.raises(GridderError, match="more than 500 samples"):
        come_back([polynomial(field_of(6), random.Random(2), 2000, 2)])


@pytest.mark.parametrize("is_dask", [False, True], ids=["processes", "dask"])
def test_workers_interpolate_and_lift(is_dask, monkeypatch):
    functions, here = random_functions(5, 150, 20, 3), []
    monkeypatch.setattr(sampler, "_WORTH_SENDING", 0)
    monkeypatch.setattr(numerators, "_SECONDS_FOR_PRODUCT", 1)
    monkeypatch.setattr(reconstruction, "_SECONDS_FOR_TERM", 1)
    solve, lift = numerators.solve_transposed, images.over_one_denominator
    monkeypatch.setattr(numerators, "solve_transposed", lambda *given: here.append(1) or solve(*given))
    monkeypatch.setattr(images, "over_one_denominator", lambda *given: here.append(1) or lift(*given))
    with Workers(1).chosen():
        come_back(functions)
    alone = len(here)
    here.clear()
    with ExitStack() as stack:
        client = is_dask and stack.enter_context(own_scheduler(n_workers=1, threads_per_worker=1))
        with (Workers(scheduler=client.scheduler.address) if client else Workers(2)).chosen():
            come_back(functions)
    assert len(here) < alone / 2, "only a task that has no fellows stays in this process"
