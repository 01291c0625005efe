"""Outputs that sum over several systems, against closed forms and against each system alone."""

from fractions import Fraction

import numpy as np
import pytest
from plan_support import build, card_of, evaluated, worst_error
from support import ROOT

from gridder import InputError, load_system, open_grid
from gridder.grids.inspection.verify import compare
from gridder.grids.plan.card import load_card
from gridder.grids.plan.place_values import values_at

SYSTEMS = {
    # g = (1 - x - i0)^-eps
    "power.yaml": """\
variables: [x]
masters: [g]
equations: {x: {g: eps g/(1 - x)}}
thresholds: [x - 1 + i0]
boundary: {at: {x: 0}, values: {g: 1}}
""",
    # h = y^(2 eps), fixed at its singular point, with y - i0
    "singular.yaml": """\
variables: [y]
masters: [h]
roots: {r: {square: y, side: -i}}
equations: {y: {h: 2 eps h/y}}
thresholds: [y - i0]
boundary: {at: {y: 0}, toward: {y: 1}, conditions: [{of: h, power: 2 eps, value: 1}]}
""",
    "short.yaml": """\
variables: [x]
masters: [g]
equations: {x: {g: eps g/(1 - x)}}
boundary: {at: {x: 0}, values: {g: "1 + eps + O[eps]^2"}}
""",
}
CARD = """\
fixed: {c: 3}
axes: {s: {range: [-2, 3]}}
map: {x: s}
systems:
  a: power.yaml
  b: {system: power.yaml, map: {x: 2 - s}}
definitions: {scaled: c x g}
orders: [0, 1]
outputs:
  sum: a[scaled] + s b[g]
"""


@pytest.fixture
def folder(tmp_path):
    for name, text in SYSTEMS.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def log(x):
    """With -i0."""
    return np.log(np.asarray(x, complex)).conj()


def test_two_systems_pass_one_threshold_on_opposite_sides(folder):
    address, plan = build(folder, CARD)
    grid, s = open_grid(address), np.array([-2, 0.5, 1 - 2e-8, 1 + 2e-8, 3])
    expected = np.stack([4 * s, -3 * s * log(1 - s) - s * log(s - 1)], axis=-1)[:, None]
    assert worst_error(grid(x=s), expected) < 1e-10
    assert (len(plan.axes[0].gaps), grid.invariants) == (1, ("x",))
    assert all(c.error < 1e-10 and c.within_stated for c in compare(address, 5, 1))


def test_each_system_has_its_own_kind_of_boundary_and_its_own_sheets(folder):
    card = """\
axes: {s: {values: [-4, 1/4, 9]}}
systems:
  a: {system: power.yaml, map: {x: s}}
  b: {system: singular.yaml, map: {y: s}}
  still: {system: power.yaml, map: {x: 5}}
  late: {system: power.yaml, map: {x: -s}}
orders: [0, 1]
outputs: {sum: "b[r] a[g] + b[r h] + s still[g] + eps^2 late[g]"}
"""
    s = np.array([-4, 0.25, 9])
    root = np.exp(log(s) / 2)
    expected = np.stack([2 * root + s, root * (2 * log(s) - log(1 - s)) - s * log(-4)], axis=-1)[:, None]
    assert worst_error(open_grid(build(folder, card)[0])(s), expected) < 1e-14


def test_poles_cancel_between_systems_at_working_precision(folder):
    card = """\
axes: {s: {values: [0, 1e-20, 1e-6, 1/2]}}
systems:
  a: {system: power.yaml, map: {x: s}}
  b: {system: power.yaml, map: {x: -s}}
  c: {system: power.yaml, map: {x: 0}}
orders: [0]
tolerance: 1e-14
outputs:
  even: (a[g] + b[g] - 2 c[g]) / (eps s^2)
  pole: (a[g] - b[g]) / (eps s^2)
"""
    address, _ = build(folder, card)
    values = open_grid(address).dataset.value.values[..., 0]
    assert np.allclose(values[:, 0], [1, 1, 1 + 5e-13, -4 * np.log(0.75)], rtol=1e-14, atol=0)
    assert np.isnan(values[0, 1]) and values[1, 1] == pytest.approx(2e20, rel=1e-14)
    at_zero = values_at(card_of(folder, card).problem, (Fraction(0),), other_path=True)[0]
    assert at_zero[0, 0] == pytest.approx(1, rel=1e-14) and np.isnan(at_zero[1, 0])


def test_crossings_with_roots_agree_with_each_system_alone(tmp_path):
    card = """\
fixed: {p4sq: 13/25}
axes: {l: {values: [1/4]}, z: {values: [1/20, 1/2]}}
map: {s12: p4sq / z, s13: l (p4sq - s12)}
systems:
  st: hj-1l
  ts: {system: hj-1l, map: {s12: s13, s13: s12}}
outputs: {sum: "st[B2 + s12 B9] + s12 ts[s12 B3 + B9]"}
"""
    grid, system = open_grid(build(tmp_path, card)[0]), load_system("hj-1l")
    for s, t in (("10.4", "-2.47"), ("1.04", "-0.13")):
        b2, b9 = evaluated(system, {"s12": s, "p4sq": "13/25", "s13": t}, ["B2", "B9"])
        c3, c9 = evaluated(system, {"s12": t, "p4sq": "13/25", "s13": s}, ["B3", "B9"])
        expected = b2 + float(s) * (b9 + float(t) * c3 + c9)
        assert worst_error(grid(s12=s, s13=t), expected[None]) < 1e-13


