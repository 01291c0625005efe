"""Maps with an imaginary part, on g = (1 - x)^-eps and on the one-loop box."""

import numpy as np
import pytest
from plan_support import build, worst_error

from gridder import InputError, load_system, open_grid
from gridder.grids.inspection.verify import compare
from gridder.grids.plan.plan import GridPlan

POWER = """\
variables: [x]
masters: [g]
equations: {x: {g: eps g/(1 - x)}}
thresholds: [x - 1 + i0]
boundary: {at: {x: 0}, values: {g: 1}}
orders: 0..2
"""


def power_grid(folder, card):
    (folder / "power.yaml").write_text(POWER)
    return build(folder, "system: power.yaml\n" + card)


def power(x):
    log = np.log(1 - x)
    return np.stack([log**0, -log, log**2 / 2], axis=-1)[..., None, :]


@pytest.mark.parametrize("width", [0.1, 1e-5])
def test_a_mass_with_a_width(tmp_path, width):
    card = f"fixed: {{musq: 1 - {width} I}}\naxes: {{s: {{range: [-1, 3]}}}}\nmap: {{x: s/musq}}\n"
    address, plan = power_grid(tmp_path, card)
    grid, s = open_grid(address), np.array([-1, 0, 0.99999, 1, 1.00002, 3])
    assert worst_error(grid(s), power(s / (1 - width * 1j))) < 1e-10
    assert (plan.axes[0].gaps, grid.invariants) == ((), ())
    assert np.allclose(grid.dataset.x, grid.dataset.s / (1 - width * 1j), rtol=1e-15)
    assert GridPlan.from_bytes(plan.to_bytes()).complex_map == plan.complex_map
    with pytest.raises(InputError, match="give s; got nothing"):
        grid()


def test_the_width_as_an_axis(tmp_path):
    card = "axes: {s: {range: [0, 3]}, w: {range: [0.2, 0.3]}}\nmap: {x: s/(1 - I w)}\ntolerance: 1e-6\n"
    assert worst_error(open_grid(power_grid(tmp_path, card)[0])(1.1, 0.22), power(1.1 / (1 - 0.22j))) < 1e-6


@pytest.mark.parametrize("low_and_high", ["-1, 2", "-1e-9, 1", "-1, 0"])
def test_a_map_that_crosses_a_cut_is_refused(tmp_path, low_and_high):
    with pytest.raises(InputError, match="crosses a branch cut of g between s = "):
        power_grid(tmp_path, f"axes: {{s: {{range: [{low_and_high}]}}}}\nmap: {{x: 2 + I s}}\n")


def test_a_map_that_crosses_a_cut_and_comes_back_is_refused(tmp_path):
    with pytest.raises(InputError, match="crosses a branch cut of g between s = "):
        power_grid(tmp_path, "axes: {s: {range: [0, 1]}}\nmap: {x: 2 + I (s - 0.33) (s - 0.331)}\n")


def test_roots_keep_their_sheets(tmp_path):
    card = """\
system: hj-1l
fixed: {msq: 1 - I/20, p4sq: 1/2/msq, s13: -1/msq}
axes: {s: {range: [3, 6]}}
map: {s12: s/msq}
outputs: [B2, B9, J9]
tolerance: 1e-8
"""
    address, _ = build(tmp_path, card)
    point = {"s12": "4/(1-I/20)", "p4sq": "1/2/(1-I/20)", "s13": "-1/(1-I/20)"}
    result = load_system("hj-1l").evaluate(point, integrals=["B2", "B9", "J9"])
    assert worst_error(open_grid(address)(4), np.array([*result.integrals.values()], complex)) < 1e-8
    assert all(c.error < 1e-8 and c.within_stated for c in compare(address, 5, 1))
