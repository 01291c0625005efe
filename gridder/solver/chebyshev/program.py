"""The recursion in ε, f_k' = Σ_(p ≤ k) A_p f_(k-p) (sections 3.1 and 3.2), and the outputs, for the kernel.

An unknown is one order in ε of one master.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from gridder.algebra.block_order import ordered_blocks
from gridder.algebra.exact import Exact, Point
from gridder.algebra.functions import Algebraic
from gridder.solver.chebyshev.tape import ONE, TapeWriter
from gridder.systems.direct_sum import DirectSum
from gridder.systems.model import SystemModel, Values
from gridder.systems.selection import Selection


class Sums(NamedTuple):
    """Rows of Σ slot·unknown."""

    bounds: np.ndarray
    terms: np.ndarray

    @staticmethod
    def of(rows: Sequence[Sequence[tuple[int, int]]]) -> Sums:
        bounds = np.array([0, *accumulate(map(len, rows))], np.int64)
        return Sums(bounds, np.array([term for row in rows for term in row], np.int64).reshape(-1, 2))


class Schedule(NamedTuple):
    """The order of solving. A group is one order of one block of masters that are coupled at ε⁰."""

    groups: np.ndarray
    """The groups in order, as [group, (first member, end of members, index of the coupling or -1)]."""
    members: np.ndarray
    sources: Sums
    """The part of each unknown's derivative that earlier groups give."""
    feedback: Sums
    """The part of each unknown's derivative that its own group gives."""
    couplings: np.ndarray
    """The slots of each block's matrix at ε⁰, or -1, as [coupling, row, column]."""


@dataclass(frozen=True, eq=False)
class EquationProgram:
    writer: TapeWriter
    schedule: Schedule
    coupling_sizes: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class OutputProgram:
    writer: TapeWriter
    sums: Sums
    """The sums that form the outputs, with one row for each integral and order."""


@lru_cache(maxsize=16)
def prepare_equations(
    system: SystemModel, counts: tuple[int, ...], moving: tuple[int, ...]
) -> EquationProgram:
    writer = TapeWriter(system.field, reuse_slots=True, typical=_typical_point(system))
    entries = _entries(system, counts, moving, writer)
    first = [0, *accumulate(counts)]
    leading = [[column for column, power in row if not power] for row in entries]
    blocks = [block for block in ordered_blocks(leading) if counts[block[0]]]
    coupled = [block for block in blocks if len(block) > 1 or block[0] in leading[block[0]]]
    sources: list[list[tuple[int, int]]] = [[] for _ in range(first[-1])]
    feedback: list[list[tuple[int, int]]] = [[] for _ in range(first[-1])]
    for block in blocks:
        for row in block:
            for (column, power), slot in entries[row].items():
                sums = feedback if not power and column in block else sources
                for order in range(power, counts[row]):
                    sums[first[row] + order].append((slot, first[column] + order - power))
    groups = []
    members: list[int] = []
    for order in range(max(counts)):
        for block in (block for block in blocks if order < counts[block[0]]):
            groups.append(
                (len(members), len(members) + len(block), coupled.index(block) if block in coupled else -1)
            )
            members += [first[row] + order for row in block]
    sizes = tuple(map(len, coupled))
    couplings = np.full((len(coupled), max(sizes, default=1), max(sizes, default=1)), -1, np.int64)
    for matrix, block in zip(couplings, coupled, strict=True):
        matrix[: len(block), : len(block)] = [[entries[i].get((j, 0), -1) for j in block] for i in block]
    order_of_solving = np.array(groups, np.int64).reshape(-1, 3), np.array(members, np.int64)
    return EquationProgram(
        writer, Schedule(*order_of_solving, Sums.of(sources), Sums.of(feedback), couplings), sizes
    )


@lru_cache(maxsize=16)
def prepare_outputs(system: SystemModel, selection: Selection, counts: tuple[int, ...]) -> OutputProgram:
    writer = TapeWriter(system.field, reuse_slots=False, typical=_typical_point(system))
    first = [0, *accumulate(counts)]
    rows = []
    terms = {id(term): term for expansion in selection.expansions for term in expansion.values()}
    written = {key: writer.functions([(term, ONE)]) for key, term in terms.items()}
    for expansion in selection.expansions:
        slots = {key: written[id(term)] for key, term in expansion.items()}
        for order in selection.orders:
            rows.append([(s, first[master] + order - k) for (master, k), s in slots.items() if k <= order])
    return OutputProgram(writer, Sums.of(rows))


def _typical_point(system: SystemModel) -> Point:
    """A point whose coordinates have the sizes that the variables are likely to have. Zero tells nothing."""
    point = [Exact.of(0)] * len(system.variables)
    if isinstance(system, DirectSum):
        for part in system.parts:
            point[part.variables] = _typical_point(part.system)
    elif isinstance(system.boundary, Values):
        return system.boundary.point
    return tuple(point)


def _entries(
    system: SystemModel, counts: tuple[int, ...], moving: tuple[int, ...], writer: TapeWriter
) -> list[dict[tuple[int, int], int]]:
    """The slots of each row of the matrix along the segment, by (column, power of ε)."""
    slopes = {system.variables[index]: writer.slope(index) for index in moving}
    forms = {}
    for letter, derivatives in enumerate(system.letter_derivatives):
        if terms := [(derivatives[v], slope) for v, slope in slopes.items() if v in derivatives]:
            forms[letter] = writer.functions(terms)
    entries: list[dict[tuple[int, int], int]] = [{} for _ in counts]
    for (row, column), coefficients in system.dlog.items():
        present = sorted(forms.keys() & coefficients.keys())
        if present and counts[row] > 1:
            entries[row][column, 1] = writer.linear((coefficients[k], forms[k]) for k in present)
    general: dict[tuple[int, int, int], list[tuple[Algebraic, int]]] = defaultdict(list)
    for variable, slope in slopes.items():
        for (row, column), entry in system.matrices.get(variable, {}).items():
            for power, term in entry.eps_series(counts[row] - 1).items():
                general[row, column, power].append((term, slope))
    for (row, column, power), terms in general.items():
        entries[row][column, power] = writer.functions(terms, entries[row].get((column, power)))
    return entries
