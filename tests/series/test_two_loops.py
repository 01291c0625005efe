"""The two-loop family from the origin, and on the singular curves of the square."""

from dataclasses import replace
from fractions import Fraction

import mpmath
import pytest
from flint import ctx
from support import coefficients, reference_points

from gridder import load_system
from gridder.systems.selection import select
from gridder.transport.paths import Traveller
from gridder.transport.precision import Precision

START = {"s12": "2", "p4sq": "13/25", "s13": "-1"}
DIGITS = 12


def in_square(l, z):
    s12 = Fraction(13, 25) / z
    return {"s12": s12, "p4sq": "13/25", "s13": s12 * l * (z - 1)}


@pytest.fixture(scope="module")
def two_loops():
    return load_system("hj-2l-a")


@pytest.fixture(scope="module")
def from_the_origin(two_loops):
    return replace(two_loops, start=None)


def test_the_origin_and_the_tadpole_give_the_reference_values(from_the_origin):
    (reference,) = (p for p in reference_points("hj-2l-a") if START.items() <= p.items())
    result = from_the_origin.evaluate(START, 41)
    with mpmath.workdps(60):
        for name, pairs in reference["integrals"].items():
            right = coefficients(pairs)
            assert max(abs(a - b) for a, b in zip(result[name], right, strict=True)) < 1e-40 * max(
                map(abs, right)
            )


def test_the_stored_start_is_what_the_origin_gives(two_loops, from_the_origin):
    counts = select(two_loops).counts
    fresh = Traveller(from_the_origin, counts, Precision(140)).state_at(two_loops.start.point)
    with ctx.workprec(600):
        for stored, balls in zip(two_loops.start.masters, fresh.balls(), strict=True):
            size = max(abs(ball).mid() for ball in balls)
            for old, new in zip(stored.coefficients(len(balls)), balls, strict=True):
                assert old.overlaps(new)
                assert old.rad() + new.rad() < size * 1e-129


HALF, STEP = Fraction(1, 2), Fraction(1, 10**18)


@pytest.mark.parametrize(
    ("l", "z", "beside"),
    [
        (0, HALF, (STEP, HALF)),
        (1, Fraction(1, 10), (1 - STEP, Fraction(1, 10))),
        (HALF, 1, (HALF, 1 - STEP)),
        (HALF, Fraction(6, 19), (HALF + STEP, Fraction(6, 19))),
    ],
    ids=["l = 0", "l = 1", "z = 1", "spurious curve"],
)
def test_limits_on_the_edges_and_on_a_spurious_curve(two_loops, l, z, beside):
    limit = two_loops.evaluate(in_square(l, z), DIGITS)
    near = two_loops.evaluate(in_square(*beside), DIGITS + 4)
    assert not limit.divergent
    with mpmath.workdps(40):
        for name, values in near.integrals.items():
            size = max(map(abs, values))
            gap = max(abs(a - b) for a, b in zip(limit[name], values, strict=True))
            assert gap <= limit.error[name] + near.error[name] + 1e-16 * size
            assert limit.error[name] < size * 10**-DIGITS


def test_limits_on_the_threshold(two_loops):
    result = two_loops.evaluate(START | {"s12": 4}, 16)
    assert list(result.divergent) == ["J2", "J37"]
    assert result.divergent["J2"].startswith("eps^1: -1.570796327*abs(s12 - 4)^(-1/2); ")
    assert abs(result["J64"][4] - 0.4832111029292333) < 2e-16
    with mpmath.workdps(40):
        assert abs(result["J3"][2] - mpmath.pi**2 / 4) <= result.error["J3"]
