"""Curves in messages, in the terms of the card."""

from plan_support import card_of, square
from support import ROOT

from gridder.grids.plan.card import load_card


def names_of(card):
    return {curve.name for curve in card.problem.curves}


def test_masses_that_went_into_the_derivation_are_named():
    assert names_of(load_card(ROOT / "tests/data/processes/z-higgs/angle-card.yaml")) >= {
        "s = 4 mt2",
        "t = mH2",
        "s = (Sqrt[mZ2] + Sqrt[mH2])^2",
        "s t + t^2 + mZ2 mH2 = mZ2 t + mH2 t",
    }


def test_a_number_that_no_constant_explains_is_a_decimal(tmp_path):
    card = card_of(tmp_path, square("outputs: {pole: J1 / (s12 - 1234.5678)}"))
    assert names_of(card) >= {"s12 = 4", "s12 = 1234.5678"}


def test_a_sum_uses_the_names_of_its_map(tmp_path):
    card = """\
fixed: {p4sq: 13/25, s13: -1}
axes: {x: {range: [1, 3]}}
map: {s: x^2}
systems: {a: {system: hj-1l, map: {s12: s}}}
outputs: {box: "a[J9]"}
"""
    assert "s = 4" in names_of(card_of(tmp_path, card))
