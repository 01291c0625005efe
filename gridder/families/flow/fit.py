"""Coefficients in ε from samples: the polynomial through ε^-lowest·F(ε) at nodes ε_k in [-r, r].

Its last Chebyshev coefficients show what it leaves out. They also show the errors of the samples, since each
sample has a path of its own. The weights of the samples carry that size into each coefficient.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import acb, acb_mat, arb, ctx, fmpq, fmpq_mat, fmpq_poly

SAFETY = 400
"""The stated error over the estimate. Three coefficients all fall this short once in a million at most."""

_TAIL = 3
_RADIUS_BITS = 3
"""Integrals have poles in ε at small fractions, so their series converge within about 1/8."""

_LOST_ORDERS, LOST_BITS = 3, 40
"""The expected loss of a sample: powers of ε, since regions nearly coincide, and bits along its path."""

_FINEST = 27
"""The greatest depth of the nodes, at which the exponents a + bε still fit into machine words."""


@dataclass(frozen=True)
class Fit:
    """A fit has ``count`` nodes within 2^-depth, and samples with so many ``bits``."""

    count: int
    depth: int
    bits: int

    @staticmethod
    def cheapest(orders: int, digits: float, cancelled: float = 0, spurious: int = 0) -> "Fit":
        """The cheapest fit for so many orders. Smaller nodes need fewer samples, but more bits of each.

        Further bits pay for the digits that have ``cancelled``, and for ``spurious`` poles that cancel.
        """
        wanted, fits = digits * math.log2(10), []
        for depth in range(_RADIUS_BITS + 1, _FINEST):
            count = orders + _TAIL - 1 + math.ceil((wanted + 2 * orders) / (depth + 1 - _RADIUS_BITS))
            bits = (
                math.ceil(wanted + cancelled * math.log2(10))
                + (orders - 1 + spurious + _LOST_ORDERS) * (depth + 2)
                + LOST_BITS
            )
            fits.append(Fit(count + count % 2, depth, bits))
        # A sample has a fixed cost for its exact algebra, and one that grows like bits².
        return min(fits, key=lambda fit: fit.count * (250**2 + fit.bits**2))

    @cached_property
    def nodes(self) -> list[fmpq]:
        """The values of ε, which are near the Chebyshev nodes. Their number is even, so none is zero."""
        scale = 1 << (self.count**2).bit_length()
        cosines = (math.cos(math.pi * (k + 0.5) / self.count) for k in range(self.count))
        return [fmpq(round(scale * c), scale << self.depth) for c in cosines]

    def coefficients(self, values: Sequence[acb], lowest: int) -> tuple[list[acb], list[arb]]:
        """The coefficients of ε^lowest, ε^(lowest + 1) and so on, with their stated errors."""
        with ctx.workprec(self.bits + 4 * self.count + 64):
            to_powers, to_tail, gains = self._weights
            samples = acb_mat([[value * eps**-lowest] for value, eps in zip(values, self.nodes, strict=True)])
            tail = max(abs(c).upper() for c in (to_tail * samples).entries())
            tail += max(abs(c).upper() for c in samples.entries()) * arb(2) ** -self.bits
            return [c.mid() for c in (to_powers * samples).entries()], [
                (SAFETY * tail * gain).upper() for gain in gains
            ]

    @cached_property
    def _weights(self) -> tuple[acb_mat, acb_mat, list[arb]]:
        """The samples' weights in each power of ε and in the Chebyshev tail, and the sums of the former."""
        nodal = math.prod((fmpq_poly([-eps, 1]) for eps in self.nodes), start=fmpq_poly([1]))
        others = (nodal // fmpq_poly([-eps, 1]) for eps in self.nodes)
        powers = fmpq_mat(
            [(p / p(eps)).coeffs() for p, eps in zip(others, self.nodes, strict=True)]
        ).transpose()
        # ε^n = 2 (r/2)^n T_n + lower polynomials, which is all that the size of the tail needs.
        rows = powers.tolist()
        last = range(self.count - _TAIL, self.count)
        tail = [[c * 2 / 2 ** ((self.depth + 1) * n) for c in rows[n]] for n in last]
        return (
            acb_mat(powers),
            acb_mat(fmpq_mat(tail)),
            [sum((abs(arb(c)) for c in row), arb(0)) for row in rows],
        )
