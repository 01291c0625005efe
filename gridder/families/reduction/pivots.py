"""The order of pivots that keeps an elimination sparse, after Markowitz.

The next pivot lies in the column with the fewest terms, and there in the shortest row. The elimination is
really carried out, since many terms of the identities cancel.
"""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from gridder.families.finite_fields.modular import Residues, invert, multiply, subtract
from gridder.jit import kernel

_ROOM = 16
"""The first guess for the ratio of the terms that an elimination writes to those of its matrix."""

_LATE, _DONE = 2**30, 2**31
"""The extra weight of a column that waits, and the weight of one that has its pivot."""


class _Matrix(NamedTuple):
    """A matrix under elimination. A row that changes is written anew, after all other terms."""

    spans: Residues
    """The first term of each row, and the end of its terms."""
    terms: Residues
    """The terms as [term, (column, value)]."""
    heads: Residues
    """The last link of each column, or -1."""
    links: Residues
    """The rows that have or had a term in a column, as [link, (row, the link before it)]."""
    weights: Residues
    """The number of terms in each column, plus its extra weight."""


def sparse_pivots(
    starts: Residues, columns: Residues, values: Residues, ends: Residues, is_late: Any, prime: int
) -> Residues:
    """The pivots [step, (row, column)] of a regular matrix in compressed rows, block by block.

    It has only square blocks on its diagonal, which have these ``ends``. Some columns wait for all others.
    """
    size, room = len(is_late), _ROOM * int(np.diff(starts[np.append(0, ends)]).max(initial=0))
    pivots, spans = np.empty((2, size, 2), np.int64)
    heads, weights = np.empty((2, size), np.int64)
    terms, links = np.empty((2, room, 2), np.int64)
    for first, end in pairwise([0, *np.unique(ends[ends > 0]).tolist()]):
        while True:
            heads[first:end], weights[first:end] = -1, _LATE * is_late[first:end]
            matrix, work = _Matrix(spans, terms, heads, links, weights), np.zeros(4 * (end - first), np.int64)
            if _eliminate(pivots, (starts, columns, values), first, matrix, work, prime):
                break
            terms, links = np.empty((2, 4 * len(terms), 2), np.int64)
    return pivots


@kernel
def _eliminate(
    pivots: Residues, given: tuple[Residues, ...], first: int, matrix: _Matrix, work: Residues, prime: int
) -> bool:
    """Find the pivots of the block that starts at ``first``. Return False if room runs out."""
    (starts, columns, values), (spans, terms, heads, links, weights) = given, matrix
    size = len(work) // 4
    scattered, met_by, tournament, end = work[:size], work[size : 2 * size], work[2 * size :], first + size
    written = linked = 0
    for row in range(first, end):
        spans[row, 0] = written
        for term in range(starts[row], starts[row + 1]):
            terms[written, 0], terms[written, 1] = columns[term], values[term]
            written, linked = written + 1, _link(matrix, linked, row, columns[term])
        spans[row, 1] = written
    for column in range(first, end):
        _compete(tournament, column - first, weights[column])
    for step in range(first, end):
        column = first + tournament[1] % _DONE
        pivot_row = _shortest_row(matrix, column)
        pivots[step, 0], pivots[step, 1] = pivot_row, column
        inverse = invert(_entry(matrix, pivot_row, column), prime)
        own = terms[spans[pivot_row, 0] : spans[pivot_row, 1]]
        spans[pivot_row, 1] = spans[pivot_row, 0]
        for term in range(len(own)):
            scattered[own[term, 0] - first] = own[term, 1]
            weights[own[term, 0]] -= 1
        link = heads[column]
        while link >= 0:
            row, link = links[link, 0], links[link, 1]
            factor, start = multiply(_entry(matrix, row, column), inverse, prime, 1 / prime), written
            if factor == 0:
                continue
            if written + spans[row, 1] - spans[row, 0] + len(own) > len(terms):
                return False
            for term in range(spans[row, 0], spans[row, 1]):
                other = terms[term, 0]
                product = multiply(factor, scattered[other - first], prime, 1 / prime)
                terms[written, 0], terms[written, 1] = other, subtract(terms[term, 1], product, prime)
                met_by[other - first] = start
                if terms[written, 1]:
                    written += 1
                else:
                    weights[other] -= 1
            for term in range(len(own)):
                if met_by[own[term, 0] - first] != start:
                    terms[written, 0] = own[term, 0]
                    terms[written, 1] = prime - multiply(factor, own[term, 1], prime, 1 / prime)
                    written, linked = written + 1, _link(matrix, linked, row, own[term, 0])
            spans[row, 0], spans[row, 1] = start, written
        weights[column] = _DONE
        for term in range(len(own)):
            scattered[own[term, 0] - first] = 0
            _compete(tournament, own[term, 0] - first, weights[own[term, 0]])
    return True


@kernel(forceinline=True)
def _link(matrix: _Matrix, linked: int, row: int, column: int) -> int:
    """Note a new term, and return the number of links."""
    matrix.links[linked, 0], matrix.links[linked, 1] = row, matrix.heads[column]
    matrix.heads[column] = linked
    matrix.weights[column] += 1
    return linked + 1


@kernel(forceinline=True)
def _compete(tournament: Residues, place: int, weight: int) -> None:
    """Enter a column's weight at its leaf. Each node has the lightest below it, and of these the last."""
    node = len(tournament) // 2 + place
    tournament[node] = (_DONE - weight) * _DONE + place
    while node > 1:
        node >>= 1
        tournament[node] = max(tournament[2 * node], tournament[2 * node + 1])


@kernel
def _shortest_row(matrix: _Matrix, column: int) -> Any:
    link, best, least = matrix.heads[column], -1, _DONE
    while link >= 0:
        row, link = matrix.links[link, 0], matrix.links[link, 1]
        length = matrix.spans[row, 1] - matrix.spans[row, 0]
        if length <= least and _entry(matrix, row, column):
            best, least = row, length
    return best


@kernel(forceinline=True)
def _entry(matrix: _Matrix, row: int, column: int) -> Any:
    for term in range(matrix.spans[row, 0], matrix.spans[row, 1]):
        if matrix.terms[term, 0] == column:
            return matrix.terms[term, 1]
    return 0
