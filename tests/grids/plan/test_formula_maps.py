"""Maps with roots, exponentials and angles: on g = (1 - x - y)^-eps, and on the box of gg → ZH."""

import numpy as np
import pytest
import xarray
from plan_support import build, card_of, square, worst_error
from support import ROOT

from gridder import InputError, open_grid
from gridder.cli.main import main
from gridder.grids.inspection.audit import audit
from gridder.grids.inspection.verify import compare
from gridder.grids.plan.card import load_card

Z_HIGGS = ROOT / "tests" / "data" / "processes" / "z-higgs"
MT2, MZ2, MH2 = 173.05**2, 91.1876**2, 125.09**2
POWER = """\
variables: [x, y]
masters: [g]
equations: {x: {g: eps g/(1 - x - y)}, y: {g: eps g/(1 - x - y)}}
thresholds: [x + y - 1 + i0]
boundary: {at: {x: 0, y: 0}, values: {g: 1}}
orders: 0..2
"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "power.yaml").write_text(POWER)
    return tmp_path


def power(total):
    log = np.log(1 - total - 1e-300j)
    return np.stack([log**0, -log, log**2 / 2], axis=-1)[..., None, :]


def power_grid(folder, card):
    address, plan = build(folder, "system: power.yaml\n" + card)
    return open_grid(address), plan


def passes(address, count=10, tolerance=1e-8):
    return all(c.error < tolerance and c.within_stated for c in compare(address, count, 1))


@pytest.mark.parametrize(
    ("axis", "entries", "total"),
    [
        ("[-2, 2]", "x: 'Exp[a]', y: 'Sinh[a]'", lambda a: np.exp(a) + np.sinh(a)),
        ("[0, Pi]", "x: 'Cos[a]', y: 'Sin[a]'", lambda a: np.cos(a) + np.sin(a)),
        ("[0, 1]", "x: 'Sqrt[1 - a^2] / 2', y: -a", lambda a: np.sqrt(1 - a * a) / 2 - a),
        ("[1, 9]", "x: 'Log[a]', y: -a^(1/3)/9", lambda a: np.log(a) - a ** (1 / 3) / 9),
        (
            "[-1, 1]",
            "h: tanh(a), x: 2 h, y: 'ArcTan[h] / Pi'",
            lambda a: 2 * np.tanh(a) + np.arctan(np.tanh(a)) / np.pi,
        ),
        ("[0, 2]", "x: 'Sqrt[2] a', y: 0", lambda a: 2**0.5 * a),
    ],
)
def test_a_line_against_its_closed_form(folder, axis, entries, total):
    grid, plan = power_grid(folder, f"axes: {{a: {{range: {axis}}}}}\nmap: {{{entries}}}\n")
    a = np.linspace(plan.axes[0].low, plan.axes[0].high, 212)
    a = a[np.abs(1 - total(a)) > 1e-4]  # Nearer to the threshold, the closed form loses digits in doubles.
    assert worst_error(grid(a), power(total(a))) < 1e-10
    assert np.allclose(grid.dataset.x + grid.dataset.y, total(grid.dataset.a), rtol=1e-13)


def test_a_threshold_gets_a_narrow_gap_and_its_i0(folder):
    grid, plan = power_grid(folder, "axes: {a: {range: [-1, 1]}}\nmap: {x: 'Exp[a] / 2', y: 0}\n")
    a = np.log(2) + np.array([-1e-4, 1e-4])
    assert plan.axes[0].gaps[0] == pytest.approx(np.log(2) + np.array([-1e-8, 1e-8]), abs=1e-14)
    assert worst_error(grid(a), power(np.exp(a) / 2)) < 1e-10 and "x + y = 1" in plan.notes[0]


def test_ranges_may_use_what_is_fixed(folder):
    card = "fixed: {m: 'Sqrt[2]', y: -3}\naxes: {a: {range: [m, 2 m]}}\nmap: {x: 'Sqrt[a^2 - m^2]'}\n"
    grid, _ = power_grid(folder, card)
    a = np.array([1.42, 2, 8**0.5])
    assert worst_error(grid(a), power(np.sqrt(a * a - 2) - 3)) < 1e-10


def test_plain_values_on_a_curve_are_limits(folder):
    card = """\
