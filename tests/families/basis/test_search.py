"""The search for a canonical basis."""

import numpy as np
import pytest
from derive_support import BOX, read, two_point
from flint import fmpq

from gridder.algebra.change_of_basis import change_basis, differentiate, invert, rows_of, substitute
from gridder.algebra.functions import Field, rational_value
from gridder.families.basis.found import FoundBasis
from gridder.families.basis.search.forms import GiveUp, is_logarithmic, primitive, twist
from gridder.families.basis.search.upward import Search
from gridder.families.finite_fields.composing import linear_map
from gridder.families.finite_fields.modular import Polynomials, primes, residue
from gridder.families.finite_fields.recording import Recording
from gridder.families.finite_fields.sampler import Sampler
from gridder.families.rational import derive_rational
from gridder.systems.expressions.convert import to_algebraic


def tape_of(functions):
    field = functions[0].field
    one = Polynomials.of([field.ring.constant(1)], field.eps_index + 1)
    start = Recording.pruned(one, np.empty((0, 3), np.int32), np.array([0]))
    return linear_map(start, [[(function, 0)] for function in functions])


def search(field, matrices, size):
    """The search and its result, which is checked exactly against the equations that it was given."""
    entries = {
        (axis * size + i, j): entry
        for axis, variable in enumerate(field.variables)
        for (i, j), entry in matrices.get(variable, {}).items()
    }
    done = Search(field, size, tape_of(list(entries.values())), list(entries), Sampler())
    done.run(1)
    found = FoundBasis(done.equations, (f"r{n}" for n in range(99)))
    new, form, eps = found.field, found.form, found.field.symbol("eps")
    for variable in field.variables:
        matrix = dict(form.matrices.get(variable, {}))
        slopes = [letter.derivative(variable) / letter for letter in form.letters]
        matrix |= {e: eps * new.sum(slopes[k] * c for k, c in own.items()) for e, own in form.dlog.items()}
        old = rows_of({entry: found.moved(c) for entry, c in matrices.get(variable, {}).items()}, size)
        for plain, row in zip(form.inverse, old, strict=True):
            assert differentiate(new, plain, variable, rows_of(matrix, size)) == substitute(
                new, row, form.inverse
            )
    assert [substitute(new, row, form.inverse) for row in found.basis] == [{i: 1} for i in range(size)]
    return done, found


def plain_equations(data):
    request = read(data).request
    system = derive_rational(request, Sampler())
    return request.family.field, system.matrices, len(system.masters)


def test_a_tape_goes_on_with_exact_functions():
    field, prime = Field(["x"]), next(primes())
    functions = [
        to_algebraic(field, t, "test") for t in ("3/7", "x/(x - eps)", "1/(x (x + 2))", "eps/(x^2 (1 - x))")
    ]
    expected = [residue(rational_value(function, [fmpq(11), fmpq(5)]), prime) for function in functions]
    assert tape_of(functions).at(np.array([[11, 5]]), prime).tolist() == [expected]


@pytest.fixture(scope="module")
def massive_box():
    return plain_equations(BOX | {"propagators": [f"1 {line}" for line in BOX["propagators"]]})


@pytest.mark.parametrize(
    "disguise",
    [
        {},
        {-1: "1/s", 1: "1/(s - t)", 0: "t"},
        {3: "eps/s"},
        {-1: "1 + 2*eps", 1: "eps^2/(1 - 3*eps)", 0: "t"},
        {-1: "1/eps", 2: "1"},
        {-1: "3^40*s - 7^30*t"},
    ],
)
def test_the_box_and_its_roots_are_recovered_from_a_disguise(massive_box, disguise):
    field, matrices, size = massive_box
    basis = [{i: field.constant(1)} for i in range(size)]
    basis[-1] |= {j % size: to_algebraic(field, text, "test") for j, text in disguise.items()}
    done, found = search(field, change_basis(field, matrices, basis, invert(field, basis)), size)
    assert len(done.canonical) == size and not found.form.matrices
    squares = {str(abs_of(found.field.radicand(name))) for name in found.field.roots}
    assert squares == {"s", "t", "s - 4", "t - 4", "s*t - 4*s - 4*t"}


def abs_of(polynomial):
    return polynomial if polynomial.leading_coefficient() > 0 else -polynomial


def test_a_root_gets_the_number_that_makes_residues_rational():
    field = Field(["x"])
    texts = {(0, 0): "eps/(x - 1)", (1, 0): "1/((x - 1) (x + 2))", (1, 1): "-1/(2 x + 4) + eps/x"}
    _, found = search(field, {"x": {e: to_algebraic(field, t, "test") for e, t in texts.items()}}, 2)
    assert not found.form.matrices and str(found.field.radicand("r0")) == "3*x + 6"


