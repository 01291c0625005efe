"""Cards whose outputs have the long coefficients of an amplitude."""

import numpy as np
import pytest
from plan_support import build, card_of, worst_error
from system_samples import load

from gridder import open_grid

SUM = """\
axes: {z: {values: [2, 3]}}
systems:
  a: {system: system.yaml, map: {x: z, y: 1/z}}
  b: {system: system.yaml, map: {x: 2 z, y: z}}
outputs: {A: "a[amp] - (1 + I z)/(z + 1) b[amp/x]", B: "b[amp] + b[f]"}
"""
SINGLE = (
    "system: system.yaml\naxes: {z: {values: [2, 3]}}\nmap: {x: z, y: 1/z}\noutputs: {A: amp x/(y + 1)}\n"
)


def amp(x, y):
    """At ε⁰."""
    return x * (1 + x + y) ** 18 / (y + 1) ** 2


@pytest.mark.parametrize(
    ("text", "expected", "most"),
    [
        (SINGLE, lambda z: [amp(z, 1 / z) * z / (1 / z + 1)], 500),
        (SUM.replace(" + b[f]", ""), lambda z: [_difference(z), amp(2 * z, z)], 500),
        (SUM, lambda z: [_difference(z), amp(2 * z, z) + 1], 100_000),
    ],
)
def test_they_are_named_and_not_written_again(tmp_path, monkeypatch, text, expected, most):
    load(
        tmp_path,
        variables=["x", "y"],
        equations={"x": {"f": "eps f / x"}, "y": {}},
        boundary={"at": {"x": 1, "y": 1}, "values": ["1"]},
        outputs={"amp": "x (1 + x + y + eps)^18 / (y + 1)^2 f"},
    )
    card, z = card_of(tmp_path, text + "orders: [0]\n"), np.array([2.0, 3.0])
    assert len(card.recipe) < most
    assert worst_error(open_grid(build(tmp_path, card)[0])(z), np.transpose(expected(z))[..., None]) < 1e-12
    # Earlier releases wrote them out, and their grids have to be recognised.
    monkeypatch.setattr("gridder.grids.plan.coefficient_text._LONG", 10**9)
    earlier = card_of(tmp_path, text + "orders: [0]\n")
    assert earlier.recipe != card.recipe and earlier.digest == card.digest


def _difference(z):
    return amp(z, 1 / z) - (1 + 1j * z) / (z + 1) * amp(2 * z, z) / (2 * z)