axes: {a: {values: [0, 1/2, 1]}}
map: {x: 'Cos[a]^2 / 3', y: 'Sin[a]^2 / 3 + 2 a / 3', d: 'Exp[a] - 1'}
outputs: {g: g, finite: (x - 1/3) g / d, pole: g / d}
"""
    values = power_grid(folder, card)[0]([0, 0.5, 1])
    assert np.isnan(values[..., 2]).tolist() == [[False, False, True], [False] * 3, [True] * 3]
    assert worst_error(values[:2, :1], power(np.array([1 / 3, 2 / 3]))) < 1e-10
    assert np.abs(values[0, 1]).max() < 1e-12


def test_a_limit_that_depends_on_the_direction_is_none(folder):
    card = """\
axes: {a: {values: [0, 1/4]}, b: {values: [0, 1/8]}}
map: {x: 'Sin[a]', y: 'Sinh[b]'}
outputs: {turning: x g / (x + y), finite: g + x^2 g / (x + y)}
"""
    values = power_grid(folder, card)[0](0, 0)
    assert np.isnan(values[0]).all() and np.abs(values[1] - [1, 0, 0]).max() < 1e-12


def test_an_end_at_infinity_gets_the_gap_that_it_asks_for(folder):
    """Near the corner the function depends on (1 - c)/(1 - b), so pilots must run close to both gaps."""
    card = """\
axes: {b: {range: [0, 1], gap: 1e-7}, c: {range: [-1, 1]}}
map: {x: (c - 1) / (1 - b^2), y: 0}
outputs: {f: g / x}
tolerance: 1e-8
"""
    grid, plan = power_grid(folder, card)
    b, c = 1 - np.geomspace(1e-7, 1, 40)[:, None], 1 - np.geomspace(1e-8, 2, 40)
    x = (c - 1) / (1 - b) / (1 + b)
    assert worst_error(grid(b, c), power(x) / x[..., None, None]) < 1e-8
    assert plan.notes[0].endswith("within 1e-07 of b = 1, where x is infinite")


def test_an_exponential_has_no_zeros(folder):
    card = "system: power.yaml\naxes: {a: {range: [-7, 7]}}\nmap: {x: '-Exp[a]', y: 0}\noutputs: {f: g / x}\n"
    curves = card_of(folder, card).problem.curves
    assert not [root for curve in curves if curve.name == "x = 0" for root in curve.roots(0, (0,))]


def test_outputs_may_use_axes_helpers_and_irrational_constants(folder):
    card = """\
fixed: {tau: 2 Pi, m: 3}
axes: {a: {range: [0, Pi]}, b: {range: [1, 2]}}
map: {c: 'Cos[a]', x: c b / m, y: '-Sqrt[b]'}
outputs: {f: tau * (c + a * b + m) * g}
tolerance: 1e-8
"""
    address, _ = build(folder, "system: power.yaml\n" + card)
    a, b = np.linspace(0, np.pi, 7), np.linspace(1, 2, 7)
    expected = (2 * np.pi * (np.cos(a) + a * b + 3))[:, None, None] * power(np.cos(a) * b / 3 - b**0.5)
    assert worst_error(open_grid(address)(a, b), expected) < 1e-8 and passes(address)


def test_a_rational_map_may_have_helpers(tmp_path):
    plain = card_of(tmp_path, square("outputs: {f: s12 * J9}"))
    text = square("outputs: {f: s * J9}").replace("s12: p4sq / z", "s: p4sq / z\n  s12: s")
    assert card_of(tmp_path, text).digest == plain.digest


def test_a_sum_is_looked_up_without_its_helpers(folder):
    card = """\
axes: {c: {range: [-1, 1]}, r: {range: [2, 3]}}
map: {x: -r^2, beta: 'Sqrt[1 + 1 / x]', t: c beta}
systems: {p: {system: power.yaml, map: {y: t}}, q: {system: power.yaml, map: {y: -t}}}
outputs: {f: "p[g] + beta q[g]"}
tolerance: 1e-6
"""
    grid = open_grid(build(folder, card)[0])
    assert worst_error(grid(x=-5, t=0.3), power(-4.7) + 0.8**0.5 * power(-5.3)) < 1e-6
    assert "c" in card_of(folder, card.replace("y: t", "y: c").replace("y: -t", "y: -c")).map.real


def test_a_sum_whose_poles_cancel(folder):
    card = """\
axes: {a: {range: [0, Pi]}}
map: {c: 'Cos[a] / 2'}
systems:
  p: {system: power.yaml, map: {x: c, y: '-Sin[a]'}}
  q: {system: power.yaml, map: {x: -c, y: '-Sin[a]'}}
