"""Long numbers, Taylor steps and singular points, against flint and closed forms."""

from random import Random

import numpy as np
import pytest
from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly

from gridder.errors import GridderError
from gridder.solver.recurrence.equations import RationalRows
from gridder.solver.recurrence.fuchsian import fuchsian
from gridder.solver.recurrence.kernel import Decay, multiply
from gridder.solver.recurrence.layout import LENGTH
from gridder.solver.recurrence.pool import Doubles, Pool, Terms, table
from gridder.solver.recurrence.singular import LocalSolution
from gridder.solver.recurrence.taylor import TaylorSteps

X, ONE = fmpq_poly([0, 1]), fmpq_poly([1])


@pytest.mark.parametrize("bits", [53, 168, 200, 1000])
def test_products_keep_their_bits_at_any_size(bits):
    random = Random(bits)

    def number():
        scale = arb(2) ** random.choice([0, 0, 1, 55, -56, 111, -3000])
        parts = [arb(random.choice([0, 1, -1, 2**55, random.random()])).sin() * scale for _ in range(2)]
        return acb(*parts).mid() if random.random() < 0.7 else acb(scale)

    with ctx.workprec(bits + 60):
        for _ in range(30):
            a, b, pool = [number() for _ in range(6)], [number() for _ in range(6)], Pool(bits)
            products, first = (
                table([(Terms(pool.store(a), 0, 6), Terms(pool.store(b), 0, 6))]),
                pool.zeros(11),
            )
            multiply(pool.rows, products, first, 0, 11, Decay(bits, 0, 0.0))
            exact, sizes = (
                acb_poly(a) * acb_poly(b),
                acb_poly(list(map(abs, a))) * acb_poly(list(map(abs, b))),
            )
            for k, found in enumerate(pool.read(range(first, first + 11))):
                assert abs((found - exact[k]).mid()) <= sizes[k].real.upper() * arb(2) ** (7 - bits)


@pytest.mark.parametrize("bits", [200, 1000])
def test_short_factors_stay_short_and_lose_nothing(bits):
    with ctx.workprec(bits + 200):
        a = [acb(3), acb(0, -(2**70) - 1), acb(2**-60, 2**55), acb(-(2**111) + 1, 5 / 8)]
        b, pool = [acb(k + 1, 1 - k).sqrt().mid() for k in range(4)], Pool(bits)
        short, long = (Terms(pool.store(numbers), 0, 4) for numbers in (a, b))
        squares, products = pool.zeros(7), pool.zeros(7)
        multiply(pool.rows, table([(short, short)]), squares, 0, 7, Decay(bits + 100, 0, 0.0))
        multiply(pool.rows, table([(short, long)]), products, 0, 7, Decay(bits, 0, 0.0))
        assert pool.read(range(squares, squares + 3)) == (acb_poly(a) ** 2).coeffs()[:3]
        assert pool.rows[squares : squares + 3, LENGTH].tolist() == [1, 2, 5]
        exact = (acb_poly(a) * acb_poly(b)).coeffs()
        for found, right in zip(pool.read(range(products, products + 7)), exact, strict=True):
            assert abs((found - right).mid()) <= abs(right) * arb(2) ** (7 - bits)


def test_doubles_of_any_size_go_through_a_pool():
    mantissas = np.array([0, 1, -1j, 0.1 + 0.3j, -1e-290 + 3e-291j, 2.0**55, 7e300j])
    for exponent in (0, 1, 55, -57, -40_000):
        pool = Pool(120)
        rows = np.arange(first := pool.zeros(len(mantissas)), pool.used)
        pool.write_doubles(first, Doubles(mantissas, np.full(len(rows), exponent)))
        found = pool.read_doubles(rows)
        for k, (given, ball) in enumerate(zip(mantissas.tolist(), pool.read(rows), strict=True)):
            right = acb(given) * arb((1, exponent))
            for number in (ball, acb(complex(found.mantissas[k])) * arb((1, int(found.exponents[k])))):
                assert abs((number - right).mid()) <= abs(right) * 1e-15


