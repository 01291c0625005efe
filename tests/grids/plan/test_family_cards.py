"""Cards that name a family, on the one-loop bubble."""

import numpy as np
import pytest
from plan_support import build, card_of, worst_error

from gridder import InputError, open_grid
from gridder.grids.plan.planner import make_plan

BUBBLE = """\
variables: [s, m2]
loop_momenta: [k]
external_momenta: [p]
kinematics: {p^2: s}
propagators: [m2 - k^2, m2 - (k + p)^2]
integrals:
  B: F[1,1]
"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "bubble.yaml").write_text(BUBBLE)
    return tmp_path


def bubble(s, m2):
    """At ε⁰."""
    beta = np.sqrt(1 - 4 * m2 / (s + 1e-30j))
    return 2 - np.log(m2) - beta * np.log((beta + 1) / (beta - 1))


def test_fixed_values_go_in_before_the_derivation(folder):
    text = "system: bubble.yaml\nfixed: {m2: 2}\naxes: {s: {range: [1, 20]}}\norders: [0]\n"
    card = card_of(folder, text + "outputs: {scaled: m2 B}\n")
    assert card.system.variables == ("s",)
    s = np.array([1, 7.9999, 8.0001, 20])
    assert worst_error(open_grid(build(folder, card)[0])(s), 2 * bubble(s, 2)[:, None, None]) < 1e-10


def test_each_family_of_a_sum_has_its_own_values(folder):
    card = """\
fixed: {m2: 2}
axes: {s: {values: [-3, 5, 9]}}
systems:
  heavy: bubble.yaml
  light: {system: bubble.yaml, map: {m2: m2/2}}
orders: [0]
outputs: {sum: "heavy[m2 B] - m2 light[m2 B]"}
"""
    s = np.array([-3, 5, 9])
    expected = 2 * (bubble(s, 2) - bubble(s, 1))
    assert worst_error(open_grid(build(folder, card)[0])(s), expected[:, None, None]) < 1e-12


def test_an_edge_with_a_logarithm_gets_its_gap_from_few_pilots(folder):
    """The massless bubble is 2 - log(-s) at ε⁰. Two axes, since pilots along one cross the other."""
    (folder / "massless.yaml").write_text(
        BUBBLE.replace("m2 - ", "-").replace("s, m2", "s") + "thresholds: [s + i0]\n"
    )
    text = (
        "system: massless.yaml\naxes: {x: {range: [0, 1]}, y: {range: [1, 2]}}\nmap: {s: x y}\norders: [0]\n"
    )
    card, rounds = card_of(folder, text), []

    def mapper(function, jobs):
        rounds.append([part for job in jobs for part in job.parts if part.axis == 0])
        return map(function, jobs)

    plan = make_plan(card, mapper)
    assert plan.axes[0].panels[0].low == pytest.approx(1e-8) and sum(len(jobs) > 1 for jobs in rounds) == 2
    assert min(min(part.stops.values()) for parts in rounds for part in parts) > 1e-13
    x = np.geomspace(1e-8, 1, 9)
    found = open_grid(build(folder, card)[0])(x, 1.5)
    assert worst_error(found, (2 - np.log(1.5 * x) + 1j * np.pi)[:, None, None]) < 1e-10


def test_a_missing_variable_is_found_before_the_derivation(folder, monkeypatch):
    monkeypatch.delattr("gridder.families.derived.open_model")
    with pytest.raises(InputError, match="the variable m2 of bubble is neither"):
        card_of(folder, "system: bubble.yaml\naxes: {s: {range: [1, 20]}}\n")