outputs: {odd: "(p[g] - q[g]) / c"}
"""
    address, plan = build(folder, card)
    a = np.array([0, 1, 1.57, np.pi])
    c, y = np.cos(a) / 2, -np.sin(a)
    assert worst_error(open_grid(address)(a), (power(y + c) - power(y - c)) / c[:, None, None]) < 1e-10
    assert not plan.axes[0].gaps and passes(address, tolerance=1e-10)


@pytest.mark.parametrize("width", [1e-2, 1e-6])
@pytest.mark.parametrize("residue", [1, 1e-7])
def test_a_resonance_is_resolved(folder, width, residue):
    card = f"""\
axes: {{a: {{range: [0, 2]}}, b: {{range: [0, 1]}}}}
map: {{x: '-Exp[a]', y: '-Cos[b]'}}
outputs: {{f: g + {residue} * {width}^2 * g / ((x + 3)^2 + {width}^2)}}
tolerance: 1e-8
"""
    a = np.log(3) + width * np.linspace(-3, 3, 41)
    shape = 1 + residue * width**2 / ((3 - np.exp(a)) ** 2 + width**2)
    expected = shape[:, None, None] * power(-np.exp(a) - np.cos(0.3))
    assert worst_error(power_grid(folder, card)[0](a, 0.3), expected) < 1e-8


def test_a_weak_resonance_that_curves_through_the_grid_is_resolved(folder):
    card = """\
axes: {a: {range: [0, 2]}, b: {range: [0, 1]}}
map: {x: '-Exp[a] Sqrt[1 + b / 4]', y: -b}
outputs: {f: g + 1e-7 * g / ((x + 3)^2 + 1/100)}
tolerance: 1e-6
"""
    a, b = np.meshgrid(np.linspace(0.9, 1.2, 60), np.linspace(0, 1, 9))
    x = -np.exp(a) * np.sqrt(1 + b / 4)
    expected = (1 + 1e-7 / ((x + 3) ** 2 + 1 / 100))[..., None, None] * power(x - b)
    assert worst_error(power_grid(folder, card)[0](a, b), expected) < 1e-6


def test_chords_take_more_digits_where_outputs_cancel(folder):
    card = """\
axes: {a: {range: [1, 4]}}
map: {r: 'Sqrt[a] / 5'}
systems:
  p: {system: power.yaml, map: {x: r + 1e-40, y: -a}}
  q: {system: power.yaml, map: {x: r, y: -a}}
