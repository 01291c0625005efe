"""Other axes, own outputs, and singularities that no threshold announces."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
import xarray
from plan_support import build, card_of, evaluated, square, worst_error

from gridder import OffGridError, PrecisionError, load_system, open_grid
from gridder.grids.inspection.audit import audit
from gridder.grids.plan.card import load_card
from gridder.grids.plan.planner import make_plan

LINE = "system: hj-1l\nfixed: {p4sq: 13/25, s13: -1}\n"
TADPOLE = np.array(mpmath.taylor(lambda e: mpmath.exp(e * mpmath.euler) * mpmath.gamma(1 + e), 0, 4), float)


def direct(names, **point):
    return evaluated(load_system("hj-1l"), {"p4sq": "13/25", "s13": -1, **point}, names)


def test_one_variable_across_a_threshold_and_spurious_points(tmp_path):
    address, plan = build(tmp_path, LINE + "axes: {s12: {range: [-10, 1000]}}\noutputs: [J1..J9]\n")
    grid = open_grid(address)
    assert len(plan.axes[0].gaps) == 1
    for s12 in (-10, 0, 0.52, 1.52, 4 - 4e-8, 4 + 4e-8, 1000):
        assert worst_error(grid(s12), direct(grid.integrals, s12=s12)) < 1e-10


def test_three_variables(tmp_path):
    axes = "{s13: {range: [-2, -1]}, s12: {range: [5, 5.5]}, p4sq: {range: [0.5, 0.6]}}"
    grid = open_grid(build(tmp_path, f"system: hj-1l\naxes: {axes}\noutputs: [J9]\ntolerance: 1e-7\n")[0])
    assert grid.dataset.value.dims == ("p4sq", "s12", "s13", "integral", "order")
    assert worst_error(grid(-1.3, 5.2, 0.57), direct(["J9"], s13=-1.3, s12=5.2, p4sq=0.57)) < 1e-7


def test_each_mass_of_a_scan_has_its_own_threshold(tmp_path):
    text = square("outputs: [J9]\ntolerance: 1e-6\n", l="{values: [0.5]}", z="{range: [0.1, 0.2], gap: 1e-4}")
    text = text.replace("fixed: {p4sq: 13/25}\n", "").replace("map:", "  p4sq: {values: [0.5, 0.6]}\nmap:")
    address, plan = build(tmp_path, text)
    assert np.allclose(np.mean(plan.axes[1].gaps, axis=1), [0.125, 0.15])
    for p4sq, z in ((Fraction(1, 2), Fraction(1251, 10000)), (Fraction(3, 5), Fraction(1499, 10000))):
        expected = direct(["J9"], p4sq=p4sq, s12=p4sq / z, s13=p4sq * (z - 1) / z / 2)
        assert worst_error(open_grid(address)(0.5, z, p4sq), expected) < 1e-6


def test_a_complex_fixed_variable(tmp_path):
    text = "system: hj-1l\nfixed: {p4sq: 1+I/10, s13: -1}\naxes: {s12: {range: [-3, 3]}}\noutputs: [J8]\n"
    grid = open_grid(build(tmp_path, text)[0])
    expected = load_system("hj-1l").evaluate({"s12": 1, "p4sq": "1+I/10", "s13": -1}).integrals["J8"]
    assert worst_error(grid(1), np.array([expected], complex)) < 1e-10
    assert (grid.dataset.p4sq == 1 + 0.1j).all()


def test_plain_values_on_singular_lines_hold_limits_or_nan(tmp_path):
    lists = {"l": "{values: [0, 1/2, 1]}", "z": "{values: [1/10, 13/100, 1]}"}
    address, _ = build(tmp_path, square("outputs: [J2, J9]\n", **lists))
    value = xarray.open_zarr(address).value
    diverges = np.isnan(value.values).any(axis=-1)
    assert diverges[1, :, 0].all() and diverges.sum() == 3
    assert "z = 0.13, J2 diverges" in audit(address).messages[0]
    for l, z, near_l, near_z in ((0, 0.1, 1e-13, 0.1), (1, 0.1, 1 - 1e-13, 0.1), (0.5, 1, 0.5, 1 - 1e-13)):
        s12 = Fraction(13, 25) / Fraction(near_z)
        near = direct(["J2", "J9"], s12=s12, s13=Fraction(near_l) * (Fraction(13, 25) - s12))
        assert worst_error(value.sel(l=l, z=z).values, near) < 1e-10


def test_own_combinations_lose_nothing_to_cancellation(tmp_path):
    outputs = "outputs:\n  - J1\n  - own: (10^20 * (B5 - s13*J5) + N * x * (1 - 2*eps) * J1) / (eps * s12)\n"
    text = LINE.replace("-1}", "-1, N: 3}") + "axes: {x: {range: [1, 2]}}\nmap: {s12: x^2 - x^2 + 1/x}\n"
    grid = open_grid(build(tmp_path, text + outputs + "orders: -1..3\n")[0])
    assert grid.orders == (-1, 0, 1, 2, 3)
    expected = 3 * 1.5**2 * np.convolve([1, -2], TADPOLE)[:5]
    assert worst_error(grid(1.5), np.array([[0, *TADPOLE[:4]], expected])) < 1e-10


def test_poles_of_an_output_get_gaps_inside_and_at_an_edge(tmp_path):
    text = LINE + "axes: {s12: {range: [1, 3], gap: 1e-6}}\noutputs: {own: J1 / (s12 - 1) / (s12^2 - 5)}\n"
    address, plan = build(tmp_path, text)
    grid = open_grid(address)
    assert len(plan.notes) == 2 and "s12^2 = 5" in plan.notes[1]
    for s12 in (1 + 1e-6, 1.7, 5**0.5 - 1.01e-6, 5**0.5 + 1.01e-6, 3):
        factor = 1 / (Fraction(s12) - 1) / (Fraction(s12) ** 2 - 5)
        assert worst_error(grid(s12), TADPOLE * float(factor)) < 1e-10
    for s12 in (1, 5**0.5):
        with pytest.raises(OffGridError):
            grid(s12)


def test_a_narrow_peak_is_resolved(tmp_path):
    text = LINE + "axes: {s12: {range: [1, 3]}}\noutputs: {own: J1 / ((s12 - 2.1)^2 + 10^-8)}\n"
    address, plan = build(tmp_path, text)
    s12 = 2.1 + np.linspace(-1, 1, 101) ** 5 / 2
    expected = [TADPOLE / float((Fraction(x) - Fraction(21, 10)) ** 2 + Fraction(1, 10**8)) for x in s12]
    assert not plan.notes and worst_error(open_grid(address)(s12)[:, 0], np.array(expected)) < 1e-10


def test_whole_and_half_powers_at_an_edge_need_no_gap(tmp_path):
    text = "system: hj-1l\nfixed: {p4sq: 13/25, s12: 5}\naxes: {s13: {range: [-1, 0]}}\n"
    text += "outputs: {own: B1 + B3}\n"
    address, plan = build(tmp_path, text)
    assert not plan.notes and plan.axes[0].panels[-1].scale == "sqrt"
    for s13 in (-0.5, -1e-9, -1e-18, 0):
        assert worst_error(open_grid(address)(s13), direct(["B1", "B3"], s12=5, s13=s13).sum(axis=0)) < 1e-10


def test_an_oblique_pole_gets_a_gap_along_it(tmp_path):
    outputs = "outputs: {own: J1 / (s12 + 3*s13)}\ntolerance: 1e-8\n"
    address, plan = build(tmp_path, square(outputs, l="{range: [0.2, 0.9]}", z="{range: [0.3, 0.6]}"))
    grid = open_grid(address)
    assert "s12 + 3 s13 = 0" in plan.notes[0]
    for l, z in ((0.2, 0.3), (0.9, 0.6), (2 / 3 + 2e-8, 0.5), (2 / 3 - 2e-8, 0.5)):
        pole = Fraction(13, 25) / Fraction(z) * (1 + 3 * Fraction(l) * (Fraction(z) - 1))
        assert worst_error(grid(l, z), TADPOLE / float(pole)) < 1e-8
    with pytest.raises(OffGridError, match=r"s12 \+ 3 s13 = 0"):
        grid(2 / 3, 0.5)


def test_refine_multiplies_the_nodes(tmp_path):
    text = square("outputs: [J9]\n", z="{range: [0.3, 0.6]}")
    plain, fine = (make_plan(card_of(tmp_path, text + extra)).layout() for extra in ("", "refine: 10\n"))
    assert 10 <= np.prod(fine.shape) / np.prod(plain.shape) < 12


POWER = """\
variables: [x]
masters: [f]
equations: {x: {f: eps f / x}}
boundary: {at: {x: 1}, values: {f: 1}}
orders: 0..2
"""


def test_logarithms_at_an_edge_of_a_system_beside_its_card(tmp_path):
    (tmp_path / "power.yaml").write_text(POWER)
    address, plan = build(tmp_path, "system: power.yaml\naxes: {x: {range: [0, 3]}}\n")
    assert plan.axes[0].low == pytest.approx(1e-8) and "x = 0" in plan.notes[0]
    x = np.geomspace(1e-8, 3, 200)
    expected = np.log(x)[:, None] ** np.arange(3) / [1, 1, 2]
    assert worst_error(open_grid(address)(x)[:, 0], expected) < 1e-10


def test_a_grid_claims_no_more_digits_than_its_boundary_has(tmp_path):
    short = POWER.replace("values: {f: 1}", "digits: 10, values: {f: [1.234567891, 0, 0]}")
    (tmp_path / "power.yaml").write_text(short)
    text = "system: power.yaml\naxes: {x: {range: [1, 2]}}\ntolerance: "
    address, _ = build(tmp_path, text + "1e-7")
    assert audit(address).passed and abs(open_grid(address)(2)[0, 1] - 1.234567891 * np.log(2)) < 1e-7
    with pytest.raises(PrecisionError, match="boundary"):
        make_plan(card_of(tmp_path, text + "1e-11"))


@pytest.mark.parametrize("channel", ["su", "ts", "us", "tu", "ut"])
def test_a_crossed_card_maps_to_its_channel(channel):
    physical = {"s": "26/5", "t": "-117/100", "u": "-351/100"}
    point = load_card(f"hj-2l-a-{channel}").map.point((Fraction(1, 4), Fraction(1, 10)))
    assert [str(x) for x in point] == [physical[channel[0]], "13/25", physical[channel[1]]]
