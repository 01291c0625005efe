"""The solution of equations sector by sector, recorded as the operations of a ``Recording``."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from gridder.families.finite_fields.modular import Residues, invert, multiply, subtract
from gridder.families.reduction.elimination import DenseRow, mark, pop_last, with_room
from gridder.jit import kernel


class _Equations(NamedTuple):
    """The arguments of ``record``."""

    starts: Residues
    terms: Residues
    inputs: Residues
    kept: Any


class _Record(NamedTuple):
    """The results of ``record`` so far."""

    operations: Any
    pivots: Residues
    spans: Residues
    solved: Residues
    used: Residues
    """The numbers of operations and of solved terms that finished jobs have written."""


def record(
    starts: Residues, terms: Residues, inputs: Residues, batches: Residues, kept: Any, prime: int
) -> tuple[Any, Residues, Residues, Residues]:
    """Solve equations whose terms are (column, input), and record how.

    Each batch is (its end among the equations, its end among the columns). After it, its pivots are
    expressed in the ``kept`` columns, and its other columns count as zero. Returns the operations, each
    equation's pivot (-1 if it is dependent), and each pivot's span in a list of (column, register, value).
    """
    equations, width, used = _Equations(starts, terms, inputs, kept), len(kept), np.zeros(2, np.int64)
    operations, solved = np.empty((2 * width, 3), np.int32), np.empty((2 * width, 3), np.int64)
    pivots, spans = np.full(len(starts) - 1, -1, np.int64), np.full((width, 2), -1, np.int64)
    work, registers = DenseRow.blank(width), np.full(width, len(inputs), np.int64)
    for (job, first_column), (end, end_column) in pairwise([[0, 0], *batches.tolist()]):
        batch, last_job = (end, first_column, end_column), end + end_column - first_column
        while job < last_job:
            so_far = _Record(operations, pivots, spans, solved, used)
            job = _record_batch(equations, batch, job, so_far, work, registers, prime)
            if used[1] + width > len(solved):
                solved = with_room(solved, used[1] + width)
            elif job < last_job:
                operations = with_room(operations, len(operations) + 1)
                work, registers[:] = DenseRow.blank(width), len(inputs)
    return operations[: used[0]], pivots, spans, solved[: used[1]]


@kernel
def _record_batch(
    equations: _Equations,
    batch: tuple[int, int, int],
    first_job: int,
    so_far: _Record,
    dense: DenseRow,
    register: Residues,
    prime: int,
) -> int:
    """Do a batch's jobs: one for each equation, then a back substitution for each column.

    Return the job at which room ran out, to be done again from a blank row, or else the end of the jobs.
    """
    (starts, terms, inputs, kept), (end_equation, first_column, end_column) = equations, batch
    (operations, pivots, spans, rows, used), (work, occupied) = so_far, dense
    width, zero, reciprocal, count, stored = len(kept), len(inputs), 1 / prime, used[0], used[1]
    for job in range(first_job, end_equation + end_column - first_column):
        if stored + width > len(rows):
            return job
        substituting = job >= end_equation
        pivot = first_column + job - end_equation if substituting else -1
        if substituting:
            if spans[pivot, 0] < 0:
                continue
            for term in range(spans[pivot, 0], spans[pivot, 1]):
                work[rows[term, 0]], register[rows[term, 0]] = rows[term, 2], rows[term, 1]
                mark(occupied, rows[term, 0])
        else:
            for term in range(starts[job], starts[job + 1]):
                work[terms[term, 0]], register[terms[term, 0]] = inputs[terms[term, 1]], terms[term, 1]
                mark(occupied, terms[term, 0])
        column, inverse, inverse_register = end_column - 1, 0, 0
        while True:
            column = pop_last(occupied, column)
            if column < 0:
                break
            value, source = work[column], register[column]
            work[column], register[column] = 0, zero
            if value == 0:
                continue
            if count + width > len(operations):
                return job
            if spans[column, 0] >= 0:
                for term in range(spans[column, 0], spans[column, 1]):
                    other, product = rows[term, 0], multiply(value, rows[term, 2], prime, reciprocal)
                    work[other] = subtract(work[other], product, prime)
                    count = _emit(operations, count, register[other], source, rows[term, 1])
                    register[other] = zero + count
                    mark(occupied, other)
            elif not kept[column] and (substituting or column < first_column):
                continue
            elif pivot < 0:
                pivot, inverse = column, invert(value, prime)
                count = _emit(operations, count, source, -1, -1)
                pivots[job], inverse_register = pivot, zero + count
            else:
                if not substituting:
                    count = _emit(operations, count, zero, source, inverse_register)
                    value, source = multiply(value, inverse, prime, reciprocal), zero + count
                rows[stored, 0], rows[stored, 1], rows[stored, 2] = column, source, value
                stored += 1
        if pivot >= 0:
            spans[pivot, 0], spans[pivot, 1] = used[1], stored
        used[0], used[1] = count, stored
    return end_equation + end_column - first_column


@kernel
def _emit(operations: Any, count: int, a: int, b: int, c: int) -> int:
    operations[count, 0], operations[count, 1], operations[count, 2] = a, b, c
    return count + 1