def test_unknowns_that_vanish_in_one_solution_count_in_the_next():
    """y1' = y0/(1 + x) and y2' = y1/(1 + x) give logarithms."""
    blocks = [RationalRows((row,), {(row, row - 1): ONE}, 1 + X, 1) for row in (1, 2)]
    with ctx.workprec(300):
        steps, log = TaylorSteps(blocks, 3, Pool(240), 210), acb(1.5).log()
        steps.aim(acb(0), acb(0.5))
        for a, b, c in ([0, 0, 5], [1, 0, 0], [0, 3, 0], [0, 0, 0], [2, 1, 1], [0, 0, 5]):
            steps.load([acb(a), acb(b), acb(c)])
            steps.step(210, 1.0, 240)
            right = [a, b + a * log, c + b * log + a * log**2 / 2]
            assert all(abs(x - y) < 1e-60 for x, y in zip(steps.values(), right, strict=True))


def hypergeometric(a, b, c):
    """For f = 2F1(a, b; c; x) and f'/x², whose basis has a triple pole at 0."""
    numerators = {(0, 1): X**5 * (1 - X), (1, 0): ONE * a * b, (1, 1): X**2 * ((a + b + 3) * X - c - 2)}
    return RationalRows.of((0, 1), numerators, X**2 * (1 - X))


def hypergeometric_at(a, b, c, x):
    whole = {"abc": (a + b - c).q == 1}
    return [x.hypgeom_2f1(a, b, c, **whole), x.hypgeom_2f1(a + 1, b + 1, c + 1, **whole) * (a * b / c) / x**2]


@pytest.mark.parametrize("bits", [100, 700])
def test_steps_through_the_complex_plane(bits):
    parameters = fmpq(1, 3), fmpq(-2, 7), fmpq(5, 4)
    with ctx.workprec(bits + 100):
        path = [acb(0.5, -0.5), acb(0.75, -0.5), acb(1, -0.5), acb(1.25, -0.5), acb(1.5, -0.5)]
        steps = TaylorSteps([hypergeometric(*parameters)], 2, Pool(bits + 40), bits + 20)
        steps.load(hypergeometric_at(*parameters, path[0]))
        for k in range(4):
            steps.aim(path[k], path[k + 1])
            steps.step(bits + 20, 1.0, bits + 40)
        for found, exact in zip(steps.values(), hypergeometric_at(*parameters, path[-1]), strict=True):
            assert abs(found - exact) < arb(2) ** -bits


@pytest.mark.parametrize("c", [fmpq(5, 4), fmpq(1), fmpq(3)])
def test_a_singular_point_with_and_without_logarithms(c):
    """2F1(a, b; a + b + 1 - c; 1 - x) mixes both solutions. Matched at one point, it holds at another."""
    a, b = fmpq(1, 3), fmpq(2, 7)

    def mixed(x):
        f, slope = hypergeometric_at(a, b, a + b + 1 - c, 1 - x)
        return [f, -slope * (1 - x) ** 2 / x**2]

    with ctx.workprec(300):
        x = acb(0.125, -0.125)
        local = LocalSolution([hypergeometric(a, b, c)], Pool(200), 160, x, 0.18)
        local.match(local.blocks[0], mixed(x))
        total, nearer = acb(0), x / 1024
        for fraction, part in local.parts.items():
            for log, terms in enumerate(part[0]):
                series = acb_poly(local.pool.read(range(terms.first, terms.first + terms.count)))
                total += (
                    series(nearer)
                    * nearer ** acb(terms.start + fraction)
                    * nearer.log() ** log
                    / arb.fac_ui(log)
                )
        assert abs(total / mixed(nearer)[0] - 1) < 1e-42
        assert max(len(part[0]) for part in local.parts.values()) == (2 if c.q == 1 else 1)


def test_an_essential_singularity_is_refused():
    with pytest.raises(GridderError, match="irregular"):
        fuchsian(RationalRows.of((0, 1), {(0, 1): ONE, (1, 0): X}, X))
