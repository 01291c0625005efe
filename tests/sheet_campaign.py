"""Random small families in awkward variables, by every road, against closed forms and quadrature.

A family is one of a few graphs whose masses and invariants are rational functions of x and y, which cover
them several times over. Points have both signs, and some are complex.
"""

import warnings
from fractions import Fraction
from itertools import pairwise
from random import Random
from typing import NamedTuple

import mpmath
import sympy
from mpmath import euler, exp, gamma, mpc, pi

import gridder

MASSES = ["x^2", "y^2", "1", "(x + y)^2", "(1 - x)^2", "x^2*y^2", "4/(1 + x^2)", "y"]
INVARIANTS = [
    "x^2",
    "-(1 - x)^2/x",
    "x*y",
    "y",
    "x + 1/x",
    "x^2 - y^2",
    "y*(1 + x)^2",
    "4*x^2/(1 - y^2)",
    "7",
]
ROADS = ("--at", "system", "points", "series", "grid")
DIGITS = 12


class Finding(NamedTuple):
    road: str
    is_complex: bool
    share: float | None
    """The true error over the stated one, or None for a refusal."""
    case: str


def log_below(z):
    """log(z - i0)."""
    z = mpc(z)
    return mpmath.log(-z) - 1j * pi if z.real < 0 and not z.imag else mpmath.log(z)


def over_parameter(integrand, a, b, s):
    """∫₀¹ dα integrand(α, F) with F = α·a + (1 - α)·b - α(1 - α)·s, cut where F comes closest to zero."""
    roots = [root.real for root in map(mpc, mpmath.polyroots([s, a - b - s, b], maxsteps=200, extraprec=200))]
    marks = sorted({0, 1, *(root for root in roots if 0 < root < 1)})
    return mpmath.quad(lambda x: integrand(x, x * a + (1 - x) * b - x * (1 - x) * s or 1), marks)


def bubble(a, b, s):
    logarithms = [over_parameter(lambda _, f, n=n: log_below(f) ** n, a, b, s) for n in (1, 2)]
    return {-1: 1, 0: -logarithms[0], 1: logarithms[1] / 2 + pi**2 / 12}


def bubble_in_three_dimensions(a, b, s):
    return {0: mpmath.sqrt(pi) * over_parameter(lambda _, f: exp(-log_below(f) / 2), a, b, s)}


def triangle(a, s):
    return {0: -over_parameter(lambda x, f: (log_below(f) - log_below(a)) / x, a, a, s) / s}


def box(s, t):
    first, second = log_below(-s), log_below(-t)
    series = {-2: 4, -1: -2 * (first + second), 0: 2 * first * second - 4 * pi**2 / 3}
    return {order: value / (s * t) for order, value in series.items()}


def sunrise(s):
    def regular(eps):
        gammas = gamma(1 - eps) ** 3 * gamma(1 + 2 * eps) / (gamma(3 - 3 * eps) * (4 * eps - 2))
        return -s * gammas * exp(2 * eps * (euler - log_below(-s)))

    return dict(enumerate(mpmath.taylor(regular, 0, 2), -1))


def draw_family(random):
    """A family, its scales, and its top integral as a function of those."""
    a, b = random.sample(MASSES, 2)
    s, t = random.sample(INVARIANTS, 2)
    one_leg = {"loop_momenta": ["k"], "external_momenta": ["p"], "kinematics": {"p^2": s}}
    two_lines = one_leg | {"propagators": [f"{a} - k^2", f"{b} - (k + p)^2"]}
    legs = {"p1^2": 0, "p2^2": 0, "(p1 + p2)^2": s}
    steps = ["k", "(k + p1)", "(k + p1 + p2)", "(k + p1 + p2 + p3)"]
    vertex = {"loop_momenta": ["k"], "external_momenta": ["p1", "p2"], "kinematics": legs}
    four_legs = {
        "loop_momenta": ["k"],
        "external_momenta": ["p1", "p2", "p3"],
        "kinematics": legs | {"p3^2": 0, "(p2 + p3)^2": t, "(p1 + p2 + p3)^2": 0},
        "propagators": [f"-{step}^2" for step in steps],
    }
    three_lines = {"loop_momenta": ["k", "l"], "propagators": ["-k^2", "-l^2", "-(k + l + p)^2"]}
    family, scales, reference = random.choice(
        [
            (two_lines, [a, b, s], bubble),
            (two_lines | {"dimension": "3 - 2*eps"}, [a, b, s], bubble_in_three_dimensions),
            (vertex | {"propagators": [f"{a} - {step}^2" for step in steps[:3]]}, [a, s], triangle),
            (four_legs, [s, t], box),
            (one_leg | three_lines, [s], sunrise),
        ]
    )
    variables = [name for name in "xy" if any(name in scale for scale in scales)]
    if not variables:
        return draw_family(random)
    top = f"F[{','.join('1' * len(family['propagators']))}]"
    return family | {"variables": variables, "integrals": {"X": top}}, scales, reference


