"""Verification between the last node and a singular edge, where a planned boundary runs out of digits."""

from fractions import Fraction

import pytest
from derive_support import two_point, written
from plan_support import build

from gridder.families.flow.expansion import Expander
from gridder.grids.inspection import verify
from gridder.grids.store.reader import StoredGrid

# The reduction divides by (s - 1)⁵, and the integral is regular at this pseudo-threshold.
DOTTED = two_point("k", "1 - k^2;4 - (k + p)^2", integrals={"T": "F[3,4]"}, orders="0..0")


@pytest.mark.parametrize("variable", ["1 + x", "Exp[x]"])
def test_the_strip_beyond_the_nodes_is_reached_without_a_flow(tmp_path, monkeypatch, variable):
    written(tmp_path, DOTTED)
    card = f"system: family.yaml\naxes: {{x: {{range: [0, 1]}}}}\nmap: {{s: '{variable}'}}\ntolerance: 1e-8\n"
    address, plan = build(tmp_path, card)
    monkeypatch.delattr(Expander, "expand")
    job = address, StoredGrid(address).header.grid_id, "near an edge or gap"
    for x in 0, Fraction(1, 10**9):
        found = verify._compare((*job, (Fraction(x),)))
        assert 0 < float(found.place.partition("=")[2]) < plan.axes[0].nodes[0] / 10
        assert found.error < 1e-8 and found.within_stated