outputs: {slope: "1e40 * (p[g] - q[g])"}
"""
    a = np.linspace(1, 4, 9)
    rest = 1 - a**0.5 / 5 + a
    expected = np.stack([0 * a, 1 / rest, -np.log(rest) / rest], axis=-1)[:, None]
    assert worst_error(open_grid(build(folder, card)[0])(a), expected) < 1e-10


def test_a_complex_mass_under_a_formula(folder):
    grid, _ = power_grid(folder, "axes: {a: {range: [-1, 1]}}\nmap: {x: 'Exp[a] / (1 - I/10)', y: 0}\n")
    a = np.linspace(-1, 1, 9)
    assert worst_error(grid(a), power(np.exp(a) / (1 - 0.1j))) < 1e-10
    assert np.allclose(grid.dataset.x, np.exp(grid.dataset.a) / (1 - 0.1j), rtol=1e-14)


def test_points_under_a_formula(folder):
    (folder / "points.csv").write_text("a,b\n0.5,0.25\n2,0.09\n0.5,-1\n0,1\n")
    (folder / "card.yaml").write_text(
        "system: power.yaml\nfixed: {m: 2}\npoints: points.csv\n"
        "map: {r: 'Sqrt[b]', x: 'm Sin[a]', y: r}\noutputs: {f: r * g}\n"
    )
    main(["run", str(folder / "card.yaml"), "--out", str(folder / "points.zarr"), "--workers", "1"])
    values = xarray.open_zarr(folder / "points.zarr")["value"].values
    root = np.array([0.5, 0.3])
    assert worst_error(values[:2], root[:, None, None] * power(2 * np.sin([0.5, 2]) + root)) < 1e-10
    assert np.isnan(values[2:, 0, 2]).all()


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ("x: 'Sqrt[a - 1/3]'", r"line 3, map.x: a square root is imaginary for a from 0 to 0\.333333333333;"),
        (
            "r: 'Sqrt[(a - 1/2)^2 - 1e-12]', x: r",
            r"map.r: a square root is imaginary for a from 0\.499999 to",
        ),
        ("x: 'Sqrt[b + a - 1.001]'", r"imaginary for a from 0 to 0\.000999.* at b = 1;"),
        ("x: 'ArcCos[2 a]'", "ArcCos is imaginary for a from 0.5 to 1"),
        ("x: 'Log[a]'", "x is infinite at a = 0"),
        ("x: 'Tan[2 a]'", "x is infinite at a = 0.785398163397"),
        ("x: 'Sqrt[a] / (Exp[a] - 2)'", "x is infinite at a = 0.69314718056"),
        ("x: 'Gamma[a]'", "no function 'Gamma'; it has Sqrt, Exp"),
        ("x: 'Sin[a, b]'", "Sin takes one argument"),
        ("x: 'Sqrt[a + I]'", "must be real"),
        ("x: 'Exp[a eps]'", "cannot depend on eps"),
        ("x: 'Exp[a + aa]'", "unknown symbol 'aa'"),
        ("r: 'Exp[x]', x: 'Sqrt[r] a'", "refers to itself"),
        ("x: 'a Sqrt[-2]'", "no finite real value"),
        ("x: 'a Exp[Exp[Exp[9]]]'", "no finite real value"),
        ("x: 'Sin[a]^1000000'", "degree"),
        ("x: a, unused: 'Sin[a]'", "unused"),
    ],
)
def test_a_fault_in_a_formula_is_named(folder, entries, message):
    card = "system: power.yaml\naxes: {a: {range: [0, 1]}, b: {range: [1, 2]}}\n"
    card += f"map: {{y: -9 b, {entries}}}\n"
    with pytest.raises(InputError, match=message):
        card_of(folder, card)


def box_by_quadrature(s, t):
    """∫ 1/F² over the Feynman parameters by Gauss's rule, which holds below the top threshold."""
    nodes, weights = np.polynomial.legendre.leggauss(40)
    u, v, w = np.meshgrid(*[(nodes + 1) / 2] * 3, indexing="ij")
    x1, x2, x3, x4 = u, (1 - u) * v, (1 - u) * (1 - v) * w, (1 - u) * (1 - v) * (1 - w)
    symanzik = MT2 - s * x1 * x3 - t * x2 * x4 - MZ2 * x1 * x4 - MH2 * x3 * x4
    return np.einsum("ijk,i,j,k", (1 - u) ** 2 * (1 - v) / symanzik**2, *[weights / 2] * 3)


def test_the_box_by_energy_and_angle(tmp_path):
    address, plan = build(tmp_path, load_card(Z_HIGGS / "angle-card.yaml"))
    grid = open_grid(address)
    for c, rs in (-1, 220), (0.3, 260), (1, 300):
        s = rs**2
        t = (MZ2 + MH2 - s + c * np.sqrt((s - MZ2 - MH2) ** 2 - 4 * MZ2 * MH2)) / 2
        assert grid(c, rs)[0, 0] == pytest.approx(box_by_quadrature(s, t), rel=1e-7, abs=0)
    assert passes(address) and all("s = 4 mt2" in note for note in plan.notes)


def test_the_box_by_transverse_momentum_and_rapidity(tmp_path):
    address, plan = build(tmp_path, load_card(Z_HIGGS / "rapidity-card.yaml"))
    grid = open_grid(address)
    for y, pt in (0, 10), (-1, 30), (0.4, 80):
        masses = np.sqrt((pt**2 + MZ2) * (pt**2 + MH2))
        s, t = MZ2 + MH2 + 2 * pt**2 + 2 * masses * np.cosh(y), -(pt**2) - masses * np.exp(-y)
        assert grid(y, pt)[0, 0] == pytest.approx(box_by_quadrature(s, t), rel=1e-7, abs=0)
    assert passes(address) and "s = 4 mt2" in plan.notes[0]


@pytest.mark.slow
def test_the_box_by_velocity_up_to_one(tmp_path):
    card = f"""\
system: {Z_HIGGS.parent / "higgs-mass" / "box.yaml"}
fixed: {{mt2: 173.05^2, mH2: 0}}
axes: {{c: {{range: [-1, 1]}}, b: {{range: [0.1, 1]}}}}
map: {{s: 4 mt2 / (1 - b^2), t: -s (1 - c) / 2}}
tolerance: 1e-6
"""
    address, plan = build(tmp_path, card)
    assert plan.notes[0].endswith("within 1e-08 of b = 1, where s is infinite")
    assert audit(address).passed and passes(address, tolerance=1e-6)
