"""Matrices that are only the first terms of an expansion in ε, as DiffExp's files by order may be.

If A is known through ε^K and the masters start at ε^v, the unknown rest of A changes them from ε^(K+1+v) on.
"""

from collections.abc import Mapping, Sequence

from gridder.algebra.functions import Combination
from gridder.reading.node import Node
from gridder.systems.files.eps_basis import Basis
from gridder.systems.files.equations import GivenEquations
from gridder.systems.files.rescale import lowest_powers


def last_known_order(fields: Mapping[str, Node], equations: GivenEquations) -> int | None:
    """The last power K of ε that all matrices have, or None if they are complete."""
    if "complete" not in fields or fields["complete"].boolean():
        return None
    if not equations.last_orders:
        raise fields["complete"].error("this is about matrices under keys such as eps^1, and there are none")
    return min(equations.last_orders.values())


def first_unknown_powers(
    equations: GivenEquations, last: int, lowest: Sequence[int], basis: Basis | None
) -> list[int]:
    """The first power of ε that the unknown rest of A may change in each master, which starts at ε^lowest."""
    if basis is None:
        return lowest_powers(equations, [last + 1 + min(0, *lowest)] * len(lowest))
    first = last + 1 + min(0, *(_start(row, lowest) for row in basis.inverse))
    return lowest_powers(equations, [_start(row, [first] * len(lowest)) for row in basis.forward])


def _start(combination: Combination, powers: Sequence[int]) -> int:
    return min(powers[master] + coefficient.eps_valuation() for master, coefficient in combination.items())
