"""The multi-limb arithmetic against exact rational numbers."""

from fractions import Fraction

import numpy as np
import pytest
from flint import acb, arb, ctx, fmpq

from gridder.jit import kernel
from gridder.solver.chebyshev.lanes import load, multiply_add, normalise, store, zero
from gridder.solver.chebyshev.limbs import (
    LANES,
    LIMB_BITS,
    LIMB_COUNTS,
    PROBES,
    join_complex,
    split,
    split_complex,
)
from gridder.solver.chebyshev.rule import rule
from gridder.solver.chebyshev.weighing import INTEGRAL_WEIGHT, biases, weigh_values


@kernel
def dot(result, a, b, like):
    total = zero(like)
    for term in range(len(a)):
        total = multiply_add(total, load(a[term], 0, like), load(b[term], 0, like))
    store(result, 0, normalise(total))


def exact(limbs):
    return sum(map(Fraction, limbs))


def random_numbers(random, terms, limbs):
    numbers = [fmpq(int(p), int(q)) for p, q in random.integers([-(10**9), 1], 10**9, (terms * LANES, 2))]
    return split(numbers, limbs).reshape(terms, LANES, limbs).transpose(0, 2, 1).copy()


@pytest.mark.parametrize("limbs", LIMB_COUNTS)
def test_sums_of_products_keep_all_limbs_even_when_they_cancel(limbs):
    random = np.random.default_rng(limbs)
    a, b = random_numbers(random, 6, limbs), random_numbers(random, 6, limbs)
    # The second half undoes the first: in lane k, down to limb k.
    a[3:], b[3:] = -a[:3], b[:3]
    for lane in range(LANES):
        a[3:, lane % limbs :, lane] *= 0.7
    result = np.zeros((limbs, LANES))
    dot(result, a, b, (0,) * limbs)
    for lane in range(LANES):
        products = [exact(x) * exact(y) for x, y in zip(a[:, :, lane], b[:, :, lane], strict=True)]
        bound = max(map(abs, products)) / 2 ** (LIMB_BITS * limbs)
        assert abs(exact(result[:, lane]) - sum(products)) <= bound
        assert abs(Fraction(result[0, lane]) - sum(products)) <= abs(sum(products)) / 2**50 + bound


@kernel
def weighed(target, weights, function, like):
    weigh_values(target, weights, function, biases(function, INTEGRAL_WEIGHT), like)


@pytest.mark.parametrize("limbs", [2, 3])
@pytest.mark.parametrize("shape", ["rough", "level", "steep"])
def test_integrals_keep_all_limbs_of_their_largest_term(limbs, shape):
    random, count = np.random.default_rng(limbs), 48
    function = np.zeros((count // LANES + 1, 2, limbs + PROBES, LANES))
    for part, size in enumerate([1, -fmpq(1, 10**200)]):
        draws = enumerate(random.integers(1, 10**9, count).tolist())
        shapes = {"rough": lambda j: (-1) ** j, "level": lambda j: 1, "steep": lambda j: fmpq(1, 3) ** j}
        values = [shapes[shape](j) * (1 + fmpq(1, n)) * size for j, n in draws]
        function[:-1, part, :limbs] = split(values, limbs).reshape(-1, LANES, limbs).swapaxes(1, 2)
    for weights in rule(count, limbs).integration:
        target = np.zeros(function.shape[1:])
        weighed(target, weights, function, (0,) * limbs)
        for part in range(2):
            values = [exact(function[j // LANES, part, :limbs, j % LANES]) for j in range(count)]
            for lane in range(LANES):
                right = sum(exact(w) * y for w, y in zip(weights[:, :, lane], values, strict=True))
                bound = max(map(abs, values)) / 2 ** (LIMB_BITS * limbs)
                assert abs(exact(target[part, :limbs, lane]) - right) <= bound


def test_limbs_give_the_number_back():
    with ctx.workprec(400):
        number = acb(arb.pi(), -arb(2).sqrt() / 10**30)
        (back,) = join_complex(split_complex([number], 4))
        assert abs(back.real / number.real - 1) < arb(2) ** -208
        assert abs(back.imag / number.imag - 1) < arb(2) ** -208


def test_the_rule_integrates_polynomials_exactly_and_shows_the_last_coefficient():
    chosen, count = rule(16, 2), 16
    nodes = [exact(node) for node in chosen.barycentric[:, 1]]
    weights = [
        [exact(chosen.integration[m // LANES, j, :, m % LANES]) for j in range(count)] for m in range(24)
    ]
    results = [sum(w * x**15 + w * x**2 for w, x in zip(row, nodes, strict=True)) for row in weights]
    for x, integral in zip([*nodes, 1], results, strict=False):
        assert abs(integral - ((x**16 - 1) / Fraction(16) + (x**3 + 1) / Fraction(3))) < 1e-30
    assert abs(results[count + 1] - Fraction(1, 2**14)) < 1e-30
