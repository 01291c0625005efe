"""The groups of a block's entries that share a denominator in the recurrence q y' = Σ p y.

A term of a series costs as many products as the polynomials have coefficients. Over one common q each p is
as long as q, although most entries need few of its factors. But each further q is paid for in every row.
"""

from collections.abc import Mapping
from itertools import combinations
from typing import NamedTuple

from gridder.algebra.functions import Entry, least_multiple

Powers = Mapping[int, int]
"""The power of each factor of a denominator."""

_SUM_COST = 12
"""The cost of a further series, counted in products: its rounding, and its share of the set-up."""


class _Group(NamedTuple):
    entries: list[Entry]
    rows: frozenset[int]
    powers: Powers


def grouped(denominators: Mapping[Entry, Powers], degrees: Mapping[int, int]) -> list[list[Entry]]:
    """Group the entries. From the longest denominator down, each joins the cheapest group or starts one."""

    def degree(powers: Powers) -> int:
        return sum(n * degrees[index] for index, n in powers.items())

    def cost(group: _Group) -> int:
        return (len(group.entries) + len(group.rows)) * degree(group.powers) + _SUM_COST * len(group.rows)

    def saving(pair: tuple[_Group, _Group]) -> int:
        return cost(pair[0]) + cost(pair[1]) - cost(_merged(*pair))

    alike: dict[frozenset[tuple[int, int]], list[Entry]] = {}
    for entry, powers in denominators.items():
        alike.setdefault(frozenset(powers.items()), []).append(entry)
    firsts = [_Group(own, frozenset(row for row, _ in own), denominators[own[0]]) for own in alike.values()]
    groups: list[_Group] = []
    for group in sorted(firsts, key=lambda group: -degree(group.powers)):
        best = max(((other, group) for other in groups), key=saving, default=None)
        if best and saving(best) >= 0:
            groups[groups.index(best[0])] = _merged(*best)
        else:
            groups.append(group)
    while (best := max(combinations(groups, 2), key=saving, default=None)) and saving(best) >= 0:
        groups = [*(group for group in groups if group not in best), _merged(*best)]
    return [group.entries for group in groups]


def _merged(a: _Group, b: _Group) -> _Group:
    return _Group(a.entries + b.entries, a.rows | b.rows, least_multiple([a.powers, b.powers]))
