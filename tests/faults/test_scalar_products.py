"""Momenta are vectors: their products are never cancelled as if they were numbers."""

import mpmath
import pytest
from derive_support import derived, family, loaded, read, two_point
from support import ROOT

import gridder
from gridder.errors import InputError

FOLDER = ROOT / "tests" / "data" / "faults" / "transverse-numerator"
LIGHT_CONE = {"p1^2": 0, "p2^2": 0, "p1.p2": "s/2"}
TRIANGLE = family("s", "k", "p1 p2", LIGHT_CONE, "1 - k^2;1 - (k + p1)^2;1 - (k - p2)^2")
TRANSVERSE = [0.5, -0.5391519935643989]


def test_a_transverse_numerator():
    result = gridder.load_family(FOLDER / "kt.yaml").evaluate("s=-1", orders=[-1, 0])
    for name in "kT2", "byhand":
        assert list(map(complex, result[name])) == pytest.approx(TRANSVERSE, abs=1e-15)


@pytest.mark.parametrize(
    "numerator",
    [
        "2 k.p1 k.p2/p1.p2 - k.k",
        "2*(k*p1)*(k*p2)/(p1*p2) - k^2",
        "4 (k p1) (k p2)/(p1 + p2)^2 - k²",
        "(2 k·p1)(2 k·p2)/(2 p1·p2) - k^2",
        "-(k - k.p2/p1.p2 p1 - k.p1/p1.p2 p2)^2",
        "-kT^2",
        "2 plus minus p1.p2 - k^2",
    ],
)
def test_spellings_of_the_transverse_numerator(tmp_path, numerator):
    definitions = {"plus": "k.p2/(p1*p2)", "minus": "k*p1/p1.p2", "kT": "k - plus*p1 - minus*p2"}
    data = TRIANGLE | {
        "numerators": [numerator],
        "definitions": definitions,
        "integrals": {"A": "F[1,1,1,-1]"},
    }
    result = loaded(tmp_path, data).evaluate("s=-1", orders=[-1, 0])
    assert list(map(complex, result["A"])) == pytest.approx(TRANSVERSE, abs=1e-15)


def test_a_derived_system_has_the_transverse_numerator(tmp_path):
    system = derived(
        tmp_path, TRIANGLE | {"numerators": ["2 k.p1 k.p2/p1.p2 - k^2"], "integrals": {"A": "F[1,1,1,-1]"}}
    )
    result = system.evaluate({"s": -1}, orders=[-1, 0])
    assert list(map(complex, result["A"])) == pytest.approx(TRANSVERSE, abs=1e-15)


def test_a_squared_product_over_a_tadpole(tmp_path):
    """The average of (k·p)²/p² is k²/d, so the integral with three powers of the line is -Γ(ε)/4."""
    data = two_point("k", "1 - k^2", numerators=["(k.p)^2/p^2"], integrals={"A": "F[3,-1]"})
    result = loaded(tmp_path, data).evaluate("s=3", orders=[-1, 0, 1])
    assert list(map(complex, result["A"])) == pytest.approx([-1 / 4, 0, -(mpmath.pi**2) / 48], abs=1e-15)


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        ("1.e-3 - k^2", "1/1000 - k^2"),
        (".5 - 1.*k^2", "1/2 - k^2"),
        ("1 - k.k - 2.k.p - p.p", "1 - (k + p)^2"),
        ("1 - k^2 - (k.p)*(p.p)/p^2", "1 - k^2 - k*p"),
        ("p^4/s^2 - (k + p).(k + p)", "1 - (k + p)^2"),
    ],
)
def test_spellings_of_a_propagator(written, plain):
    one, other = (read(two_point("k", text)).request.family for text in (written, plain))
    assert str(one.denominators) == str(other.denominators)


def test_indexed_variables(tmp_path):
    data = family("ms[1] sp[1,2]", "k", "p[1]", {"p[1].p[1]": "sp[1, 2]"}, "ms[1] - k^2;ms[1] - (k + p[1])^2")
    result = loaded(tmp_path, data).evaluate("ms[1]=1,sp[1,2]=-1", orders=[0])
    assert complex(result["F[1,1]"][0]) == pytest.approx(-0.1520447048200202, abs=1e-15)


def test_a_rule_may_hold_ratios_and_products_on_both_sides():
    rules = {"p1^2": 1, "p1.p2/p1^2": "s", "(p1 + p2)^2": "3 p1.p1 + 2 p1.p2"}
    assert str(read(TRIANGLE | {"kinematics": rules}).request.family.gram) == "[[1, s], [s, 2]]"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"numerators": ["k*p1*k*p2"]}, "does not say which are contracted"),
        ({"numerators": ["k*p1*k*p2/(p1*p2)"]}, "does not say which are contracted"),
        ({"numerators": ["k^2*p1/p1"]}, "a momentum stands in a divisor"),
        ({"numerators": ["k.p1/k.p2"]}, "a momentum stands in a divisor"),
        ({"numerators": ["k.p1^2"]}, "must stand between two momenta"),
        ({"numerators": ["k^3"]}, "must be even"),
        ({"numerators": ["k.p1/p1^2"]}, "divides by zero"),
        ({"propagators": ["1 - k^2", "1 - (k.p1)*(k.p2)/(p1.p2)"]}, "must be linear in the scalar products"),
        ({"propagators": ["1 - k^4"]}, "must be linear in the scalar products"),
        ({"kinematics": LIGHT_CONE | {"(p1.p2)^2": "s"}}, "is linear in them"),
    ],
)
def test_what_is_ambiguous_or_no_propagator_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        read(TRIANGLE | changes)
