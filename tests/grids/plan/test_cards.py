from fractions import Fraction

import numpy as np
import pytest
from plan_support import card_of, square
from support import ROOT

from gridder.errors import InputError
from gridder.grids.plan.card import load_card
from gridder.reading.bundled import bundled_files

GOOD = square("tolerance: 1e-10\norders: [0, 1]\noutputs: [B2, J9]\n")


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("tolerance", "tolerence", ["line 9", "'tolerence'", "'tolerance'"]),
        ("l: {range", "l: {rnage", ["line 4", "'rnage'", "'range'"]),
        ("[0, 1]}", "[1, 0]}", ["line 4", "range of l", "empty"]),
        ("[0, 1]}", "[1, 1]}", ["line 4", "too narrow"]),
        ("[0, 1]}", "[0, 1/2, 1]}", ["line 4", "two numbers"]),
        ("{range: [0, 1]}", "[0, 1]", ["line 4", "range", "values"]),
        ("{range: [0, 1]}", "{values: [0.5, 1/2]}", ["line 4", "twice"]),
        ("[5e-5, 1]}", "[0, 1]}", ["line 5", "s12 is infinite at z = 0"]),
        ("[5e-5, 1]}", "[-1, 1]}", ["line 5", "s12 is infinite at z = 0"]),
        ("[5e-5, 1]}", "[5e-5, 1], gap: 0}", ["line 5", "gap"]),
        ("[5e-5, 1]}", "[5e-5, 1e400]}", ["line 5", "out of range"]),
        ("J9]", "J99]", ["line 11", "'J99'", "'J9'"]),
        ("J9]", "B2]", ["line 11", "twice"]),
        ("J9]", "{own: s12 * J99}]", ["line 11", "J99", "J9"]),
        ("J9]", "{own: J1 * Re(J2)}]", ["line 11", "square brackets"]),
        ("hj-1l", "hj-1", ["line 1", "'hj-1l'"]),
        ("{p4sq:", "{p4sp:", ["line 2", "'p4sp'", "'p4sq'"]),
        ("  s13:", "  s31:", ["line 8", "'s31'", "'s13'"]),
        ("  s12: p4sq / z\n", "", ["s12", "neither an axis"]),
        ("p4sq / z\n", "p4sq / zz\n", ["line 7", "zz", "'z'"]),
        ("p4sq / z\n", "s12 / z\n", ["line 7", "itself"]),
        ("p4sq / z\n", "eps / z\n", ["line 7", "eps"]),
        ("13/25}", "13/25 + l}", ["line 2", "belongs in 'map'"]),
        ("13/25}", "13/25, s12: 5}", ["line 7", "twice"]),
        ("* l *", "* (1 + l - l) *", ["line 4", "no variable depends"]),
        ("1e-10", "1e-20", ["line 9", "1e-13"]),
        ("1e-10", "-1e-10", ["line 9", "tolerance"]),
        ("orders: [0, 1]", "orders: [0, 1.5]", ["line 10", "orders"]),
        ("orders: [0, 1]", "orders: [-1]", ["line 10", "higher orders"]),
        ("orders: [0, 1]", "orders: []", ["line 10", "at least one"]),
        ("system:", "version: 4\nlater: 1\nsystem:", ["version 4", "upgrade"]),
        ("system:", "refine: 0\nsystem:", ["line 1", "refine"]),
    ],
)
def test_a_fault_is_refused_with_its_place(tmp_path, old, new, expected):
    assert old in GOOD
    with pytest.raises(InputError) as caught:
        card_of(tmp_path, GOOD.replace(old, new, 1))
    assert all(part in str(caught.value) for part in ["card.yaml", *expected]), str(caught.value)


def test_a_grid_beyond_the_limit_is_refused(tmp_path):
    values = "{values: [" + ", ".join(f"{k}/5001" for k in range(1, 5001)) + "]}"
    with pytest.raises(InputError, match="25,000,000 nodes, and the limit is 20,000,000"):
        card_of(tmp_path, square(l=values, z=values))


def test_the_digest_follows_the_meaning_and_not_the_spelling(tmp_path):
    digest = card_of(tmp_path, GOOD).digest
    respelt = "# a remark\n" + GOOD.replace("13/25", "a / b^2, a: 0.13, b: 1/2").replace(
        "orders: [0, 1]", "Orders: 0..1"
    )
    assert card_of(tmp_path, respelt.replace("p4sq * l * (z - 1) / z", "l * (p4sq - s12)")).digest == digest
    changes = [
        ("13/25", "0.53"),
        ("1e-10", "1e-9"),
        ("5e-5", "6e-5"),
        ("J9", "J8"),
        ("1]}", "1], gap: 1e-6}"),
    ]
    assert len({digest, *(card_of(tmp_path, GOOD.replace(*change)).digest for change in changes)}) == 6


def test_a_card_saved_on_windows_means_the_same(tmp_path):
    path = tmp_path / "windows.yaml"
    path.write_bytes(GOOD.replace("\n", "\r\n").encode("utf-16"))
    assert load_card(path).digest == card_of(tmp_path, GOOD).digest


@pytest.mark.parametrize("name", bundled_files("configs"))
def test_a_bundled_card_loads_by_name_and_its_map_has_an_inverse(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    in_doubles = load_card(name).map.in_doubles()
    place = [0.3, 0.2, 0.5][: len(in_doubles.coordinates)]
    assert np.allclose(in_doubles.inverse(in_doubles.forward(place)), place, rtol=1e-14)


def test_a_map_without_a_rational_inverse_has_none(tmp_path):
    text = (
        "system: hj-1l\nfixed: {p4sq: 1/2, s13: -1}\naxes: {x: {range: [0.1, 1]}}\nmap: {s12: -(1-x)^2/x}\n"
    )
    assert card_of(tmp_path, text).map.in_doubles().inverse is None


def test_an_unknown_card_gets_the_nearest_name():
    with pytest.raises(InputError, match="'hj-2l-a'"):
        load_card("hj-2l")


def test_a_card_of_version_1_opens():
    card = load_card(ROOT / "tests" / "data" / "formats" / "card-1.yaml")
    selection = card.problem.selection
    assert (selection.names, selection.orders) == (("J1", "J2", "box"), (-1, 0, 1, 2))
    assert [str(x) for x in card.map.point((Fraction(1, 2), Fraction(1, 10)))] == ["26/5", "13/25", "-117/50"]
    assert (card.extents[1].gap, card.problem.tolerance, card.refine) == (1e-6, 1e-8, 2)
