"""A seed's way between limbs, integers, balls and bytes loses nothing."""

from fractions import Fraction

import numpy as np
import pytest
from flint import acb, arb, ctx

from gridder.algebra.exact import Exact
from gridder.solver.chebyshev.limbs import split_complex
from gridder.solver.contour.dyadic import DyadicMasters
from gridder.solver.contour.state import State


@pytest.mark.parametrize("limbs", [2, 5, 10])
@pytest.mark.parametrize("bits", [80, 700, 4000])
def test_integers_give_the_limbs_that_balls_give(limbs, bits):
    with ctx.workprec(bits):
        numbers = [acb(arb.pi(), 0), acb(0), acb(-(arb(10) ** -100), arb(3).sqrt() * 10**200), acb(0, -1)]
        state = State.from_balls((Exact.of(1),), [numbers[:3], [], numbers[3:]], ())
    back = State.from_bytes(state.to_bytes())
    assert back.counts == (3, 0, 1) and list(back.masters) == state.masters
    assert back.scale == pytest.approx(state.scale, abs=1e-9)
    assert np.array_equal(back.masters.limbs(limbs), split_complex([z.mid() for z in numbers], limbs))


def test_limbs_with_gaps_and_either_sign_are_summed_exactly():
    limbs = np.array([[[1, -(2.0**-900), 5e-324], [0, 0, 0]], [[-1e300, 1e280, 3], [0.1, -1e-40, 0]]])
    masters = DyadicMasters.of_limbs(limbs, [2])
    found = [m * Fraction(2) ** e for m, e in zip(masters.integers[::2], masters.integers[1::2], strict=True)]
    assert found == [sum(map(Fraction, row)) for row in limbs.reshape(-1, 3).tolist()]
    assert np.array_equal(masters.limbs(3)[1], limbs[1])
