"""The two-loop systems that `derive` found by itself. workflows/check_bundled.py checks them in full."""

from fractions import Fraction

import mpmath
import pytest
from derive_support import BUBBLE, run_derive
from support import assert_digits

import gridder
from gridder.families.boundaries import FamilyBoundaries
from gridder.families.family_file import load_family

MASTERS = {"b": 50, "c": 45, "d": 17, "f": 73, "g": 84}
REFERENCES = {
    "f": {
        "top": ("-0.382982134901448280595234634", "-0.2241832339367902531504092852"),
        "J73": ("-0.06095712966839133059460311425", "0.01866525836020522863239945791"),
    },
    "g": {
        "top": ("-0.04451873664606651853070138473", "-0.1464157006914949769667248417"),
        "J84": ("-0.2639743334396077163294201491", "-0.6316221292002703677461670709"),
    },
}


@pytest.mark.parametrize("letter", MASTERS)
def test_a_system_offers_the_integrals_of_its_family(letter):
    model = gridder.load_system(f"hj-2l-{letter}")._model
    assert len(model.masters) == MASTERS[letter] and model.orders == (-4, -3, -2, -1, 0)
    assert list(model.default_outputs) == load_family(f"hj-2l-{letter}").asked
    assert bool(model.matrices and any(model.matrices.values())) == (letter in "fg")


def test_a_massless_higgs_gives_the_diphoton_double_box():
    """From DiffExp's Feynman trick, in the examples of modulargraph/diffexp_refactored."""
    expected = [
        ("0", "0"),
        ("0", "0"),
        ("0.08036475081249559413438", "0.08529419642162176739531"),
        ("-0.1017933040162062425809", "0.4309726336212850401685"),
        ("-1.099652519946288913085", "0.7773931126961180535666"),
    ]
    result = gridder.load_system("hj-2l-b").evaluate({"s12": -3, "p4sq": 0, "s13": 5}, 20, integrals=["top"])
    with mpmath.workdps(30):
        assert all(abs(a - mpmath.mpc(*b)) < 1e-19 for a, b in zip(result["top"], expected, strict=True))


def test_a_box_times_a_bubble_is_that_product():
    """The one-loop box has its own system, and the bubble is a quadrature."""
    point = {"s12": 7, "p4sq": "13/25", "s13": -2}
    top = gridder.load_system("hj-2l-d").evaluate(point, 25, integrals=["top"])["top"]
    box = gridder.load_system("hj-1l").evaluate(point, 25, orders=[2, 3], integrals=["J9"])["J9"]
    with mpmath.workdps(30):
        finite = -mpmath.quad(lambda x: mpmath.log(1 - x * (1 - x) * 13 / 25), [0, 1])
        assert abs(top[3] - box[0]) < 1e-25 and abs(top[4] - box[1] - finite * box[0]) < 1e-25


def test_derive_stores_the_digits_that_are_asked_for(tmp_path, monkeypatch):
    status, path = run_derive(tmp_path, BUBBLE, "--digits", "60")
    monkeypatch.setattr(FamilyBoundaries, "masters_at", None)
    tadpole = gridder.load_system(path).evaluate({"s": -1}, 54, orders=[1], integrals=["F[2,0]"])["F[2,0]"]
    with mpmath.workdps(60):
        assert status == 0 and abs(tadpole[0] - mpmath.pi**2 / 12) < 1e-54


@pytest.mark.slow
def test_digits_that_only_the_arithmetic_loses_need_no_new_boundary(monkeypatch):
    """In this corner of the default grid the equations of F cancel fifty digits."""
    monkeypatch.setattr(FamilyBoundaries, "masters_at", None)
    system, gap = gridder.load_system("hj-2l-f"), Fraction(1, 10**8)
    s12 = Fraction(13, 25) / (1 - gap)
    corner = {"s12": s12, "p4sq": "13/25", "s13": -s12 * gap**2}
    result = system.evaluate(corner, 12, integrals=["top"])
    assert result.error["top"] < 1e-12 * max(map(abs, result["top"]))


@pytest.mark.parametrize("letter", REFERENCES)
def test_a_system_agrees_with_its_propagators_above_the_thresholds(letter):
    """The values at the point tu of workflows/check_bundled.py come from the flow there."""
    result = gridder.load_system(f"hj-2l-{letter}").evaluate({"s12": -2, "p4sq": "13/25", "s13": -5}, 25)
    with mpmath.workdps(30):
        for name, parts in REFERENCES[letter].items():
            assert abs(result[name][-1] - mpmath.mpc(*parts)) < 1e-25


@pytest.mark.parametrize("point", ["s12=-3,p4sq=-7,s13=-2", "s12=7,p4sq=13/25,s13=-2"])
def test_family_c_agrees_with_its_propagators(point):
    """The flow takes neither the equations in the invariants, nor their boundary, nor an i0."""
    result = gridder.load_system("hj-2l-c").evaluate(point, 16)
    direct = gridder.load_family("hj-2l-c").evaluate(point, 20, orders=result.orders, integrals=list(result))
    assert len(result) == 46
    assert_digits(result, dict(direct), 16, known=20)