@pytest.mark.parametrize(
    ("lines", "canonical", "size"),
    [
        ("1 - k^2;1 - l^2;-(k + l + p)^2", 3, 3),
        ("1 - k^2;1 - l^2;1 - (k + l + p)^2", 1, 3),
        ("1 - k^2;-(k + p)^2;-l^2;1 - (l + p)^2;1 - (k - l)^2", 5, 8),
    ],
    ids=["two-mass sunrise", "elliptic sunrise", "elliptic kite"],
)
def test_only_elliptic_sectors_and_those_above_stay_plain(lines, canonical, size):
    done, _ = search(*plain_equations(two_point("k l", lines)))
    assert (len(done.canonical), len(done.equations.inverse)) == (canonical, size)


ELLIPTIC_ABOVE_A_ROOT = {
    "x": {
        (1, 1): "-y/(2 (x y - 4))",
        (2, 2): "eps/x - 1/(2 x)",
        (2, 3): "1/(2 x (1 - x))",
        (3, 0): "eps/(x - 1)",
        (3, 2): "-1/(2 x)",
        (3, 3): "1/(2 x) + eps/(x - 1)",
    },
    "y": {(1, 1): "eps/(y + 1) - x/(2 (x y - 4))"},
}
"""Masters 2 and 3 obey the equations of K(x) and E(x) at ε = 0, and master 1 goes like 1/√(x y - 4)."""


@pytest.mark.parametrize(
    "disguise",
    [{(3, 0): "eps/(x + y)"}, {(2, 1): "eps*y"}, {(2, 1): "eps*(x + y)/x", (3, 0): "eps*y/(x - y)"}],
    ids=["taken up by the other master", "a pole under a root", "both"],
)
def test_an_elliptic_sector_sheds_multiples_of_lower_masters(disguise):
    field = Field(["x", "y"])
    matrices = {
        variable: {entry: to_algebraic(field, text, "test") for entry, text in texts.items()}
        for variable, texts in ELLIPTIC_ABOVE_A_ROOT.items()
    }
    basis = [{i: field.constant(1)} for i in range(4)]
    for (i, j), text in disguise.items():
        basis[i][j] = to_algebraic(field, text, "test")
    done, _ = search(field, change_basis(field, matrices, basis, invert(field, basis)), 4)
    equations = done.equations
    assert done.canonical == {0, 1} and {j for i in (2, 3) for j in equations.lower_columns(i)} == {0}
    assert {str(field.factors[pole]) for pole in equations.poles(equations.entries())} == {"x", "x - 1"}


@pytest.mark.parametrize(
    ("square", "exact"), [("x (x y - 4)", "(y - 1)/(x (x - 2 y)^2)"), ("1", "x^3/(x + y)^2")]
)
def test_primitives_leave_the_logarithms(square, exact):
    field = Field(["x", "y"])
    radicand = frozenset(field.factorise(to_algebraic(field, square, "test").numerator)[1])
    g, own = to_algebraic(field, exact, "test"), twist(field, radicand)
    logarithm = [field.constant(0)] * 2 if radicand else twist(field, frozenset(g.denominator))
    form = [g.derivative(v) + g * t + c for v, t, c in zip("xy", own, logarithm, strict=True)]
    found, rest = primitive(form, radicand)
    assert not is_logarithmic(form, radicand) and rest == logarithm
    assert (found - g).numerator.is_constant() and not (found - g).denominator


def test_an_elliptic_differential_has_no_primitive():
    field = Field(["x"])
    form = [to_algebraic(field, "x/(x^3 + x + 1)", "test")]
    with pytest.raises(GiveUp):
        primitive(form, frozenset(form[0].denominator))


@pytest.mark.parametrize("mass", ["12/23", "13/25", "2/7", "3"])
def test_a_root_in_one_variable_is_found_whatever_its_numbers(mass):
    # The Källén function of this triangle has zeros modulo only half of all primes.
    triangle = {
        "variables": ["s"],
        "loop_momenta": ["k"],
        "external_momenta": ["p", "q"],
        "kinematics": {"p^2": 1, "q^2": mass, "(p+q)^2": "s"},
        "propagators": ["-k^2", "1 - (k+p)^2", "1 - (k+p+q)^2"],
    }
    field, matrices, size = plain_equations(triangle)
    assert len(search(field, matrices, size)[0].canonical) == size