def draw_point(random, variables, is_complex):
    """Coordinates over different primes, which lie on no simple curve."""
    parts = [
        Fraction(random.choice((-1, 1)) * (p * random.randrange(4) + random.randrange(1, p)), p)
        for p in (7, 11)
    ]
    point = dict(zip(variables, map(sympy.Rational, parts), strict=False))
    if is_complex:
        point[random.choice(variables)] += sympy.I * random.choice((-1, 1)) / random.choice((3, 50, 10**6))
    return point


def findings(seed, folder):
    """What each road gives for one random family, at three real points and a complex one."""
    random = Random(seed)
    data, scales, reference = draw_family(random)
    points = [draw_point(random, data["variables"], is_complex) for is_complex in (False, False, False, True)]

    def right(point):
        values = (sympy.N(sympy.sympify(scale).subs(point), 60) for scale in scales)
        with mpmath.workdps(45):
            return reference(*(mpc(*map(str, value.as_real_imag())) for value in values))

    known = list(right(points[0]))
    orders = random.choice([known, known[:1], [0]])
    family = gridder.load_family(data)
    family.derive(workers=1).save(folder / f"{seed}.yaml")
    system = gridder.load_system(folder / f"{seed}.yaml")
    for road, point, result in _results(family, system, points, orders, folder / f"{seed}.zarr"):
        share, case = None, f"{data['kinematics']}, {data['propagators']} at {point}, orders {orders}"
        if result is not None:
            (values, error), expected = result, right(point)
            size = max(abs(value) for value in expected.values())
            true = max(abs(value - expected[k]) for k, value in zip(orders, values, strict=True))
            share = float(true / (error + size * 1e-15))
        yield Finding(road, not all(x.is_real for x in point.values()), share, case)


def _results(family, system, points, orders, grid_path):
    """The road, the point, and the values with their error, or None for a refusal."""

    def text(point):
        return {name: str(x) for name, x in point.items()}

    def attempt(compute, *arguments):
        try:
            result = compute(*arguments)
        except gridder.InputError:
            return None
        return result["X"], result.error["X"]

    for point in points:
        yield (
            "--at",
            point,
            attempt(lambda p: family.evaluate(text(p), DIGITS, orders=orders, workers=1), point),
        )
        yield "system", point, attempt(lambda p: system.evaluate(text(p), DIGITS, orders=orders), point)
    dataset = system.evaluate_many([text(point) for point in points], DIGITS, orders)
    for index, point in enumerate(points):
        row = dataset.isel(point=index, integral=0)
        yield "points", point, None if row.reason.item() else (row.value.values, row.error.item())
    for start, end in list(pairwise(points))[1:]:
        try:
            series = system.series(text(start), text(end), DIGITS, orders=orders)
        except gridder.InputError:
            yield "series", end, None
            continue
        for t in 0, Fraction(5, 13), 1:
            yield "series", {name: x + t * (end[name] - x) for name, x in start.items()}, attempt(series, t)
    # The axes span both signs, so the grid's lines cross whatever lies between the points.
    real = points[:-1]
    axes = {name: {"values": sorted({Fraction(str(point[name])) for point in real})} for name in real[0]}
    with warnings.catch_warnings(action="error"):
        card = {"system": system, "axes": axes, "orders": orders, "tolerance": "1e-10"}
        grid = gridder.build_grid(card, grid_path, workers=1)
    for point in real:
        place = [float(x) for x in point.values()]
        yield "grid", point, (grid(*place)[0], grid.error(*place)[0])
