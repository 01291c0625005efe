"""The coefficients of known monomials, from the values of their sum on a geometric progression.

Where the monomials are m_a at the first point, the values are v_i = Σ_a c_a m_a^(i+1). With the polynomial
Q_a(z) = Π_{b≠a} (z - m_b) = Σ_i q_ai z^i, the solution is c_a = Σ_i q_ai v_i / (m_a Q_a(m_a)).

That takes quadratic time, so many monomials are first halved. The series V(z) = Σ v_i z^i is
Σ_a c_a m_a/(1 - m_a z). Times Π (1 - m_b z) over one half, its later terms are those of the other alone.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from flint import nmod_poly

from gridder.families.finite_fields.modular import (
    Doubles,
    Residues,
    as_residues,
    minus_product,
    multiply_by_powers,
    subtract_multiple,
)
from gridder.jit import kernel

QUADRATIC_UP_TO = 2**14
"""The number of monomials beyond which flint's fast products pay for halving them."""

_NODES_AT_ONCE = 256
"""The number of monomials whose sums stay in the processor's first cache."""


def solve_transposed(nodes: Residues, values: Doubles, prime: int) -> Doubles:
    """The coefficients [polynomial, monomial], from the ``nodes`` m_a and the values [i, polynomial]."""
    if len(nodes) <= QUADRATIC_UP_TO:
        return _solved(nodes, values, prime)
    whole = _Halves.of(nodes, prime)
    series = [nmod_poly(column.tolist(), prime) for column in as_residues(values, prime).T]
    # Halving scales the coefficients, by factors that a polynomial with all c_a = 1 shows.
    series.append(-whole.product.derivative() * whole.product.inverse_series_trunc(len(nodes)))
    scaled = np.hstack(list(whole.solved(series, prime)))
    multiply_by_powers(scaled[:-1], scaled[-1:], np.full((len(scaled) - 1, 1), -1), float(prime))
    return scaled[:-1]


class _Halves(NamedTuple):
    """Some nodes m_a with the product Π (1 - m_a z), and their halves unless they are few."""

    nodes: Residues
    product: nmod_poly
    halves: Sequence["_Halves"]

    @staticmethod
    def of(nodes: Residues, prime: int) -> "_Halves":
        if len(nodes) <= QUADRATIC_UP_TO // 2:
            coefficients = as_residues(with_roots(nodes.astype(float), prime), prime)
            return _Halves(nodes, nmod_poly(coefficients[::-1].tolist(), prime), ())
        first, second = (_Halves.of(half, prime) for half in np.array_split(nodes, 2))
        return _Halves(nodes, first.product * second.product, (first, second))

    def solved(self, series: Sequence[nmod_poly], prime: int) -> Iterator[Doubles]:
        """The scaled coefficients [polynomial, monomial], part by part."""
        for own, other in zip(self.halves, reversed(self.halves), strict=True):
            products = (each.mul_low(other.product, len(self.nodes)) for each in series)
            yield from own.solved([product.right_shift(len(other.nodes)) for product in products], prime)
        if not self.halves:
            values = np.array([[int(each[i]) for each in series] for i in range(len(self.nodes))], float)
            yield _solved(self.nodes, values, prime)


def _solved(nodes: Residues, values: Doubles, prime: int) -> Doubles:
    roots, values = nodes.astype(float), np.ascontiguousarray(values)
    modulus, parts = with_roots(roots, prime), []
    for first in range(0, len(roots), _NODES_AT_ONCE):
        own = roots[first : first + _NODES_AT_ONCE]
        sums, divisors = np.zeros((values.shape[1], len(own))), np.zeros((2, len(own)))
        _sum_with_quotients(sums, divisors[0], divisors[1], own, modulus, values, float(prime))
        divisors[1] = own
        multiply_by_powers(sums, divisors, np.full((len(sums), 2), -1), float(prime))
        parts.append(sums)
    return np.hstack(parts)


def with_roots(roots: Doubles, prime: int) -> Doubles:
    """The coefficients of Π (z - root), the lowest first."""
    modulus = np.zeros(len(roots) + 1)
    _multiply_roots(modulus, roots, float(prime))
    return modulus


@kernel
def _multiply_roots(modulus: Doubles, roots: Doubles, prime: float) -> None:
    """The product so far stands at the end of the array, so that a factor z moves nothing."""
    modulus[-1], reciprocal = 1.0, 1 / prime
    for done in range(len(roots)):
        product, root = modulus[len(roots) - done - 1 :], roots[done]
        for k in range(len(product) - 1):
            product[k] = minus_product(product[k], root, product[k + 1], prime, reciprocal)


@kernel
def _sum_with_quotients(
    sums: Doubles,
    at_root: Doubles,
    quotient: Doubles,
    roots: Doubles,
    modulus: Doubles,
    values: Doubles,
    prime: float,
) -> None:
    """Divide the modulus by z - m_a for all the roots at once, and gather Σ_i q_ai v_i and Q_a(m_a)."""
    reciprocal = 1 / prime
    for i in range(len(values) - 1, -1, -1):
        coefficient = modulus[i + 1]
        for a in range(len(roots)):
            quotient[a] = minus_product(coefficient, -roots[a], quotient[a], prime, reciprocal)
            at_root[a] = minus_product(quotient[a], -roots[a], at_root[a], prime, reciprocal)
        for polynomial in range(len(sums)):
            subtract_multiple(sums[polynomial], -values[i, polynomial], quotient, prime)