def test_an_output_of_one_system_may_use_an_axis_that_no_variable_gives(folder):
    card = "system: power.yaml\naxes: {s: {range: [1, 2]}}\nmap: {x: -s^2}\norders: [1]\n"
    grid = open_grid(build(folder, card + "definitions: {w: s x}\noutputs: [g, odd: w g]\n")[0])
    assert worst_error(grid(1.5), -np.log(3.25) * np.array([[1], [-3.375]])) < 1e-10
    assert grid.invariants == ("x",)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("a[scaled]", "g", ["line 10", "say to which", "a[g]"]),
        ("a[scaled]", "aa[g]", ["line 10", "no system 'aa'", "'a'"]),
        ("a[scaled]", "a[gg]", ["line 10", "'gg'", "'g'"]),
        ("a[scaled]", "a[Gamma[g]]", ["line 10", "only of numbers and eps"]),
        ("a[scaled]", "a[g] Lg[b[g]]", ["line 10", "unknown function 'Lg[...]'"]),
        ("a[scaled]", "a[g, g]", ["line 10", "one expression"]),
        (" + s b[g]", "", ["line 6", "uses b"]),
        ("{c: 3}", "{c: 3, e: 1}", ["line 1", "uses e"]),
        ("{x: 2 - s}", "{y: 2 - s}", ["line 6", "'y'", "'x'"]),
        ("{x: 2 - s}", "{x: 1}", ["whole grid", "b_x = 1"]),
        ("{x: 2 - s}", "{x: 1/s}", ["b_x is infinite at s = 0"]),
        ("map: {x: s}", "map: {u: s}", ["line 5", "variable x"]),
        ("map: {x: s}", "map: {x: s, a_x: s}", ["a_x", "two things"]),
        ("{scaled:", "{g: 1, scaled:", ["line 7", "already in use"]),
        ("a: power.yaml", "a: powr.yaml", ["line 5", "powr.yaml"]),
        ("a: power.yaml", "a: power.yaml\n  unused: power.yaml", ["line 6", "uses unused"]),
        ("outputs:\n  sum: a[scaled] + s b[g]\n", "", ["needs 'outputs'"]),
        ("systems:", "system: power.yaml\nsystems:", ["either"]),
    ],
)
def test_a_fault_is_refused_with_its_place(folder, old, new, expected):
    assert old in CARD
    with pytest.raises(InputError) as caught:
        card_of(folder, CARD.replace(old, new, 1))
    assert all(part in str(caught.value) for part in ["card.yaml", *expected]), str(caught.value)


def test_a_boundary_with_too_few_orders_is_named(folder):
    with pytest.raises(InputError, match=r"more order.* of g than the boundary of short gives"):
        card_of(folder, CARD.replace("a: power", "a: short").replace("a[scaled]", "a[scaled]/eps"))


def test_the_digests_follow_each_system_and_each_map(folder):
    def digests(text):
        card = card_of(folder, text)
        return card.digest, card.system.digest

    first = digests(CARD)
    assert digests(CARD.replace("2 - s", "2 - x")) == first != digests(CARD.replace("2 - s", "3 - s"))
    (folder / "power.yaml").write_text(SYSTEMS["power.yaml"].replace("g: 1}", "g: 2}"))
    assert digests(CARD) != first


def test_a_card_of_version_2_opens():
    problem = load_card(ROOT / "tests" / "data" / "formats" / "card-2.yaml").problem
    assert (problem.selection.names, tuple(problem.map.real)) == (("plain[J1]", "shift"), ("s", "t"))
    assert problem.map.is_complex


def test_a_stored_sum_with_a_complex_map_opens_and_verifies():
    address = str(ROOT / "tests" / "data" / "formats" / "grid-sum.zarr")
    assert open_grid(address)(3).item() == pytest.approx(log(-2) - np.log(1 - 3 / (1 - 0.1j)), rel=1e-13)
    assert all(c.error < 1e-13 and c.within_stated for c in compare(address, 2, 1))


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("{x: 2 - s}", "{x: 2 - s, X: s}", "x is given twice"),
        ("{c: 3}", "{c: 3, y: 2}", "no expression of the card uses y"),
    ],
)
def test_a_value_that_another_one_hides_is_refused(folder, old, new, expected):
    card = CARD.replace(old, new).replace("power.yaml\n", "{system: other.yaml, map: {y: s}}\n")
    (folder / "other.yaml").write_text(SYSTEMS["power.yaml"].replace("x", "y"))
    (folder / "card.yaml").write_text(card.replace("a[scaled]", "a[c g]"))
    with pytest.raises(InputError, match=expected):
        load_card(folder / "card.yaml")


def test_a_dimension_that_a_card_defines_and_never_uses_is_refused(folder):
    (folder / "card.yaml").write_text(CARD.replace("{scaled:", "{d: 2 - 2 eps, scaled:"))
    with pytest.raises(InputError, match="no expression uses d"):
        load_card(folder / "card.yaml")
