"""The coefficients of known monomials, from the values of their sum on a geometric progression.

Where the monomials are m_a at the first point, the values are v_i = Σ_a c_a m_a^(i+1). With the polynomial
Q_a(z) = Π_{b≠a} (z - m_b) = Σ_i q_ai z^i, the solution is c_a = Σ_i q_ai v_i / (m_a Q_a(m_a)).
"""

import numpy as np

from gridder.families.finite_fields.modular import (
    Doubles,
    Residues,
    minus_product,
    multiply_by_powers,
    subtract_multiple,
)
from gridder.jit import kernel

_NODES_AT_ONCE = 256
"""The number of monomials whose sums stay in the processor's first cache."""


def solve_transposed(nodes: Residues, values: Doubles, prime: int) -> Doubles:
    """The coefficients [polynomial, monomial], from the ``nodes`` m_a and the values [i, polynomial]."""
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
